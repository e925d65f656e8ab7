"""A series' own time: how long a step is, and how to say a period in that unit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstviz.selection.timeline import Timeline
from hurstviz.sources.tidy import long_gaps, name_place, steps_in_days
from hurstviz.values import Floats

_MONTH = 365.25 / 12
_UNITS = {"year": 365.25, "quarter": 3 * _MONTH, "month": _MONTH, "week": 7, "day": 1}
_UNITS |= {"hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86_400}
# How much of "2021-03-15 09:30:05.123456" a date in each unit deserves.
_SHOWN_CHARACTERS = {"year": 4, "quarter": 7, "month": 7, "week": 10, "day": 10}
_SHOWN_CHARACTERS |= {"hour": 16, "minute": 16, "second": 19}


@dataclass(frozen=True, eq=False)
class Clock:
    """A series' time axis. A step is `step` of `unit` on average.

    With `positions`, the labels only count the values.
    """

    unit: str
    step: float
    timeline: Timeline
    positions: bool = False

    @property
    def days(self) -> Floats | None:
        """The time of each value in days, if there are dates."""
        return self.timeline.days

    @classmethod
    def of(cls, index: pd.Index) -> "Clock":
        if not isinstance(index, pd.DatetimeIndex):
            step = float(index[-1] - index[0]) / (len(index) - 1)
            timeline = Timeline(None, _positions_across_gaps(index, index.to_numpy(np.float64)))
            if str(index.name).lower() == "year":
                return cls("year", step, timeline)
            usual = float(np.median(np.diff(index)))
            counts = usual == 1 or (index.name is None and index.dtype.kind in "iu")
            return cls(
                "value" if counts else "unit", step, timeline, counts and index[0] <= 2 * usual
            )
        steps = steps_in_days(index)
        usual, days = float(np.median(steps)), np.concatenate([[0.0], np.cumsum(steps)])
        if usual > 27:  # so that each January falls on the same point of the year
            days = np.array(12 * index.year + index.month, dtype=np.float64) * _MONTH
        unit = next((name for name, size in _UNITS.items() if usual > 0.9 * size), "second")
        unit = unit if usual else "day"
        step = float(days[-1] - days[0]) / (len(days) - 1) / _UNITS[unit]
        return cls(unit, step, Timeline(days, _positions_across_gaps(index, days)))

    def period(self, values: float, days: float = 0.0) -> float:
        """A period of so many values, or of exactly so many days, in the unit."""
        return days / _UNITS[self.unit] if days else values * self.step

    def times(self, index: pd.Index) -> Floats:
        """The time of each value of the `index` that this is the clock of, in the unit."""
        return index.to_numpy(np.float64) if self.days is None else self.days / _UNITS[self.unit]

    def place(self, place: object) -> str:
        """A date no more exact than the unit, a label, or a position."""
        if self.days is None:
            return f"position {place:,.10g}" if self.positions else f"{place:.10g}"
        return name_place(place)[: _SHOWN_CHARACTERS[self.unit]]


def _positions_across_gaps(index: pd.Index, times: Floats) -> Floats | None:
    """Each value's position if the long gaps were filled at the usual rate; None without gaps."""
    gaps, steps = long_gaps(index), np.diff(times)
    if not gaps.any():
        return None
    return np.concatenate([[0.0], np.cumsum(np.where(gaps, steps / steps[~gaps].mean(), 1))])
