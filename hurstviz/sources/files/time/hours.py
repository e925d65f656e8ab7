"""Read times of day given as ranges ("00 - 01") or numbered periods, allowing for summer time."""

import re

import numpy as np
import pandas as pd

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.dates import Times
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.tidy import format_labels
from hurstviz.values import Floats

_RANGE = re.compile(r"(\d\d?)(?:[:.](\d\d))?[A-Za-z]?\D?[-–]\D?\d\d?(?:[:.]\d\d)?[A-Za-z]?")
_NUMBER = re.compile(r"(?:HE? ?)?(\d{1,3})(?:\.0|[ABXabx*])?")  # 3B and 02X: the repeated hour
_FEWEST_PERIODS = 12  # fewer distinct labels may be age groups or forecast horizons
_HOUR = np.timedelta64(3600_000_000, "us")


def hour_column(table: RawTable, date: int) -> int | None:
    """Return the position of the column that gives the hour within each date, or None.

    It holds ranges such as "00 - 01", or period numbers such as 1 to 24. It is looked for only if
    the dates in the column `date` repeat.
    """
    days = table.samples[date][:50]
    if len(set(days)) == len(days):
        return None
    for column in sorted(range(len(table.labels)), key=lambda column: column < date):
        named = vocabulary.PERIOD.occur_in(table.name(column))
        if named or column == date + 1:
            cells = table.samples[column]
            starts = [int(match[1]) for match in map(_RANGE.fullmatch, cells) if match]
            numbered = sum(map(bool, map(_NUMBER.fullmatch, cells))) if named else 0
            ranges = len(starts) > 0.9 * len(cells) and max(starts) <= 24
            periods = numbered > 0.9 * len(cells) and _counts_up(period_numbers(cells[:50]))
            if (ranges or periods) and len(set(cells)) >= _FEWEST_PERIODS:
                return column
    return None


def _counts_up(numbers: Floats) -> bool:
    """Return whether the numbers mostly change by 1, as the numbered hours of a day do.

    This tells them from a measurement such as "hours of sunshine".
    """
    steps = np.abs(np.diff(numbers))
    return bool((steps == 1).sum() >= 0.7 * np.count_nonzero(steps))


def period_numbers(cells: list[str]) -> Floats:
    """Return the number in each period label, such as 3 for "3", "HE 3" or "3B"; else NaN."""
    matches = {cell: _NUMBER.fullmatch(cell) for cell in set(cells)}
    numbers = {cell: float(match[1]) if match else np.nan for cell, match in matches.items()}
    return np.array([numbers[cell] for cell in cells])


def seconds_into_day(
    table: RawTable, column: int, days: Times, notes: list[str]
) -> tuple[Floats, list[int]]:
    """Return each row's seconds since midnight, and the positions of the columns that gave them.

    `column` holds ranges such as "00 - 01", or period numbers. If the next column numbers the parts
    of each hour, such as its quarters, it is used too.
    """
    cells, label = table.fetch(column), table.labels[column]
    if any(map(_RANGE.fullmatch, cells[:5])):
        notes.append(f'Each range in "{label}", such as {cells[0]}, was dated by its start.')
        matches = {cell: match for cell in set(cells) if (match := _RANGE.fullmatch(cell))}
        starts = {cell: 3600 * int(m[1]) + 60 * int(m[2] or 0) for cell, m in matches.items()}
        return np.array([starts.get(cell, np.nan) for cell in cells]), [column]
    seconds = numbered_periods(period_numbers(cells), days, label, notes)
    next_column = column + 1
    if next_column < len(table.labels) and vocabulary.PART_OF_HOUR.occur_in(
        table.name(next_column)
    ):
        part_numbers = period_numbers(table.fetch(next_column))
        count = np.nanmax(part_numbers, initial=0)
        if count in (2, 4, 12):
            hour_offset = 3600 if np.nanmin(seconds) else 0
            return seconds - hour_offset + 3600 * part_numbers / count, [column, next_column]
    return seconds, [column]


def numbered_periods(numbers: Floats, days: Times, label: str, notes: list[str]) -> Floats:
    """Convert period numbers within a day, such as hours 1 to 24, to seconds since midnight.

    A day may have 24, 48, 96 or 288 periods. Periods that count from 1 are dated by their end. The
    day on which summer time ends has an extra hour, whose periods get the same times as the hour
    that is repeated.
    """
    last_of_day = pd.Series(numbers).groupby(days, dropna=False).transform("max").to_numpy()
    if np.isnan(last_of_day).all():
        return numbers
    usual_last = np.nanmedian(last_of_day)
    per_day = next(
        (per_day for per_day in (24, 48, 96) if usual_last <= per_day + per_day // 24), 288
    )
    per_hour, first_number = per_day // 24, int(np.nanmin(numbers) > 0)
    long_day = (last_of_day == per_day + per_hour - 1 + first_number) & _ends_summer_time(days)
    # Some files insert the extra hour as number 25. Others keep counting, so that the later hours
    # of that day are one ahead.
    previous = np.roll(numbers, 1)
    inserted = long_day & (numbers == 25) & (previous <= 3) & (per_day == 24)
    counted_on = (
        long_day & ~np.isin(days, days[inserted]) & (numbers >= 3 * per_hour + first_number)
    )
    numbers = np.where(inserted, previous, numbers - per_hour * counted_on)
    if first_number and np.nanmax(numbers) >= per_day:
        notes.append(
            f'"{label}" counts {per_day} periods a day from 1, so each was dated by its end.'
        )
    return np.where(numbers <= per_day, numbers * 86_400 / per_day, np.nan)


def _ends_summer_time(times: Times) -> np.ndarray:
    """Return a mask of the times that fall on a Sunday on which summer time may end.

    It covers the present and former rules of Europe, North America and Australasia.
    """
    index = pd.DatetimeIndex(times)
    late = index.month.isin((9, 10)) & (index.day >= 24)
    return np.asarray(
        (index.day_of_week == 6) & (late | index.month.isin((4, 11)) & (index.day <= 7))
    )


def part_repeated_hours(times: Times, notes: list[str]) -> Times:
    """Return the times with the hour that repeats at the end of summer time made unique.

    The first occurrence of the hour is squeezed into its first half, and the second into its second
    half: hourly values at 02:00 and 02:00 become 02:00 and 02:30. The file names no time zone to
    convert from, and this way every value keeps its date and its order.
    """
    if (times[1:] > times[:-1]).all() or (times[1:] < times[:-1]).all():
        return times
    if times[0] > times[-1]:
        return _separate_repeated_hours(times[::-1], notes)[::-1]
    return _separate_repeated_hours(times, notes)


def _separate_repeated_hours(times: Times, notes: list[str]) -> Times:
    """Squeeze both occurrences of the hour repeated at the end of summer time into that hour.

    The `times` must run oldest first. Times that repeat for any other reason are left alone.
    """
    separated, days, hours = times.copy(), times.astype("M8[D]"), []
    for day in np.unique(days[pd.Index(times).duplicated() & _ends_summer_time(times)]):
        rows = np.flatnonzero(days == day)
        moments, counts = np.unique(times[rows], return_counts=True)
        repeated = moments[counts > 1]
        if len(moments) == len(repeated) or counts.max() > 2 or repeated[0] - day > 4 * _HOUR:
            continue
        if repeated[-1] - repeated[0] + np.diff(moments).min() != _HOUR:
            continue
        rows = rows[(times[rows] >= repeated[0]) & (times[rows] <= repeated[-1])]
        is_second_pass = pd.Index(times[rows]).duplicated()
        separated[rows] = repeated[0] + (times[rows] - repeated[0] + is_second_pass * _HOUR) // 2
        hours.append(pd.Timestamp(repeated[0]))
    if hours:
        notes.append(
            f"The end of summer time repeats an hour ({format_labels(hours)}); both passes were "
            "kept, in order, and each was dated within one half of that hour."
        )
    return separated
