"""Is the verdict right about series whose truth is known?

`python -m benchmarks.verdicts [TABLE ...]` prints the first tables of docs/validation.md. The test
suite runs the same functions on fewer series.
"""

import sys
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np

import hurstviz as hv
from benchmarks.report import markdown
from tests.known_series import GENUINE, IMPOSTORS, KNOWN_H, LEVELS, RELATIVES, garch

COUNT = 500
CLAIMS = ("long memory", "mean reversion")
_TARGETS = [(85, 98), (45, 85), (80, 98), (90, 98), (80, 98), (75, 95), (25, 85), (25, 55)]
RIGHT_TARGETS = dict(zip(GENUINE, _TARGETS, strict=True))  # percent, at 1,000 and at 2,500
# What must be named, and nothing else; and the period, for a cycle.
TRAPS = {
    "one shift of 0.5": ("shifts", None),
    "three shifts + AR": ("shifts", None),
    "trend of 1": ("trend", None),
    "period 252 + AR": ("cycles", 252),
    "period 12": ("cycles", 12),
}


def drawn(name: str, draw: Callable[..., Any], length: int, count: int) -> Iterator[Any]:
    """Each process has its own stream at each length, so no two cells share their luck."""
    rng = np.random.default_rng([zlib.crc32(name.encode()), length])
    return (draw(rng, length) for _ in range(count))


def explained(name: str, draw: Any, length: int, count: int) -> Iterator[hv.Explanation]:
    return (hv.explain(values, "as is") for values in drawn(name, draw, length, count))


def false_claims(name: str, length: int, count: int = COUNT) -> float:
    found = explained(name, (IMPOSTORS | RELATIVES)[name], length, count)
    return sum(one.conclusion in CLAIMS for one in found) / count


def right_claims(name: str, length: int, count: int = 2 * COUNT) -> float:
    right, draw = GENUINE[name]
    return sum(one.conclusion == right for one in explained(name, draw, length, count)) / count


def coverage(name: str, length: int = 2500, count: int = COUNT) -> tuple[float, float]:
    """The share of 95% intervals that hold H, and their median width."""
    h, draw = KNOWN_H[name]
    low, high = np.array([one.interval for one in explained(name, draw, length, count)]).T
    return float(np.mean((low <= h) & (h <= high))), float(np.median(high - low))


def named(name: str, length: int = 2500, count: int = COUNT) -> tuple[float, float]:
    """The share in which the headline names the trap, and that in which it names nothing else."""
    kind, period = TRAPS[name]
    outcomes = []
    for one in explained(name, IMPOSTORS[name], length, count):
        right = kind in one.removable and one.conclusion not in CLAIMS
        right &= not period or any(abs(found / period - 1) < 0.05 for found in one.cycles)
        outcomes.append([right, right and one.removable == (kind,)])
    return tuple(np.mean(outcomes, axis=0))


def transforms(name: str, length: int, count: int = 200) -> tuple[float, float]:
    """The share in which "auto" picks the right transform, and that with a wrong claim."""
    right, draw = LEVELS[name]
    truth = {"running sum of fGn 0.2": CLAIMS[1]}.get(name) or GENUINE.get(name, [None])[0]
    found = map(hv.explain, drawn(name, draw, length, count))
    outcomes = [(x.data.transform == right, truth != x.conclusion in CLAIMS) for x in found]
    return tuple(np.mean(outcomes, axis=0))


def rejected_after_removal(
    name: str, length: int = 1000, count: int = COUNT
) -> tuple[float, float]:
    """The share in which the paper's tests reject white noise, before and after the removal."""
    outcomes = []
    for seed, values in enumerate(drawn(name, IMPOSTORS[name], length, count)):
        how = {"transform": "as is", "null": "white", "paths": 399, "seed": seed}
        tests = (hv.analyze(values, remove=kind, **how).test for kind in (None, TRAPS[name][0]))
        outcomes.append([test.rejected for test in tests])
    return tuple(np.mean(outcomes, axis=0))


def leaving_the_band(
    name: str, length: int = 2520, count: int = COUNT, step: int = 20
) -> tuple[float, float]:
    """The share whose rolling H leaves the whole path's band: its own, and white noise's."""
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
    """Among GARCH prices and their absolute returns."""
    rng = np.random.default_rng(seed)
    prices = {f"s{n}": 100 * np.exp(np.cumsum(garch(rng, length)) / 100) for n in range(series)}
    frame = hv.compare(prices, "log returns", paths=99).to_frame()
    assert len(frame) == 2 * series
    return int(frame["conclusion"].isin(CLAIMS).sum())


def _cell(job: tuple[Any, ...]) -> list[str]:
    function, *arguments = job
    found = np.atleast_1d(function(*arguments))
    return [
        f"{x:.3f}" if (function, at) == (coverage, 1) else f"{x:.1%}" for at, x in enumerate(found)
    ]


def _table(pool: ProcessPoolExecutor, function: Any, names: Any, *lengths: int) -> list[list[str]]:
    cells = pool.map(_cell, [(function, *pair) for pair in product(names, lengths)])
    return [[name, *(text for _ in lengths for text in next(cells))] for name in names]


def main(wanted: list[str]) -> None:
    lengths = (250, 1000, 2500, 10_000)
    tables = {
        "false": (false_claims, IMPOSTORS, lengths, [f"{n:,}" for n in lengths]),
        "relatives": (false_claims, RELATIVES, lengths, [f"{n:,}" for n in lengths]),
        "right": (right_claims, GENUINE, lengths[:3], ["250", "1,000", "2,500", "Targets"]),
        "coverage": (coverage, KNOWN_H, [2500], ["Covered", "Median width"]),
        "named": (named, TRAPS, [2500], ["Named", "Named alone"]),
        "levels": (
            transforms,
            LEVELS,
            (250, 1000),
            ["Right at 250", "Wrong claim", "Right at 1,000", "Wrong claim"],
        ),
        "removal": (
            rejected_after_removal,
            ["one shift of 0.5", "trend of 1", "period 12"],
            [1000],
            ["Before", "After"],
        ),
        "rolling": (
            leaving_the_band,
            ["white", "GARCH", "AR(1) 0.3 + GARCH"],
            [2520],
            ["Own band", "White noise's"],
        ),
    }
    with ProcessPoolExecutor() as pool:
        for title in wanted or [*tables, "screen"]:
            if title == "screen":
                print("Claims in each screen:", list(pool.map(claims_in_a_screen, range(10))))
                continue
            function, names, at, headings = tables[title]
            rows = _table(pool, function, names, *at)
            if title == "right":
                rows = [[*row, "{}%, {}%".format(*RIGHT_TARGETS[row[0]])] for row in rows]
            print(f"{title}\n\n{markdown(['Process', *headings], rows)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
