"""Find the columns of high and low prices that belong to a column of closing prices."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from hurstviz.sources.files import vocabulary as words
from hurstviz.sources.files.cells.numbers import rough_numbers
from hurstviz.sources.files.columns import (
    SMALLEST_SPLIT,
    ChosenColumn,
    Undecided,
    find_column,
    is_named_price,
)
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable
from hurstviz.values import Floats

Instrument = tuple[str, ...]  # the words of a header that say whose price it is, such as a ticker


class BarColumns(NamedTuple):
    """The positions of an instrument's columns of high and low prices.

    `unadjusted_close` is set if the series being read is an adjusted close. It is the position of
    the plain close, which is needed to correct the highs and lows for stock splits.
    """

    high: int
    low: int
    unadjusted_close: int | None = None


class BarFinder:
    """Finds a table's columns of high and low prices, and the closing prices that they belong to.

    Columns are matched by their headers, so "AAPL High" and "AAPL Low" go with "AAPL Close".
    `named` holds the pair that the user gave with `high=` and `low=`, if any.
    """

    def __init__(self, table: RawTable, measured: list[int], options: ReadOptions) -> None:
        self._table, self._measured = table, measured
        self.named: BarColumns | None = None
        if options.high or options.low:
            self.named = BarColumns(
                self._requested_column("high", options.high),
                self._requested_column("low", options.low),
            )
        highs, lows = self._by_instrument(words.HIGH), self._by_instrument(words.LOW)
        self._pairs = {key: BarColumns(highs[key], lows[key]) for key in highs if key in lows}
        self._closes: dict[Instrument, int] = {}
        for column in reversed(measured if self._pairs else []):
            if is_named_price(table.name(column)):
                self._closes[self._instrument_of_price(column)] = column

    @property
    def pairs(self) -> list[BarColumns]:
        """The pair of high and low columns that the user named, or else all pairs in the table."""
        return [self.named] if self.named else list(self._pairs.values())

    def of(self, chosen: ChosenColumn, holds_prices: bool) -> BarColumns | None:
        """Return the high and low columns that belong to the chosen column, or None."""
        column = chosen.column
        if self.named:
            return self.named
        for candidate in self._pairs.values():
            if column in (candidate.high, candidate.low):
                return candidate
        if not holds_prices:
            return None
        if chosen.is_close and column in self._measured[:4]:
            by_size = sorted(self._measured[:4], key=self._mean_of_samples)
            return BarColumns(high=by_size[-1], low=by_size[0])

        instrument = self._instrument_of_price(column)
        if instrument in self._pairs:
            return self._pairs[instrument]
        unadjusted = tuple(word for word in instrument if word != "adj")
        close = self._closes.get(unadjusted) if unadjusted != instrument else None
        pair = self._pairs.get(unadjusted) or self._only_pair_if_it_encloses(
            column if close is None else close
        )
        return pair._replace(unadjusted_close=close) if pair else None

    def _requested_column(self, option: str, wanted: str | None) -> int:
        """Return the position of the numeric column that the user named with `high=` or `low=`."""
        offered = self._table.labels_of(self._measured)
        if wanted is None:
            raise Undecided("A range needs both a high and a low.", offered).error(option)
        column = find_column(self._table, wanted, offered, option)
        if self._table.kinds[column] != "number":
            problem = f'The column "{self._table.labels[column]}" holds no numbers.'
            raise Undecided(problem, offered).error(option)
        return column

    def _by_instrument(self, field: words.Words) -> dict[Instrument, int]:
        """Map each instrument to its column for one price field, such as the highs.

        An instrument is identified by the remaining words of the header: "AAPL High" gives
        ("aapl",).
        """
        columns: dict[Instrument, int] = {}
        for column in self._measured:
            header = self._header_words(column)
            # Only the first such word names the field: LOW is a ticker too.
            if field_words := [word for word in header if field.match(word)]:
                header.remove(field_words[0])
                columns.setdefault(_without_price_words(header), column)
        return columns

    def _instrument_of_price(self, column: int) -> Instrument:
        """Return the header words that name a price's instrument: ("aapl",) for "AAPL Close"."""
        return _without_price_words(self._header_words(column))

    def _header_words(self, column: int) -> list[str]:
        """Return the normalised words of a column's header, without any leading number."""
        unnumbered = re.sub(r"^\d[a-z]?\. ", "", self._table.name(column))  # as in "2. high"
        return words.fold(unnumbered).split()

    def _only_pair_if_it_encloses(self, close: int) -> BarColumns | None:
        """Return the table's only pair of high and low columns, if the closes lie between them.

        This matches headers such as "Day high" and "Day low" to "Close". Over 80% of the sampled
        closes must lie in the range; otherwise the result is None.
        """
        if len(self._pairs) != 1:
            return None
        ((instrument, pair),) = self._pairs.items()
        if instrument in self._closes or words.NOT_A_PRICE.occur_in(" ".join(instrument)):
            return None  # the pair belongs to another series, or is a 52-week high and low
        high, low, closes = (
            rough_numbers(self._table.samples[column]) for column in (pair.high, pair.low, close)
        )
        between = (low <= closes) & (closes <= high)
        return pair if between.sum() > 0.8 * np.isfinite(high + low + closes).sum() else None

    def _mean_of_samples(self, column: int) -> float:
        """Return a column's mean over the sampled rows in which all four prices are present."""
        first_four = np.array([rough_numbers(self._table.samples[c]) for c in self._measured[:4]])
        complete = ~np.isnan(first_four).any(axis=0)
        return float(first_four[self._measured.index(column), complete].mean())


def split_factors(adjusted: Floats, unadjusted: Floats) -> Floats:
    """Return a factor for each row that corrects high and low prices for stock splits.

    A split shows as a jump in the ratio of the adjusted to the unadjusted close. The range of a
    single day needs no correction, but that of a week with a split would reach from the old price
    level to the new.
    """
    with np.errstate(all="ignore"):
        adjustments = pd.Series(np.log(adjusted / unadjusted))
    steps = adjustments.where(np.isfinite(adjustments)).ffill().diff().fillna(0).to_numpy()
    return np.asarray(np.exp(np.cumsum(np.where(np.abs(steps) > SMALLEST_SPLIT, steps, 0))))


def _without_price_words(header: list[str]) -> Instrument:
    """Return a header's words, sorted, without words such as "close", "open" and "price".

    What remains identifies the instrument. Every word for "adjusted" is replaced by "adj".
    """
    adjusted = (words.ADJUSTED, words.ADJUSTED_CLOSE)
    spelled = ["adj" if any(kind.match(word) for kind in adjusted) else word for word in header]
    fields = (words.CLOSE, words.PRICE, words.OPEN)
    return tuple(sorted(word for word in spelled if not any(kind.match(word) for kind in fields)))
