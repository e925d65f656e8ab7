"""A projector, a phone, and where a view begins."""

import pytest

pytestmark = pytest.mark.slow

TOO_LOW = """() => [...document.querySelectorAll(".hv :is(button, select, summary, input)")]
    .filter((control) => control.checkVisibility())
    .map((control) => control.type === "checkbox" ? control.closest("label") : control)
    .filter((control) => control.getBoundingClientRect().height < 43.5)
    .map((control) => control.outerHTML.slice(0, 80))"""


@pytest.mark.parametrize("query", ["", "?v=1&example=nile", "?v=1&source=simulate"])
@pytest.mark.parametrize("size", [(1280, 800), (1440, 900)])
def test_the_curves_against_length_are_on_the_first_screen(visit, query, size):
    box = visit(query, size=size).part("lengths-gph").bounding_box()
    assert box["y"] + box["height"] <= size[1]


@pytest.mark.parametrize("view", ["explore", "rolling", "compare", "calibration", "how"])
def test_every_control_on_a_phone_is_as_high_as_a_finger(visit, view):
    visitor = visit(f"?v=1&view={view}", size=(390, 844), has_touch=True)
    visitor.unfold("Data and settings")
    assert visitor.page.evaluate(TOO_LOW) == []


def test_a_phone_shows_the_menu_of_examples(visit):
    visitor = visit(size=(390, 844), has_touch=True)
    assert visitor.control("example").bounding_box()["y"] < 300
    assert "Nile" in visitor.choose("example", "nile").headline


def test_a_window_opens_at_the_top_of_explore(visit):
    visitor = visit("?v=1&view=rolling", size=(1280, 500))
    visitor.press("Open the most extreme window")
    assert visitor.part("answer").bounding_box()["y"] > 0
