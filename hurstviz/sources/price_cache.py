"""A disk cache of downloaded prices: one JSON file per ticker, shared between processes.

A file holds exactly one download. Yahoo rescales the whole history after each dividend or split, so
joining two downloads would create a false return where they meet.

The cache is only a convenience: a file that cannot be read counts as absent, and nothing is cached
if the folder cannot be written.
"""

import json
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from urllib.parse import quote

import filelock
import numpy as np
import pandas as pd
import platformdirs

FORMAT_VERSION = 2
_WITHOUT_BARS = 1  # the format that had closes alone, and did not say if they were adjusted
FRESH_FOR = timedelta(hours=1)
MAX_FILES = 200
MAX_BYTES = 50_000_000

_CLOCK_SKEW = timedelta(minutes=5)
_LEFTOVER_SECONDS = 3600
_PREFIX = "prices-"  # also keeps tickers such as CON.DE clear of Windows' device names


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The daily prices of one ticker from one download.

    Attributes
    ----------
    ticker, currency
        The Yahoo Finance symbol, and the currency of its prices.
    closes
        The daily closing prices, NaN where Yahoo had none.
    start
        The first date that was requested.
    downloaded
        The time of the download, with its time zone.
    exchange_day
        The date at the exchange at that time.
    cut_at
        The later start date that was used if Yahoo refused to go back to `start`; else None.
    bars
        Each day's high and low; None for a cache file of format 1, which lacks them.
    adjusted
        Whether Yahoo's reply had prices adjusted for splits and dividends.
    """

    ticker: str
    closes: pd.Series
    currency: str
    start: date
    downloaded: datetime
    exchange_day: date
    cut_at: date | None = None
    bars: pd.DataFrame | None = None
    adjusted: bool = False

    @property
    def downloaded_on(self) -> date:
        """The date of the download in the local time zone."""
        return self.downloaded.astimezone().date()

    def is_fresh(self, now: datetime) -> bool:
        """Return whether the download is less than an hour old at the time `now`."""
        return -_CLOCK_SKEW <= now - self.downloaded < FRESH_FOR


def folder() -> Path:
    """Return the folder of cached prices, under HURSTVIZ_CACHE or else the user's cache folder."""
    root = os.environ.get("HURSTVIZ_CACHE") or platformdirs.user_cache_dir("hurstviz", False)
    return Path(os.path.expanduser(root)) / "yahoo"


def path_of(ticker: str) -> Path:
    """Return the path of the ticker's cache file."""
    return folder() / f"{_PREFIX}{quote(ticker, safe='')}.json"


def read(ticker: str) -> Snapshot | None:
    """Return a ticker's cached download, however old; None if it is absent or unreadable."""
    try:
        snapshot = _decode(path_of(ticker).read_bytes())
    except (OSError, ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return None
    return snapshot if snapshot.ticker == ticker else None


def write(snapshot: Snapshot) -> None:
    """Save a download to the cache, replacing the file atomically so that readers need no lock."""
    path = path_of(snapshot.ticker)
    draft = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(_encode(snapshot), encoding="utf-8")
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
    _prune()


@contextmanager
def turn_to_download(ticker: str, patience: float) -> Iterator[None]:
    """Hold the ticker's download lock, waiting at most `patience` seconds for another holder.

    The lock only avoids duplicate requests, so if it cannot be acquired the caller goes ahead
    without it.
    """
    path = path_of(ticker).with_suffix(".lock")
    _prune()  # mistyped tickers leave lock files and never reach write()
    with ExitStack() as held:
        with suppress(OSError, NotImplementedError, filelock.Timeout):
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(filelock.FileLock(path, timeout=patience))
            # Mark the lock as recent, so that it is not pruned.
            path.touch()
        yield


def _encode(snapshot: Snapshot) -> str:
    """Serialise a download as the JSON text of a cache file."""
    record = {
        "version": _WITHOUT_BARS if snapshot.bars is None else FORMAT_VERSION,
        "ticker": snapshot.ticker,
        "currency": snapshot.currency,
        "start": snapshot.start.isoformat(),
        "downloaded": snapshot.downloaded.isoformat(),
        "exchange_day": snapshot.exchange_day.isoformat(),
        "dates": np.datetime_as_string(snapshot.closes.index.to_numpy(), unit="D").tolist(),
        "closes": _with_nulls(snapshot.closes),
    }
    if snapshot.bars is not None:
        record["highs"] = _with_nulls(snapshot.bars["high"])
        record["lows"] = _with_nulls(snapshot.bars["low"])
        record["adjusted"] = snapshot.adjusted
    if snapshot.cut_at:
        record["cut_at"] = snapshot.cut_at.isoformat()
    return json.dumps(record, separators=(",", ":"), allow_nan=False)


def _with_nulls(prices: pd.Series) -> list[float | None]:
    """Return the prices as a list with None in place of NaN, which JSON cannot hold."""
    return [None if np.isnan(price) else price for price in prices.tolist()]


def _decode(content: bytes) -> Snapshot:
    """Parse the JSON of a cache file; raise an error if it is damaged or of an unknown format."""
    record = json.loads(content)
    if record["version"] not in (_WITHOUT_BARS, FORMAT_VERSION):
        raise ValueError("an unknown format")
    days = pd.DatetimeIndex(np.array(record["dates"], dtype="datetime64[D]")).as_unit("us")
    closes = pd.Series(np.array(record["closes"], dtype="float64"), index=days)
    downloaded = datetime.fromisoformat(record["downloaded"])
    if not (
        days.is_monotonic_increasing
        and days.is_unique
        and closes.notna().any()
        and not np.isinf(closes).any()
        and downloaded.tzinfo is not None
        and isinstance(record["currency"], str)
    ):
        raise ValueError("damaged")
    bars = None
    if record["version"] != _WITHOUT_BARS:
        prices = np.array([record["highs"], record["lows"]], dtype="float64")
        bars = pd.DataFrame(prices.T, days, ["high", "low"])
    return Snapshot(
        ticker=record["ticker"],
        closes=closes,
        currency=record["currency"],
        start=date.fromisoformat(record["start"]),
        downloaded=downloaded,
        exchange_day=date.fromisoformat(record["exchange_day"]),
        cut_at=date.fromisoformat(record["cut_at"]) if "cut_at" in record else None,
        bars=bars,
        adjusted=record.get("adjusted") is True,
    )


def _prune() -> None:
    """Delete the oldest cache files beyond the limits on count and total size.

    Lock files and temporary files that are over an hour old are deleted too.
    """
    downloads = []
    with suppress(OSError):
        for path in folder().glob(f"{_PREFIX}*"):
            with suppress(OSError):  # another process may be pruning too
                status = path.stat()
                abandoned = time.time() - status.st_mtime > _LEFTOVER_SECONDS
                if path.suffix == ".json":
                    downloads.append((status.st_mtime, status.st_size, path))
                elif path.suffix in (".lock", ".tmp") and abandoned:
                    path.unlink()
    total = 0
    for rank, (_, size, path) in enumerate(sorted(downloads, reverse=True)):
        total += size
        if rank >= MAX_FILES or total > MAX_BYTES:
            with suppress(OSError):
                path.unlink()
