"""Say whether a column holds prices, returns or measurements."""

import re

import numpy as np

from hurstviz.sources.files import vocabulary as words
from hurstviz.sources.files.columns import ChosenColumn, is_named_price, is_plain
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.provenance import Holds
from hurstviz.values import Floats


def what_it_holds(table: RawTable, choice: ChosenColumn, ticker: str, values: Floats) -> Holds:
    """Only what the header, the unit or the title claims and the values bear out."""
    name = table.name(choice.column)
    header = f"{name} {table.units.get(choice.column, '')}"
    title = table.preamble if is_plain(name) else ""
    negative = float(np.mean(values < 0))
    # Returns change sign all the time; their running total and slow indicators do not.
    flips = float(np.mean(np.diff(values > 0))) if len(values) > 1 else 0.0
    derived = any(kind.occur_in(name) for kind in (words.RETURN, words.CHANGE, words.LOGARITHM))
    if words.ENERGY_PRICE.search(header) and not derived:
        return "prices"
    quoted = words.OTHER_PRICE.match(name.split(" / ")[0]) and any(
        is_named_price(table.name(column)) for column in table.of_kind("number")
    )
    stacked = is_plain(name) and not derived and words.PRICE.occur_in(ticker)
    if choice.is_close or quoted or stacked or is_named_price(name):
        # Returns that were saved under the name of their prices straddle zero at random.
        return "unknown" if 0.25 < negative < 0.75 and flips > 0.3 else "prices"
    claimed = words.RETURN.occur_in(name) or (
        "CRSP" in table.preamble and re.search(r"\bret(urn)?s\b", table.preamble, re.IGNORECASE)
    )
    if claimed:
        true = not words.CUMULATIVE.occur_in(name) and 0.1 < negative < 0.9 and flips > 0.15
        return "returns" if true else "unknown"
    of_index = _is_money(f"{header} {title}") or words.CUMULATIVE.occur_in(f"{header} {title}")
    if _is_measured(header) or (words.LEVEL.occur_in(name) and not of_index):
        return "measurements"
    if derived:
        return "unknown"
    if words.ENERGY_PRICE.search(title) and not re.search(r"[(\[]|MW", header):
        return "prices"
    return "measurements" if _is_measured(title) and not _is_money(header) else "unknown"


def _is_money(text: str) -> bool:
    return words.MONEY.occur_in(text) or re.search("[$€£¥]", text) is not None


def _is_measured(text: str) -> bool:
    said = words.MEASURED.occur_in(text) or words.MEASURED_UNIT.search(text)
    return bool(said) and not _is_money(text)
