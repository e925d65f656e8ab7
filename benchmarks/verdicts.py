"""Is the verdict right about series whose truth is known?

`python -m benchmarks.verdicts [TABLE ...]` measures the first tables of docs/validation.md, and
writes them there. The test suite runs the same functions on fewer series.
"""

import sys
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import hurstviz as hv
from benchmarks.report import markdown, publish
from tests import known_series as known
from tests.known_series import GENUINE, GRID, IMPOSTORS, KNOWN_H, LEVELS, garch

COUNT = 500
LENGTHS = (250, 1000, 2500, 10_000)
CLAIMS = ("long memory", "mean reversion")
WITHOUT_MEMORY = IMPOSTORS | known.RELATIVES | known.UNTUNED_IMPOSTORS | GRID
WITH_MEMORY = GENUINE | known.UNTUNED_GENUINE
# In per cent: strong, and at least suggestive, at 1,000 values; then the same at 2,500.
POWER_TARGETS = {
    "fGn 0.3": (53, 91, 90, 100),
    "fGn 0.6": (10, 72, 50, 89),
    "fGn 0.7": (59, 91, 95, 100),
    "fGn 0.85": (83, 96, 99, 99),
    "fGn 0.75 + shift of 1": (63, 91, 98, 100),
    "ARFIMA 0.3, AR 0.4": (16, 52, 77, 96),
    "long-memory volatility": (0, 21, 13, 73),
}
# What must be named, and nothing else; and the period, for a cycle.
TRAPS = {
    "one shift of 0.5": ("shifts", None),
    "three shifts + AR": ("shifts", None),
    "trend of 1": ("trend", None),
    "period 252 + AR": ("cycles", 252),
    "period 12": ("cycles", 12),
}


def drawn(name: str, draw: Callable[..., Any], length: int, count: int) -> Iterator[Any]:
    """Simulate series of a named process.

    Each process has its own random stream at each length, so that the cells of a table are
    independent.
    """
    rng = np.random.default_rng([zlib.crc32(name.encode()), length])
    return (draw(rng, length) for _ in range(count))


def explained(name: str, draw: Any, length: int, count: int) -> Iterator[hv.Explanation]:
    return (hv.explain(values, "as is") for values in drawn(name, draw, length, count))


def false_claims(name: str, length: int, count: int = COUNT, stream: str = "") -> float:
    explanations = explained(name + stream, WITHOUT_MEMORY[name], length, count)
    return sum(explanation.conclusion in CLAIMS for explanation in explanations) / count


def false_suggestions(name: str, length: int, count: int = COUNT) -> float:
    explanations = explained(name, WITHOUT_MEMORY[name], length, count)
    return (
        sum(explanation.evidence in ("strong", "suggestive") for explanation in explanations)
        / count
    )


def power(name: str, length: int, count: int = 2 * COUNT) -> tuple[float, float]:
    """Return the share of series with strong evidence, and the share with at least suggestive.

    Evidence counts only if the estimated H is on the same side of 0.5 as the true H.
    """
    right, draw = WITH_MEMORY[name]
    explanations = explained(name, draw, length, count)
    grades = [
        explanation.evidence
        for explanation in explanations
        if (explanation.h > 0.5) == (right == "long memory")
    ]
    strong = grades.count("strong")
    return strong / count, (strong + grades.count("suggestive")) / count


def chance_cycles(name: str, length: int, count: int = 2 * COUNT) -> float:
    return (
        sum(
            bool(explanation.cycles)
            for explanation in explained(name, IMPOSTORS[name], length, count)
        )
        / count
    )


def coverage(name: str, length: int = 2500, count: int = COUNT) -> tuple[float, float]:
    """The share of 95% intervals that hold H, and their median width."""
    h, draw = KNOWN_H[name]
    low, high = np.array(
        [explanation.interval for explanation in explained(name, draw, length, count)]
    ).T
    return float(np.mean((low <= h) & (h <= high))), float(np.median(high - low))


def named(name: str, length: int = 2500, count: int = COUNT) -> tuple[float, float]:
    """Return how often the headline names the process's shift, trend or cycle.

    The second figure is how often it names that feature and no other.
    """
    kind, period = TRAPS[name]
    outcomes = []
    for explanation in explained(name, IMPOSTORS[name], length, count):
        right = kind in explanation.removable and explanation.conclusion not in CLAIMS
        right &= not period or any(abs(cycle / period - 1) < 0.05 for cycle in explanation.cycles)
        outcomes.append([right, right and explanation.removable == (kind,)])
    return tuple(np.mean(outcomes, axis=0))


def transforms(name: str, length: int, count: int = 200) -> tuple[float, float]:
    """Return how often transform="auto" chooses correctly, and how often a wrong claim follows."""
    right, draw = LEVELS[name]
    truth = {"running sum of fGn 0.2": CLAIMS[1]}.get(name) or GENUINE.get(name, [None])[0]
    explanations = map(hv.explain, drawn(name, draw, length, count))
    outcomes = [
        (x.data.transform.name == right, truth != x.conclusion in CLAIMS) for x in explanations
    ]
    return tuple(np.mean(outcomes, axis=0))


def rejected_after_removal(
    name: str, length: int = 1000, count: int = COUNT
) -> tuple[float, float]:
    """The share in which the classical tests reject white noise, before and after the removal."""
    outcomes = []
    for seed, values in enumerate(drawn(name, IMPOSTORS[name], length, count)):
        how = {"transform": "as is", "null": "white", "paths": 399, "seed": seed}
        tests = (hv.analyze(values, remove=kind, **how).test for kind in (None, TRAPS[name][0]))
        outcomes.append([test.rejected for test in tests])
    return tuple(np.mean(outcomes, axis=0))


def leaving_the_band(
    name: str, length: int = 2520, count: int = COUNT, step: int = 20
) -> tuple[float, float]:
    """Return the shares of series whose rolling H leaves a simultaneous 95% band.

    The first share is for the band simulated from a model of the series, and the second for the
    band of white noise.
    """
    outcomes = []
    for values in drawn(name, IMPOSTORS[name], length, count):
        how = {"window": length // 5, "step": step, "transform": "as is", "paths": 399}
        frames = (hv.rolling(values, null=null, **how) for null in (None, "white"))
        outcomes.append(
            [
                not f["h"].between(f["simultaneous_low"], f["simultaneous_high"]).all()
                for f in frames
            ]
        )
    return tuple(np.mean(outcomes, axis=0))


def claims_in_a_screen(seed: int, series: int = 100, length: int = 2521) -> int:
    """Count the false claims when `hv.compare` screens GARCH prices and their absolute returns."""
    rng = np.random.default_rng(seed)
    prices = {f"s{n}": 100 * np.exp(np.cumsum(garch(rng, length)) / 100) for n in range(series)}
    frame = hv.compare(prices, "log returns", paths=99).to_frame()
    assert len(frame) == 2 * series
    return int(frame["conclusion"].isin(CLAIMS).sum())


def _cell(job: tuple[Any, ...]) -> list[str]:
    function, *arguments = job
    figures = np.atleast_1d(function(*arguments))
    return [
        f"{x:.3f}" if (function, at) == (coverage, 1) else f"{x:.1%}"
        for at, x in enumerate(figures)
    ]


def _table(
    function: Any, names: Any, lengths: Any, headings: list[str], pool: ProcessPoolExecutor
) -> str:
    cells = pool.map(_cell, [(function, *pair) for pair in product(names, lengths)])
    rows = [[name, *(text for _ in lengths for text in next(cells))] for name in names]
    if function is power:
        for row in rows:
            for at, target in enumerate(POWER_TARGETS.get(row[0], ()), start=3):
                row[at] += f" ({target})"
    return markdown(["Process", *headings], rows)


def _by_length(function: Any, names: Any, lengths: Any = LENGTHS) -> partial[str]:
    return partial(_table, function, names, lengths, [f"{length:,}" for length in lengths])


def _power_table(names: Any) -> partial[str]:
    headings = [text for n in LENGTHS[:3] for text in (f"Strong at {n:,}", "Or suggestive")]
    return partial(_table, power, names, LENGTHS[:3], headings)


def _grid_table(pool: ProcessPoolExecutor) -> str:
    """Return the table of false claims on a grid of ARMA models.

    The highest of many rates is too high by chance, so the worst models are simulated again.
    """
    rows = []
    for length in LENGTHS:
        screened = list(pool.map(partial(false_claims, length=length, count=100), GRID))
        suspects = [name for _, name in sorted(zip(screened, GRID, strict=True))[-8:]]
        again = partial(false_claims, length=length, count=1000, stream=" again")
        rate, worst = max(zip(pool.map(again, suspects), suspects, strict=True))
        rows.append([f"{length:,}", f"{np.mean(screened):.1%}", worst, f"{rate:.1%}"])
    return markdown(["L", "Mean of all cells", "Worst cell", "Its share"], rows)


def _screen_table(pool: ProcessPoolExecutor) -> str:
    claims = sum(pool.map(claims_in_a_screen, range(10)))
    return markdown(["Comparisons", "Rows", "Claims"], [["10", "2,000", str(claims)]])


TABLES: dict[str, Callable[[ProcessPoolExecutor], str]] = {
    "grid": _grid_table,
    "impostors": _by_length(false_claims, IMPOSTORS),
    "relatives": _by_length(false_claims, known.RELATIVES),
    "untuned-impostors": _by_length(false_claims, known.UNTUNED_IMPOSTORS),
    "suggestions": _by_length(
        false_suggestions, ["white", "absolute GARCH", "ARMA 0.8, -0.7", "ARMA 0.5, -0.7"]
    ),
    "power": _power_table(GENUINE),
    "untuned-power": _power_table(known.UNTUNED_GENUINE),
    "coverage": partial(_table, coverage, KNOWN_H, [2500], ["Covered", "Median width"]),
    "named": partial(_table, named, TRAPS, [2500], ["Named", "Named alone"]),
    "cycles": _by_length(chance_cycles, ["white", "GARCH"], (250, 500, 1000, 2500)),
    "levels": partial(
        _table,
        transforms,
        LEVELS,
        (250, 1000),
        ["Right at 250", "Wrong claim", "Right at 1,000", "Wrong claim"],
    ),
    "removal": partial(
        _table,
        rejected_after_removal,
        ["one shift of 0.5", "trend of 1", "period 12"],
        [1000],
        ["Before", "After"],
    ),
    "rolling": partial(
        _table,
        leaving_the_band,
        ["white", "GARCH", "AR(1) 0.3 + GARCH"],
        [2520],
        ["Own band", "White noise's"],
    ),
    "screen": _screen_table,
}


def main(wanted: list[str]) -> None:
    with ProcessPoolExecutor() as pool:
        for name in wanted or TABLES:
            publish(name, TABLES[name](pool))


if __name__ == "__main__":
    main(sys.argv[1:])
