"""The base classes of all estimators of H, and helpers for least-squares slopes.

An estimator object is a method together with its options, set up for one length of series. Most
methods work in two steps. They first compute a *curve*: the logarithm of a statistic at each box
size or frequency, which gives the points of the log-log plot. They then fit H to the part of that
curve that lies within the *cutoffs*. A *path* is one series, real or simulated, stored as a row of
a two-dimensional array.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self, cast

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.sample import Sample, require_length
from hurstviz.options import HasOptions, checked, declared, whole_number
from hurstviz.values import Floats

# The logarithm of a statistic, with a row for each series and a column for each point of the curve.
Curves = NDArray[np.floating[Any]]
CUTOFF = whole_number(2, called="A cutoff (min_scale or k)")
_SCALARS = frozenset([type(None), bool, int, float, str, np.int64, np.float64])
_MOST_PLANS = 256
_plans: dict[Hashable, "Estimator"] = {}


class Curve(Protocol):
    """A computation that turns each series into a fixed number of statistics.

    An example is the log periodogram at the 100 lowest frequencies. It must be hashable, because
    its results on simulated series are cached with it as part of the key.
    """

    @property
    def width(self) -> int:
        """The number of statistics computed for each series."""

    def measure(self, paths: Floats) -> Floats:
        """Return a row of `width` statistics for each row of `paths`, with NaN where undefined."""

    def __hash__(self) -> int: ...


class Observation(NamedTuple):
    """The result of applying an estimator to one observed (not simulated) series.

    `h` is the estimate, `curve` the log statistics that it was fitted to, `notes` any remarks for
    the user, and `details` any further results by name, such as ARFIMA coefficients.
    """

    h: float
    curve: Floats = np.empty(0)
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Estimator(HasOptions, ABC):
    """Base class of the estimators of H: a method and its options, for one length of series.

    A subclass declares its options as further dataclass fields.

    Attributes
    ----------
    length : int
        The number of values that the estimator uses.
    paper : bool
        Whether to use the default settings of Table 5 of Weron (2002).
    trim : bool
        Whether the estimator may drop values from the end of the series, to get a length with more
        divisors. It is False if the series has been shortened already.
    """

    name: ClassVar[str]  # the identifier that users pass, such as "dfa"
    title: ClassVar[str]  # the name for display, such as "DFA"
    color: ClassVar[str]  # the method's colour in plots
    full_name: ClassVar[str] = ""  # its name in the methods section of a paper
    source: ClassVar[tuple[str, str] | None] = None  # a citation, and its full reference
    public_name: ClassVar[str] = ""  # the name of its public function, if that is not `name`
    cutoff_option: ClassVar[str | None] = None  # the option that `cutoffs=` and a slider set
    cost: ClassVar[int] = 1  # running time on a short series, relative to R/S, DFA and GPH
    without_cutoff: ClassVar[str] = "no cutoff"  # its `setting` if no cutoff is chosen
    cutoff_format: ClassVar[str] = ""  # how a study's labels give the cutoff, if it sets one
    takes_levels: ClassVar[bool] = False  # whether H stays valid above 1, as for a random walk
    runs_users_code: ClassVar[bool] = False  # such code may be slow, or not thread-safe

    length: int
    paper: bool = False
    trim: bool = True

    @classmethod
    def plan(cls, length: int, paper: bool = False, trim: bool = True, **options: Any) -> Self:
        """Return an estimator with these options for series of this length, reusing a cached one.

        Raises `OptionError` for an invalid option, `CutoffError` if the cutoffs do not suit the
        length, and `DataError` if the length is below the minimum.
        """
        # Checking the options takes longer than a short estimate, so it is done once for each set.
        key = cls, length, paper, trim, *options, *map(_as_key, options.values())
        if not (planned := _plans.get(key)):
            require_length(length)
            planned = cls(length, paper, trim, **checked(declared(cls), options))
            if len(_plans) >= _MOST_PLANS:
                _plans.clear()
            _plans[key] = planned
        return cast(Self, planned)

    @abstractmethod
    def estimate(self, paths: Floats) -> Floats:
        """Return the estimate of H for each row of `paths`, a series of mean 0 and variance 1."""

    def observe(self, values: Floats) -> Observation:
        """Estimate H for one observed, standardised series, with any notes for the user.

        Raises `DataError` if H is undefined for the series.
        """
        return Observation(float(self.estimate(values[None])[0]))

    def notes_on(self, sample: Sample) -> tuple[str, ...]:
        """Return any notes for the user that depend on the series in its original units.

        `observe` cannot produce these, because it sees only the standardised values.
        """
        return ()

    def at_length(self, length: int) -> Self:
        """Return an estimator with the same options, for series of another length."""
        return replace(self, length=length)

    def on_same_scales(self, length: int) -> Self:
        """Return an estimator for a longer series that looks at the same time scales as this."""
        return self.at_length(length)

    @property
    def label(self) -> str:
        """The method's name for display, including its variant, such as "R/S-AL" or "DFA-2"."""
        return self.title

    @property
    def setting(self) -> str:
        """A short description of the cutoffs in use, such as "n = 12…500" or "K = 31"."""
        cutoff = self.cutoff_option and getattr(self, self.cutoff_option)
        return f"{self.cutoff_option} = {cutoff}" if cutoff else self.without_cutoff

    @property
    def notes(self) -> tuple[str, ...]:
        """Notes for the user that depend only on the options and length, not on the data."""
        return ()

    @property
    def standard_error(self) -> float | None:
        """The asymptotic standard error of H, or None if it is unknown or depends on the data."""
        return None


def _as_key(value: Any) -> Hashable:
    """Return a key that is equal only for equal values of an option, of the same types."""
    kind: Any = type(value)
    if kind in _SCALARS:
        return kind, value
    if kind is np.ndarray and value.dtype.kind in "iuf":
        return value.dtype, value.shape, value.tobytes()
    if kind in (list, tuple, range) and (kinds := frozenset(map(type, value))) <= _SCALARS:
        return kinds, *value
    return object()  # equal to nothing, so that such a value is checked every time


class CurveEstimator(Estimator):
    """Base class of estimators that fit H to the points of a log-log plot.

    The work has two steps. Computing the curve (the log statistic at every box size or frequency)
    is slow, but does not depend on the cutoffs. Fitting H to the points within the cutoffs is fast.
    So the curves of simulated series can be cached, and a null distribution can be updated at once
    when the user moves a cutoff slider.
    """

    x_title: ClassVar[str]
    y_title: ClassVar[str]
    cutoff_title: ClassVar[str]
    fits_by_search: ClassVar[bool] = False  # if so, refitting at every cutoff would be slow
    unit_power: ClassVar[int]  # multiplying the data by c multiplies the statistic by c**unit_power

    @property
    @abstractmethod
    def curve(self) -> Curve:
        """The object that computes the points of the log-log plot for each series."""

    @property
    @abstractmethod
    def abscissae(self) -> Floats:
        """The box sizes, scales or frequencies of all points of the log-log plot, fitted or not."""

    @abstractmethod
    def exponents(self, curves: Curves) -> Floats:
        """Fit H to each row of `curves`, which holds the log statistics of one series."""

    @abstractmethod
    def line(self, curve: Floats, h: float) -> Floats:
        """Return the fitted values of the log statistic at the points within the cutoffs.

        `curve` holds the log statistics of one series, and `h` is its estimate. The result is on
        the same scale as that of `ordinates`.
        """

    def estimate(self, paths: Floats) -> Floats:
        return self.exponents(self.curve.measure(paths))

    def observe(self, values: Floats) -> Observation:
        curves = self.curve.measure(values[None])
        return Observation(float(self.exponents(curves)[0]), curves[0])

    @property
    def window(self) -> slice:
        """The slice that selects the points of the log-log plot that are used to fit H."""
        return slice(None)

    @property
    def cutoff(self) -> int:
        """The lower limit on the box size or scale, or the number of frequencies; 0 if none."""
        return 0

    @property
    def cutoff_choices(self) -> list[int]:
        """The cutoffs at which H can be refitted from the statistics already computed."""
        return []

    @property
    def cutoff_in_use(self) -> int:
        """The effective cutoff, which is the first available value at or above the requested one.

        For example, if boxes from 10 are requested and the sizes are 8, 12, 15, …, this is 12.
        """
        return self.cutoff

    def at_cutoff(self, cutoff: int) -> Self:
        """Return a copy of the estimator with another cutoff (`min_scale` or `k`)."""
        changes: dict[str, Any] = {str(self.cutoff_option): cutoff}
        return replace(self, trim=False, **changes)

    def ordinates(self, curves: Curves) -> Curves:
        """Return the log statistics to plot and fit, after any bias correction of the method."""
        return curves


class UncachedFitEstimator(CurveEstimator):
    """Base class of estimators whose fit is too slow to repeat for every cached simulation.

    H is computed together with the points of the log-log plot, on the simulation's threads, and is
    stored as an extra last column of the curve. A new cutoff therefore needs a new simulation.
    Because the stored values depend on every option, the estimator serves as its own `Curve`.
    """

    fits_by_search = True

    @abstractmethod
    def measure(self, paths: Floats) -> Floats:
        """Return a row for each series: the log statistics to plot, followed by its H."""

    @property
    def width(self) -> int:
        return len(self.abscissae) + 1

    @property
    def curve(self) -> Curve:
        return self

    def ordinates(self, curves: Curves) -> Curves:
        return curves[..., :-1]

    def exponents(self, curves: Curves) -> Floats:
        return curves[:, -1].astype(np.float64)


def slope_weights(x: Floats) -> Floats:
    """Return the weights w for which the least-squares slope of any y on x is the sum of w·y."""
    centred = x - x.mean()
    return np.asarray(centred / (centred * centred).sum())


def slopes(weights: Floats, rows: Curves) -> Floats:
    """Return the regression slope of each row, given the `weights` from `slope_weights(x)`."""
    # Unlike BLAS, einsum starts no threads, and its rounding does not depend on the number of rows.
    return np.asarray(np.einsum("ij,j->i", rows, weights))


def line_through(x: Floats, y: Curves, slope: float) -> Floats:
    """Return the values at x of the line with this slope through the mean of x and of y."""
    return np.asarray(y.mean() + slope * (x - x.mean()))
