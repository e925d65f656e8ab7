"""Read tables that do not have one row for each date and one column for each series.

Each such layout is handled by a function in one of the lists `REGRIDS`, `FOLDS` and `STACKS`. The
function returns None if the file does not have its layout.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

from hurstviz.sources.files.layouts import folds, mixed_rows, regrids, stacks

_Result = TypeVar("_Result")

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
# (table, axis) -> Fold: find one series spread over several columns, such as one for each month.
FOLDS = [folds.day_by_hour, folds.day_by_month, folds.year_by_month]
# (table, axis, used, ticker, elapsed) -> Stack: find several series in long format.
STACKS = [stacks.stacked]


def first_match(
    layouts: Iterable[Callable[..., _Result | None]], *arguments: object
) -> _Result | None:
    """Call each layout function in turn, and return the first result that is not None."""
    return next(filter(None, (layout(*arguments) for layout in layouts)), None)
