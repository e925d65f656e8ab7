"""Downloaded prices on disk: one JSON file per ticker, shared between processes.

A file holds exactly one download. Yahoo rescales the whole history after each dividend or split,
so joining two downloads would invent a return at the seam.

The cache is only a convenience: a file that cannot be read counts as absent, and a folder that
cannot be written is done without.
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
    """One download: the daily closes from `start` until `downloaded`, NaN where Yahoo had none.

    `exchange_day` was the date at the exchange at that moment. `cut_at` is the later start that
    was used if Yahoo refused to go back to `start`. `bars` has each day's high and low, and is
    None in a file of format 1. `adjusted` says that Yahoo's reply had adjusted prices.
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
        return self.downloaded.astimezone().date()

    def is_fresh(self, now: datetime) -> bool:
        return -_CLOCK_SKEW <= now - self.downloaded < FRESH_FOR


def folder() -> Path:
    root = os.environ.get("HURSTVIZ_CACHE") or platformdirs.user_cache_dir("hurstviz", False)
    return Path(os.path.expanduser(root)) / "yahoo"


def path_of(ticker: str) -> Path:
    return folder() / f"{_PREFIX}{quote(ticker, safe='')}.json"


def read(ticker: str) -> Snapshot | None:
    """The stored download, however old; None if absent, damaged or of an unknown format."""
    try:
        snapshot = _decode(path_of(ticker).read_bytes())
    except (OSError, ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return None
    return snapshot if snapshot.ticker == ticker else None


def write(snapshot: Snapshot) -> None:
    """Replace the ticker's file in one step, so that readers need no lock."""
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
    """Wait for whoever is downloading this ticker, for at most `patience` seconds.

    The lock only saves requests, so when it cannot be had the caller goes ahead without it.
    """
    path = path_of(ticker).with_suffix(".lock")
    _prune()  # mistyped tickers leave lock files and never reach write()
    with ExitStack() as held:
        with suppress(OSError, NotImplementedError, filelock.Timeout):
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(filelock.FileLock(path, timeout=patience))
            path.touch()  # in use, so not a leftover
        yield


def _encode(snapshot: Snapshot) -> str:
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
    return [None if np.isnan(price) else price for price in prices.tolist()]


def _decode(content: bytes) -> Snapshot:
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
    """Keep the newest downloads within the bounds, and remove old locks and drafts."""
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
