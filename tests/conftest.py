from pathlib import Path

import pytest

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
