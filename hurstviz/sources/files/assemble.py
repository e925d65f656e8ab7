"""Turn one column of a table into a pandas Series, and note every row that is left out."""

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.bar_columns import BarColumns, BarFinder, split_factors
from hurstviz.sources.files.cells import marks, numbers
from hurstviz.sources.files.cells.dates import Stamps, clock_changes, on_one_clock
from hurstviz.sources.files.cells.numbers import Mask
from hurstviz.sources.files.column_kinds import column_kind, has_price_unit
from hurstviz.sources.files.columns import ChosenColumn, is_named_price
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable, end_rows
from hurstviz.sources.files.time.axis import TimeAxis
from hurstviz.sources.files.time.hours import part_repeated_hours
from hurstviz.sources.provenance import ClockChanges, Provenance, as_loaded
from hurstviz.sources.tidy import tidy
from hurstviz.text import capital, counted, first_few, shorten
from hurstviz.values import Floats

_MOST_COLUMNS_FOR_DECIMAL_MARK = 12
_MOST_STRAYS = 50


@dataclass(frozen=True)
class ColumnReader:
    """Parses one column of a table into a Series. Each instance is used for a single `read`.

    Every guess and correction is appended to `notes`. With `as_given`, a DataFrame's index and
    values are kept as the user passed them (see `Dataset.pick`). `youngest_first` means that the
    rows go back in time and must be reversed.

    `read` fills two more fields. `ends` maps the positions of the first and last rows to their
    parsed values, for the preview. `clocks` holds how far the "local" clock and "UTC" were ahead of
    the series' times, if the file tells.
    """

    table: RawTable
    axis: TimeAxis | None
    chosen: ChosenColumn
    options: ReadOptions
    notes: list[str]
    as_given: bool = False
    youngest_first: bool = False
    ends: dict[int, float] = field(default_factory=dict)
    clocks: dict[str, ClockChanges] = field(default_factory=dict)

    def read(
        self,
        rows: Mask,
        measured: list[int],
        ticker: str,
        file: Provenance,
        bar_finder: BarFinder | None = None,
    ) -> pd.Series:
        """Return the chosen column as a Series in time order, with its `Provenance` attached.

        Only the rows in the mask `rows` are read. `measured` lists all columns of measurements; the
        others among them help to decide whether the decimal mark is a point or a comma. `ticker` is
        the name of the series, if known, and `file` describes the file. If `bar_finder` finds high
        and low prices for the column, they are attached too.
        """
        table, column = self.table, self.chosen.column
        label = table.labels[column]
        parsed = self._parse([other for other in measured if other != column])
        rows = self._without_bad_rows(parsed, rows)
        values, missing = parsed.values[rows], self.options.missing
        untouched = self.as_given and self._keeps_index(rows)
        if missing or not untouched:
            values = marks.without_codes(values, missing, label, table.preamble, self.notes)
        if is_named_price(label) and not untouched:
            values = marks.without_quote_marks(values, label, self.notes)
        if np.isnan(values).all():
            raise DataError(f'The column "{label}" holds no values. Choose another with column=.')
        by_row = np.full(len(rows), np.nan)
        by_row[rows] = values
        self.ends.update({row: float(by_row[row]) for row in end_rows(len(rows))})
        bars, about_bars = dict[str, Floats](), ""
        if bar_finder and (columns := bar_finder.of(self.chosen, holds_prices=True)):
            bars, about_bars = self._read_bars(columns, values, rows, measured)
        ordered = self._in_time_order(pd.DataFrame({"value": values, **bars}), rows)
        column_holds = column_kind(table, self.chosen, ticker, ordered["value"].dropna().to_numpy())
        if bar_finder and not bar_finder.of(self.chosen, column_holds == "prices"):
            ordered, about_bars = ordered[["value"]], ""
        unit = parsed.unit or table.units.get(column) or _unit_in(label)
        has_bars_or_price_unit = "high" in ordered or has_price_unit(
            f"{label} {unit} {table.preamble}"
        )
        provenance = Provenance(
            title=ticker or _ticker_in(table.headers[column]) or file.title or label,
            origin=file.origin,
            unit=unit,
            holds=column_holds,
            notes=(self.chosen.note, *file.notes, *self.notes),
            column=label,
            columns=file.columns if label in file.columns else (*file.columns, label),
            by_end=self.axis is not None and self.axis.by_end,
            clock_changes=self.clocks.get("local", ()),
            utc_ahead=self.clocks.get("UTC"),
            only_named_price=column_holds == "prices" and not has_bars_or_price_unit,
            about_bars=about_bars,
        )
        return as_loaded(ordered, provenance, label)

    def _read_bars(
        self, columns: BarColumns, closes: Floats, rows: Mask, measured: list[int]
    ) -> tuple[dict[str, Floats], str]:
        """Return the "high" and "low" prices of the rows, and a sentence that names their columns.

        A fault in these columns must not prevent the closing prices from being read. So an
        unreadable cell becomes NaN, and an unreadable column gives no prices and a sentence that
        says why.
        """
        labels = self.table.labels
        names = f'"{labels[columns.high]}" and "{labels[columns.low]}"'

        def prices(column: int) -> Floats:
            """Parse a column of prices, with NaN for unreadable cells and codes such as -999."""
            reader = replace(self, notes=[], chosen=ChosenColumn(column, ""))
            parsed = reader._parse([other for other in measured if other != column])
            values = np.where(parsed.unreadable, np.nan, parsed.values)[rows]
            return marks.without_codes(values, self.options.missing, "", self.table.preamble, [])

        try:
            highs, lows = prices(columns.high), prices(columns.low)
            if columns.unadjusted_close is not None:
                factors = split_factors(closes, prices(columns.unadjusted_close))
                highs, lows = highs * factors, lows * factors
        except DataError as error:
            return {}, f"The columns {names} could not be read. {error}"
        return {"high": highs, "low": lows}, f"The highs and lows are the columns {names}."

    def _parse(self, others: list[int]) -> numbers.Numbers:
        """Parse the cells of the chosen column as numbers, and mark those that are unreadable.

        `others` are the other numeric columns, which are consulted if the decimal mark is
        ambiguous.
        """
        table, options = self.table, self.options
        typed = table.typed_floats.get(self.chosen.column)
        if typed is not None and not np.isinf(typed).any():
            return numbers.Numbers(typed, np.zeros(len(typed), bool))
        cells = table.fetch(self.chosen.column)
        decimal = options.decimal or self._decimal_mark(cells, others)
        parsed = numbers.parse_numbers(cells, decimal, options.missing)
        parsed = marks.read_marks(cells, parsed, decimal, self.axis is not None, self.notes)
        surroundings = " ".join([table.preamble, *(text for _, text in table.below)])
        if options.missing is None and marks.is_german_official(surroundings):
            parsed = marks.dashes_as_zeros(cells, parsed, self.notes)
        if options.decimal:
            return parsed
        stray = numbers.stray_thousands(cells, parsed.values, decimal)
        return replace(parsed, unreadable=parsed.unreadable | stray)

    def _decimal_mark(self, cells: list[str], others: list[int]) -> str:
        """Return the decimal mark of the cells, "." or ",".

        A semicolon as separator, dotted dates or a header such as "Datum" suggest a country where
        1.234 may mean 1234.
        """
        table = self.table
        other_columns = map(table.fetch, others[:_MOST_COLUMNS_FOR_DECIMAL_MARK])
        continental = table.separator == ";" or any(
            vocabulary.FOREIGN_DATE.match(table.name(time))
            or re.match(r"\d\d?\.\d\d?\.\d\d", table.samples[time][0])
            for time in (self.axis.columns if self.axis else ())
        )
        return numbers.choose_decimal(cells, other_columns, continental, self.notes)

    def _without_bad_rows(self, parsed: numbers.Numbers, rows: Mask) -> Mask:
        """Return the mask `rows` without rows that have a bad value, date or number of cells.

        Such rows are skipped, with a note, only if `bad_rows="skip"`. Otherwise `ChoiceNeeded` is
        raised with a description of the first.
        """
        table, axis, column = self.table, self.axis, self.chosen.column
        bad = parsed.unreadable.copy()
        bad[list(table.ragged)] = True
        undated = np.zeros_like(bad) if axis is None else np.isnat(axis.stamps.local)
        if axis is not None and axis.columns and undated.any():
            # A row with neither a date nor a value can be dropped without an error.
            dates = table.fetch(axis.columns[0])
            empty = [row for row in np.flatnonzero(undated).tolist() if not dates[row]]
            rows = rows.copy()
            rows[empty] &= bad[empty] | ~np.isnan(parsed.values[empty])
        bad = (bad | undated) & rows
        if not bad.any():
            return rows
        first = int(bad.argmax())
        if first in table.ragged:
            problem = table.ragged[first]
        elif undated[first]:
            parts = axis.columns if axis else []
            cell = shorten(" ".join(table.fetch(part)[first] for part in parts).strip())
            problem = f'has "{cell}" where a date should be' if cell else "has no date"
        else:
            cell, label = shorten(table.fetch(column)[first]), table.labels[column]
            problem = f'has "{cell}" in "{label}", which is not a number like the rest'
        lines = [str(line) for line in np.unique(table.lines[bad]).tolist()]
        problem = f"{table.place} {table.lines[first]} {problem}"
        count = counted(len(lines), "unreadable row")
        if self.options.bad_rows == "skip":
            self.notes.append(f"Skipped {count} ({first_few(lines, 5)}): {problem}.")
            return self._without_strays(parsed.values, rows & ~bad, bad)
        more = f" There are {count} ({first_few(lines, 5)})." if len(lines) > 1 else ""
        raise ChoiceNeeded(
            f"{capital(problem)}.{more} Correct the file, or leave such rows out "
            'with bad_rows="skip".',
            "bad_rows",
            {f"Skip {count}": "skip"},
        )

    def _without_strays(self, values: Floats, rows: Mask, bad: Mask) -> Mask:
        """Remove from the mask `rows` any stray numbers from a file's header or footer.

        Skipping the `bad` rows could join numbers in the metadata to the series. So a short run of
        rows near either end is dropped too if bad rows separate it from the rest and its dates (or,
        without dates, its values) lie far from the others.
        """
        coordinates = values if self.axis is None else self.axis.stamps.local.astype(float)
        valid_rows = np.flatnonzero(rows & ~np.isnan(values))
        runs = np.split(valid_rows, np.flatnonzero(np.diff(np.cumsum(bad)[valid_rows])) + 1)
        most_strays = min(_MOST_STRAYS, len(valid_rows) // 4)
        rows_before = np.cumsum([0, *map(len, runs)])
        is_near_end = (rows_before[1:] <= most_strays) | (
            rows_before[:-1] >= len(valid_rows) - most_strays
        )
        if len(valid_rows) < 8 or not is_near_end.any():
            return rows
        body = coordinates[np.concatenate([runs[n] for n in np.flatnonzero(~is_near_end)])]
        steps = np.abs(np.diff(body))
        tolerance = (
            3 * steps.mean() if self.axis is None else max(30 * np.median(steps), steps.max())
        )
        for side in (range(len(runs)), reversed(range(len(runs)))):
            end_runs = [runs[n] for n in takewhile(is_near_end.__getitem__, side)]
            low, high = body.min(), body.max()
            for run in reversed(end_runs):  # outwards, so that a trend may go on beyond a bad row
                distance = np.maximum(low - coordinates[run], coordinates[run] - high).min()
                if distance <= tolerance:
                    low, high = min(low, coordinates[run].min()), max(high, coordinates[run].max())
                    continue
                rows[run] = False
                lines = first_few([str(line) for line in self.table.lines[run]], 5)
                self.notes.append(
                    f"Also skipped {counted(len(run), 'row')} beyond them ({lines}), which "
                    "lay far from the series."
                )
        return rows

    def _keeps_index(self, rows: Mask) -> bool:
        """Return whether the Series keeps a DataFrame's own index instead of parsed dates."""
        if self.axis is None:
            return True
        dates, levels = set(self.axis.columns), set(self.table.index_columns)
        one_of_a_stack = dates < levels and not rows.all()
        return self.as_given and dates <= levels and not one_of_a_stack

    def _in_time_order(self, read: pd.DataFrame, rows: Mask) -> pd.DataFrame:
        """Return the rows that were read, oldest first, reversing any that go back in time."""
        ordered = self._in_order_of_dates(read, rows)
        if not self.youngest_first:
            return ordered
        from_file = self.table.index is None  # a DataFrame's rows keep their labels
        return ordered.iloc[::-1].reset_index(drop=True) if from_file else ordered.iloc[::-1]

    def _in_order_of_dates(self, read: pd.DataFrame, rows: Mask) -> pd.DataFrame:
        """Return the rows that were read, sorted by date, with gaps dropped and repeats resolved.

        Without dates, the order of the file is kept. With `as_given` and no rule for duplicates, a
        DataFrame's values are returned on its own index, unchanged.
        """
        table, axis, duplicates = self.table, self.axis, self.options.duplicates

        def tidied(index: Any, label_noun: str = "") -> pd.DataFrame:
            ordered, notes = tidy(read.set_axis(index), duplicates, label_noun)
            self.notes.extend(notes)
            return ordered

        if table.index is not None and self._keeps_index(rows):
            index = table.index if rows.all() else table.index[rows]
            if self.as_given and not duplicates:  # it is tidied later, as a Series would be
                return read.set_axis(index)
            labels = Labels.of(index)
            ordered = tidied(labels.axis)
            return ordered.set_axis(labels.at(ordered.index))
        if axis is None:
            return tidied(table.lines[rows], table.place).reset_index(drop=True)
        return tidied(self._time_index(axis.stamps, rows))

    def _time_index(self, stamps: Stamps, rows: Mask) -> pd.Index:
        """Return the index for the selected rows: integer years for yearly data, otherwise dates.

        The hour that repeats when summer time ends is made unambiguous. Any offsets from UTC are
        recorded in `clocks`.
        """
        local = stamps.local[rows]
        if stamps.yearly:
            return pd.DatetimeIndex(local).year.astype("int64").rename("year")
        if stamps.offsets is None:
            return pd.DatetimeIndex(part_repeated_hours(local, self.notes))
        offsets = stamps.offsets[rows]
        utc = local - offsets.astype("m8[us]")
        if stamps.zone and self.as_given:
            return pd.DatetimeIndex(utc, tz="UTC").tz_convert(stamps.zone)
        times = on_one_clock(local, offsets, self.notes)
        self.clocks.update(local=clock_changes(times, local), UTC=clock_changes(times, utc))
        return pd.DatetimeIndex(part_repeated_hours(times, self.notes))


def _ticker_in(header: tuple[str, ...]) -> str:
    """Return the ticker in a two-row header such as ("Close", "AAPL"), or "" if there is none."""
    tickers = [part for part in header if re.fullmatch(r"[A-Z0-9^.=-]{1,12}", part)]
    return tickers[0] if len(header) == 2 and len(tickers) == 1 else ""


def _unit_in(label: str) -> str:
    """Return the unit at the end of a column label, such as "m3/s" in "Flow (m3/s)", or "".

    The suffix "(column 3)", which tells equal headers apart, is not a unit.
    """
    bracketed = re.search(r"[(\[]([^()\[\]]{1,30})[)\]]$", label)
    if bracketed and not bracketed[1].startswith("column "):
        return bracketed[1]
    return "%" if label.endswith("%") else ""
