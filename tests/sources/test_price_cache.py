import json
import os
import time
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import filelock
import numpy as np
import pandas as pd
import pytest

from hurstviz.sources import price_cache

NOON = datetime(2020, 1, 8, 12, tzinfo=UTC)


def snapshot(ticker="AAPL"):
    days = pd.DatetimeIndex(["2020-01-02", "2020-01-03", "2020-01-06"]).as_unit("us")
    closes = pd.Series([0.1 + 0.2, np.nan, 1 / 3], index=days)
    return price_cache.Snapshot(ticker, closes, "USD", date(2020, 1, 1), NOON, NOON.date())


def names():
    return sorted(path.name for path in price_cache.folder().iterdir())


def backdate(path, seconds):
    os.utime(path, (time.time() - seconds,) * 2)


@pytest.mark.parametrize("ticker", ["AAPL", "^GSPC", "M&M.NS", "EURUSD=X"])
def test_a_download_comes_back_exactly(ticker):
    written = snapshot(ticker)
    price_cache.write(written)
    found = price_cache.read(ticker)
    pd.testing.assert_series_equal(found.closes, written.closes, check_exact=True)
    assert vars(found) | {"closes": None} == vars(written) | {"closes": None}


def test_the_folder_follows_the_environment(monkeypatch, tmp_path):
    assert price_cache.folder() == tmp_path / "cache" / "yahoo"
    monkeypatch.delenv("HURSTVIZ_CACHE")
    monkeypatch.setattr("platformdirs.user_cache_dir", lambda name, author: str(tmp_path / name))
    assert price_cache.folder() == tmp_path / "hurstviz" / "yahoo"


@pytest.mark.parametrize(("minutes", "fresh"), [(59, True), (60, False), (-1, True), (-60, False)])
def test_freshness(minutes, fresh):
    assert snapshot().is_fresh(NOON + timedelta(minutes=minutes)) is fresh


@pytest.mark.parametrize("content", [b"", b'{"version":1,"tic', b"\xff\x00\xfe", b"[]", b"null"])
def test_an_unreadable_file_counts_as_absent(content):
    price_cache.write(snapshot())
    price_cache.path_of("AAPL").write_bytes(content)
    assert price_cache.read("AAPL") is None


@pytest.mark.parametrize(
    "change",
    [
        {"version": 2},
        {"ticker": "MSFT"},
        {"currency": 3},
        {"closes": [1.0]},
        {"closes": [1.0, "x", 2.0]},
        {"closes": [1.0, float("inf"), 2.0]},
        {"closes": [None, None, None]},
        {"dates": ["2020-01-03", "2020-01-02", "2020-01-06"]},
        {"dates": ["2020-01-02", "2020-01-02", "2020-01-06"]},
        {"dates": [None, "2020-01-03", "2020-01-06"]},
        {"downloaded": "2020-01-08T12:00:00"},
        {"start": None},
    ],
    ids=str,
)
def test_a_later_version_or_a_wrong_field_is_not_misread(change):
    price_cache.write(snapshot())
    path = price_cache.path_of("AAPL")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    assert price_cache.read("AAPL") is None


def test_a_write_that_fails_halfway_leaves_the_old_file(monkeypatch):
    def fill_the_disk(path, text, encoding):
        path.write_bytes(text[:20].encode())
        raise OSError("No space left on device")

    price_cache.write(snapshot())
    monkeypatch.setattr(Path, "write_text", fill_the_disk)
    price_cache.write(replace(snapshot(), currency="EUR"))
    assert price_cache.read("AAPL").currency == "USD"
    assert names() == ["prices-AAPL.json"]


@pytest.mark.parametrize("bound", ["MAX_FILES", "MAX_BYTES"])
def test_the_oldest_downloads_make_room(bound, monkeypatch):
    for ticker, age in [("A", 10), ("B", 20)]:
        price_cache.write(snapshot(ticker))
        backdate(price_cache.path_of(ticker), age)
    size = price_cache.path_of("A").stat().st_size
    monkeypatch.setattr(price_cache, bound, 2 if bound == "MAX_FILES" else 2 * size)
    price_cache.write(snapshot("C"))
    assert names() == ["prices-A.json", "prices-C.json"]


def test_only_our_own_old_leftovers_are_removed():
    price_cache.folder().mkdir(parents=True)
    for name in ["prices-A.lock", "prices-A.0f.tmp", "notes.tmp", "mine.json"]:
        (price_cache.folder() / name).touch()
        backdate(price_cache.folder() / name, 86_400)
    (price_cache.folder() / "prices-B.lock").touch()
    price_cache.write(snapshot())
    assert names() == ["mine.json", "notes.tmp", "prices-AAPL.json", "prices-B.lock"]


def test_a_turn_holds_the_lock_of_its_ticker_only():
    def is_locked(ticker):
        try:
            with filelock.FileLock(price_cache.path_of(ticker).with_suffix(".lock"), timeout=0):
                return False
        except filelock.Timeout:
            return True

    with price_cache.turn_to_download("AAPL", patience=1):
        assert is_locked("AAPL")
        assert not is_locked("MSFT")
    assert not is_locked("AAPL")
