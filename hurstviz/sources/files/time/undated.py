"""Recognise columns that order the rows without giving dates: geological ages and elapsed time."""

import re

import numpy as np

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.numbers import rough_numbers
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.vocabulary import Words
from hurstviz.values import Floats

_THOUSANDS_OF_YEARS_AGO = Words(
    "ka, kyr, kyrs, ky, kya, kabp, kyrbp, yrbp, calbp, agebp, b2k, mya, jahre vor heute"
)
_AGE_UNIT = re.compile(r"[(\[](?:k?yrs?|years|ka)\.? ?B\.?P\.?[)\]]")
_BEFORE_PRESENT = Words("bp, before present, before 1950, years ago, ma, myr")
_AGE_OR_TIME = Words("age, ages, time, year, years, yr, yrs, cal")
_DEPTH = Words("depth, ztop, zbot")
_ELAPSED = Words("t, elapsed, seconds, sec")
_NEARLY_ALL = 0.95
_MOST = 0.8


def age_column(table: RawTable, date_column: str | None) -> int | None:
    """Return the position of a column of ages before present, such as "Age (ka)", or None.

    Such ages, as in ice cores, count backwards in time. If the user named a `date_column`, only
    that column is considered.
    """
    # A person's age counts forwards, so a bare "age" needs a depth column, "BP" in the title or the
    # user's word.
    of_the_past = any(_DEPTH.occur_in(table.name(column)) for column in table.of_kind("number"))
    of_the_past |= bool(re.search(r"\bB\.?P\b|(?i:before present)", table.preamble))
    of_the_past |= date_column is not None
    ordered = _ordered_columns(table)
    if date_column is not None:
        ordered = [c for c in ordered if table.labels[c].casefold() == date_column.casefold()]
    for column in ordered:
        name = f"{table.name(column)} {table.units.get(column, '')}"
        if (
            _THOUSANDS_OF_YEARS_AGO.occur_in(name)
            or (_AGE_OR_TIME.occur_in(name) and _BEFORE_PRESENT.occur_in(name))
            or (vocabulary.AGE.occur_in(name) and of_the_past)
        ):
            return column
    # A header that could not be split into columns is part of the title. Depths precede ages.
    if any(table.headers) or not _AGE_UNIT.search(table.preamble):
        return None
    directions = {is_youngest_first(table, column) for column in ordered}
    return ordered[-1] if len(directions) == 1 else None


def doubtful_age_note(table: RawTable) -> str:
    """Return a note if rising ages in a column might count back from the present; else ""."""
    for column in _ordered_columns(table):
        if vocabulary.AGE.occur_in(table.name(column)) and is_youngest_first(table, column):
            label = table.labels[column]
            return (
                f'If "{label}" counts back from the present, the series runs backwards: put the '
                f'oldest first with date_column="{label}".'
            )
    return ""


def _ordered_columns(table: RawTable) -> list[int]:
    """Return the positions of the numeric columns that rise or fall, if there are others too."""
    numeric = table.of_kind("number")
    return [
        column
        for column in (numeric if len(numeric) > 1 else [])
        if _share_in_one_direction(_sample_values(table, column)) >= _NEARLY_ALL
    ]


def is_youngest_first(table: RawTable, ages: int) -> bool:
    """Return whether the column of `ages` mostly increases, so that the newest row comes first."""
    return bool(np.median(np.sign(np.diff(_sample_values(table, ages)))) >= 0)


def repeating_time_column(table: RawTable, used: list[int]) -> int | None:
    """Return the position of a numeric time column in which times repeat, or None.

    The column must be named like a time and run mostly in one direction. Repeats suggest that the
    table holds several series. The columns in `used` are not considered.
    """
    for column in table.of_kind("number"):
        name = table.name(column)
        if column in used or not (vocabulary.DATE.match(name) or _ELAPSED.match(name)):
            continue
        times = rough_numbers(table.fetch(column))
        times = times[~np.isnan(times)]
        if 1 < len(np.unique(times)) < len(times) and _share_in_one_direction(times) >= _MOST:
            return column
    return None


def _sample_values(table: RawTable, column: int) -> Floats:
    """Return the numbers in a column's sample of rows, without missing values."""
    values = rough_numbers(table.samples[column])
    return values[~np.isnan(values)]


def _share_in_one_direction(values: Floats) -> float:
    """Return the fraction of steps that do not fall, or that do not rise, whichever is larger.

    Constant values give 0.
    """
    steps = np.diff(values)
    return float(max(np.mean(steps >= 0), np.mean(steps <= 0))) if steps.any() else 0.0
