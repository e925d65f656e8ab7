"""The two DFA exponents of heart-rate variability, each with a confidence interval."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from hurstviz.core.as_given import floats_in_order
from hurstviz.errors import DataError
from hurstviz.estimators.estimator import slope_weights, slopes
from hurstviz.estimators.kernels.box_statistics import FLAT, box_variances
from hurstviz.estimators.sample import Sample
from hurstviz.options import formerly
from hurstviz.text import Printed, Summary, TextTable, counted, percent, span
from hurstviz.values import Floats, inside

_SHORT, _LONG = range(4, 17), range(16, 65)
_FEWEST_STRETCHES, _MOST_STRETCHES = 3, 20
_SUDDEN = 0.2  # the customary screen for ectopic and missed beats


@dataclass(frozen=True, eq=False, repr=False)
class HeartRateDfa(Printed):
    """α1 and α2 of a record of beat intervals.

    Attributes
    ----------
    alpha1, alpha2 : float
        The slopes in boxes of 4 to 16 and of 16 to 64 beats. α2 is NaN under 128 beats.
    interval1, interval2 : tuple of float
        (low, high) for what each would be on a very long record of the same kind.

    Examples
    --------
    >>> found = hv.heart_rate_dfa(hv.load("heartbeat"))
    >>> found.interval1[0] < found.alpha1 < found.interval1[1]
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
        second = "" if math.isnan(self.alpha2) else f" and α2 = {self.alpha2:.2f}"
        return f"DFA of {self.length:,} beats: α1 = {self.alpha1:.2f}{second}."

    def summary(self) -> Summary:
        return Summary(self.sentence, [], [self.table()], self.notes)

    def table(self) -> TextTable:
        table = [
            ["Exponent", "Beats in a box", "Fit", f"{percent(self.level)} interval"],
            ["α1", f"{_SHORT[0]} to {_SHORT[-1]}", f"{self.alpha1:.3f}", span(*self.interval1)],
            ["α2", f"{_LONG[0]} to {_LONG[-1]}", f"{self.alpha2:.3f}", span(*self.interval2)],
        ]
        return table[:-1] if math.isnan(self.alpha2) else table


@formerly("intervals")
def heart_rate_dfa(data: Any, level: float = 0.95) -> HeartRateDfa:
    """α1 and α2: the slopes of pooled DFA at every box size in 4–16 and in 16–64 beats.

    As is the custom, α1 keeps DFA's bias in small boxes: white noise gives 0.58.

    Parameters
    ----------
    data : array_like
        The times between beats, in any unit: at least 32 for α1, and 128 for α2. Mask ectopic
        beats as NaN; they are left out, and their neighbours joined.
    level : float
        The level of the confidence intervals, which come from leaving out one stretch at a time.

    Returns
    -------
    HeartRateDfa

    References
    ----------
    Peng and others (1995), Chaos 5, 82.

    Examples
    --------
    >>> found = hv.heart_rate_dfa(hv.load("heartbeat"))
    >>> round(found.alpha1, 2), round(found.alpha2, 2)
    (1.09, 0.87)
    """
    level, given = inside(level, "level", 0, 1), floats_in_order(data)
    raw = given[~np.isnan(given)]
    if len(raw) < 2 * _SHORT[-1]:
        raise DataError(f"α1 needs at least {2 * _SHORT[-1]} beats; this record has {len(raw)}.")
    values, notes = Sample.of(raw).values, _doubts(raw)
    if masked := len(given) - len(raw):
        notes += (f"Left out {counted(masked, 'masked beat')} (NaN), and joined the rest.",)
    alpha1, interval1 = _exponent(values, _SHORT, level)
    alpha2, interval2 = math.nan, (math.nan, math.nan)
    if len(raw) < 2 * _LONG[-1]:
        notes += (f"α2 needs at least {2 * _LONG[-1]} beats.",)
    else:
        alpha2, interval2 = _exponent(values, _LONG, level)
    return HeartRateDfa(alpha1, alpha2, interval1, interval2, level, len(raw), notes)


def _exponent(values: Floats, sizes: range, level: float) -> tuple[float, tuple[float, float]]:
    """The interval is a jackknife over stretches of the record, so it assumes no model."""
    # Stretches of only a box or two depend on their neighbours, and make the interval too narrow.
    count = min(max(len(values) // (4 * sizes[-1]), _FEWEST_STRETCHES), _MOST_STRETCHES)
    squares = np.column_stack([_mean_squares(values, n, count) for n in sizes])
    if not (squares > FLAT**2).all():
        raise DataError("The intervals are constant for most of the record.")
    alphas = slopes(slope_weights(np.log(sizes)), np.log(squares) / 2)
    alpha, error = float(alphas[0]), math.sqrt((count - 1) * alphas[1:].var())
    reach = float(special.stdtrit(count - 1, (1 + level) / 2)) * error
    return alpha, (alpha - reach, alpha + reach)


def _mean_squares(values: Floats, n: int, stretches: int) -> Floats:
    """F(n)² of the whole record, then without each stretch. Flat boxes count, as is the custom."""
    starts = np.arange(0, len(values) - n + 1, n, dtype=np.int64)
    variances = box_variances(values[None], n, starts, 1)[0]
    stretch = 1 + (starts + n // 2) * stretches // len(values)  # the 0th is empty
    totals, boxes = (np.bincount(stretch, each, stretches + 1) for each in (variances, None))
    return np.asarray((totals.sum() - totals) / (boxes.sum() - boxes))


def _doubts(raw: Floats) -> tuple[str, ...]:
    if raw.min() <= 0:
        return ("Some values are not above zero, so these are not the times between beats.",)
    if (np.diff(raw) >= 0).all():
        return ("The values only rise, as the times of beats do. Pass their differences.",)
    count = int(np.sum(np.abs(np.diff(raw)) > _SUDDEN * raw[:-1]))
    note = (
        f"{count:,} of {len(raw):,} intervals differ from the one before by more than "
        f"{_SUDDEN:.0%}. They were kept; if they are ectopic or missed beats, they distort α1: "
        "mask them as NaN."
    )
    return (note,) if count else ()
