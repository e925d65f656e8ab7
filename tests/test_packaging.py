import platform
import sys
import tomllib

import pytest
import yaml
from hatchling.metadata.core import ProjectMetadata
from hatchling.plugin.manager import PluginManager
from packaging.requirements import Requirement

import hurstviz as hv
import run
from tests.harness import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_metadata_is_valid_and_carries_the_terms_of_the_series():
    metadata = ProjectMetadata(str(ROOT), PluginManager())
    metadata.validate_fields()
    code, series = metadata.core.license_expression.split(" AND ")
    assert code == "MIT"
    assert "data/README.md" in metadata.core.license_files
    assert series in (ROOT / "data/README.md").read_text(encoding="utf-8")


def test_the_citation_names_this_version_and_the_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == hv.__version__
    paper = citation["references"][0]
    assert (paper["authors"][0]["family-names"], paper["year"]) == ("Weron", 2002)


@pytest.mark.parametrize(
    ("name", "version", "allowed"),
    [
        ("ipykernel", "6.17.1", True),  # Colab's
        ("ipywidgets", "7.7.1", True),  # Colab's
        ("ipykernel", "6.29.3", True),  # the oldest that Spyder takes; it takes no 7
        ("ipykernel", "7.0.1", False),
    ],
)
def test_an_install_leaves_working_versions_alone(name, version, allowed):
    (wanted,) = (
        listed for listed in map(Requirement, PROJECT["dependencies"]) if listed.name == name
    )
    assert (version in wanted.specifier) == allowed


def test_an_intel_mac_with_too_new_a_python_is_told_so(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(run, "install", lambda *_: pytest.fail("it must not try to install"))
        patch.setattr(platform, "machine", lambda: "x86_64")
        patch.setattr(sys, "platform", "darwin")
        patch.setattr(sys, "version_info", (3, 14, 0))
        with pytest.raises(SystemExit, match=r"Intel Mac.*3\.13"):
            run.main([])
