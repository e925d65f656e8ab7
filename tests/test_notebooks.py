import ast
import re
from collections import Counter
from types import SimpleNamespace

import nbformat
import pytest
from nbclient import NotebookClient

import hurstviz as hv
from hurstviz import paper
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


def is_compilation_notice(output):
    """Tell if an output is only the line that hurstviz prints when a routine is not yet cached."""
    return bool(re.fullmatch(r"hurstviz: compiling .*\n", output.get("text", "")))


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
    lesson_cells = cells(notebook, "code")
    notebook.cells.append(nbformat.v4.new_code_cell(MOVE_EVERY_CONTROL))
    assert execute(notebook, tmp_path, monkeypatch) == []
    for cell in lesson_cells:
        outputs = [output for output in cell.outputs if not is_compilation_notice(output)]
        assert [WIDGET in output.get("data", {}) for output in outputs] == [True], outputs


@pytest.mark.slow
def test_a_typed_ticker_is_downloaded_and_tested(tmp_path, monkeypatch):
    notebook = read(NOTEBOOKS[3])
    report = 'print(analyse_ticker(" AAPL ")[-1])'
    notebook.cells.append(nbformat.v4.new_code_cell(report))
    assert execute(notebook, tmp_path, monkeypatch) == ["AAPL"]
    first_line, second_line, *_ = notebook.cells[-1].outputs[0].text.splitlines()
    assert "AAPL moves like a random walk" in first_line
    assert "volatility (log range" in second_line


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
        exercises = [notebook.cells[-1].source for notebook in (full, bare)]
        questions = [re.findall(r"^\*\*\d.*", text, re.MULTILINE) for text in exercises]
        assert questions[0] == questions[1]
    assert main(["lessons", str(tmp_path)]) == 1  # nothing is overwritten


@pytest.fixture
def open_lesson(monkeypatch):
    """Return a function that gives a lesson's definitions and its text, and draws no widgets."""
    monkeypatch.setattr(hv, "live", lambda function, **choices: None)
    monkeypatch.setattr(hv, "show", lambda *outputs: None)

    def definitions_and_text(number):
        notebook = read(NOTEBOOKS[number - 1])
        definitions = {}
        for cell in cells(notebook, "code"):
            exec(cell.source, definitions)
        text = " ".join(cell.source for cell in cells(notebook, "markdown"))
        return SimpleNamespace(**definitions), " ".join(text.split())

    return definitions_and_text


def numbers_in(sentence):
    return re.findall(r"\d+(?:[.,]\d+)*%?", sentence)


def plotted_estimates(figure):
    """Return each method's H as it is written above its log-log plot."""
    return dict(re.findall(r"(R/S-AL|DFA|GPH)[^:>]*: H = (-?[\d.]+)", str(figure.layout)))


def test_lesson_1_quotes_what_it_prints(open_lesson):
    lesson, text = open_lesson(1)
    ranges = [numbers_in(lesson.paths(h)[-1])[-1] for h in (0.3, 0.5, 0.7)]
    assert "The ranges are {}, {} and {}.".format(*ranges) in text
    for series, phrase in {
        "Tree rings": "tree rings go from {} to {}",
        "Nile flow": "Nile goes from {} only to {}",
    }.items():
        captions = [lesson.record(series, shuffled)[-1] for shuffled in (False, True)]
        assert phrase.format(*(numbers_in(caption)[-1] for caption in captions)) in text


def test_lesson_2_lists_the_code_that_it_runs():
    notebook = read(NOTEBOOKS[1])
    text = "\n".join(cell.source for cell in cells(notebook, "markdown"))
    (listing,) = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert any(listing in cell.source for cell in cells(notebook, "code"))


def test_lesson_2_quotes_what_it_prints(open_lesson):
    lesson, text = open_lesson(2)
    comparison = lesson.by_hand_and_by_library()
    assert list(comparison["by hand"]) == pytest.approx(list(comparison["hurstviz"]))
    tables = {h: lesson.accuracy(h).set_index("method") for h in (0.1, 0.5, 0.9)}
    means = [tables[h].loc["R/S-AL, n ≥ 50", "mean estimate"] for h in (0.1, 0.9)]
    assert "mean estimates are {:.2f} and {:.2f}".format(*means) in text
    deviations = tables[0.5].loc[["DFA, n ≥ 10", "DFA, n ≥ 50"], "standard deviation"]
    assert "rises from {:.3f} to {:.3f}".format(*deviations) in text
    errors = {k: numbers_in(lesson.periodogram(frequencies=k)[-1])[0] for k in (45, 180)}
    assert f"{errors[45]} with 45 frequencies" in text
    assert f"180 frequencies give {errors[180]}" in text


def test_lesson_3_quotes_what_it_prints(open_lesson):
    lesson, text = open_lesson(3)
    for method, length in [("DFA", 512), ("R/S-AL", 256), ("R/S-AL", 4096)]:
        assert "{:.2f} to {:.2f}".format(*lesson.null_band(method, length)) in text
    estimate, *bounds = numbers_in(lesson.two_intervals(0.7, draw=1)[-1])
    assert f"The estimate of {estimate} is inside" in text
    assert "The null band here is {} to {}".format(*bounds[:2]) in text
    assert "The confidence interval, {} to {}".format(*bounds[2:]) in text
    powers = [numbers_in(lesson.power(method, 4096)[-1])[0] for method in ("DFA", "GPH")]
    assert "its power is {}. GPH reaches only {}".format(*powers) in text


@pytest.mark.slow
def test_lesson_4_quotes_what_it_prints(open_lesson):
    lesson, text = open_lesson(4)
    dow_jones, oil = lesson.MARKETS
    for market in (dow_jones, oil):
        _, second_line, _, slopes, _ = lesson.memory(market, "returns")
        assert "volatility (absolute returns)" in second_line
        assert f"{plotted_estimates(slopes)['GPH']} for the returns" in text
        assert plotted_estimates(slopes)["DFA"] in text
        assert plotted_estimates(lesson.memory(market, "absolute returns")[3])["DFA"] in text
    assert re.search(r"half-life of \d+ days", lesson.memory(dow_jones)[1])[0] in text
    for window in (500, 750):
        windows, outside_shaded, outside_dashed = numbers_in(lesson.through_time(oil, window)[-1])
        assert f" {outside_shaded} of {windows} " in text
        assert outside_dashed == "0"

    def strong_draws(truth, measure="log range"):
        process = lesson.VOLATILITIES[truth]
        prices = (hv.simulate(process, 2500, seed=draw) for draw in range(1, 21))
        return sum(hv.explain(bars, measure).evidence == "strong" for bars in prices)

    assert f"strong evidence in {strong_draws('long memory')} of the 20" in text
    assert f"give it in only {strong_draws('long memory', 'absolute returns')}." in text
    assert f"gives it in {strong_draws('GARCH')} draws" in text
    assert f"strong evidence in {strong_draws('two short memories')} draws" in text
    assert "several short memories together would look the same" in lesson.volatility()[0]
    assert all("like a random walk" in lesson.memory(market)[0] for market in (dow_jones, oil))
    said = {price: lesson.direction(price)[0] for price in lesson.PRICES}
    assert [price for price in said if " reverts " in said[price]] == ["electricity", "bid and ask"]
    assert [price for price in said if " trends " in said[price]] == ["weekly averages"]
    assert [price for price in said if "comes back with a half-life" in said[price]] == [
        "electricity"
    ]


@pytest.mark.slow
def test_lesson_5_quotes_what_it_prints(open_lesson):
    lesson, text = open_lesson(5)
    classical, slopes, *_ = lesson.short_memory(0.7, "fitted AR(1)")
    assert f"DFA at {plotted_estimates(slopes)['DFA']}" in text
    assert f"under 0.001 to {numbers_in(classical)[0]}" in text
    rejected = ["More persistence" in lesson.level_shift(jump)[0] for jump in (0.2, 0.4)]
    assert rejected == [False, True]
    gph = [plotted_estimates(lesson.level_shift(jump)[1])["GPH"] for jump in (0, 0.4)]
    assert "from {} without a jump to {}".format(*gph) in text
    dfa = [plotted_estimates(lesson.trend(2, order)[1])["DFA"] for order in (1, 2)]
    assert "DFA falls from {} to {}".format(*dfa) in text

    draws = range(1, 21)
    garch = (abs(hv.simulate("garch", lesson.LENGTH, seed=draw)) for draw in draws)
    grades = Counter(str(hv.explain(values, "as is").evidence) for values in garch)
    assert all(f"*{grade}* in {count}," in text for grade, count in grades.items())
    noise = (hv.simulate("white", lesson.LENGTH, seed=draw) for draw in draws)
    significant = sum((lesson.pvalues_by_cutoff(values) <= 0.05).any(axis=None) for values in noise)
    assert f"in {significant} of the 20 draws" in text


@pytest.mark.slow
def test_lesson_6_quotes_what_it_prints(open_lesson):
    lesson, text = open_lesson(6)
    deviations = paper.table(1, lesson.study).set_index(["statistic", "length"]).loc["s.d.", 1024]
    for column in ("DFA 50 printed", "DFA 10", "DFA 50"):
        assert f"{deviations[column]:.4f}" in text
    rejected = lesson.rates["DFA 50 rejected"]
    assert f"rejects {rejected.min():.0%} to {rejected.max():.0%}" in text
    assert f"R/S-AL rejects {lesson.rates['R/S-AL rejected'].iloc[0]:.1%}" in text
    dow_jones = paper.table(5).set_index(["series", "method"]).loc["DJIA returns", "DFA 50"]
    assert f"is {dow_jones['H printed']:.4f} and ours is {dow_jones['H']:.4f}" in text
    assert f"p-value of {dow_jones['p']:.2f}" in text
