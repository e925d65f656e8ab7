"""What an estimator is: a curve measured on each path, and a fit that turns it into H.

The curve is the costly part and does not depend on the cutoffs. The fit is cheap. That split is
what lets a simulated null follow a slider.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from hurstviz.estimators.scales import Scales, as_scales
from hurstviz.values import Floats, one_of, whole

Curves = NDArray[np.floating[Any]]  # a row for each path, a column for each point; logarithms


class Curve(Protocol):
    """A hashable recipe for the log of a statistic at `width` points, NaN where undefined."""

    @property
    def width(self) -> int: ...

    def measure(self, paths: Floats) -> Floats: ...

    def __hash__(self) -> int: ...


@dataclass(frozen=True)
class Tuning:
    """The options of all estimators; each reads those that concern it.

    `cutoff` is the smallest box size or the number of frequencies. `trim=False` tells the
    divisor rule that the series has been shortened already. `default_min_scale` replaces a
    method's own default and, unlike `cutoff`, may be lowered for a short series.
    """

    cutoff: int | None = None
    scales: Scales = "log"
    max_scale: int | None = None
    order: int = 1
    average: str = "mean"
    correction: str | None = "anis-lloyd"
    trim: bool = True
    default_min_scale: int | None = None

    def __post_init__(self) -> None:
        one_of(self.average, "average", ("mean", "pooled"))
        one_of(self.correction, "correction", ("anis-lloyd", "ratio", None))
        checked: dict[str, object] = {
            "scales": as_scales(self.scales),
            "order": whole(self.order, "order", 0),
        }
        if self.cutoff is not None:
            checked["cutoff"] = whole(self.cutoff, "A cutoff (min_scale or k)", 2)
        if self.max_scale is not None:
            checked["max_scale"] = whole(self.max_scale, "max_scale", 2)
        for name, value in checked.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class Fit(ABC):
    """An estimator fixed to a length and its cutoffs. Subclass it to add a method."""

    name: ClassVar[str]
    title: ClassVar[str]
    color: ClassVar[str]
    x_title: ClassVar[str]
    y_title: ClassVar[str]
    cutoff_title: ClassVar[str]
    unit_power: ClassVar[int]  # the curve grows with this power of the data's unit

    length: int
    grid: tuple[int, ...] | range = field(repr=False)
    fitted: range
    cutoff: int = field(compare=False)
    tuning: Tuning = field(repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    @abstractmethod
    def plan(cls, length: int, tuning: Tuning) -> Self:
        """The fit for a series of this length, or a `CutoffError`."""

    @property
    @abstractmethod
    def curve(self) -> Curve: ...

    @property
    @abstractmethod
    def setting(self) -> str:
        """The cutoffs in a few words."""

    @property
    @abstractmethod
    def cutoff_choices(self) -> list[int]:
        """The cutoffs that need no other curve than this one."""

    @abstractmethod
    def exponents(self, curves: Curves) -> Floats:
        """H for each row of `curves`."""

    @abstractmethod
    def line(self, curve: Floats, h: float) -> Floats:
        """The fitted model at the fitted points, in the terms of `ordinates`."""

    @abstractmethod
    def observe(self, values: Floats) -> tuple[Floats, tuple[str, ...]]:
        """The curve of one real series, with notes; a `DataError` where it cannot be fitted."""

    @abstractmethod
    def at_length(self, length: int) -> Self:
        """The same cutoffs, carried over to a series of another length."""

    @property
    def label(self) -> str:
        return self.title

    @property
    def window(self) -> slice:
        return slice(self.fitted.start, self.fitted.stop)

    @property
    def abscissae(self) -> Floats:
        return np.array(self.grid, dtype=np.float64)

    def ordinates(self, curves: Curves) -> Curves:
        """The logarithms that are plotted and fitted."""
        return curves


def slope_weights(x: Floats) -> Floats:
    centred = x - x.mean()
    weights: Floats = centred / (centred * centred).sum()
    return weights


def slopes(weights: Floats, rows: Curves) -> Floats:
    """The least-squares slope of each row on the x that gave these `slope_weights`."""
    # einsum, unlike BLAS, starts no threads and adds in one order whatever the number of rows.
    result: Floats = np.einsum("ij,j->i", rows, weights)
    return result


def line_through(x: Floats, y: Curves, slope: float) -> Floats:
    result: Floats = y.mean() + slope * (x - x.mean())
    return result
