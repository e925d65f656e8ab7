"""The page explains itself, and is open to assistive tools."""

import os

import numpy as np
import pytest

import hurstviz as hv
from hurstviz.app.views import VIEWS
from hurstviz.app.widget.glossary import meaning
from hurstviz.sources.examples import STORIES
from tests.browser.checks import bars_csv
from tests.harness import ROOT

pytestmark = pytest.mark.slow

AXE = ROOT / "node_modules/axe-core/axe.min.js"


def test_terms_explain_themselves_on_hover_and_on_focus(visit):
    visitor = visit("?example=nile&null=shuffle")
    page, tip = visitor.page, visitor.page.get_by_role("tooltip")
    assert STORIES["nile"] in page.locator("aside").inner_text()
    page.locator("th dfn", has_text="null band").hover()
    assert tip.inner_text() == meaning("null band")
    page.mouse.move(700, 20)
    assert not tip.is_visible()

    visitor.reach("null")
    page.locator("summary", has_text="Methods and options").press("Tab")
    assert tip.inner_text() == meaning("Null", "shuffle")
    page.keyboard.press("Escape")
    assert not tip.is_visible()


def test_the_prices_and_the_running_sum_behind_the_returns(visit):
    visitor, prices = visit("?start=1999"), hv.load("djia", start="1999")
    headline, returns = visitor.headline, np.diff(np.log(prices))
    assert visitor.choose("drawn", "given").traces("series")["index points"]["y"] == list(prices)
    walk = visitor.choose("drawn", "sum").traces("series")["running sum"]
    assert walk["y"] == pytest.approx(np.cumsum(returns - returns.mean()))
    assert (walk["shapes"], visitor.headline) == (1, headline)


def test_the_page_links_to_the_lessons_and_a_lesson_to_the_next(visit):
    visitor = visit("?example=nile").unfold("Lessons")
    with visitor.context.expect_page() as opened:
        visitor.page.get_by_role("link", name="1. Long memory").click()
    lesson = opened.value
    lesson.locator(".hv-canvas[data-drawn=true]").first.wait_for()
    lesson.get_by_role("link", name="2. Estimators").click()
    lesson.get_by_role("heading", name="Three ways to estimate H").wait_for()
    lesson.locator(".hv-canvas[data-drawn=true]").first.wait_for()
    lesson.goto("about:blank")


def violations(visitor):
    found = visitor.page.evaluate("async () => (await axe.run()).violations")
    return {
        violation["id"]: [node["html"][:120] for node in violation["nodes"][:3]]
        for violation in found
    }


@pytest.mark.parametrize(("size", "light"), [((1440, 900), "true"), ((390, 844), "false")])
def test_axe_finds_nothing_in_any_view(visit, size, light):
    if not AXE.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("`run.py lint` installs axe-core")
    visitor = visit("?source=file&start=2021-02&rivals=1&multifractal=1&slopes=1", size=size)
    page = visitor.page
    page.add_script_tag(path=AXE)
    page.evaluate("(light) => (document.body.dataset.jpThemeLight = light)", light)
    assert violations(visitor) == {}
    visitor.upload("bars.csv", bars_csv("AAPL", "BA"))
    for view in VIEWS:
        visitor.tab("view", view)
        page.locator(".hv details[class]").evaluate_all(
            "(all) => all.map((fold) => (fold.open = true))"
        )
        assert violations(visitor.settle()) == {}, view
