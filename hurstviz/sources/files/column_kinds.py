"""Decide whether a column holds prices, returns or a physical measurement."""

import re

import numpy as np

from hurstviz.sources.files import vocabulary as words
from hurstviz.sources.files.columns import ChosenColumn, is_named_price, is_plain
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.provenance import Holds
from hurstviz.values import Floats


def kind_by_name(name: str, values: Floats, unit: str = "") -> Holds:
    """Classify a column as "prices", "returns", "measurements" or "unknown" by its name and unit.

    A name that suggests prices or returns is believed only if the values behave accordingly. A unit
    such as EUR/MWh is believed whatever the values.
    """
    if words.ENERGY_PRICE.search(f"{name} {unit}") and not _is_derived(name):
        return "prices"
    if is_named_price(name):
        return _prices_if_plausible(values)
    if words.RETURN.occur_in(name):
        return _returns_if_plausible(name, values)
    return "measurements" if _is_physical(f"{name} {unit}") else "unknown"


def has_price_unit(text: str) -> bool:
    """Return whether the text contains a unit of energy prices, such as EUR/MWh."""
    return bool(words.ENERGY_PRICE.search(text))


def column_kind(table: RawTable, choice: ChosenColumn, ticker: str, values: Floats) -> Holds:
    """Classify a table's column as "prices", "returns", "measurements" or "unknown".

    The column's name and unit are tried first. If they do not decide, the other headers, the
    `ticker` and the title above the table are used.
    """
    name, unit = table.name(choice.column), table.units.get(choice.column, "")
    if (by_name := kind_by_name(name, values, unit)) in ("prices", "returns"):
        return by_name
    is_other_price = words.OTHER_PRICE.match(name.split(" / ")[0]) and any(
        is_named_price(table.name(column)) for column in table.of_kind("number")
    )
    is_generic_name = is_plain(name) and not _is_derived(name)
    if choice.is_close or is_other_price or (is_generic_name and words.PRICE.occur_in(ticker)):
        return _prices_if_plausible(values)
    if "CRSP" in table.preamble and re.search(r"(?i)\bret(urn)?s\b", table.preamble):
        return _returns_if_plausible(name, values)
    if not is_generic_name or by_name == "measurements":
        return by_name
    if words.ENERGY_PRICE.search(table.preamble) and not re.search(r"[(\[]|MW", f"{name} {unit}"):
        return "prices"
    return "measurements" if _is_physical(table.preamble) else "unknown"


def _is_physical(text: str) -> bool:
    """Return whether the text names a physical quantity or unit, such as temperature or m³/s."""
    return words.PHYSICAL.occur_in(text) or bool(words.MEASURED_UNIT.search(text))


def _is_derived(name: str) -> bool:
    """Return whether a column name mentions a return, a change or a logarithm."""
    return any(kind.occur_in(name) for kind in (words.RETURN, words.CHANGE, words.LOGARITHM))


def _prices_if_plausible(values: Floats) -> Holds:
    """Return "prices", or "unknown" if the values change sign as returns do.

    The check is needed because returns are often saved under the name of their price column.
    """
    negative_share, sign_change_share = _sign_statistics(values)
    return "unknown" if 0.25 < negative_share < 0.75 and sign_change_share > 0.3 else "prices"


def _returns_if_plausible(name: str, values: Floats) -> Holds:
    """Return "returns" if the values change sign often, as returns do, and otherwise "unknown".

    This rules out cumulative returns and slowly moving indicators.
    """
    negative_share, sign_change_share = _sign_statistics(values)
    like_returns = (
        not words.CUMULATIVE.occur_in(name)
        and 0.1 < negative_share < 0.9
        and sign_change_share > 0.15
    )
    return "returns" if like_returns else "unknown"


def _sign_statistics(values: Floats) -> tuple[float, float]:
    """Return the fraction of negative values, and the fraction of steps that change sign."""
    if len(values) < 2:
        return 0.0, 0.0
    return float(np.mean(values < 0)), float(np.mean(np.diff(values > 0)))
