"""A file that has been read as far as all its series have in common."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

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
from hurstviz.sources.files.time.undated import age_column, is_youngest_first, repeating_time_column
from hurstviz.sources.provenance import Provenance


class Dataset:
    """One time axis and all measured columns: decoded, split and dated once, parsed when picked.

    Picking changes nothing, so threads may share a dataset.

    Attributes
    ----------
    columns : tuple of str
        The measured columns in the order of the file: the numeric ones that are no dates, ids or
        row numbers. A series that runs through several of them, such as "Jan–Dec", comes first.
    unused : tuple of str
        The columns that are neither those nor dates.
    """

    def __init__(self, table: RawTable, options: ReadOptions, file: Provenance) -> None:
        self._table, self._options = table, options
        self._axis_notes: list[str] = []
        self._own_axes: dict[int, tuple[TimeAxis | None, list[str]]] = {}
        self._ends: dict[int, dict[int, float]] = {}
        ages = age_column(table) if options.date_column is None else None
        self._axis = None if ages is not None else find_time(table, options, self._axis_notes)
        self._youngest_first = ages is not None and is_youngest_first(table, ages)
        labelling = {*table.index_columns, *(self._axis.columns if self._axis else ())}
        if ages is not None:
            labelling.add(ages)
            order = "the rows were reversed, so that" if self._youngest_first else "as it should,"
            self._axis_notes.append(
                f'"{table.labels[ages]}" holds ages before present; {order} the oldest comes first '
                '(keep the order of the file with date_column="none").'
            )
        self._measured = measured_columns(table, labelling)
        self._fold = first_match(FOLDS, table, self._axis)
        labels = tuple(table.labels_of(self._measured))
        self.columns = (self._fold.label, *labels) if self._fold else labels
        used = {*self._measured, *labelling}
        others = table.of_kind("number", "text", "missing")
        self.unused = tuple(table.labels_of(column for column in others if column not in used))
        self._file = replace(file, columns=self.columns)
        self._bar_finder = BarFinder(table, self._measured, options)

    def pick(
        self, column: object = None, ticker: object = None, as_given: bool = False
    ) -> pd.Series:
        """The series, or the error, that `load` gives for this `column` and `ticker`.

        With `as_given`, a DataFrame's dates keep their type and zone. Unless a column holds the
        dates, it then gives what its column would give as a Series: no number is taken for a code.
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
        found = self._choose_column(options)
        if isinstance(found, Undecided):
            raise found.error()
        series = self._read(found, options, as_given)
        other = returns_beside(table, found.column, measured)
        if options.column is None and other is not None:
            note = (
                f'Read the column "{table.labels[other]}", because "{series.name}" jumps where '
                "these returns do not, as at a split."
            )
            with suppress(DataError):
                returns = self._read(ChosenColumn(other, note), options, as_given)
                return returns if has_split(series, returns) else series
        return series

    def _choose_column(self, options: ReadOptions) -> ChosenColumn | Undecided:
        """The column to read. If that is unclear and the highs were named, they stand in."""
        chosen = choose_column(self._table, self._measured, self._axis is not None, options)
        if isinstance(chosen, Undecided) and (named := self._bar_finder.named):
            return ChosenColumn(named.high, f'Read the column "{self._table.labels[named.high]}".')
        return chosen

    def _read(self, chosen: ChosenColumn, options: ReadOptions, as_given: bool) -> pd.Series:
        dates, notes = self._dates_of(chosen.column)
        rows, name = self._rows(dates, [chosen.column], options.ticker or "", notes)
        reader = ColumnReader(
            self._table, dates, chosen, options, notes, as_given, self._youngest_first
        )
        self._ends[chosen.column] = reader.ends
        return reader.read(rows, self._measured, name, self._file, self._bar_finder)

    def preview(self, column: str | None) -> Preview:
        """The first and last rows as they were understood, with `column` marked if there is one."""
        fold, axis, chosen = self._fold, self._axis, []
        if fold and column and fold.is_named(column):
            chosen = fold.columns
        elif column:
            with suppress(DataError):  # `pick` reports it
                chosen = [find_column(self._table, column, [], "column")]
                axis = self._dates_of(chosen[0])[0]
        values = self._ends.get(chosen[0], {}) if len(chosen) == 1 else {}
        return preview_of(self._table, axis, self._measured, chosen, values)

    def choices(self) -> dict[str, dict[str, str]]:
        """Each series by its name for people, with the keywords of `pick` that select it.

        These are the answers to the question that `pick()` would ask: the likeliest columns first,
        or the stacked tickers. If it would ask none, they are `columns`. No values are parsed, so
        a pick may still fail.
        """
        option, names = self._question or ("column", self.columns)
        return {name: {option: name} for name in names}

    def alike(self) -> list[str]:
        """The `choices` that people would compare first, such as each ticker's close."""
        if self.choice_needed == "ticker":
            return list(self.choices())
        if self._fold:
            return [self._fold.label]
        return self._table.labels_of(alike_columns(self._table, self._measured))

    def price_bars(self) -> list[str]:
        """A column for each series of price bars: its close, or its high if it has no close."""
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
        """What `pick()` would ask for: "column", "ticker" or nothing."""
        return self._question[0] if self._question else None

    @cached_property
    def _question(self) -> tuple[str, list[str]] | None:
        """The option that `pick()` would ask for, and all its answers."""
        axis = self._axis
        if not self.columns:
            return None
        if self._fold:
            used = self._fold.columns
        else:
            found = self._choose_column(self._options)
            if isinstance(found, Undecided):
                return "column", found.labels
            axis, used = self._dates_of(found.column)[0], [found.column]
        used = used + (axis.columns if axis else [])
        stack = self._stack(axis, used, "")
        return ("ticker", list(stack.series)) if stack and len(stack.series) > 1 else None

    def _dates_of(self, column: int) -> tuple[TimeAxis | None, list[str]]:
        """The file's time axis unless the column has its own, and a new list of the notes on it."""
        own = own_date_column(self._table, self._axis, column) if self._axis else None
        if own is None or self._options.date_column is not None:
            return self._axis, list(self._axis_notes)
        label = self._table.labels[own]
        if own not in self._own_axes:
            notes: list[str] = []
            options = replace(self._options, date_column=label)
            self._own_axes[own] = find_time(self._table, options, notes), notes
        axis, notes = self._own_axes[own]
        return axis, [*notes, f'The dates are from "{label}", beside the values.']

    def _rows(
        self, axis: TimeAxis | None, columns: list[int], ticker: str, notes: list[str]
    ) -> tuple[Mask, str]:
        """The rows of the one series to read, and its name if the table gives one."""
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
        """The series that share the columns `used`, told apart by dates or by elapsed time."""
        repeating = self._repeating_time(axis, used)
        return first_match(STACKS, self._table, axis, used, ticker, repeating)

    def _repeating_time(self, axis: TimeAxis | None, used: list[int]) -> int | None:
        undated = axis is None and self._options.date_column is None
        return repeating_time_column(self._table, used) if undated else None

    def tickers(self, column: str) -> list[str]:
        """The names of the series that are stacked in this column, if there are several."""
        try:
            position = find_column(self._table, column, [], "column")
        except DataError:  # a series that runs through several columns
            return self._question[1] if self._question and self._question[0] == "ticker" else []
        axis = self._dates_of(position)[0]
        stack = self._stack(axis, [position, *(axis.columns if axis else [])], "")
        return list(stack.series) if stack and len(stack.series) > 1 else []
