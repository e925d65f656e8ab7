"""The pages as Binder serves them: Voilà inside JupyterLab's server, with binder/'s settings."""

from contextlib import closing

import pytest

from tests.harness import ROOT, Visitor, binder_settings, jupyter

pytestmark = pytest.mark.slow

# For each notebook: how many plots it has, and a slider that changes one of them.
NOTEBOOKS = {
    "1-long-memory": (5, "true_H"),
    "2-estimators": (3, "smallest_box"),
    "3-how-sure": (3, "length"),
    "4-markets": (7, "window"),
    "5-traps": (13, "share_kept"),
    "6-the-paper": (13, "smallest_box"),
}
DRAWN = """(plots) => plots.map((plot) => ({
    heights: plot._fullData.map((trace) => [...(trace.y ?? [])].map(String)),
    shapes: plot.querySelectorAll(".trace path").length,
}))"""


@pytest.fixture(scope="module")
def pages():
    with jupyter(ROOT, env=binder_settings()) as server:
        yield f"{server.url}voila/render/notebooks"


def drawn(visitor):
    return visitor.page.locator(".hv-canvas").evaluate_all(DRAWN)


def test_every_notebook_is_covered():
    assert {path.stem for path in ROOT.glob("notebooks/*.ipynb")} == {
        "dashboard",
        "explorer",
        "7-your-own-app",
        *NOTEBOOKS,
    }


def test_the_dashboard_draws_and_answers_a_slider(browser, pages):
    with closing(Visitor(browser, f"{pages}/dashboard.ipynb").settle()) as visitor:
        assert visitor.headline.startswith("DJIA moves like a random walk")
        before = drawn(visitor)
        assert len(before) >= 4
        assert all(plot["shapes"] for plot in before)
        visitor.nudge("cutoff.dfa", 3)
        assert drawn(visitor) != before
        fetched = visitor.page.evaluate("performance.getEntries().map((entry) => entry.name)")
        assert any("anywidget" in address for address in fetched)
        assert not any("jupyterlab-plotly" in address for address in fetched)
        assert visitor.complaints == []


def test_a_link_sets_the_dashboard(browser, pages):
    link = f"{pages}/dashboard.ipynb?v=1&view=calibration&study_dfa=50"
    with closing(Visitor(browser, link).settle()) as visitor:
        assert "half as wide" in visitor.part("answer").text_content()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_draws_and_answers_a_slider(browser, pages, name):
    count, slider = NOTEBOOKS[name]
    with closing(Visitor(browser, f"{pages}/{name}.ipynb")) as visitor:
        visitor.page.locator(".hv-canvas").nth(count - 1).wait_for()
        before = drawn(visitor.settle())
        assert len(before) == count
        assert all(plot["shapes"] for plot in before)
        visitor.control(slider).first.press("ArrowRight")
        after = drawn(visitor.settle())
        assert len(after) == count
        assert [plot["heights"] for plot in after] != [plot["heights"] for plot in before]

        answer = visitor.page.locator("details p").first
        assert not answer.is_visible()
        visitor.page.locator("summary", has_text="Answer").first.click()
        assert answer.is_visible()
        assert visitor.complaints == []
