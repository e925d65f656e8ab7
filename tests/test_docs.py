import doctest
import re
import shutil
import warnings
from inspect import getdoc, isfunction, signature

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz import paper
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.navigation import links
from hurstviz.core.estimators.registry import METHODS, function_name, method_options
from hurstviz.core.simulation.catalogue import BAR_PROCESSES, PROCESSES
from hurstviz.options import declared
from hurstviz.series.recipe import Recipe
from hurstviz.sources.files import READ_OPTIONS
from tests import fake_yahoo
from tests.harness import ROOT

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDES = [ROOT / "docs/tutorial.md", *sorted((ROOT / "docs/how-to").glob("*.md"))]
PUBLIC = {name: getattr(module, name) for module in (hv, paper) for name in module.__all__}
PROCESS_OPTIONS = [name for process in PROCESSES.values() for name in declared(process)]
BAR_OPTIONS = [name for process in BAR_PROCESSES.values() for name in declared(process)]
PASSED_ON = {
    "compare": [*AnalysisOptions.declared(), *declared(Recipe)],
    "rolling": method_options(),
    "load": READ_OPTIONS,
    "simulate": PROCESS_OPTIONS + BAR_OPTIONS,
    "study": PROCESS_OPTIONS,
}


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/api.md", "docs/architecture.md", "docs/scaling.md", "docs/implications.md"],
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(
        r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL
    )
    assert examples
    exec("\n".join(examples), {})


@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.name)
def test_the_guides_show_what_their_examples_print(page, tmp_path, monkeypatch, capsys, request):
    if page.name == "crisis.md":
        prices = request.getfixturevalue("shared") / "volatility/prices"
        shutil.copytree(prices, tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    code, shown = (
        "".join(re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL)) for kind in ("python", "text")
    )
    exec(code, {})
    assert capsys.readouterr().out.split() == shown.split() != []


def test_the_generated_reference_lists_everything_public():
    text = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert set(re.findall(r"auto\w+:: (?:hurstviz.paper.)?(\w+)", text)) == set(PUBLIC)


def test_the_architecture_names_real_files():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([a-z]+/[\w/]*(?:\.py)?)`", text)
    assert len(paths) > 20
    assert [path for path in paths if not (ROOT / "hurstviz" / path).exists()] == []


def test_the_readme_shows_what_its_example_prints():
    readme = re.sub(r"\n# ", " ", PAGES[0].read_text(encoding="utf-8"))
    shown = [hv.explain(name).verdict for name in ("treering", "nile", "djia")]
    shown += [hv.explain("djia").volatility_verdict, str(hv.explain("treering").mean_interval)]
    shown.append(hv.explain(hv.simulate("spiky", 730), "log returns").direction.sentence)
    assert [sentence for sentence in shown if sentence not in readme] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_everything_public_has_an_example_that_holds(name):
    fake_yahoo.install()
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for test in doctest.DocTestFinder().find(PUBLIC[name], globs={"hv": hv, "paper": paper}):
        runner.run(test)
    assert runner.failures == 0 < runner.tries


@pytest.mark.parametrize("name", [name for name in PUBLIC if isfunction(PUBLIC[name])])
def test_every_public_function_documents_its_parameters_and_result(name):
    text = getdoc(PUBLIC[name])
    described = text[: text.index("Returns\n---")].partition("Parameters\n---")[2]
    wanted = [*signature(PUBLIC[name]).parameters, *PASSED_ON.get(name, [])]
    assert [option for option in wanted if not re.search(rf"\b{option}\b", described)] == []


@pytest.mark.parametrize("name", [*map(function_name, METHODS)])
def test_each_estimator_can_be_cited(name):
    text = getdoc(PUBLIC[name])
    for section in ("Raises", "Notes", "References", "Examples"):
        assert f"{section}\n---" in text
    assert ".. math::" in text


@pytest.mark.slow
@pytest.mark.parametrize("name", [*map(function_name, METHODS)])
def test_the_bias_that_a_docstring_gives_is_the_estimators(name):
    printed = re.findall(r"(\S+) ± (\S+) for\s+(256|1,024)", getdoc(PUBLIC[name]))
    for h, (bias, spread, length) in zip((0.5, 0.5, 0.8, 0.8), printed, strict=True):
        length = int(length.replace(",", ""))
        paths = [hv.simulate("fgn", length, h=h, seed=seed) for seed in range(500)]
        with warnings.catch_warnings(action="ignore", category=hv.HurstvizWarning):
            estimates = np.array([PUBLIC[name](path).h for path in paths])
        tolerance = 0.005 + 3.5 * float(spread) / np.sqrt(len(paths))  # rounding and sampling
        assert estimates.mean() - h == pytest.approx(float(bias.replace("−", "-")), abs=tolerance)
        assert estimates.std() == pytest.approx(float(spread), abs=tolerance)


def test_signatures_offer_every_declared_option():
    assert {*AnalysisOptions.declared(), *declared(Recipe)} <= signature(
        hv.analyze
    ).parameters.keys()
    for name, method in METHODS.items():
        assert {*signature(PUBLIC[function_name(name)]).parameters} == {"data", *declared(method)}


def test_the_reference_names_everything_public():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    names = [
        *hv.__all__,
        *signature(hv.analyze).parameters,
        *(name.split(".")[0] for name in links.parameters()),
    ]
    assert [name for name in names if not re.search(rf"\b{name}\b", text)] == []
    assert all(getattr(hv, name) for name in hv.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def validation_table(name):
    """The table under `<!-- name -->` in the validation page, indexed by its first column."""
    text = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    lines = re.search(rf"<!-- {name} -->\n\n((?:\|.*\n)+)", text)[1].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return pd.DataFrame(rows, columns=header).set_index(header[0])


def percentages(cells):
    return [float(re.search(r"[\d.]+", cell)[0]) for cell in np.ravel(cells)]


def test_the_readmes_figures_are_those_of_the_tables():
    def rounded(table, row, column=slice(None), choose=max):
        return f"{choose(percentages(validation_table(table).loc[row, column])):.0f}"

    real, held_out = validation_table("real").loc["long memory"], validation_table("held-out")
    ranges = validation_table("volatility-markets").query("`Log range` != 'no range'")["Log range"]
    power = percentages(validation_table("power").loc["fGn 0.7"])
    every = slice(None)
    volatility = [
        rounded(t, every, choose=min) for t in ("volatility-coverage", "volatility-untuned")
    ]
    worst_series = re.search(r"(\d+)%", held_out.loc["Series under 70%", "Measured"])[1]
    claims = [
        f"{(ranges == 'strong').sum()} of {len(ranges)} real markets",
        f"{max(percentages(validation_table('grid')['Its share']))}% of the time",
        f"get it {rounded('untuned-impostors', 'overlapping sums of 5')}% of the time",
        f"{rounded('relatives', 'AR(1) 0.5 + a tenth of AR(1) 0.95')}% of the series of 10,000",
        f"so do {rounded('volatility-strong', 'two factors', 'Log range, 2,500')}% of the records",
        f"{power[2]:.0f}% of series of 1,000 values, and in {power[4]:.0f}% at 2,500",
        f"{real['Strong']} of {real['Series']} real series",
        f"covers {min(volatility)}% at worst",
        f"last values of {held_out.loc['Series', 'Measured']} real series",
        f"on average {rounded('held-out', 'Mean coverage')}%",
        f"only {worst_series}% in the worst",
    ]
    readme = " ".join(PAGES[0].read_text(encoding="utf-8").split())
    assert [claim for claim in claims if claim not in readme] == []
