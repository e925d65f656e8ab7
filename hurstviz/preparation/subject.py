"""Build the phrase that names the analysed values in sentences, such as "DJIA daily returns"."""

import re

import numpy as np
import pandas as pd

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


def short_noun(noun: str) -> str:
    """Drop "log" or "simple" before "returns" or "changes": "log returns" becomes "returns"."""
    return re.sub("(log|simple) (?=returns|changes)", "", noun)


def subject_of(title: str, period: str, noun: str) -> str:
    """Return the phrase that names the analysed values, such as "DJIA daily returns".

    `title` names the input ("DJIA"), `period` is an adjective ("daily"), and `noun` names the
    transformed values ("log returns"). Each may be empty.
    """
    if not noun:
        return title or "this series"
    short = short_noun(noun)
    of = "in" if short.endswith("changes") else "of"
    if not title or title.startswith("a ") or short.endswith("values"):
        return f"the {short} {of} {title or 'this series'}"
    *adjectives, last = [short] if short.endswith("ranges") else short.split()
    steps = " ".join(filter(None, [*adjectives, period, last]))
    is_no_name = re.search(r"\.[a-z]{2}|^your data|^pasted text", title)
    return f"the {steps} {of} {title}" if is_no_name or last != "returns" else f"{title} {steps}"
