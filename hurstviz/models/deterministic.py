"""The deterministic part of a model: trend, change points and cycles, fitted by least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.models import constants
from hurstviz.models.constants import MAX_TREND_DEGREE
from hurstviz.models.noise_models import bic_penalty
from hurstviz.models.timeline import EVENLY_SPACED, Timeline
from hurstviz.values import Floats


@dataclass(frozen=True)
class Sinusoid:
    """One sinusoidal regressor: the fundamental or a harmonic of a cycle.

    Attributes
    ----------
    period
        The period of the cycle's fundamental, as a number of values.
    harmonic
        1 for the fundamental, 2 for twice its frequency, and so on.
    days
        For a calendar cycle, its period in days (1, 7 or 365.25); otherwise 0. A calendar cycle
        follows the dates of the values, not their positions.
    """

    period: float
    harmonic: int = 1
    days: float = 0.0

    @property
    def frequency(self) -> float:
        """The frequency of this harmonic, in cycles per value."""
        return self.harmonic / self.period

    @property
    def fundamental(self) -> "Sinusoid":
        """The first harmonic of the cycle that this sinusoid belongs to."""
        return Sinusoid(self.period, 1, self.days)

    def rows(self, length: int, days: Floats | None) -> list[Floats]:
        """Return the sinusoid's two regressors, its cosine and sine, at the first `length` times.

        `days` is the time of each value in days, or None if the series has no dates.
        """
        turns = np.arange(length) / self.period
        if self.days and days is not None:
            turns = days[:length] / self.days
        angles = 2 * np.pi * self.harmonic * turns
        return [np.cos(angles), np.sin(angles)]

    def penalty(self, length: int) -> float:
        """Return the sinusoid's BIC penalty in a series of `length` values.

        The penalty covers amplitude and phase, plus a surcharge if the period was searched for. The
        period of a calendar cycle or of a higher harmonic is known in advance.
        """
        known = self.days or self.harmonic > 1
        return 2 * bic_penalty(length) + (0 if known else constants.PERIOD_SEARCH)


@dataclass(frozen=True)
class DeterministicPart:
    """The form of a model's mean: a polynomial trend, shifts in level, and cycles.

    It says which terms there are, and holds no fitted coefficients. The default is a constant.

    Attributes
    ----------
    degree
        The degree of the trend; 0 for none.
    change_points
        The position of the first value of each new level.
    sinusoids
        The sinusoids that make up the cycles.
    """

    degree: int = 0
    change_points: tuple[int, ...] = ()
    sinusoids: tuple[Sinusoid, ...] = ()

    @property
    def moves_level(self) -> bool:
        """Whether there is a trend or a change point."""
        return bool(self.degree or self.change_points)

    def penalty(self, length: int) -> float:
        """Return the BIC penalty for the trend, change points and cycles, for `length` values."""
        units = self.degree
        if self.change_points:
            further = len(self.change_points) - 1
            units += constants.FIRST_CHANGE_POINT + constants.FURTHER_CHANGE_POINT * further
        return units * bic_penalty(length) + sum(
            sinusoid.penalty(length) for sinusoid in self.sinusoids
        )


class Components(NamedTuple):
    """The fitted values of a regression, split into trend, step function and cycles (`season`).

    Each array has one row for each series. The step function, `steps`, includes the intercept.
    """

    trend: Floats
    steps: Floats
    season: Floats


class Regression:
    """Least-squares regression of a series on a polynomial trend, shifts in level and sinusoids.

    The regressors are computed once, for series of `length` values. They serve any
    `DeterministicPart` whose sinusoids are the given `sinusoids` or a leading slice of them.
    """

    def __init__(
        self, length: int, sinusoids: Sequence[Sinusoid] = (), timeline: Timeline = EVENLY_SPACED
    ) -> None:
        time = timeline.trend_times(length)
        squared = time * time
        rows = [row for sinusoid in sinusoids for row in sinusoid.rows(length, timeline.days)]
        self._columns = np.array([time, squared - 1 / 3, (squared - 0.6) * time, *rows])
        self._products = np.einsum("it,jt->ij", self._columns, self._columns)
        # A tiny ridge, since two regressors may be collinear.
        self._products += 1e-10 * length * np.eye(len(self._columns))

    def components(self, rows: Floats, part: DeterministicPart) -> Components:
        """Regress each row on the terms of `part`; return the fitted trend, levels and cycles."""
        weights, steps = self._fit(rows, part)
        trend, sinusoids = slice(part.degree), slice(MAX_TREND_DEGREE, weights.shape[1])
        trend_part, season = (
            np.einsum("ri,it->rt", weights[:, at], self._columns[at]) for at in (trend, sinusoids)
        )
        return Components(trend_part, steps, season)

    def fitted(self, rows: Floats, part: DeterministicPart) -> Floats:
        """Regress each row on the terms of `part`, and return the fitted values."""
        weights, steps = self._fit(rows, part)
        if weights.size:
            steps += np.einsum("ri,it->rt", weights, self._columns[: weights.shape[1]])
        return steps

    def residuals(self, values: Floats, part: DeterministicPart) -> Floats:
        """Regress one series on the terms of `part`, and return the residuals."""
        return np.asarray(values - self.fitted(values[None], part)[0])

    def continued(
        self, values: Floats, part: DeterministicPart, length: int, timeline: Timeline
    ) -> Floats:
        """Fit the deterministic `part` to `values`, and extrapolate it into the future.

        Returns `length` values: the fitted ones, followed by those at the later times of
        `timeline`. Cycles and a linear trend continue. A quadratic or cubic trend would soon be
        absurd, so it is held at its last value.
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
        """Solve the regression for each row; return the coefficients and the fitted step function.

        There is a coefficient for each regressor up to the last one that `part` uses, and it is 0
        for those that `part` skips. The step function is each segment's intercept, at each time.
        """
        edges = np.array([0, *part.change_points, rows.shape[1]])
        starts, sizes = edges[:-1], edges[1:] - edges[:-1]
        levels = np.add.reduceat(rows, starts, axis=1) / sizes
        end = MAX_TREND_DEGREE + 2 * len(part.sinusoids) if part.sinusoids else part.degree
        weights = np.zeros((len(rows), end))
        if end:
            columns = self._columns[:end]
            used = [*range(part.degree), *range(MAX_TREND_DEGREE, end)]
            # Each segment has its own intercept, so the regressors are centred within segments.
            sums = np.add.reduceat(columns, starts, axis=1)[used]
            products = self._products[used][:, used] - (sums / sizes) @ sums.T
            cross_products = np.einsum("rt,it->ri", rows, columns)[:, used] - levels @ sums.T
            weights[:, used] = np.linalg.solve(products, cross_products.T).T
            levels -= weights[:, used] @ (sums / sizes)
        return weights, np.repeat(levels, sizes, axis=1)


@kernel
def without_cubic(rows: Floats) -> Floats:
    """Subtract a least-squares cubic trend from each row in place, and return the rows.

    The function is compiled because the search for cycles calls it often.
    """
    length = rows.shape[1]
    # These constants make 1, t, t² − second and t³ − third × t orthogonal on centred positions.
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
