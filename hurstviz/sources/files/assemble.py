"""A table to a series: read the chosen column against the time axis and account for every row."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files import monthly, numbers, vocabulary
from hurstviz.sources.files.columns import Choice, choose_column, measured_columns, what_it_holds
from hurstviz.sources.files.dates import on_one_clock
from hurstviz.sources.files.numbers import Floats, Mask
from hurstviz.sources.files.options import Options
from hurstviz.sources.files.stacked import select_rows
from hurstviz.sources.files.table import Table, listed, shorten
from hurstviz.sources.files.timeaxis import TimeAxis, find_time, own_date_column
from hurstviz.sources.provenance import Provenance, attach
from hurstviz.sources.tidy import counted, tidy

_MOST_WITNESS_COLUMNS = 12


def build_series(table: Table, options: Options, source: Provenance) -> pd.Series:
    notes = list(source.notes)
    axis = find_time(table, options, notes)
    measured = measured_columns(table, axis.columns if axis else ())
    labels = [table.labels[column] for column in measured]
    months = monthly.month_columns(table, axis)
    if months:
        labels.insert(0, monthly.unfolded_label(table, months))
    if axis and months and options.column in (None, labels[0], labels[0].replace("–", "-")):
        rows, ticker = select_rows(table, axis, [*axis.columns, *months], options.ticker, notes)
        table, axis = monthly.unfold(table, axis, months)
        rows, measured = np.repeat(rows, len(months)), [0]
        choice = Choice(0, f"Read the columns {labels[0]} row by row, as one series.")
    else:
        choice = choose_column(table, measured, axis is not None, options)
        own = own_date_column(table, axis, choice.column) if axis else None
        if own is not None and options.date_column is None:
            notes = list(source.notes)
            axis = find_time(table, replace(options, date_column=table.labels[own]), notes)
            notes.append(f'The dates are from "{table.labels[own]}", beside the values.')
        used = [choice.column, *(axis.columns if axis else ())]
        rows, ticker = select_rows(table, axis, used, options.ticker, notes)
    column, label = choice.column, table.labels[choice.column]

    parsed = _read_values(table, column, measured, axis, options, notes)
    rows = _without_bad_rows(table, column, parsed, axis, rows, options, notes)
    values = _without_codes(parsed.values[rows], options.missing, notes)
    if np.isnan(values).all():
        raise DataError(f'The column "{label}" holds no values. Choose another with column=.')
    series = _in_time_order(values, table, axis, rows, options, notes).rename(label)
    return attach(
        series,
        replace(
            source,
            title=ticker or _ticker_in(table.headers[column]) or source.title or label,
            unit=parsed.unit or table.units.get(column) or _unit_in(label),
            holds=what_it_holds(table, choice, series.to_numpy()),
            notes=(choice.note, *notes),
            column=label,
            columns=tuple(labels if label in labels else [*labels, label]),
        ),
    )


def _read_values(
    table: Table,
    column: int,
    measured: list[int],
    axis: TimeAxis | None,
    options: Options,
    notes: list[str],
) -> numbers.Numbers:
    cells = table.fetch(column)
    if options.decimal:
        return numbers.parse_numbers(cells, options.decimal, options.missing)
    witnesses = [other for other in measured if other != column][:_MOST_WITNESS_COLUMNS]
    continental = table.separator == ";" or any(
        vocabulary.FOREIGN_DATE.name(table.name(time))
        or re.match(r"\d\d?\.\d\d?\.\d\d", table.samples[time][0])
        for time in (axis.columns if axis else ())
    )
    decimal = numbers.choose_decimal(cells, map(table.fetch, witnesses), continental, notes)
    parsed = numbers.parse_numbers(cells, decimal, options.missing)
    stray = numbers.stray_thousands(cells, parsed.values, decimal)
    return replace(parsed, unreadable=parsed.unreadable | stray)


def _without_bad_rows(
    table: Table,
    column: int,
    parsed: numbers.Numbers,
    axis: TimeAxis | None,
    rows: Mask,
    options: Options,
    notes: list[str],
) -> Mask:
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
        cell = shorten(table.fetch(column)[first])
        problem = f'has "{cell}" in "{table.labels[column]}", which is not a number like the rest'
    lines = [str(line) for line in np.unique(table.lines[bad]).tolist()]
    problem = f"{table.place} {table.lines[first]} {problem}"
    count = counted(len(lines), "unreadable row")
    if options.skip_bad_rows:
        notes.append(f"Skipped {count} ({listed(lines, 5)}): {problem}.")
        return rows & ~bad
    more = f" There are {count} ({listed(lines, 5)})." if len(lines) > 1 else ""
    raise ChoiceNeeded(
        f"{problem[0].upper()}{problem[1:]}.{more} Correct the file, or leave such rows out "
        'with bad_rows="skip".',
        "bad_rows",
        {f"Skip {count}": "skip"},
    )


def _without_codes(values: Floats, missing: str | None, notes: list[str]) -> Floats:
    if missing is not None and missing.lower() == "none":
        return values
    codes = numbers.missing_codes(values)
    if codes:
        named = " and ".join(f"{code:.10g}" for code in codes)
        notes.append(f'Took {named} to mark missing values (keep them with missing="none").')
    return np.where(
        np.isin(values, [*codes, *numbers.rough_numbers([missing or ""])]), np.nan, values
    )


def _in_time_order(
    values: Floats,
    table: Table,
    axis: TimeAxis | None,
    rows: Mask,
    options: Options,
    notes: list[str],
) -> pd.Series:
    if axis is None:
        series, tidied = tidy(pd.Series(values, index=table.lines[rows]))
        notes.extend(note.replace("(at ", f"(at {table.place} ") for note in tidied)
        return series.reset_index(drop=True)
    stamps = axis.stamps
    offsets = None if stamps.offsets is None else stamps.offsets[rows]
    index = pd.DatetimeIndex(on_one_clock(stamps.local[rows], offsets, notes))
    if not stamps.yearly:
        series, tidied = tidy(pd.Series(values, index=index), options.duplicates)
        notes.extend(tidied)
        return series
    # Years go through as dates, because only dates are sorted and checked for duplicates.
    try:
        series, tidied = tidy(pd.Series(values, index=index), options.duplicates)
    except ChoiceNeeded as error:
        raise ChoiceNeeded(_in_years(str(error)), error.option, error.choices) from None
    notes.extend(map(_in_years, tidied))
    return series.set_axis(pd.DatetimeIndex(series.index).year.astype("int64"))


def _in_years(sentence: str) -> str:
    return re.sub(r"\bdate(s?)\b", r"year\1", sentence.replace("-01-01", ""))


def _ticker_in(header: tuple[str, ...]) -> str:
    tickers = [part for part in header if re.fullmatch(r"[A-Z0-9^.=-]{1,12}", part)]
    return tickers[0] if len(header) == 2 and len(tickers) == 1 else ""


def _unit_in(label: str) -> str:
    bracketed = re.search(r"[(\[]([^()\[\]]{1,30})[)\]]$", label)
    if bracketed and not bracketed[1].startswith("column "):
        return bracketed[1]
    return "%" if label.endswith("%") else ""
