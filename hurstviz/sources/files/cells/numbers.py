"""Parse text as numbers, allowing for decimal commas, thousands marks, units and missing values."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import ChoiceNeeded
from hurstviz.values import Floats

Mask = NDArray[np.bool_]

_MISSING = re.compile(
    r"[-–—−.:*?_/…]*|x|m|#?n/?[acd]|n/e|n\.\s?[acdv]\.?|k\.\s?a\.?|[-+]?nan|nat|<na>|null|none|nil"
    r"|missing|no data|#n/a n/a|#nv|#н/д|н/д|b/d|\\n|\(n?[ax]\)|\[x\]|\$?\s?-+|: ?[a-z]{1,2}",
    re.IGNORECASE,
)
_TO_ASCII = str.maketrans(
    "−–‒‐‑－\u00a0\u202f\u2009’０１２３４５６７８９．，％", "------   '0123456789.,%"
)
_CURRENCY = (
    r"(?:[A-Z]{1,2})?\$|[€£¥￥₹₩₽₺₪฿₿¢円元원]|zł|Kč|kr\.?|руб\.?|Rs\.?|Fr\.|"
    r"USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|PLN|SEK|NOK|DKK|RUB|BRL"
)
_MEASURE = r"°[CF]?|ms|mm|cm|km|kg|pts|bps?|ppm|kWh|hPa"
_FLAGS = "*#†‡"
_DECORATED = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{_CURRENCY})? ?(?P<inner>[-+(])?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9.])?(?:[eED][-+]?[0-9]{1,3})?)"
    rf"(?P<scale>[KMB](?![a-zč]))?(?P<early>\))? ?"
    rf"(?P<after>%|{_CURRENCY}|{_MEASURE})?(?P<late>[-)])?(?: ?[{_FLAGS}]{{1,2}})?"
)
_SCALES = {None: 1.0, "K": 1e3, "M": 1e6, "B": 1e9}
_OTHER_MARK = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}


def _number_pattern(decimal: str) -> re.Pattern[str]:
    """Return a regex for a number with this decimal mark and optional thousands marks."""
    point, group = re.escape(decimal), f"[{_OTHER_MARK[decimal]}' ]"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+"
    if decimal == ".":
        grouped += r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # groups of two are Indian: 12,34,567
    return re.compile(rf"[-+]?(?:(?:[0-9]+|{grouped})(?:{point}[0-9]*)?|{point}[0-9]+)")


def _unambiguous_pattern(decimal: str) -> re.Pattern[str]:
    """Return a regex for numbers that can be read only with this decimal mark.

    For the comma, "1,5" matches. So does "1.234.567", whose points can only separate thousands.
    The ambiguous "1,234" does not. The regex is meant for text with one cell on each line, and
    matches at most once in a line.
    """
    point, group = re.escape(decimal), re.escape(_OTHER_MARK[decimal])
    return re.compile(
        rf"^[^\d\n.,]*(?:(?:0?|\d{{4,}}|\d+(?:[{group}' ]\d{{2,3}})+){point}\d+"
        rf"|\d+{point}(?:\d{{1,2}}|\d{{4,}})|\d+(?:{group}\d{{3}}){{2,}})[^\d\n]*$",
        re.MULTILINE,
    )


_NUMBER_PATTERNS = {mark: _number_pattern(mark) for mark in _OTHER_MARK}
_UNAMBIGUOUS_PATTERNS = {mark: _unambiguous_pattern(mark) for mark in _OTHER_MARK}
_SCIENTIFIC = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)[eED][-+]?[0-9]{1,3}")
_AMBIGUOUS_NUMBER = re.compile(
    r"^[^\d\n.,]*([1-9]\d{0,2}([.,])\d{3})[^\d\n]*$", re.MULTILINE
)  # 1.234


@dataclass(frozen=True)
class Numbers:
    """A column of cells parsed as numbers.

    `values` is NaN where a cell is missing or unreadable, and the mask `unreadable` marks the
    latter. `unit` is the symbol written with the numbers, such as "$" or "%". `flagged` lists the
    rows whose number has a footnote mark, as in "13.1*".
    """

    values: Floats
    unreadable: Mask
    unit: str = ""
    flagged: Sequence[int] = ()


def is_missing(cell: str) -> bool:
    """Return whether a cell is empty or a usual mark for a missing value, such as "NA" or "-"."""
    return _MISSING.fullmatch(cell) is not None


def is_failed_number(cell: str) -> bool:
    """Return whether a cell is the result of a failed calculation, like "inf" or "#DIV/0!"."""
    return re.fullmatch(r"(?i:[-+]?inf(inity)?)|#[A-ZА-Я/0]+[!?]", cell) is not None


def is_number(cell: str) -> bool:
    """Return whether a cell can be read as a number, with either a decimal point or a comma."""
    return any(_parse_cell(cell, mark) is not None for mark in _OTHER_MARK)


def float_cell(value: float) -> str:
    """Format a float as the text of a cell: 1.234 becomes "1.234e0", 5.0 "5" and NaN "".

    The exponent keeps the point from being mistaken for a thousands mark when the cell is parsed.
    """
    if value != value:
        return ""
    if value.is_integer() and abs(value) < 1e19:
        return str(int(value))
    text = repr(value)
    return text if "e" in text or "inf" in text else text + "e0"


def _parse_cell(cell: str, decimal: str) -> tuple[float, str] | None:
    """Parse one cell to its number and unit symbol: "$1,200" gives (1200.0, "$").

    Return None if the cell is not a number with this decimal mark.
    """
    parts = _DECORATED.fullmatch(cell if cell.isascii() else cell.translate(_TO_ASCII))
    if parts is None:
        return None
    opening, sign, before, inner, digits, scale, early, after, late = parts.groups()
    if _NUMBER_PATTERNS[decimal].fullmatch(digits):
        digits = digits.replace(_OTHER_MARK[decimal], "").replace(" ", "").replace("'", "")
    elif not _SCIENTIFIC.fullmatch(digits):
        return None
    signs = (opening or "") + (sign or "") + (inner or "") + (early or "") + (late or "")
    if signs not in ("", "+", "-", "()"):
        return None
    value = float(digits.replace(",", ".").replace("D", "e")) * _SCALES[scale]
    return -value if signs in ("-", "()") else value, before or after or ""


def parse_numbers(cells: Sequence[str], decimal: str, missing: str | None = None) -> Numbers:
    """Parse a column of cells as numbers, with `decimal` ("." or ",") as the decimal mark.

    `missing` is a further text that marks a missing value. Infinite values count as unreadable, and
    so do cells whose unit differs from the column's most common one.
    """
    # float() alone would also take "1_000" and "infinity", and 1.234 under a decimal comma.
    thousands_mark = _OTHER_MARK[decimal]
    match_plain_number = re.compile(
        rf"[-+]?[0-9]*[{decimal}]?[0-9]+(?:[eE][-+]?[0-9]+)?"
        rf"|-?[1-9][0-9]{{0,2}}(?:[{thousands_mark}][0-9]{{3}})+(?:[{decimal}][0-9]+)?"
    ).fullmatch
    values = np.array(
        [
            float(c.replace(thousands_mark, "").replace(",", "."))
            if match_plain_number(c)
            else np.nan
            for c in cells
        ],
        dtype=float,
    )
    unreadable = np.zeros(len(cells), dtype=bool)
    units: defaultdict[str, list[int]] = defaultdict(list)
    flagged = []
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if reading := _parse_cell(cells[row], decimal):
            values[row] = reading[0]
            units[reading[1]].append(row)
            if cells[row][-1] in _FLAGS:
                flagged.append(row)
        elif cells[row] != missing and not is_missing(cells[row]):
            unreadable[row] = True
    unreadable |= np.isinf(values)
    units.pop("", None)
    unit = max(units, key=lambda sign: len(units[sign]), default="")
    if unit == "%" and 2 * len(units[unit]) < np.count_nonzero(np.nan_to_num(values)):
        unit = ""  # 5% among plain numbers may mean 0.05
    for rows in (rows for sign, rows in units.items() if sign != unit):
        unreadable[rows] = True
    values[unreadable] = np.nan
    return Numbers(values, unreadable, unit, flagged)


def rough_numbers(cells: Sequence[str]) -> Floats:
    """Parse cells as floats, using whichever decimal mark reads more of them; NaN for the rest.

    This never asks the user, and is accurate enough for working out what a column holds.
    """
    if len(cells) > 1000 and len(set(cells[:1000])) < 100:  # months, days and hours repeat
        codes, distinct = pd.factorize(np.array(cells, dtype=object))
        if len(distinct) < len(cells):
            return np.take(rough_numbers(distinct.tolist()), codes)
    point = parse_numbers(cells, ".")
    if not point.unreadable.any():
        return point.values
    comma = parse_numbers(cells, ",")
    return min(point, comma, key=lambda reading: int(reading.unreadable.sum())).values


def choose_decimal(
    cells: Sequence[str], others: Iterable[Sequence[str]], continental: bool, notes: list[str]
) -> str:
    """Return the decimal mark of a column of cells, "." or ",".

    If the cells are ambiguous, as "1,234" is, the columns in `others` decide. If they cannot
    either, `ChoiceNeeded` may be raised. `continental` says that the file seems to come from a
    country that writes 1.234 for 1234.
    """
    text = _joined(cells)
    proven = _proven_marks(text)
    ambiguous = _AMBIGUOUS_NUMBER.search(text) if len(proven) != 1 or "," in text else None
    if len(proven) == 2:  # the cells of the minority are then reported as unreadable
        proven = {max(_OTHER_MARK, key=lambda mark: len(_UNAMBIGUOUS_PATTERNS[mark].findall(text)))}
    if not proven and ambiguous:
        for other in others:
            proven |= _proven_marks(_joined(other))
        if len(proven) != 1:
            proven = {_resolve_ambiguous_mark(text, ambiguous[1], ambiguous[2], continental, notes)}
    decimal = proven.pop() if proven else "."
    if decimal == "," and "," in text:
        notes.append("The comma was read as the decimal mark.")
    grouped = _OTHER_MARK[decimal] in text and re.search(
        rf"^.*\d{re.escape(_OTHER_MARK[decimal])}\d{{3}}(?![\de]).*$", text, re.MULTILINE
    )
    if grouped and (reading := _parse_cell(grouped[0], decimal)):
        notes.append(
            f"The {_MARK_NAMES[_OTHER_MARK[decimal]]} was read as a thousands mark "
            f"({grouped[0]} is {reading[0]:.15g})."
        )
    return decimal


def _joined(cells: Sequence[str]) -> str:
    """Join the cells with newlines, and convert Unicode digits, dashes and spaces to ASCII."""
    text = "\n".join(cells)
    return text if text.isascii() else text.translate(_TO_ASCII)


def _proven_marks(text: str) -> set[str]:
    """Return the decimal marks that some line of the text clearly uses, as "1,5" uses the comma."""
    if "." not in text and "," not in text:
        return set()
    # Either mark twice in a cell is a thousands mark, which proves the other one.
    return {
        mark
        for mark, pattern in _UNAMBIGUOUS_PATTERNS.items()
        if (mark in text or re.search(rf"[{_OTHER_MARK[mark]}]\d{{3}}[{_OTHER_MARK[mark]}]", text))
        and pattern.search(text)
    }


def _resolve_ambiguous_mark(
    text: str, example: str, mark: str, continental: bool, notes: list[str]
) -> str:
    """Return the decimal mark of a column whose numbers are all ambiguous, as 1.234 is.

    `text` has one cell on each line, `example` is an ambiguous cell, and `mark` the point or comma
    in it. If values such as 987 occur beside 1.234, the mark separates thousands. Otherwise a point
    is a decimal point, unless the file is `continental` (from a country that writes 1.234 for
    1234). In the remaining cases `ChoiceNeeded` is raised.
    """
    crosses_thousand = re.search(r"^-?[5-9]\d\d$", text, re.MULTILINE) and re.search(
        rf"^-?1[{mark}]\d{{3}}$", text, re.MULTILINE
    )
    if crosses_thousand:
        return _OTHER_MARK[mark]
    # -999.000 is the missing-value code -999, which shows that the point is a decimal point.
    continental = continental and not re.search(r"^-999\.000$", text, re.MULTILINE)
    if mark == "." and not continental and "," not in text:
        notes.append(
            f'The point in {example} was read as a decimal point (change with decimal=",").'
        )
        return "."
    small, large = example.replace(",", "."), example.replace(mark, "")
    raise ChoiceNeeded(
        f"{example} could be {small} or {large}, and nothing else in the file tells which. "
        'Name the decimal mark with decimal="." or decimal=",".',
        "decimal",
        {f"{example} is {small}": mark, f"{example} is {large}": _OTHER_MARK[mark]},
    )


def stray_thousands(cells: Sequence[str], values: Floats, decimal: str) -> Mask:
    """Return a mask of rare cells such as "1,234" in a column of small values such as 1.2.

    Such a cell was probably typed with the wrong decimal mark, and does not mean 1234.
    """
    stray = np.zeros(len(cells), dtype=bool)
    sizes = np.abs(values)
    large = np.flatnonzero(sizes >= 1000)
    if 0 < len(large) <= max(1, len(cells) // 20) and (sizes < 1000).any():
        ceiling = 20 * sizes[sizes < 1000].max()
        for row in large[sizes[large] > ceiling].tolist():
            ambiguous = _AMBIGUOUS_NUMBER.match(cells[row])
            stray[row] = ambiguous is not None and ambiguous[2] != decimal
    return stray


_NINES = (9.99, 9.999, 99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99)
_HUGE = (99999, 99999.9, 999999, 9999999, 99999999, 1e20, 1e30, 1e36, 9.96921e36)
_CODES = np.array([sign * code for code in (*_NINES, *_HUGE) for sign in (-1, 1)] + [-32768])


def missing_codes(values: Floats) -> list[float]:
    """Return the values that are codes for missing data, such as -999 or 9999.

    A usual code counts only if it lies far from all the other values.
    """
    may_be_code = np.isin(values, _CODES)
    measurements = values[~may_be_code & ~np.isnan(values)]
    if not len(measurements):
        return []
    low, high = float(measurements.min()), float(measurements.max())
    spread = high - low
    codes = []
    for code in np.unique(values[may_be_code]).tolist():
        repeated = np.count_nonzero(values == code) > 2
        if code < 0:
            margin = 0.1 if code <= -99 and (repeated or code % 1) else 1.0
            far = low >= 0 or low - code > margin * spread
        else:
            far = code - high > (1 if repeated else 3) * spread and code > 2 * high
        if far:
            codes.append(code)
    # Counts that cannot be negative, such as sunspots, mark a missing value with -1.
    counts = measurements[measurements != -1]
    if low == -1 and len(measurements) - len(counts) > 1 and high >= 50 and counts.min() >= 0:
        codes.append(-1.0)
    return codes


def is_counter(values: Floats, steps: Collection[int] = (1,)) -> bool:
    """Return whether there are over two values, with a constant difference that is in `steps`."""
    differences = set(np.diff(values).tolist())
    return len(values) > 2 and len(differences) == 1 and differences.pop() in steps


def is_ordered(values: Floats) -> bool:
    """Return whether the values are sorted, up or down, apart from at most one step in 40."""
    steps = np.diff(values[~np.isnan(values)])
    reversals = min((steps > 0).sum(), (steps < 0).sum())
    return len(steps) > 1 and bool(reversals <= len(steps) // 40)
