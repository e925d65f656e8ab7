"""The lesson that builds an app from plain ipywidgets, under Voilà and in JupyterLab."""

import shutil
from contextlib import closing

import pytest

import hurstviz as hv
from tests import fake_yahoo
from tests.harness import ROOT, Visitor, binder_settings, jupyter, with_fake_yahoo

pytestmark = pytest.mark.slow

LESSON = "7-your-own-app.ipynb"
PLOTS = """(app) => [...app.querySelectorAll(".hv-canvas")].map((plot) => ({
    names: plot._fullData.map((trace) => trace.name),
    last: plot._fullData.at(-1).y[0],
    shapes: plot.querySelectorAll(".trace path").length,
}))"""


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lesson")
    shutil.copy(ROOT / "notebooks" / LESSON, folder)
    with jupyter(folder, env=binder_settings() | with_fake_yahoo(folder / "ipython")) as server:
        yield server


def assert_draws(visitor, app, analysis):
    app.get_by_text(analysis.verdict).wait_for()
    dfa = analysis.estimates["dfa"]
    app.get_by_text(f"DFA: H = {dfa.h:.3f}").wait_for()
    visitor.page.wait_for_function(
        "(app) => !app.querySelector('.hv-canvas:not([data-drawn=true])')", arg=app.element_handle()
    )
    plots, estimates = app.evaluate(PLOTS), analysis.estimates.values()
    assert all(plot["shapes"] for plot in plots)
    assert [plot["names"][-1] for plot in plots[:3]] == [f"H = {one.h:.3f}" for one in estimates]
    assert [plot["last"] for plot in plots[3:]] == pytest.approx([one.h for one in estimates])
    assert all(plot["names"][:2] == ["simulated band", "mean"] for plot in plots[3:])


@pytest.mark.parametrize("host", ["voila/render", "lab/tree"])
def test_plain_controls_drive_our_plots_and_the_dashboard_sits_in_a_tab(browser, lab, host):
    fake_yahoo.install()
    with closing(Visitor(browser, f"{lab.url}{host}/{LESSON}", (1440, 3600))) as visitor:
        page = visitor.page
        if host == "lab/tree":
            page.get_by_text("| Idle").wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        app, cutoffs = page.locator(".hv").first, {"rs": 50, "dfa": 10, "gph": 50}
        assert_draws(visitor, app, hv.analyze("djia", cutoffs=cutoffs))
        page.get_by_role("textbox", name="Ticker").first.fill("MSFT")
        page.keyboard.press("Enter")
        readout = page.locator(".widget-slider", has_text="DFA from").locator(".widget-readout")
        readout.fill("30")
        readout.press("Enter")
        assert_draws(visitor, app, hv.analyze("yahoo:MSFT", cutoffs=cutoffs | {"dfa": 30}))

        page.get_by_role("button", name="GPH", exact=True).click()
        simulated = hv.gph(hv.simulate("fgn", 1024, h=0.7))
        page.locator(".hv").nth(1).get_by_text(f"GPH: H = {simulated.h:.3f}").wait_for()

        menu = page.locator(".widget-dropdown select")
        menu.select_option("treering")
        page.get_by_text("Conclusion: long memory").wait_for()
        page.get_by_role("tab", name="In full").click()
        assert "tree-ring" in visitor.settle().headline
        assert visitor.traces("loglog-dfa")["fitted"]["shapes"] > 10
        assert page.locator(".hv-whole-page").count() == 0
        visitor.choose("example", "nile")
        page.get_by_role("tab", name="In short").click()
        page.get_by_text("Conclusion: explained").wait_for()
        assert menu.input_value() == "nile"
        assert host == "lab/tree" or visitor.complaints == []
