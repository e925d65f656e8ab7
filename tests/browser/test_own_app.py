"""The lesson that builds an app from plain ipywidgets, under Voilà and in JupyterLab."""

import shutil
from contextlib import closing

import pytest

import hurstviz as hv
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
    plots = app.evaluate(PLOTS)
    assert all(plot["shapes"] for plot in plots)
    assert [plot["names"][-1] for plot in plots] == [
        f"H = {dfa.h:.3f}",
        "this series",
        "this cutoff",
    ]
    assert [plot["last"] for plot in plots[1:]] == pytest.approx([dfa.h] * 2)


@pytest.mark.parametrize("host", ["voila/render", "lab/tree"])
def test_plain_controls_drive_our_plots_and_the_dashboard_sits_in_a_tab(browser, lab, host):
    with closing(Visitor(browser, f"{lab.url}{host}/{LESSON}", (1440, 3600))) as visitor:
        page = visitor.page
        if host == "lab/tree":
            page.get_by_text("| Idle").wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        app, menus = page.locator(".hv").first, page.locator(".widget-dropdown select")
        assert_draws(visitor, app, hv.analyze("djia"))
        menus.first.select_option(hv.examples()["campito"])
        readout = page.locator(".widget-slider", has_text="DFA from").locator(".widget-readout")
        readout.fill("30")
        readout.press("Enter")
        assert_draws(visitor, app, hv.analyze("campito", cutoffs={"dfa": 30}))

        page.get_by_role("button", name="GPH", exact=True).click()
        simulated = hv.gph(hv.simulate("fgn", 1024, h=0.7))
        page.locator(".hv").nth(1).get_by_text(f"GPH: H = {simulated.h:.3f}").wait_for()

        menu = menus.nth(1)
        menu.select_option(hv.examples()["treering"])
        page.get_by_text("Evidence: strong").wait_for()
        page.get_by_role("tab", name="In full").click()
        assert "tree-ring" in visitor.settle().headline
        assert visitor.traces("loglog-dfa")["fitted"]["shapes"] > 10
        assert page.locator(".hv-whole-page").count() == 0
        visitor.choose("example", "nile")
        page.get_by_role("tab", name="In short").click()
        page.get_by_text("Evidence: against").wait_for()
        assert menu.input_value() == hv.examples()["nile"]
        assert host == "lab/tree" or visitor.complaints == []
