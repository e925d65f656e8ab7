"""Do the tests keep their level, and the intervals their coverage?

`python -m benchmarks.validation` prints the last tables of docs/validation.md. The test
suite runs the same functions on fewer and shorter series.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

import hurstviz as hv
from benchmarks.report import markdown

METHODS = ("rs", "dfa", "gph", "local_whittle")
LABELS = ("R/S-AL", "DFA", "GPH", "Local Whittle")
OWN_PROCESS: dict[str, tuple[str, dict[str, float]]] = {
    "white": ("white", {}),
    "shuffle": ("t", {"df": 3}),
    "sign-flip": ("garch", {}),
    "ar1": ("ar1", {"phi": 0.5}),
}


def series(process: str, length: int, count: int, **parameters: float) -> Iterator[Any]:
    return (hv.simulate(process, length, seed=seed, **parameters) for seed in range(count))


def rejections(null: str, length: int, count: int, paths: int) -> list[float]:
    """Return the share of series rejected at 5% by each method, and then by the joint test.

    Each series is tested against a newly simulated null distribution.
    """
    process, parameters = OWN_PROCESS[null]
    outcomes = []
    for seed, values in enumerate(series(process, length, count, **parameters)):
        test = hv.analyze(values, "as is", null=null, methods=METHODS, paths=paths, seed=seed).test
        outcomes.append([*(method.rejected for method in test.tests), test.rejected])
    return list(np.mean(outcomes, axis=0))


def coverage(h: float, length: int, count: int) -> tuple[list[float], list[float]]:
    """For each method, the share of 95% intervals that hold H, and the median corrected H."""
    held, corrected = [], []
    for values in series("fgn", length, count, h=h):
        analysis = hv.analyze(
            values, "as is", null="white", methods=METHODS, paths=99, intervals=True
        )
        held.append([low <= h <= high for low, high in analysis.intervals.values()])
        corrected.append([interval.corrected for interval in analysis.intervals.values()])
    return list(np.mean(held, axis=0)), list(np.nanmedian(corrected, axis=0))


def paths_leaving(length: int, window: int, step: int, count: int) -> tuple[float, float]:
    """The share of noise series whose rolling H leaves the pointwise and the simultaneous band."""
    left = []
    for values in series("white", length, count):
        frame = hv.rolling(values, window, step, null="white")
        bands = [("low", "high"), ("simultaneous_low", "simultaneous_high")]
        left.append([not frame["h"].between(frame[low], frame[high]).all() for low, high in bands])
    pointwise, simultaneous = np.mean(left, axis=0)
    return float(pointwise), float(simultaneous)


def _named(process: str, parameters: dict[str, float]) -> str:
    return ", ".join([process, *(f"{name} = {value}" for name, value in parameters.items())])


def main() -> None:
    rows = [
        [null, _named(*process), *(f"{rate:.1%}" for rate in rejections(null, 1024, 3000, 999))]
        for null, process in OWN_PROCESS.items()
    ]
    print(markdown(["Null", "Series from", *LABELS, "Joint"], rows), flush=True)

    rows = []
    for length in (500, 2000):
        for h in (0.2, 0.5, 0.8):
            pairs = zip(*coverage(h, length, 3000), strict=True)
            rows.append(
                [f"{length:,}", str(h), *(f"{held:.1%} ({mid:.3f})" for held, mid in pairs)]
            )
    print(markdown(["L", "True H", *LABELS], rows), flush=True)

    rates = [f"{rate:.1%}" for rate in paths_leaving(2526, 500, 1, 2000)]
    print(markdown(["Leaves the pointwise band", "Leaves the simultaneous band"], [rates]))


if __name__ == "__main__":
    main()
