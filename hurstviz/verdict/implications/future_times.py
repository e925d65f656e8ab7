"""Continue the time index of a series into the future, to label its forecasts.

Several kinds of calendar (a fixed step, a weekly pattern, one day in each month) are fitted to the
latest timestamps. The one that reproduces them best is continued, in local time. If none reproduces
them, the series has no clear calendar.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import OptionError

Ticks = NDArray[np.int64]  # microseconds since 1970
Calendar = Callable[[int, int], Ticks]  # calendar(after, count): the next `count` times

_SECOND = 1_000_000
_MINUTE, _HOUR, _DAY = 60 * _SECOND, 3600 * _SECOND, 86_400 * _SECOND
_WEEK, _MONTH = 7 * _DAY, 30.4375 * _DAY
# Calendars are fitted to the last 400 days, but to at least 60 and at most 50,000 timestamps.
_LATEST_DAYS, _FEWEST_STAMPS, _MOST_STAMPS = 400, 60, 50_000
# This share of the timestamps must lie on the calendar; the rest may be extra sessions or typos.
_LEAST_ON_CALENDAR = 0.9
# This share of the calendar's times must have a value; the rest may be holidays or gaps.
_LEAST_FILLED = 0.6
_LAST_YEAR = np.datetime64("9999-12-31", "us").astype(np.int64)


def following(index: pd.Index, count: int) -> pd.Index | None:
    """Return the next `count` labels of an index, or None if its dates follow no clear calendar.

    A numeric index is continued at its median step.
    """
    if not isinstance(index, pd.DatetimeIndex):
        step = np.quantile(np.diff(index), 0.5, method="higher")
        later: pd.Index = pd.Index(index[-1] + step * np.arange(1, count + 1), name=index.name)
        return later
    recent = index[
        index >= min(index[-1] - pd.Timedelta(days=_LATEST_DAYS), index[-_FEWEST_STAMPS:][0])
    ]
    recent = recent[-_MOST_STAMPS:].as_unit("us")
    local = np.unique(recent.tz_localize(None).to_numpy().astype(np.int64))
    if len(local) < max(3, _LEAST_ON_CALENDAR * len(recent)):  # too few distinct times
        return None

    best_match, best = 0.0, None
    # Data that run around the clock usually ignore daylight saving time, so for them UTC wins a
    # tie. Opening hours follow the local clock.
    in_universal_time = [True, False] if _runs_around_the_clock(local) else [False, True]
    for universal in in_universal_time if index.tz else [False]:
        stamps = (
            np.unique(recent.tz_convert(None).to_numpy().astype(np.int64)) if universal else local
        )
        for rounded, calendar in _calendars(stamps):
            if (match := _calendar_score(rounded, calendar)) > best_match:
                best_match, best = match, (calendar, rounded, universal)
    if best is None:
        return None
    calendar, rounded, universal = best
    return _as_labels(calendar, _end_of_data(rounded, calendar), universal, index, count)


def _runs_around_the_clock(stamps: Ticks) -> bool:
    """Return whether the timestamps are at most an hour apart, with hardly any breaks."""
    step = np.median(np.diff(stamps))
    return bool(step <= _HOUR and step * len(stamps) > _LEAST_ON_CALENDAR * np.ptp(stamps))


def _end_of_data(stamps: Ticks, calendar: Calendar) -> int:
    """Return the time after which the forecast begins: as a rule, the last timestamp.

    A last value that came a little early, such as on the Thursday before a holiday, stands for the
    calendar's next time, which is then returned.
    """
    last = int(stamps[-1])
    due = int(calendar(last - 1, 1)[0])
    return due if due - last < np.median(np.diff(stamps)) / 2 else last


def _calendars(stamps: Ticks) -> Iterator[tuple[Ticks, Calendar]]:
    """Yield sampling schedules that might fit, such as month ends, each with timestamps to match.

    Since timestamps may be a little late or early, they are also tried rounded to a grid of
    milliseconds, seconds, minutes, hours or days.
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
        yield rounded, partial(_periodic_times, _most_frequent_offset(rounded % step), step)
        if step < _WEEK and rounded[-1] - rounded[0] > _DAY:
            yield rounded, partial(_periodic_times, _times_of_the_week(rounded), _WEEK)


def _periodic_times(offsets: Ticks, period: int, after: int, count: int) -> Ticks:
    """Return the next `count` times after `after` on a schedule that repeats every `period`.

    `offsets` are the scheduled times within a period, in microseconds since its start.
    """
    if after + (count // len(offsets) + 2) * period > _LAST_YEAR:
        raise OverflowError
    periods = after // period + np.arange(count // len(offsets) + 2)
    times = (periods[:, None] * period + offsets).ravel()
    return np.asarray(times[times > after][:count])


def _times_of_the_week(stamps: Ticks) -> Ticks:
    """Return the times of the week at which the series usually has a value, in microseconds."""
    if stamps[-1] - stamps[0] >= 3 * _WEEK:
        return _frequent_offsets(stamps % _WEEK)
    # Under three weeks of data show only the times of day. Assume these for every weekday, and
    # for a weekend day only if it occurs in the data.
    days = np.arange(7)
    is_weekday = (days + 3) % 7 < 5  # 1970 began on a Thursday
    days = days[is_weekday | np.isin(days, stamps // _DAY % 7)]
    return np.asarray((days[:, None] * _DAY + _frequent_offsets(stamps % _DAY)).ravel())


def _most_frequent_offset(offsets: Ticks) -> Ticks:
    """Return the most frequent of the given integers, as an array of length one."""
    distinct, counts = np.unique(offsets, return_counts=True)
    return distinct[[counts.argmax()]]


def _frequent_offsets(offsets: Ticks) -> Ticks:
    """Return the times within a day or a week at which a series usually has a value.

    `offsets` holds each timestamp as microseconds since the start of its day or week. A time is
    usual if it occurs at least half as often as the most frequent one.
    """
    distinct, counts = np.unique(offsets, return_counts=True)
    return np.asarray(distinct[2 * counts >= counts.max()])


def _monthly_calendars(stamps: Ticks, step: int) -> Iterator[Calendar]:
    """Yield candidate calendars with one date in every month, or in every few months.

    The date is a fixed day or the last day of the month, and some candidates move it off weekends.
    """
    days = stamps.astype("M8[us]").astype("M8[D]")
    day_of_month = int(np.bincount((days - days.astype("M8[M]")).astype(int)).argmax())
    months_apart, time_of_day = round(step / _MONTH), int(_frequent_offsets(stamps % _DAY)[0])
    usual_month = int(
        _most_frequent_offset(days.astype("M8[M]").astype(np.int64) % months_apart)[0]
    )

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
        return np.asarray(times[times > after][:count])

    for day, roll in ((30, 0), (day_of_month, 0), (30, -1), (0, 1), (day_of_month, 1)):
        yield partial(calendar, day, roll)


def _calendar_score(stamps: Ticks, calendar: Calendar) -> float:
    """Score from 0 to 1 how well a calendar reproduces the timestamps after the first.

    The score is the share of timestamps that lie on the calendar, times the share of the calendar's
    times that occur. It is 0 if either share is too low.
    """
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
    """Return the calendar's next `count` times after `last`, in the time zone of `index`.

    `universal` says that the calendar is in UTC rather than in local time.
    """
    try:
        # Ask for spare times, because some do not exist locally when daylight saving starts.
        ticks = calendar(last, count + (count // 50 + 3600 if index.tz and count > 1 else 0))
    except OverflowError:
        raise OptionError(f"{count:,} steps go beyond the dates that pandas can hold.") from None
    times = pd.DatetimeIndex(ticks.astype("M8[us]"), name=index.name)
    if universal:
        times = times.tz_localize("UTC").tz_convert(index.tz)
    elif index.tz:
        times = times.tz_localize(index.tz, np.ones(len(times), bool), "shift_forward").unique()
    return times[:count]
