"""A column to a series: read it against the time axis and account for every row."""

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.bars import arranged_like, packed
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
from hurstviz.sources.provenance import Provenance, attach
from hurstviz.sources.tidy import tidy
from hurstviz.text import capital, counted, first_few, shorten
from hurstviz.values import Floats

_MOST_WITNESS_COLUMNS = 12
_MOST_STRAYS = 50


@dataclass(frozen=True)
class ColumnReader:
    """Reads one column, once, and adds what that took to `notes`.

    `as_given` is that of `Dataset.pick`. With `youngest_first` the rows count back in time.
    `ends` then holds the values of the table's `end_rows`, and `clock_changes` those of the
    series' `Provenance`.
    """

    table: RawTable
    axis: TimeAxis | None
    chosen: ChosenColumn
    options: ReadOptions
    notes: list[str]
    as_given: bool = False
    youngest_first: bool = False
    ends: dict[int, float] = field(default_factory=dict)
    clock_changes: list[tuple[str, int]] = field(default_factory=list)

    def read(
        self,
        rows: Mask,
        measured: list[int],
        ticker: str,
        file: Provenance,
        bar_finder: BarFinder | None = None,
    ) -> pd.Series:
        """The series in `rows`, with any highs and lows that the `bar_finder` has for it.

        The other `measured` columns help to settle the decimal mark.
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
        series = self._in_time_order(values, rows).rename(label)
        holds = column_kind(table, self.chosen, ticker, series.dropna().to_numpy())
        unit = parsed.unit or table.units.get(column) or _unit_in(label)
        bars, about_bars = None, ""
        if bar_finder and (columns := bar_finder.of(self.chosen, holds == "prices")):
            bars, about_bars = self._read_bars(columns, values, rows, measured)
        priced = bars is not None or has_price_unit(f"{label} {unit} {table.preamble}")
        provenance = Provenance(
            title=ticker or _ticker_in(table.headers[column]) or file.title or label,
            origin=file.origin,
            unit=unit,
            holds=holds,
            notes=(self.chosen.note, *file.notes, *self.notes),
            column=label,
            columns=file.columns if label in file.columns else (*file.columns, label),
            by_end=self.axis is not None and self.axis.by_end,
            clock_changes=tuple(self.clock_changes),
            only_named_price=holds == "prices" and not priced,
            bars=packed(bars),
            about_bars=about_bars,
        )
        return attach(series, provenance)

    def _read_bars(
        self, columns: BarColumns, closes: Floats, rows: Mask, measured: list[int]
    ) -> tuple[pd.DataFrame | None, str]:
        """The highs and lows in the order of the series, and a sentence on where they are from.

        Nothing that is wrong with them may cost the closes, so an unreadable cell is missing.
        """
        labels = self.table.labels
        names = f'"{labels[columns.high]}" and "{labels[columns.low]}"'
        quiet = replace(self, notes=[], clock_changes=[])

        def prices(column: int) -> Floats:
            reader = replace(quiet, chosen=ChosenColumn(column, ""))
            parsed = reader._parse([other for other in measured if other != column])
            values = np.where(parsed.unreadable, np.nan, parsed.values)[rows]
            return marks.without_codes(values, self.options.missing, "", self.table.preamble, [])

        try:
            highs, lows = prices(columns.high), prices(columns.low)
            if columns.unadjusted_close is not None:
                factors = split_factors(closes, prices(columns.unadjusted_close))
                highs, lows = highs * factors, lows * factors
        except DataError as error:
            return None, f"The columns {names} could not be read. {error}"
        bars = arranged_like(closes, highs, lows, lambda some: quiet._in_time_order(some, rows))
        return bars, f"The highs and lows are the columns {names}."

    def _parse(self, others: list[int]) -> numbers.Numbers:
        table, options = self.table, self.options
        typed = table.typed_floats.get(self.chosen.column)
        if typed is not None and not np.isinf(typed).any():
            return numbers.Numbers(typed, np.zeros(len(typed), bool))
        cells = table.fetch(self.chosen.column)
        decimal = options.decimal or self._decimal(cells, others)
        parsed = numbers.parse_numbers(cells, decimal, options.missing)
        parsed = marks.read_marks(cells, parsed, decimal, self.axis is not None, self.notes)
        surroundings = " ".join([table.preamble, *(text for _, text in table.below)])
        if options.missing is None and marks.is_german_official(surroundings):
            parsed = marks.dashes_as_zeros(cells, parsed, self.notes)
        if options.decimal:
            return parsed
        stray = numbers.stray_thousands(cells, parsed.values, decimal)
        return replace(parsed, unreadable=parsed.unreadable | stray)

    def _decimal(self, cells: list[str], others: list[int]) -> str:
        table = self.table
        witnesses = map(table.fetch, others[:_MOST_WITNESS_COLUMNS])
        continental = table.separator == ";" or any(
            vocabulary.FOREIGN_DATE.match(table.name(time))
            or re.match(r"\d\d?\.\d\d?\.\d\d", table.samples[time][0])
            for time in (self.axis.columns if self.axis else ())
        )
        return numbers.choose_decimal(cells, witnesses, continental, self.notes)

    def _without_bad_rows(self, parsed: numbers.Numbers, rows: Mask) -> Mask:
        table, axis, column = self.table, self.axis, self.chosen.column
        bad = parsed.unreadable.copy()
        bad[list(table.ragged)] = True
        undated = np.zeros_like(bad) if axis is None else np.isnat(axis.stamps.local)
        if axis is not None and axis.columns and undated.any():
            # With neither a date nor a value, a row holds nothing to lose.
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
        """The rows, less a few at either end that bad rows cut off and that lie far from the rest.

        Those are numbers in the metadata, which skipping would else join to the series.
        """
        places = values if self.axis is None else self.axis.stamps.local.astype(float)
        known = np.flatnonzero(rows & ~np.isnan(values))
        parts = np.split(known, np.flatnonzero(np.diff(np.cumsum(bad)[known])) + 1)
        few = min(_MOST_STRAYS, len(known) // 4)
        before = np.cumsum([0, *map(len, parts)])
        outer = (before[1:] <= few) | (before[:-1] >= len(known) - few)
        if len(known) < 8 or not outer.any():
            return rows
        body = places[np.concatenate([parts[n] for n in np.flatnonzero(~outer)])]
        steps = np.abs(np.diff(body))
        reach = 3 * steps.mean() if self.axis is None else max(30 * np.median(steps), steps.max())
        for side in (range(len(parts)), reversed(range(len(parts)))):
            ends = [parts[n] for n in takewhile(outer.__getitem__, side)]
            low, high = body.min(), body.max()
            for part in reversed(ends):  # outwards, so that a trend may go on beyond a bad row
                distance = np.maximum(low - places[part], places[part] - high).min()
                if distance <= reach:
                    low, high = min(low, places[part].min()), max(high, places[part].max())
                    continue
                rows[part] = False
                lines = first_few([str(line) for line in self.table.lines[part]], 5)
                self.notes.append(
                    f"Also skipped {counted(len(part), 'row')} beyond them ({lines}), which "
                    "lay far from the series."
                )
        return rows

    def _keeps_index(self, rows: Mask) -> bool:
        """Whether a DataFrame's own index labels the series, and no dates that were read."""
        if self.axis is None:
            return True
        dates, levels = set(self.axis.columns), set(self.table.index_columns)
        one_of_a_stack = dates < levels and not rows.all()
        return self.as_given and dates <= levels and not one_of_a_stack

    def _in_time_order(self, values: Floats, rows: Mask) -> pd.Series:
        series = self._in_order_of_dates(values, rows)
        if not self.youngest_first:
            return series
        from_file = self.table.index is None  # a DataFrame's rows keep their labels
        return series.iloc[::-1].reset_index(drop=True) if from_file else series.iloc[::-1]

    def _in_order_of_dates(self, values: Floats, rows: Mask) -> pd.Series:
        table, axis, duplicates = self.table, self.axis, self.options.duplicates
        if table.index is not None and self._keeps_index(rows):
            index = table.index if rows.all() else table.index[rows]
            if self.as_given and not duplicates:  # it is tidied later, as a Series would be
                return pd.Series(values, index=index)
            labels = Labels.of(index)
            series, tidied = tidy(pd.Series(values, index=labels.axis), duplicates)
            self.notes.extend(tidied)
            return series.set_axis(labels.at(series.index))
        if axis is None:
            series, tidied = tidy(pd.Series(values, index=table.lines[rows]))
            self.notes.extend(note.replace("(at ", f"(at {table.place} ") for note in tidied)
            return series.reset_index(drop=True)
        series, tidied = tidy(pd.Series(values, index=self._times(axis.stamps, rows)), duplicates)
        self.notes.extend(tidied)
        return series

    def _times(self, stamps: Stamps, rows: Mask) -> pd.Index:
        local = stamps.local[rows]
        if stamps.yearly:
            return pd.DatetimeIndex(local).year.astype("int64").rename("year")
        if stamps.offsets is None:
            return pd.DatetimeIndex(part_repeated_hours(local, self.notes))
        offsets = stamps.offsets[rows]
        if stamps.zone and self.as_given:
            universal = pd.DatetimeIndex(local - offsets.astype("m8[us]"), tz="UTC")
            return universal.tz_convert(stamps.zone)
        times = on_one_clock(local, offsets, self.notes)
        self.clock_changes.extend(clock_changes(times, local))
        return pd.DatetimeIndex(part_repeated_hours(times, self.notes))


def _ticker_in(header: tuple[str, ...]) -> str:
    tickers = [part for part in header if re.fullmatch(r"[A-Z0-9^.=-]{1,12}", part)]
    return tickers[0] if len(header) == 2 and len(tickers) == 1 else ""


def _unit_in(label: str) -> str:
    bracketed = re.search(r"[(\[]([^()\[\]]{1,30})[)\]]$", label)
    if bracketed and not bracketed[1].startswith("column "):
        return bracketed[1]
    return "%" if label.endswith("%") else ""
