"""Say whether a column holds prices, returns or a physical measurement."""

import re

import numpy as np

from hurstviz.sources.files import vocabulary as words
from hurstviz.sources.files.columns import ChosenColumn, is_named_price, is_plain
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.price_checks import rank_persistence
from hurstviz.sources.provenance import Holds
from hurstviz.values import Floats


def kind_by_name(name: str, values: Floats, unit: str = "") -> Holds:
    """What a column holds, as far as its name or unit claims it and its values bear it out."""
    if words.ENERGY_PRICE.search(f"{name} {unit}") and not _is_derived(name):
        return "prices"
    if is_named_price(name):
        return _if_prices(values)
    if words.RETURN.occur_in(name):
        return _if_returns(name, values)
    return "measurements" if _is_physical(f"{name} {unit}") else "unknown"


def has_price_unit(text: str) -> bool:
    """Whether a name, unit or title has a unit such as EUR/MWh, which only a price can have."""
    return bool(words.ENERGY_PRICE.search(text))


def column_kind(table: RawTable, choice: ChosenColumn, ticker: str, values: Floats) -> Holds:
    """What a column holds, where the rest of its table may say what its name does not."""
    name, unit = table.name(choice.column), table.units.get(choice.column, "")
    if (by_name := kind_by_name(name, values, unit)) in ("prices", "returns"):
        return by_name
    quoted = words.OTHER_PRICE.match(name.split(" / ")[0]) and any(
        is_named_price(table.name(column)) for column in table.of_kind("number")
    )
    plain = is_plain(name) and not _is_derived(name)
    if choice.is_close or quoted or (plain and words.PRICE.occur_in(ticker)):
        return _if_prices(values)
    if "CRSP" in table.preamble and re.search(r"(?i)\bret(urn)?s\b", table.preamble):
        return _if_returns(name, values)
    if not plain or by_name == "measurements":
        return by_name
    if words.ENERGY_PRICE.search(table.preamble) and not re.search(r"[(\[]|MW", f"{name} {unit}"):
        return "prices"
    return "measurements" if _is_physical(table.preamble) else "unknown"


def _is_physical(text: str) -> bool:
    return words.PHYSICAL.occur_in(text) or bool(words.MEASURED_UNIT.search(text))


def _is_derived(name: str) -> bool:
    return any(kind.occur_in(name) for kind in (words.RETURN, words.CHANGE, words.LOGARITHM))


def _if_prices(values: Floats) -> Holds:
    """Prices, unless the values look like returns, which are often saved under a price's name."""
    negative, flips = _signs(values)
    if 0.25 < negative < 0.75 and flips > 0.3:
        return "unknown"
    # Absolute returns keep falling to a tenth of their median and back, which no price does.
    near_zero = len(values) > 30 and np.mean(np.abs(values) < 0.1 * np.median(values)) > 0.02
    like_volatility = near_zero and not negative and rank_persistence(values) < 0.5
    return "unknown" if like_volatility else "prices"


def _if_returns(name: str, values: Floats) -> Holds:
    """Returns, if the values keep changing sign; running totals and slow indicators do not."""
    negative, flips = _signs(values)
    true = not words.CUMULATIVE.occur_in(name) and 0.1 < negative < 0.9 and flips > 0.15
    return "returns" if true else "unknown"


def _signs(values: Floats) -> tuple[float, float]:
    """The share of negative values, and that of the steps at which the sign changes."""
    if len(values) < 2:
        return 0.0, 0.0
    return float(np.mean(values < 0)), float(np.mean(np.diff(values > 0)))
