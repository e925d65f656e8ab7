"""How often do the tests of docs/scaling.md raise a false alarm, and how often a true one?

`python -m benchmarks.scaling_errors [width | crossover | heart | memory ...]` prints that page's
tables. The test suite runs the same functions on fewer series.
"""

import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

import hurstviz as hv
from benchmarks.report import markdown

LENGTH = 2048
PATHS = 59  # a rank test is exact at 5% with 19, 39, 59 … paths; more only add power
Maker = Callable[[int, int], Any]  # from a length and a seed to a series


def simulated(process: str, then: Callable[[Any], Any] = np.asarray, **options: float) -> Maker:
    return lambda length, seed: then(hv.simulate(process, length, seed=seed, **options))


def cascade(length: int, seed: int, spread: float = 0.25) -> Any:
    """Simulate multifractal noise: Gaussian values whose volatility is a lognormal cascade."""
    rng, logs = np.random.default_rng(seed), np.zeros(1)
    while len(logs) < length:
        logs = np.repeat(logs, 2) + spread * rng.standard_normal(2 * len(logs))
    return np.exp(logs[:length]) * rng.standard_normal(length)


def binomial(length: int, seed: int, share: float = 0.7) -> Any:
    """Simulate a binomial cascade: a mass halved repeatedly, its larger share on a random side."""
    rng, mass = np.random.default_rng(seed), np.ones(1)
    while len(mass) < length:
        left = rng.choice([share, 1 - share], len(mass))
        mass = np.column_stack([mass * left, mass * (1 - left)]).ravel()
    return mass[:length]


def power_laws(below: float, above: float, period: float = 40) -> Maker:
    """Simulate Gaussian noise with one scaling exponent below `period` and another above it."""

    def make(length: int, seed: int) -> Any:
        f = np.fft.rfftfreq(4 * length)[1:] * period
        gains = np.pad(f ** (0.5 - np.where(f > 1, below, above)), (1, 0))
        noise = np.random.default_rng(seed).standard_normal(4 * length)
        return np.fft.irfft(np.fft.rfft(noise) * gains)[:length]

    return make


def with_stale_run(values: Any) -> Any:
    values[100:140] = 0
    return values


def with_wild_beats(values: Any) -> Any:
    rng = np.random.default_rng(abs(hash(values[0])))
    return values + 3 * np.diff(values).std() * (rng.random(len(values)) < 0.01)


SERIES: dict[str, Maker] = {
    "white noise": simulated("white"),
    "Student t, 3 degrees": simulated("t", df=3),
    "fGn, H = 0.1": simulated("fgn", h=0.1),
    "fGn, H = 0.3": simulated("fgn", h=0.3),
    "fGn, H = 0.8": simulated("fgn", h=0.8),
    "fGn, H = 0.95": simulated("fgn", h=0.95),
    "exp of fGn, H = 0.8": simulated("fgn", np.exp, h=0.8),
    "fGn, H = 0.8, rounded to whole s.d.": simulated("fgn", np.round, h=0.8),
    "white noise, 68% rounded to zero": simulated("white", lambda x: np.round(x / 2)),
    "white noise with a stale run of 40": simulated("white", with_stale_run),
    "ARFIMA, d = −0.3": simulated("arfima", d=-0.3),
    "ARFIMA, d = 0.4": simulated("arfima", d=0.4),
    "1/f noise, α = 1": power_laws(1, 1),
    "1/f noise with 1% wild beats": lambda *how: with_wild_beats(power_laws(1, 1)(*how)),
    "power law, α = 1.3": power_laws(1.3, 1.3),
    "fBm, α = 1.2": simulated("fgn", np.cumsum, h=0.2),
    "random walk, α = 1.5": simulated("white", np.cumsum),
    "random walk of GARCH steps": simulated("garch", np.cumsum),
    "AR(1), φ = 0.5": simulated("ar1", phi=0.5),
    "AR(1), φ = 0.9": simulated("ar1", phi=0.9),
    "GARCH": simulated("garch"),
    "lognormal cascade times noise": cascade,
    "binomial cascade": binomial,
    "binomial cascade times noise": lambda *how: binomial(*how) * SERIES["white noise"](*how),
    "α from 1.2 to 0.8": power_laws(1.2, 0.8),
    "α from 0.5 to 0.8": power_laws(0.5, 0.8),
    "α from 0.7 to 0.5": power_laws(0.7, 0.5),
    "shift of 0.5 s.d.": simulated("shift"),
}


def _shares(outcome: Callable[[Any, int], Any], name: str, count: int, length: int) -> Any:
    return np.mean([outcome(SERIES[name](length, seed), seed) for seed in range(count)], axis=0)


def width_rejections(name: str, count: int, length: int = LENGTH) -> Any:
    """Return the shares of series in which the test of multifractal width rejects at 5%.

    The three shares are for shuffled surrogates, for linear surrogates, and for both.
    """

    def outcome(values: Any, seed: int) -> list[bool]:
        test = hv.mfdfa(values).test(paths=PATHS, seed=seed)
        return [*(p <= 0.05 for p in test.pvalues.values()), test.rejected]

    return _shares(outcome, name, count, length)


def crossover_rejections(name: str, count: int, length: int = LENGTH) -> Any:
    def outcome(values: Any, seed: int) -> list[bool]:
        return [hv.crossover(values, paths=PATHS, seed=seed).rejected]

    return _shares(outcome, name, count, length)


def memory_rejections(name: str, count: int, length: int = LENGTH) -> Any:
    """Return the shares of series that Lo's test and Qu's test reject, in that order."""
    return _shares(
        lambda x, seed: [hv.lo_test(x).rejected, hv.qu_test(x, seed=seed).rejected],
        name,
        count,
        length,
    )


def heart_coverage(name: str, count: int, length: int) -> Any:
    """Return how often the intervals of heart-rate DFA hold the true exponents α1 and α2.

    The true exponents are taken from a simulated record of half a million beats.
    """
    truth = hv.heart_rate_dfa(SERIES[name](2**19, count))

    def outcome(values: Any, _: int) -> list[bool]:
        exponents = hv.heart_rate_dfa(values)
        pairs = (exponents.interval1, truth.alpha1), (exponents.interval2, truth.alpha2)
        return [low <= alpha <= high for (low, high), alpha in pairs]

    return _shares(outcome, name, count, length)


def _rows(measure: Callable[..., Any], count: int, names: Iterable[str], *lengths: int) -> Any:
    for name in names:
        shares = [share for n in lengths or [LENGTH] for share in measure(name, count, n)]
        yield [name, f"{count:,}", *(f"{share:.1%}" for share in shares)]


def width() -> str:
    covered = ["white noise", "fGn, H = 0.3", "fGn, H = 0.8"]
    covered += ["AR(1), φ = 0.5", "AR(1), φ = 0.9", "exp of fGn, H = 0.8"]
    spoilt = ["fGn, H = 0.8, rounded to whole s.d.", "white noise with a stale run of 40"]
    nonlinear = [
        "GARCH",
        "lognormal cascade times noise",
        "binomial cascade times noise",
        "binomial cascade",
    ]
    rows = [
        *_rows(width_rejections, 1000, covered),
        *_rows(width_rejections, 4000, ["Student t, 3 degrees"]),
        *_rows(width_rejections, 400, spoilt),
        *_rows(width_rejections, 200, nonlinear),
    ]
    return markdown(["Series", "Count", "Shuffled", "Linear", "Both"], rows)


def crossover() -> str:
    single = ["white noise", "Student t, 3 degrees", "GARCH", "white noise, 68% rounded to zero"]
    single += ["fGn, H = 0.1", "fGn, H = 0.8", "fGn, H = 0.95", "ARFIMA, d = −0.3"]
    single += ["ARFIMA, d = 0.4", "1/f noise, α = 1", "fBm, α = 1.2", "power law, α = 1.3"]
    single += ["random walk, α = 1.5", "random walk of GARCH steps"]
    bent = ["AR(1), φ = 0.5", "α from 1.2 to 0.8", "α from 0.5 to 0.8", "α from 0.7 to 0.5"]
    rows = [*_rows(crossover_rejections, 400, single), *_rows(crossover_rejections, 100, bent)]
    return markdown(["Series", "Count", "Rejected"], rows)


def heart() -> str:
    names = ["white noise", "1/f noise, α = 1", "α from 1.2 to 0.8", "1/f noise with 1% wild beats"]
    header = ["Series", "Count", "α1, 300 beats", "α2, 300", "α1, 4,000", "α2, 4,000"]
    return markdown(header, _rows(heart_coverage, 1000, names, 300, 4000))


def memory() -> str:
    names = ["white noise", "Student t, 3 degrees", "GARCH", "AR(1), φ = 0.5", "fGn, H = 0.8"]
    names += ["ARFIMA, d = 0.4", "shift of 0.5 s.d."]
    header = ["Series", "Count", "Lo", "Qu"]
    return markdown(header, _rows(memory_rejections, 1000, names, 512))


TABLES = {table.__name__: table for table in (width, crossover, heart, memory)}

if __name__ == "__main__":
    for wanted in sys.argv[1:] or TABLES:
        print(TABLES[wanted](), flush=True)
