"""`Dataset`: a file that is read once, and from which any of its series can then be picked."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files.assemble import ColumnReader
from hurstviz.sources.files.bar_columns import BarFinder
from hurstviz.sources.files.cells.numbers import Mask
from hurstviz.sources.files.columns import (
    ChosenColumn,
    Undecided,
    alike_columns,
    choose_column,
    find_column,
    has_split,
    is_named_price,
    measured_columns,
    returns_beside,
)
from hurstviz.sources.files.layouts import FOLDS, STACKS, first_match
from hurstviz.sources.files.layouts.stacks import EVERY_ROW, Stack
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.preview import Preview, preview_of
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.time.axis import TimeAxis, find_time, own_date_column
from hurstviz.sources.files.time.undated import (
    age_column,
    doubtful_age_note,
    is_youngest_first,
    repeating_time_column,
)
from hurstviz.sources.provenance import Provenance


class Dataset:
    """A table whose dates have been parsed, and whose numeric columns can be picked as Series.

    The file is decoded, split into columns and dated only once. The numbers of a column are parsed
    when it is picked. Picking does not alter the data, so threads may share a dataset.

    Attributes
    ----------
    columns : tuple of str
        The labels of the columns that hold measurements, in the order of the file. These are the
        numeric columns other than dates, ids and row numbers. A series that is spread over several
        columns, such as "Jan–Dec" in a table with a column for each month, is listed first.
    unused : tuple of str
        The labels of the columns that hold neither measurements nor dates.
    """

    def __init__(self, table: RawTable, options: ReadOptions, file: Provenance) -> None:
        self._table, self._options = table, options
        self._axis_notes: list[str] = []
        self._axes_by_date_column: dict[int, tuple[TimeAxis | None, list[str]]] = {}
        self._preview_values: dict[int, dict[int, float]] = {}
        ages = age_column(table, options.date_column)
        self._axis = None if ages is not None else find_time(table, options, self._axis_notes)
        self._youngest_first = ages is not None and is_youngest_first(table, ages)
        time_and_index_columns = {*table.index_columns, *(self._axis.columns if self._axis else ())}
        if ages is not None:
            time_and_index_columns.add(ages)
            order = "the rows were reversed, so that" if self._youngest_first else "as it should,"
            self._axis_notes.append(
                f'"{table.labels[ages]}" holds ages before present; {order} the oldest comes first '
                '(keep the order of the file with date_column="none").'
            )
        elif self._axis is None and options.date_column is None:
            self._axis_notes += filter(None, [doubtful_age_note(table)])
        self._measured = measured_columns(table, time_and_index_columns)
        self._fold = first_match(FOLDS, table, self._axis)
        labels = tuple(table.labels_of(self._measured))
        self.columns = (self._fold.label, *labels) if self._fold else labels
        used = {*self._measured, *time_and_index_columns}
        others = table.of_kind("number", "text", "missing")
        self.unused = tuple(table.labels_of(column for column in others if column not in used))
        self._file = replace(file, columns=self.columns)
        self._bar_finder = BarFinder(table, self._measured, options)

    def pick(
        self, column: object = None, ticker: object = None, as_given: bool = False
    ) -> pd.Series:
        """Return the Series for this `column` and `ticker`, or raise the error that `load` would.

        Without a `column`, the most likely one is chosen. If that is a price which jumps at a stock
        split, and the table also has its returns, the returns are read instead.

        `as_given` applies only to a DataFrame. Its dates then keep their type and time zone. Unless
        the dates are in a column, the result is the same as if the user had passed the column as a
        Series: in particular, numbers such as -999 are not treated as missing.
        """
        options = self._options.updated(column=column, ticker=ticker)
        as_given = as_given and self._table.index is not None
        table, measured, fold = self._table, self._measured, self._fold
        if fold and (options.column is None or fold.is_named(options.column)):
            notes = list(self._axis_notes) if self._axis else []
            rows, name = self._rows(self._axis, fold.columns, options.ticker or "", notes)
            chosen = ChosenColumn(0, f"Read the columns {fold.label} row by row, as one series.")
            axis = TimeAxis(fold.stamps, [], fold.by_end)
            reader = ColumnReader(fold.unfold(table), axis, chosen, options, notes)
            return reader.read(rows.repeat(len(fold.columns)) & ~fold.absent, [], name, self._file)
        choice = self._choose_column(options)
        if isinstance(choice, Undecided):
            raise choice.error()
        series = self._read(choice, options, as_given)
        returns_column = returns_beside(table, choice.column, measured)
        if options.column is None and returns_column is not None:
            note = (
                f'Read the column "{table.labels[returns_column]}", because "{series.name}" '
                "jumps where these returns do not, as at a split."
            )
            with suppress(DataError):
                returns = self._read(ChosenColumn(returns_column, note), options, as_given)
                return returns if has_split(series, returns) else series
        return series

    def _choose_column(self, options: ReadOptions) -> ChosenColumn | Undecided:
        """Return the column to read, or `Undecided` if the user must choose.

        If no column is the obvious one but the user gave `high=`, that column of highs is read.
        """
        times = self._axis.stamps.local if self._axis else None
        chosen = choose_column(self._table, self._measured, times, options)
        if isinstance(chosen, Undecided) and (named := self._bar_finder.named):
            return ChosenColumn(named.high, f'Read the column "{self._table.labels[named.high]}".')
        return chosen

    def _read(self, chosen: ChosenColumn, options: ReadOptions, as_given: bool) -> pd.Series:
        """Parse the chosen column and return it as a Series, indexed by its dates if it has any."""
        dates, notes = self._dates_of(chosen.column)
        rows, name = self._rows(dates, [chosen.column], options.ticker or "", notes)
        reader = ColumnReader(
            self._table, dates, chosen, options, notes, as_given, self._youngest_first
        )
        self._preview_values[chosen.column] = reader.ends
        return reader.read(rows, self._measured, name, self._file, self._bar_finder)

    def preview(self, column: str | None) -> Preview:
        """Return the first and last rows of the table as they were parsed, for showing to the user.

        If `column` names a column of the table, that column is marked as chosen.
        """
        fold, axis, chosen = self._fold, self._axis, []
        if fold and column and fold.is_named(column):
            chosen = fold.columns
        elif column:
            with suppress(DataError):  # `pick` reports an unknown column
                chosen = [find_column(self._table, column, [], "column")]
                axis = self._dates_of(chosen[0])[0]
        values = self._preview_values.get(chosen[0], {}) if len(chosen) == 1 else {}
        return preview_of(self._table, axis, self._measured, chosen, values)

    def choices(self) -> dict[str, dict[str, str]]:
        """Return the series on offer, as {display name: keyword arguments of `pick`}.

        A table in long format offers its tickers. A table without an obvious column offers the
        likely columns, the most likely first. Any other table offers all its columns of
        measurements. No values are parsed here, so picking a series may still fail.
        """
        option, names = self._pending_choice or ("column", self.columns)
        return {name: {option: name} for name in names}

    def alike(self) -> list[str]:
        """Return the names of the series to compare by default, such as each ticker's close."""
        if self.choice_needed == "ticker":
            return list(self.choices())
        if self._fold:
            return [self._fold.label]
        return self._table.labels_of(alike_columns(self._table, self._measured))

    def words(self) -> set[str]:
        """Return every header and every name of a series, and the words in them, in lower case."""
        names = {*self._table.labels, *self.choices(), *chain(*self._table.headers)}
        for column in self.columns[:1] if self.choice_needed == "column" else ():
            names.update(self.tickers(column))
        parts = {part for name in names for part in (*name.split(), *re.split(r"[\s_.(:)]+", name))}
        return {name.casefold() for name in names | parts}

    def price_bars(self) -> list[str]:
        """Return one column label for each instrument that has columns of high and low prices.

        The labels are those of the closing prices or, if no close belongs to any highs and lows,
        those of the highs.
        """
        table, finder = self._table, self._bar_finder
        closes = {
            pair.high: column
            for column in reversed(alike_columns(table, self._measured))
            if is_named_price(table.name(column))
            and (pair := finder.of(ChosenColumn(column, ""), holds_prices=True))
        }
        if closes:
            return table.labels_of(sorted(closes.values()))
        return table.labels_of(pair.high for pair in finder.pairs)

    @property
    def choice_needed(self) -> str | None:
        """The argument that `pick` needs to single out a series: "column", "ticker" or None."""
        return self._pending_choice[0] if self._pending_choice else None

    @cached_property
    def _pending_choice(self) -> tuple[str, list[str]] | None:
        """The argument that `pick` needs ("column" or "ticker") and its choices, or None."""
        axis = self._axis
        if not self.columns:
            return None
        if self._fold:
            used = self._fold.columns
        else:
            choice = self._choose_column(self._options)
            if isinstance(choice, Undecided):
                return "column", choice.labels
            axis, used = self._dates_of(choice.column)[0], [choice.column]
        used = used + (axis.columns if axis else [])
        stack = self._stack(axis, used, "")
        return ("ticker", list(stack.series)) if stack and len(stack.series) > 1 else None

    def _dates_of(self, column: int) -> tuple[TimeAxis | None, list[str]]:
        """Return the time axis of a column of values, and a new list of notes on how it was read.

        This is the time axis of the whole table, unless the column has a date column of its own, as
        B has in "Date, A, Date, B".
        """
        date_column = own_date_column(self._table, self._axis, column) if self._axis else None
        if date_column is None or self._options.date_column is not None:
            return self._axis, list(self._axis_notes)
        label = self._table.labels[date_column]
        if date_column not in self._axes_by_date_column:
            notes: list[str] = []
            options = replace(self._options, date_column=label)
            self._axes_by_date_column[date_column] = find_time(self._table, options, notes), notes
        axis, notes = self._axes_by_date_column[date_column]
        return axis, [*notes, f'The dates are from "{label}", beside the values.']

    def _rows(
        self, axis: TimeAxis | None, columns: list[int], ticker: str, notes: list[str]
    ) -> tuple[Mask, str]:
        """Return a mask of the rows that belong to the requested series, and that series' name.

        In a table in long format these are the rows of `ticker`. In any other table all rows are
        selected, and the name is empty.
        """
        table, used = self._table, columns + (axis.columns if axis else [])
        if ticker != EVERY_ROW:
            in_header = any(table.names_ticker(column, ticker) for column in used)
            if stack := self._stack(axis, used, ticker):
                return stack.select(ticker, in_header, notes)
            if ticker and not in_header:
                raise DataError(
                    f'The table names no ticker "{ticker}". Leave out ticker=, or use column=.'
                )
            if (repeating := self._repeating_time(axis, used)) is not None:
                raise ChoiceNeeded(
                    f'The times in "{table.labels[repeating]}" repeat, so the table may hold '
                    "several series or runs. Keep one, or take every row in the order of the file "
                    'with date_column="none".',
                    "date_column",
                    {"Take every row, in the order of the file": "none"},
                )
        return np.ones(len(table.lines), dtype=bool), ""

    def _stack(self, axis: TimeAxis | None, used: list[int], ticker: str) -> Stack | None:
        """Return the `Stack` of series if the table is in long format, and None otherwise.

        `used` lists the columns of values and dates, which cannot be the column that names the
        series.
        """
        repeating = self._repeating_time(axis, used)
        return first_match(STACKS, self._table, axis, used, ticker, repeating)

    def _repeating_time(self, axis: TimeAxis | None, used: list[int]) -> int | None:
        """Return a column of elapsed times that repeat, if the table has one and has no dates."""
        undated = axis is None and self._options.date_column is None
        return repeating_time_column(self._table, used) if undated else None

    def tickers(self, column: str) -> list[str]:
        """Return the names of the series that share this column in a table in long format.

        The list is empty if the column holds only one series.
        """
        try:
            position = find_column(self._table, column, [], "column")
        except DataError:  # the label may name a range of columns, such as "Jan–Dec"
            return (
                self._pending_choice[1]
                if self._pending_choice and self._pending_choice[0] == "ticker"
                else []
            )
        axis = self._dates_of(position)[0]
        stack = self._stack(axis, [position, *(axis.columns if axis else [])], "")
        return list(stack.series) if stack and len(stack.series) > 1 else []
