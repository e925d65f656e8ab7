"""Find the columns of highs and lows that belong to a column of prices."""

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
    """The positions of a high and a low, and of their close if the series read is adjusted."""

    high: int
    low: int
    unadjusted_close: int | None = None


class BarFinder:
    """Pairs a table's highs and lows by their headers, and matches each pair to its prices."""

    def __init__(self, table: RawTable, measured: list[int], options: ReadOptions) -> None:
        self._table, self._measured = table, measured
        self.named: BarColumns | None = None
        if options.high or options.low:
            self.named = BarColumns(
                self._asked_for("high", options.high), self._asked_for("low", options.low)
            )
        highs, lows = self._by_instrument(words.HIGH), self._by_instrument(words.LOW)
        self._pairs = {key: BarColumns(highs[key], lows[key]) for key in highs if key in lows}
        self._closes: dict[Instrument, int] = {}
        for column in reversed(measured if self._pairs else []):
            if is_named_price(table.name(column)):
                self._closes[self._instrument_of_price(column)] = column

    @property
    def pairs(self) -> list[BarColumns]:
        return [self.named] if self.named else list(self._pairs.values())

    def of(self, chosen: ChosenColumn, holds_prices: bool) -> BarColumns | None:
        """The highs and lows that belong to the chosen column, if the table has them."""
        column = chosen.column
        if self.named:
            return self.named
        for own_pair in self._pairs.values():
            if column in (own_pair.high, own_pair.low):
                return own_pair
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
        pair = self._pairs.get(unadjusted) or self._lone_pair_around(
            column if close is None else close
        )
        return pair._replace(unadjusted_close=close) if pair else None

    def _asked_for(self, option: str, wanted: str | None) -> int:
        offered = self._table.labels_of(self._measured)
        if wanted is None:
            raise Undecided("A range needs both a high and a low.", offered).error(option)
        column = find_column(self._table, wanted, offered, option)
        if self._table.kinds[column] != "number":
            problem = f'The column "{self._table.labels[column]}" holds no numbers.'
            raise Undecided(problem, offered).error(option)
        return column

    def _by_instrument(self, field: words.Words) -> dict[Instrument, int]:
        """The columns of this field, such as the highs, by the other words of their headers."""
        columns: dict[Instrument, int] = {}
        for column in self._measured:
            header = self._words(column)
            # Only the first such word names the field: LOW is a ticker too.
            if field_words := [word for word in header if field.match(word)]:
                header.remove(field_words[0])
                columns.setdefault(_without_price_words(header), column)
        return columns

    def _instrument_of_price(self, column: int) -> Instrument:
        return _without_price_words(self._words(column))

    def _words(self, column: int) -> list[str]:
        unnumbered = re.sub(r"^\d[a-z]?\. ", "", self._table.name(column))  # as in "2. high"
        return words.fold(unnumbered).split()

    def _lone_pair_around(self, close: int) -> BarColumns | None:
        """The only pair, under headers such as "Day high", if the closes lie between its prices."""
        if len(self._pairs) != 1:
            return None
        ((instrument, pair),) = self._pairs.items()
        if instrument in self._closes or words.NOT_A_PRICE.occur_in(" ".join(instrument)):
            return None  # they are another series' prices, or those of 52 weeks
        high, low, closes = (
            rough_numbers(self._table.samples[column]) for column in (pair.high, pair.low, close)
        )
        between = (low <= closes) & (closes <= high)
        return pair if between.sum() > 0.8 * np.isfinite(high + low + closes).sum() else None

    def _mean_of_samples(self, column: int) -> float:
        four = np.array([rough_numbers(self._table.samples[c]) for c in self._measured[:4]])
        complete = ~np.isnan(four).any(axis=0)
        return float(four[self._measured.index(column), complete].mean())


def split_factors(adjusted: Floats, unadjusted: Floats) -> Floats:
    """The factors that put highs and lows on one scale on both sides of each split.

    A day's range needs none, but a week with a split would reach from the old scale to the new.
    """
    with np.errstate(all="ignore"):
        adjustments = pd.Series(np.log(adjusted / unadjusted))
    steps = adjustments.where(np.isfinite(adjustments)).ffill().diff().fillna(0).to_numpy()
    return np.asarray(np.exp(np.cumsum(np.where(np.abs(steps) > SMALLEST_SPLIT, steps, 0))))


def _without_price_words(header: list[str]) -> Instrument:
    """The header's words without those for a close or a price, and "adj" for any adjustment."""
    adjusted = (words.ADJUSTED, words.ADJUSTED_CLOSE)
    spelled = ["adj" if any(kind.match(word) for kind in adjusted) else word for word in header]
    fields = (words.CLOSE, words.PRICE, words.OPEN)
    return tuple(sorted(word for word in spelled if not any(kind.match(word) for kind in fields)))
