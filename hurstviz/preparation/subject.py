"""The words by which a sentence names the analysed values, such as "DJIA daily returns"."""

import re

import numpy as np
import pandas as pd

from hurstviz.sources.provenance import Provenance
from hurstviz.sources.tidy import steps_in_days

# Each adjective with its noun, and the least and the most days of such a step.
_PERIODS = {
    ("daily", "day"): (1, 1),
    ("weekly", "week"): (7, 7),
    ("monthly", "month"): (28, 31),
    ("yearly", "year"): (365, 366),
}


def title_of(provenance: Provenance) -> str:
    """The series' name, with its column where that is one of several and not the obvious one."""
    title, column = provenance.title, provenance.column or ""
    # A file's stem may be any word, and "big returns" would mislead. A ticker can stand alone.
    file = re.search(rf"{re.escape(title)}\.[a-z]\w+", provenance.origin, re.IGNORECASE)
    named = file[0] if title and file and not title.isupper() else title
    if len(provenance.columns) < 2 or re.search("close|last|price|^column", column, re.IGNORECASE):
        return named
    return column if title in column else f"{named} ({column})"


def period_of(index: pd.Index) -> tuple[str, str]:
    """The usual step as an adjective and a noun, such as "daily" and "day"; else "" and "row"."""
    if isinstance(index, pd.DatetimeIndex):
        days = np.median(steps_in_days(index[:1000]))
        for names, (least, most) in _PERIODS.items():
            if least <= days <= most:
                return names
    return "", "row"


def short_noun(noun: str) -> str:
    """The name of transformed values without the detail of how their steps were taken."""
    return re.sub("(log|simple) (?=returns|changes)", "", noun)


def subject_of(title: str, period: str, noun: str) -> str:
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
