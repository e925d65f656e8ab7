"""The explorer notebook under Voilà and in JupyterLab, and a user's changed copy of it."""

import shutil
from contextlib import closing

import pytest

import hurstviz as hv
from tests import fake_yahoo
from tests.harness import ROOT, Visitor, binder_settings, jupyter, served, with_fake_yahoo

pytestmark = pytest.mark.slow

EXPLORER = ROOT / "notebooks/explorer.ipynb"
PLOTS = """() => [...document.querySelectorAll(".hv-canvas")].map((plot) => ({
    name: plot.data.at(-1).name,
    last: plot.data.at(-1).y[0],
    shapes: plot.querySelectorAll(".trace path").length,
}))"""


def assert_draws(visitor, analysis):
    page, estimates = visitor.page, analysis.estimates.values()
    page.get_by_text(analysis.verdict).wait_for()
    for estimate in estimates:
        page.get_by_text(f"{estimate.estimator.label}: H = {estimate.h:.3f}").wait_for()
    page.wait_for_function(
        f"(hs) => ({PLOTS})().filter((plot) => hs.includes(plot.last?.toFixed(9))).length === 3",
        arg=[f"{estimate.h:.9f}" for estimate in estimates],
    )
    plots = visitor.settle().page.evaluate(PLOTS)
    assert [plot["name"] for plot in plots[1::2]] == ["this series"] * 3
    assert all(plot["shapes"] >= 3 for plot in plots)


@pytest.mark.parametrize("host", ["voila/render", "lab/tree"])
def test_every_control_redraws_the_plots_and_the_verdict(browser, tmp_path, host):
    fake_yahoo.install()
    shutil.copy(EXPLORER, tmp_path)
    settings = binder_settings() | with_fake_yahoo(tmp_path / "ipython")
    with (
        jupyter(tmp_path, env=settings) as server,
        closing(Visitor(browser, f"{server.url}{host}/explorer.ipynb", (1440, 3600))) as visitor,
    ):
        page = visitor.page
        if host == "lab/tree":
            page.get_by_text("| Idle").wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        assert_draws(visitor, hv.analyze("djia"))
        page.locator(".widget-slider", has_text="DFA").locator(".noUi-handle").press("ArrowRight")
        assert_draws(visitor, hv.analyze("djia", cutoffs={"dfa": 15}))

        example, transform = page.locator(".widget-dropdown select").all()
        transform.select_option("log range")
        assert "high=" not in page.get_by_text("needs highs and lows").inner_text()
        page.get_by_role("textbox", name="Ticker").first.fill("MSFT")
        page.keyboard.press("Enter")
        assert_draws(visitor, hv.analyze("yahoo:MSFT", "log range"))
        transform.select_option("auto")
        example.select_option(hv.examples()["nile"])
        assert_draws(visitor, hv.analyze("nile"))
        assert host == "lab/tree" or visitor.complaints == []


@pytest.mark.parametrize("changed", [False, True])
def test_one_command_serves_it_or_a_changed_copy(browser, tmp_path, changed):
    copy = tmp_path / "mine.ipynb"
    text = EXPLORER.read_text(encoding="utf-8").replace("Long memory explorer", "My own app")
    copy.write_text(text, encoding="utf-8")
    with (
        served(str(copy) if changed else "explorer", "--preheat=0") as server,
        closing(Visitor(browser, server.url, (1440, 1200))) as visitor,
    ):
        assert_draws(visitor, hv.analyze("djia"))
        assert visitor.page.get_by_role("heading", name="My own app").count() == changed
        assert visitor.complaints == []


def test_a_fourth_method_a_retry_and_a_dead_kernel(browser, tmp_path):
    copy = tmp_path / "mine.ipynb"
    text = EXPLORER.read_text(encoding="utf-8").replace(
        "hv.gph]", "hv.gph, hv.wavelet, hv.whittle]"
    )
    copy.write_text(text, encoding="utf-8")
    with (
        served(copy, "--preheat=0", env=with_fake_yahoo(tmp_path / "ipython")) as server,
        closing(Visitor(browser, server.url, (1440, 1600))) as visitor,
    ):
        page = visitor.page
        page.get_by_text(f"H = {hv.wavelet(hv.analyze('djia').values).h:.3f}").wait_for()
        page.get_by_text(hv.explain("djia").verdict).wait_for()
        page.get_by_role("textbox", name="Ticker").fill("FLAKY")
        page.keyboard.press("Enter")
        page.get_by_text("Could not reach Yahoo").wait_for()
        assert page.locator(".widget-dropdown select").first.input_value() == ""
        page.keyboard.press("Enter")
        page.get_by_text("FLAKY moves like").wait_for()

        for kernel in server.kernels():
            kernel.kill()
        page.wait_for_function("document.querySelectorAll('.hv-lost:not([hidden])').length > 6")
        assert page.get_by_role("button", name="Reload").count() == 1
