"""Resample a series to one value for each day, week, month or year, or for each block of values."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hurstviz.errors import DataError, OptionError
from hurstviz.sources.bars import COLUMNS, OF_LONGER_PERIODS, period_extremes, without_range
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.price_checks import behaves_like_price
from hurstviz.sources.provenance import Holds, Provenance, as_loaded, provenance_of, table_of
from hurstviz.sources.tidy import format_label, format_labels, steps_in_days
from hurstviz.sources.zones import shifted
from hurstviz.text import counted
from hurstviz.values import edges_of, like_random_walk, one_of, persistence, whole

PERIODS = {"day": "D", "week": "W", "month": "M", "year": "Y"}
AGGREGATES = {"mean": "mean", "last": "last value", "sum": "sum"}
NEEDS_EVERY = 'aggregate says how to resample, so it needs every=, such as "day".'
_DEFAULT_AGGREGATES = {"prices": "last", "returns": "sum"}


def period_or_count(every: Any) -> str | int:
    """Validate and return `every`, which must name a calendar period or be a positive integer."""
    if not isinstance(every, str):
        return whole(every, "As a number of values, every", 1)
    if every not in PERIODS:
        raise OptionError(
            f"every must be one of {', '.join(map(repr, PERIODS))}, or a number of values; "
            f"got {every!r:.40}."
        )
    return every


class Resampled(NamedTuple):
    """A resampled table, with notes for the user on its values and on its highs and lows."""

    table: pd.DataFrame
    notes: list[str]
    notes_on_bars: list[str]
    aggregate: str | None = None


class _Periods(NamedTuple):
    """A division of a series' rows into calendar periods or blocks.

    Attributes
    ----------
    of_rows
        The period of each row. Rows at the end that fill no block are left out.
    labels
        The index label of each period.
    name
        What a sentence calls one period, such as "week" or "block of 5".
    notes
        Sentences on the division.
    thin_notes
        Those among `notes` that name periods with few values, which is of no concern if only the
        last value of each is kept.
    partial
        The positions of the first and the last period, if the data cover only a part of them.
    """

    of_rows: Any
    labels: pd.Index
    name: str
    notes: list[str]
    thin_notes: Sequence[str] = ()
    partial: Sequence[int] = ()


def resample(
    table: pd.DataFrame, every: str | int, aggregate: str | None, provenance: Provenance
) -> Resampled:
    """Resample every column of a series' table.

    `every` is a calendar period such as "week", or a number of values. Highs and lows become each
    period's extremes, and a Boolean column is true for a period if it is for any row. `aggregate`
    is the pandas aggregation of the other columns, such as "mean"; None chooses one that suits the
    kind of quantity.
    """
    index = table.index
    periods = (
        _blocks(index, every) if isinstance(every, int) else _calendar(index, every, provenance)
    )
    if isinstance(every, str) and len(periods.labels) == len(table):
        notes = [f"No {every} has more than one value, so nothing was resampled."]
        return Resampled(table, notes, notes)
    rows = table.iloc[: len(periods.of_rows)]
    groups = rows.groupby(periods.of_rows)
    aggregate = aggregate or _usual_aggregate(
        table["value"], groups["value"].last(), provenance.holds
    )
    coarse = groups.agg({name: "any" if table[name].dtype == bool else aggregate for name in table})
    if "high" in table:
        coarse[COLUMNS] = period_extremes(rows, periods.of_rows)
        ends_without_range = [-1] if pd.isna(rows["high"].iloc[-1]) else []  # as on a running day
        for row in (*periods.partial, *ends_without_range):
            coarse = without_range(coarse, row)

    def notes_on(kept: str, keeps_last: bool = False) -> list[str]:
        made = f"{len(table):,} values were resampled to the {kept} of each {periods.name}."
        return [made, *(n for n in periods.notes if not (keeps_last and n in periods.thin_notes))]

    return Resampled(
        coarse.set_axis(periods.labels),
        notes_on(AGGREGATES[aggregate], aggregate == "last"),
        notes_on("highest high and lowest low"),
        aggregate,
    )


def _blocks(index: pd.Index, count: int) -> _Periods:
    """Divide the rows into blocks of `count`, each with the index label of its last value."""
    blocks, left = divmod(len(index), count)
    if not blocks:
        raise DataError(f"every={count} needs that many values; this series has {len(index):,}.")
    left_out = f"The last {counted(left, 'value')} filled no block, and had to be left out."
    of_rows, labels = np.arange(blocks * count) // count, index[count - 1 :: count]
    return _Periods(of_rows, labels, f"block of {count:,}", [left_out] if left else [])


def _calendar(index: pd.Index, every: str, provenance: Provenance) -> _Periods:
    """Divide the rows into days, weeks, months or years in local time.

    A period is dated on its last day, but not after the last value. Weeks end on Sunday.
    """
    if not isinstance(index, pd.DatetimeIndex):
        raise DataError(
            f'every="{every}" needs dates, and this series has none. Give a number of values.'
        )
    times = _local_times(index, provenance)
    by_end = provenance.by_end or _runs_to_midnight(times)
    # A time that marks the end of its period belongs to the second before it.
    within_periods = times - np.timedelta64(int(by_end), "s")
    of_rows = within_periods.to_period(PERIODS[every])
    counts = of_rows.value_counts().sort_index()
    periods = pd.PeriodIndex(counts.index)
    last_days = edges_of(periods, "end").astype("M8[D]")
    last_day = within_periods[-1].to_datetime64().astype("M8[D]")
    ends = pd.DatetimeIndex(np.minimum(last_days, last_day).astype("M8[us]"), name=index.name)
    # In a few zones the clocks change at midnight.
    ends = ends.tz_localize(index.tz, np.ones(len(ends), bool), "shift_forward")
    notes, thin_notes, partial = [], [], []
    if by_end:
        notes.append("The times mark the ends of their periods, so midnight closed the day before.")
    if (thin := counts.to_numpy() < counts.median() / 2).any():
        thin_notes.append(
            f"Under half the usual number of values went into {counted(int(thin.sum()), every)} "
            f"({format_labels(ends[thin])})."
        )
    first_day = edges_of(periods)[0]
    if len(times) > 1 and starts_late(times, first_day):
        partial.append(0)
        thin_notes.append(
            f"The first {every} is partial: the data begin on {format_label(times[0])}."
        )
    notes += thin_notes
    if len(times) > 1 and _is_unfinished(times, last_days[-1]):
        partial.append(-1)
        notes.append(
            f"The last {every} is unfinished: the data end on {last_day}, and it is dated so."
        )
    missing = np.diff(periods.asi8) - 1
    if missing.any() and every != "day":  # days without values may be weekends and holidays
        notes.append(
            f"Left out {counted(int(missing.sum()), every)} without a value. The first such gap "
            f"follows {format_label(ends[int(np.flatnonzero(missing)[0])])}."
        )
    return _Periods(of_rows, ends, every, notes, thin_notes, partial)


def starts_late(times: pd.DatetimeIndex, start: np.datetime64) -> bool:
    """Return whether the data begin later after the `start` of their first period than is usual.

    That is so if the time before the first of `times` is longer than 95% of the steps between
    values.
    """
    time_before = (times[0].to_datetime64() - start) / np.timedelta64(1, "D")
    return bool(time_before > np.quantile(steps_in_days(times), 0.95))


def _is_unfinished(times: pd.DatetimeIndex, last_day: np.datetime64) -> bool:
    """Return whether the data stop before the end of their last period, which ends on `last_day`.

    That is so if the time left after the last of `times` is longer than 95% of the steps between
    values.
    """
    time_left = (last_day + 1 - times[-1].to_datetime64()) / np.timedelta64(1, "D")
    return bool(time_left > np.quantile(steps_in_days(times), 0.95))


def _local_times(index: pd.DatetimeIndex, provenance: Provenance) -> pd.DatetimeIndex:
    """Return the index as naive wall-clock times, restoring any daylight saving time."""
    times = index.tz_localize(None)
    return times if index.tz else shifted(times, provenance.clock_changes)


def _usual_aggregate(series: pd.Series, lasts: pd.Series, holds: Holds) -> str:
    """Choose the default aggregation: "last" for prices, "sum" for returns, and else "mean".

    A series of unknown kind also gets "last" if both it and `lasts`, the last value of each period,
    look like random walks. Averaging a random walk would give it correlated increments.
    """
    if holds != "unknown":
        return _DEFAULT_AGGREGATES.get(holds, "mean")
    walk = all(
        like_random_walk(persistence(values.to_numpy()), len(values)) for values in (series, lasts)
    )
    return "last" if walk else "mean"


def _runs_to_midnight(times: pd.DatetimeIndex) -> bool:
    """Return whether times run from one step after a midnight to a later midnight: 01:00 … 24:00.

    Such times mark the ends of their periods.
    """
    if len(times) < 2 or times[0] == times[0].normalize():
        return False
    step = times[1] - times[0]
    return bool(times[0] - step == times[0].normalize() and times[-1] == times[-1].normalize())


def resampled(series: pd.Series, every: str | int, aggregate: str | None) -> pd.Series:
    """Resample a series from `load`, and update the attached record of its origin and its notes."""
    provenance = provenance_of(series)
    assert provenance
    one_of(aggregate, "aggregate", (None, *AGGREGATES))
    labels, every = Labels.of(series.index), period_or_count(every)
    coarse, notes, *_ = resample(
        table_of(series).set_axis(labels.axis), every, aggregate, provenance
    )
    updated = replace(provenance, notes=(*notes, *provenance.notes))
    if updated.only_named_price and behaves_like_price(series.to_numpy()):
        # The values confirm the name now; after resampling they would show it less clearly.
        updated = replace(updated, only_named_price=False)
    if "high" in coarse:
        updated = replace(updated, about_bars=f"{updated.about_bars} {OF_LONGER_PERIODS}".strip())
    if isinstance(every, str) and len(coarse) < len(series):  # the labels are now local days
        of_days = replace(updated, by_end=False, clock_changes=(), utc_ahead=None)
        return as_loaded(coarse, of_days, series.name)
    return as_loaded(coarse.set_axis(labels.at(coarse.index)), updated, series.name)


def start_of(label: Any, every: str | int, index: pd.Index) -> Any:
    """Return the start of the period or block that got this `label` when a series was resampled.

    `every` is the period or block size, and `index` is the series' index before resampling.
    """
    if isinstance(every, int):
        return index[int(index.searchsorted(label)) + 1 - every]
    period = pd.PeriodIndex([label.tz_localize(None).to_period(PERIODS[every])])
    return pd.Timestamp(edges_of(period)[0])
