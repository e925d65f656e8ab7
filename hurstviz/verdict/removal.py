"""Subtract cycles, a trend or level shifts from a series, and likewise from simulated paths."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hurstviz.models.deterministic import DeterministicPart, Regression, Sinusoid
from hurstviz.models.evidence import SelectionResult
from hurstviz.models.timeline import Timeline
from hurstviz.values import Floats


@dataclass(frozen=True)
class DeterministicRemoval:
    """A callable that regresses a trend, level shifts and cycles out of each row of an array.

    Each row keeps its mean. `part` lists the terms to remove. `days` and `positions` are the arrays
    of the series' `Timeline`, stored as bytes so that the object can be hashed.
    """

    part: DeterministicPart
    days: bytes = b""
    positions: bytes = b""

    def __call__(self, rows: Floats) -> Floats:
        # This can be less than the series' length: the paper's settings drop the last values.
        length = rows.shape[1]
        inside = tuple(position for position in self.part.change_points if position < length)
        part = replace(self.part, change_points=inside)
        regression, sinusoids, neighbours = _design(
            part.sinusoids, length, self.days, self.positions
        )
        residuals = rows - regression.fitted(rows, part)
        # A periodogram ordinate of zero would distort GPH, which takes logarithms. So each removed
        # sinusoid is put back with the amplitude of its neighbouring frequency.
        weights = np.einsum("rt,it->ri", residuals, neighbours) * (2 / length)
        residuals += np.einsum("ri,it->rt", weights, sinusoids) + rows.mean(axis=1, keepdims=True)
        return residuals


@lru_cache(maxsize=2)
def _design(
    sinusoids: tuple[Sinusoid, ...], length: int, day_bytes: bytes, position_bytes: bytes
) -> tuple[Regression, Floats, Floats]:
    """Return the `Regression` that subtracts these sinusoids, and two arrays of regressors.

    The first array has the cosine and sine of each sinusoid, and the second has them one Fourier
    frequency lower. Subtracting a sinusoid would leave a zero in the periodogram, so the amplitudes
    at that lower frequency are put in its place.
    """
    days, positions = (np.frombuffer(raw) if raw else None for raw in (day_bytes, position_bytes))
    rows = np.array([sinusoid.rows(length, days) for sinusoid in sinusoids]).reshape(-1, 2, length)
    slower = (rows[:, 0] + 1j * rows[:, 1]) * np.exp(-2j * np.pi * np.arange(length) / length)
    neighbours = np.stack([slower.real, slower.imag], axis=1)
    regression = Regression(length, sinusoids, Timeline(days, positions))
    return regression, rows.reshape(-1, length), neighbours.reshape(-1, length)


def removal_of(selection: SelectionResult, kinds: Collection[str]) -> DeterministicRemoval:
    """Build the function that subtracts the requested `kinds` of structure from a series.

    `kinds` holds any of "cycles", "trend" and "shifts", as the chosen model has them.
    If "trend" is requested but none was detected, a straight line is removed. If
    "shifts" is requested without "trend" and none was detected, the change points come from the
    best short-memory model without a trend, which may have none either.
    """
    fitted, detected = selection.fitted, selection.model.deterministic
    degree = max(1, detected.degree) if "trend" in kinds else 0
    change_points = detected.change_points if "shifts" in kinds else ()
    if "shifts" in kinds and "trend" not in kinds and not change_points:
        parts = (model.deterministic for model in fitted.rivals)
        change_points = next(part for part in parts if not part.degree).change_points
    sinusoids = detected.sinusoids if "cycles" in kinds else ()
    # Times that the removal does not use are left out, so that more series share a simulation.
    days = fitted.timeline.days if any(sinusoid.days for sinusoid in sinusoids) else None
    positions = fitted.timeline.positions if degree else None
    as_bytes = (b"" if times is None else times.tobytes() for times in (days, positions))
    return DeterministicRemoval(DeterministicPart(degree, change_points, sinusoids), *as_bytes)
