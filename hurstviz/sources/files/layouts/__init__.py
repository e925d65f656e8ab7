"""Layouts other than a row for each date and a column for each series.

A layout is a function in one of the lists below. It returns None for a file of another layout.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

from hurstviz.sources.files.layouts import folds, mixed_rows, regrids, stacks

_Found = TypeVar("_Found")

# (grid, notes) -> Grid: rewrite the rows before headers and dates are looked for.
REGRIDS = [
    regrids.sections,
    regrids.below_settings,
    mixed_rows.start_and_rate,
    mixed_rows.finest_periods,
    regrids.decades,
    regrids.paired_rows,
    regrids.transposed,
    regrids.one_line,
]
# (table, axis) -> Fold: find one series that runs through several columns.
FOLDS = [folds.day_by_hour, folds.day_by_month, folds.year_by_month]
# (table, axis, used, ticker, elapsed) -> Stack: find several series that share the columns `used`.
STACKS = [stacks.stacked]


def first_match(layouts: Iterable[Callable[..., _Found | None]], *given: object) -> _Found | None:
    """The result of the first layout that recognises the file."""
    return next(filter(None, (layout(*given) for layout in layouts)), None)
