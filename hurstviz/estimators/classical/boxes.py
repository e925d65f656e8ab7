"""What R/S and DFA share: a statistic averaged over boxes, and its slope against box size."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from hurstviz.errors import DataError
from hurstviz.estimators.classical.box_sizes import (
    DEFAULT_RULE,
    Boxes,
    Scales,
    as_scales,
    choose_boxes,
)
from hurstviz.estimators.estimator import (
    CUTOFF,
    CurveEstimator,
    Curves,
    Observation,
    line_through,
    slope_weights,
    slopes,
)
from hurstviz.estimators.kernels.box_statistics import FLAT, box_averages, box_variances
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
    sizes: tuple[int, ...]
    order: int
    pooled: bool = False
    overlap: float = 0.0  # the share of a DFA box that the next one covers too

    @property
    def width(self) -> int:
        return len(self.sizes)

    def measure(self, paths: Floats) -> Floats:
        return self.measure_and_count(paths)[0]

    def measure_and_count(self, paths: Floats) -> tuple[Floats, Floats]:
        paths, sizes = np.ascontiguousarray(paths), np.array(self.sizes, dtype=np.int64)
        if self.overlap:
            averages, boxes = np.stack([self._overlapping(paths, n) for n in self.sizes], axis=-1)
        else:
            averages, boxes = box_averages(paths, sizes, self.order, self.pooled)
        return np.log(averages) / (2 if self.pooled else 1), boxes

    def starts(self, length: int, n: int) -> range:
        """Where the boxes of n values begin."""
        return range(0, length - n + 1, max(1, int(n * (1 - self.overlap) + 1e-9)))

    def _overlapping(self, paths: Floats, n: int) -> Floats:
        at = self.starts(paths.shape[1], n)
        starts = np.arange(at.start, at.stop, at.step, dtype=np.int64)
        variances = box_variances(paths, n, starts, self.order)
        usable = variances > FLAT**2
        variances *= usable
        totals = (variances if self.pooled else np.sqrt(variances)).sum(axis=1)
        boxes = np.count_nonzero(usable, axis=1)
        return np.array([totals / np.where(boxes, boxes, np.nan), boxes])


@dataclass(frozen=True)
class BoxEstimator(CurveEstimator):
    x_title = "box size n"
    cutoff_title = "smallest box"
    cutoff_option = "min_scale"
    study_cutoff = "n ≥ {:g}"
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
        usual = "divisors" if self.paper else DEFAULT_RULE
        boxes = choose_boxes(
            self.length,
            usual if self.scales is None else self.scales,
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
        """The smallest box in which the statistic is defined."""

    @property
    @abstractmethod
    def curve(self) -> BoxCurve: ...

    def at_length(self, length: int) -> Self:
        return replace(self, length=length, min_scale=self.cutoff)

    @property
    def abscissae(self) -> Floats:
        return np.array(self.boxes.grid, dtype=np.float64)

    @property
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
        kept = counts[0, self.window].tolist()
        if 0 in kept:
            raise DataError(
                f"Every box of {self.sizes[kept.index(0)]} values is flat, so {self.label} has "
                "nothing to measure there. Raise min_scale, or remove the repeated values."
            )
        total = sum(len(self.curve.starts(self.length, size)) for size in self.sizes)
        flat = total - int(sum(kept))
        note = f"{self.label} left out {flat:,} of {total:,} boxes because they are flat."
        return Observation(float(self.exponents(curves)[0]), curves[0], (note,) if flat else ())
