"""A series made ready for the estimators: checked, centred and scaled."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hurstviz.errors import DataError
from hurstviz.estimators.kernels.compiled import kernel
from hurstviz.values import Floats, as_floats

MIN_LENGTH = 32
_CONSTANT = 1e-12  # a spread below this share of the mean is rounding residue
_DWARFED = 1e-6  # steps this small, in standard deviations, may be dwarfed by a fill value
_LOST, _LEAST_FILL_VALUE = 1e-9, 1e9

# Takes something out of each row. It is hashable by value, because simulations are keyed by it.
Removal = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Sample:
    """A series standardised to mean 0 and variance 1, so that no result depends on unit or offset.

    `removal` is what was taken out of them, and must be taken out of simulated paths as well.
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
        """Whether the original values fall on both sides of zero about equally, as returns do."""
        zero = -self.mean / self.sd
        below, above = np.mean(self.values < zero - 1e-9), np.mean(self.values > zero + 1e-9)
        return bool(min(below, above) >= 0.25 * (below + above))

    @classmethod
    def of(cls, data: Any, first: int = 0) -> "Sample":
        """Check and standardise the data. An error counts positions from `first`."""
        raw = as_floats(data)
        require_length(len(raw))
        values, moments = standardize(np.require(raw[None], requirements=["C", "W"]))
        mean, sd, persistence = moments[0].tolist()
        if not sd > 0:
            raise DataError(_why_unusable(raw, first))
        if (
            np.median(np.abs(np.diff(values[0, :9]))) < _DWARFED
        ):  # a quick test, which is seldom true
            _refuse_fill_values(raw, first)
        return cls(values[0], mean, sd, persistence)

    def first(self, length: int) -> "Sample":
        if length == len(self):
            return self
        part = Sample.of(self.values[:length] * self.sd + self.mean)
        return part.less(self.removal) if self.removal else part

    def less(self, removal: Removal) -> "Sample":
        rest = removal(self.values[None])[0]
        if rest.std() < 1e-7:
            raise DataError("Nothing is left of the series after that removal. Remove less.")
        return replace(Sample.of(rest * self.sd + self.mean), removal=removal)


def require_length(length: int, noun: str = "") -> None:
    if length < MIN_LENGTH:
        raise DataError(
            f"Estimating H needs at least {MIN_LENGTH} values, and a few hundred to be of use; "
            f"this series has {length} {noun}".strip()
            + "."
        )


def _refuse_fill_values(raw: Floats, first: int) -> None:
    """Raise an error if a few values are so large that all others would be lost in rounding."""
    low, middle, high = np.quantile(raw, [0.25, 0.5, 0.75])
    far = np.flatnonzero(np.abs(raw / 2 - middle / 2) * _LOST > high / 2 - low / 2)
    if high > low and len(far) and np.abs(raw).max() > _LEAST_FILL_VALUE:
        raise DataError(
            f"The value at position {first + far[0]} is {raw[far[0]]:.6g}, which dwarfs the rest "
            f"({len(far):,} in all do). It is probably a fill value that marks missing data: "
            "replace it by NaN, or name it with missing= when you load the file."
        )


def _why_unusable(raw: Floats, first: int) -> str:
    bad = np.flatnonzero(~np.isfinite(raw))
    if len(bad):
        return (
            f"The series has {len(bad):,} missing (NaN) or infinite values, the first at position "
            f"{first + bad[0]}. Remove or fill them; hv.analyze drops missing ones and says so."
        )
    return f"The series is constant (every value is {raw[0]:.6g}), so it has no Hurst exponent."


@kernel
def standardize(rows: Floats) -> tuple[Floats, Floats]:
    """Each row at mean 0 and variance 1, with its mean, s.d. and lag-one persistence.

    A constant or non-finite row comes back as zeros, with s.d. 0.
    """
    count, length = rows.shape
    scaled, moments = np.empty((count, length)), np.zeros((count, 3))
    for r in range(count):
        row, out = rows[r], scaled[r]
        size = 0.0
        for i in range(length):
            size += abs(row[i]) * (1.0 / 1024)
        # A power of two scales exactly, and keeps the squares from overflowing or vanishing.
        unit = 2.0 ** -max(-1000, min(1000, math.frexp(size)[1])) if math.isfinite(size) else 1.0
        first, shift = row[0], 0.0
        for i in range(length):
            out[i] = row[i] - first
        for i in range(length):
            out[i] *= unit
            shift += out[i]
        shift /= length
        squares = steps = 0.0
        for i in range(length):
            squares += (out[i] - shift) ** 2
        for i in range(length - 1):
            steps += (out[i + 1] - out[i]) ** 2
        sd, mean = math.sqrt(squares / length), first + shift / unit
        if sd / unit > _CONSTANT * abs(mean):
            moments[r, 0], moments[r, 1], moments[r, 2] = mean, sd / unit, 1 - steps / squares / 2
            for i in range(length):
                out[i] = (out[i] - shift) * (1.0 / sd)
        else:
            for i in range(length):
                out[i] = 0.0
    return scaled, moments
