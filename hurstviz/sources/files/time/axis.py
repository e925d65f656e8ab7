"""Find the columns of a table that hold dates and times, and parse them to a time for each row."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells import dates
from hurstviz.sources.files.cells.dates import Stamps, Times, compose, parse_stamps, with_century
from hurstviz.sources.files.cells.numbers import is_counter, is_ordered, rough_numbers
from hurstviz.sources.files.cells.spellings import ZONE_HOURS
from hurstviz.sources.files.columns import find_column
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.time import formats, hours
from hurstviz.sources.files.vocabulary import Words
from hurstviz.text import and_list, shorten
from hurstviz.values import Floats

_EPOCH_UNITS = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_EXCEL_ZERO = np.datetime64("1899-12-30", "us")
_SECONDS_IN = (3600, 60, 1)
_LEADING = 12  # the columns in which dates without a known spelling or header are looked for
_ALSO_A_QUANTITY = Words("time, period, periodo, période, dt, ds, ts, epoch, zeit, 时间, 時間")
# Three parts such as 1-x-2, or a day and a year with a word between them or before them.
_LIKE_A_DATE = re.compile(
    r"\d[-/.] ?\w+[-/.] ?\d|(?<!\d)\d\d?\D{1,16}(19|20)\d\d(?!\d)|^(19|20)\d\d\D{1,16}\d\d?(?!\d)"
)


@dataclass(frozen=True)
class TimeAxis:
    """The timestamp of each row of a table, and the positions of the `columns` it was read from.

    `by_end` is true if each timestamp marks the end of its period, as when hours count from 1 to
    24.
    """

    stamps: Stamps
    columns: list[int]
    by_end: bool = False

    @classmethod
    def of_periods(cls, days: Times, seconds: Floats, columns: list[int]) -> "TimeAxis":
        """Build a time axis from each row's date and its seconds since midnight.

        If any row is at 24:00, the times are taken to mark the ends of their periods.
        """
        return cls(Stamps(days + _duration(seconds)), columns, bool((seconds == 86_400).any()))


def find_time(table: RawTable, options: ReadOptions, notes: list[str]) -> TimeAxis | None:
    """Find and parse the dates of a table. Return None if it has none, or they are to be ignored.

    The forms are tried in this order: dates written as text; separate columns for year, month and
    day; dates written as one number; years under a header such as "time"; and digits or
    columns that make dates in only one order. A column that seems to hold dates but cannot be read
    raises `ChoiceNeeded`.
    """
    if options.date_column is not None and options.date_column.lower() == "none":
        notes.append("The dates were ignored; the rows were taken in the order of the file.")
        return None
    candidates = range(len(table.labels))
    if options.date_column is not None:
        chosen = find_column(table, options.date_column, table.labels, "date_column")
        candidates = range(chosen, chosen + 1)
    elif len(table.labels) == 1:
        return None
    if options.date_format:
        return _dates_in_given_format(table, candidates, options, notes)
    for finder in (_spelled_dates, _calendar_parts, _numeric_dates, _years_in_time_column):
        found_notes: list[str] = []
        if axis := finder(table, candidates, options, found_notes):
            if np.isnat(axis.stamps.local).any() and len(axis.columns) == 1:
                other_notes: list[str] = []
                other = _dates_in_only_format(table, axis.columns, options, other_notes)
                if other and not np.isnat(other.stamps.local).any():
                    axis, found_notes = other, other_notes
            notes += found_notes
            return axis
    if axis := _dates_in_only_format(table, candidates[:_LEADING], options, notes):
        return axis
    if axis := _three_columns_of_a_date(table, candidates, notes):
        return axis
    for column in candidates:
        if options.date_column or _looks_like_dates(table, column):
            example = next(filter(None, table.samples[column]), "")
            raise dates.unusable(
                f'The dates in "{table.labels[column]}", such as "{shorten(example)}", cannot be '
                "read. Say how they are written with date_format=, in codes such as %d.%m.%Y"
            )
    notes.append("No dates were found; the rows were taken in the order of the file.")
    return None


def _dates_in_given_format(
    table: RawTable, candidates: range, options: ReadOptions, notes: list[str]
) -> TimeAxis:
    """Return the time axis from the first column that mostly has the user's `date_format`."""
    assert options.date_format
    for column in candidates:
        sample = formats.in_iso(table.samples[column], options.date_format)
        if 2 * sample.count(formats.UNREADABLE) < len(sample):
            cells = formats.in_iso(table.fetch(column), options.date_format)
            return _parse_with_time_of_day(table, column, cells, options, notes)
    raise dates.unusable(
        f'No column has dates in the format "{shorten(options.date_format)}". Correct date_format='
    )


def _dates_in_only_format(
    table: RawTable, candidates: Sequence[int], options: ReadOptions, notes: list[str]
) -> TimeAxis | None:
    """Return the time axis from a column whose digits are dates in just one order, or None."""
    for column in candidates:
        label, sample = table.labels[column], table.samples[column]
        counts = table.kinds[column] == "number" and is_counter(rough_numbers(sample[:50]), (1, -1))
        if not counts and (date_format := formats.only_format(label, sample)):
            notes.append(
                f'The dates in "{label}" were read as {date_format} (change with date_format=).'
            )
            cells = formats.in_iso(table.fetch(column), date_format)
            return _parse_with_time_of_day(table, column, cells, options, notes)
    return None


def _three_columns_of_a_date(
    table: RawTable, candidates: range, notes: list[str]
) -> TimeAxis | None:
    """Return the time axis from three neighbouring columns whose numbers make ordered dates.

    Their headers do not matter. Of several orders that fit, the most evenly spaced is taken.
    """
    numeric, readings = set(table.of_kind("number")), {}
    for first in candidates[:_LEADING]:
        if not {first, first + 1, first + 2} < numeric:
            continue
        for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
            parts = tuple(first + position for position in order)
            years, months, days = (rough_numbers(table.samples[part]) for part in parts)
            if not _whole_within(years, 1600, 2200):
                continue
            times = compose(years, months, days)
            is_varied = 2 * len(np.unique(times)) > len(times)
            if is_varied and not np.isnat(times).any() and not dates.count_reversals(times):
                readings[parts] = dates.unevenness_of(times[:50])
    if not readings:
        return None
    parts = min(readings, key=readings.__getitem__)
    names = and_list([f'"{label}"' for label in table.labels_of(parts)])
    notes.append(f"The columns {names} were read as year, month and day.")
    return _from_parts(table, list(parts), notes)


def own_date_column(table: RawTable, axis: TimeAxis, column: int) -> int | None:
    """Return the position of a value column's own date column, or None if it uses the table's.

    In a table with the headers "Date, A, Date, B", the second "Date" belongs to B.
    """
    first, numeric = axis.columns[0], table.of_kind("number")
    first_word = {
        c: vocabulary.fold(table.name(c)).split()[:1] for c in (first, *table.of_kind("date"))
    }
    same_header = [
        c for c in table.of_kind("date") if c < column and first_word[c] == first_word[first]
    ]
    separate_dates = [
        c for c in same_header if any(min(first, c) < n < max(first, c) for n in numeric)
    ]
    return (
        separate_dates[-1] if separate_dates and not separate_dates[-1] < first < column else None
    )


def _looks_like_dates(table: RawTable, column: int) -> bool:
    """Return whether a column seems to hold dates, by its header or by most of its cells.

    Rising numbers do not count, since the rows are then in the right order whatever they mean.
    """
    name, sample = table.name(column), table.samples[column]
    if table.kinds[column] == "number":
        values = rough_numbers(sample)
        is_named = vocabulary.DATE.match(name) and not _ALSO_A_QUANTITY.match(name)
        return is_named and int((np.diff(values) < 0).sum()) > len(values) / 4
    if vocabulary.DATE.match(name) and table.kinds[column] == "text":
        return True
    date_like = sum(bool(_LIKE_A_DATE.search(cell)) for cell in sample)
    return date_like > len(sample) / 2 and len(set(sample)) > 1


def _spelled_dates(
    table: RawTable, candidates: range, options: ReadOptions, notes: list[str]
) -> TimeAxis | None:
    """Return the time axis from a column of dates written like "2020-01-31", or None."""
    dated = [column for column in table.of_kind("date") if column in candidates]
    if not dated:
        return None
    # A column such as "last updated" repeats itself, or is mostly empty.
    variety = {column: len(set(table.samples[column])) for column in dated}
    varied = [column for column in dated if 2 * variety[column] > max(variety.values())]
    column = next((c for c in varied if vocabulary.DATE.match(table.name(c))), varied[0])
    if len(dated) > 1:
        notes.append(f'The dates are from "{table.labels[column]}" (change with date_column=).')
    if column in table.typed_stamps and not _clock_columns(table, column):
        typed = TimeAxis(table.typed_stamps[column], [column])
        return _with_periods(table, typed, notes) or typed
    return _parse_with_time_of_day(table, column, table.fetch(column), options, notes)


def _clock_columns(table: RawTable, column: int) -> list[int]:
    """Return a list of the one column that gives the time of day for the date `column`.

    The list is empty if there is no such column, if the dates already include a time, or if the
    hours are given as ranges or numbered periods.
    """
    if any(re.search(r"\d:\d\d", c) and "00:00:00" not in c for c in table.samples[column]):
        return []
    if hours.hour_column(table, column) is not None:
        return []
    named, beside = table.headed(vocabulary.CLOCK), column + 1
    clocks = [c for c in table.of_kind("clock") if abs(c - column) == 1 or c in named]
    clocks += [c for c in table.of_kind("clock") if vocabulary.PERIOD.occur_in(table.name(c))]
    if clocks or beside not in named or table.kinds[beside] != "number":
        return clocks[:1]
    return [beside] if all(re.fullmatch(r"\d{1,6}", c) for c in table.samples[beside]) else []


def _parse_with_time_of_day(
    table: RawTable, column: int, cells: list[str], options: ReadOptions, notes: list[str]
) -> TimeAxis:
    """Parse the date `cells` of a column to a time axis, adding any time of day and time zone.

    These may be in other columns of the table, as in "2020-01-31, 09:30, CET".
    """
    used = [column, *_clock_columns(table, column)]
    if len(used) == 2:
        clocks = table.fetch(used[1])
        if table.kinds[used[1]] == "number":  # 93000 or 0930
            digits = 6 if max(map(len, clocks)) > 4 else 4
            padded = (clock.zfill(digits) for clock in clocks)
            clocks = [f"{clock[:2]}:{clock[2:4]}:{clock[4:] or '00'}" for clock in padded]
            if digits == 4 and max(clocks) <= "00:24:00":  # plain hours
                clocks = [f"{clock[3:5]}:00" for clock in clocks]
        days = (re.sub(r"[T ]00:00:00$", "", day) if ":" in day else day for day in cells)
        cells = [f"{day} {clock}".strip() for day, clock in zip(days, clocks, strict=True)]
    zone = max(used) + 1
    has_time_of_day = ":" in cells[0]
    if (
        has_time_of_day
        and zone < len(table.labels)
        and set(table.samples[zone]) <= ZONE_HOURS.keys()
    ):
        cells = [f"{cell} {name}" for cell, name in zip(cells, table.fetch(zone), strict=True)]
        used.append(zone)
    stamps = parse_stamps(cells, options, notes)
    if len(used) == 1 and (axis := _with_periods(table, TimeAxis(stamps, used), notes)):
        return axis
    if (
        not has_time_of_day
        and (hour := _column_named(table, vocabulary.HOUR, after=column)) is not None
    ):
        local = stamps.local + _duration(rough_numbers(table.fetch(hour)) * 3600)
        return TimeAxis(Stamps(local), [*used, hour])
    return TimeAxis(stamps, used)


def _with_periods(table: RawTable, axis: TimeAxis, notes: list[str]) -> TimeAxis | None:
    """Return the time axis with hours added from a column of ranges ("00 - 01") or period numbers.

    Return None if there is no such column, or if the dates already have a time of day.
    """
    days, column = axis.stamps.local, hours.hour_column(table, axis.columns[-1])
    if column is None or column in axis.columns or (days > days.astype("M8[D]")).any():
        return None
    seconds, used = hours.seconds_into_day(table, column, days, notes)
    return TimeAxis.of_periods(days, seconds, axis.columns + used)


def _column_named(table: RawTable, words: Words, after: int = -1) -> int | None:
    """Return the first column beyond position `after` whose header is one of `words`, or None."""
    later = range(after + 1, len(table.labels))
    return next((column for column in later if _is_headed(table, column, words)), None)


def _is_headed(table: RawTable, column: int, words: Words) -> bool:
    """Return whether a header is one of `words`, perhaps above a second row such as "YYYY"."""
    return any(map(words.match, (table.name(column), *table.headers[column][:1])))


def _duration(seconds: Floats) -> NDArray[np.timedelta64]:
    """Convert seconds to NumPy timedeltas. NaN and values beyond about 6,000 years become NaT."""
    usable = np.abs(seconds) < 2e11
    micros = np.round(np.where(usable, seconds, 0) * 1e6).astype(np.int64).astype("m8[us]")
    return np.where(usable, micros, np.timedelta64("NaT", "us"))


def _whole_within(values: Floats, low: float, high: float) -> bool:
    """Return whether nearly all values are whole numbers from `low` to `high`.

    About one in 20 may fail, so that a typing error does not keep a column from being recognised.
    """
    inside = (values >= low) & (values <= high) & (values % 1 == 0)
    return bool(len(values) - inside.sum() <= max(len(values) // 20, len(values) > 4))


def _month_numbers(cells: list[str]) -> Floats:
    """Return the number of the month or quarter in each cell, such as "3", "M03", "Q3" or "March".

    A three-month season such as "DJF" gives its middle month. Any other cell gives NaN.
    """
    months = {}
    for cell in set(cells):
        digits = re.fullmatch(r"[MQq]?(\d\d?)(?:\.0)?月?", cell)
        named = vocabulary.RUNNING_SEASONS.get(cell) or vocabulary.month_number(cell)
        months[cell] = float(digits[1]) if digits else named or np.nan
    return np.array([months[cell] for cell in cells], dtype=float)


def _calendar_parts(
    table: RawTable, candidates: range, options: ReadOptions, notes: list[str]
) -> TimeAxis | None:
    """Return the time axis from a column of years and any columns of months, days and hours.

    Quarters and days of the year are also understood. The result is None if no years are found.
    """
    year = next((c for c in candidates if _is_headed(table, c, vocabulary.YEAR)), None)
    if year is None:
        return _unnamed_calendar_parts(table, candidates, notes)
    if not _whole_within(rough_numbers(table.samples[year]), -9999, 9999):
        return None
    month = _column_named(table, vocabulary.MONTH)
    if month is None and (period := _column_named(table, Words("period"))) is not None:
        month = period if re.fullmatch(r"M\d\d", table.samples[period][0]) else None
    if month is None and (month := _running_seasons(table)) is not None:
        notes.append("Each season of three months, such as DJF, was dated by its middle month.")
    if month is not None:
        parts = [year, month]
        if (day := _column_named(table, vocabulary.DAY)) is not None:
            parts.append(day)
            for words in (vocabulary.HOUR, vocabulary.MINUTE, vocabulary.SECOND):
                part = _column_named(table, words, after=parts[-1])
                if part is None or (len(parts) > 3 and part != parts[-1] + 1):
                    break
                parts.append(part)
        if len(parts) == 4 and len(set(table.samples[parts[3]])) == 1:
            parts.pop()  # daily values, all at one hour
        return _from_parts(table, parts, notes)
    if (quarter := _column_named(table, vocabulary.QUARTER)) is not None:
        years = rough_numbers(table.fetch(year))
        months = 3 * _month_numbers(table.fetch(quarter)) - 2
        return TimeAxis(Stamps(compose(years, months, 1)), [year, quarter])
    if (day := _column_named(table, vocabulary.DAY_OF_YEAR)) is not None:
        return _from_day_of_year(table, year, day)
    # A fuller date elsewhere, such as 20200131, is better than the year alone.
    others = [c for c in candidates if c != year and vocabulary.DATE.occur_in(table.name(c))]
    for other in others:
        if axis := _numeric_dates(table, range(other, other + 1), options, notes):
            return axis
    return _from_parts(table, [year], notes)


def _running_seasons(table: RawTable) -> int | None:
    """Return the position of a column of three-month seasons such as "DJF", or None."""
    seasons = vocabulary.RUNNING_SEASONS.keys()
    texts = table.of_kind("text")
    return next((column for column in texts if set(table.samples[column]) <= seasons), None)


def _years_in_time_column(
    table: RawTable, candidates: range, options: ReadOptions, notes: list[str]
) -> TimeAxis | None:
    """Return a yearly time axis from a column of years under a header such as "TIME", or None.

    The OECD's tables have this form.
    """
    for column in table.of_kind("number") if len(table.of_kind("number")) > 1 else []:
        name = table.name(column)
        named = vocabulary.DATE.match(name) or vocabulary.fold(name) == "time period"
        years = rough_numbers(table.samples[column])
        if column in candidates and named and _whole_within(years, 1500, 2100):
            notes.append(f'The numbers in "{table.labels[column]}" were read as years.')
            return _from_parts(table, [column], notes)
    return None


def _unnamed_calendar_parts(
    table: RawTable, candidates: range, notes: list[str]
) -> TimeAxis | None:
    """Return the time axis from leading columns whose values look like year, month, day and hour.

    This is for tables in which no header says "year". The result is None if no such columns exist.
    """
    for first in candidates[:2]:
        name = table.name(first)
        years = rough_numbers(table.samples[first])
        named = vocabulary.DATE.match(name)
        if first >= len(table.labels) - 1 or table.kinds[first] != "number":
            continue
        earliest = 1000 if any(table.headers) else 200  # smaller ones could be row numbers
        if not _whole_within(years, earliest, 2200) or not (named or is_ordered(years)):
            continue
        if not name and (axis := _unnamed_day_of_year(table, first, notes)):
            return axis
        parts = [first]
        for low, high in ((1, 12), (1, 31), (0, 24), (0, 59)):
            column = parts[-1] + 1
            spells_months = len(parts) == 1 and table.kinds[column] == "text"
            if (name and not spells_months) or column >= len(table.labels) - 1:
                break
            values = _month_numbers(table.samples[column])
            # Each part must tell apart rows that the earlier ones leave equal.
            earlier = list(zip(*(table.samples[part][:50] for part in parts), strict=True))
            if len(parts) == 3 and is_counter(values[:30]):
                values = np.minimum(np.nan_to_num(values, nan=high), high)  # quarters of an hour
            if len(set(earlier)) == len(earlier) or not _whole_within(values, low, high):
                break
            parts.append(column)
        yearly = named or is_counter(years[:50], steps=(1, -1, 5, 10))
        if name in ("", "index") and len(years) > 2:  # some years may be left out
            yearly |= bool(np.nanmedian(np.abs(np.diff(years[:50]))) == 1)
        if len(parts) > 1 and np.nanmin(years) < 1000:
            continue
        if len(parts) > 1 or (yearly and (named or np.nanmin(years) not in (1000, 1001))):
            if not named:
                part_names = ", ".join(
                    ("years", "months", "days", "hours", "minutes")[: len(parts)]
                )
                notes.append(f"The leading numbers were read as {part_names}.")
            return _from_parts(table, parts, notes)
    return None


def _unnamed_day_of_year(table: RawTable, year: int, notes: list[str]) -> TimeAxis | None:
    """Return the time axis if the column after `year` counts the days of the year; else None."""
    days = rough_numbers(table.samples[year + 1])
    weeks = np.nanmax(days, initial=0) <= 53
    if year + 2 == len(table.labels) or weeks or not is_counter(days[:10]):
        return None
    if not _whole_within(days, 1, 366) or len(set(table.samples[year][:10])) > 1:
        return None
    notes.append("The leading numbers were read as years and days of the year.")
    return _from_day_of_year(table, year, year + 1)


def _from_day_of_year(table: RawTable, year: int, day: int) -> TimeAxis:
    """Build a time axis from a column of years and a column of days of the year (1 to 366)."""
    years, days = (rough_numbers(table.fetch(column)) for column in (year, day))
    return TimeAxis(Stamps(compose(years, 1, 1) + _duration((days - 1) * 86_400)), [year, day])


def _from_parts(table: RawTable, parts: list[int], notes: list[str]) -> TimeAxis:
    """Build a time axis from separate columns for year, month, day, hour, minute and second.

    `parts` lists the positions of the columns in that order, and may stop after any of them.
    """
    years = rough_numbers(table.fetch(parts[0]))
    if len(parts) > 1 and (years < 100).all():
        years = with_century(years.astype(np.int64)).astype(float)
        notes.append(f"Two-digit years were read as {years.min():.0f} to {years.max():.0f}.")
    if len(parts) == 1:
        whole = years % 1 == 0
        local = (np.where(whole, years, 0).astype(np.int64) - 1970).astype("M8[Y]").astype("M8[us]")
        local[~whole | (np.abs(years) > 9999)] = dates.NOT_A_TIME
        return TimeAxis(Stamps(local, yearly=True), parts)
    months = _month_numbers(table.fetch(parts[1]))
    local = compose(years, months, rough_numbers(table.fetch(parts[2])) if len(parts) > 2 else 1)
    if len(parts) == 3 and table.kinds[parts[2] + 1 : parts[2] + 2] == ["clock"]:
        days = np.datetime_as_string(local, unit="D").tolist()
        axis = _parse_with_time_of_day(table, parts[2], days, ReadOptions(), notes)
        return TimeAxis(axis.stamps, parts + axis.columns[1:])
    if len(parts) == 3 and (timed := _with_periods(table, TimeAxis(Stamps(local), parts), notes)):
        return timed
    if len(parts) == 4 and is_counter(rough_numbers(table.samples[parts[3]][:3])):
        elapsed, used = hours.seconds_into_day(table, parts[3], local, notes)
        return TimeAxis.of_periods(local, elapsed, parts[:3] + used)
    for column, seconds in zip(parts[3:], _SECONDS_IN, strict=False):
        cells = table.fetch(column)
        if table.kinds[column] == "clock":
            clocks = parse_stamps([f"1970-01-01 {cell}" for cell in cells], ReadOptions(), notes)
            local = local + (clocks.local - np.datetime64(0, "us"))
        else:
            local = local + _duration(rough_numbers(cells) * seconds)
    return TimeAxis(Stamps(local), parts)


def _numeric_dates(
    table: RawTable, candidates: range, options: ReadOptions, notes: list[str]
) -> TimeAxis | None:
    """Return the time axis from a column of dates written as single numbers, or None.

    Examples are 20200131, 202001, Unix time, a decimal year and a spreadsheet's serial day number.
    """
    numeric = [column for column in table.of_kind("number") if column in candidates]
    if len(table.of_kind("number")) < 2:
        return None
    named_as_dates = [c for c in numeric if vocabulary.DATE.occur_in(table.name(c))]
    named_as_dates += table.headed(vocabulary.YEAR)
    for column in sorted(numeric, key=lambda column: column not in named_as_dates):
        named, name = column in named_as_dates or len(candidates) == 1, table.name(column)
        values = rough_numbers(table.samples[column])
        hinted = named or vocabulary.MAYBE_DATE.match(name)
        leading = column == numeric[0] or (column == numeric[1] and not name)
        if not hinted and not leading:
            continue
        if cells := _packed_dates(table, column, values, named):
            return _parse_with_time_of_day(table, column, cells, options, notes)
        if not named and not (is_ordered(values) and (hinted or name in ("", "index", "t", "0"))):
            continue
        expected = bool(hinted) or (not name and len(table.above) > 1)
        counts_days = expected and is_counter(values[:50], (1, -1, 7))
        if conversion := _numeric_time_converter(values, name, named, counts_days):
            convert, meaning = conversion
            notes.append(f'The numbers in "{table.labels[column]}" were read as {meaning}.')
            yearly = convert is _from_decimal_years and is_counter(values[:50], (1, -1))
            local = convert(rough_numbers(table.fetch(column)))
            offsets = np.zeros(len(local), np.int64) if convert is _from_epoch else None
            return TimeAxis(Stamps(local, offsets, yearly), [column])
    return None


def _packed_dates(table: RawTable, column: int, values: Floats, named: bool) -> list[str] | None:
    """Return a column of numbers such as 20200131, 202001 or 1871.01 as date strings, or None.

    `values` is a sample of the column. `named` says that the header or the user identifies the
    column as dates; the more ambiguous forms are accepted only then.
    """

    def nearly_all(pattern: str) -> bool:
        """Return whether nearly all sampled cells of the column match the regular expression."""
        fits = [bool(re.fullmatch(pattern, cell)) for cell in table.samples[column]]
        return _whole_within(np.array(fits, dtype=float), 1, 1)

    year, month, day = r"(?:1[6-9]|2[01])\d\d", "(?:0[1-9]|1[0-2])", "(?:0[1-9]|[12][0-9]|3[01])"
    clock = r"(?:[01]\d|2[0-4])(?:[0-5]\d){0,2}"
    if not named and len(set(values.tolist())) < min(3, len(values)):
        return None
    if nearly_all(rf"{year}{month}{day}(?:{clock})?"):
        return table.fetch(column)
    if named and _whole_within(values, 16_000_101, 21_991_231) and not nearly_all(r"\d+"):
        return [f"{day:.0f}" for day in rough_numbers(table.fetch(column))]  # as in 20200131.0
    headed = named or vocabulary.MONTH.match(table.name(column))
    is_year_and_month = nearly_all(year + month + (r"(?:\.0+)?" if headed else ""))
    if is_year_and_month and (named or is_ordered(values) or not table.name(column)):
        return [f"{cell[:4]}-{cell[4:].partition('.')[0]}" for cell in table.fetch(column)]
    if nearly_all(rf"{year}\.(?:{month}|1)") and any(".0" in c for c in table.samples[column]):
        if named and len(set(values.tolist())) > 3:  # 1871.01, and 1871.1 for October
            return [f"{cell[:4]}-{cell[5:].ljust(2, '0')}" for cell in table.fetch(column)]
    elif named and nearly_all(rf"{year}\.(?:{month}|1)e0"):
        return [f"{cell[:4]}-{cell[5:-2].ljust(2, '0')}" for cell in table.fetch(column)]
    if named and nearly_all(rf"0?{day}?[1-9]?{day}{year}") and _whole_within(values, 1e6, 4e7):
        return [cell.zfill(8) for cell in table.fetch(column)]
    if named and nearly_all(rf"\d\d{month}{day}|{day}{day}\d\d"):
        return [f"{cell[:2]}/{cell[2:4]}/{cell[4:]}" for cell in table.fetch(column)]
    return None


def _numeric_time_converter(
    values: Floats, name: str, named: bool, counts_days: bool
) -> tuple[Callable[[Floats], Times], str] | None:
    """Recognise Unix time, decimal years or spreadsheet day numbers by the size of the values.

    Return a function that converts such values to dates, with a description for the user, or None.
    `name` is the column's header. `named` says that the column is known to hold dates, and
    `counts_days` that its values seem to advance by a day or a week.
    """
    known = values[~np.isnan(values)]
    low, high = np.quantile(known, [0.05, 0.95], method="nearest") if len(known) else (0, 0)
    for unit, per_second in _EPOCH_UNITS.items():
        earliest = -2.3e9 if named else 3e8
        if earliest < low / per_second and 1e8 < high / per_second < 4.2e9:
            if not named and is_counter(values[:50]) and per_second > 1:
                return None
            return _from_epoch, f"Unix time in {unit}, on the UTC clock"
    if low >= 1600 and high <= 2100 and (known % 1).any():
        return _from_decimal_years, "years with a fraction"
    # Under "time" these may be seconds, unless the fractions are whole minutes of a day.
    whole_minutes = np.abs(known * 1440 - np.round(known * 1440)).max(initial=0) < 0.05
    may_be_days = not vocabulary.CLOCK.match(name) or (
        whole_minutes and (known != known.round(3)).any()
    )
    if (
        (named or counts_days or _steps_like_days(known))
        and may_be_days
        and low > 3000
        and 20_000 < high < 60_000
    ):
        return _from_day_count, "a spreadsheet's count of days"
    return None


def _steps_like_days(counts: Floats) -> bool:
    """Return whether the numbers follow a calendar when read as a spreadsheet's day numbers.

    They do if all fall on weekdays, all on the first day of a month, or all on the last. Row
    numbers would not.
    """
    if len(counts) < 20 or (counts % 1).any() or not ((counts > 3000) & (counts < 60_000)).all():
        return False
    days = _from_day_count(counts).astype("M8[D]")
    at_month_edges = any(((days + n).astype("M8[M]") == days + n).all() for n in (0, 1))
    workdays = np.is_busday(days).all() and np.median(np.abs(np.diff(counts[:50]))) == 1
    return len(set(counts[:20].tolist())) == 20 and bool(at_month_edges or workdays)


def _from_epoch(values: Floats) -> Times:
    """Convert Unix times to dates, inferring the unit (seconds to nanoseconds) from their size."""
    # The unit is inferred for each row, because some exchanges changed it along the way.
    # Near 1970 every unit gives small numbers, so a series that goes back that far has one unit.
    sizes = np.abs(values)
    if np.nanmin(values) < 1e9:
        sizes = np.full_like(values, np.nanquantile(sizes, 0.95, method="nearest"))
    per_second = np.select([sizes > 1e16, sizes > 1e13, sizes > 1e10], [1e9, 1e6, 1e3], 1)
    return np.datetime64(0, "us") + _duration(values / per_second)


def _from_day_count(values: Floats) -> Times:
    """Convert a spreadsheet's day numbers, which count from 30 December 1899, to dates."""
    return _EXCEL_ZERO + _duration(np.round(values * 86_400))


def _from_decimal_years(values: Floats) -> Times:
    """Convert years with a fraction, such as 1949.083, to dates.

    Data that are monthly or coarser are dated on the first day of the month.
    """
    years = np.floor(values)
    start, end = compose(years, 1, 1), compose(years + 1, 1, 1)
    steps = np.abs(np.diff(values[~np.isnan(values)]))
    if len(steps) and np.median(steps) > 0.08:  # monthly or slower: 1949.083 is February
        return compose(years, np.minimum(np.floor((values - years) * 12 + 0.1), 11) + 1, 1)
    length = (end - start) / np.timedelta64(1, "s")
    return start + _duration(np.round((values - years) * length))
