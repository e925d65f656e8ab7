"""Select one series from a table in long format, where a column names the series of each row."""

from itertools import islice

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded
from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.dates import Integers
from hurstviz.sources.files.cells.numbers import Mask, rough_numbers
from hurstviz.sources.files.columns import MOST_CHOICES
from hurstviz.sources.files.table import RawTable, sample_rows
from hurstviz.sources.files.time.axis import TimeAxis
from hurstviz.sources.tidy import format_label, format_labels
from hurstviz.text import first_few

EVERY_ROW = "*"
_UNNAMED = "(no name)"
_MOST_TAGS = 20
_PARTS_OF_A_DAY = (24, 48, 96)
_IN_A_ROW = 50  # a sample begins with so many consecutive rows


class Stack:
    """The series of a table in long format, in which each row belongs to one named series.

    `names` gives the name of each row's series, and `key` is the label of the column with those
    names. The attribute `series` maps each distinct name to an integer code.
    """

    def __init__(self, table: RawTable, axis: TimeAxis | None, key: str, names: list[str]) -> None:
        self._axis, self._key = axis, key
        self._codes, uniques = pd.factorize(np.array(names, dtype=object))
        self._damaged = np.isnat(axis.stamps.local) if axis else np.zeros(len(names), dtype=bool)
        self._damaged[list(table.ragged)] = True
        present = np.unique(self._codes[~self._damaged])
        self.series: dict[str, int] = {uniques[code]: code for code in present if uniques[code]}
        if 1 < len(self.series) < len(present):  # rows without a name form a series too
            self.series[_UNNAMED] = list(uniques).index("")

    def select(self, ticker: str, in_header: bool, notes: list[str]) -> tuple[Mask, str]:
        """Return a mask of the rows of the series called `ticker`, and that series' exact name.

        Raises `ChoiceNeeded` if `ticker` is unknown, or is empty although there are several series.
        `in_header` says that a column header names the ticker; a table with a single series is then
        accepted whatever that series is called.
        """
        series = self.series
        matches = [name for name in series if name.casefold() == ticker.casefold()]
        if ticker.endswith(")") and not matches:  # a label from `choices`, with its dates
            matches = [name for label, name in self.choices().items() if label == ticker]
        if len(series) <= 1 and (not ticker or matches or in_header):
            return np.ones_like(self._damaged), next(iter(series), "")
        if not matches:
            return self._joined(ticker, notes), ticker
        name = ticker if ticker in series else matches[0]
        others = first_few([other for other in series if other != name])
        notes.append(f"Read the rows of {name}; the others (ticker=) are {others}.")
        # Damaged rows might belong to any series, so they stay to be reported.
        unnamed = ~np.isin(self._codes, list(series.values()))
        return (self._codes == series[name]) | (unnamed & self._damaged), name

    def _joined(self, ticker: str, notes: list[str]) -> Mask:
        """Return the rows of all series whose name begins with `ticker`, if they take turns.

        Raises `ChoiceNeeded` if there are none, or if they share any time.
        """
        names = [
            name for name in self.series if name.casefold().startswith(f"{ticker.casefold()} / ")
        ]
        rows = np.isin(self._codes, [self.series[name] for name in names])
        if (
            not names
            or self._axis is None
            or pd.Index(self._axis.stamps.local[rows]).has_duplicates
        ):
            raise self._ticker_question(ticker)
        notes.append(f"Joined the rows of {first_few(names)}; ticker= also takes each by itself.")
        return rows

    def choices(self) -> dict[str, str]:
        """Map a display label such as "AAPL (2015 to 2020)" to the name of each series."""
        if self._axis is None:
            return {name: name for name in self.series}
        stamps = self._axis.stamps
        spans = pd.Series(stamps.local).groupby(self._codes).agg(["min", "max"])
        ends = spans.map(lambda end: str(end.year) if stamps.yearly else format_label(end))
        first, last = ends["min"], ends["max"]
        return {
            f"{name} ({first[code]} to {last[code]})": name for name, code in self.series.items()
        }

    def _ticker_question(self, ticker: str) -> ChoiceNeeded:
        """Return the error that lists the table's series and asks the user to choose one."""
        axis, count = self._axis, len(self.series)
        choices = dict(list(self.choices().items())[:MOST_CHOICES])
        shown = ", ".join(list(choices)[:5]) + (f" and {count - 5:,} more" if count > 5 else "")
        problem = f'There are no rows for "{ticker}". ' if ticker else ""
        problem += f'The table stacks {count:,} series, named in "{self._key}": {shown}.'
        dates = pd.DatetimeIndex([] if axis is None else axis.stamps.local).dropna()
        if not dates.has_duplicates:
            choices["Every row, as one series"] = EVERY_ROW
        elif axis is not None and not axis.stamps.yearly:
            problem += f" They share dates ({format_labels(dates[dates.duplicated()].unique())})."
        return ChoiceNeeded(f"{problem} Choose one with ticker=.", "ticker", choices)


def stacked(
    table: RawTable, axis: TimeAxis | None, used: list[int], ticker: str, elapsed: int | None
) -> Stack | None:
    """Recognise a table in long format, with a column that names each row's series; else None.

    `used` lists the columns of values and dates, and `ticker` is the name that the user asked for,
    if any. In a table without dates, `elapsed` may give the position of a column of times.
    """
    if not (keys := _key_columns(table, axis, used, ticker.casefold(), elapsed)):
        return None
    names = [" / ".join(cells) for cells in zip(*map(table.fetch, keys), strict=True)]
    return Stack(table, axis, table.labels[keys[0]], names)


def _key_columns(
    table: RawTable, axis: TimeAxis | None, used: list[int], wanted: str, elapsed: int | None
) -> list[int]:
    """Return the positions of the columns that identify each row's series in long format.

    A column qualifies if it has a header such as "ticker", or if it tells apart rows with the same
    time. If at most one does, a column that contains the name `wanted` (in lower case) is
    preferred.
    """
    tickers = [column for column in table.headed(vocabulary.TICKER) if column not in used]
    ids = [column for column in table.of_kind("number") if _is_numeric_id(table, column)]
    candidates = sorted({*tickers, *ids, *table.of_kind("text")} - set(used))
    candidates = [c for c in candidates if not vocabulary.SUMMER_TIME.occur_in(table.name(c))]
    decimals = [
        c for c in tickers if table.kinds[c] == "number" and "." in "".join(table.samples[c])
    ]
    keys = [column for column in tickers if column not in decimals][:1]
    times = (
        axis.stamps.local if axis else None if elapsed is None else np.array(table.fetch(elapsed))
    )
    if times is not None:
        known = ~pd.isna(times)
        groups = pd.factorize(times[known])[0]
        for column in [*keys, *(column for column in candidates if column not in keys)]:
            repeats = len(groups) - (groups.max(initial=-1) + 1)
            if repeats == 0:
                break
            codes, uniques = pd.factorize(np.array(table.fetch(column), dtype=object)[known])
            refined = pd.factorize(groups * len(uniques) + codes)[0]
            repeats_resolved = refined.max() - groups.max()
            # A column of remarks may tell two rows apart by chance; a ticker does so throughout.
            if column in keys or (
                repeats_resolved >= max(2, len(groups) / 50) and 2 * len(uniques) <= len(groups)
            ):
                groups = refined
                keys = keys if column in keys else [*keys, column]
        if groups.max(initial=-1) + 1 < len(groups):
            keys += _code_columns(table, [*used, *candidates], groups, known)
        if keys and pd.Index(times[known]).has_duplicates:
            keys += _second_tags(table, keys, candidates)
        keys = keys or [c for c in candidates if axis and _has_own_clocks(table, axis, c)][:1]
    if wanted and len(keys) < 2:  # the user may give a name where the key column has ids
        naming = (
            c for c in (*keys, *candidates) if wanted in map(str.casefold, set(table.fetch(c)))
        )
        keys = list(islice(naming, 1)) or keys
    return keys


def _code_columns(table: RawTable, tried: list[int], groups: Integers, known: Mask) -> list[int]:
    """Return a list of the first column of a few whole numbers that tells equal times apart.

    `groups` numbers the `known` rows so that those of one time and series share a number. A code
    has about as many values as a group has rows, whereas a count of something has many more.
    """
    repeats, largest = len(groups) - groups.max() - 1, np.bincount(groups).max()
    for column in table.of_kind("number") if repeats >= max(2, len(groups) / 50) else ():
        if column in tried or not all(map(str.isdecimal, table.samples[column])):
            continue
        codes, uniques = pd.factorize(np.array(table.fetch(column), dtype=object)[known])
        left = len(groups) - len(np.unique(groups * len(uniques) + codes))
        counts_hours = len(uniques) in _PARTS_OF_A_DAY and rough_numbers(
            list(uniques)
        ).max() <= len(uniques)
        if len(uniques) <= 2 * largest and left <= repeats / 20 and not counts_hours:
            return [column]
    return []


def _second_tags(table: RawTable, keys: list[int], candidates: list[int]) -> list[int]:
    """Return a list of the first column that divides every series into the same few stretches.

    An example is the room to which a sensor of several quantities was moved.
    """
    names = pd.MultiIndex.from_arrays(list(map(table.fetch, keys))).factorize()[0]
    by_series = np.argsort(names, kind="stable")
    within_series = np.diff(names[by_series]) == 0
    for column in candidates:
        if column in keys or not 1 < len(set(table.samples[column])) <= _MOST_TAGS:
            continue
        codes, tags = pd.factorize(np.array(table.fetch(column), dtype=object)[by_series])
        changes = np.count_nonzero(np.diff(codes)[within_series])
        stretches = len(np.unique(names[by_series] * len(tags) + codes))
        if stretches == (names.max() + 1) * len(tags) == names.max() + 1 + changes:
            return [column]
    return []


def _has_own_clocks(table: RawTable, axis: TimeAxis, column: int) -> bool:
    """Return whether a column names series that overlap in time but have different timestamps.

    An example is two sensors that log at the same rate, a few seconds apart.
    """
    times = axis.stamps.local[sample_rows(len(table.lines))].astype(np.int64)
    codes, names = pd.factorize(np.array(table.samples[column], dtype=object))
    if not 1 < len(names) <= len(codes) / 5:
        return False
    if np.count_nonzero(np.diff(codes)) == len(names) - 1:  # one below the other
        return bool(np.count_nonzero(np.diff(codes[np.argsort(times)])) > 2 * len(names))
    # Rows that alternate come in bursts, while each series by itself is evenly spaced.
    steps_within_series = (
        pd.Series(times[:_IN_A_ROW]).groupby(codes[:_IN_A_ROW]).diff().abs().dropna()
    )
    short_step = np.quantile(np.abs(np.diff(times[:_IN_A_ROW])), 0.25)
    even = (steps_within_series - steps_within_series.median()).abs().quantile(
        0.8
    ) < 0.1 * steps_within_series.median()
    return bool(even and 0 < short_step < steps_within_series.median() / len(names) / 4)


def _is_numeric_id(table: RawTable, column: int) -> bool:
    """Return whether a column holds only digits and has a header such as "id" or "station"."""
    digits = all(map(str.isdecimal, table.samples[column]))
    return digits and vocabulary.IDENTIFIER.occur_in(table.name(column))
