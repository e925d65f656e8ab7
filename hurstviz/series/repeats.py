"""Find what exact repeats give away: closed days that were filled in, and coarse rounding."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.sources.bars import COLUMNS, have_range
from hurstviz.sources.tidy import format_labels
from hurstviz.text import counted

_HOURS_IN_WEEK = 7 * 24
_FEWEST_WEEKS = 8
# At a closed time of the week nearly all rows are repeats, and at an open one under half.
_CLOSED, _OPEN = 0.9, 0.5
# A bar is hardly ever repeated by chance if fewer than this share have the size of the one before.
_FINE = 0.05
# This share of equal sizes is reached by moves of two or three ticks.
_COARSE = 0.25
_SAME_SIZE = 1e-3  # the relative difference of two moves that floating-point error explains


def without_filled_rows(table: pd.DataFrame, are_prices: bool) -> tuple[pd.DataFrame, list[str]]:
    """Leave out the rows that were made up for times when the market was closed.

    They are the repeats, and the interpolated prices, at a time of the week that nearly always has
    such, as Saturday may. Whole bars that repeat although the prices are finely quoted count too.
    Returns the table and a note.
    """
    values = table["value"].to_numpy()
    repeats = np.append(False, values[1:] == values[:-1]) & (values != 0)
    made_up = repeats | _are_interpolated(values) if are_prices else repeats
    if not made_up.any():
        return table, []
    copies = made_up & _at_closed_times(table.index, made_up)
    if "high" in table:
        bars = table[COLUMNS].to_numpy()
        same_bar = repeats & np.append(False, (bars[1:] == bars[:-1]).all(axis=1))
        others = table[~same_bar]
        if _share_of_equal_moves(_ranges(others)) < _FINE:
            copies |= same_bar & have_range(table)
    if not copies.any():
        return table, []
    note = (
        f"Left out {counted(int(copies.sum()), 'row')} that only repeated the row before"
        f"{' or lay on a line to the next' if (copies & ~repeats).any() else ''}, as when closed "
        f"days are filled in ({format_labels(table.index[copies])})."
    )
    return table[~copies], [note]


def _are_interpolated(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Return a mask of the values that lie halfway between two different neighbours."""
    steps = np.diff(values, prepend=np.nan, append=np.nan)
    return np.asarray(np.isclose(steps[1:], steps[:-1], _SAME_SIZE, 0) & (steps[1:] != 0))


def _at_closed_times(index: pd.Index, repeats: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return a mask of the rows at those hours of the week in which nearly all rows repeat."""
    if not isinstance(index, pd.DatetimeIndex):
        return np.zeros_like(repeats)
    hours = np.asarray(24 * index.day_of_week + index.hour)
    rows = np.bincount(hours, minlength=_HOURS_IN_WEEK)
    shares = np.bincount(hours, repeats, _HOURS_IN_WEEK) / np.maximum(rows, 1)
    known = rows >= _FEWEST_WEEKS
    closed = known & (shares >= _CLOSED) & (known & (shares < _OPEN)).any()
    return np.asarray(closed[hours])


def rounding_notes(table: pd.DataFrame, of_bars: bool) -> list[str]:
    """Return a note if the ranges, or else the steps, of a price are only a few ticks wide.

    Their size relative to the price then follows the price's level, and so looks persistent.
    """
    moves = _ranges(table) if of_bars else np.abs(np.diff(table["value"].to_numpy()))
    share = _share_of_equal_moves(moves)
    if share < _COARSE or (table["value"].to_numpy() <= 0).any():
        return []
    return [
        f"The prices are rounded to a coarse tick size, or interpolated: {share:.0%} of the "
        f"{'ranges' if of_bars else 'steps'} are exactly as large as the one before. Even constant "
        "volatility then looks persistent. Resample to longer periods, which move by more ticks."
    ]


def _ranges(bars: pd.DataFrame) -> NDArray[np.float64]:
    return np.asarray((bars["high"] - bars["low"]).to_numpy()[have_range(bars)])


def _share_of_equal_moves(moves: NDArray[np.float64]) -> float:
    """Return the share of moves that have the size of the one before, apart from float error."""
    return float(np.isclose(moves[1:], moves[:-1], _SAME_SIZE, 0).mean()) if len(moves) > 1 else 0.0
