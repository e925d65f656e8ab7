"""The deterministic part of a model: trend, change points and cycles, fitted by least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hurstviz.estimators.kernels.compiled import kernel
from hurstviz.selection import constants
from hurstviz.selection.constants import MAX_TREND_DEGREE
from hurstviz.selection.noise_models import bic_penalty
from hurstviz.selection.timeline import EVENLY_SPACED, Timeline
from hurstviz.values import Floats


@dataclass(frozen=True)
class Sinusoid:
    """Harmonic number `harmonic` of a cycle of `period` values, or of that many calendar `days`."""

    period: float
    harmonic: int = 1
    days: float = 0.0

    @property
    def frequency(self) -> float:
        return self.harmonic / self.period

    @property
    def fundamental(self) -> "Sinusoid":
        return Sinusoid(self.period, 1, self.days)

    def rows(self, length: int, days: Floats | None) -> list[Floats]:
        """The sinusoid's cosine and sine at each time."""
        turns = np.arange(length) / self.period
        if self.days and days is not None:
            turns = days[:length] / self.days
        angles = 2 * np.pi * self.harmonic * turns
        return [np.cos(angles), np.sin(angles)]

    def penalty(self, length: int) -> float:
        """The penalty for two parameters, and for the search for the period if there was one."""
        known = self.days or self.harmonic > 1
        return 2 * bic_penalty(length) + (0 if known else constants.PERIOD_SEARCH)


@dataclass(frozen=True)
class DeterministicPart:
    """A polynomial of this `degree`, a new level from each of `change_points`, and `sinusoids`."""

    degree: int = 0
    change_points: tuple[int, ...] = ()
    sinusoids: tuple[Sinusoid, ...] = ()

    @property
    def moves_level(self) -> bool:
        return bool(self.degree or self.change_points)

    def penalty(self, length: int) -> float:
        units = self.degree
        if self.change_points:
            further = len(self.change_points) - 1
            units += constants.FIRST_CHANGE_POINT + constants.FURTHER_CHANGE_POINT * further
        return units * bic_penalty(length) + sum(one.penalty(length) for one in self.sinusoids)


class Components(NamedTuple):
    """The fitted trend, steps and season of each row. The steps carry the level."""

    trend: Floats
    steps: Floats
    season: Floats


class Regression:
    """Fits any `DeterministicPart` whose sinusoids are these `sinusoids`, or the first of them."""

    def __init__(
        self, length: int, sinusoids: Sequence[Sinusoid] = (), timeline: Timeline = EVENLY_SPACED
    ) -> None:
        time = timeline.trend_times(length)
        squared = time * time
        rows = [row for sinusoid in sinusoids for row in sinusoid.rows(length, timeline.days)]
        self._columns = np.array([time, squared - 1 / 3, (squared - 0.6) * time, *rows])
        self._products = np.einsum("it,jt->ij", self._columns, self._columns)
        self._products += 1e-10 * length * np.eye(len(self._columns))  # two may be alike

    def components(self, rows: Floats, part: DeterministicPart) -> Components:
        weights, steps = self._fit(rows, part)
        trend, sinusoids = slice(part.degree), slice(MAX_TREND_DEGREE, weights.shape[1])
        trend_part, season = (
            np.einsum("ri,it->rt", weights[:, at], self._columns[at]) for at in (trend, sinusoids)
        )
        return Components(trend_part, steps, season)

    def fitted(self, rows: Floats, part: DeterministicPart) -> Floats:
        weights, steps = self._fit(rows, part)
        if weights.size:
            steps += np.einsum("ri,it->rt", weights, self._columns[: weights.shape[1]])
        return steps

    def residuals(self, values: Floats, part: DeterministicPart) -> Floats:
        return np.asarray(values - self.fitted(values[None], part)[0])

    def continued(
        self, values: Floats, part: DeterministicPart, length: int, timeline: Timeline
    ) -> Floats:
        """The part as fitted to `values`, carried on to the first `length` times of `timeline`.

        Cycles and a straight trend go on. A curved trend would soon be absurd, so it stays level.
        """
        (weights,), _ = self._fit(values[None], part)
        (trend,), (steps,), _ = self.components(values[None], part)
        path = np.pad(trend + steps, (0, length - len(values)), mode="edge")
        if part.degree == 1:
            later_times = timeline.trend_times(length, len(values))[len(values) :]
            path[len(values) :] += weights[0] * (later_times - 1)
        days = timeline.days
        waves = (row for sinusoid in part.sinusoids for row in sinusoid.rows(length, days))
        for weight, wave in zip(weights[MAX_TREND_DEGREE:], waves, strict=True):
            path += weight * wave
        return path

    def _fit(self, rows: Floats, part: DeterministicPart) -> tuple[Floats, Floats]:
        """The weight of each column up to the last one used, and the steps."""
        edges = np.array([0, *part.change_points, rows.shape[1]])
        starts, sizes = edges[:-1], edges[1:] - edges[:-1]
        levels = np.add.reduceat(rows, starts, axis=1) / sizes
        end = MAX_TREND_DEGREE + 2 * len(part.sinusoids) if part.sinusoids else part.degree
        weights = np.zeros((len(rows), end))
        if end:
            columns, used = (
                self._columns[:end],
                [*range(part.degree), *range(MAX_TREND_DEGREE, end)],
            )
            # Each segment has its own level, so the columns count only as they vary within it.
            sums = np.add.reduceat(columns, starts, axis=1)[used]
            products = self._products[used][:, used] - (sums / sizes) @ sums.T
            shared = np.einsum("rt,it->ri", rows, columns)[:, used] - levels @ sums.T
            weights[:, used] = np.linalg.solve(products, shared.T).T
            levels -= weights[:, used] @ (sums / sizes)
        return weights, np.repeat(levels, sizes, axis=1)


@kernel
def without_cubic(rows: Floats) -> Floats:
    """Take a cubic trend out of each row, in place. The search for cycles does that often."""
    length = rows.shape[1]
    # With these, 1, t, t² − second and t³ − third × t are orthogonal on the centred positions.
    second, third = (length * length - 1) / 12, (3 * length * length - 7) / 20
    for row in rows:
        level = slope = bend = twist = bends = twists = 0.0
        for at in range(length):
            t = at - (length - 1) / 2
            square, cube = t * t - second, (t * t - third) * t
            level, slope = level + row[at], slope + row[at] * t
            bend, bends = bend + row[at] * square, bends + square * square
            twist, twists = twist + row[at] * cube, twists + cube * cube
        level, slope = level / length, slope / (second * length)
        bend, twist = bend / bends, twist / twists
        for at in range(length):
            t = at - (length - 1) / 2
            row[at] -= level + bend * (t * t - second) + (slope + twist * (t * t - third)) * t
    return rows
