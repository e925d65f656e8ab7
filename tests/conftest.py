from pathlib import Path

import numpy as np
import pytest

import hurstviz as hv

SHARED = Path(__file__).parents[2] / "shared"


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
