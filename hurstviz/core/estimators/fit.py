"""The result of applying one estimator to one series: H, and the points it was fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hurstviz.core.estimators.estimator import CurveEstimator, Estimator
from hurstviz.core.estimators.sample import Sample
from hurstviz.errors import OptionError, warn
from hurstviz.values import Floats, like_random_walk

LIKE_PRICES = (
    "This series looks like prices or other random-walk levels, for which H comes out near 1 or "
    "1.5 whatever the memory. Pass its returns or differences, or use hv.analyze, which transforms "
    "it for you."
)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """An estimate of H, together with the series and the estimator that produced it.

    `curve` holds the logarithms of the statistic at each box size or frequency, computed on the
    standardised series. The public subclass `Estimate` adds tests and plots.
    """

    h: float
    curve: Floats
    notes: tuple[str, ...]
    details: Mapping[str, Any]
    estimator: Estimator
    sample: Sample

    @classmethod
    def of(cls, sample: Sample, estimator: Estimator) -> Self:
        """Apply the estimator to the sample, or to as many of its first values as it uses."""
        earlier_notes, sample = sample.notes + estimator.notes, sample.first(estimator.length)
        h, curve, notes, details = estimator.observe(sample.values)
        curve.flags.writeable = False
        return cls(
            h,
            curve,
            earlier_notes + notes + estimator.notes_on(sample),
            dict(details),
            estimator,
            sample,
        )

    @property
    def method(self) -> str:
        """The name of the method, such as "dfa" or "local_whittle"."""
        return self.estimator.name

    @property
    def length(self) -> int:
        """The number of observations that were used for the estimate."""
        return self.estimator.length

    @property
    def curve_estimator(self) -> CurveEstimator:
        """The estimator, if it has a log-log plot; otherwise this raises `OptionError`."""
        if not isinstance(self.estimator, CurveEstimator):
            raise OptionError(f"{self.estimator.title} has no log-log plot.")
        return self.estimator

    @property
    def x(self) -> Floats:
        """The horizontal coordinates of the points that H was fitted to, as an array.

        They are box sizes (R/S and DFA) or wavelet scales, in observations, or else frequencies, in
        cycles per observation. They are not logarithms.
        """
        return self.curve_estimator.abscissae[self.curve_estimator.window]

    @property
    def y(self) -> Floats:
        """The method's statistic at each value of `x`, after any bias correction, as an array.

        The rescaled range has no unit, and DFA's fluctuation is in the unit of the data. The
        periodogram and the mean squared wavelet coefficient are in the square of that unit. The
        values are not logarithms.
        """
        method = self.curve_estimator
        return self.in_units(method.ordinates(self.curve)[method.window])

    @property
    def cutoff(self) -> int:
        """The smallest fitted box size or wavelet scale, or the number of frequencies used.

        Sizes and scales are in observations. It is 0 for `whittle`, which uses all frequencies.
        """
        return self.curve_estimator.cutoff_in_use

    @property
    def cutoff_choices(self) -> list[int]:
        """A sorted list of values that `cutoff` can take, such as for the stops of a slider.

        It contains the present cutoff. The others need no new simulation for `null_test`, except
        with `exact_local_whittle`, which simulates anew for each. It is empty for a function of
        your own.
        """
        if not isinstance(self.estimator, CurveEstimator):
            return []
        return sorted({*self.curve_estimator.cutoff_choices, self.cutoff})

    @property
    def line(self) -> Floats:
        """The fitted value of the statistic at each value of `x`, in the unit of `y`."""
        return self.in_units(self.curve_estimator.line(self.curve, self.h))

    @property
    def standard_error(self) -> float | None:
        """The asymptotic standard error of `h`, or None for R/S, DFA and your own functions."""
        error: float | None = self.details.get("standard_error", self.estimator.standard_error)
        return error

    def in_units(self, ordinates: Any) -> Floats:
        """Convert log statistics of the standardised series to statistics in the data's units."""
        log_unit = self.curve_estimator.unit_power * np.log(self.sample.sd)
        return np.asarray(np.exp(ordinates + log_unit))

    def __float__(self) -> float:
        return self.h


def warn_if_prices(sample: Sample) -> None:
    """Issue a warning if the series looks like prices or other random-walk levels."""
    if like_random_walk(sample.persistence, len(sample)):
        warn(LIKE_PRICES)


def misled_by_levels(takes_levels: bool, persistence: float, length: int) -> bool:
    """Return whether a series looks like a random walk while the method is invalid for one.

    `takes_levels` says whether the method is valid for non-stationary levels, and `persistence` is
    the lag-one autocorrelation of the series.
    """
    return like_random_walk(persistence, length) and not takes_levels
