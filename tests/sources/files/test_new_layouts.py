"""A layout is one function and one entry in a list of `layouts`, whichever step it acts at."""

from dataclasses import replace

import numpy as np
import pytest

from hurstviz.sources.files import layouts
from hurstviz.sources.files.cells.dates import Stamps
from hurstviz.sources.files.layouts.folds import Fold
from hurstviz.sources.files.layouts.stacks import Stack
from hurstviz.sources.files.table import CELL_DELIMITER
from tests.sources.files.support import dated, notes, question, read, stamps


@pytest.fixture
def register():
    """Put a layout first in one of the lists, for the length of a test."""
    changed = []

    def first(step, layout):
        step.insert(0, layout)
        changed.append(step)

    yield first
    for step in changed:
        del step[0]


def test_a_layout_that_folds_a_series_through_columns(register):
    def half_days(table, axis):
        if axis is None or table.labels[1:] != ["am", "pm"]:
            return None
        times = axis.stamps.local[:, None] + np.array([0, 12], dtype="m8[h]")
        return Fold("am–pm", [1, 2], Stamps(times.ravel()))

    text = dated(["1.5;2.5", "NA;4.5"], "date;am;pm")
    assert question(text).option == "column"
    register(layouts.FOLDS, half_days)
    series = read(text)
    assert series.tolist() == [1.5, 2.5, 4.5]
    assert list(series.index) == stamps("2021-03-01", "2021-03-01 12:00", "2021-03-02 12:00")
    assert read(text, column="pm").tolist() == [2.5, 4.5]
    assert read("Year,Q1,Q2,Q3,Q4\n2001,1,2,3,4\n2002,5,6,7,9\n").name == "Q1–Q4"


def test_a_layout_that_rewrites_rows_goes_before_later_ones(register):
    def backwards(grid, notes):
        notes.append("Read from the right.")
        cells = grid.rows[0].split(CELL_DELIMITER)[::-1]
        return replace(grid, rows=cells, lines=np.arange(len(cells)))

    text = "3.5;1.5;4.5;1.5;5.5;9.5"
    forwards = read(text).tolist()
    register(layouts.REGRIDS, backwards)
    assert read(text).tolist() == forwards[::-1]
    assert "from the right" in notes(read(text))


def test_a_layout_that_stacks_series(register):
    def alternating(table, axis, used, ticker, elapsed):
        return Stack(table, axis, "turns", ["odd", "even"] * (len(table.lines) // 2))

    register(layouts.STACKS, alternating)
    text = dated([1.5, 7.5, 2.5, 6.5])
    assert question(text).option == "ticker"
    assert read(text, ticker="even").tolist() == [7.5, 6.5]
