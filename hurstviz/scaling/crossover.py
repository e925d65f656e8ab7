"""Fit two slopes to the log-log plot of DFA, and test whether a single slope is enough.

DFA is detrended fluctuation analysis. The box size at which its slope changes is the crossover.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.as_given import sample_as_given
from hurstviz.core.estimators.classical.box_sizes import DEFAULT_RULE, shape_sizes
from hurstviz.core.estimators.classical.detrended_fluctuation import DetrendedFluctuation as Dfa
from hurstviz.core.inference.hypothesis_test import HypothesisTest, significant
from hurstviz.core.inference.significance import bands, one_sided_path_count
from hurstviz.core.plots import style
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.style import Figure
from hurstviz.errors import CutoffError, DataError
from hurstviz.options import formerly
from hurstviz.progress import Progress, reporter, silent
from hurstviz.scaling.crossover_test import TwoLines, crossover_test
from hurstviz.text import TextTable, p_is, percent, span
from hurstviz.values import Floats, whole

_SMALLEST_BOX = 6


@dataclass(frozen=True, eq=False, repr=False)
class Crossover(HypothesisTest):
    """The result of `crossover`: two joined lines fitted to DFA's log-log plot, and their test.

    The crossover and the two slopes are meaningful only if `rejected` is true, that is, if the test
    rejects the null hypothesis that the series has a single scaling exponent.

    Attributes
    ----------
    scale : int
        The box size at which the two lines meet, as a number of observations.
    below, above : float
        The slopes (DFA exponents) for boxes smaller and larger than `scale`.
    single : float
        The slope of a single line through all box sizes, fitted with the same weights.
    pvalue : float
        The p-value of the null hypothesis that the series has a single exponent.
    sizes : ndarray
        The box sizes n, as numbers of observations.
    fluctuations, fitted : ndarray
        The fluctuation F(n) and the value of the two-line fit at each box size, in the data's unit.
    envelope : ndarray
        The range of F(n) around the single line that is expected under the null hypothesis, in the
        data's unit. Row 0 is the lower end and row 1 the upper, with a column for each box size.
    slope_bands : ndarray
        The ranges of `below` (column 0) and `above` (column 1) that are expected under the null
        hypothesis. Row 0 is the lower end and row 1 the upper. They are not confidence intervals.
    level : float
        The confidence level of the test and of the ranges, such as 0.95.
    paths : int
        The number of series simulated from each family of single-exponent processes.
    seed : int
        The seed of the simulation.
    notes : tuple of str
        Caveats about the data and the fit, and a description of the simulation.
    null_hypothesis, sentence : str
        The null hypothesis and the outcome of the test, in words.

    Examples
    --------
    >>> result = hv.crossover(hv.simulate("ar1", 4096, phi=0.9))
    >>> result.rejected, result.below > 1 > result.above
    (True, True)
    """

    scale: int
    below: float
    above: float
    single: float
    pvalue: float
    sizes: Floats
    fluctuations: Floats
    fitted: Floats
    envelope: Floats
    slope_bands: Floats
    level: float
    paths: int
    seed: int
    notes: tuple[str, ...]

    null_hypothesis = "a single exponent"
    symbol = "Change of slope"

    @property
    def statistic(self) -> float:
        """The change of slope at the crossover: `above` minus `below`."""
        return self.above - self.below

    @property
    def sentence(self) -> str:
        """The outcome of the crossover test, as one sentence."""
        if not self.rejected:
            return (
                f"No crossover is found: the log-log plot bends no more than series with one "
                f"exponent, near {self.single:.2f}, do by chance ({p_is(self.pvalue)})."
            )
        return (
            f"One line is not enough ({p_is(self.pvalue)}): the slope is {self.below:.2f} in boxes "
            f"of up to about {self.scale:,} values and {self.above:.2f} in larger ones, though "
            "short memory, a cycle or a trend bends the plot just as two scaling laws do."
        )

    def table(self) -> TextTable:
        """Return a table of text with the box sizes, slope and null range of each fitted line."""
        first, knot, last = (f"{n:,.0f}" for n in (self.sizes[0], self.scale, self.sizes[-1]))
        small, large = (span(*band) for band in self.slope_bands.T)
        return [
            ["Line", "Box sizes", "Slope", f"With one exponent ({percent(self.level)})"],
            ["Small boxes", f"{first} to {knot}", f"{self.below:.3f}", small],
            ["Large boxes", f"{knot} to {last}", f"{self.above:.3f}", large],
            ["One line", f"{first} to {last}", f"{self.single:.3f}", "–"],
        ]

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each box size.

        Its columns are `size` (in observations), `fluctuation` (DFA's F(n)) and `fitted` (the value
        of the two-line fit). The last two are in the data's unit.
        """
        columns = {"fluctuation": self.fluctuations, "fitted": self.fitted}
        return pd.DataFrame({"size": self.sizes.astype(int), **columns})

    def plot(self) -> Any:
        """Return DFA's log-log plot with the two fitted lines, as a plotly Figure."""
        return as_plotly(two_slopes(self))


@formerly("x")
def crossover(
    data: Any,
    *,
    scales: str | Iterable[int] = DEFAULT_RULE,
    min_scale: int | None = None,
    max_scale: int | None = None,
    order: int = 1,
    level: float = 0.95,
    paths: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Crossover:
    r"""Fit two joined lines to DFA's log-log plot, and test whether a single line is enough.

    Detrended fluctuation analysis (DFA) cuts the series into boxes of n values and measures their
    fluctuation F(n). A crossover is a box size at which the slope of log F(n) on log n changes.

    Parameters
    ----------
    data : array_like
        At least 128 values, none missing.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes, as in `dfa`.
    min_scale, max_scale : int, optional
        The smallest and largest box size. By default the smallest is 6, and the largest is an
        eighth of the length, or 64 if that is more. The crossover is sought from twice the smallest
        to half the largest.
    order : int
        The degree of the polynomial trend that DFA removes from each box.
    level : float
        The confidence level of the test, and of the ranges expected under the null hypothesis.
    paths : int, optional
        How many series to simulate from each family of single-exponent processes; by default 999,
        or fewer beyond 30,000 values.
    seed : int
        The seed of the simulated series.
    progress : callable, optional
        Called with a description of the current task and the fraction finished.

    Returns
    -------
    Crossover
        The box size of the crossover, the slopes on both sides of it, and the p-value.

    Raises
    ------
    DataError
        If the series has fewer than 128 values, has missing values, is constant or has no noise; if
        every box of some size is flat; if no box size has a factor of two on each side of it; or if
        an option is invalid, such as too few `paths` for the `level`.

    Notes
    -----
    F(n) is the root mean square of the detrended running sum over all boxes of size n, as in `dfa`
    with `average="pooled"`. Flat boxes count as zeros. The model for a crossover at size c is

    .. math::

        \log F(n) = a + b_1 \min(0, \log(n/c)) + b_2 \max(0, \log(n/c)),

    where :math:`b_1` is the slope `below` and :math:`b_2` the slope `above`. It is fitted by least
    squares, with each size weighted by its number of boxes.

    The null hypothesis is a process with a single exponent, which may be above 1. Four families are
    fitted to the slope of the series: a pure power-law spectrum, ARFIMA(0,d,0), fractional Gaussian
    noise and fractional Brownian motion. Their innovations are the residuals of an AR(8) fit with
    random signs, which keeps the volatility of the series. The test statistic is the largest change
    of slope at any c, in simulated standard deviations from the simulated mean, so the p-value
    allows for the search over c. The largest p-value among the families that can match the slope is
    reported.

    DFA rounds off a corner, so the two slopes are biased towards each other and `scale` is only a
    rough time scale. At the 5% level and 2,048 values, the test rejected 1.0–5.5% of series from 14
    single-exponent processes. For a spectrum that bends at a period of 40, it rejected 88% when the
    slopes were 1.2 and 0.8, but only 30% when they were 0.7 and 0.5. A few thousand values are
    needed for the test to be of use.

    Do not take a rejection as proof of two scaling laws. Short memory, a cycle, a trend and
    outliers bend the plot too: AR(1) with a coefficient of 0.5 was rejected in 99% of series.

    References
    ----------
    These papers describe crossovers in DFA; they are not the source of the simulation test.

    - Peng, C.-K., Havlin, S., Stanley, H. E. and Goldberger, A. L. (1995). Quantification of
      scaling exponents and crossover phenomena in nonstationary heartbeat time series. Chaos 5(1),
      82–87.
    - Kantelhardt, J. W., Koscielny-Bunde, E., Rego, H. H. A., Havlin, S. and Bunde, A. (2001).
      Detecting long-range correlations with detrended fluctuation analysis. Physica A 295, 441–454.

    Examples
    --------
    >>> hv.crossover(hv.load("heartbeat")).rejected
    True
    >>> hv.crossover(hv.simulate("fgn", 4096, h=0.9)).rejected
    False
    """
    sample = sample_as_given(data)
    order, seed = whole(order, "order", 1), whole(seed, "seed", 0)
    paths = one_sided_path_count(len(sample), level, paths)
    sizes, notes = shape_sizes(
        len(sample), scales, min_scale, max_scale, order, "The crossover fit", _SMALLEST_BOX
    )
    notes, lines = sample.notes + notes, TwoLines(sizes, order)
    if not lines.knots:
        raise CutoffError(
            "Two lines need a box size with an octave on each side of it, and the sizes from "
            f"{sizes[0]:,} to {sizes[-1]:,} have none. Widen the cutoffs or use a longer series."
        )
    curve = lines.measure(sample.values[None])[0]
    if not np.isfinite(curve).all():
        raise DataError(
            f"Every box of {sizes[np.argmin(np.isfinite(curve))]} values is flat, so there is "
            "nothing to measure there. Raise min_scale, or remove the repeated values."
        )
    pvalue, simulated = crossover_test(sample, lines, curve, paths, seed, reporter(progress))
    # DFA's curve bends even with one exponent, so subtract that before locating the crossover.
    scale = lines.best_knot(curve - simulated.mean(axis=0))
    weights = lines.fit_weights(scale)
    height, below, above = (weights @ curve).tolist()
    log_size_ratios = np.log(np.array(sizes) / scale)
    # Move each simulated curve so that its fitted line is that of the data.
    aligned_curves = simulated + lines.one_line(curve[None] - simulated)
    if significant(pvalue, level) and scale in (lines.knots[0], lines.knots[-1]):
        notes += (
            f"The crossover was sought from {lines.knots[0]:,} to {lines.knots[-1]:,} and found at "
            "an end of that range, so it may lie beyond it.",
        )
    simulation_note = (
        f"The test rests on {paths:,} series of each of up to four kinds, with one exponent and "
        f"the series' own volatility (seed {seed}). The p-value allows for the search; the bands "
        "do not."
    )
    return Crossover(
        scale=scale,
        below=below,
        above=above,
        single=float(lines.slope_weights @ curve),
        pvalue=pvalue,
        sizes=np.array(sizes, dtype=np.float64),
        fluctuations=sample.sd * np.exp(curve),
        fitted=sample.sd
        * np.exp(height + log_size_ratios * np.where(log_size_ratios < 0, below, above)),
        envelope=sample.sd * np.exp(bands(aligned_curves, level)),
        slope_bands=bands(np.einsum("pn,sn->ps", aligned_curves, weights[1:]), level),
        level=level,
        paths=paths,
        seed=seed,
        notes=(*notes, simulation_note),
    )


def two_slopes(result: Crossover) -> Figure:
    """Return DFA's log-log plot with the two fitted lines, which are dotted if one line is enough.

    The range expected from a single exponent is shaded behind them.
    """
    x, dash = result.sizes, "solid" if result.rejected else "dot"
    small, large = x <= result.scale, x >= result.scale
    data = [
        style.ribbon(
            x.tolist(), result.envelope[0], result.envelope[1], style.INK, "one exponent", 0.22
        ),
        style.line(
            x[small], result.fitted[small], Dfa.color, f"slope {result.below:.2f}", 2.5, dash
        ),
        style.line(
            x[large], result.fitted[large], style.ACCENT, f"slope {result.above:.2f}", 2.5, dash
        ),
        style.points(x, result.fluctuations, style.INK, "F(n)") | {"showlegend": False},
    ]
    heights = np.concatenate([result.fluctuations, result.fitted, *result.envelope])
    return style.figure(
        data,
        style.log_axis(Dfa.x_title, x),
        style.log_axis(Dfa.y_title, heights),
        showlegend=True,
        shapes=[style.rule("x", result.scale)] if result.rejected else [],
    )
