"""Columns that tell the order of the rows without giving dates: ages, and elapsed time."""

import re

import numpy as np

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.numbers import rough_numbers
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.vocabulary import Words
from hurstviz.values import Floats

_THOUSANDS_OF_YEARS_AGO = Words("ka, kyr, kyrs, ky, kya, kabp, kyrbp, yrbp, calbp, agebp, b2k, mya")
_BEFORE_PRESENT = Words("bp, before present, before 1950, years ago, ma, myr")
_AGE_OR_TIME = Words("age, ages, time, year, years, yr, yrs, cal")
_DEPTH = Words("depth, ztop, zbot")
_ELAPSED = Words("t, elapsed, seconds, sec")
_NEARLY_ALL = 0.95
_MOST = 0.8


def age_column(table: RawTable) -> int | None:
    """The column of ages before present, if there is one. Its numbers count back in time."""
    numeric = table.of_kind("number")
    # A person's age counts forwards, so a bare "age" needs a depth beside it or a word above it.
    of_the_past = any(_DEPTH.occur_in(table.name(column)) for column in numeric)
    of_the_past |= bool(re.search(r"\bB\.?P\b|(?i:before present)", table.preamble))
    for column in numeric if len(numeric) > 1 else []:
        name = f"{table.name(column)} {table.units.get(column, '')}"
        counts_back = (
            _THOUSANDS_OF_YEARS_AGO.occur_in(name)
            or (_AGE_OR_TIME.occur_in(name) and _BEFORE_PRESENT.occur_in(name))
            or (vocabulary.AGE.occur_in(name) and of_the_past)
        )
        if counts_back and _share_in_one_direction(_sampled(table, column)) >= _NEARLY_ALL:
            return column
    return None


def is_youngest_first(table: RawTable, ages: int) -> bool:
    return bool(np.median(np.sign(np.diff(_sampled(table, ages)))) >= 0)


def repeating_time_column(table: RawTable, used: list[int]) -> int | None:
    """A column that is named as time and runs one way, but whose numbers repeat."""
    for column in table.of_kind("number"):
        name = table.name(column)
        if column in used or not (vocabulary.DATE.match(name) or _ELAPSED.match(name)):
            continue
        times = rough_numbers(table.fetch(column))
        times = times[~np.isnan(times)]
        if 1 < len(np.unique(times)) < len(times) and _share_in_one_direction(times) >= _MOST:
            return column
    return None


def _sampled(table: RawTable, column: int) -> Floats:
    values = rough_numbers(table.samples[column])
    return values[~np.isnan(values)]


def _share_in_one_direction(values: Floats) -> float:
    steps = np.diff(values)
    return float(max(np.mean(steps >= 0), np.mean(steps <= 0))) if steps.any() else 0.0
