"""A row for each year and a column for each month or quarter."""

import re

from hurstviz.sources.files.dates import Stamps
from hurstviz.sources.files.folds import Fold
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.timeaxis import TimeAxis
from hurstviz.sources.files.vocabulary import month_number


def fold(table: RawTable, axis: TimeAxis | None) -> Fold | None:
    if axis is None or not axis.stamps.yearly or not (months := _month_columns(table, axis)):
        return None
    years = axis.stamps.local.astype("M8[M]")
    columns = sorted(months, key=months.__getitem__, reverse=bool(years[0] > years[-1]))
    times = years[:, None] + [months[column] - 1 for column in columns]
    first, last = table.name(min(months)), table.name(max(months))
    label = f"{first}–{last}" if first else "Jan–Dec"
    return Fold(label, columns, Stamps(times.ravel().astype("M8[us]")))


def _month_columns(table: RawTable, axis: TimeAxis) -> dict[int, int]:
    """The month that each column stands for; empty for any other kind of table."""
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
