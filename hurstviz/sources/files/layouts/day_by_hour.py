"""A row for each date and a column for each hour, as power exchanges write."""

import re

import numpy as np

from hurstviz.sources.files.dates import Stamps
from hurstviz.sources.files.folds import Fold
from hurstviz.sources.files.numbers import is_missing
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.timeaxis import TimeAxis

# Bare numbers are left out: they may as well be sensors or horizons.
_HOUR = re.compile(
    r"(?i)(?:hour|hr|he?|stunde|heure|hora|ora)[ _]?(\d\d?)[ab]?"
    r"|(\d\d?)(?::00|(?::00)? ?[-–] ?\d\d?(?::00)?)"
)


def fold(table: RawTable, axis: TimeAxis | None) -> Fold | None:
    named = {c: _HOUR.fullmatch(table.name(c)) for c in range(len(table.labels))}
    found = {column: int(match[1] or match[2]) for column, match in named.items() if match}
    columns, hours = list(found), np.array(list(found.values()))
    if axis is None or list(dict.fromkeys(hours)) not in ([*range(24)], [*range(1, 25)]):
        return None
    days = axis.stamps.local
    if len(hours) > 25 or axis.stamps.yearly or (days > days.astype("M8[D]")).any():
        return None
    # A column such as 3B is filled only on the day when summer time ends.
    absent = np.zeros((len(days), len(hours)), bool)
    for at in np.flatnonzero(np.diff(hours) == 0) + 1:
        absent[:, at] = list(map(is_missing, table.fetch(columns[at])))
    times = days[:, None] + hours * np.timedelta64(1, "h")
    label = f"{table.labels[columns[0]]}–{table.labels[columns[-1]]}"
    way = -1 if days[0] > days[-1] else 1
    stamps = Stamps(times[:, ::way].ravel())
    return Fold(label, columns[::way], stamps, absent[:, ::way].ravel(), by_end=bool(hours[0]))
