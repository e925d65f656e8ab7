"""The log range, ln(ln high − ln low): a measure of volatility that is nearly Gaussian.

See Parkinson (1980), Journal of Business 53, and Alizadeh, Brandt and Diebold (2002), Journal of
Finance 57.
"""

import numpy as np
import pandas as pd

from hurstviz.core.estimators.sample import MIN_LENGTH
from hurstviz.errors import ChoiceNeeded
from hurstviz.series.subject import period_of
from hurstviz.sources.bars import COLUMNS, are_valid, have_range, start_of_ranges
from hurstviz.sources.tidy import format_label, format_labels
from hurstviz.text import and_list, counted


def log_range(high: pd.Series, low: pd.Series) -> pd.Series:
    """Compute ln(ln high − ln low), leaving out rows whose high is not above a positive low.

    Raises `ChoiceNeeded` if too few rows are left.
    """
    bars = pd.DataFrame({"high": high, "low": low})
    has_range = have_range(bars)
    usable = has_range & (np.arange(len(bars)) >= start_of_ranges(bars))
    if usable.sum() < MIN_LENGTH:
        few = f"only {has_range.sum():,}" if has_range.any() else "none"
        scattered = ", and they are scattered" if has_range.sum() >= MIN_LENGTH else ""
        raise no_range_error(
            f"The log range needs a high above a positive low, but {few} of the "
            f"{counted(len(bars), period_of(bars.index)[1])} have that{scattered}."
        )
    return (high[usable] / low[usable]).apply(np.log).apply(np.log)


def remarks(table: pd.DataFrame) -> list[str]:
    """Return sentences on the rows of a table of prices that the log range leaves out."""
    start, has_range, row = start_of_ranges(table), have_range(table), period_of(table.index)[1]
    recorded, usable = table[COLUMNS].iloc[start:], has_range[start:]
    sentences = []
    if start:
        sentences.append(
            f"The log range starts at {format_label(recorded.index[usable][0])}: "
            f"of the {counted(start, row)} before, {np.count_nonzero(~has_range[:start]):,} "
            "have no range, as when high = low."
        )
    if not usable.all():
        sentences.append(_left_out_note(recorded[~usable], row))
    return sentences


def _left_out_note(bars: pd.DataFrame, row: str) -> str:
    """Return a note that counts the given rows, which lack a usable high and low, by cause."""
    flat, missing = are_valid(bars), bars.isna().any(axis=1).to_numpy()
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
