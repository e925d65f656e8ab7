import doctest
import re
from dataclasses import fields
from importlib import import_module
from inspect import signature

import pytest

import hurstviz as hv
from hurstviz.app.settings import Settings
from tests.harness import ROOT

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/architecture.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(
        r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL
    )
    assert examples
    exec("\n".join(examples), {})


def test_the_readme_shows_what_its_example_prints():
    assert hv.analyze("djia", "absolute returns").verdict in PAGES[0].read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "module", ["estimators.functions", "analysis.analyze", "inference.published"]
)
def test_the_docstrings_examples_hold(module):
    failed, attempted = doctest.testmod(import_module(f"hurstviz.{module}"))
    assert failed == 0 < attempted


def test_the_reference_names_everything_public():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    names = [
        *hv.__all__,
        *signature(hv.analyze).parameters,
        *(one.name for one in fields(Settings)),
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
                re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
            ]
