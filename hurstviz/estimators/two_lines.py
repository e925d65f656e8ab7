"""DFA's log-log curve, and two lines through it that meet at one of its sizes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hurstviz.estimators.boxes import BoxCurve
from hurstviz.values import Floats


@dataclass(frozen=True)
class TwoLines:
    """A `Curve` of pooled log F, with fits that weigh each size by its number of boxes."""

    sizes: tuple[int, ...]
    order: int

    @property
    def width(self) -> int:
        return len(self.sizes)

    def measure(self, paths: Floats) -> Floats:
        """Flat boxes count as zeros. Leaving them out would lift the small sizes: a false bend."""
        curves, kept = BoxCurve(self.sizes, self.order, pooled=True).measure_and_count(paths)
        with np.errstate(divide="ignore"):
            return np.asarray(curves + np.log(kept / (paths.shape[1] // np.array(self.sizes))) / 2)

    @cached_property
    def knots(self) -> list[int]:
        """Where the lines may meet: each must span an octave."""
        return [n for n in self.sizes if 2 * self.sizes[0] <= n <= self.sizes[-1] / 2]

    @cached_property
    def slope_weights(self) -> Floats:
        """Those of a single line."""
        return np.asarray(self._solver(self._straight)[1])

    def one_line(self, curves: Floats) -> Floats:
        """The single line through each row, at every size."""
        return np.asarray(
            np.einsum("mn,pn->pm", self._straight @ self._solver(self._straight), curves)
        )

    @property
    def _straight(self) -> Floats:
        return np.vander(np.log(self.sizes), 2, increasing=True)

    @cached_property
    def bend_weights(self) -> Floats:
        """For each knot, those of the slope above it less the slope below it."""
        return np.array([np.diff(self.fit_weights(knot)[1:], axis=0)[0] for knot in self.knots])

    def fit_weights(self, knot: int) -> Floats:
        """Those of the height at the knot, of the slope below it and of the slope above it."""
        return self._solver(self._design(knot))

    def best_knot(self, curve: Floats) -> int:
        def misfit(knot: int) -> float:
            errors = curve - self._design(knot) @ self.fit_weights(knot) @ curve
            return float(np.sum(errors**2 / self.sizes))

        return min(self.knots, key=misfit)

    def _design(self, knot: int) -> Floats:
        x = np.log(np.array(self.sizes) / knot)
        return np.column_stack([np.ones(len(x)), np.minimum(x, 0), np.maximum(x, 0)])

    def _solver(self, design: Floats) -> Floats:
        weighted = design.T / self.sizes
        return np.asarray(np.linalg.solve(weighted @ design, weighted), dtype=np.float64)
