"""What the spectral methods share: the periodogram at its lowest frequencies."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from hurstviz.errors import CutoffError, DataError
from hurstviz.estimators.box_kernels import FLAT
from hurstviz.estimators.fit import Fit, Tuning
from hurstviz.estimators.fourier import low_power
from hurstviz.values import Floats

_KEPT_EXPONENT = 0.65  # frequencies up to L to this power are kept, so K can move freely


def frequency_count(length: int, exponent: float) -> int:
    """⌊L^exponent⌋, exact where the power is whole."""
    return min(math.floor(length**exponent + 1e-9), length // 2)


@dataclass(frozen=True)
class Periodogram:
    width: int

    def measure(self, paths: Floats) -> Floats:
        power = low_power(paths, self.width) / paths.shape[1]
        power[power < FLAT**2] = np.nan
        return np.asarray(np.log(power))


class SpectralFit(Fit):
    x_title = "frequency k/L"
    y_title = "periodogram"
    cutoff_title = "frequencies K"
    unit_power = 2
    default_exponent: ClassVar[float]

    @classmethod
    def plan(cls, length: int, tuning: Tuning) -> Self:
        k = tuning.cutoff or frequency_count(length, cls.default_exponent)
        if k > length // 2:
            raise CutoffError(
                f"{cls.title} can use at most {length // 2:,} frequencies of {length:,} values; "
                f"got k = {k:,}."
            )
        kept = frequency_count(length, _KEPT_EXPONENT)
        while kept < k:
            kept = min(2 * kept, length // 2)
        return cls(length, range(1, kept + 1), range(k), k, tuning)

    def at_length(self, length: int) -> Self:
        if self.tuning.cutoff is None:
            return self.plan(length, self.tuning)
        k = frequency_count(length, math.log(self.cutoff, self.length))
        return self.plan(length, replace(self.tuning, cutoff=max(k, 2)))

    @property
    def curve(self) -> Periodogram:
        return Periodogram(len(self.grid))

    @property
    def setting(self) -> str:
        return f"K = {self.cutoff:,}"

    @property
    def cutoff_choices(self) -> list[int]:
        spread = np.geomspace(4, len(self.grid), 120).round().astype(int).tolist()
        default = frequency_count(self.length, self.default_exponent)
        return sorted({*spread, default, self.cutoff})

    @property
    def abscissae(self) -> Floats:
        return np.arange(1, len(self.grid) + 1) / self.length

    def observe(self, values: Floats) -> tuple[Floats, tuple[str, ...]]:
        curve = self.curve.measure(values[None])[0]
        empty = np.flatnonzero(np.isnan(curve[self.window]))
        if len(empty):
            raise DataError(
                f"The periodogram is zero at frequency {empty[0] + 1}, as in an exactly periodic "
                f"series, so {self.label} is undefined. Remove the cycle first."
            )
        return curve, ()
