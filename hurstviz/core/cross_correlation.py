"""The detrended cross-correlation of two series by box size (DCCA), and its test."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.core.estimators.classical.box_sizes import shape_sizes
from hurstviz.core.estimators.classical.boxes import BoxCurve
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.inference.hypothesis_test import HypothesisTest
from hurstviz.core.inference.significance import one_sided_path_count
from hurstviz.core.inference.simultaneous import curve_test
from hurstviz.core.plots.by_scale import by_scale
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.style import MEMORY, Figure
from hurstviz.core.simulation.fractional import Fractional, FractionalSignFlips, memory_of
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.store import simulated_curves
from hurstviz.errors import CutoffError, DataError
from hurstviz.progress import Progress
from hurstviz.text import TextTable, and_list, capital, p_is, percent, span
from hurstviz.values import Floats, whole

_NEARLY_ONE = 1 - 1e-12  # Fisher's z is infinite at 1
_SMALLEST_BOX, _DEFAULT_SMALLEST_BOX = 3, 10


@dataclass(frozen=True, eq=False)
class _CorrelationWith:
    """Computes Fisher's z of each series' detrended correlation with the `other`, by box size."""

    other: Floats
    sizes: tuple[int, ...]

    @property
    def width(self) -> int:
        return len(self.sizes)

    def sums_of_squares(self, paths: Floats) -> Floats:
        """Return the sum over all boxes of DFA's mean squared residual."""
        log_fluctuations, boxes = BoxCurve(self.sizes, 1, pooled=True).measure_and_count(paths)
        return np.asarray(np.nan_to_num(np.exp(2 * log_fluctuations)) * boxes)

    @cached_property
    def _of_other(self) -> Floats:
        return self.sums_of_squares(self.other[None])

    def measure(self, paths: Floats) -> Floats:
        # Residuals are linear in the series, so a covariance follows from three variances.
        alone, together = self.sums_of_squares(paths), self.sums_of_squares(paths + self.other)
        rho = (together - alone - self._of_other) / (2 * np.sqrt(alone * self._of_other))
        return np.asarray(np.arctanh(rho.clip(-_NEARLY_ONE, _NEARLY_ONE)))


@dataclass(frozen=True, eq=False, repr=False)
class CrossCorrelation(HypothesisTest):
    """The result of `dcca`: whether two series move together, and at which time scales.

    Attributes
    ----------
    scales : ndarray
        The box sizes n, as numbers of values.
    rho : ndarray
        The detrended cross-correlation at each box size, from −1 to 1.
    low, high : ndarray
        The range that holds the ρ of uncorrelated series at all sizes together, with probability
        `level`. It is not a confidence interval for ρ.
    pvalue : float
        The p-value of the null hypothesis of no correlation, for all sizes together.
    statistic : float
        The largest distance of Fisher's z of ρ from its mean under the null, in standard
        deviations.
    level : float
        The confidence level, such as 0.95.
    paths : int
        The number of simulated series.
    notes : tuple of str
        Sentences on how the series were matched and transformed, and on the simulation.
    subject, unit : str
        What the sentence calls the two series and, in the plural, one step of them.

    Examples
    --------
    >>> x, y = hv.simulate("white", 1000, paths=2).T
    >>> hv.dcca(x, x + y).rejected
    True
    """

    scales: NDArray[np.int64]
    rho: Floats
    low: Floats
    high: Floats
    pvalue: float
    statistic: float
    level: float
    paths: int
    notes: tuple[str, ...]
    subject: str = "the two series"
    unit: str = "steps"

    null_hypothesis = "no correlation at any size"
    symbol = "Largest z"

    def _span(self, mask: NDArray[np.bool_]) -> str:
        """Return the range of the masked sizes in words, such as "10 to 80 days"."""
        ends = dict.fromkeys(f"{size:,}" for size in self.scales[mask][[0, -1]])
        return f"{' to '.join(ends)} {self.unit}"

    @property
    def sentence(self) -> str:
        """Whether the series move together, at which sizes and how closely, as one sentence."""
        masks = {"together": self.rho > self.high, "against each other": self.rho < self.low}
        phrases = []
        for way, mask in masks.items():
            if self.rejected and mask.any():
                ends = (f"{rho:z.2f}" for rho in (self.rho[mask].min(), self.rho[mask].max()))
                size = " to ".join(dict.fromkeys(ends)).replace("-", "−")
                phrases.append(f"{way} over {self._span(mask)}, with a correlation of {size}")
        if phrases:
            return f"{capital(self.subject)} move {and_list(phrases)} ({p_is(self.pvalue)})."
        tested = self._span(np.ones(len(self.scales), bool))
        return f"No sign that {self.subject} move together over {tested} ({p_is(self.pvalue)})."

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with `rho`, `low` and `high`, indexed by box size."""
        columns = {"rho": self.rho, "low": self.low, "high": self.high}
        return pd.DataFrame(columns, pd.Index(self.scales, name="scale"))

    def table(self) -> TextTable:
        rows = zip(self.scales, self.rho, self.low, self.high, strict=True)
        return [
            [f"Box size ({self.unit})", "ρ", f"No correlation ({percent(self.level)})"],
            *([f"{n:,}", f"{rho:z.3f}", span(low, high)] for n, rho, low, high in rows),
        ]

    def figure(self, with_band: bool = True, color: str | None = None) -> Figure:
        return by_scale(
            self.scales.astype(np.float64),
            self.rho,
            (self.low, self.high) if with_band else None,
            titles=(f"box size, {self.unit}", "cross-correlation ρ"),
            null=("no correlation", 0),
            color=color or MEMORY,
        )

    def plot(self) -> Any:
        """Return a plotly Figure of ρ against the box size, as `plot_dcca`."""
        return as_plotly(self.figure())


def correlations_of(
    x: Sample,
    y: Sample,
    scales: Any,
    level: float,
    paths: int | None,
    seed: int,
    progress: Progress,
) -> CrossCorrelation:
    """Return the detrended cross-correlation of two samples of one length, with its test."""
    sizes = _checked_sizes(scales, len(x))
    paths, seed = one_sided_path_count(len(x), level, paths), whole(seed, "seed", 0)
    # Only one series needs a model. The one with less memory is the easier to imitate.
    series = (Fractional(each.values, memory_of(each.values), np.arange(len(x))) for each in (x, y))
    resampled, kept = sorted(series, key=lambda each: abs(each.d))
    curve = _CorrelationWith(kept.values, sizes)
    if not curve.sums_of_squares(np.array([x.values, y.values])).all():
        raise DataError("One series is flat in every box of some size. Choose larger scales.")
    observed = curve.measure(resampled.values[None])[0]
    simulation = Simulation(FractionalSignFlips((resampled,)), len(x), paths, seed)
    (simulated,) = simulated_curves(simulation, [curve], "Simulating unrelated series", progress)
    test = curve_test(observed, simulated.astype(np.float64), level)
    note = (
        f"The test rests on {paths:,} pairs with the same memory and volatility, in which one "
        f"series has random signs (seed {seed})."
    )
    return CrossCorrelation(
        scales=np.array(sizes),
        rho=np.tanh(observed),
        low=np.tanh(test.low),
        high=np.tanh(test.high),
        pvalue=test.pvalue,
        statistic=float(np.abs(test.scores).max()),
        level=level,
        paths=paths,
        notes=(note,),
    )


def _checked_sizes(given: Any, length: int) -> tuple[int, ...]:
    """Return the box sizes in increasing order, from a rule's name, one size or several."""
    if given is None or isinstance(given, str):
        rule, in_common = given or "log", "the two series have only {} values in common"
        return shape_sizes(length, rule, None, None, 1, "DCCA", _DEFAULT_SMALLEST_BOX, in_common)[0]
    listed = given if isinstance(given, Iterable) else [given]
    sizes = tuple(sorted({whole(size, "A box size", _SMALLEST_BOX) for size in listed}))
    if not sizes or sizes[-1] > length // 2:
        raise CutoffError(
            f"Give box sizes from {_SMALLEST_BOX} to half the length ({length // 2})."
        )
    return sizes
