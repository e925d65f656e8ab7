from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import hurstviz as hv

SHARED = Path(__file__).parents[2] / "shared"

# The same examples in every run. `--hypothesis-profile long` tries many more, and new ones.
_COMMON = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=150, **_COMMON)
settings.register_profile("long", derandomize=False, max_examples=5000, **_COMMON)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the tests marked slow too")


def wants_quick_tests(config):
    return not (config.getoption("--all") or config.getoption("markexpr"))


def named_paths(config):
    return {
        (config.invocation_params.dir / argument.split("::")[0]).resolve()
        for argument in config.args
    }


def pytest_collection_modifyitems(config, items):
    if wants_quick_tests(config):
        named = named_paths(config)
        slow = [item for item in items if item.get_closest_marker("slow")]
        left_out = [item for item in slow if item.path.resolve() not in named]
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if item not in left_out]


def pytest_terminal_summary(terminalreporter, config):
    # Under xdist, pytest's own count of deselected tests is lost.
    if wants_quick_tests(config) and any(path.is_dir() for path in named_paths(config)):
        terminalreporter.write_line("Tests marked slow were left out: add --all to run them too.")


def pytest_make_parametrize_id(val, argname):
    # Packed bytes hold the time, and xdist stops if its workers name a test differently.
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def shared():
    """Third-party reference data, kept beside the checkout because it may not be redistributed."""
    if not (SHARED / "reference").is_dir():
        pytest.skip("the third-party reference data in ../shared is absent")
    return SHARED


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HURSTVIZ_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def djia_returns():
    return np.log(hv.load("djia")).diff().dropna()
