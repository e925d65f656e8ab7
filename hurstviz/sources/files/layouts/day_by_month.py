"""A row for each year and day of the month, and a column for each month."""

import numpy as np

from hurstviz.sources.files.dates import Stamps, compose
from hurstviz.sources.files.folds import Fold
from hurstviz.sources.files.numbers import rough_numbers
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.timeaxis import TimeAxis
from hurstviz.sources.files.vocabulary import month_number


def fold(table: RawTable, axis: TimeAxis | None) -> Fold | None:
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
