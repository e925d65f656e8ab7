"""The time axis of a series: its unit of time, its step, and how to express periods and dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstviz.models.timeline import Timeline
from hurstviz.sources.tidy import format_label, long_gaps, steps_in_days
from hurstviz.values import Floats

_MONTH = 365.25 / 12
_UNITS = {"year": 365.25, "quarter": 3 * _MONTH, "month": _MONTH, "week": 7, "day": 1}
_UNITS |= {"hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86_400}
# How many characters of a timestamp such as "2021-03-15 09:30:05.123456" are shown for each unit.
_SHOWN_CHARACTERS = {"year": 4, "quarter": 7, "month": 7, "week": 10, "day": 10}
_SHOWN_CHARACTERS |= {"hour": 16, "minute": 16, "second": 19}


@dataclass(frozen=True, eq=False)
class Clock:
    """The time axis of a series, used to report periods and dates in a natural unit.

    Attributes
    ----------
    unit
        A unit of time from "second" to "year". For an index that holds neither dates nor years, it
        is "value" if the index counts the values, and "unit" otherwise.
    step
        The mean time between two values, in that unit. In trading time it is the length of a bar.
    timeline
        The times against which cycles and trends are fitted.
    positions
        Whether the index labels are mere positions, such as 0, 1, 2.
    in_trading_time
        Whether the values are bars within the day, between which a market closes. Durations then
        leave out its nights and weekends.
    """

    unit: str
    step: float
    timeline: Timeline
    positions: bool = False
    in_trading_time: bool = False

    @property
    def days(self) -> Floats | None:
        """The time of each value in days, if there are dates."""
        return self.timeline.days

    @property
    def is_calendar(self) -> bool:
        """Whether the unit is a real unit of time, as it is for an index of dates or years."""
        return self.unit in _UNITS

    @property
    def unit_of_durations(self) -> str:
        """The unit in which a half-life or a period is given, such as "day" or "trading minute"."""
        return f"trading {self.unit}" if self.in_trading_time else self.unit

    @property
    def name_of_steps(self) -> str:
        """What to call a number of observations: "days", "trading days", "months" or "steps"."""
        if self.is_calendar and abs(self.step - 1) < 0.1:
            return f"{self.unit_of_durations}s"
        return "trading days" if self.unit == "day" and 1.3 < self.step < 1.6 else "steps"

    @classmethod
    def of(cls, index: pd.Index) -> "Clock":
        """Infer the unit of time and the mean step from a series' index."""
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
        positions = _positions_across_gaps(index, days)
        if 0 < usual < 0.5 and (by_session := _days_by_session(index, steps, usual)) is not None:
            timeline = Timeline(by_session, positions)
            return cls(unit, usual / _UNITS[unit], timeline, in_trading_time=True)
        return cls(unit, step, Timeline(days, positions))

    def period(self, values: float, days: float = 0.0) -> float:
        """Convert a duration to the series' unit of time, such as years.

        `values` is the duration as a count of observations. A calendar period is given more exactly
        in `days`, which is used instead unless it is 0.
        """
        return days / _UNITS[self.unit] if days else values * self.step

    def times(self, index: pd.Index) -> Floats:
        """Return the time of each value in the clock's unit. `index` is the series' own index."""
        return index.to_numpy(np.float64) if self.days is None else self.days / _UNITS[self.unit]

    def place(self, place: object) -> str:
        """Format an index label for a sentence: a number, or a date such as 2021-03 if monthly."""
        if self.days is None:
            return f"position {place:,.10g}" if self.positions else f"{place:.10g}"
        return format_label(place)[: _SHOWN_CHARACTERS[self.unit]]


def _days_by_session(index: pd.DatetimeIndex, steps: Floats, usual: float) -> Floats | None:
    """Return the times of bars in days, with each day's trading hours spread over the whole day.

    A daily cycle then runs from the open to the close, and spends no harmonics on the night. The
    result is None unless most `steps` are the `usual` one, and nights or weekends have no bars.
    """
    if np.isclose(steps, usual).mean() <= 0.5:
        return None
    local = index.tz_localize(None).to_numpy()
    dates = local.astype("M8[D]")
    times_of_day, slots = np.unique(local - dates, return_inverse=True)
    day_numbers = (dates - dates[0]).astype(np.int64)
    closes_at_night = day_numbers[-1] > 1 and len(times_of_day) * usual < 0.9
    closes_at_weekends = day_numbers[-1] > 14 and len(np.unique(day_numbers % 7)) < 7
    if not (closes_at_night or closes_at_weekends):
        return None
    return np.asarray(day_numbers + (slots - slots[0]) / len(times_of_day))


def _positions_across_gaps(index: pd.Index, times: Floats) -> Floats | None:
    """Return the position each value would have if long gaps were filled at the usual rate.

    Returns None if the index has no long gaps.
    """
    gaps, steps = long_gaps(index), np.diff(times)
    if not gaps.any():
        return None
    return np.concatenate([[0.0], np.cumsum(np.where(gaps, steps / steps[~gaps].mean(), 1))])
