"""The log range, ln(ln high − ln low): a measure of volatility that is nearly Gaussian.

See Parkinson (1980), Journal of Business 53, and Alizadeh, Brandt and Diebold (2002), Journal of
Finance 57.
"""

import numpy as np
import pandas as pd

from hurstviz.core.estimators.sample import MIN_LENGTH
from hurstviz.errors import ChoiceNeeded
from hurstviz.series.quantity import LOG_RANGES
from hurstviz.series.transforms import LOG_RANGE, Transformed
from hurstviz.sources.bars import are_valid, have_range, start_of_ranges
from hurstviz.sources.provenance import Provenance
from hurstviz.sources.tidy import format_label, format_labels
from hurstviz.text import and_list, counted

_HOW_TO_GIVE_THEM = (
    "Give a ticker, or a whole table of prices; name its columns with high= and low= if they are "
    "not found. A series that was changed after loading has lost them."
)


def log_range(bars: pd.DataFrame | None, provenance: Provenance, row: str) -> Transformed:
    """Compute ln(ln high − ln low) for each row of `bars`, a table of high and low prices.

    Rows whose high is not above a positive low are left out, with a note. `row` is the word that
    messages use for a row, such as "day". Raises `ChoiceNeeded` if there are no highs and lows, or
    too few usable ones.
    """
    if bars is None:
        raise _no_range_error(
            "The log range needs highs and lows, and this series has none. "
            f"{provenance.about_bars or _HOW_TO_GIVE_THEM}"
        )
    start, has_range = start_of_ranges(bars), have_range(bars)
    recorded, usable = bars.iloc[start:], has_range[start:]
    if usable.sum() < MIN_LENGTH:
        few = f"only {has_range.sum():,}" if has_range.any() else "none"
        scattered = ", and they are scattered" if has_range.sum() >= MIN_LENGTH else ""
        raise _no_range_error(
            f"The log range needs a high above a positive low, but {few} of the "
            f"{counted(len(bars), row)} have that{scattered}."
        )
    high, low = recorded[usable].to_numpy().T
    values = pd.Series(np.log(np.log(high / low)), recorded.index[usable])

    remarks = [provenance.about_bars]
    if start:
        remarks.append(
            f"The log range starts at {format_label(values.index[0])}: "
            f"of the {counted(start, row)} before, {np.count_nonzero(~has_range[:start]):,} "
            "have no range, as when high = low."
        )
    if not usable.all():
        remarks.append(_left_out_note(recorded[~usable], row))
    note = "As asked, the log range was taken: ln(ln high − ln low)."
    return Transformed(values, LOG_RANGE, LOG_RANGES, note, tuple(filter(None, remarks)))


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


def _no_range_error(problem: str) -> ChoiceNeeded:
    """Build the error for a log range that cannot be computed; it suggests absolute returns."""
    return ChoiceNeeded(
        f'{problem} For volatility from the closes alone, use transform="absolute returns".',
        "transform",
        {"Use absolute returns": "absolute returns"},
    )
