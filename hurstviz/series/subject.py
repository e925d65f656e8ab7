"""Build the phrase that names the analysed values in sentences, such as "DJIA daily returns"."""

import re

import numpy as np
import pandas as pd

from hurstviz.series.quantity import Quantity
from hurstviz.sources.provenance import Provenance
from hurstviz.sources.tidy import steps_in_days

# For each sampling period, as an adjective and a noun: its shortest and longest length in days.
_PERIODS = {
    ("daily", "day"): (1, 1),
    ("weekly", "week"): (7, 7),
    ("monthly", "month"): (28, 31),
    ("yearly", "year"): (365, 366),
}


def title_of(provenance: Provenance) -> str:
    """Return the name by which sentences refer to a series, such as "DJIA" or "rivers.csv (Elbe)".

    The column is included if the table has several, unless it is a closing price or has no header.
    """
    title, column = provenance.title, provenance.column or ""
    # Keep a file's extension, or big.csv would give "big returns". A ticker needs none.
    file = re.search(rf"{re.escape(title)}\.[a-z]\w+", provenance.origin, re.IGNORECASE)
    named = file[0] if title and file and not title.isupper() else title
    if len(provenance.columns) < 2 or re.search("close|last|price|^column", column, re.IGNORECASE):
        return named
    return column if title in column else f"{named} ({column})"


def period_of(index: pd.Index) -> tuple[str, str]:
    """Return an adjective and a noun for an index's sampling period, such as ("daily", "day").

    Returns ("", "row") unless the index holds daily, weekly, monthly or yearly dates.
    """
    if isinstance(index, pd.DatetimeIndex):
        days = np.median(steps_in_days(index[:1000]))
        for names, (least, most) in _PERIODS.items():
            if least <= days <= most:
                return names
    return "", "row"


def subject_of(provenance: Provenance, period: str, quantity: Quantity) -> str:
    """Return the phrase that names the analysed values, such as "DJIA daily returns".

    `period` is an adjective such as "daily", and may be empty.
    """
    title = title_of(provenance)
    if quantity.kind == "ranges" and title == provenance.column:
        title = ""  # a range is not of the one column, such as "Close", that names a nameless table
    if quantity == Quantity():
        return title or "this series"
    of = "in" if quantity.kind == "changes" else "of"
    if not title or quantity.kind == "values":
        return f"the {quantity.short_noun} {of} {title or 'this series'}"
    without_size = quantity._replace(size="").short_noun
    described = " ".join(filter(None, [quantity.size, period, without_size]))
    is_file_name = re.search(r"\.[a-z]{2}", title)
    if quantity.kind != "returns" or is_file_name or provenance.title_is_phrase:
        return f"the {described} {of} {title}"
    return f"{title} {described}"


def name_of_levels(provenance: Provenance) -> str:
    """Return the series itself as the subject of a sentence: "DJIA", or "the price in oil.csv".

    The user's own spelling is never at the start in lower case, where a sentence would change it.
    """
    title, noun = title_of(provenance), "price" if provenance.holds == "prices" else "series"
    if title.lower() in ("", noun):
        return f"the {noun}"
    if provenance.column and not title.isupper():
        return f"the {noun} in {title}"
    return title if title[0].isupper() or provenance.title_is_phrase else f"the {noun} {title}"
