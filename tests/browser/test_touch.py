"""A phone, driven by touch events."""

import pytest

pytestmark = pytest.mark.slow

PHONE = {"size": (390, 844), "has_touch": True, "is_mobile": True}


def swipe(visitor, target, across, down, start=0.5):
    box, touch = target.bounding_box(), visitor.context.new_cdp_session(visitor.page)
    x, y = box["x"] + start * box["width"], box["y"] + box["height"] / 2
    for n in range(11):
        point = {"x": x + across * n / 10, "y": y + down * n / 10}
        kind = "touchMove" if n else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        visitor.page.evaluate("new Promise(requestAnimationFrame)")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    return visitor.settle()


def test_a_swipe_on_the_series_scrolls_and_changes_nothing(visit):
    visitor = visit("?example=sunspots", **PHONE)
    plot, headline = visitor.part("series").locator(".nsewdrag"), visitor.headline
    swipe(visitor, plot, 90, 0)
    top = plot.bounding_box()["y"]
    swipe(visitor, plot, 40, -150)
    assert plot.bounding_box()["y"] < top - 100
    assert (visitor.headline, visitor.control("start").input_value()) == (headline, "")


def test_a_finger_zooms_once_asked_to_and_a_tap_explains(visit):
    visitor = visit("?example=sunspots", **PHONE)
    series = visitor.part("series")
    series.get_by_role("button", name="Zoom").tap()
    swipe(visitor.settle(), series.locator(".nsewdrag"), 80, 0)
    first, last = series.locator(".hv-canvas").evaluate("(plot) => plot._fullLayout.xaxis.range")
    assert 1840 < first < last < 1980
    assert visitor.control("start").input_value() == ""

    visitor.unfold("Data and settings").unfold("Methods and options")
    visitor.page.locator('[data-control="paper"] .hv-ask').tap()
    assert "Table 5" in visitor.page.get_by_role("tooltip").inner_text()
    assert not visitor.control("paper").is_checked()


def test_the_simulators_slider_and_its_series_share_the_first_screen(visit):
    visitor = visit("?source=simulate&length=256", **PHONE)
    slider, before = visitor.part("on-phone").locator("input"), visitor.traces("series")
    swipe(visitor, slider, -120, 0, start=0.72)
    assert visitor.traces("series") != before
    assert visitor.traces("forest")["true H"]["x"][0] < 0.5
    for box in (slider.bounding_box(), visitor.part("series").bounding_box()):
        assert 0 < box["y"] < box["y"] + box["height"] < 844
