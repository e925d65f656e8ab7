"""What R/S and DFA share: a statistic averaged over boxes, and its slope against box size."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from hurstviz.errors import DataError
from hurstviz.estimators.box_kernels import box_averages
from hurstviz.estimators.fit import Curves, Fit, Tuning, line_through, slope_weights, slopes
from hurstviz.estimators.scales import choose_boxes
from hurstviz.values import Floats


@dataclass(frozen=True)
class BoxCurve:
    sizes: tuple[int, ...]
    order: int
    pooled: bool = False

    @property
    def width(self) -> int:
        return len(self.sizes)

    def measure(self, paths: Floats) -> Floats:
        return self.measure_and_count(paths)[0]

    def measure_and_count(self, paths: Floats) -> tuple[Floats, Floats]:
        sizes = np.array(self.sizes, dtype=np.int64)
        averages, boxes = box_averages(np.ascontiguousarray(paths), sizes, self.order, self.pooled)
        return np.log(averages) / (2 if self.pooled else 1), boxes


class BoxFit(Fit):
    x_title = "box size n"
    cutoff_title = "smallest box"
    default_cutoff: ClassVar[int]

    @classmethod
    @abstractmethod
    def least_size(cls, tuning: Tuning) -> int:
        """The smallest box in which the statistic is defined."""

    @property
    @abstractmethod
    def curve(self) -> BoxCurve: ...

    @classmethod
    def plan(cls, length: int, tuning: Tuning) -> Self:
        boxes = choose_boxes(
            length,
            tuning.scales,
            tuning.cutoff,
            tuning.max_scale,
            label=cls.title,
            default=tuning.default_min_scale or cls.default_cutoff,
            least=cls.least_size(tuning),
            trim=tuning.trim,
        )
        return cls(boxes.length, boxes.grid, boxes.fitted, boxes.cutoff, tuning, boxes.notes)

    def at_length(self, length: int) -> Self:
        return self.plan(length, replace(self.tuning, cutoff=self.cutoff))

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        return tuple(self.grid[self.window])

    @property
    def setting(self) -> str:
        return f"n = {self.sizes[0]:,}…{self.sizes[-1]:,}"

    @property
    def cutoff_choices(self) -> list[int]:
        sizes = self.grid[: self.fitted.stop - 1]
        return [self.cutoff if size == self.sizes[0] else size for size in sizes]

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

    def observe(self, values: Floats) -> tuple[Floats, tuple[str, ...]]:
        curves, counts = self.curve.measure_and_count(values[None])
        kept = counts[0, self.window].tolist()
        if 0 in kept:
            raise DataError(
                f"Every box of {self.sizes[kept.index(0)]} values is flat, so {self.label} has "
                "nothing to measure there. Raise min_scale, or remove the repeated values."
            )
        total = sum(self.length // size for size in self.sizes)
        flat = total - int(sum(kept))
        note = f"{self.label} left out {flat:,} of {total:,} boxes because they are flat."
        return curves[0], (note,) if flat else ()
