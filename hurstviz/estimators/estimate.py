"""One method's result on one series."""

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from hurstviz.errors import HurstvizWarning
from hurstviz.estimators.fit import Fit
from hurstviz.estimators.sample import Sample
from hurstviz.values import Floats

if TYPE_CHECKING:
    from hurstviz.inference.interval import Interval
    from hurstviz.inference.significance import NullTest


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """The Hurst exponent `h`, with the points `x` and `y` of the log-log plot behind it."""

    h: float
    notes: tuple[str, ...]
    fit: Fit
    sample: Sample
    curve: Floats = field(repr=False)

    @classmethod
    def of(cls, sample: Sample, fit: Fit) -> "Estimate":
        if fit.length < len(sample):
            sample = Sample.of(sample.values[: fit.length] * sample.sd + sample.mean)
        curve, notes = fit.observe(sample.values)
        curve.flags.writeable = False
        return cls(float(fit.exponents(curve[None])[0]), fit.notes + notes, fit, sample, curve)

    @property
    def method(self) -> str:
        return self.fit.name

    @property
    def length(self) -> int:
        """How many values were used."""
        return self.fit.length

    @property
    def x(self) -> Floats:
        """The fitted box sizes or frequencies."""
        return self.fit.abscissae[self.fit.window]

    @property
    def y(self) -> Floats:
        """The statistic at `x`, after any correction, in the data's unit."""
        return self.in_units(self.fit.ordinates(self.curve)[self.fit.window])

    @property
    def standard_error(self) -> float | None:
        """The asymptotic standard error. Only the spectral methods have one."""
        return getattr(self.fit, "standard_error", None)

    def in_units(self, ordinates: Any) -> Floats:
        result: Floats = np.exp(ordinates + self.fit.unit_power * np.log(self.sample.sd))
        return result

    def null_test(
        self, null: str = "white", level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> "NullTest":
        """Where this estimator falls without long memory: the null band and the p-value."""
        from hurstviz.inference.significance import null_test

        return null_test([self], null, level, paths, seed).tests[0]

    def confidence_interval(
        self, level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> "Interval":
        """(low, high) for H itself, assuming fractional Gaussian noise."""
        from hurstviz.inference.interval import confidence_intervals

        interval = confidence_intervals([self], level, paths, seed)[0]
        if interval.outside:
            warnings.warn(interval.note, HurstvizWarning, stacklevel=2)
        return interval

    def plot(self) -> Any:
        """The log-log plot with the envelope of white noise, as a plotly Figure."""
        from hurstviz.plots import as_plotly
        from hurstviz.plots.loglog import loglog

        return as_plotly(loglog(self, self.null_test()))

    def __repr__(self) -> str:
        fit = self.fit
        head = f"{fit.label}: H = {self.h:.4f} ({fit.length:,} values, {fit.setting})"
        return "\n".join([head, *self.notes])
