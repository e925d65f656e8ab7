"""Read a single series that is spread over several columns, such as one for each month or hour."""

import re
from dataclasses import dataclass

import numpy as np

from hurstviz.sources.files.cells.dates import Stamps, compose
from hurstviz.sources.files.cells.numbers import Mask, is_missing, rough_numbers
from hurstviz.sources.files.table import RawTable, sample_rows
from hurstviz.sources.files.time.axis import TimeAxis
from hurstviz.sources.files.vocabulary import RUNNING_SEASONS, month_number

# Bare numbers are left out: they may as well be sensors or horizons.
_HOUR = re.compile(
    r"(?i)(?:hour|hr|he?|stunde|heure|hora|ora)[ _]?(\d\d?)[ab]?"
    r"|(\d\d?)(?::00|(?::00)? ?[-–] ?\d\d?(?::00)?)"
)


@dataclass(frozen=True)
class Fold:
    """A single series that is spread over several columns, such as one for each month.

    The series consists of the cells of `columns`, read row by row. `label` is its name, such as
    "Jan–Dec", and `stamps` holds the date of each cell. `absent` marks cells for times that do not
    exist, such as 30 February. `by_end` is true if each time marks the end of its period.
    """

    label: str
    columns: list[int]
    stamps: Stamps
    absent: Mask | np.bool_ = np.False_
    by_end: bool = False

    def is_named(self, column: str) -> bool:
        """Return whether `column` is this series' label, written with either a dash or a hyphen."""
        return column in (self.label, self.label.replace("–", "-"))

    def unfold(self, table: RawTable) -> RawTable:
        """Return a table with one column, which holds the cells of `columns` read row by row."""
        cells = [cell for row in zip(*map(table.fetch, self.columns), strict=True) for cell in row]
        width = len(self.columns)
        return RawTable(
            [(self.label,)],
            lambda _: cells,
            [[cells[row] for row in sample_rows(len(cells))]],
            table.lines.repeat(width),
            place=table.place,
            separator=table.separator,
            preamble=table.preamble,
            ragged={
                row * width + n: problem
                for row, problem in table.ragged.items()
                for n in range(width)
            },
        )


def day_by_hour(table: RawTable, axis: TimeAxis | None) -> Fold | None:
    """Recognise a table with a row for each date and a column for each hour; else return None.

    Power exchanges publish their prices in this layout.
    """
    matches = {c: _HOUR.fullmatch(table.name(c)) for c in range(len(table.labels))}
    hour_by_column = {
        column: int(match[1] or match[2]) for column, match in matches.items() if match
    }
    columns, hours = list(hour_by_column), np.array(list(hour_by_column.values()))
    if axis is None or list(dict.fromkeys(hours)) not in ([*range(24)], [*range(1, 25)]):
        return None
    days = axis.stamps.local
    if len(hours) > 25 or axis.stamps.yearly or (days > days.astype("M8[D]")).any():
        return None
    # A column such as 3B is filled only on the day when summer time ends.
    absent = np.zeros((len(days), len(hours)), bool)
    for position in np.flatnonzero(np.diff(hours) == 0) + 1:
        absent[:, position] = list(map(is_missing, table.fetch(columns[position])))
    times = days[:, None] + hours * np.timedelta64(1, "h")
    label = f"{table.labels[columns[0]]}–{table.labels[columns[-1]]}"
    direction = -1 if days[0] > days[-1] else 1
    stamps = Stamps(times[:, ::direction].ravel())
    return Fold(
        label, columns[::direction], stamps, absent[:, ::direction].ravel(), by_end=bool(hours[0])
    )


def day_by_month(table: RawTable, axis: TimeAxis | None) -> Fold | None:
    """Recognise a table with the columns year, day of the month and 12 months; else return None."""
    if len(table.labels) != 14 or rough_numbers(table.samples[1][:31]).tolist() != [*range(1, 32)]:
        return None
    columns = list(range(2, 14))
    if any(table.name(c) and month_number(table.name(c)) != c - 1 for c in columns):
        return None
    years, days = (rough_numbers(table.fetch(column))[:, None] for column in (0, 1))
    if (
        len(set(years[:31, 0])) > 1
        or not (years > 1000).all()
        or not np.isin(days, range(32)).all()
    ):
        return None
    times = compose(years, np.arange(1, 13), days).ravel()
    return Fold("Jan–Dec", columns, Stamps(times), absent=np.isnat(times))


def year_by_month(table: RawTable, axis: TimeAxis | None) -> Fold | None:
    """Recognise a table with a row per year and a column per part of the year; else return None."""
    if axis is None or not axis.stamps.yearly or not (months := _month_columns(table, axis)):
        return None
    years = axis.stamps.local.astype("M8[M]")
    columns = sorted(months, key=months.__getitem__, reverse=bool(years[0] > years[-1]))
    times = years[:, None] + [months[column] - 1 for column in columns]
    first, last = table.name(min(months)), table.name(max(months))
    label = f"{first}–{last}" if first else "Jan–Dec"
    return Fold(label, columns, Stamps(times.ravel().astype("M8[us]")))


def _month_columns(table: RawTable, axis: TimeAxis) -> dict[int, int]:
    """Map column positions to months (1 to 12), if there is a column for each month or quarter.

    A quarter gives its first month. Twelve running seasons, from "DJF" to "NDJ", give their middle
    months. For any other table the result is empty.
    """
    names = {column: table.name(column) for column in range(len(table.labels))}
    if not any(names.values()):
        return (
            {n: n for n in range(1, 13)} if len(names) in (13, 14) and axis.columns == [0] else {}
        )
    for month_of in (_month, RUNNING_SEASONS.get):
        months = {column: month for column, name in names.items() if (month := month_of(name))}
        if sorted(months.values()) == list(range(1, 13)):
            return months
    quarters = {
        column: 3 * int(match[1]) - 2
        for column, name in names.items()
        if (match := re.fullmatch(r"(?i:q|qtr ?)([1-4])", name))
    }
    return quarters if sorted(quarters.values()) == [1, 4, 7, 10] else {}


def _month(name: str) -> int | None:
    """Return the month number in a header such as "3", "M03" or "March", or None."""
    if numbered := re.fullmatch(r"M?(\d\d?)[月월]?", name):
        return int(numbered[1])
    return month_number(name)
