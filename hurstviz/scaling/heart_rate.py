"""The two DFA exponents of heart-rate variability, each with a confidence interval."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from hurstviz.core.as_given import floats_in_order
from hurstviz.core.estimators.estimator import slope_weights, slopes
from hurstviz.core.estimators.kernels.box_statistics import FLAT, box_variances
from hurstviz.core.estimators.sample import Sample
from hurstviz.errors import DataError
from hurstviz.options import formerly
from hurstviz.text import Printed, Summary, TextTable, counted, percent, span
from hurstviz.values import Floats, inside

_SHORT, _LONG = range(4, 17), range(16, 65)  # the box sizes of α1 and of α2, in beats
_FEWEST_SEGMENTS, _MOST_SEGMENTS = 3, 20
_SUSPECT_CHANGE = (
    0.2  # a relative change from beat to beat above this suggests an ectopic or missed beat
)


@dataclass(frozen=True, eq=False, repr=False)
class HeartRateDfa(Printed):
    """The result of `heart_rate_dfa`: the short-term and long-term DFA exponents of heartbeats.

    Attributes
    ----------
    alpha1 : float
        The short-term exponent α1: the slope of DFA's log-log plot over boxes of 4 to 16 beats.
    alpha2 : float
        The long-term exponent α2: the slope over boxes of 16 to 64 beats. It is NaN for a record of
        fewer than 128 beats.
    interval1, interval2 : tuple of float
        The confidence intervals (low, high) for α1 and α2, that is, for the values that a very long
        record of the same kind would give. Both ends of `interval2` are NaN if α2 is.
    level : float
        The confidence level of the intervals, such as 0.95.
    length : int
        The number of beat intervals used, not counting those masked as NaN.
    notes : tuple of str
        Caveats about the record, such as suspected ectopic beats.

    Examples
    --------
    >>> result = hv.heart_rate_dfa(hv.load("heartbeat"))
    >>> result.interval1[0] < result.alpha1 < result.interval1[1]
    True
    """

    alpha1: float
    alpha2: float
    interval1: tuple[float, float]
    interval2: tuple[float, float]
    level: float
    length: int
    notes: tuple[str, ...]

    @property
    def sentence(self) -> str:
        """The number of beats and the exponents α1 and α2, as one sentence."""
        second = "" if math.isnan(self.alpha2) else f" and α2 = {self.alpha2:.2f}"
        return f"DFA of {self.length:,} beats: α1 = {self.alpha1:.2f}{second}."

    def summary(self) -> Summary:
        """Return the sentence, table and notes that are shown when the result is printed."""
        return Summary(self.sentence, [], [self.table()], self.notes)

    def table(self) -> TextTable:
        """Return a table of text with each exponent's box sizes, value and confidence interval."""
        table = [
            ["Exponent", "Beats in a box", "Fit", f"{percent(self.level)} interval"],
            ["α1", f"{_SHORT[0]} to {_SHORT[-1]}", f"{self.alpha1:.3f}", span(*self.interval1)],
            ["α2", f"{_LONG[0]} to {_LONG[-1]}", f"{self.alpha2:.3f}", span(*self.interval2)],
        ]
        return table[:-1] if math.isnan(self.alpha2) else table


@formerly("intervals")
def heart_rate_dfa(data: Any, level: float = 0.95) -> HeartRateDfa:
    r"""Estimate α1 and α2, the short-term and long-term DFA exponents of heart-rate variability.

    They are the slopes of the log-log plot of detrended fluctuation analysis (DFA), over every box
    size from 4 to 16 beats and from 16 to 64 beats.

    Parameters
    ----------
    data : array_like
        The times between beats (RR intervals), in any unit: at least 32 for α1, and 128 for α2.
        Mask ectopic beats as NaN; they are left out, and their neighbours joined.
    level : float
        The confidence level of the intervals for α1 and α2.

    Returns
    -------
    HeartRateDfa
        The two exponents, each with a confidence interval.

    Raises
    ------
    DataError
        If there are fewer than 32 beats, if the values are not numbers or are infinite, if they are
        constant for most of the record, or if `level` is not between 0 and 1.

    Notes
    -----
    The running sum y of the beat intervals is cut into boxes of n beats, and a least-squares line
    :math:`\hat{y}` is fitted in each box. Over the N values that lie in whole boxes,

    .. math::

        F(n) = \sqrt{\frac{1}{N} \sum_{t=1}^{N} (y_t - \hat{y}_t)^2},

    and each exponent is the least-squares slope of log F(n) on log n. Flat boxes count as zeros, as
    is customary. An exponent near 0.5 means uncorrelated intervals, near 1 means 1/f noise, and
    near 1.5 a random walk.

    DFA is biased upwards in small boxes. As is customary, α1 is not corrected for that, so white
    noise gives 0.58 instead of 0.5, however long the record.

    The confidence intervals come from a jackknife that leaves out each of 3 to 20 consecutive
    segments of the record in turn. In simulations, 95% intervals covered the value of a very long
    record in 94.0–95.3% of records of 4,000 beats. At 300 beats the coverage was 94.2–95.4% for α1
    and 91.7–93.4% for α2.

    The intervals assume that the record behaves alike throughout, so do not use them across a
    change such as from rest to exercise. Ectopic and missed beats distort α1. They are not removed
    for you, but a note counts the intervals that differ from the one before by more than 20%.

    References
    ----------
    - Peng, C.-K., Havlin, S., Stanley, H. E. and Goldberger, A. L. (1995). Quantification of
      scaling exponents and crossover phenomena in nonstationary heartbeat time series. Chaos 5(1),
      82–87.

    Examples
    --------
    >>> result = hv.heart_rate_dfa(hv.load("heartbeat"))
    >>> round(result.alpha1, 2), round(result.alpha2, 2)
    (1.09, 0.87)
    """
    level, with_masked = inside(level, "level", 0, 1), floats_in_order(data)
    raw = with_masked[~np.isnan(with_masked)]
    if len(raw) < 2 * _SHORT[-1]:
        raise DataError(f"α1 needs at least {2 * _SHORT[-1]} beats; this record has {len(raw)}.")
    values, notes = Sample.of(raw).values, _data_quality_notes(raw)
    if masked := len(with_masked) - len(raw):
        notes += (f"Left out {counted(masked, 'masked beat')} (NaN), and joined the rest.",)
    alpha1, interval1 = _exponent_with_interval(values, _SHORT, level)
    alpha2, interval2 = math.nan, (math.nan, math.nan)
    if len(raw) < 2 * _LONG[-1]:
        notes += (f"α2 needs at least {2 * _LONG[-1]} beats.",)
    else:
        alpha2, interval2 = _exponent_with_interval(values, _LONG, level)
    return HeartRateDfa(alpha1, alpha2, interval1, interval2, level, len(raw), notes)


def _exponent_with_interval(
    values: Floats, sizes: range, level: float
) -> tuple[float, tuple[float, float]]:
    """Return the DFA slope over these box sizes, and its confidence interval.

    The interval comes from a jackknife over consecutive segments of the record, so it assumes no
    model.
    """
    # Segments of only a box or two are correlated, which would make the interval too narrow.
    segments = min(max(len(values) // (4 * sizes[-1]), _FEWEST_SEGMENTS), _MOST_SEGMENTS)
    squares = np.column_stack([_mean_squares(values, n, segments) for n in sizes])
    if not (squares > FLAT**2).all():
        raise DataError("The intervals are constant for most of the record.")
    alphas = slopes(slope_weights(np.log(sizes)), np.log(squares) / 2)
    alpha, standard_error = float(alphas[0]), math.sqrt((segments - 1) * alphas[1:].var())
    half_width = float(special.stdtrit(segments - 1, (1 + level) / 2)) * standard_error
    return alpha, (alpha - half_width, alpha + half_width)


def _mean_squares(values: Floats, n: int, segments: int) -> Floats:
    """Return DFA's F(n)² for the whole record, then with each of its segments left out in turn.

    Flat (constant) boxes count as zeros, as is customary.
    """
    starts = np.arange(0, len(values) - n + 1, n, dtype=np.int64)
    variances = box_variances(values[None], n, starts, 1)[0]
    # Segments are numbered from 1, so that leaving out the empty segment 0 gives the whole record.
    segment = 1 + (starts + n // 2) * segments // len(values)
    totals, boxes = (np.bincount(segment, weights, segments + 1) for weights in (variances, None))
    return np.asarray((totals.sum() - totals) / (boxes.sum() - boxes))


def _data_quality_notes(raw: Floats) -> tuple[str, ...]:
    """Return a note if the values do not look like beat intervals, or may hold ectopic beats."""
    if raw.min() <= 0:
        return ("Some values are not above zero, so these are not the times between beats.",)
    if (np.diff(raw) >= 0).all():
        return ("The values only rise, as the times of beats do. Pass their differences.",)
    count = int(np.sum(np.abs(np.diff(raw)) > _SUSPECT_CHANGE * raw[:-1]))
    note = (
        f"{count:,} of {len(raw):,} intervals differ from the one before by more than "
        f"{_SUSPECT_CHANGE:.0%}. They were kept; if they are ectopic or missed beats, they "
        "distort α1: mask them as NaN."
    )
    return (note,) if count else ()
