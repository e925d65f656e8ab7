"""What an estimator is: a method with its options, fixed to one length of series."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from hurstviz.estimators.sample import Sample, require_length
from hurstviz.options import HasOptions, checked, declared, whole_number
from hurstviz.values import Floats

Curves = NDArray[np.floating[Any]]  # a row for each path, a column for each point; logarithms
CUTOFF = whole_number(2, called="A cutoff (min_scale or k)")


class Curve(Protocol):
    """A hashable way to measure `width` numbers on each path, NaN where undefined."""

    @property
    def width(self) -> int: ...

    def measure(self, paths: Floats) -> Floats: ...

    def __hash__(self) -> int: ...


class Observation(NamedTuple):
    """What a method finds in one real series. `details` is for results beyond one H."""

    h: float
    curve: Floats = np.empty(0)
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Estimator(HasOptions, ABC):
    """Any way from a series to an H. A subclass declares its options as further fields.

    `paper` asks for the defaults of the paper's Table 5. `trim=False` forbids using fewer than
    `length` values, because the series has been shortened already.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    color: ClassVar[str]
    cutoff_option: ClassVar[str | None] = None  # the option that `cutoffs=` and a slider set
    cost: ClassVar[int] = 1  # its time on a short series, as a multiple of the paper's methods'
    study_cutoff: ClassVar[str] = "no cutoff"  # a format for the cutoff of a study's column
    takes_levels: ClassVar[bool] = False  # whether H stays valid above 1, as for a random walk
    runs_users_code: ClassVar[bool] = False  # such code may be slow, and unfit for threads

    length: int
    paper: bool = False
    trim: bool = True

    @classmethod
    def plan(cls, length: int, paper: bool = False, trim: bool = True, **options: Any) -> Self:
        """The estimator for this length, or a `CutoffError`."""
        require_length(length)
        planned: Self = _cached(cls, length, paper, trim, **checked(declared(cls), options))
        return planned

    @abstractmethod
    def estimate(self, paths: Floats) -> Floats:
        """H for each row, which is a series of mean 0 and variance 1."""

    def observe(self, values: Floats) -> Observation:
        """H of one real series, with its notes; a `DataError` where it has no H."""
        return Observation(float(self.estimate(values[None])[0]))

    def notes_on(self, sample: Sample) -> tuple[str, ...]:
        """Notes that need the series in its own unit, which `observe` does not see."""
        return ()

    def at_length(self, length: int) -> Self:
        """The same options, carried over to a series of another length."""
        return replace(self, length=length)

    @property
    def label(self) -> str:
        return self.title

    @property
    def setting(self) -> str:
        """The cutoffs in a few words."""
        return self.study_cutoff

    @property
    def notes(self) -> tuple[str, ...]:
        return ()

    @property
    def standard_error(self) -> float | None:
        return None


_cached: Any = lru_cache(256)(lambda method, *arguments, **options: method(*arguments, **options))


class CurveEstimator(Estimator):
    """H from a costly curve that does not depend on the cutoffs, and a cheap fit of part of it.

    That split is what lets a simulated null follow a slider. The curve makes the log-log plot.
    """

    x_title: ClassVar[str]
    y_title: ClassVar[str]
    cutoff_title: ClassVar[str]
    unit_power: ClassVar[int]  # the curve grows with this power of the data's unit

    @property
    @abstractmethod
    def curve(self) -> Curve: ...

    @property
    @abstractmethod
    def abscissae(self) -> Floats: ...

    @abstractmethod
    def exponents(self, curves: Curves) -> Floats:
        """H for each row of `curves`."""

    @abstractmethod
    def line(self, curve: Floats, h: float) -> Floats:
        """The fitted model at the fitted points, in the terms of `ordinates`."""

    def estimate(self, paths: Floats) -> Floats:
        return self.exponents(self.curve.measure(paths))

    def observe(self, values: Floats) -> Observation:
        curves = self.curve.measure(values[None])
        return Observation(float(self.exponents(curves)[0]), curves[0])

    @property
    def window(self) -> slice:
        """The points that are fitted."""
        return slice(None)

    @property
    def cutoff(self) -> int:
        return 0

    @property
    def cutoff_choices(self) -> list[int]:
        """The cutoffs that need no other curve than this one."""
        return []

    @property
    def cutoff_in_use(self) -> int:
        """The cutoff as one of the `cutoff_choices`, if it was given between two of them."""
        return self.cutoff

    def at_cutoff(self, cutoff: int) -> Self:
        """The same estimator with another value of its `cutoff_option`."""
        changes: dict[str, Any] = {str(self.cutoff_option): cutoff}
        return replace(self, trim=False, **changes)

    def ordinates(self, curves: Curves) -> Curves:
        """The logarithms that are plotted and fitted."""
        return curves


class FittedAtOnce(CurveEstimator):
    """An estimator that keeps H in its curve's last column, since its fit is too costly to repeat.

    So it is found on the simulation's threads, and a new cutoff needs a new simulation. As the
    curve depends on every option, the estimator is its own `Curve`.
    """

    @abstractmethod
    def measure(self, paths: Floats) -> Floats:
        """For each row, the logarithms to plot, followed by H."""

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
    centred = x - x.mean()
    return np.asarray(centred / (centred * centred).sum())


def slopes(weights: Floats, rows: Curves) -> Floats:
    """The least-squares slope of each row on the x that gave these `slope_weights`."""
    # einsum, unlike BLAS, starts no threads and adds in one order whatever the number of rows.
    return np.asarray(np.einsum("ij,j->i", rows, weights))


def line_through(x: Floats, y: Curves, slope: float) -> Floats:
    return np.asarray(y.mean() + slope * (x - x.mean()))
