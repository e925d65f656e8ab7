"""A fitted model in the data's own terms: dates, periods and sizes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.clock import Clock
from hurstviz.contest.contest import Contest, Entry
from hurstviz.contest.diagnosis import resonance
from hurstviz.contest.means import Mean, Regression, Wave
from hurstviz.sources.tidy import name_place
from hurstviz.values import Floats


@dataclass(frozen=True)
class Cycle:
    """`period` is in the clock's unit, and `days` that of the calendar, if it is one of those.

    An irregular cycle keeps no beat, so it is part of the noise and cannot be removed.
    """

    period: float
    days: float = 0.0
    regular: bool = True


@dataclass(frozen=True, eq=False)
class Structure:
    """`shifts` gives each jump by the last date before it; `trend` is the rise over the series."""

    clock: Clock
    shifts: dict[Any, float]
    trend: float
    curved: bool
    cycles: tuple[Cycle, ...]
    level: Floats
    season: Floats

    @classmethod
    def of(cls, series: pd.Series, clock: Clock, contest: Contest, entry: Entry) -> "Structure":
        found = cls.of_mean(series, clock, entry.mean)
        if (values := resonance(contest, entry)) is None:
            return found
        period = clock.period(values)
        # What a changing season leaves behind peaks at its period, or at a harmonic of it.
        turns = [cycle.period / period for cycle in found.cycles]
        if any(n > 0.8 and abs(n - round(n)) < 0.2 for n in turns):
            return found
        cycles = sorted([*found.cycles, Cycle(period, regular=False)], key=lambda c: -c.period)
        return replace(found, cycles=tuple(cycles))

    @classmethod
    def of_mean(cls, series: pd.Series, clock: Clock, mean: Mean) -> "Structure":
        regression = Regression(len(series), mean.waves, clock.days)
        trend, steps, season = (part[0] for part in regression.parts(series.to_numpy()[None], mean))
        befores = np.array(mean.shifts, dtype=np.intp) - 1
        jumps = (steps[befores + 1] - steps[befores]).tolist()
        shifts = dict(zip(series.index[befores].tolist(), jumps, strict=True))
        cycles = [
            Cycle(clock.period(w.period, w.days), w.days) for w in _basic(mean.waves, len(series))
        ]
        rise = float(trend[-1] - trend[0])
        return cls(clock, shifts, rise, mean.degree > 1, tuple(cycles), trend + steps, season)

    def as_dict(self) -> dict[str, Any]:
        shifts = {name_place(place): jump for place, jump in self.shifts.items()}
        return {"shifts": shifts, "cycles": [c.period for c in self.cycles], "trend": self.trend}


def _basic(waves: tuple[Wave, ...], length: int) -> list[Wave]:
    """One wave for each cycle, the slowest first: no harmonics, no near twins of a strong one."""
    distinct: list[Wave] = []
    for wave in (Wave(one.period, 1, one.days) for one in waves):
        if all(abs(wave.period / other.period - 1) > 0.2 for other in distinct):
            distinct.append(wave)

    def is_overtone(wave: Wave, of: Wave) -> bool:
        turns = of.period / wave.period
        slack = min(0.2, max(0.02 * turns, 2.5 * of.period / length))
        return 1.5 < turns < 12.5 and abs(turns - round(turns)) < slack

    basic = [w for w in distinct if w.days or not any(is_overtone(w, other) for other in distinct)]
    return sorted(basic, key=lambda wave: -wave.period)
