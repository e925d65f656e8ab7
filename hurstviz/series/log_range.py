"""The log range, ln(ln high − ln low): a measure of volatility that is nearly Gaussian.

See Parkinson (1980), Journal of Business 53, and Alizadeh, Brandt and Diebold (2002), Journal of
Finance 57.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.core.estimators.sample import MIN_LENGTH
from hurstviz.errors import ChoiceNeeded
from hurstviz.series.subject import period_of
from hurstviz.sources.bars import COLUMNS, are_valid, have_range, recorded_rows
from hurstviz.sources.tidy import format_label, format_labels
from hurstviz.text import and_list, counted


def log_range(close: pd.Series, high: pd.Series, low: pd.Series) -> pd.Series:
    """Compute ln(ln high − ln low) for the rows that have a range."""
    high, low = _usable(close, high, low)
    return (high / low).apply(np.log).apply(np.log)


def log_range_in_points(close: pd.Series, high: pd.Series, low: pd.Series) -> pd.Series:
    """Compute ln(high − low) for the rows that have a range. It suits prices that pass zero."""
    high, low = _usable(close, high, low)
    return (high - low).apply(np.log)


def _usable(close: pd.Series, high: pd.Series, low: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Return the highs and lows of the rows with a range; raise `ChoiceNeeded` if they are few."""
    bars = pd.DataFrame({"value": close, "high": high, "low": low})
    has_range = have_range(bars)
    usable = has_range & recorded_rows(bars)
    if usable.sum() < MIN_LENGTH:
        few = f"only {has_range.sum():,}" if has_range.any() else "none"
        scattered = ", and they are scattered" if has_range.sum() >= MIN_LENGTH else ""
        raise no_range_error(
            f"The log range needs a high above a positive low, but {few} of the "
            f"{counted(len(bars), period_of(bars.index)[1])} have that{scattered}."
        )
    return high[usable], low[usable]


def remarks(table: pd.DataFrame) -> list[str]:
    """Return sentences on the rows of a table of prices that the log range leaves out."""
    recorded, has_range, row = recorded_rows(table), have_range(table), period_of(table.index)[1]
    first, last = np.flatnonzero(recorded)[[0, -1]]
    used, sentences = table.index[recorded & has_range], []
    for verb, label, side, skipped in (
        ("starts", used[0], "before", has_range[:first]),
        ("ends", used[-1], "after", has_range[last + 1 :]),
    ):
        if len(skipped):
            sentences.append(
                f"The log range {verb} at {format_label(label)}: of the "
                f"{counted(len(skipped), row)} {side}, {np.count_nonzero(~skipped):,} have no "
                "range, as when high = low."
            )
    if (left_out := recorded & ~has_range).any():
        sentences.append(_left_out_note(table[left_out], are_valid(table)[left_out], row))
    return sentences


def _left_out_note(bars: pd.DataFrame, flat: NDArray[np.bool_], row: str) -> str:
    """Return a note that counts the given rows, which lack a usable high and low, by cause.

    `flat` marks those whose high and low are valid, but equal.
    """
    missing = bars[COLUMNS].isna().any(axis=1).to_numpy()
    counts = {
        "with high = low": flat.sum(),
        "without a high or low": missing.sum(),
        "with a high below the low, or a price that is not positive": (~flat & ~missing).sum(),
    }
    causes = and_list([f"{count:,} {cause}" for cause, count in counts.items() if count])
    return (
        f"Left out {counted(len(bars), row)} without a positive range "
        f"({format_labels(bars.index)}): {causes}."
    )


def no_range_error(problem: str) -> ChoiceNeeded:
    """Build the error for a log range that cannot be computed; it suggests absolute returns."""
    return ChoiceNeeded(
        f'{problem} For volatility from the closes alone, use transform="absolute returns".',
        "transform",
        {"Use absolute returns": "absolute returns"},
    )
