"""Parse a column of text as dates and times.

If a single cell is ambiguous, as 01/02/2020 is, the column as a whole decides how it is read.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files.cells.spellings import (
    Day,
    interval_start,
    read_clock,
    read_day,
    split_stamp,
)
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.provenance import ClockChanges

Times = NDArray[np.datetime64]
Integers = NDArray[np.int64]
NOT_A_TIME = np.datetime64("NaT", "us")

_ISO_FORMATS = {
    "0000-00-00": "%Y-%m-%d",
    "0000-00-00 00:00": "%Y-%m-%d %H:%M",
    "0000-00-00 00:00:00": "%Y-%m-%d %H:%M:%S",
    "0000-00-00T00:00:00": "%Y-%m-%dT%H:%M:%S",
}
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Stamps:
    """The parsed timestamps of a table's rows.

    `local` holds the times on the file's own clock, with NaT where a cell was unreadable. `offsets`
    holds their offsets from UTC in microseconds, or is None. `yearly` is true if only years were
    given. `zone` is the time zone of dates that came with one, as in a DataFrame.
    """

    local: Times
    offsets: Integers | None = None
    yearly: bool = False
    zone: tzinfo | None = None


def compose(year: NDArray[Any], month: NDArray[Any] | int, day: NDArray[Any] | int) -> Times:
    """Build dates from arrays of years, months and days. An impossible date becomes NaT."""
    years, months, days = np.broadcast_arrays(year, month, day)
    valid = (years >= 1) & (years <= 9999) & (months >= 1) & (months <= 12)
    valid &= (days >= 1) & (days <= 31) & (years % 1 == 0) & (months % 1 == 0) & (days % 1 == 0)
    month_starts = np.where(valid, (years - 1970) * 12 + months - 1, 0).astype(int).astype("M8[M]")
    moments = month_starts.astype("M8[D]") + np.where(valid, days - 1, 0).astype(int)
    valid &= moments.astype("M8[M]") == month_starts
    return np.where(valid, moments.astype("M8[us]"), NOT_A_TIME)


def with_century(years: Integers) -> Integers:
    """Expand two-digit years to the latest four-digit years that do not lie beyond next year.

    Years that are in order, with steps of at most ten, stay in order even if they span more than a
    century.
    """
    latest = date.today().year + 1
    unwrapped = np.unwrap(years, period=100).astype(np.int64)
    if count_reversals(unwrapped) == 0 and np.abs(np.diff(unwrapped)).max(initial=0) <= 10:
        return unwrapped + (latest - int(unwrapped.max())) // 100 * 100
    return years + (latest - years) // 100 * 100


def parse_stamps(cells: Sequence[str], options: ReadOptions, notes: list[str]) -> Stamps:
    """Parse a column of dates, with or without times of day. An unreadable cell becomes NaT.

    Raises `ChoiceNeeded` if neither the cells nor the `options` tell the order of day, month and
    year.
    """
    cells = _interval_starts(cells, notes)
    if (iso := _plain_iso(cells)) is not None:
        return Stamps(iso)
    # Days and times of day both repeat, so each distinct spelling is read once.
    day_codes: dict[str, int] = {}
    clock_codes: dict[str, int] = {}
    day_rows, clock_rows = [], []
    delimiter = "T" if re.search(r"\dT\d", cells[0]) else " "
    for cell in cells:
        day, _, clock = cell.partition(delimiter)
        if day not in day_codes or clock not in clock_codes:
            day, clock = split_stamp(cell)
        day_rows.append(day_codes.setdefault(day, len(day_codes)))
        clock_rows.append(clock_codes.setdefault(clock, len(clock_codes)))
    days = _parse_days(list(day_codes), day_rows, options, notes)
    clocks = [read_clock(clock) or (-1, None) for clock in clock_codes]
    as_numbers = np.array([(time, offset or 0) for time, offset in clocks], dtype=np.int64)
    since_midnight, offsets = as_numbers[clock_rows].T
    local = days + since_midnight.astype("m8[us]")
    local[since_midnight < 0] = NOT_A_TIME
    states_zone = any(offset is not None for _, offset in clocks)
    return Stamps(local, offsets if states_zone else None)


def _interval_starts(cells: Sequence[str], notes: list[str]) -> Sequence[str]:
    """Replace each time range, such as "2020-01-31 10:00-11:00", by its start.

    The ending "-11:00" could also be an offset from UTC. It is taken for the end of a range only if
    it varies from row to row.
    """
    head = [cell[:80] for cell in cells[:50]]
    unspaced_end = re.compile(r"(?<= \d\d:\d\d)-\d\d:\d\d$")
    if len({end[0] for end in map(unspaced_end.search, head) if end}) > 5:
        starts = [unspaced_end.sub("", cell) for cell in cells]
    elif any(interval_start(cell) != cell for cell in head):
        starts = list(map(interval_start, cells))
    else:
        return cells
    notes.append(f"Each interval, such as {head[0]}, was dated by its start.")
    return starts


def _plain_iso(cells: Sequence[str]) -> Times | None:
    """Parse the cells quickly if all have one ISO format, such as 2020-01-31; else return None."""
    form = _ISO_FORMATS.get(re.sub(r"\d", "0", cells[0]))
    if form is None or len(set(map(len, cells))) != 1:
        return None
    try:
        return pd.to_datetime(np.array(cells, dtype=object), format=form).to_numpy("M8[us]")
    except ValueError:
        return None


def _parse_days(texts: list[str], uses: list[int], options: ReadOptions, notes: list[str]) -> Times:
    """Return the date of each row, deciding the order of day, month and year from all of them.

    `texts` holds each distinct date string once. `uses` gives, for each row, the position of its
    string in `texts`.
    """
    days = [read_day(text) or Day("", 0, 0, 0) for text in texts]
    orders = np.array([day.order for day in days])
    parts = np.array([day[1:] for day in days], dtype=np.int64)
    moments = np.full(len(days), NOT_A_TIME)
    for order in sorted(set(orders.tolist()) - {""}):
        rows = np.flatnonzero(orders == order)
        first, second, third = parts[rows].T
        if order == "ymd":
            moments[rows] = compose(first, second, third)
            continue
        if order == "my":
            _refuse_yearless(texts[rows[0]], third)
        year = third if order == "??y" else with_century(third)
        readings = {"dmy": compose(year, second, first)}
        if order in ("??y", "???"):
            readings["mdy"] = compose(year, first, second)
        if order in ("???", "?m?") and not texts[rows[0]][0].isalpha():
            readings["ymd"] = compose(with_century(first), second, third)
        reading = _choose_reading(readings, [texts[row] for row in rows], options)
        moments[rows] = readings[reading]
        if "mdy" in readings or reading == "ymd":
            notes.append(f"Dates such as {texts[rows[0]]} were read {_ORDER_NAMES[reading]}.")
    moments = moments[uses]
    has_two_digit_year = np.isin(orders, ("???", "?m?", "my"))[uses] & ~np.isnat(moments)
    if has_two_digit_year.any():
        # Only the order of the rows tells whether 31/01/15 is in 1915 or in 2015.
        guess = pd.DatetimeIndex(moments[has_two_digit_year])
        years = with_century(guess.year.to_numpy(np.int64) % 100)
        moments[has_two_digit_year] = compose(years, guess.month.to_numpy(), guess.day.to_numpy())
        notes.append(f"Two-digit years were read as {years.min()} to {years.max()}.")
    return moments


def _refuse_yearless(example: str, numbers: Integers) -> None:
    """Raise an error if the `numbers` in dates such as "Jan 20" are days, so the year is missing.

    They count as days if none exceeds 31 and most differ from the one before. The form "Jan-20" is
    always accepted as a month and year.
    """
    daily = numbers.max() <= 31 and np.count_nonzero(np.diff(numbers)) > len(numbers) / 2
    if daily and not re.fullmatch(r"\D+-\d\d", example):  # as spreadsheets write a month
        raise unusable(f"Dates such as {example} have no year. Add it")


def unusable(advice: str) -> ChoiceNeeded:
    """Return an error about unreadable dates that gives `advice` and offers to ignore them."""
    message = f'{advice}, or take the rows in the order of the file with date_column="none".'
    return ChoiceNeeded(message, "date_column", {"Ignore the dates": "none"})


def _choose_reading(readings: dict[str, Times], texts: list[str], options: ReadOptions) -> str:
    """Return the order of day, month and year in a column of dates: "dmy", "mdy" or "ymd".

    `readings` holds the dates that each possible order would give for the strings in `texts`. The
    user's options come first. Otherwise the order wins that gives the fewest impossible dates, then
    the best sorted dates, then the most evenly spaced. If a tie remains, dates with dots or month
    names are read day first, and others raise `ChoiceNeeded`.
    """
    if options.yearfirst and "ymd" in readings:
        return "ymd"
    if options.dayfirst is not None:
        return "mdy" if "mdy" in readings and not options.dayfirst else "dmy"
    if options.yearfirst is False:
        readings = {order: days for order, days in readings.items() if order != "ymd"}
    failures = {order: np.isnat(days) for order, days in readings.items()}
    fewest = min(int(failed.sum()) for failed in failures.values())
    candidates = [order for order, failed in failures.items() if failed.sum() == fewest]
    if (
        "ymd" in readings
        and fewest == 0
        and count_reversals(readings[candidates[0]]) > 0.1 * len(texts)
    ):
        # A few typing errors must not rule out the true order in favour of one that scrambles
        # the dates.
        candidates += [o for o, f in failures.items() if 0 < f.sum() <= 0.05 * len(texts)]
    if fewest and "mdy" in readings:
        _refuse_mixed_orders(failures, texts)
    if len(candidates) > 1:
        disorder = {order: count_reversals(readings[order]) for order in candidates}
        best = min(disorder.values())
        if best <= 0.05 * len(texts):
            candidates = [order for order in candidates if disorder[order] == best]
    if len(candidates) > 1:
        unevenness = {order: unevenness_of(readings[order]) for order in candidates}
        candidates = [
            order for order in candidates if unevenness[order] < 2 * min(unevenness.values())
        ]
    if all(
        np.array_equal(readings[candidates[0]], readings[order], equal_nan=True)
        for order in candidates
    ):
        return candidates[0]
    if "dmy" in candidates and ("." in texts[0] or "mdy" not in readings):
        return "dmy"  # nobody writes 01.02.2020 or 01-Feb-20 in another order
    row = int(np.argmax(readings[candidates[0]] != readings[candidates[1]]))
    example_dates = {order: str(readings[order][row].astype("M8[D]")) for order in candidates}
    if "ymd" in candidates:
        option, choices = "yearfirst", {"Year first": True, "Year last": False}
    else:
        option = "dayfirst"
        choices = {
            f"Day first ({example_dates['dmy']})": True,
            f"Month first ({example_dates['mdy']})": False,
        }
    raise ChoiceNeeded(
        f"{texts[row]} could be {' or '.join(example_dates.values())}, and no date in the file "
        f"tells which. Say so with {option}=True or {option}=False.",
        option,
        choices,
    )


def _refuse_mixed_orders(failures: dict[str, NDArray[np.bool_]], texts: list[str]) -> None:
    """Raise `DataError` if over 5% of the dates must be day first and over 5% month first."""
    day_first = np.flatnonzero(failures["mdy"] & ~failures["dmy"])
    month_first = np.flatnonzero(failures["dmy"] & ~failures["mdy"])
    year_first = "ymd" in failures and not failures["ymd"].any()
    if min(len(day_first), len(month_first)) > 0.05 * len(texts) and not year_first:
        raise DataError(
            f"The dates mix two orders: {texts[day_first[0]]} has the day first and "
            f"{texts[month_first[0]]} the month. Write them all one way, such as 2020-01-31."
        )


def count_reversals(sequence: NDArray[Any]) -> int:
    """Count the steps that go against a sequence's main direction; 0 if it is sorted."""
    later, earlier = sequence[1:], sequence[:-1]
    return int(min((later > earlier).sum(), (later < earlier).sum()))


def unevenness_of(moments: Times) -> float:
    """Return the mean gap between the sorted dates over the median gap; 1 if evenly spaced."""
    steps = np.diff(np.unique(moments[~np.isnat(moments)])).astype(float)
    return float(steps.mean() / np.median(steps)) if len(steps) else 1.0


def on_one_clock(local: Times, offsets: Integers | None, notes: list[str]) -> Times:
    """Return the local times, converted to standard time if a clock change would disorder them.

    When summer time ends, local times repeat or go backwards. In that case all times are given at
    the smallest of the UTC `offsets`, and a note says so.
    """
    if offsets is None or not len(offsets) or offsets.min() == offsets.max():
        return local
    utc = local - offsets.astype("m8[us]")
    order = np.argsort(utc, kind="stable")
    same_order = np.sign(np.diff(local[order])) == np.sign(np.diff(utc[order]))
    if same_order.all() or (local == local.astype("M8[D]")).all():
        return local
    standard = int(offsets.min())
    hours, minutes = divmod(abs(standard) // 60_000_000, 60)
    notes.append(
        "The clocks change within the series, so all times are given at "
        f"UTC{'-' if standard < 0 else '+'}{hours:02}:{minutes:02}."
    )
    return np.asarray(utc + np.timedelta64(standard, "us"))


def clock_changes(times: Times, other: Times) -> ClockChanges:
    """List when another clock changes, as pairs (time, seconds that it is then ahead).

    `times` are the series' timestamps, and `other` the same instants on the other clock. For
    example, the start of summer time gives (its time as text, 3600).
    """
    if np.array_equal(times, other):
        return ()
    order = np.argsort(times, kind="stable")
    ahead = (other - times)[order] // np.timedelta64(1, "s")
    changes = np.flatnonzero(np.diff(ahead, prepend=0))
    return tuple((str(times[order[row]]), int(ahead[row])) for row in changes)
