"""A series' own time: how long a step is, and how to say a period in that unit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstviz.sources.tidy import name_place, steps_in_days
from hurstviz.values import Floats

_MONTH = 365.25 / 12
_UNITS = {"year": 365.25, "quarter": 3 * _MONTH, "month": _MONTH, "week": 7, "day": 1}
_UNITS |= {"hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86_400}


@dataclass(frozen=True, eq=False)
class Clock:
    """A step is `step` of `unit` on average. `days` is the time of each value, if it has a date."""

    unit: str
    step: float
    days: Floats | None = None

    @classmethod
    def of(cls, index: pd.Index) -> "Clock":
        if not isinstance(index, pd.DatetimeIndex):
            step = float(index[-1] - index[0]) / (len(index) - 1)
            unit = "value" if np.median(np.diff(index)) == 1 else "unit"
            return cls("year" if str(index.name).lower() == "year" else unit, step)
        steps = steps_in_days(index)
        usual, days = float(np.median(steps)), np.concatenate([[0.0], np.cumsum(steps)])
        if usual > 27:  # so that each January falls on the same point of the year
            days = np.array(12 * index.year + index.month, dtype=np.float64) * _MONTH
        unit = next((name for name, size in _UNITS.items() if usual > 0.9 * size), "second")
        unit = unit if usual else "day"
        return cls(unit, float(days[-1] - days[0]) / (len(days) - 1) / _UNITS[unit], days)

    def period(self, values: float, days: float = 0.0) -> float:
        """A period of so many values, or of exactly so many days, in the unit."""
        return days / _UNITS[self.unit] if days else values * self.step

    def place(self, place: object) -> str:
        """A date no more exact than the unit, or a position."""
        if self.days is None:
            return name_place(place) if self.unit == "year" else f"position {place:,.10g}"
        return name_place(place)[: {"year": 4, "quarter": 7, "month": 7}.get(self.unit)]
