"""One estimator's result on one series: H, and the curve that it was read from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hurstviz.errors import OptionError, warn
from hurstviz.estimators.estimator import CurveEstimator, Estimator
from hurstviz.estimators.sample import Sample
from hurstviz.values import Floats, like_random_walk

LIKE_PRICES = (
    "This series looks like prices or other random-walk levels, for which H comes out near 1 or "
    "1.5 whatever the memory. Pass its returns or differences, or use hv.analyze, which transforms "
    "it for you."
)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What the `estimator` found in the `sample`. `curve` holds the logarithms that it measured."""

    h: float
    curve: Floats
    notes: tuple[str, ...]
    details: Mapping[str, Any]
    estimator: Estimator
    sample: Sample

    @classmethod
    def of(cls, sample: Sample, estimator: Estimator) -> Self:
        before, sample = sample.notes + estimator.notes, sample.first(estimator.length)
        h, curve, notes, details = estimator.observe(sample.values)
        curve.flags.writeable = False
        return cls(
            h, curve, before + notes + estimator.notes_on(sample), dict(details), estimator, sample
        )

    @property
    def method(self) -> str:
        return self.estimator.name

    @property
    def length(self) -> int:
        """How many values were used."""
        return self.estimator.length

    @property
    def curve_estimator(self) -> CurveEstimator:
        if not isinstance(self.estimator, CurveEstimator):
            raise OptionError(f"{self.estimator.title} has no log-log plot.")
        return self.estimator

    @property
    def x(self) -> Floats:
        """The fitted box sizes or frequencies."""
        return self.curve_estimator.abscissae[self.curve_estimator.window]

    @property
    def y(self) -> Floats:
        """The statistic at `x`, after any correction, in the data's unit."""
        method = self.curve_estimator
        return self.in_units(method.ordinates(self.curve)[method.window])

    @property
    def cutoff(self) -> int:
        """The smallest box that is fitted, or the number of frequencies."""
        return self.curve_estimator.cutoff_in_use

    @property
    def cutoff_choices(self) -> list[int]:
        """The cutoffs for a slider: those that need no new simulation, and the present one."""
        return sorted({*self.curve_estimator.cutoff_choices, self.cutoff})

    @property
    def line(self) -> Floats:
        """The height of the fitted line at `x`, in the unit of `y`."""
        return self.in_units(self.curve_estimator.line(self.curve, self.h))

    @property
    def standard_error(self) -> float | None:
        """The asymptotic standard error. R/S and DFA have none."""
        error: float | None = self.details.get("standard_error", self.estimator.standard_error)
        return error

    def in_units(self, ordinates: Any) -> Floats:
        log_unit = self.curve_estimator.unit_power * np.log(self.sample.sd)
        return np.asarray(np.exp(ordinates + log_unit))

    def __float__(self) -> float:
        return self.h


def warn_if_prices(sample: Sample) -> None:
    if like_random_walk(sample.persistence, len(sample)):
        warn(LIKE_PRICES)


def misled_by_levels(takes_levels: bool, persistence: float, length: int) -> bool:
    """Whether a series looks like a random walk, for a method that is not valid for such levels."""
    return like_random_walk(persistence, length) and not takes_levels
