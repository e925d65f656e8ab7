"""Several series one below the other, with a column that names each."""

import numpy as np
import pandas as pd

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.stacks import Stack
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.timeaxis import TimeAxis


def stack(table: RawTable, axis: TimeAxis | None, used: list[int], ticker: str) -> Stack | None:
    if not (keys := _key_columns(table, axis, used, ticker.casefold())):
        return None
    names = [" / ".join(cells) for cells in zip(*map(table.fetch, keys), strict=True)]
    return Stack(table, axis, table.labels[keys[0]], names)


def _key_columns(table: RawTable, axis: TimeAxis | None, used: list[int], wanted: str) -> list[int]:
    """The columns that tell the series apart."""
    tickers = [column for column in table.headed(vocabulary.TICKER) if column not in used]
    ids = [column for column in table.of_kind("number") if _is_code(table, column)]
    labels = sorted({*tickers, *ids, *table.of_kind("text")} - set(used))
    labels = [c for c in labels if not vocabulary.SUMMER_TIME.occur_in(table.name(c))]
    decimals = [
        c for c in tickers if table.kinds[c] == "number" and "." in "".join(table.samples[c])
    ]
    keys = [column for column in tickers if column not in decimals][:1]
    if axis is not None and labels:
        known = ~np.isnat(axis.stamps.local)
        groups = pd.factorize(axis.stamps.local[known])[0]
        for column in [*keys, *(column for column in labels if column not in keys)]:
            repeats = len(groups) - (groups.max(initial=-1) + 1)
            if repeats == 0:
                break
            codes, uniques = pd.factorize(np.array(table.fetch(column), dtype=object)[known])
            refined = pd.factorize(groups * len(uniques) + codes)[0]
            settled = refined.max() - groups.max()
            # A column of remarks may tell two rows apart by chance; a ticker does so throughout.
            if column in keys or (
                settled >= max(2, len(groups) / 50) and 2 * len(uniques) <= len(groups)
            ):
                groups = refined
                keys = keys if column in keys else [*keys, column]
    if wanted and not keys:
        keys = [c for c in labels if wanted in map(str.casefold, set(table.fetch(c)))][:1]
    return keys


def _is_code(table: RawTable, column: int) -> bool:
    digits = all(map(str.isdecimal, table.samples[column]))
    return digits and vocabulary.IDENTIFIER.occur_in(table.name(column))
