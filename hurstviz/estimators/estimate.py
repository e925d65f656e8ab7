"""One method's result on one series."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from hurstviz.errors import HurstvizWarning, OptionError
from hurstviz.estimators.estimator import CurveEstimator, Estimator
from hurstviz.estimators.sample import Sample
from hurstviz.values import Floats, one_of, wanders

if TYPE_CHECKING:
    from hurstviz.inference.interval import Interval
    from hurstviz.inference.significance import NullTest

LIKE_PRICES = (
    "This series looks like prices or other random-walk levels, for which H comes out near 1 or "
    "1.5 whatever the memory. Pass its returns or differences, or use hv.analyze, which transforms "
    "it for you."
)


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """One method's Hurst exponent for one series, as `rs`, `dfa` and `gph` return it.

    Attributes
    ----------
    h : float
        The estimate, which ``float(estimate)`` gives too.
    notes : tuple of str
        What was left out or changed, such as flat boxes or a lowered cutoff.
    details : mapping
        Whatever the method finds beyond one H.

    Examples
    --------
    >>> estimate = hv.dfa(hv.simulate("white", 1000))
    >>> estimate.length, int(estimate.x[0]), int(estimate.x[-1])
    (1000, 12, 500)
    """

    h: float
    curve: Floats
    notes: tuple[str, ...]
    details: Mapping[str, Any]
    estimator: Estimator
    sample: Sample

    @classmethod
    def of(cls, sample: Sample, estimator: Estimator) -> "Estimate":
        before, sample = sample.notes + estimator.notes, sample.first(estimator.length)
        h, curve, notes, details = estimator.observe(sample.values)
        curve.flags.writeable = False
        return cls(h, curve, before + notes, dict(details), estimator, sample)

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
        return self.in_units(
            self.curve_estimator.ordinates(self.curve)[self.curve_estimator.window]
        )

    @property
    def standard_error(self) -> float | None:
        """The asymptotic standard error. R/S and DFA have none."""
        error: float | None = self.details.get("standard_error", self.estimator.standard_error)
        return error

    def in_units(self, ordinates: Any) -> Floats:
        result: Floats = np.exp(
            ordinates + self.curve_estimator.unit_power * np.log(self.sample.sd)
        )
        return result

    def null_test(
        self, null: str = "white", level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> "NullTest":
        """Where this estimator falls without long memory: the null band and the p-value.

        Parameters
        ----------
        null : {"white", "shuffle", "sign-flip", "ar1"}
            What to simulate, at this series' length and cutoffs.
        level : float
            The share of simulated estimates within the band.
        paths : int, optional
            How many series to simulate; by default 10,000, or fewer beyond 30,000 values.
        seed : int
            Of the simulation.

        Returns
        -------
        NullTest

        Examples
        --------
        >>> hv.dfa(hv.simulate("fgn", 512, h=0.9)).null_test().stars
        '***'
        """
        from hurstviz.inference.progress import progress_bar
        from hurstviz.inference.significance import null_test

        with progress_bar() as progress:
            return null_test([self], null, level, paths, seed, progress).tests[0]

    def confidence_interval(
        self, level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> "Interval":
        """(low, high) for H itself, assuming fractional Gaussian noise.

        Parameters
        ----------
        level : float
            How often such an interval holds the true H.
        paths : int, optional
            How many series to simulate at each H; by default 2,000, or 1,000 beyond 10,000 values.
        seed : int
            Of the simulation.

        Returns
        -------
        Interval

        Examples
        --------
        >>> low, high = hv.dfa(hv.simulate("fgn", 512, h=0.7)).confidence_interval()
        >>> low < 0.7 < high
        True
        """
        from hurstviz.inference.interval import confidence_intervals
        from hurstviz.inference.progress import progress_bar

        with progress_bar() as progress:
            interval = confidence_intervals([self], level, paths, seed, progress)[0]
        if interval.outside:
            warnings.warn(interval.note, HurstvizWarning, stacklevel=2)
        return interval

    def plot(self, kind: str = "loglog") -> Any:
        """A plotly Figure.

        "loglog" is the fit, with the envelope of white noise. "lengths" is the mean and band of
        white noise against length at these cutoffs, with this estimate marked.
        """
        from hurstviz.inference.lengths import bands_by_length
        from hurstviz.plots import as_plotly
        from hurstviz.plots.lengths import series_among_lengths
        from hurstviz.plots.loglog import loglog

        one_of(kind, "kind", ("loglog", "lengths"))
        test = self.null_test()
        if kind == "loglog":
            return as_plotly(loglog(self, test))
        (bands,) = bands_by_length([self.estimator], test.level)
        return as_plotly(series_among_lengths(self, bands, test))

    def __float__(self) -> float:
        return self.h

    def __repr__(self) -> str:
        label, setting = self.estimator.label, self.estimator.setting
        head = f"{label}: H = {self.h:.4f} ({self.length:,} values, {setting})"
        return "\n".join([head, *self.notes])


def estimate_with(method: type[Estimator], returns: Any, **options: Any) -> Estimate:
    """The body of each method's public function."""
    sample = Sample.after_leading_nan(returns)
    estimate = Estimate.of(sample, method.plan(len(sample), **options))
    if misled_by_levels(method, sample.persistence, len(sample)):
        warnings.warn(LIKE_PRICES, HurstvizWarning, stacklevel=3)
    return estimate


def warn_if_prices(sample: Sample, stacklevel: int) -> None:
    if wanders(sample.persistence, len(sample)):
        warnings.warn(LIKE_PRICES, HurstvizWarning, stacklevel=stacklevel)


def misled_by_levels(method: type[Estimator], persistence: float, length: int) -> bool:
    return wanders(persistence, length) and not method.takes_levels
