"""Sort a series by time and drop missing values; also find gaps, select ranges and format dates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import ChoiceNeeded, DataError, OptionError
from hurstviz.sources.provenance import Provenance
from hurstviz.sources.zones import on_own_clock
from hurstviz.text import counted
from hurstviz.values import edges_of

DUPLICATE_RULES = {
    "Keep the last of each": "last",
    "Keep the first of each": "first",
    "Average them": "mean",
    "Keep every row": "keep",
}
# The key in `attrs` that records duplicates="keep", so that later steps do not ask again.
_SETTLED = "hurstviz duplicates"


def tidy(
    table: pd.DataFrame, duplicates: str | None = None, label_noun: str = ""
) -> tuple[pd.DataFrame, list[str]]:
    """Drop rows without a value, sort by the index, and resolve repeated dates by `duplicates`.

    Returns the table, and a note for the user on each change. Repeated dates without a rule raise
    `ChoiceNeeded`. `label_noun` says what the index labels are, such as "line", if not times.
    """
    if duplicates not in (None, *DUPLICATE_RULES.values()):
        rules = ", ".join(DUPLICATE_RULES.values())
        raise OptionError(f"duplicates must be one of {rules}; got {duplicates!r}.")
    notes = []
    missing = table["value"].isna().to_numpy()
    if missing.any():
        notes.append(
            f"Dropped {counted(int(missing.sum()), 'row')} without a value "
            f"({format_labels(table.index[missing], noun=label_noun)})."
        )
        table = table[~missing]
    if table.index.hasnans:
        raise DataError("Some values have no date. Give them one, or remove those rows.")
    if not table.index.is_monotonic_increasing:
        if table.index.is_monotonic_decreasing:
            table = table.iloc[::-1]
            notes.append("The rows were newest first; their order was reversed.")
        else:
            table = table.sort_index(kind="stable")
            notes.append(f"The rows were out of order; they were sorted by {_time_noun(table)}.")
    if table.index.has_duplicates:
        table, note = _settle_duplicates(table, duplicates or table.attrs.get(_SETTLED))
        notes.append(note)
    return table, notes


def _time_noun(table: pd.DataFrame) -> str:
    """Return the word that messages use for an index label: "date", "year" or "time"."""
    if isinstance(table.index, pd.DatetimeIndex):
        return "date"
    return "year" if table.index.name == "year" else "time"


def _settle_duplicates(table: pd.DataFrame, rule: Any) -> tuple[pd.DataFrame, str]:
    """Resolve repeated index labels by `rule`; return the table and a note for the user.

    `rule` is "last", "first", "mean" or "keep". None raises `ChoiceNeeded`.
    """
    repeated = table.index[table.index.duplicated()].unique()
    times = counted(len(repeated), _time_noun(table))
    problem = f"More than one row for {times} ({format_labels(repeated)})"
    if rule is None:
        raise ChoiceNeeded(
            f'{problem}. Say what to do with duplicates="last", "first", "mean" or "keep".',
            "duplicates",
            DUPLICATE_RULES,
        )
    if rule == "keep":
        table = table.copy()
        table.attrs[_SETTLED] = rule
        return table, f"{problem}; every row was kept."
    if rule == "mean":  # a mean of fewer highs than closes could lie below the close
        table = table.groupby(level=0).mean().mask(table.isna().groupby(level=0).any())
    else:
        table = table[~table.index.duplicated(keep=rule)]
    return table, f"{problem}; the {rule} of each was kept."


def steps_in_days(index: pd.DatetimeIndex) -> NDArray[np.float64]:
    """Return the time between consecutive dates in days, measured on the local clock."""
    days: NDArray[np.float64] = np.diff(index.tz_localize(None).values) / np.timedelta64(1, "D")
    return days


def long_gaps(index: pd.Index) -> NDArray[np.bool_]:
    """Return a mask of the steps between index labels that are far longer than the median step.

    Nights, weekends and holidays do not count as gaps.
    """
    dated = isinstance(index, pd.DatetimeIndex)
    steps = steps_in_days(index) if isinstance(index, pd.DatetimeIndex) else np.diff(index)
    usual = float(np.median(steps))
    if usual >= 5 or not dated:
        limit = 2.5 * usual
    elif usual >= 0.9:
        limit = 7.0
    else:
        closes_overnight = np.mean(steps > 10 * usual) * len(steps) > steps.sum() / 10
        limit = 5.0 if closes_overnight and steps.sum() > 2 else 10 * usual
    return np.asarray((steps > limit) & (usual > 0))


def gap_notes(index: pd.Index) -> list[str]:
    """Return a note that counts the long gaps between dates and names the longest, if any."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3:
        return []
    if not (count := int(long_gaps(index).sum())):
        return []
    longest = int(np.argmax(steps_in_days(index)))
    return [
        f"{counted(count, 'long gap')}, the longest from {format_label(index[longest])} to "
        f"{format_label(index[longest + 1])}; values across a gap count as neighbours."
    ]


def between(
    index: pd.Index, start: Any, end: Any, provenance: Provenance | None
) -> NDArray[np.bool_]:
    """Return a mask of the index labels from `start` to `end`, both inclusive.

    end="1999" keeps all of that year. Without dates, the bounds are numbers on the index: years, or
    positions counted from 0. Raises `DataError` if no label is in the range.
    """
    low: Any
    high: Any
    if isinstance(index, pd.DatetimeIndex):
        places: Any = index.tz_localize(None)
        low = (
            None
            if start is None
            else on_own_clock(date_bounds(start, "start")[0], index, provenance)
        )
        high = None if end is None else on_own_clock(date_bounds(end, "end")[1], index, provenance)
    else:
        places, low, high = index, position(start, "start"), position(end, "end")
    if low is not None and high is not None and low > high:
        raise OptionError(f"The start ({start}) is after the end ({end}). Swap them.")
    inside = np.ones(len(index), dtype=bool)
    if low is not None:
        inside &= places >= low
    if high is not None:
        inside &= places <= high
    if not inside.any():
        raise DataError(f"No values in that range: the series runs from {name_span(index)}.")
    return inside


def date_bounds(value: Any, option: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the first and last instant of a year, month, day or time such as "1999-12".

    Only a time of day keeps its zone. `option` is the argument's name, for the error message.
    """
    text = str(value).strip()
    try:
        if not text[:4].isdigit():  # 01/02/2020 could be either of two days
            raise ValueError(text)
        if len(text) <= len("1999-12-30") and ":" not in text:
            period = pd.PeriodIndex([pd.Period(text)])
            return pd.Timestamp(edges_of(period)[0]), pd.Timestamp(edges_of(period, "end")[0])
        moment = pd.Timestamp(text)
        if (isinstance(value, str) and ":" in text) or moment != moment.normalize():
            return moment, moment
        day = pd.PeriodIndex([pd.Period(text[:10])])
        return moment.tz_localize(None), pd.Timestamp(edges_of(day, "end")[0])
    except (ValueError, OverflowError):
        raise OptionError(
            f"{option} must be a date such as 1999-12-30, 1999-12 or 1999; got {text!r}."
        ) from None


def position(value: Any, option: str) -> float | None:
    """Convert the `start` or `end` of a series without dates to a float; None stays None."""
    try:
        return None if value is None else float(value)
    except (TypeError, ValueError):
        raise DataError(
            f"This series has no dates, so {option} must be a number on its axis; got {value!r}."
        ) from None


def format_label(place: Any) -> str:
    """Format an index label for a message. A timestamp loses its zone, and a time of 00:00:00."""
    if isinstance(place, pd.Timestamp):
        local = place.tz_localize(None)
        return local.isoformat(sep=" ").removesuffix(" 00:00:00")
    return str(place)


def format_labels(places: pd.Index | Sequence[Any], most: int = 3, noun: str = "") -> str:
    """Format index labels for a message, such as "at 3, 7, 9 and 2 more".

    The first `most` labels are listed, and the rest are counted. A `noun` gives "at line 3, 7".
    """
    named = ", ".join(format_label(place) for place in places[:most])
    if not isinstance(places[0], pd.Timestamp) and getattr(places, "name", None) != "year":
        named = f"at {noun} {named}" if noun else f"at {named}"
    return named if len(places) <= most else f"{named} and {len(places) - most:,} more"


def name_span(index: pd.Index) -> str:
    """Format the first and last label of an index for a message, such as "1871 to 1970"."""
    return f"{format_label(index[0])} to {format_label(index[-1])}"
