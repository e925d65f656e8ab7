import io
import json
import runpy
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.sources.examples import EXAMPLES
from tests.browser.checks import assert_shows
from tests.harness import Visitor

pytestmark = pytest.mark.slow


def test_the_sidebar_reaches_the_analysis(visit):
    visitor = visit().tick("paper")
    assert_shows(visitor, hv.analyze("djia", preset="paper"))
    visitor.tick("paper").type("start", "1998").choose("transform", "absolute returns").choose(
        "level", "0.99"
    )
    visitor.tick("method.local_whittle").tick("intervals")
    options = {"level": 0.99, "intervals": True, "methods": ["rs", "dfa", "gph", "local_whittle"]}
    assert_shows(visitor, hv.analyze(hv.load("djia", start="1998"), "absolute returns", **options))
    assert visitor.traces("forest")["interval for H"]["shapes"] == 1


def test_the_simulator_follows_its_h_slider(visit):
    visitor = visit("?source=simulate&length=256")
    h = visitor.nudge("h", 2)
    assert h == 0.8
    expected = hv.analyze(hv.simulate("fgn", 256, h=h), "as is")
    assert visitor.traces("loglog-dfa")["fitted"]["y"] == pytest.approx(expected.estimates["dfa"].y)
    assert visitor.traces("forest")["true H"]["x"] == [0.8, 0.8]
    visitor.choose("process", "spiky")
    assert "A simulated spiky mean-reverting price reverts" in visitor.headline


def test_what_was_found_is_drawn_and_a_click_removes_it(visit):
    visitor, found = visit("?example=nile"), hv.explain("nile")
    level = visitor.traces("series")["fitted level"]
    assert (level["shapes"], len(set(level["y"]))) == (1, 2)
    spectrum = visitor.traces("spectrum")
    assert spectrum["periodogram"]["shapes"] > 30
    assert spectrum["without"]["shapes"] == 1
    assert spectrum[f"with long memory, H = {found.h:.2f}"]["shapes"] == 1
    assert visitor.table("ranking") == found.table()

    assert_shows(visitor.press("Remove the shifts"), hv.analyze("nile", remove="shifts"))
    visitor.page.wait_for_url("**remove=shifts")
    (rest,) = visitor.traces("series").values()
    assert np.mean(rest["y"][:28]) == pytest.approx(np.mean(rest["y"][28:]))
    visitor.page.go_back()
    visitor.page.get_by_role("button", name="Remove the shifts").click()
    assert_shows(visitor.settle().press("Put back the shifts"), hv.analyze("nile"))
    assert visitor.choose("example", "sunspots").traces("series")["fitted season"]["shapes"] == 1


def test_the_further_cards_unfold_and_draw(visit):
    visitor, values = visit("?example=sunspots"), hv.load("sunspots")
    test, bend = hv.mfdfa(values).test(), hv.crossover(values)
    assert test.sentence in visitor.unfold("Many exponents").part("multifractal").inner_text()
    drawn = visitor.traces("moments")["this series"]
    assert (drawn["y"], drawn["shapes"]) == (pytest.approx(test.result.h), 10)
    assert bend.sentence in visitor.unfold("Two slopes").part("slopes").inner_text()
    assert visitor.traces("two-slopes")[f"slope {bend.below:.2f}"]["shapes"] == 1
    visitor.unfold("Many exponents").page.wait_for_url(lambda url: url.endswith("spots&slopes=1"))


def test_what_it_means_unfolds_with_its_forecast(visit):
    visitor, found = visit("?example=nile"), hv.explain("nile")
    said = visitor.unfold("What it means").part("meaning").inner_text()
    forecast = found.forecast(10)
    assert all(
        sentence in said for sentence in [*found.implications.sentences, forecast.backtest.sentence]
    )
    drawn = visitor.traces("forecast")
    assert drawn["without long memory"]["x"] == list(range(1971, 1981))
    assert drawn["without long memory"]["y"] == pytest.approx(forecast.mean.tolist())
    assert drawn["with long memory"]["shapes"] == 1
    assert drawn["95% interval"]["shapes"] == 2  # its fill and its outline


def test_dragging_across_the_series_chooses_a_range(visit):
    visitor = visit()
    visitor.drag(visitor.part("series"), 0.5, 0.8)
    visitor.page.get_by_role("button", name="Whole series").wait_for()
    start, end = (visitor.settle().control(name).input_value() for name in ("start", "end"))
    assert "1994-10" < start < "1995-04"
    assert "1997-10" < end < "1998-04"
    assert_shows(visitor, hv.analyze(hv.load("djia", start=start, end=end)))
    assert visitor.part("chip").inner_text().startswith(f"{start} to {end}")


def test_a_failure_is_put_in_words_and_the_page_goes_on(visit):
    visitor = visit("?example=nile").type("start", "1960")
    assert "needs at least 32 values" in visitor.notices
    assert "still the analysis of Nile flow" in visitor.notices
    assert_shows(visitor.press("Whole series"), hv.analyze("nile"))
    assert not visitor.part("notices").is_visible()


def test_the_address_carries_the_view_to_another_visitor(visit):
    teacher = visit("?example=nile").choose("null", "shuffle")
    cutoff = teacher.nudge("cutoff.dfa", 1)
    teacher.page.wait_for_url(f"**cutoff.dfa={cutoff}")
    assert teacher.control("link").input_value() == teacher.page.url
    student = visit(f"?{urlsplit(teacher.page.url).query}&level=<b>7</b>")
    assert_shows(student, hv.analyze("nile", null="shuffle", cutoffs={"dfa": cutoff}))
    assert "Ignored level = '<b>7</b>'" in student.notices


def test_every_export(visit, browser, tmp_path):
    visitor = visit("?example=sunspots&cutoff.gph=25&seed=4").unfold("Export and share")
    expected = hv.analyze("sunspots", cutoffs={"gph": 25}, seed=4)
    assert json.loads(visitor.download("JSON")) == json.loads(expected.to_json())
    assert list(pd.read_csv(io.StringIO(visitor.download("CSV")))["h"]) == pytest.approx(
        list(expected.to_frame()["h"])
    )

    (tmp_path / "snippet.py").write_text(visitor.download("Python"), encoding="utf-8")
    assert_shows(visitor, runpy.run_path(tmp_path / "snippet.py")["analysis"])

    (tmp_path / "report.html").write_text(visitor.download("Report"), encoding="utf-8")
    reader = Visitor(browser, (tmp_path / "report.html").as_uri(), offline=True)
    reader.page.wait_for_function(
        "document.querySelectorAll('.hv-plot .scatterlayer .trace').length >= 20"
    )
    text = reader.page.inner_text("body")
    assert all(
        said in text for said in (expected.verdict, "seed: 4", hv.__version__, "Sunspots, 1700")
    )
    assert reader.complaints == []
    reader.close()


@pytest.mark.parametrize("size", [(1440, 900), (1280, 720)])
def test_the_answer_the_plots_and_their_sliders_need_no_scrolling(visit, size):
    visitor = visit(size=size)
    for method in ("rs", "dfa", "gph"):
        box = visitor.control(f"cutoff.{method}").bounding_box()
        assert box["y"] + box["height"] <= size[1]


def test_on_a_tall_screen_one_slider_is_seen_to_move_both_of_its_plots(visit):
    visitor = visit(size=(1440, 1200))
    before = [visitor.traces(f"{kind}-dfa") for kind in ("loglog", "lengths")]
    visitor.nudge("cutoff.dfa", 3)
    for kind, earlier in zip(("loglog", "lengths"), before, strict=True):
        assert visitor.traces(f"{kind}-dfa") != earlier
        box = visitor.part(f"{kind}-dfa").bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] <= 1200


def test_the_simulator_keeps_a_tally_of_its_paths(visit):
    visitor = visit("?source=simulate&process=white&length=256")
    earlier = []
    for _ in range(2):
        earlier += visitor.traces("forest")["DFA"]["x"]
        visitor.press("Draw another path")
    tally = visitor.traces("forest")["DFA, earlier"]
    assert (tally["x"], tally["shapes"]) == (earlier, 2)
    assert "DFA, earlier" not in visitor.choose("process", "fgn").traces("forest")


def test_on_a_phone_every_view_stacks_and_every_control_has_a_label(visit):
    visitor = visit("?example=sunspots&names=nile", size=(390, 844), has_touch=True)
    for view in ("explore", "rolling", "compare", "calibration", "how"):
        page = visitor.tab("view", view).page
        edges = page.locator(".hv-card, .hv-canvas, .hv-tools, nav span").evaluate_all(
            "(all) => all.map((box) => box.getBoundingClientRect().right)"
        )
        assert 0 < max(edges) <= 390
        assert page.locator(".hv :is(input, select, textarea)").evaluate_all(
            "(all) => all.every((field) => field.ariaLabel || field.labels[0]?.textContent.trim())"
        )


def test_the_keyboard_alone_is_enough(visit):
    visitor = visit("?example=nile")
    keyboard = visitor.page.keyboard

    def tab_to(selector):
        # Past the page's end the focus may leave for the browser's own controls.
        earlier = "(element) => element.compareDocumentPosition(document.activeElement) == 4"
        key = "Shift+Tab" if visitor.page.locator(selector).first.evaluate(earlier) else "Tab"
        for _ in range(70):
            keyboard.press(key)
            if visitor.page.evaluate(
                "(selector) => document.activeElement.matches(selector)", selector
            ):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("[name=example]")
    menu = list(EXAMPLES)
    for _ in range(menu.index("sunspots") - menu.index("nile")):
        keyboard.press("ArrowDown")  # the focus must outlast the redrawing
    assert "sunspot" in visitor.settle().headline
    tab_to('[name="cutoff.dfa"]')
    keyboard.press("ArrowRight")
    assert visitor.settle().table("table")[2][1] == "n = 15…154"
    tab_to("[value=example]")
    keyboard.press("ArrowLeft")
    visitor.settle()
    tab_to("[name=draw]")
    for _ in range(2):
        keyboard.press("Enter")
        visitor.settle()
    assert "draw=2" in visitor.control("link").input_value()
    visitor.type("start", "100")
    tab_to(".hv-chip button")
    keyboard.press("Enter")  # the button goes, and the focus must not go with it
    assert not visitor.settle().part("chip").is_visible()
    assert visitor.page.evaluate("document.activeElement.closest('.hv') !== null")
    tab_to("nav input")
    keyboard.press("ArrowRight")
    assert visitor.settle().part("rolling").is_visible()
