import json
import shutil

import pytest

import hurstviz as hv
from tests.browser.checks import assert_shows
from tests.harness import ROOT, Visitor, jupyter

pytestmark = pytest.mark.slow


def open_in_lab(browser, server, notebook, size=(1440, 900)):
    visitor = Visitor(browser, f"{server.url}lab/tree/{notebook}?reset", size)
    visitor.page.get_by_text("| Idle").wait_for()
    visitor.page.locator(".jp-Notebook .cm-content").first.click()
    visitor.page.keyboard.press("Control+Enter")
    return visitor.settle()


def dark_theme(folder):
    settings = folder / "settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    (settings / "themes.jupyterlab-settings").write_text(json.dumps({"theme": "JupyterLab Dark"}))
    return {"JUPYTERLAB_SETTINGS_DIR": str(folder / "settings")}


def test_the_dashboard_works_in_jupyterlabs_dark_theme(browser, tmp_path):
    shutil.copy(ROOT / "notebooks/dashboard.ipynb", tmp_path)
    with jupyter(tmp_path, env=dark_theme(tmp_path)) as server:
        visitor = open_in_lab(browser, server, "dashboard.ipynb")
        cutoff = visitor.nudge("cutoff.dfa", 2)
        assert cutoff == 19
        assert_shows(visitor, hv.analyze("djia", cutoffs={"dfa": cutoff}))
        tick = visitor.part("forest").locator(".xtick text").first
        assert tick.evaluate("(text) => text.style.fill") == "rgb(230, 235, 241)"
        assert "cutoff" not in visitor.page.url
        visitor.close()
