"""The generalised Hurst exponent: the scaling of the running sum's changes with their lag."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.estimator import (
    CUTOFF,
    CurveEstimator,
    Curves,
    Observation,
    line_through,
    slope_weights,
    slopes,
)
from hurstviz.core.estimators.kernels.box_statistics import FLAT
from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.errors import CutoffError, DataError
from hurstviz.options import between, option, whole_number
from hurstviz.values import Floats

_SMALLEST_LAG, _LARGEST_LAG = 2, 19
_EVERY_LAG_UP_TO = 100  # beyond this, the lags are spread evenly on a logarithmic axis


@dataclass(frozen=True)
class LaggedMoments:
    """Computes the log of the q-th root of the q-th moment of a running sum's lagged changes."""

    lags: tuple[int, ...]
    q: float

    @property
    def width(self) -> int:
        return len(self.lags)

    def measure(self, paths: Floats) -> Floats:
        moments = _moments(np.ascontiguousarray(paths), np.array(self.lags, np.int64), self.q)
        return np.log(np.where(moments > FLAT**self.q, moments, np.nan)) / self.q


@kernel
def _moments(paths: Floats, lags: NDArray[np.int64], q: float) -> Floats:
    """Return the mean q-th power of the absolute change of each row's running sum, at each lag."""
    length = paths.shape[1]
    moments, walk = np.empty((len(paths), len(lags))), np.zeros(length + 1)
    for row, values in enumerate(paths):
        mean = values.sum() / length
        for t in range(length):
            walk[t + 1] = walk[t] + (values[t] - mean)
        for column, lag in enumerate(lags):
            later, total = walk[lag:], 0.0
            for t in range(len(later)):
                change = abs(later[t] - walk[t])
                total += change * change if q == 2 else change if q == 1 else change**q
            moments[row, column] = total / len(later)
    return moments


@dataclass(frozen=True)
class GeneralizedHurst(CurveEstimator):
    """Estimates H(q) as the log-log slope of the size of the running sum's changes against lag.

    `hurstviz.generalized_hurst` describes the options.
    """

    name = "ghe"
    public_name = "generalized_hurst"
    title = "GHE"
    color = "#C2549D"
    full_name = "the generalised Hurst exponent"
    source = (
        "Di Matteo, Aste and Dacorogna 2003",
        (
            "Di Matteo, T., Aste, T. and Dacorogna, M. M. (2003). Scaling behaviors in differently "
            "developed markets. Physica A 324, 183–188."
        ),
    )
    x_title = "lag τ"
    y_title = "size of the change"
    cutoff_title = "smallest lag"
    cutoff_option = "min_scale"
    without_cutoff = "default lags"
    unit_power = 1

    q: float = option(2.0, between(0, 10), help="the order of GHE's moment")
    min_scale: int | None = option(None, CUTOFF)
    max_scale: int | None = option(None, whole_number(2))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.window.start > len(self._lags) - 2:
            raise CutoffError(
                f"{self.title} needs at least two lags, and its largest is {self._lags[-1]:,} (at "
                "most half the length). Lower min_scale, or raise max_scale."
            )

    def on_same_scales(self, length: int) -> Self:
        return replace(self, length=length, max_scale=self._lags[-1])

    @cached_property
    def _lags(self) -> list[int]:
        largest = min(self.max_scale or _LARGEST_LAG, self.length // 2)
        every = range(_SMALLEST_LAG, min(largest, _EVERY_LAG_UP_TO) + 1)
        spread = np.geomspace(every[-1], largest, 30).round().astype(int).tolist()
        return sorted({*every, *spread})

    @cached_property
    def window(self) -> slice:
        return slice(sum(lag < (self.min_scale or 0) for lag in self._lags), None)

    @property
    def cutoff(self) -> int:
        return self._lags[self.window][0]

    @property
    def cutoff_choices(self) -> list[int]:
        return self._lags[:-1]

    @property
    def label(self) -> str:
        return self.title if self.q == 2 else f"{self.title}({self.q:g})"

    @property
    def setting(self) -> str:
        return f"lags {self.cutoff:,}…{self._lags[-1]:,}"

    @property
    def curve(self) -> LaggedMoments:
        return LaggedMoments(tuple(self._lags), self.q)

    @property
    def abscissae(self) -> Floats:
        return np.array(self._lags, dtype=np.float64)

    def exponents(self, curves: Curves) -> Floats:
        return slopes(slope_weights(np.log(self.abscissae[self.window])), curves[:, self.window])

    def line(self, curve: Floats, h: float) -> Floats:
        return line_through(np.log(self.abscissae[self.window]), curve[self.window], h)

    def observe(self, values: Floats) -> Observation:
        observation = super().observe(values)
        if np.isnan(observation.h):
            raise DataError(
                f"The series repeats exactly, so at some lag {self.title} has nothing to measure."
            )
        return observation
