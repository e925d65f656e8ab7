import ast
import re

import nbformat
import pytest
from nbclient import NotebookClient

import hurstviz as hv
from hurstviz.app.navigation.links import followed, parameters
from hurstviz.app.state.settings import Settings
from hurstviz.cli import main
from hurstviz.resources import LESSONS
from tests import harness

NOTEBOOKS = sorted((harness.ROOT / "notebooks").glob("[0-9]*.ipynb"))
TEACHING = (harness.ROOT / "docs/teaching.md").read_text(encoding="utf-8")
WIDGET = "application/vnd.jupyter.widget-view+json"
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

# Appended to a notebook: moves each control to its ends, as the page would.
MOVE_EVERY_CONTROL = """
import json

from hurstviz.app.live import Live

for live in [output for output in Out.values() if isinstance(output, Live)]:
    for control in live.parts["controls"]["controls"]:
        if control["type"] == "text":
            continue
        options = control.get("options", [["0"], ["1"]])
        initial = str(int(control["value"])) if control["type"] == "check" else control["value"]
        for value in (options[0][0], options[-1][0], initial):
            live.receive({"type": "set", "values": {control["name"]: value}})
            live.wait()
            assert "hv-failure" not in json.dumps(live.parts), (control, live.parts["output-0"])
"""


def read(path):
    return nbformat.read(path, as_version=4)


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def execute(notebook, folder, monkeypatch):
    """The tickers that were downloaded meanwhile, from a stand-in for Yahoo."""
    log = folder / "downloads"
    log.touch()
    private = {"FAKE_YAHOO_LOG": str(log), "JUPYTER_DATA_DIR": str(folder)}
    for name, value in (harness.with_fake_yahoo(folder / "ipython") | private).items():
        monkeypatch.setenv(name, value)
    resources = {"metadata": {"path": folder}}
    NotebookClient(notebook, timeout=harness.PATIENCE, resources=resources).execute()
    return log.read_text().split()


def test_the_page_and_the_manual_link_each_lesson_and_each_links_the_next():
    assert [path.name for path in NOTEBOOKS] == list(LESSONS)
    for path, following in zip(NOTEBOOKS, [*LESSONS, "dashboard.ipynb"][1:], strict=True):
        assert f"]({following})" in read(path).cells[-1].source.splitlines()[-1]
    assert all(f"(../notebooks/{path.name})" in TEACHING for path in NOTEBOOKS)


def test_the_lessons_dashboard_links_are_valid():
    links = re.findall(r"`(\?v=1[^`]*)`", TEACHING)
    views = set()
    for link in links:
        assert all(name in parameters() for name in re.findall(r"&(\w+)=", link))
        settings, problems = followed(Settings(), link)
        assert not problems
        views.add(settings.view)
    assert views == {"explore", "rolling", "compare", "calibration", "how"}


@each_notebook
def test_opens_with_its_aim_and_closes_with_folded_answers(path):
    notebook = read(path)
    nbformat.validate(notebook)
    first, last = notebook.cells[0].source, notebook.cells[-1].source
    assert first.startswith(f"# {path.name[0]}. ")
    assert "**You will learn**" in first
    assert last.startswith("## Exercises")
    questions = re.findall(r"^\*\*\d\.\*\*", last, re.MULTILINE)
    assert len(questions) == last.count("<details>") == last.count("</details>") >= 3
    assert not any("$" in cell.source for cell in cells(notebook, "markdown"))  # no MathJax


@each_notebook
def test_is_stored_without_outputs(path):
    notebook = read(path)
    assert "widgets" not in notebook.metadata
    for cell in cells(notebook, "code"):
        assert (cell.outputs, cell.execution_count) == ([], None)


@each_notebook
def test_uses_only_public_names(path):
    code = "\n".join(cell.source for cell in cells(read(path), "code"))
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            allowed = r"html|hurstviz|ipywidgets|numpy|pandas|plotly\.\w+"
            assert all(re.fullmatch(allowed, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert ast.unparse(node) in (
                "from hurstviz import paper",
                "from IPython import get_ipython",
            )
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
    assert set(re.findall(r"\bhv\.(\w+)", code)) <= set(hv.__all__)


@pytest.mark.slow
@each_notebook
def test_runs_without_downloads_and_every_control_works(path, tmp_path, monkeypatch):
    notebook = read(path)
    own_cells = cells(notebook, "code")
    notebook.cells.append(nbformat.v4.new_code_cell(MOVE_EVERY_CONTROL))
    assert execute(notebook, tmp_path, monkeypatch) == []
    for cell in own_cells:
        assert [WIDGET in output.get("data", {}) for output in cell.outputs] == [True], cell.outputs


@pytest.mark.slow
def test_a_typed_ticker_is_downloaded_and_tested(tmp_path, monkeypatch):
    notebook = read(NOTEBOOKS[3])
    notebook.cells.append(nbformat.v4.new_code_cell('print(own(" AAPL ")[-1].verdict)'))
    assert execute(notebook, tmp_path, monkeypatch) == ["AAPL"]
    assert "AAPL daily returns" in notebook.cells[-1].outputs[0].text


@pytest.mark.slow
def test_a_supplied_file_fills_its_rows_of_table_5(tmp_path, monkeypatch):
    prices = hv.load("wti", start="1994-01-01", end="2002-01-01")
    prices.rename("Close").to_csv(tmp_path / "prices.csv")
    notebook = read(NOTEBOOKS[5])
    first, *rest = cells(notebook, "code")
    (supplied,) = [cell for cell in rest if "FILES = {}" in cell.source]
    supplied.source = supplied.source.replace("FILES = {}", 'FILES = {"WIG20": "prices.csv"}')
    check = (
        'print(_.parts["output-0"]["html"].count("published only"), *prices["WIG20"].index.year)'
    )
    notebook.cells = [first, supplied, nbformat.v4.new_code_cell(check)]
    execute(notebook, tmp_path, monkeypatch)
    unfilled, *years = notebook.cells[-1].outputs[0].text.split()
    assert (unfilled, years[0], years[-1]) == ("6", "1995", "2001")


def test_one_command_writes_the_lessons_without_their_answers(tmp_path):
    assert main(["lessons", str(tmp_path), "--no-answers"]) == 0
    for path in NOTEBOOKS:
        full, bare = read(path), read(tmp_path / path.name)
        assert cells(bare, "code") == cells(full, "code")
        assert "<details>" not in bare.cells[-1].source
        questions = [re.findall(r"^\*\*\d.*", one.cells[-1].source, re.M) for one in (full, bare)]
        assert questions[0] == questions[1]
    assert main(["lessons", str(tmp_path)]) == 1  # nothing is overwritten
