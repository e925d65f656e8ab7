"""Unfold a table with one row for each year and one column for each month or quarter."""

import re
from dataclasses import replace

import numpy as np

from hurstviz.sources.files.table import Table, spread
from hurstviz.sources.files.timeaxis import TimeAxis
from hurstviz.sources.files.vocabulary import month_number


def month_columns(table: Table, axis: TimeAxis | None) -> dict[int, int]:
    """The month that each column stands for; empty for any other kind of table."""
    if axis is None or not axis.stamps.yearly:
        return {}
    names = {column: table.name(column) for column in range(len(table.labels))}
    if not any(names.values()):
        return (
            {n: n for n in range(1, 13)} if len(names) in (13, 14) and axis.columns == [0] else {}
        )
    months = {column: month for column, name in names.items() if (month := _month(name))}
    if sorted(months.values()) == list(range(1, 13)):
        return months
    quarters = {
        column: 3 * int(found[1]) - 2
        for column, name in names.items()
        if (found := re.fullmatch(r"(?i:q|qtr ?)([1-4])", name))
    }
    return quarters if sorted(quarters.values()) == [1, 4, 7, 10] else {}


def _month(name: str) -> int | None:
    if numbered := re.fullmatch(r"M?(\d\d?)[月월]?", name):
        return int(numbered[1])
    return month_number(name)


def unfolded_label(table: Table, months: dict[int, int]) -> str:
    first, last = min(months), max(months)
    return f"{table.name(first)}–{table.name(last)}" if table.name(first) else "Jan–Dec"


def unfold(table: Table, axis: TimeAxis, months: dict[int, int]) -> tuple[Table, TimeAxis]:
    """A table of one column, with a row for each month, and its dates."""
    years = axis.stamps.local.astype("M8[M]")
    in_order = sorted(months, key=months.__getitem__, reverse=bool(years[0] > years[-1]))
    cells = [cell for row in zip(*map(table.fetch, in_order), strict=True) for cell in row]
    offsets = np.array([months[column] - 1 for column in in_order])
    local = (years[:, None] + offsets).ravel().astype("M8[us]")
    count = len(months)
    long = Table(
        [(unfolded_label(table, months),)],
        lambda _: cells,
        [[cells[row] for row in spread(len(cells))]],
        np.repeat(table.lines, count),
        place=table.place,
        separator=table.separator,
        ragged={row * count + n: why for row, why in table.ragged.items() for n in range(count)},
    )
    return long, TimeAxis(replace(axis.stamps, local=local, yearly=False), [])
