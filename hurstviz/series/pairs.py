"""Make two series comparable: give them one transform and one time axis, or cut one in two."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.core.estimators.sample import MIN_LENGTH, Sample
from hurstviz.errors import DataError
from hurstviz.series.prepare import PreparedSeries, transformed
from hurstviz.series.transforms import fixed_name
from hurstviz.sources.provenance import Provenance
from hurstviz.sources.tidy import date_bounds, format_labels, name_span, position, steps_in_days
from hurstviz.sources.zones import in_utc, on_own_clock
from hurstviz.text import and_list, counted

Pair = tuple[PreparedSeries, PreparedSeries]
Mask = NDArray[np.bool_]
_DAYS_IN_YEAR = 365.25
_DAYS_IN = {"year": _DAYS_IN_YEAR, "quarter": 91.3, "month": 30.4, "week": 7, "day": 1}
_SHORT_UNITS = {"hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86_400}
_SAME_INTERVAL = 0.12  # months and quarters vary in length by less than this share


def _interval(index: pd.Index) -> float | None:
    """Return the usual number of days between two values, or None without dates or years."""
    if isinstance(index, pd.DatetimeIndex):
        return float(np.median(steps_in_days(index)))
    return _DAYS_IN_YEAR * float(np.median(np.diff(index))) if _are_years(index) else None


def _are_years(index: pd.Index) -> bool:
    return str(index.name).lower() == "year"


def _in_words(interval: float) -> str:
    """Return a number of days as a phrase such as "every week" or "every 5 minutes"."""
    units = _DAYS_IN | _SHORT_UNITS
    unit = next((name for name, days in units.items() if interval > 0.9 * days), "second")
    count = (
        f"{interval / units[unit]:.2g}" if unit in _SHORT_UNITS else f"{interval / units[unit]:.0f}"
    )
    return f"every {unit}" if count == "1" else f"every {count} {unit}s"


def require_same_interval(indexes: Sequence[pd.Index], names: Sequence[str]) -> None:
    """Raise `DataError` if series with dates were sampled at different intervals."""
    known = {name: days for name, days in zip(names, map(_interval, indexes), strict=True) if days}
    if known and max(known.values()) > (1 + _SAME_INTERVAL) * min(known.values()):
        fine, coarse = min(known, key=known.__getitem__), max(known, key=known.__getitem__)
        raise DataError(
            f"The sampling intervals differ: {fine} has a value {_in_words(known[fine])}, and "
            f"{coarse} {_in_words(known[coarse])}. Resample them alike with every=."
        )


def _calendar_unit(index: pd.Index) -> str | None:
    """Return the longest unit, from "day" to "year", that a step of the index spans, or None."""
    interval = _interval(index) or 0
    return next((name for name, days in _DAYS_IN.items() if interval > 0.9 * days), None)


def time_keys(indexes: Sequence[pd.Index], origins: Sequence[Provenance]) -> list[pd.Index]:
    """Return each index as numbers that are equal where two series have the same time.

    Days, weeks, months and years are those of each series' own calendar, whatever time or day it
    writes for them. Times within the day are compared in UTC if all zones are known, and else as
    written.
    """
    universal = list(map(in_utc, indexes, origins))
    have_zones, keys = all(utc is not None for utc in universal), []
    for index, utc in zip(indexes, universal, strict=True):
        if isinstance(index, pd.DatetimeIndex):
            unit, local = _calendar_unit(index), index.tz_localize(None)
            if unit == "year":
                index = local.year
            elif unit:
                index = pd.Index(local.to_period(unit[0].upper()).astype("int64"))
            else:
                times = utc if have_zones and utc is not None else local
                index = pd.Index(times.as_unit("us").astype("int64"))
        keys.append(index)
    return keys


def zone_notes(
    indexes: Sequence[pd.Index], origins: Sequence[Provenance], names: Sequence[str]
) -> list[str]:
    """Return a note on how `time_keys` matches times within the day, if the series have any."""
    if any(not isinstance(index, pd.DatetimeIndex) or _calendar_unit(index) for index in indexes):
        return []
    offsets, unknown = [], []
    for index, origin, name in zip(indexes, origins, names, strict=True):
        if (utc := in_utc(index, origin)) is None:
            unknown.append(name)
        else:
            hours = (index[0].tz_localize(None) - utc[0]) / pd.Timedelta(hours=1)
            offsets.append(f"UTC{hours:+g}")
    if unknown:
        return [
            f"Times were matched as written, because no time zone is known for "
            f"{and_list(unknown)}. If the clocks differ, convert the times to one zone first."
        ]
    return [f"Times were matched in UTC. The series begin at {and_list(offsets)}."]


def shared_times(pair: Pair) -> list[NDArray[np.intp]]:
    """Return the place of each value of two series on one axis, where equal times share a place."""
    first, second = (data.series.index for data in pair)
    keys = time_keys([first, second], [data.provenance for data in pair])
    if not all(key.is_unique for key in keys):
        keys = [first, second]
    places = pd.factorize(np.concatenate([key.to_numpy(object) for key in keys]))[0]
    return np.split(places, [len(first)])


def with_same_transform(pair: Pair) -> Pair:
    """Return two series under one transform, or raise `DataError` if that takes a choice.

    A price that passes zero has only differences, so the other gets them too. Returns that were
    given as such go with returns that were taken.
    """
    names = {fixed_name(data.transform) for data in pair}
    are_given = [data.tidied.kind.are_returns and not data.transform.differences for data in pair]
    are_taken = [bool(data.transform.differences or data.transform.needs_bars) for data in pair]
    if len(names) == 1 or (any(are_given) and any(are_taken)):
        return pair
    in_points = [name for name in names if name.endswith(("differences", "in points"))]
    if not (in_points and all(are_taken)):
        first, second = (
            f"the {data.transform.noun}" if data.transform.noun else "the values" for data in pair
        )
        raise DataError(
            f"Left to themselves, the two series would be analysed differently: {first} of the "
            f"first, and {second} of the second. Choose one for both with transform=."
        )
    one, other = (transformed(d.tidied, replace(d.recipe, transform=in_points[0])) for d in pair)
    return one, other


def cut_at(data: PreparedSeries, split: Any) -> Pair:
    """Return the values before `split`, and those from then on.

    Raises `DataError` if the split lies outside the data, or leaves a side too short.
    """
    index = data.series.index
    if isinstance(index, pd.DatetimeIndex):
        first_after = on_own_clock(date_bounds(split, "split")[0], index, data.provenance)
        is_after = np.asarray(index.tz_localize(None) >= first_after)
    else:
        is_after = np.asarray(index >= position(split, "split"))
    if is_after.all() or not is_after.any():
        raise DataError(
            f"The split at {split} lies outside the data, which run from {name_span(index)}."
        )
    for side, count in ("before", int((~is_after).sum())), ("after", int(is_after.sum())):
        if count < MIN_LENGTH:
            raise DataError(
                f"The side {side} the split at {split} is too short: it has "
                f"{counted(count, 'value')}, and H needs at least {MIN_LENGTH}."
            )
    table = data.tidied.table
    rows_after = table.index >= index[is_after][0]
    return _part(data, ~is_after, ~rows_after), _part(data, is_after, rows_after)


def _part(data: PreparedSeries, values: Mask, rows: Mask) -> PreparedSeries:
    """Return some `values` of a series and their `rows`, keeping all that was decided about it."""
    series, tidied = data.series[values], replace(data.tidied, table=data.tidied.table[rows])
    sample = Sample.of(series.to_numpy())
    return replace(data, tidied=tidied, series=series, trusted=data.trusted[values], sample=sample)


def matched(pair: Pair, names: Sequence[str]) -> tuple[list[pd.Series], list[str]]:
    """Return the transformed values of two series at their common times, and notes on the rest.

    The rows are matched before the transform, so that both returns cover the same days.
    """
    indexes = [data.tidied.table.index for data in pair]
    require_same_interval(indexes, names)
    keys = _keys_for_matching(pair)
    if not all(key.is_unique for key in keys):
        raise DataError("A series has several values in some of its periods. Resample with every=.")
    notes, values = zone_notes(indexes, [data.provenance for data in pair], names), []
    for data, name, own, other in zip(pair, names, keys, keys[::-1], strict=True):
        table, is_shared = data.tidied.table, own.isin(other)
        if is_shared.sum() <= MIN_LENGTH:
            raise DataError(
                f"The two series have only {counted(int(is_shared.sum()), 'time')} in common: one "
                f"runs from {name_span(indexes[0])}, and the other from {name_span(indexes[1])}."
            )
        if not is_shared.all():
            notes.append(
                f"Dropped {counted(int((~is_shared).sum()), 'row')} of {name} that the other "
                f"series lacks ({format_labels(table.index[~is_shared])})."
            )
        series = data.transform(table[is_shared])
        values.append((series, own[table.index.get_indexer(series.index)]))
    # A transform may drop rows too, such as the first price or a day without a range.
    (first, first_keys), (second, second_keys) = values
    return [first[first_keys.isin(second_keys)], second[second_keys.isin(first_keys)]], notes


def _keys_for_matching(pair: Pair) -> list[pd.Index]:
    """Return the time of each row of two series, or its position if they have no times."""
    indexes, axes = zip(
        *((data.tidied.table.index, data.tidied.axis) for data in pair), strict=True
    )
    if len({bool(_interval(index)) for index in indexes}) > 1:
        raise DataError("Only one of the two series has dates. Give dates to both, or to neither.")
    if any(index.name or index.dtype.kind not in "iu" for index in indexes):
        return time_keys(indexes, [data.provenance for data in pair])
    first, second = (int(axis.max() - axis.min()) + 1 for axis in axes)
    if first != second:
        raise DataError(
            f"Without dates, series of different lengths ({first:,} and {second:,} values) cannot "
            "be matched. Give them dates, or cut them to the same stretch."
        )
    return [index - axis.min() for index, axis in zip(indexes, axes, strict=True)]


def names_of(pair: Pair) -> tuple[str, str]:
    """Return what sentences call two series: their subjects, if those tell them apart."""
    first, second = (data.description.subject for data in pair)
    if first == second or not all(data.provenance.title for data in pair):
        noun = pair[0].transform.noun if pair[0].transform == pair[1].transform else ""
        first, second = (
            f"the {noun} of the {place} series" if noun else f"the {place} series"
            for place in ("first", "second")
        )
    return first, second


def notes_of(pair: Pair, names: Sequence[str]) -> list[str]:
    """Return a note for each series on how it was prepared."""
    return [
        f"Of {name}: {' '.join([data.description.summary, *data.description.notes])}"
        for data, name in zip(pair, names, strict=True)
    ]
