"""Choose which column of a table to analyse, or find the column that the user named."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files import vocabulary as words
from hurstviz.sources.files.cells.dates import Times
from hurstviz.sources.files.cells.numbers import is_counter, is_ordered, rough_numbers
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable
from hurstviz.text import first_few, shorten

MOST_CHOICES = 60
_ROWS_TO_COMPARE, _CLEARLY_NEARER = 1000, 0.7
_CALENDAR = (words.YEAR, words.MONTH, words.DAY, words.HOUR, words.QUARTER, words.DAY_OF_YEAR)
_ADJUSTED_CLOSE, _CLOSE, _PRICE, _VALUE, _PLAIN, _SECONDARY, _SIDE_FIGURE = range(7)
SMALLEST_SPLIT = 0.15  # in logarithms; a split of 5 for 4 makes 0.22


class ChosenColumn(NamedTuple):
    """The position of the column to read, with a `note` that tells the user which it is.

    `is_close` is true if the values of four columns behave like open, high, low and close prices,
    and this column is the close.
    """

    column: int
    note: str
    is_close: bool = False


class Undecided(NamedTuple):
    """A choice that the user must make, such as which column or which file in a zip to read.

    `problem` says why it could not be made automatically, and `labels` lists the alternatives.
    """

    problem: str
    labels: list[str]

    def error(self, option: str = "column") -> ChoiceNeeded:
        """Return a `ChoiceNeeded` error that asks the user to set `option` to one of the labels."""
        offered = first_few(self.labels, longest=150)
        message = f"{self.problem} Choose with {option}= among {offered}."
        return ChoiceNeeded(message, option, {name: name for name in self.labels[:MOST_CHOICES]})


def find_column(table: RawTable, wanted: str, offered: list[str], option: str) -> int:
    """Return the position of the column that the user named with `wanted`.

    `wanted` may be a label (an exact match is preferred, then one that ignores case, then accents
    and punctuation), one part of a multi-row header, or a position counted from 1. If nothing
    matches, `ChoiceNeeded` asks the user to set `option` to one of the `offered` labels.
    """
    all_columns = range(len(table.labels))
    folded = words.fold(wanted)
    match_rules: tuple[Callable[[int], object], ...] = (
        lambda c: table.labels[c] == wanted,
        lambda c: table.labels[c].casefold() == wanted.casefold(),
        lambda c: folded and words.fold(table.labels[c]) == folded,
        lambda c: wanted.casefold() in map(str.casefold, table.headers[c]),
        lambda c: wanted in (str(c + 1), f"column {c + 1}"),
    )
    for fits in match_rules:
        if matches := list(filter(fits, all_columns)):
            return min(matches, key=lambda column: _header_rank(table.name(column)))
    # Messages and previews cut a long name short, and people copy it from there.
    prefix_matches = [
        c for c in all_columns if wanted[-1] == "…" and table.labels[c].startswith(wanted[:-1])
    ]
    if len(prefix_matches) == 1:
        return prefix_matches[0]
    if prefix_matches:
        problem = f'Several columns begin with "{shorten(wanted)}".'
        raise Undecided(problem, [f"column {column + 1}" for column in prefix_matches]).error(
            option
        )
    raise Undecided(f'There is no column "{shorten(wanted)}".', offered).error(option)


def measured_columns(table: RawTable, time_columns: Collection[int]) -> list[int]:
    """Return the positions of the numeric columns other than dates, ids and row numbers."""
    numeric = [column for column in table.of_kind("number") if column not in time_columns]
    measured = [column for column in numeric if not _is_bookkeeping(table, column, numeric)]
    if measured:
        return measured
    # Every numeric column was ruled out, perhaps only for a name like "time". Fall back on those
    # that are not row numbers.
    if table.of_kind("text", "missing") and any(map(table.name, numeric)):
        not_counters = [c for c in numeric if not is_counter(rough_numbers(table.samples[c][:50]))]
        return [c for c in not_counters if len(set(table.samples[c])) > 1 or len(table.lines) < 3]
    return [column for column in numeric[-1:] if not _is_calendar(table, column)]


def _is_calendar(table: RawTable, column: int) -> bool:
    """Return whether a column is named like a year or date, and is sorted and non-negative."""
    named = any(kind.occur_in(table.name(column)) for kind in (words.YEAR, words.DATE))
    values = rough_numbers(table.samples[column])
    return named and is_ordered(values) and not (values < 0).any()


def _is_bookkeeping(table: RawTable, column: int, numeric: list[int]) -> bool:
    """Return whether a numeric column holds ids, row numbers, flags or times, not measurements."""
    name = table.name(column)
    if _header_rank(name) <= _PRICE:
        return False
    values = rough_numbers(table.samples[column])
    known = values[~np.isnan(values)]
    whole = not (known % 1).any()
    first = column == numeric[0]
    if any(kind.match(name) for kind in _CALENDAR) or words.TICKER.match(name):
        return whole or words.YEAR.match(name)
    distinct = len(set(known.tolist()))
    if (whole or distinct == 1) and words.IDENTIFIER.occur_in(name):
        return True
    if words.ROW_NUMBER.match(name) and whole and (is_ordered(values) or name == "index"):
        return True
    if name == "index" and column == 0 and len(numeric) > 1 and is_ordered(values):
        return True
    quality_flag = re.fullmatch(r"(?i)q[cf]?_(.+)|(.+)_q[cf]?", name)  # such as "Q_TG" beside "TG"
    if whole and quality_flag and (quality_flag[1] or quality_flag[2]) in table.labels:
        return True
    if first and is_counter(values[:50], (1, -1)) and _header_rank(name) != _VALUE:
        return True
    if not name and first and column == 0 and whole and any(table.headers):
        return True
    if not is_ordered(values) or distinct < 3:
        return False
    if words.DATE.occur_in(name) or words.ELAPSED.match(name):
        return True
    steps = np.diff(known[:50])
    always_rising = len(steps) >= 20 and (steps > 0).all()
    elapsed = column == 0 and (always_rising or np.allclose(steps, steps[0], rtol=0.02))
    years = (rough_numbers(table.samples[other]) for other in range(min(column, 2)))
    fraction_of_year = not whole and any(np.array_equal(np.floor(values), year) for year in years)
    return (not name and (bool(elapsed) or known.min() > 1e12)) or fraction_of_year


def _header_rank(name: str) -> int:
    """Rank a column header by how likely the column is the one to analyse; lower is more likely.

    The order is: adjusted close, close, other price, a name such as "value", any ordinary name, a
    secondary price such as the open or a change, and last a side figure such as the volume.
    """
    if words.ADJUSTED_CLOSE.occur_in(name):
        return _ADJUSTED_CLOSE
    # A ticker such as LOW or SD in the second header row says nothing about the field.
    parts = name.split(" / ")
    closes = [p for p in parts if words.CLOSE.match(p) or words.fold(p) == "adj close"]
    if len(parts) == 2 and closes:
        name = closes[0]
    if words.SIDE_FIGURE.occur_in(name):
        return _SIDE_FIGURE
    if words.OTHER_PRICE.occur_in(name) or words.CHANGE.occur_in(name):
        return _PLAIN if words.RETURN.occur_in(name) else _SECONDARY
    derived = words.RETURN.occur_in(name) or words.NOT_A_PRICE.occur_in(name)
    if not derived and (words.CLOSE.occur_in(name) or words.PRICE.occur_in(name)):
        if words.ADJUSTED.occur_in(name):
            return _ADJUSTED_CLOSE
        return _CLOSE if words.CLOSE.occur_in(name) else _PRICE
    return _VALUE if words.VALUE.match(name) else _PLAIN


def is_named_price(name: str) -> bool:
    """Return whether a column header names a close, an adjusted close or a price."""
    return _header_rank(name) <= _PRICE


def returns_beside(table: RawTable, column: int, measured: list[int]) -> int | None:
    """Return the position of the table's first column of returns, or None if it has none.

    The result is also None unless `column` is a price that may not be adjusted for stock splits.
    """
    if _header_rank(table.name(column)) not in (_CLOSE, _PRICE):
        return None
    return next((other for other in measured if words.RETURN.occur_in(table.name(other))), None)


def has_split(prices: pd.Series, returns: pd.Series) -> bool:
    """Return whether the prices have a jump that their returns lack, as at a stock split.

    The returns may be simple or logarithmic, and fractions or percentages. They must match the
    price changes in most rows.
    """
    if prices.index.has_duplicates or returns.index.has_duplicates or (prices <= 0).any():
        return False
    log_changes = np.diff(np.log(prices.to_numpy()))
    for unit in (1, 100):
        stated_returns = returns.reindex(prices.index[1:]).to_numpy() / unit
        mismatch = np.minimum(
            np.abs(log_changes - stated_returns), np.abs(np.expm1(log_changes) - stated_returns)
        )
        if np.mean(mismatch <= 0.1 * np.abs(log_changes)) > 0.5:
            return bool(
                ((mismatch > SMALLEST_SPLIT) & (np.abs(log_changes) > SMALLEST_SPLIT)).any()
            )
    return False


def is_plain(name: str) -> bool:
    """Return whether a header is generic: it names no price, price change, volume or the like.

    The title above the table may then be used to tell what the values are.
    """
    return _header_rank(name) in (_VALUE, _PLAIN)


def _default_choice_rank(name: str) -> int:
    """Rank a column header for the automatic choice of a column; lower is better.

    This is `_header_rank`, except that derived prices, such as a real price or a consumer price
    index, get no priority over ordinary columns.
    """
    rank = _header_rank(name)
    return max(rank, _PLAIN) if words.RESTATED.occur_in(name) and rank >= _PRICE else rank


def alike_columns(table: RawTable, measured: list[int]) -> list[int]:
    """Return the columns to compare by default: the closes in a table of prices, otherwise all."""
    ranks = {column: _default_choice_rank(table.name(column)) for column in measured}
    best = min(ranks.values(), default=_PLAIN)
    prices = [column for column in measured if ranks[column] == best <= _PRICE]
    only_prices = len(prices) > 1 or max(ranks.values(), default=_PLAIN) > _PLAIN
    return prices if prices and only_prices else measured


def choose_column(
    table: RawTable, measured: list[int], times: Times | None, options: ReadOptions
) -> ChosenColumn | Undecided:
    """Return the column to analyse, or `Undecided` with the candidates if none is the obvious one.

    A column that the user named is always used. Otherwise the `measured` columns are ranked by
    their headers, with closing prices first. `times` are the dates of the rows, if any.
    """
    ticker = options.ticker
    candidates = [c for c in measured if ticker and table.names_ticker(c, ticker)] or measured
    if options.column is not None:
        return _requested_column(table, measured, candidates, options.column, times)
    if not measured:
        if times is not None and (empty := table.of_kind("missing")):
            raise DataError(f'The column "{table.labels[empty[0]]}" holds no values.')
        raise DataError(
            f"There is no column of measured numbers among {first_few(table.labels)}. Remove any "
            "text from the values, or name the column with column=."
        )
    if problem := _better_but_unreadable(table, candidates):
        return Undecided(problem, table.labels_of(candidates))
    if len(candidates) == 1:
        return _choice_with_note(table, candidates[0])
    varying = [column for column in candidates if len(set(table.samples[column]) - {""}) > 1]
    ranks = {column: _default_choice_rank(table.name(column)) for column in candidates}
    usable = [c for c in candidates if c in varying or ranks[c] <= _PRICE] or candidates
    usable = _without_sparse_prices(table, usable, ranks)
    best = min(ranks[column] for column in usable)
    leaders = [column for column in usable if ranks[column] == best]
    if best == _CLOSE:  # prefer the official close to the last trade
        leaders = [c for c in leaders if "last" not in words.fold(table.name(c))] or leaders
    if best <= _PRICE and all(len(table.headers[column]) > 1 for column in leaders):
        others = first_few(table.labels_of(leaders[1:]))
        return _choice_with_note(
            table, leaders[0], f"; column= also takes {others}" if leaders[1:] else ""
        )
    if best > _PRICE and (close := _close_of_bars(table, candidates, times)) is not None:
        return _choice_with_note(
            table, close, ", the close of open, high, low and close", is_close=True
        )
    if len(leaders) == 1:
        return _choice_with_note(table, leaders[0])
    same_generic_name = best == _VALUE and len({table.name(column) for column in leaders}) == 1
    if (
        times is not None
        and (same_generic_name or not any(table.headers))
        and re.fullmatch(r"\d{4}(\.5)?", table.samples[0][0])
    ):
        # Observatories write year, month and day, then the value, then its error and counts.
        return _choice_with_note(
            table, leaders[0], ", the first after the date (change with column=)"
        )
    ordered = sorted(candidates, key=ranks.__getitem__)
    return Undecided("The table holds several series.", table.labels_of(ordered))


def _better_but_unreadable(table: RawTable, candidates: list[int]) -> str | None:
    """Return a message if the most likely column is empty or holds text, and otherwise None.

    This keeps a column such as the volume from being chosen silently when the close is unreadable,
    and dates such as 20200131 from being taken for the values when those are missing.
    """
    best = min(_header_rank(table.name(column)) for column in candidates)
    only_dates = all(_looks_like_dates(table, column) for column in candidates)
    for column in table.of_kind("text", "missing"):
        cells = [cell for cell in table.samples[column] if cell]
        mostly_like_numbers = (
            sum(bool(re.match(r"\D{0,4}\d+[.,]\d", cell)) for cell in cells) > len(cells) / 2
        )
        rank = _header_rank(table.name(column))
        empty = table.kinds[column] == "missing"
        preferred = rank <= _PRICE or (only_dates and bool(table.name(column)))
        if best > _PRICE and ((mostly_like_numbers and rank < best) or (empty and preferred)):
            holds = "no values" if empty else f'text such as "{shorten(cells[0])}", not numbers'
            return f'The column "{table.labels[column]}" holds {holds}.'
    return None


def _looks_like_dates(table: RawTable, column: int) -> bool:
    """Return whether a column of numbers has a header such as "date" or "month" and is in order."""
    headed = any(names.match(table.name(column)) for names in (words.DATE, *_CALENDAR))
    return headed and is_ordered(rough_numbers(table.samples[column]))


def _without_sparse_prices(table: RawTable, columns: list[int], ranks: dict[int, int]) -> list[int]:
    """Return `columns` without any adjusted close that is under half as full as another price."""
    filled = {
        column: np.count_nonzero(~np.isnan(rough_numbers(table.samples[column])))
        for column in columns
        if ranks[column] <= _PRICE and len(table.headers[column]) == 1
    }
    most = max(filled.values(), default=0)
    return [c for c in columns if ranks[c] != _ADJUSTED_CLOSE or 2 * filled.get(c, most) >= most]


def _choice_with_note(
    table: RawTable, column: int, why: str = "", is_close: bool = False
) -> ChosenColumn:
    """Return a `ChosenColumn` whose note reads 'Read the column "Close"', followed by `why`."""
    label = table.labels[column]
    named = f'the column "{label}"' if table.headers[column] else label
    return ChosenColumn(column, f"Read {named}{why}.", is_close)


def _requested_column(
    table: RawTable,
    measured: list[int],
    ticker_columns: list[int],
    wanted: str,
    times: Times | None,
) -> ChosenColumn:
    """Return the column that the user asked for with `column=`. Raise if it holds no numbers.

    `ticker_columns` are the columns whose header names the requested ticker, or all `measured`
    columns if there are none. A match among a ticker's columns is preferred.
    """
    header_matches = [
        c for c in ticker_columns if wanted.casefold() in map(str.casefold, table.headers[c])
    ]
    if header_matches and ticker_columns != measured:
        return _choice_with_note(table, header_matches[0])
    offered = table.labels_of(measured)
    column = find_column(table, wanted, offered, "column")
    if table.kinds[column] != "number" and measured:
        raise Undecided(f'The column "{table.labels[column]}" holds no numbers.', offered).error()
    is_close = column in measured[:4] and column == _close_of_bars(table, measured, times)
    return _choice_with_note(table, column, is_close=is_close)


def _close_of_bars(table: RawTable, columns: list[int], times: Times | None) -> int | None:
    """Return the closing price's column if the first four columns behave like price bars.

    The four must be adjacent and positive, with one nearly always the highest and one nearly always
    the lowest. Of the other two, the close is that which the other follows in the next row. The
    result is None if they are not price bars, or if the numbers do not tell the two apart.
    """
    first_four = columns[:4]
    if len(first_four) < 4 or first_four[-1] - first_four[0] != 3:
        return None
    bars = np.array([rough_numbers(table.samples[column]) for column in first_four])
    bars = bars[:, ~np.isnan(bars).any(axis=0)]
    if bars.shape[1] < 3 or bars.min() <= 0 or np.median(bars.max(0) / bars.min(0)) > 2:
        return None
    high, low = (bars == bars.max(0)).mean(1), (bars == bars.min(0)).mean(1)
    open_and_close = sorted(set(range(4)) - {int(high.argmax()), int(low.argmax())})
    if len(open_and_close) != 2 or min(high.max(), low.max()) < 0.97:
        return None
    # Open and close cross each other; four sorted series, such as quantiles, never do.
    crosses = (bars[open_and_close[0]] > bars[open_and_close[1]]).any() and (
        bars[open_and_close[0]] < bars[open_and_close[1]]
    ).any()
    close = _followed_column(table, [first_four[at] for at in open_and_close], times)
    if close is None:
        return None
    name = table.name(close)
    worded = len(name) > 1 and name.isascii() and not re.fullmatch(r"[VXc]?\d+", name)
    named_otherwise = words.OTHER_PRICE.occur_in(name) or (worded and _header_rank(name) > _PRICE)
    return close if crosses and not named_otherwise else None


def _followed_column(table: RawTable, pair: list[int], times: Times | None) -> int | None:
    """Return the one of two columns whose price the other takes up at the next time, or None.

    From a close to the next open is one night. From an open to the next close is that night and
    two days, which is clearly further.
    """
    rows = np.arange(len(table.lines)) if times is None else np.argsort(times, kind="stable")
    first, second = (
        rough_numbers([cells[row] for row in rows[-_ROWS_TO_COMPARE:]])
        for cells in map(table.fetch, pair)
    )
    gaps = np.abs([second[1:] - first[:-1], first[1:] - second[:-1]])
    gaps = gaps[:, ~np.isnan(gaps).any(axis=0)]
    if not gaps.size:
        return None
    typical = np.median(gaps, axis=1)
    return pair[int(typical.argmin())] if typical.min() < _CLEARLY_NEARER * typical.max() else None
