"""A fitted model in the data's own terms: dates, periods and sizes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.preparation.clock import Clock
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.selection import constants
from hurstviz.selection.deterministic import DeterministicPart, Regression, Sinusoid
from hurstviz.selection.diagnostics import irregular_period
from hurstviz.selection.fitting import FittedModel
from hurstviz.sources.tidy import name_place
from hurstviz.values import Floats


@dataclass(frozen=True)
class Cycle:
    """A cycle whose `period` is in the clock's unit. `days` is set if it is the calendar's.

    An irregular cycle keeps no beat, so it is part of the noise and cannot be removed. A cycle
    that is only `roughly` the calendar's keeps its own period.
    """

    period: float
    days: float = 0.0
    regular: bool = True
    roughly: bool = False


@dataclass(frozen=True, eq=False)
class Structure:
    """A model's features.

    `shifts` has each jump by the date before it; `trend` is the whole rise.
    """

    clock: Clock
    shifts: dict[Any, float]
    trend: float
    curved: bool
    cycles: tuple[Cycle, ...]
    level: Floats
    season: Floats

    @classmethod
    def of(cls, data: PreparedSeries, model: FittedModel) -> "Structure":
        """The model's deterministic part, and any irregular cycle of its noise."""
        found = cls.of_part(data.trusted, data.clock, model.deterministic)
        if (values := irregular_period(data.models.fitted, model)) is None:
            return found
        period = data.clock.period(values)
        # What a changing season leaves behind peaks at its period, or at a harmonic of it.
        turns = [cycle.period / period for cycle in found.cycles]
        if any(round(n) >= 1 and abs(n - round(n)) < constants.SAME_CYCLE for n in turns):
            return found
        cycles = sorted([*found.cycles, Cycle(period, regular=False)], key=lambda c: -c.period)
        return replace(found, cycles=tuple(cycles))

    @classmethod
    def of_part(cls, series: pd.Series, clock: Clock, part: DeterministicPart) -> "Structure":
        regression = Regression(len(series), part.sinusoids, clock.timeline)
        components = regression.components(series.to_numpy()[None], part)
        trend, steps, season = (rows[0] for rows in components)
        befores = np.array(part.change_points, dtype=np.intp) - 1
        jumps = (steps[befores + 1] - steps[befores]).tolist()
        shifts = dict(zip(series.index[befores].tolist(), jumps, strict=True))
        fundamentals = _fundamentals(part.sinusoids, clock, len(series))
        cycles = tuple(_cycle(sinusoid, clock, len(series)) for sinusoid in fundamentals)
        rise = float(trend[-1] - trend[0])
        return cls(clock, shifts, rise, part.degree > 1, cycles, trend + steps, season)

    def less(self, other: "Structure") -> "Structure":
        """This structure without the features that `other` has too."""
        return replace(
            self,
            shifts={} if self.shifts.keys() == other.shifts.keys() else self.shifts,
            trend=0.0 if other.trend else self.trend,
            cycles=tuple(cycle for cycle in self.cycles if cycle not in other.cycles),
        )

    def as_dict(self) -> dict[str, Any]:
        shifts = {name_place(place): jump for place, jump in self.shifts.items()}
        return {"shifts": shifts, "cycles": [c.period for c in self.cycles], "trend": self.trend}


def _cycle(sinusoid: Sinusoid, clock: Clock, length: int) -> Cycle:
    """The sinusoid's cycle. A period that is nearly the calendar's is the calendar's.

    It is roughly so if the two drift apart by less than one turn in the whole series.
    """
    period = clock.period(sinusoid.period, sinusoid.days)
    for days in constants.CALENDAR_PERIODS if clock.days is not None else ():
        mismatch = abs(period / clock.period(0, days) - 1)
        if mismatch <= constants.CALENDAR_TOLERANCE:
            return Cycle(clock.period(0, days), days)
        if mismatch < min(constants.SAME_CYCLE, sinusoid.period / length):
            return Cycle(period, days, roughly=True)
    return Cycle(period)


def _fundamentals(sinusoids: tuple[Sinusoid, ...], clock: Clock, length: int) -> list[Sinusoid]:
    """A sinusoid for each cycle, slowest first: no harmonics, and no side lines of a strong one."""
    # Each cycle, with the frequencies of its harmonics and of the side lines that it has so far.
    lines_of: dict[Sinusoid, list[float]] = {}

    def is_side_line(sinusoid: Sinusoid, cycle: Sinusoid) -> bool:
        nearest = min(abs(sinusoid.frequency - line) for line in lines_of[cycle])
        return nearest <= constants.SAME_CYCLE * min(sinusoid.frequency, cycle.frequency)

    # The first sinusoid names its group, so a day, week or year goes before the others.
    fundamentals = dict.fromkeys(sinusoid.fundamental for sinusoid in sinusoids)
    waiting = sorted(fundamentals, key=lambda sinusoid: not _cycle(sinusoid, clock, length).days)
    while waiting:
        cycle = waiting.pop(0)
        lines_of[cycle] = [cycle.frequency]
        lines_of[cycle] += [other.frequency for other in sinusoids if other.fundamental == cycle]
        while side_lines := [other for other in waiting if is_side_line(other, cycle)]:
            lines_of[cycle] += [line.frequency for line in side_lines]
            waiting = [other for other in waiting if other not in side_lines]
    distinct = list(lines_of)

    def is_harmonic(one: Sinusoid, of: Sinusoid) -> bool:
        turns = of.period / one.period
        resolution = constants.FEWEST_TURNS * of.period / length
        drift = 2 * constants.CALENDAR_TOLERANCE * turns
        near = abs(turns - round(turns)) < min(constants.SAME_CYCLE, max(drift, resolution))
        return near and 2 <= round(turns) <= constants.MAX_HARMONICS

    kept = [one for one in distinct if one.days or not any(is_harmonic(one, o) for o in distinct)]
    return sorted(kept, key=lambda one: -one.period)
