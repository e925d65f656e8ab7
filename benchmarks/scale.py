"""Time the analysis of many series and of many rolling windows.

The unit of time is one null distribution: R/S, DFA and GPH on 10,000 paths of white noise.
Ratios are of processor time, so they do not depend on the number of cores.
"""

import statistics
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import hurstviz as hv
from benchmarks.report import Row
from benchmarks.simulations import _isolated
from hurstviz.core.inference.significance import null_test
from hurstviz.core.simulation.store import forget_simulations

LENGTH = 2520


def prices(count: int, name: str = "S{}") -> pd.DataFrame:
    """Simulate daily prices over ten years, for the benchmark of `hv.compare`.

    Their names matter: a series whose name does not mark it as a price is also tested for a unit
    root.
    """
    returns = 0.01 * hv.simulate("garch", LENGTH + 1, paths=count)
    names = [name.format(n) for n in range(count)]
    dates = pd.bdate_range("2010", periods=LENGTH + 1)
    return pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), dates, names)


def _cold(work: Callable[[], object]) -> float:
    forget_simulations()
    start = time.process_time()
    work()
    return time.process_time() - start


def _null(length: int = LENGTH) -> float:
    noise = hv.simulate("white", length)
    estimates = [hv.rs(noise), hv.dfa(noise), hv.gph(noise)]
    return _cold(lambda: null_test(estimates))


def _in_nulls(work: Callable[[], object], length: int = LENGTH, repeats: int = 3) -> str:
    pairs = [(_cold(work), _null(length)) for _ in range(repeats)]
    ratio = statistics.median(mine / null for mine, null in pairs)
    return f"{ratio:.1f} nulls ({statistics.median(mine for mine, _ in pairs):.1f} s)"


def _analyze(length: int, repeats: int) -> Row:
    memory = hv.simulate("fgn", length, h=0.8)
    measured = _in_nulls(lambda: str(hv.analyze(memory)), length, repeats)
    return f"A printed `analyze` of long memory, L = {length:,}", "1.4 nulls", measured


def _compare() -> list[Row]:
    table = prices(30)
    ragged = table.mask(np.arange(len(table))[:, None] < np.arange(30) % 5)
    work = "`compare`, 30 ten-year prices with absolute returns"
    return [
        (work, "6 nulls", _in_nulls(lambda: str(hv.compare(table)))),
        ("The same, of five lengths", "", _in_nulls(lambda: str(hv.compare(ragged)), repeats=1)),
        _five_hundred("of one length", "S{}"),
        _five_hundred("whose names say that they are closes", "S{} close"),
    ]


def _five_hundred(which: str, name: str) -> Row:
    before = _null()
    setup = f"from benchmarks.scale import prices; table = prices(500, {name!r})"
    seconds, peak = _isolated("str(hv.compare(table))", setup, "process_time")
    null = statistics.median([before, _null(), _null()])
    measured = f"{seconds / null:.0f} nulls ({seconds:.0f} s), {peak:.0f} MB"
    return f"The same for 500 {which}", "40 nulls, under 1 GB", measured


def _estimate() -> Row:
    from MFDFA import MFDFA

    table = pd.DataFrame(hv.simulate("white", LENGTH, paths=5000))
    sizes, sampled = hv.dfa(table[0]).x.astype(np.int64), table.to_numpy().T[::25]

    def ours() -> pd.Series:
        return hv.estimate(table, "dfa", average="pooled")

    def loop() -> list[float]:
        curves = (MFDFA(column, lag=sizes, q=2, order=1)[1][:, 0] for column in sampled)
        return [np.polyfit(np.log(sizes), np.log(curve), 1)[0] for curve in curves]

    # The peer adds boxes from the end, which differ where a size does not divide the length.
    np.testing.assert_allclose(loop(), ours()[::25], atol=0.01)
    pairs = [(_cold(ours), 25 * _cold(loop)) for _ in range(3)]
    mine, peer = map(statistics.median, zip(*pairs, strict=True))
    work = "`hv.estimate`, DFA of 5,000 columns of 2,520 (the loop is timed on 200)"
    return work, "100× a loop over MFDFA", f"{peer / mine:.0f}× ({mine:.2f} s)"


def _rolling() -> Row:
    returns = hv.simulate("garch", LENGTH)
    work = "Rolling DFA, ten years at step 1, with the whole path's band"
    return work, "3 nulls", _in_nulls(lambda: hv.rolling(returns))


def _report() -> list[Row]:
    """Time and weigh a report. The analysis is made first, and its simulations are forgotten."""
    first, second = (hv.analyze(series) for _, series in prices(2, "S{} close").items())
    alone, both = len(hv.report(first).encode()), len(hv.report(first, second).encode())
    sizes = f"{alone / 1e6:.2f} MB, and {(both - alone) / 1e6:.2f} MB for a second"
    return [
        ("Writing the report of a ten-year price", "5 nulls", _in_nulls(lambda: hv.report(first))),
        ("Its size", "3 MB, and 0.5 MB", sizes),
    ]


def _two_series(call: str) -> Row:
    def work(length: int) -> Callable[[], object]:
        x, y = hv.simulate("garch", length, paths=2).T
        return lambda: getattr(hv, call)(x, y, paths=999)

    short, long = work(2500), work(25_000)
    short()  # loads the kernels
    growth = statistics.median(_cold(long) / _cold(short) for _ in range(3))
    setup = "x, y = hv.simulate('garch', 25_000, paths=2).T"
    _, peak = _isolated(f"hv.{call}(x, y, paths=999)", setup, "process_time")
    measured = f"{_in_nulls(short, 2500)}; {growth:.0f}× as long, {peak:.0f} MB"
    title = f"`{call}` of two series of 2,500 values with 999 paths; at ten times the length"
    return title, "1 null; 15×, 500 MB", measured


def run() -> list[Row]:
    hv.compare(prices(1), paths=99), hv.rolling(prices(1), paths=99)  # load the kernels
    analyses = [_analyze(250, 5), _analyze(LENGTH, 3), _analyze(25_000, 1)]
    pairs = [_two_series("h_difference"), _two_series("dcca")]
    return [*analyses, *_compare(), _estimate(), _rolling(), *pairs, *_report()]
