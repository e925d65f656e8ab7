"""Layouts other than a row for each date and a column for each series: a file for each."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from hurstviz.sources.files.folds import Fold
from hurstviz.sources.files.layouts import (
    day_by_hour,
    day_by_month,
    decades,
    one_line,
    paired_rows,
    sections,
    stacked,
    transposed,
    year_by_month,
)
from hurstviz.sources.files.stacks import Stack
from hurstviz.sources.files.table import Grid, RawTable
from hurstviz.sources.files.timeaxis import TimeAxis

_Found = TypeVar("_Found")


class Layout(NamedTuple):
    """The steps at which a layout can act. Each returns None for a file of another layout.

    `regrid(grid, notes)` rewrites the rows before headers and dates are looked for.
    `fold(table, axis)` finds one series that runs through several columns.
    `stack(table, axis, used, ticker)` finds several series that share the columns `used`.
    """

    regrid: Callable[[Grid, list[str]], Grid | None] = lambda *_: None
    fold: Callable[[RawTable, TimeAxis | None], Fold | None] = lambda *_: None
    stack: Callable[[RawTable, TimeAxis | None, list[int], str], Stack | None] = lambda *_: None


# At each step, the first layout that recognises the file wins.
LAYOUTS = [
    Layout(regrid=sections.regrid),
    Layout(regrid=decades.regrid),
    Layout(regrid=paired_rows.regrid),
    Layout(regrid=transposed.regrid),
    Layout(regrid=one_line.regrid),
    Layout(fold=day_by_hour.fold),
    Layout(fold=day_by_month.fold),
    Layout(fold=year_by_month.fold),
    Layout(stack=stacked.stack),
]


def first_match(step: Callable[[Layout], _Found | None]) -> _Found | None:
    return next(filter(None, map(step, LAYOUTS)), None)
