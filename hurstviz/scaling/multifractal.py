"""Multifractal detrended fluctuation analysis (MFDFA) of one series.

It gives the generalised Hurst exponents h(q), the singularity spectrum, and a surrogate-data test
of the spectrum's width.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.as_given import sample_as_given
from hurstviz.core.estimators.classical.box_sizes import DEFAULT_RULE, shape_sizes
from hurstviz.core.estimators.classical.detrended_fluctuation import DetrendedFluctuation as Dfa
from hurstviz.core.estimators.fit import warn_if_prices
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.inference.hypothesis_test import HypothesisTest, significant
from hurstviz.core.inference.significance import bands, one_sided_path_count, upper_pvalue
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.loglog import side_by_side
from hurstviz.core.plots.style import ACCENT, INK, Figure, Trace, axis, figure, line, ribbon
from hurstviz.core.simulation.nulls import Shuffled
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import Process
from hurstviz.core.simulation.store import simulated_curves
from hurstviz.core.simulation.surrogates import LinearSurrogates
from hurstviz.errors import DataError, OptionError
from hurstviz.options import formerly
from hurstviz.progress import Progress, reporter, silent, stage
from hurstviz.scaling.multifractal_moments import LARGEST_Q, MultifractalCurve, legendre
from hurstviz.text import Printed, Summary, TextTable, capital, p_is, percent, show_p
from hurstviz.values import Floats, as_floats, whole

DEFAULT_Q = tuple(range(-4, 5))
_SMALLEST_BOX = 16

_SURROGATE_PROCESSES: dict[str, Callable[[Floats], Process]] = {
    "shuffled": Shuffled,
    "linear": LinearSurrogates,
}
_COLORS = {"shuffled": INK, "linear": ACCENT}


@dataclass(frozen=True, eq=False, repr=False)
class Multifractal(Printed):
    """The result of `mfdfa`: the generalised Hurst exponents and the singularity spectrum.

    Every finite series has a spectrum of some `width`. Use `test` to see whether it is wider than
    chance, heavy tails and linear correlation explain.

    Attributes
    ----------
    q : ndarray
        The orders of the moments.
    h : ndarray
        The generalised Hurst exponent h(q) at each q: the slope of log F_q(n) on log n.
    alpha, f : ndarray
        The singularity spectrum at each q: the singularity strength α and the dimension f(α).
    sizes : ndarray
        The box sizes n, as numbers of observations.
    fluctuations : ndarray
        The fluctuation F_q(n) in the data's unit, with a row for each q and a column for each size.
    notes : tuple of str
        Caveats about the data, such as flat boxes that were left out.
    curve, sample
        For internal use by `test`: the settings of the analysis, and the standardised series.

    Examples
    --------
    >>> result = hv.mfdfa(hv.simulate("fgn", 8192, h=0.7), q=[-2, 0, 2])
    >>> result.h.round(1).tolist(), result.width < 0.1
    ([0.7, 0.7, 0.7], True)
    """

    q: Floats
    h: Floats
    alpha: Floats
    sizes: Floats
    fluctuations: Floats
    notes: tuple[str, ...]
    curve: MultifractalCurve
    sample: Sample

    @property
    def f(self) -> Floats:
        """The singularity spectrum f(α) = q (α − h) + 1 at each q."""
        return legendre(self.q, self.h, self.alpha)

    @property
    def width(self) -> float:
        """The width of the singularity spectrum: the largest α minus the smallest."""
        return float(np.ptp(self.alpha))

    def test(
        self,
        level: float = 0.95,
        paths: int | None = None,
        seed: int = 0,
        progress: Progress = silent,
    ) -> "WidthTest":
        r"""Test whether the singularity spectrum is wider than that of surrogate series.

        Surrogates are random rearrangements of the series' values. Shuffled surrogates have no
        memory, and linear surrogates keep the linear correlation of the series.

        Parameters
        ----------
        level : float
            The confidence level of the test, and of the surrogates' ranges in the plot.
        paths : int, optional
            How many surrogates of each kind; by default 999, or fewer beyond 30,000 values.
        seed : int
            The seed of the surrogates.
        progress : callable, optional
            Called with a description of the current task and the fraction finished.

        Returns
        -------
        WidthTest
            The p-value against each kind of surrogate, and the larger of the two.

        Raises
        ------
        DataError
            If there are fewer than two different q, if the series has too few distinct values to
            make usable surrogates, or if an option is invalid, such as too few `paths` for the
            `level`.

        Notes
        -----
        Shuffled surrogates represent independent values with any distribution. Linear surrogates
        represent any increasing function of a Gaussian process: the normal scores of the ranks get
        random Fourier phases, and the series' values are put in the rank order of the result. If c
        of B surrogates have a spectrum at least as wide as that of the series, then

        .. math::

            p = \frac{c + 1}{B + 1} .

        Both kinds must be rejected, so the test's p-value is the larger of the two. The surrogates
        have the length and the values of the series, so they share the width that is due to a short
        series or to heavy tails.

        At the 5% level and 2,048 values, the test rejected at most 5.7% of series from nine
        processes that are not multifractal, and 63.5–65.0% of series that were a multifractal
        cascade times noise.

        A rejection shows dependence that is not linear and Gaussian. Do not take it as proof of
        multifractality: 49.5% of GARCH series were rejected too. Nor does the test detect a cascade
        of positive values, which is close to the exponential of a Gaussian process. Only the
        shuffled surrogates are then rejected.

        References
        ----------
        - Kantelhardt, J. W., Zschiegner, S. A., Koscielny-Bunde, E., Havlin, S., Bunde, A. and
          Stanley, H. E. (2002). Multifractal detrended fluctuation analysis of nonstationary time
          series. Physica A 316, 87–114.
        - Theiler, J., Eubank, S., Longtin, A., Galdrikian, B. and Farmer, J. D. (1992). Testing for
          nonlinearity in time series: the method of surrogate data. Physica D 58, 77–94.

        Examples
        --------
        >>> hv.mfdfa(hv.simulate("t", 2048)).test().rejected
        False
        """
        if not np.ptp(self.q):
            raise OptionError("A spectrum has a width only with two or more different q.")
        values = self.sample.values
        paths, seed = one_sided_path_count(len(values), level, paths), whole(seed, "seed", 0)
        surrogates = {}
        for index, (kind, process) in enumerate(_SURROGATE_PROCESSES.items()):
            kind_progress = stage(
                reporter(progress),
                index / len(_SURROGATE_PROCESSES),
                (index + 1) / len(_SURROGATE_PROCESSES),
            )
            # Linear surrogates copy the sample's spectrum, which already lacks any removed trend
            # or cycle, so only the shuffled ones need the same removal.
            removal = self.sample.removal if process is Shuffled else None
            simulation = Simulation(process(values), len(values), paths, seed, removal)
            task = f"Simulating {paths:,} {kind} surrogates"
            rows = simulated_curves(simulation, [self.curve], task, kind_progress)[0].astype(
                np.float64
            )
            # Keep the surrogates that, like the data, have a usable box at every size.
            rows = rows[np.isfinite(rows).all(axis=1)]
            if len(rows) < max(paths / 2, 2 / (1 - level) - 1.5):
                raise DataError(f"The series has too few distinct values for {kind} surrogates.")
            surrogates[kind] = Surrogates(*np.hsplit(rows, 2))
        simulation_note = f"The test rests on {paths:,} surrogates of each kind (seed {seed})."
        return WidthTest(self, surrogates, level, paths, seed, (*self.notes, simulation_note))

    @property
    def sentence(self) -> str:
        """The length of the series, the box sizes and the width of the spectrum, in words."""
        width = (
            f"the spectrum is {self.width:.2f} wide. Chance and heavy tails widen it too; .test() "
            "allows for them."
        )
        return (
            f"MFDFA of {len(self.sample):,} values, in boxes of {self.sizes[0]:,.0f} to "
            f"{self.sizes[-1]:,.0f}: {width if len(self.q) > 1 else 'one q gives no spectrum.'}"
        )

    def summary(self) -> Summary:
        """Return the sentence, table and notes that are shown when the result is printed."""
        return Summary(self.sentence, [], [self.table()], self.notes)

    def table(self) -> TextTable:
        """Return a table of text with h(q), α and f(α) at each q."""
        rows = zip(self.q, self.h, self.alpha, self.f, strict=True)
        body = [[f"{round(q, 9) + 0:g}", *(f"{x:.3f}" for x in rest)] for q, *rest in rows]
        return [["q", "h(q)", "α", "f(α)"], *body]

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with a row for each moment order, and columns q, h, alpha and f."""
        return pd.DataFrame({"q": self.q, "h": self.h, "alpha": self.alpha, "f": self.f})

    def plot(self) -> Any:
        """Return a plotly Figure of h(q) against q, beside the singularity spectrum f(α).

        Use `test().plot()` to add the surrogates.
        """
        return as_plotly(both_panels(self))


@formerly("x")
def mfdfa(
    data: Any,
    q: float | Iterable[float] = DEFAULT_Q,
    *,
    scales: str | Iterable[int] = DEFAULT_RULE,
    min_scale: int | None = None,
    max_scale: int | None = None,
    order: int = 1,
) -> Multifractal:
    r"""Estimate generalised Hurst exponents by multifractal detrended fluctuation analysis (MFDFA).

    MFDFA measures how small fluctuations (negative q) and large ones (positive q) grow with the
    time scale. A monofractal series has the same exponent h(q) at every q. In a multifractal one,
    h(q) falls as q rises.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 128, none missing. Prices draw a warning.
    q : float or iterable of float
        The orders of the moments, from −20 to 20; by default the whole numbers from −4 to 4.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes, as in `dfa`.
    min_scale, max_scale : int, optional
        The smallest and largest box size. By default the smallest is 16, and the largest is an
        eighth of the length, or 64 if that is more.
    order : int
        The degree of the polynomial trend that is removed from each box.

    Returns
    -------
    Multifractal
        The exponents h(q) and the singularity spectrum. Its `test` method tests the spectrum's
        width.

    Raises
    ------
    DataError
        If the series has fewer than 128 values, has missing values or is constant; if every box of
        some size is flat or stale (see Notes); if the box sizes do not suit the length; or if `q`
        or another option is invalid.

    Notes
    -----
    The running sum of the series is cut into boxes of n values, once from each end. Let
    :math:`F(v, n)` be the root mean square deviation from the fitted polynomial in box v of M. Then

    .. math::

        F_q(n) = \left( \frac{1}{M} \sum_{v=1}^{M} F(v, n)^q \right)^{1/q},

    or the geometric mean at q = 0, and h(q) is the least-squares slope of :math:`\log F_q(n)` on
    :math:`\log n`. h(2) is a DFA exponent, but not that of `dfa` with its defaults: it pools the
    boxes, cuts them from both ends, and stops at an eighth of the length. The singularity spectrum
    is

    .. math::

        \alpha = \frac{d}{dq} (q h(q)), \qquad f(\alpha) = q (\alpha - h(q)) + 1 .

    The derivative is computed exactly, so the spacing of `q` does not affect it.

    One nearly constant box can decide h at negative q. A box is therefore left out, with a note, if
    it is flat or if at least half of it is stale. A stale run is eight or more values whose steps
    are under 5% both of the series' mean step and of the steps on each side of the run, as with
    repeated prices or an interpolated gap.

    The width of the spectrum is biased upwards: every finite series has some width, and heavy tails
    add to it. Noise often folds the spectrum over, or lifts f above 1. So do not take a width as
    evidence of multifractality without `Multifractal.test`, and do not expect useful results from
    fewer than a few thousand values.

    References
    ----------
    - Kantelhardt, J. W., Zschiegner, S. A., Koscielny-Bunde, E., Havlin, S., Bunde, A. and Stanley,
      H. E. (2002). Multifractal detrended fluctuation analysis of nonstationary time series.
      Physica A 316, 87–114.

    Examples
    --------
    >>> hv.mfdfa(hv.load("treering"), q=[-2, 2]).h.round(2).tolist()
    [0.63, 0.62]
    """
    sample = sample_as_given(data)
    order = whole(order, "order", 1)
    sizes, notes = shape_sizes(
        len(sample), scales, min_scale, max_scale, order, "MFDFA", _SMALLEST_BOX
    )
    curve = MultifractalCurve(sizes, _checked_q(q), order)
    moments = curve.moments(sample.values[None])
    notes = sample.notes + notes + _dropped_boxes_notes(moments.kept[0], sizes)
    if sample is not data:  # a `Sample` was already transformed on purpose
        warn_if_prices(sample)
    h, alpha = curve.exponents(moments).reshape(2, -1)
    fluctuations = sample.sd * np.exp(moments.log_fluctuation[0])
    box_sizes = np.array(sizes, dtype=np.float64)
    return Multifractal(np.array(curve.q), h, alpha, box_sizes, fluctuations, notes, curve, sample)


def _checked_q(given: Any) -> tuple[float, ...]:
    """Return the argument `q` of `mfdfa` as a tuple of floats; raise `OptionError` if invalid."""
    try:
        q = as_floats(list(given) if isinstance(given, Iterable) else [given])
    except DataError:
        q = np.empty(0)
    if not len(q) or not np.abs(q).max() <= LARGEST_Q:
        raise OptionError(
            f"q must be one or more numbers from -{LARGEST_Q} to {LARGEST_Q}; got {given!r:.40}."
        )
    return tuple(q.tolist())


def _dropped_boxes_notes(kept: Floats, sizes: tuple[int, ...]) -> tuple[str, ...]:
    """Return a note if MFDFA left out any boxes for being constant or nearly so.

    `kept` is the fraction of the boxes that were used at each of the `sizes`. If it is 0 at any
    size, a `DataError` is raised.
    """
    worst = int(kept.argmin())
    if kept[worst] == 0:
        raise DataError(
            f"Every box of {sizes[worst]:,} values is flat or at least half stale, so MFDFA has "
            "nothing to measure there. Remove the repeated values, or resample to a longer step."
        )
    if kept[worst] == 1:
        return ()
    return (
        "MFDFA left out the boxes that are flat, or lie half or more in runs of repeated or "
        f"filled-in values: at most {100 * (1 - kept[worst]):.2g}% of those of one size "
        f"({sizes[worst]:,}). They would decide h at negative q, which is still to be read with "
        "care.",
    )


@dataclass(frozen=True, eq=False)
class Surrogates:
    """The MFDFA exponents h(q) and α(q) of surrogate series of one kind, such as shuffled copies.

    Both arrays have a row for each surrogate series and a column for each moment order q.
    """

    h: Floats
    alpha: Floats

    @property
    def widths(self) -> Floats:
        """The width of each surrogate's singularity spectrum: its largest α minus its smallest."""
        return np.asarray(np.ptp(self.alpha, axis=1))


@dataclass(frozen=True, eq=False, repr=False)
class WidthTest(HypothesisTest):
    """The result of `Multifractal.test`: whether the singularity spectrum is wider than by chance.

    The width is compared with that of two kinds of surrogate series. The "shuffled" surrogates are
    the series' values in random order. The "linear" surrogates have the same values, and also keep
    the linear correlation of the series.

    Attributes
    ----------
    result : Multifractal
        The MFDFA of the series that was tested.
    surrogates : mapping
        For "shuffled" and for "linear", an object with the arrays `h` and `alpha` (a row for each
        surrogate and a column for each q) and `widths` (one for each surrogate).
    level : float
        The confidence level of the test, such as 0.95.
    paths : int
        The number of surrogates simulated of each kind.
    seed : int
        The seed of the surrogates.
    notes : tuple of str
        Caveats about the data, and a description of the simulation.
    null_hypothesis, sentence : str
        The null hypothesis and the outcome of the test, in words.

    Examples
    --------
    >>> test = hv.mfdfa(hv.simulate("garch", 8192)).test(paths=199)
    >>> test.rejected, list(test.pvalues)
    (True, ['shuffled', 'linear'])
    """

    result: Multifractal
    surrogates: Mapping[str, Surrogates]
    level: float
    paths: int
    seed: int
    notes: tuple[str, ...]

    null_hypothesis = "the series' own values, with linear memory or none"
    symbol = "Width"

    @property
    def pvalues(self) -> dict[str, float]:
        """The one-sided p-value against each kind of surrogate, keyed by "shuffled" and "linear".

        It estimates the probability that a surrogate's spectrum is at least as wide as the series'.
        """
        width = self.result.width - 1e-6  # simulated widths are 32-bit, and ties must still count
        return {
            kind: upper_pvalue(width, surrogates.widths)
            for kind, surrogates in self.surrogates.items()
        }

    @property
    def pvalue(self) -> float:
        """The larger of the two `pvalues`, since both kinds of surrogate must be rejected."""
        return max(self.pvalues.values())

    @property
    def statistic(self) -> float:
        """The width of the series' singularity spectrum."""
        return self.result.width

    @property
    def sentence(self) -> str:
        """The outcome of the test of the spectrum's width, as one sentence."""
        result = self.result
        width = f"the spectrum's width of {result.width:.2f}"
        shuffled, linear = self.pvalues["shuffled"], self.pvalues["linear"]
        if not significant(shuffled, self.level):
            return (
                f"No evidence of multifractality: {width} is within what the same values give in "
                f"random order ({p_is(shuffled)})."
            )
        if not self.rejected:  # this includes a true multifractal cascade of positive values
            return (
                f"{capital(width)} is more than the same values give in random order "
                f"({p_is(shuffled)}), but linear memory with those values gives as much "
                f"({p_is(linear)}), so it neither shows nor rules out multifractality."
            )
        rejection = (
            f"{capital(width)} is more than the series' values and linear memory explain "
            f"({p_is(self.pvalue)})"
        )
        if result.h[result.q.argmin()] <= result.h[result.q.argmax()]:
            return f"{rejection}, but h rises with q, which it does in no multifractal."
        return (
            f"{rejection}: a multifractal would do that, but so can volatility that clusters or "
            "shifts, or isolated shocks with lasting effects."
        )

    def table(self) -> TextTable:
        """Return a table of text with the spectrum widths of the series and the surrogates."""
        rows = [
            [
                f"{capital(kind)} surrogates",
                f"{np.median(surrogates.widths):.3f}",
                f"{np.quantile(surrogates.widths, self.level, method='higher'):.3f}",
                show_p(self.pvalues[kind]),
            ]
            for kind, surrogates in self.surrogates.items()
        ]
        header = ["Series", "Width (median)", f"{percent(self.level)} are below", "p"]
        return [header, ["This one", f"{self.result.width:.3f}", "–", "–"], *rows]

    def plot(self) -> Any:
        """Return a plotly Figure of h(q) and f(α), for the series and for its surrogates."""
        return as_plotly(both_panels(self.result, self))


def exponents_plot(result: Multifractal, test: WidthTest | None = None) -> Figure:
    """Return a figure of the generalised Hurst exponent h(q) against the moment order q.

    With a `test`, the range expected from each kind of surrogate at each q is shaded behind it.
    """
    order = np.argsort(result.q)
    data = []
    if test:
        for kind, surrogates in test.surrogates.items():
            low, high = bands(surrogates.h[:, order], test.level)
            data.append(ribbon(result.q[order].tolist(), low, high, _COLORS[kind], kind, 0.22))
    data.append(_observed_trace(result.q[order], result.h[order]))
    return figure(data, axis("moment q"), axis("h(q)"), showlegend=bool(test))


def singularity_plot(result: Multifractal, test: WidthTest | None = None) -> Figure:
    """Return a figure of the singularity spectrum f(α).

    With a `test`, the mean spectrum of each kind of surrogate is added as a dashed line.
    """
    order = np.argsort(result.q)
    data = []
    for kind, surrogates in test.surrogates.items() if test else ():
        h, alpha = surrogates.h.mean(axis=0), surrogates.alpha.mean(axis=0)
        f = legendre(result.q, h, alpha)
        data.append(line(alpha[order], f[order], _COLORS[kind], kind, 2, "dash"))
    data.append(_observed_trace(result.alpha[order], result.f[order]))
    return figure(data, axis("singularity strength α"), axis("f(α)"), showlegend=bool(test))


def both_panels(result: Multifractal, test: WidthTest | None = None) -> Figure:
    """Return one figure with h(q) on the left and the singularity spectrum f(α) on the right."""
    spectrum = singularity_plot(result, test)
    spectrum["data"] = [trace | {"showlegend": False} for trace in spectrum["data"]]
    return side_by_side([exponents_plot(result, test), spectrum])


def _observed_trace(x: Floats, y: Floats) -> Trace:
    """Return the trace of the observed series: a line with markers, labelled "this series"."""
    return line(x, y, Dfa.color, "this series", 2.5) | {"mode": "lines+markers"}
