"""Take cycles, a trend or level shifts out of a series, and out of simulated paths alike."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hurstviz.selection.deterministic import DeterministicPart, Regression, Sinusoid
from hurstviz.selection.fitting import FittedModels
from hurstviz.selection.timeline import Timeline
from hurstviz.values import Floats

REMOVABLE = ("cycles", "trend", "shifts")


@dataclass(frozen=True)
class DeterministicRemoval:
    """Regresses this deterministic part out of each row, which keeps its mean.

    `days` and `positions` are those of the series' `Timeline`, as bytes so that they can be hashed.
    """

    part: DeterministicPart
    days: bytes = b""
    positions: bytes = b""

    def __call__(self, rows: Floats) -> Floats:
        length = rows.shape[1]  # the paper's settings drop the last values
        inside = tuple(at for at in self.part.change_points if at < length)
        part = replace(self.part, change_points=inside)
        regression, sinusoids, neighbours = _design(
            part.sinusoids, length, self.days, self.positions
        )
        rest = rows - regression.fitted(rows, part)
        # A hole in the periodogram would throw GPH, so a sinusoid keeps its neighbour's strength.
        weights = np.einsum("rt,it->ri", rest, neighbours) * (2 / length)
        rest += np.einsum("ri,it->rt", weights, sinusoids) + rows.mean(axis=1, keepdims=True)
        return rest


@lru_cache(maxsize=2)
def _design(
    sinusoids: tuple[Sinusoid, ...], length: int, day_bytes: bytes, position_bytes: bytes
) -> tuple[Regression, Floats, Floats]:
    """The regression, the rows of its sinusoids, and those of sinusoids with one turn less."""
    days, positions = (np.frombuffer(raw) if raw else None for raw in (day_bytes, position_bytes))
    rows = np.array([one.rows(length, days) for one in sinusoids]).reshape(-1, 2, length)
    slower = (rows[:, 0] + 1j * rows[:, 1]) * np.exp(-2j * np.pi * np.arange(length) / length)
    neighbours = np.stack([slower.real, slower.imag], axis=1)
    regression = Regression(length, sinusoids, Timeline(days, positions))
    return regression, rows.reshape(-1, length), neighbours.reshape(-1, length)


def removal_of(
    fitted: FittedModels, found: DeterministicPart, kinds: Collection[str]
) -> DeterministicRemoval:
    """What was `found` of these kinds.

    If no trend was found, a straight line is removed. If no change points were, they are those of
    the best model without a trend, which may have none.
    """
    degree = max(1, found.degree) if "trend" in kinds else 0
    change_points = found.change_points if "shifts" in kinds else ()
    if "shifts" in kinds and "trend" not in kinds and not change_points:
        parts = (model.deterministic for model in fitted.rivals)
        change_points = next(part for part in parts if not part.degree).change_points
    sinusoids = found.sinusoids if "cycles" in kinds else ()
    # Times that the removal does not use are left out, so that more series share a simulation.
    days = fitted.timeline.days if any(sinusoid.days for sinusoid in sinusoids) else None
    positions = fitted.timeline.positions if degree else None
    as_bytes = (b"" if times is None else times.tobytes() for times in (days, positions))
    return DeterministicRemoval(DeterministicPart(degree, change_points, sinusoids), *as_bytes)
