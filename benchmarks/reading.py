"""Time and memory of the file reader: `python -m benchmarks.reading`."""

import tracemalloc
from collections.abc import Callable

import numpy as np

from benchmarks.report import medians
from hurstviz.sources.files import read_file

SMALL, LARGE = 100_000, 1_000_000


def _minutes_and_prices(rows: int) -> tuple[list[str], list[float]]:
    minutes = np.datetime64("2020-01-01T00:00:00") + np.arange(rows) * np.timedelta64(1, "m")
    prices = 2000 * np.exp(np.random.default_rng(0).normal(0, 2e-4, rows).cumsum())
    return [stamp.replace("T", " ") for stamp in minutes.astype(str).tolist()], prices.tolist()


def _two_columns(rows: int) -> bytes:
    lines = (f"{t},{p:.6f}\n" for t, p in zip(*_minutes_and_prices(rows), strict=True))
    return ("date,value\n" + "".join(lines)).encode()


def _bars(rows: int) -> bytes:
    lines = (
        f"{t},{p - 0.1:.2f},{p + 1:.2f},{p - 1:.2f},{p:.2f},{int(p * 997) % 90_000}\n"
        for t, p in zip(*_minutes_and_prices(rows), strict=True)
    )
    return ("Date,Open,High,Low,Close,Volume\n" + "".join(lines)).encode()


def _continental(rows: int) -> bytes:
    marks = str.maketrans(".,", ",.")
    lines = (
        f'"{t[8:10]}.{t[5:7]}.{t[:4]} {t[11:16]}";"{f"{p:,.2f}".translate(marks)}"\r\n'
        for t, p in zip(*_minutes_and_prices(rows), strict=True)
    )
    return ('"Datum";"Kurs"\r\n' + "".join(lines)).encode()


FILES: dict[str, Callable[[int], bytes]] = {
    "date,value": _two_columns,
    "OHLCV": _bars,
    "quoted, day first, 1.234,56": _continental,
}


def _measure(content: bytes, rows: int) -> tuple[float, int]:
    """Return the seconds and the peak bytes that reading a file takes.

    The file is read twice, because tracing memory slows Python down.
    """
    if (rows_read := len(read_file(content))) != rows:
        raise RuntimeError(f"Read {rows_read:,} of {rows:,} rows.")
    (seconds,) = medians(lambda: read_file(content), repeats=3)
    tracemalloc.start()
    read_file(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def run() -> list[tuple[str, str, str]]:
    """Run the benchmark, and return rows of the work, its target and what was measured."""
    read_file(_two_columns(100))
    results = []
    for name, write in FILES.items():
        small_seconds, small_peak = _measure(write(SMALL), SMALL)
        seconds, peak = _measure(write(LARGE), LARGE)
        growth = f"{seconds / small_seconds:.1f}× and {peak / small_peak:.1f}× a tenth's"
        measured = f"{seconds:.1f} s, {peak / 1e6:.0f} MB; {growth}"
        results.append((f"Read {LARGE:,} rows ({name})", "under 5 s, and linear", measured))
    return results


if __name__ == "__main__":
    for row in run():
        print(" | ".join(row))
