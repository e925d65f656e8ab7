"""What the noise lies on: a trend, level shifts and cycles, fitted by least squares."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hurstviz.contest.noises import log_length
from hurstviz.estimators.compiled import helper, kernel
from hurstviz.values import Floats

_MOST_SHIFTS = 10
MOST_DEGREE = 3


@dataclass(frozen=True)
class Wave:
    """Harmonic number `harmonic` of a cycle of `period` values, or of that many `days`."""

    period: float
    harmonic: int = 1
    days: float = 0.0

    @property
    def frequency(self) -> float:
        return self.harmonic / self.period

    def rows(self, length: int, days: Floats | None) -> list[Floats]:
        turns = np.arange(length) / self.period
        if self.days and days is not None:
            turns = days[:length] / self.days
        angles = 2 * np.pi * self.harmonic * turns
        return [np.cos(angles), np.sin(angles)]

    def price(self, length: int) -> float:
        """Two parameters, and the search among all frequencies if this one was not known."""
        return 2 * log_length(length) + (0 if self.days or self.harmonic > 1 else 10)


@dataclass(frozen=True)
class Mean:
    """A polynomial of this `degree`, a new level from each position in `shifts`, and `waves`."""

    degree: int = 0
    shifts: tuple[int, ...] = ()
    waves: tuple[Wave, ...] = ()

    def price(self, length: int) -> float:
        """ln L for each coefficient, and for each date."""
        of_waves = sum(wave.price(length) for wave in self.waves)
        return of_waves + log_length(length) * (self.degree + 2 * len(self.shifts))


class Parts(NamedTuple):
    """The fitted trend, steps and season of each row. The steps carry the level."""

    trend: Floats
    steps: Floats
    season: Floats


class Regression:
    """Fits any `Mean` whose waves are these `waves`, or the first of them."""

    def __init__(self, length: int, waves: Sequence[Wave] = (), days: Floats | None = None) -> None:
        time = np.linspace(-1, 1, length)
        squared, rows = time * time, [row for wave in waves for row in wave.rows(length, days)]
        self._columns = np.array([time, squared - 1 / 3, (squared - 0.6) * time, *rows])
        self._products = np.einsum("it,jt->ij", self._columns, self._columns)
        self._products += 1e-10 * length * np.eye(len(self._columns))  # a wave may repeat another

    def parts(self, rows: Floats, mean: Mean) -> Parts:
        weights, steps = self._fit(rows, mean)
        trend, waves = slice(mean.degree), slice(MOST_DEGREE, weights.shape[1])
        trend_part, season = (
            np.einsum("ri,it->rt", weights[:, at], self._columns[at]) for at in (trend, waves)
        )
        return Parts(trend_part, steps, season)

    def fitted(self, rows: Floats, mean: Mean) -> Floats:
        weights, steps = self._fit(rows, mean)
        if weights.size:
            steps += np.einsum("ri,it->rt", weights, self._columns[: weights.shape[1]])
        return steps

    def residuals(self, values: Floats, mean: Mean) -> Floats:
        return np.asarray(values - self.fitted(values[None], mean)[0])

    def _fit(self, rows: Floats, mean: Mean) -> tuple[Floats, Floats]:
        """The weight of each column up to the last one used, and the steps."""
        edges = np.array([0, *mean.shifts, rows.shape[1]])
        starts, sizes = edges[:-1], edges[1:] - edges[:-1]
        levels = np.add.reduceat(rows, starts, axis=1) / sizes
        end = MOST_DEGREE + 2 * len(mean.waves) if mean.waves else mean.degree
        weights = np.zeros((len(rows), end))
        if end:
            columns, used = self._columns[:end], [*range(mean.degree), *range(MOST_DEGREE, end)]
            # Each stretch has its own level, so the columns count only as they vary within it.
            sums = np.add.reduceat(columns, starts, axis=1)[used]
            products = self._products[used][:, used] - (sums / sizes) @ sums.T
            shared = np.einsum("rt,it->ri", rows, columns)[:, used] - levels @ sums.T
            weights[:, used] = np.linalg.solve(products, shared.T).T
            levels -= weights[:, used] @ (sums / sizes)
        return weights, np.repeat(levels, sizes, axis=1)


@kernel
def without_cubic(rows: Floats) -> Floats:
    """Take the highest trend out of each row, in place. The search for cycles does that often."""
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


def candidate_means(
    values: Floats, regression: Regression, waves: tuple[Wave, ...]
) -> Iterator[Mean]:
    """A constant, three trends, a line with one shift, and ever more shifts while they may pay."""
    yield from (Mean(degree, (), waves) for degree in range(MOST_DEGREE + 1))
    length, shortest = len(values), max(5, len(values) // 100)
    about_line = regression.residuals(values, Mean(1, (), waves))
    yield Mean(1, (_shift_beside_line(about_line, shortest),), waves)
    rest = regression.residuals(values, Mean(0, (), waves))
    sums, unexplained = np.concatenate([[0.0], np.cumsum(rest)]), float(np.square(rest).sum())
    cuts, explained, idle = np.array([0, length]), 0.0, 0
    while len(cuts) - 2 < min(_MOST_SHIFTS, length // 20) and idle < 3:
        cuts = _with_one_more(sums, cuts, shortest)
        before, explained = explained, float((np.diff(sums[cuts]) ** 2 / np.diff(cuts)).sum())
        # The two ends of a short bump pay only together, so a few idle steps are allowed.
        pays = length * (explained - before) > math.log(length) * (unexplained - explained)
        idle = 0 if pays else idle + 1
        if pays or len(cuts) == 3:
            yield Mean(0, tuple(cuts[1:-1].tolist()), waves)


def _shift_beside_line(residuals: Floats, shortest: int) -> int:
    length, k = len(residuals), np.arange(1.0, len(residuals))
    spread = k * (length - k) / length
    gains = np.cumsum(residuals)[:-1] ** 2 / (spread * (1 - 3 * spread * length / (length**2 - 1)))
    return shortest + int(gains[shortest - 1 : length - shortest].argmax())


@helper
def _best_cut(sums: Floats, first: int, end: int, shortest: int) -> tuple[float, int]:
    best, where, mean = -1.0, first, (sums[end] - sums[first]) / (end - first)
    for k in range(first + shortest, end - shortest + 1):
        excess = sums[k] - sums[first] - (k - first) * mean
        gain = excess * excess * (end - first) / ((k - first) * float(end - k))
        if gain > best * (1 + 1e-9):  # so that rounding cannot break a tie
            best, where = gain, k
    return best, where


@kernel
def _with_one_more(sums: Floats, cuts: NDArray[np.intp], shortest: int) -> NDArray[np.intp]:
    """Split the stretch that gains most, then move each cut to its best place."""
    best, where = -1.0, 0
    for i in range(len(cuts) - 1):
        gain, k = _best_cut(sums, cuts[i], cuts[i + 1], shortest)
        if gain > best * (1 + 1e-9):
            best, where = gain, k
    more = np.full(len(cuts) + 1, where)
    for i in range(len(cuts)):
        more[i + (cuts[i] > where)] = cuts[i]
    for _ in range(2):
        for i in range(1, len(more) - 1):
            more[i] = _best_cut(sums, more[i - 1], more[i + 1], shortest)[1]
    return more
