"""Pick one series out of a table that stacks several, one below the other."""

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.columns import MOST_CHOICES
from hurstviz.sources.files.numbers import Mask
from hurstviz.sources.files.table import Table, listed
from hurstviz.sources.files.timeaxis import TimeAxis
from hurstviz.sources.tidy import name_place, name_places

EVERY_ROW = "*"


def select_rows(
    table: Table, axis: TimeAxis | None, used: list[int], ticker: str | None, notes: list[str]
) -> tuple[Mask, str]:
    """The rows of the one series to read, and its name if the table gives one."""
    everything = np.ones(len(table.lines), dtype=bool)
    if ticker == EVERY_ROW:
        return everything, ""
    wanted = (ticker or "").casefold()
    in_header = any(
        wanted in (part.casefold(), part.casefold().split(".")[0])
        for column in used
        for part in table.headers[column]
    )
    keys = _key_columns(table, axis, used, wanted)
    if not keys:
        if wanted and not in_header:
            raise DataError(
                f'The table names no ticker "{ticker}". Leave out ticker=, or use column=.'
            )
        return everything, ""
    names = [" / ".join(cells) for cells in zip(*map(table.fetch, keys), strict=True)]
    codes, uniques = pd.factorize(np.array(names, dtype=object))
    present = np.ones(len(codes), dtype=bool)
    present[list(table.ragged)] = False
    if axis is not None:
        present &= ~np.isnat(axis.stamps.local)
    series = {uniques[code]: code for code in np.unique(codes[present]) if uniques[code]}
    matches = [name for name in series if name == ticker] or [
        name for name in series if name.casefold() == wanted
    ]
    if len(series) <= 1 and (not wanted or matches or in_header):
        return everything, next(iter(series), "")
    if not matches:
        raise _ask(table, axis, keys, series, codes, ticker)
    others = [name for name in series if name != matches[0]]
    notes.append(f"Read the rows of {matches[0]}; the others (ticker=) are {listed(others)}.")
    # Damaged rows might belong to any series, so they stay to be reported.
    unnamed = ~np.isin(codes, list(series.values()))
    return (codes == series[matches[0]]) | (unnamed & ~present), matches[0]


def _key_columns(table: Table, axis: TimeAxis | None, used: list[int], wanted: str) -> list[int]:
    """The columns that tell the series apart."""
    labels = [
        column
        for column, kind in enumerate(table.kinds)
        if column not in used
        and (
            kind == "text"
            or vocabulary.TICKER.name(table.name(column))
            or (kind == "number" and _is_code(table, column))
        )
    ]
    named = [
        column
        for column in labels
        if vocabulary.TICKER.name(table.name(column))
        and not any(
            "." in cell for cell in table.samples[column] if table.kinds[column] == "number"
        )
    ]
    keys = named[:1]
    if axis is not None and labels:
        known = ~np.isnat(axis.stamps.local)
        groups = pd.factorize(axis.stamps.local[known])[0]
        for column in [*keys, *(column for column in labels if column not in keys)]:
            repeats = len(groups) - (groups.max(initial=-1) + 1)
            if repeats == 0:
                break
            codes, uniques = pd.factorize(np.array(table.fetch(column), dtype=object)[known])
            refined = pd.factorize(groups * len(uniques) + codes)[0]
            settled = refined.max() - groups.max()
            # A column of remarks may tell two rows apart by chance; a ticker does so throughout.
            if column in keys or (
                settled >= max(2, len(groups) / 50) and 2 * len(uniques) <= len(groups)
            ):
                groups = refined
                keys = keys if column in keys else [*keys, column]
    if wanted and not keys:
        keys = [c for c in labels if wanted in map(str.casefold, set(table.fetch(c)))][:1]
    return keys


def _is_code(table: Table, column: int) -> bool:
    return vocabulary.IDENTIFIER.occur_in(table.name(column)) and all(
        cell.isdecimal() for cell in table.samples[column]
    )


def _ask(
    table: Table,
    axis: TimeAxis | None,
    keys: list[int],
    series: dict[str, int],
    codes: np.ndarray,
    ticker: str | None,
) -> ChoiceNeeded:
    choices = {}
    for name, code in list(series.items())[:MOST_CHOICES]:
        span = ""
        if axis is not None:
            dates = pd.DatetimeIndex(axis.stamps.local[codes == code])
            ends = [
                d.year if axis.stamps.yearly else name_place(d) for d in (dates.min(), dates.max())
            ]
            span = f" ({ends[0]} to {ends[1]})"
        choices[name + span] = name
    shown = ", ".join(list(choices)[:5])
    if len(series) > 5:
        shown += f" and {len(series) - 5:,} more"
    problem = f'There are no rows for "{ticker}". ' if ticker else ""
    problem += (
        f'The table stacks {len(series):,} series, named in "{table.labels[keys[0]]}": {shown}.'
    )
    dates = pd.DatetimeIndex([] if axis is None else axis.stamps.local).dropna()
    if not dates.has_duplicates:
        choices["Every row, as one series"] = EVERY_ROW
    elif axis is not None and not axis.stamps.yearly:
        problem += f" They share dates ({name_places(dates[dates.duplicated()].unique())})."
    return ChoiceNeeded(f"{problem} Choose one with ticker=.", "ticker", choices)
