"""Validate a series and standardise it to mean 0 and variance 1, as the estimators require."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hurstviz.core.estimators.kernels.compiled import helper, kernel
from hurstviz.errors import DataError
from hurstviz.values import Floats, as_floats

MIN_LENGTH = 32
# A standard deviation below this fraction of the mean is rounding error: the series is constant.
_CONSTANT = 1e-12
# A fill value is a huge number, such as 1e20, that marks missing data. It inflates the standard
# deviation, so differences this small in the standardised series are a sign of one.
_SUSPICIOUS_STEP = 1e-6
# A value is taken for a fill value if the interquartile range is below this fraction of its
# distance from the median, and the series has values larger than _LEAST_FILL_VALUE.
_NEGLIGIBLE_SPREAD = 1e-9
_LEAST_FILL_VALUE = 1e9
_MOST_FILL_VALUES = 3  # a placeholder repeats; many different huge values are data

# A function that removes a component, such as a trend or a cycle, from each row of an array.
# Equal removals must have equal hashes, because they are part of the cache key of simulations.
Removal = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Sample:
    """A series standardised to mean 0 and variance 1, so that no result depends on its units.

    Attributes
    ----------
    values : ndarray
        The standardised values.
    mean, sd : float
        The mean and standard deviation before standardising.
    persistence : float
        The lag-one autocorrelation.
    removal : callable or None
        The function that removed a trend, cycle or similar component from the series, if any. It
        must be applied to simulated series too, for them to be comparable.
    notes : tuple of str
        Remarks for the user on how the series was prepared.
    """

    values: Floats = field(repr=False)
    mean: float
    sd: float
    persistence: float
    removal: Removal | None = None
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    @property
    def signed(self) -> bool:
        """Whether the original values fall on both sides of zero, as returns do.

        At least a quarter of the non-zero values must lie on each side.
        """
        zero = -self.mean / self.sd
        below, above = np.mean(self.values < zero - 1e-9), np.mean(self.values > zero + 1e-9)
        return bool(min(below, above) >= 0.25 * (below + above))

    @classmethod
    def of(cls, data: Any, first: int = 0) -> "Sample":
        """Validate and standardise the data, or raise `DataError` if they are unusable.

        `first` is added to the positions in error messages, to allow for leading values that the
        caller has dropped.
        """
        raw = as_floats(data)
        require_length(len(raw))
        values, mean, sd, persistence, has_tiny_steps = _standardized(
            raw if raw.flags.writeable else raw.copy()
        )
        if not sd > 0:
            raise DataError(_why_unusable(raw, first))
        if has_tiny_steps:  # this cheap sign spares most series the full search for fill values
            _refuse_fill_values(raw, first)
        return cls(values, mean, sd, persistence)

    def first(self, length: int) -> "Sample":
        """Return the first `length` values as a new sample.

        Any cycles, trend or shifts that were subtracted are fitted and subtracted again.
        """
        if length == len(self):
            return self
        part = Sample.of(self.values[:length] * self.sd + self.mean)
        return part.less(self.removal) if self.removal else part

    def less(self, removal: Removal) -> "Sample":
        """Return a new sample of the residuals after `removal` takes out a trend, cycle or such."""
        residuals = removal(self.values[None])[0]
        if residuals.std() < 1e-7:
            raise DataError("Nothing is left of the series after that removal. Remove less.")
        return replace(Sample.of(residuals * self.sd + self.mean), removal=removal)


def require_length(length: int, noun: str = "") -> None:
    """Raise `DataError` if a series is too short to estimate H.

    `noun` names the values in the message, such as "returns".
    """
    if length < MIN_LENGTH:
        raise DataError(
            f"Estimating H needs at least {MIN_LENGTH} values, and a few hundred to be of use; "
            f"this series has {length} {noun}".strip()
            + "."
        )


def _refuse_fill_values(raw: Floats, first: int) -> None:
    """Raise `DataError` if a few values are so large that the others would be lost in rounding.

    Such values, like 1e20, are usually placeholders for missing data.
    """
    lower_quartile, median, upper_quartile = np.quantile(raw, [0.25, 0.5, 0.75])
    outliers = np.flatnonzero(
        np.abs(raw / 2 - median / 2) * _NEGLIGIBLE_SPREAD > upper_quartile / 2 - lower_quartile / 2
    )
    are_codes = 0 < len(np.unique(raw[outliers])) <= _MOST_FILL_VALUES
    if upper_quartile > lower_quartile and are_codes and np.abs(raw).max() > _LEAST_FILL_VALUE:
        others = f" (as do {len(outliers) - 1:,} more)" if len(outliers) > 1 else ""
        raise DataError(
            f"The value at position {first + outliers[0]} is {raw[outliers[0]]:.6g}, which "
            f"dwarfs the rest{others}. It is probably a fill value that marks missing data: "
            "replace it by NaN, or name it with missing= when you load the file."
        )


def _why_unusable(raw: Floats, first: int) -> str:
    """Return the error message for a series that has non-finite values or is constant."""
    non_finite = np.flatnonzero(~np.isfinite(raw))
    if len(non_finite):
        return (
            f"The series has {len(non_finite):,} missing (NaN) or infinite values, the first at "
            f"position {first + non_finite[0]}. Remove or fill them; hv.analyze drops missing "
            "ones and says so."
        )
    return f"The series is constant (every value is {raw[0]:.6g}), so it has no Hurst exponent."


@kernel
def _standardized(raw: Floats) -> tuple[Floats, float, float, float, bool]:
    """Return one series standardised, its three statistics, and whether it starts in tiny steps.

    In one compiled call, since NumPy's overhead would exceed the work on a short series.
    """
    values, moments = _standardize(raw.reshape((1, len(raw))))
    tiny_steps = 0
    for i in range(8):
        tiny_steps += abs(values[0, i + 1] - values[0, i]) < _SUSPICIOUS_STEP
    return values[0], moments[0, 0], moments[0, 1], moments[0, 2], tiny_steps > 4


@kernel
def standardize(rows: Floats) -> tuple[Floats, Floats]:
    """Standardise each row to mean 0 and variance 1, and return the rows and their statistics.

    The second array has three columns: each row's original mean, its standard deviation and its
    lag-one autocorrelation. A row that is constant or has non-finite values gives zeros in both
    arrays.
    """
    return _standardize(rows)


@helper
def _standardize(rows: Floats) -> tuple[Floats, Floats]:
    count, length = rows.shape
    scaled, moments = np.empty((count, length)), np.zeros((count, 3))
    for r in range(count):
        row, out = rows[r], scaled[r]
        magnitude = 0.0
        for i in range(length):
            magnitude += abs(row[i]) * (1.0 / 1024)
        # A power of two scales exactly, and keeps the squares from overflowing or vanishing.
        scale = (
            2.0 ** -max(-1000, min(1000, math.frexp(magnitude)[1]))
            if math.isfinite(magnitude)
            else 1.0
        )
        first, shift = row[0], 0.0
        for i in range(length):
            out[i] = row[i] - first
        for i in range(length):
            out[i] *= scale
            shift += out[i]
        shift /= length
        squares = squared_steps = 0.0
        for i in range(length):
            squares += (out[i] - shift) ** 2
        for i in range(length - 1):
            squared_steps += (out[i + 1] - out[i]) ** 2
        sd, mean = math.sqrt(squares / length), first + shift / scale
        if sd / scale > _CONSTANT * abs(mean):
            moments[r, 0], moments[r, 1], moments[r, 2] = (
                mean,
                sd / scale,
                1 - squared_steps / squares / 2,
            )
            for i in range(length):
                out[i] = (out[i] - shift) * (1.0 / sd)
        else:
            for i in range(length):
                out[i] = 0.0
    return scaled, moments
