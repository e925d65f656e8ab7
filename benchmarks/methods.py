"""Measure each estimator's bias and spread, and the error rates of the Whittle and wavelet methods.

`python -m benchmarks.methods` prints the tables of docs/methods.md, in about four minutes.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import hurstviz as hv
from benchmarks.report import markdown
from benchmarks.validation import series
from hurstviz.core.estimators.registry import METHODS, function_name

LENGTH = 2500
CHOICES: list[tuple[str, dict[str, Any]]] = [
    *((name, {}) for name in METHODS),
    ("whittle", {"model": "arfima", "ar": 1}),
]


def _fgn(h: float) -> Callable[[int], np.ndarray]:
    return lambda seed: hv.simulate("fgn", LENGTH, h=h, seed=seed)


def _heavy_tailed(seed: int) -> np.ndarray:
    """Simulate ARFIMA with d = 0.2 and Student t shocks, discarding a long warm-up period."""
    lag = np.arange(1, 3 * LENGTH)
    shocks = hv.simulate("t", 4 * LENGTH - 1, df=3, seed=seed)
    return np.convolve(shocks, np.cumprod([1, *((lag - 0.8) / lag)]), "valid")


# Each case: its true H, and what draws it from a seed.
CASES: dict[str, tuple[float, Callable[[int], np.ndarray]]] = {
    "fGn, H = 0.3": (0.3, _fgn(0.3)),
    "fGn": (0.7, _fgn(0.7)),
    "AR(1) term": (0.7, lambda seed: hv.simulate("arfima", LENGTH, d=0.2, ar=0.5, seed=seed)),
    "Heavy tails": (0.7, _heavy_tailed),
    "Trend": (0.7, lambda seed: _fgn(0.7)(seed) + np.linspace(0, 2, LENGTH)),
    "Levels": (1.7, lambda seed: _fgn(0.7)(seed).cumsum()),
}


def errors(name: str, options: dict[str, Any], paths: np.ndarray, h: float) -> str:
    estimates = METHODS[name].plan(LENGTH, **options).estimate(paths)
    bias = f"{round(estimates.mean() - h, 2) + 0:+.2f}".replace("-", "−").replace("+0.00", "0.00")
    return f"{bias} ± {estimates.std(ddof=1):.2f}"


def false_alarms(name: str, length: int, count: int, **options: Any) -> float:
    """Return the share of white-noise series that a method rejects at the 5% level.

    All are tested against the same null distribution, from 10,000 other simulated series.
    """
    estimates = [
        getattr(hv, function_name(name))(x, **options) for x in series("white", length, count)
    ]
    test = estimates[0].null_test()
    return float(np.mean([not test.low <= estimate.h <= test.high for estimate in estimates]))


def coverage(estimate: Callable[[Any], hv.Estimate], drawn: Any, h: float, **how: int) -> float:
    """The share of 95% intervals that hold H. A missing interval is a miss."""
    with warnings.catch_warnings(action="ignore", category=hv.HurstvizWarning):
        intervals = [estimate(path).confidence_interval(**how) for path in drawn]
    return float(np.mean([low <= h <= high for low, high in intervals]))


def arfima_coverage(length: int, count: int) -> float:
    """Return the coverage of the confidence interval for H when Whittle's method fits ARFIMA.

    Each fit needs its own simulation, which is why few simulated paths are used.
    """
    drawn = series("arfima", length, count, d=0.2, ar=0.5)
    return coverage(lambda x: hv.whittle(x, "arfima", ar=1), drawn, 0.7, paths=199)


def main() -> None:
    drawn = [(np.array([*map(draw, range(1000))]), h) for h, draw in CASES.values()]
    rows = [
        [METHODS[name].plan(LENGTH, **options).label, *(errors(name, options, *c) for c in drawn)]
        for name, options in CHOICES
    ]
    print(markdown(["Method", *CASES], rows), flush=True)

    rows, hs = [], (0.2, 0.5, 0.8)
    for name in ("exact_local_whittle", "whittle", "wavelet"):
        rates = [false_alarms(name, 1000, 4000)]
        rates += [
            coverage(getattr(hv, function_name(name)), series("fgn", 1000, 2000, h=h), h)
            for h in hs
        ]
        rows.append([METHODS[name].title, *(f"{rate:.1%}" for rate in rates)])
    print(markdown(["Method", "False alarms", *(f"Holds H = {h}" for h in hs)], rows), flush=True)

    levels = (path.cumsum() for path in series("fgn", 1000, 2000, h=0.5))
    print(f"Holds a random walk's 1.5: {coverage(hv.exact_local_whittle, levels, 1.5):.1%}")
    print(f"Holds the 0.7 of ARFIMA(1,d,0): {arfima_coverage(1000, 600):.1%}")


if __name__ == "__main__":
    main()
