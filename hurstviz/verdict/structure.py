"""Express a fitted model's shifts, trend and cycles in the dates and units of the data."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.models import constants
from hurstviz.models.deterministic import DeterministicPart, Regression, Sinusoid
from hurstviz.models.diagnostics import irregular_period
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.series.clock import Clock
from hurstviz.series.prepare import PreparedSeries
from hurstviz.sources.tidy import format_label
from hurstviz.values import Floats


@dataclass(frozen=True)
class Cycle:
    """A cycle that was detected in a series.

    Attributes
    ----------
    period
        Its period, in the series' unit of time.
    days
        For a daily, weekly or yearly cycle, that calendar period in days; otherwise 0.
    regular
        False for a cycle whose phase drifts. Such a cycle is a peak in the noise's spectrum, not a
        sinusoid, and cannot be removed.
    roughly
        Whether the period is only close to the calendar period in `days`. `period` then keeps its
        estimated value.
    """

    period: float
    days: float = 0.0
    regular: bool = True
    roughly: bool = False


@dataclass(frozen=True, eq=False)
class Structure:
    """The level shifts, trend and cycles of a fitted model, in the dates and units of the data.

    Attributes
    ----------
    clock
        The time axis of the series.
    shifts
        The size of each shift in level, keyed by the index label of the last value before it.
    trend
        The change in the trend from the first value to the last.
    curved
        Whether the trend is quadratic or cubic.
    cycles
        The cycles, the longest period first.
    level
        The fitted trend plus shifts at each time, including the mean.
    season
        The sum of the fitted sinusoids at each time.
    """

    clock: Clock
    shifts: dict[Any, float]
    trend: float
    curved: bool
    cycles: tuple[Cycle, ...]
    level: Floats
    season: Floats

    @classmethod
    def of(cls, data: PreparedSeries, fitted: FittedModels, model: FittedModel) -> "Structure":
        """Describe a fitted model's shifts, trend and cycles, including any irregular cycle."""
        structure = cls.of_part(data.trusted, data.clock, model.deterministic)
        if (period_in_values := irregular_period(fitted, model)) is None:
            return structure
        period = data.clock.period(period_in_values)
        # A changing season leaves a spectral peak at its period or a harmonic. That is no new
        # cycle.
        turns = [each.period / period_in_values for each in model.deterministic.sinusoids]
        if any(round(n) >= 1 and abs(n - round(n)) < constants.SAME_CYCLE for n in turns):
            return structure
        cycles = sorted([*structure.cycles, Cycle(period, regular=False)], key=lambda c: -c.period)
        return replace(structure, cycles=tuple(cycles))

    @classmethod
    def of_part(cls, series: pd.Series, clock: Clock, part: DeterministicPart) -> "Structure":
        """Regress `series` on the terms of `part`; describe its shifts, trend and cycles."""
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
        """Return a copy without the shifts, trend and cycles that the `other` structure also has.

        The shifts are dropped only if both have exactly the same dates, and the trend if `other`
        has any trend.
        """
        return replace(
            self,
            shifts={} if self.shifts.keys() == other.shifts.keys() else self.shifts,
            trend=0.0 if other.trend else self.trend,
            cycles=tuple(cycle for cycle in self.cycles if cycle not in other.cycles),
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the shifts by date, the periods of the cycles and the trend, for export."""
        shifts = {format_label(place): jump for place, jump in self.shifts.items()}
        return {"shifts": shifts, "cycles": [c.period for c in self.cycles], "trend": self.trend}


def _cycle(sinusoid: Sinusoid, clock: Clock, length: int) -> Cycle:
    """Convert a sinusoid to a `Cycle`, recognising a daily, weekly or yearly period.

    A period within 1% of a calendar period is replaced by it. A period that drifts from a calendar
    period by less than one full cycle over the series is kept, and marked as roughly that period.
    """
    period = clock.period(sinusoid.period, sinusoid.days)
    is_on_calendar = clock.days is not None and (sinusoid.days or not clock.in_trading_time)
    for days in constants.CALENDAR_PERIODS if is_on_calendar else ():
        mismatch = abs(period / clock.period(0, days) - 1)
        if mismatch <= constants.CALENDAR_TOLERANCE:
            return Cycle(clock.period(0, days), days)
        if mismatch < min(constants.SAME_CYCLE, sinusoid.period / length):
            return Cycle(period, days, roughly=True)
    return Cycle(period)


def _fundamentals(sinusoids: tuple[Sinusoid, ...], clock: Clock, length: int) -> list[Sinusoid]:
    """Return one sinusoid for each distinct cycle, the longest period first.

    Harmonics are dropped. So are sidebands: the nearby frequencies that appear when a cycle's
    amplitude varies.
    """
    # For each cycle, the frequencies of its harmonics and of the sidebands assigned to it so far.
    lines_of: dict[Sinusoid, list[float]] = {}

    def is_side_line(sinusoid: Sinusoid, cycle: Sinusoid) -> bool:
        nearest = min(abs(sinusoid.frequency - line) for line in lines_of[cycle])
        return nearest <= constants.SAME_CYCLE * min(sinusoid.frequency, cycle.frequency)

    # The first sinusoid represents its group, so a day, week or year goes before the others.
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

    def is_harmonic(sinusoid: Sinusoid, fundamental: Sinusoid) -> bool:
        turns = fundamental.period / sinusoid.period
        resolution = constants.FEWEST_TURNS * fundamental.period / length
        drift = 2 * constants.CALENDAR_TOLERANCE * turns
        near = abs(turns - round(turns)) < min(constants.SAME_CYCLE, max(drift, resolution))
        # A burst at the open repeats every day, and has harmonics of every order.
        highest = turns + 1 if fundamental.days == 1 else constants.MAX_HARMONICS
        return near and 2 <= round(turns) <= highest

    kept = [
        sinusoid
        for sinusoid in distinct
        if sinusoid.days or not any(is_harmonic(sinusoid, other) for other in distinct)
    ]
    return sorted(kept, key=lambda sinusoid: -sinusoid.period)
