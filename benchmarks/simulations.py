"""Time model selection, null distributions, the study and rolling windows, at several lengths."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial

import numpy as np

import hurstviz as hv
from benchmarks.report import Row, medians, seconds
from hurstviz.core.simulation.store import forget_simulations

_ISOLATED = """
import resource, sys, time
import hurstviz as hv
unit = 2**20 if sys.platform == "darwin" else 2**10
hv.analyze(hv.simulate("white", 2526), paths=99)
{setup}
start = time.{clock}()
{work}
print(time.{clock}() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit)
"""


def _isolated(work: str, setup: str = "", clock: str = "perf_counter") -> list[float]:
    """Run work in a separate process, and return its seconds and its peak megabytes."""
    # Through a shell, because a direct child would inherit this process's peak.
    command = ["sh", "-c", '"$@"; exit', "sh", sys.executable, "-c"]
    code = _ISOLATED.format(work=work, setup=setup, clock=clock)
    return [float(n) for n in subprocess.check_output([*command, code], text=True).split()]


def _null() -> Row:
    returns = np.diff(np.log(hv.load("djia").to_numpy()))
    rng, block = np.random.default_rng(0), np.empty((100, len(returns)))

    def ours() -> None:
        forget_simulations()
        hv.analyze(returns, null="white")

    def drawing() -> None:
        for _ in range(100):
            rng.standard_normal(out=block)

    mine, floor = medians(ours, drawing, repeats=9)
    work = "10,000-path null, three methods, L = 2,526"
    return work, "at most 2× NumPy's drawing", f"{mine / floor:.2f}× ({mine:.2f} s)"


def _explain() -> list[Row]:
    """Time `hv.explain` on several processes, including the slowest kinds.

    Those are absolute returns, which are skewed and clustered, and a shift in level, which gives
    many candidate models of the mean.
    """
    rows = []
    for length, target, repeats in ((2500, "50 ms", 21), (1_000_000, "5 s", 3)):
        series = [hv.simulate(name, length) for name in ("white", "fgn", "shift", "cycle")]
        series.append(np.abs(hv.simulate("garch", length)))
        works = [lambda x=x: hv.explain(x).verdict for x in series]
        times = 1000 * np.array(medians(*works, repeats=repeats))
        measured = f"{times.min():,.0f} to {times.max():,.0f} ms"
        rows.append((f"`hv.explain` on five kinds of series, L = {length:,}", target, measured))
    return rows


def _implications() -> list[Row]:
    """Time the error bars, the risk and the forecast.

    Each call starts from a new result of `hv.explain`, whose own time is not counted.
    """
    calls: dict[str, Callable[[hv.Explanation], object]] = {
        "mean": lambda explanation: explanation.mean_interval,
        "trend": lambda explanation: explanation.trend_interval,
        "risk": lambda explanation: explanation.risk(100),
        "forecast": lambda explanation: explanation.forecast(100),
        "with backtest": lambda explanation: explanation.forecast(100).backtest,
        "`fracdiff`": lambda explanation: hv.fracdiff(explanation.data.series, 0.3),
    }
    rows = []
    for length, repeats in ((2500, 9), (100_000, 3), (1_000_000, 1)):
        series, slowest = [hv.simulate(name, length) for name in ("white", "fgn", "ar1")], {}
        for name, call in calls.items():
            slowest[name] = max(
                np.median([seconds(partial(call, hv.explain(x))) for _ in range(repeats)])
                for x in series
            )
        measured = ", ".join(f"{name} {1000 * time:,.0f}" for name, time in slowest.items())
        work = f"What it means, slowest of three series, L = {length:,}"
        rows.append((work, "100 ms at 2,500, then linear", f"{measured} ms"))
    return rows


def _rolling() -> list[Row]:
    returns = hv.simulate("white", 2520)

    def cold(simultaneous: bool) -> None:
        forget_simulations()
        hv.rolling(returns, simultaneous=simultaneous)

    estimates, banded = medians(lambda: cold(False), lambda: cold(True), repeats=3)
    measured = f"{estimates:.2f} s with one window's band; {banded:.1f} s with the whole path's"
    return [("Rolling DFA, ten daily years, step 1", "estimates under 0.5 s", measured)]


def _growth() -> list[Row]:
    # Primes, the hardest lengths for the periodogram.
    lengths = (10_007, 100_003, 999_983)
    series = [hv.simulate("white", length) for length in lengths]
    works = [lambda x=x: (hv.rs(x), hv.dfa(x), hv.gph(x)) for x in series]
    short, middle, long = medians(*works, repeats=7, calls=3)
    runs = [
        _isolated("hv.analyze(x, null='white')", f"x = hv.simulate('white', {n})") for n in lengths
    ]
    times, peaks = zip(*runs, strict=True)
    steps = "L = 10⁴ → 10⁵ → 10⁶"
    return [
        (
            f"Three estimates, {steps}",
            "at most 15× a step",
            f"{middle / short:.1f}×, {long / middle:.1f}× ({long:.2f} s)",
        ),
        (
            f"A whole analysis, {steps}",
            "at most 15× a step, memory linear",
            f"{times[1] / times[0]:.1f}×, {times[2] / times[1]:.1f}× ({times[2]:.0f} s); peak "
            f"{', '.join(f'{peak:.0f}' for peak in peaks)} MB",
        ),
    ]


def run() -> list[Row]:
    time, peak = _isolated("hv.study(progress=False)")
    study = "The paper's full study", "under 30 s and 500 MB", f"{time:.1f} s, {peak:.0f} MB"
    return [*_explain(), *_implications(), _null(), study, *_rolling(), *_growth()]
