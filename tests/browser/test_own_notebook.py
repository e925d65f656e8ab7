"""A notebook of the user's own, under `hurstviz serve`."""

from contextlib import closing

import nbformat
import pytest

from hurstviz.cli import main
from tests.harness import LOCAL, Visitor, eventually, served

pytestmark = pytest.mark.slow


def save(path, *cells):
    nbformat.write(nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)]), path)
    return path


def test_figures_are_drawn_and_mistakes_reach_the_terminal_alone(browser, tmp_path):
    notebook = save(
        tmp_path / "mine.ipynb",
        "import hurstviz as hv, ipywidgets as widgets, plotly.graph_objects as go\n"
        "def plot(title, **more):\n"
        "    return hv.plot_loglog(hv.dfa(hv.simulate('fgn', 300)), title=title, **more)",
        "plot('BARE')",
        "plot('SHOWN').show()",
        "button = widgets.Button(description='Fail')\n"
        "button.on_click(lambda _: {}['in a ' + 'callback'])\n"
        "widgets.VBox([button, plot('WIDGET', fig=go.FigureWidget())])",
        "raise ValueError('my ' + 'typo')",
    )
    with (
        served(notebook, "--preheat=0") as server,
        closing(Visitor(browser, server.url)) as visitor,
    ):
        page = visitor.page
        for title in ("BARE", "SHOWN", "WIDGET"):
            page.locator(".js-plotly-plot", has_text=title).locator(".trace path").first.wait_for(
                state="attached"
            )
        page.get_by_role("button", name="Fail").click()
        eventually(lambda: "in a callback" in server.log, "the callback's traceback")
        assert "my typo" in server.log
        assert "The terminal that runs hurstviz serve" in page.inner_text("body")
        assert "my typo" not in page.content()


def test_the_first_reload_shows_an_edit(tmp_path):
    notebook = save(tmp_path / "mine.ipynb", "open('ran', 'w').close(); print('VERSION', 1)")
    with served(notebook, "--preheat=1") as server:
        eventually((tmp_path / "ran").exists, "the spare kernel")
        save(notebook, "print('VERSION', 2)")
        with LOCAL.open(server.url) as reply:
            assert b"VERSION 2" in reply.read()


def test_a_file_that_is_no_notebook_is_refused(tmp_path, capsys):
    (tmp_path / "broken.ipynb").write_text("{not json")
    assert main(["serve", str(tmp_path / "broken.ipynb"), "--no-browser"]) == 1
    assert "cannot be read as a notebook" in capsys.readouterr().err
