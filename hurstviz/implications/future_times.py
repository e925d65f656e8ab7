"""The times that follow a series: its own calendar, carried on in local time.

There is one rule. A few kinds of calendar are fitted to the latest stamps, and the one that
reproduces them best goes on. If none reproduces them, the series has no clear calendar.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import OptionError

Ticks = NDArray[np.int64]  # microseconds since 1970
Calendar = Callable[[int, int], Ticks]  # gives so many times after a time

_SECOND = 1_000_000
_MINUTE, _HOUR, _DAY = 60 * _SECOND, 3600 * _SECOND, 86_400 * _SECOND
_WEEK, _MONTH = 7 * _DAY, 30.4375 * _DAY
_LATEST_DAYS, _FEWEST_STAMPS, _MOST_STAMPS = 400, 60, 50_000  # what counts as the latest stamps
_LEAST_ON_CALENDAR = 0.9  # the share of the stamps; the others are extra sessions or misprints
_LEAST_FILLED = 0.6  # the share of the calendar's times; the others are holidays or gaps
_LAST_YEAR = np.datetime64("9999-12-31", "us").astype(np.int64)


def following(index: pd.Index, count: int) -> pd.Index | None:
    """The next labels on an axis; None if its dates keep no clear calendar."""
    if not isinstance(index, pd.DatetimeIndex):
        step = np.quantile(np.diff(index), 0.5, method="higher")
        later: pd.Index = pd.Index(index[-1] + step * np.arange(1, count + 1), name=index.name)
        return later
    recent = index[
        index >= min(index[-1] - pd.Timedelta(days=_LATEST_DAYS), index[-_FEWEST_STAMPS:][0])
    ]
    recent = recent[-_MOST_STAMPS:].as_unit("us")
    local = np.unique(recent.tz_localize(None).to_numpy().astype(np.int64))
    if len(local) < 3:
        return None

    best_match, future = 0.0, None
    # Hours and minutes run on through a change of the clocks, so there universal time goes first.
    in_universal_time = [True, False] if np.median(np.diff(local)) <= _HOUR else [False, True]
    for universal in in_universal_time if index.tz else [False]:
        stamps = (
            np.unique(recent.tz_convert(None).to_numpy().astype(np.int64)) if universal else local
        )
        for rounded, calendar in _calendars(stamps):
            if (match := _match(rounded, calendar)) > best_match:
                best_match, future = match, (calendar, int(rounded[-1]), universal)
    return None if future is None else _as_labels(*future, index, count)


def _calendars(stamps: Ticks) -> Iterator[tuple[Ticks, Calendar]]:
    """Each calendar that could fit, with the stamps as it sees them.

    Stamps that arrive a little late or early are also tried at the nearest round time.
    """
    usual_step = np.median(np.diff(stamps))
    for precision in (1, _SECOND // 1000, _SECOND, _MINUTE, _HOUR, _DAY):
        if precision > 1.1 * usual_step:
            return
        offset = int(np.median((stamps - stamps[-1] + precision // 2) % precision))
        offset += int(stamps[-1]) - precision // 2
        rounded = np.unique(offset + (stamps - offset + precision // 2) // precision * precision)
        if precision > 1 and np.array_equal(rounded, stamps):
            continue
        if len(rounded) < _LEAST_ON_CALENDAR * len(stamps):
            return
        step = int(np.quantile(np.diff(rounded), 0.5, method="lower"))
        if step > 27 * _DAY:
            yield from ((rounded, calendar) for calendar in _monthly_calendars(rounded, step))
        yield rounded, partial(_repeating, _commonest(rounded % step), step)
        if step < _WEEK and rounded[-1] - rounded[0] > _DAY:
            yield rounded, partial(_repeating, _times_of_the_week(rounded), _WEEK)


def _repeating(offsets: Ticks, period: int, after: int, count: int) -> Ticks:
    """The times that lie at these offsets in every period."""
    if after + (count // len(offsets) + 2) * period > _LAST_YEAR:
        raise OverflowError
    periods = after // period + np.arange(count // len(offsets) + 2)
    times = (periods[:, None] * period + offsets).ravel()
    return np.asarray(times[times > after][:count])


def _times_of_the_week(stamps: Ticks) -> Ticks:
    """The times in a week at which the series usually has a value."""
    if stamps[-1] - stamps[0] >= 3 * _WEEK:
        return _usual(stamps % _WEEK)
    # A short record shows the hours of a day. It is taken to skip the weekend if it has none.
    days = np.arange(7)
    is_weekday = (days + 3) % 7 < 5  # 1970 began on a Thursday
    days = days[is_weekday | np.isin(days, stamps // _DAY % 7)]
    return np.asarray((days[:, None] * _DAY + _usual(stamps % _DAY)).ravel())


def _commonest(offsets: Ticks) -> Ticks:
    distinct, counts = np.unique(offsets, return_counts=True)
    return distinct[[counts.argmax()]]


def _usual(offsets: Ticks) -> Ticks:
    """The offsets that occur at least half as often as the commonest."""
    distinct, counts = np.unique(offsets, return_counts=True)
    return np.asarray(distinct[2 * counts >= counts.max()])


def _monthly_calendars(stamps: Ticks, step: int) -> Iterator[Calendar]:
    """Calendars with one day in a month: a fixed one or the last, perhaps moved to a weekday."""
    days = stamps.astype("M8[us]").astype("M8[D]")
    day_of_month = int(np.bincount((days - days.astype("M8[M]")).astype(int)).argmax())
    months_apart, time_of_day = round(step / _MONTH), int(_usual(stamps % _DAY)[0])
    usual_month = int(_commonest(days.astype("M8[M]").astype(np.int64) % months_apart)[0])

    def calendar(day: int, roll: int, after: int, count: int) -> Ticks:
        if after + count * step > _LAST_YEAR:
            raise OverflowError
        first = np.datetime64(after, "us").astype("M8[M]")
        behind = (int(first.astype(np.int64)) - usual_month) % months_apart
        months = first - behind + months_apart * np.arange(count + 2)
        dates = np.minimum(months.astype("M8[D]") + day, (months + 1).astype("M8[D]") - 1)
        if roll:
            dates = np.busday_offset(dates, 0, "forward" if roll > 0 else "backward")
        times = dates.astype("M8[us]").astype(np.int64) + time_of_day
        # A stamp a few days early, as before a holiday, has used up its month's turn.
        return np.asarray(times[times > after + 7 * _DAY][:count])

    for day, roll in ((30, 0), (day_of_month, 0), (30, -1), (0, 1), (day_of_month, 1)):
        yield partial(calendar, day, roll)


def _match(stamps: Ticks, calendar: Calendar) -> float:
    """How well the calendar reproduces the stamps after the first: 1 at best, and 0 if badly."""
    try:
        expected = calendar(int(stamps[0]), int(len(stamps) / _LEAST_FILLED) + 1)
    except OverflowError:
        return 0.0
    expected = expected[expected <= stamps[-1]]
    shared = len(np.intersect1d(expected, stamps[1:]))
    on_calendar, filled = shared / (len(stamps) - 1), shared / max(1, len(expected))
    if on_calendar < _LEAST_ON_CALENDAR or filled < _LEAST_FILLED:
        return 0.0
    return on_calendar * filled


def _as_labels(
    calendar: Calendar, last: int, universal: bool, index: pd.DatetimeIndex, count: int
) -> pd.DatetimeIndex:
    try:
        # Some to spare, for the times that a change of the clocks skips.
        ticks = calendar(last, count + (count // 50 + 3600 if index.tz and count > 1 else 0))
    except OverflowError:
        ticks = _only_as_many(calendar, last, count)
    times = pd.DatetimeIndex(ticks.astype("M8[us]"), name=index.name)
    if universal:
        times = times.tz_localize("UTC").tz_convert(index.tz)
    elif index.tz:
        times = times.tz_localize(index.tz, np.ones(len(times), bool), "shift_forward").unique()
    return times[:count]


def _only_as_many(calendar: Calendar, last: int, count: int) -> Ticks:
    try:
        return calendar(last, count)
    except OverflowError:
        raise OptionError(f"{count:,} steps go beyond the dates that pandas can hold.") from None
