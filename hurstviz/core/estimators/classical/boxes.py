"""The code that R/S and DFA share.

Both cut the series into boxes (segments of equal length), average a statistic over the boxes, and
take H as the slope of that average against box size on logarithmic axes.
"""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.classical.box_sizes import (
    DEFAULT_RULE,
    Boxes,
    Scales,
    as_scales,
    choose_boxes,
)
from hurstviz.core.estimators.estimator import (
    CUTOFF,
    CurveEstimator,
    Curves,
    Observation,
    line_through,
    slope_weights,
    slopes,
)
from hurstviz.core.estimators.kernels.box_statistics import FLAT, box_variances, log_box_averages
from hurstviz.errors import DataError
from hurstviz.options import Domain, among, option, size, whole_number
from hurstviz.values import Floats

_PAPER_MIN_SCALE = 50
_SCALES = Domain(
    "log, dyadic, divisors, or sizes such as 16,32,64",
    lambda scales, _: as_scales(scales),
    lambda text: [int(n) for n in text.split(",")] if text[:1].isdigit() else text,
)
_RULES = {None: "three per octave", "dyadic": "powers of two", "divisors": "divisors of L"}


@dataclass(frozen=True)
class BoxCurve:
    """Computes the log of the mean R/S or DFA statistic of each series at each box size.

    `order` is the degree of DFA's polynomial, or `RESCALED_RANGE` for R/S. With `pooled`, DFA
    averages the boxes' mean squared residuals before taking the square root.
    """

    sizes: tuple[int, ...]
    order: int
    pooled: bool = False
    overlap: float = 0.0  # the fraction of each DFA box that it shares with the next

    @cached_property
    def _size_array(self) -> NDArray[np.int64]:
        return np.array(self.sizes, dtype=np.int64)

    @property
    def width(self) -> int:
        return len(self.sizes)

    def measure(self, paths: Floats) -> Floats:
        return self.measure_and_count(paths)[0]

    def measure_and_count(self, paths: Floats) -> tuple[Floats, Floats]:
        """Return the log of the mean statistic, and the number of non-constant boxes in that mean.

        Both arrays have a row for each series and a column for each box size.
        """
        paths = np.ascontiguousarray(paths)
        if not self.overlap:
            return log_box_averages(paths, self._size_array, self.order, self.pooled)
        averages, boxes = np.stack([self._overlapping(paths, n) for n in self.sizes], axis=-1)
        return np.log(averages) / 2.0 if self.pooled else np.log(averages), boxes

    def starts(self, length: int, n: int) -> range:
        """Return the start position of each box of n values in a series of this length."""
        return range(0, length - n + 1, max(1, int(n * (1 - self.overlap) + 1e-9)))

    def _overlapping(self, paths: Floats, n: int) -> Floats:
        """Return the mean DFA statistic over overlapping boxes of n values, for each series.

        The means are row 0 of the result. Row 1 holds the number of boxes in each mean, which
        leaves out boxes without any fluctuation.
        """
        positions = self.starts(paths.shape[1], n)
        starts = np.arange(positions.start, positions.stop, positions.step, dtype=np.int64)
        variances = box_variances(paths, n, starts, self.order)
        usable = variances > FLAT**2
        variances *= usable
        totals = (variances if self.pooled else np.sqrt(variances)).sum(axis=1)
        boxes = np.count_nonzero(usable, axis=1)
        return np.array([totals / np.where(boxes, boxes, np.nan), boxes])


@dataclass(frozen=True)
class BoxEstimator(CurveEstimator):
    """Base class of R/S and DFA, whose H is the log-log slope of a statistic against box size."""

    x_title = "box size n"
    cutoff_title = "smallest box"
    cutoff_option = "min_scale"
    cutoff_format = "n ≥ {:g}"
    default_cutoff: ClassVar[int]

    scales: Scales | None = option(
        None, _SCALES, "Box sizes", _SCALES.expects, on_page=among(_RULES, DEFAULT_RULE)
    )
    min_scale: int | None = option(None, CUTOFF, help="smallest box (R/S 50, DFA 10)")
    max_scale: int | None = option(
        None,
        whole_number(2),
        "Largest box",
        "largest box (half the length)",
        on_page=size(2),
        per_series=True,
        placeholder="half the length",
    )
    boxes: Boxes = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        default_rule = "divisors" if self.paper else DEFAULT_RULE
        boxes = choose_boxes(
            self.length,
            default_rule if self.scales is None else self.scales,
            self.min_scale,
            self.max_scale,
            label=self.title,
            default=_PAPER_MIN_SCALE if self.paper else self.default_cutoff,
            least=self.least_size,
            trim=self.trim,
        )
        object.__setattr__(self, "boxes", boxes)
        object.__setattr__(self, "length", boxes.length)

    @property
    @abstractmethod
    def least_size(self) -> int:
        """The smallest box size for which the method's statistic is defined."""

    @property
    @abstractmethod
    def curve(self) -> BoxCurve:
        """The object that computes the R/S or DFA statistic at every box size."""

    def at_length(self, length: int) -> Self:
        return replace(self, length=length, min_scale=self.cutoff)

    def on_same_scales(self, length: int) -> Self:
        return replace(self, length=length, scales=self.sizes, min_scale=None, max_scale=None)

    @property
    def abscissae(self) -> Floats:
        return np.array(self.boxes.grid, dtype=np.float64)

    @cached_property
    def window(self) -> slice:
        return self.boxes.fitted

    @property
    def cutoff(self) -> int:
        return self.boxes.cutoff

    @property
    def cutoff_in_use(self) -> int:
        return self.sizes[0]

    @property
    def notes(self) -> tuple[str, ...]:
        return self.boxes.notes

    @property
    def sizes(self) -> tuple[int, ...]:
        """The box sizes that enter the regression for H, in increasing order."""
        return self.boxes.grid[self.window]

    @property
    def setting(self) -> str:
        return f"n = {self.sizes[0]:,}…{self.sizes[-1]:,}"

    @property
    def cutoff_choices(self) -> list[int]:
        return list(self.boxes.grid[: self.window.stop - 1])

    @cached_property
    def _log_sizes(self) -> Floats:
        return np.log(self.abscissae[self.window])

    @cached_property
    def _weights(self) -> Floats:
        return slope_weights(self._log_sizes)

    def exponents(self, curves: Curves) -> Floats:
        return slopes(self._weights, self.ordinates(curves)[:, self.window])

    def line(self, curve: Floats, h: float) -> Floats:
        return line_through(self._log_sizes, self.ordinates(curve)[self.window], h)

    def observe(self, values: Floats) -> Observation:
        curves, counts = self.curve.measure_and_count(values[None])
        usable_counts = counts[0, self.window].tolist()
        if 0 in usable_counts:
            raise DataError(
                f"Every box of {self.sizes[usable_counts.index(0)]} values is flat, so "
                f"{self.label} has nothing to measure there. Raise min_scale, or remove the "
                "repeated values."
            )
        notes: tuple[str, ...] = ()
        if flat := self._box_count - int(sum(usable_counts)):
            share = f"{flat:,} of {self._box_count:,} boxes"
            notes = (f"{self.label} left out {share} because they are flat.",)
        # A dot product gives the least-squares slope. `exponents` gives the same for many series
        # at once, but its overhead would add a fifth to the time for one short series.
        curve = curves[0]
        h = float(self._weights.dot(self.ordinates(curve)[self.window]))
        return Observation(h, curve, notes)

    @cached_property
    def _box_count(self) -> int:
        """The number of boxes of all fitted sizes."""
        return sum(len(self.curve.starts(self.length, size)) for size in self.sizes)
