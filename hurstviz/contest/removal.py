"""Take cycles, a trend or level shifts out of a series, and out of simulated paths alike."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hurstviz.contest.contest import Contest, Entry
from hurstviz.contest.means import Mean, Regression, Wave
from hurstviz.values import Floats

REMOVABLE = ("cycles", "trend", "shifts")


@dataclass(frozen=True)
class MeanRemoval:
    """Regresses these periods, degree and dates out of each row, which keeps its mean."""

    mean: Mean
    days: bytes = b""

    def __call__(self, rows: Floats) -> Floats:
        length = rows.shape[1]  # the paper's settings drop the last values
        mean = replace(self.mean, shifts=tuple(at for at in self.mean.shifts if at < length))
        regression, waves, neighbours = _design(mean.waves, length, self.days)
        rest = rows - regression.fitted(rows, mean)
        # A hole in the periodogram would throw GPH, so a wave keeps its neighbour's strength.
        weights = np.einsum("rt,it->ri", rest, neighbours) * (2 / length)
        rest += np.einsum("ri,it->rt", weights, waves) + rows.mean(axis=1, keepdims=True)
        return rest


@lru_cache(maxsize=2)
def _design(
    waves: tuple[Wave, ...], length: int, dates: bytes
) -> tuple[Regression, Floats, Floats]:
    """The regression, the rows of its waves, and those of waves that make one turn less."""
    days = np.frombuffer(dates) if dates else None
    rows = np.array([wave.rows(length, days) for wave in waves]).reshape(-1, 2, length)
    slower = (rows[:, 0] + 1j * rows[:, 1]) * np.exp(-2j * np.pi * np.arange(length) / length)
    neighbours = np.stack([slower.real, slower.imag], axis=1)
    return Regression(length, waves, days), rows.reshape(-1, length), neighbours.reshape(-1, length)


def removal_of(contest: Contest, kinds: Collection[str]) -> MeanRemoval:
    """What the winner has of these kinds.

    A trend that it lacks is a straight line. Shifts that it lacks are those of the best model that
    has some, if that beats a constant mean.
    """
    winner = contest.ranking[0]
    degree = max(1, winner.mean.degree) if "trend" in kinds else 0
    shifts = winner.mean.shifts if "shifts" in kinds else ()
    if "shifts" in kinds and "trend" not in kinds and not shifts:
        shifts = next(filter(_has_no_trend, contest.ranking)).mean.shifts
    waves = winner.mean.waves if "cycles" in kinds else ()
    dated = contest.days is not None and any(wave.days for wave in waves)
    return MeanRemoval(
        Mean(degree, shifts, waves), np.asarray(contest.days).tobytes() if dated else b""
    )


def _has_no_trend(entry: Entry) -> bool:
    return not entry.mean.degree
