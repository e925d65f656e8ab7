"""Interpret the flags, words and codes that data providers write beside or instead of a value."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells import numbers
from hurstviz.sources.files.cells.numbers import Numbers
from hurstviz.text import counted, first_few
from hurstviz.values import Floats

_WORD = re.compile(r"[^\W\d_]{1,12}\.?")
_LETTER_FLAG = re.compile(r"(.*\d)[ _]?(\(?[AEPRaeprs]\)?)")
_BELOW_LIMIT = re.compile(r"< ?[\d.,]{1,20}")
_TRACE = ("t", "tr", "trace")
_GERMAN_OFFICE = re.compile(r"GENESIS|Destatis|Statistisches (Bundes|Landes)amt|Tabelle:? \d{5}-\d")
_FEWEST_REPEATS = 3  # a rarer mark may be a typing error, which must be reported


def read_marks(
    cells: list[str], parsed: Numbers, decimal: str, dated: bool, notes: list[str]
) -> Numbers:
    """Return `parsed` with its words, flagged values and detection limits interpreted.

    These kinds of unreadable cell are resolved, each with a note:

    - A trace of rain, such as "T", becomes 0 if the column has other zeros.
    - A known word for a gap, such as "Ice", becomes missing. So does any word that occurs at least
      three times, but only if the table is `dated`: otherwise it may be another table's title.
    - A value such as "<1" becomes half the limit, if there are at least three such values.
    - A value such as "13.1 E" keeps its number, if the same flag occurs at least three times.
    """
    rows_by_word: defaultdict[str, list[int]] = defaultdict(list)
    flagged: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    below_limit_rows: list[int] = []
    for row in np.flatnonzero(parsed.unreadable).tolist():
        if _BELOW_LIMIT.fullmatch(cells[row]):
            below_limit_rows.append(row)
        elif _WORD.fullmatch(cells[row]) and not numbers.is_failed_number(cells[row]):
            rows_by_word[cells[row]].append(row)
        elif len(cells[row]) < 40 and (match := _LETTER_FLAG.fullmatch(cells[row])):
            flagged[match[2]].append((row, match[1]))
    values, unreadable, gaps = parsed.values.copy(), parsed.unreadable.copy(), Counter[str]()
    for word, rows in rows_by_word.items():
        if word.lower() in _TRACE and (values == 0).any():
            values[rows], unreadable[rows] = 0, False
            notes.append(f'Read "{word}", a trace, as 0 in {counted(len(rows), "row")}.')
        elif word.lower() in vocabulary.GAP_WORDS or (dated and len(rows) >= _FEWEST_REPEATS):
            unreadable[rows], gaps[word] = False, len(rows)
    if gaps:
        named = first_few([f'"{word}" ({counted(n, "row")})' for word, n in gaps.most_common()])
        notes.append(f"Took {named} to mark missing values.")
    if len(below_limit_rows) >= _FEWEST_REPEATS:
        limits = numbers.parse_numbers(
            [cells[row][1:].strip() for row in below_limit_rows], decimal
        )
        values[below_limit_rows], unreadable[below_limit_rows] = (
            limits.values / 2,
            limits.unreadable,
        )
        notes.append(
            f"Read {counted(len(below_limit_rows), 'value')} below a limit, such as "
            f'"{cells[below_limit_rows[0]]}", as half of it.'
        )
    flagged_rows = list(parsed.flagged)
    for uses in (uses for uses in flagged.values() if len(uses) >= _FEWEST_REPEATS):
        rows, bare_cells = map(list, zip(*uses, strict=True))
        bare_numbers = numbers.parse_numbers(bare_cells, decimal)
        values[rows], unreadable[rows] = bare_numbers.values, bare_numbers.unreadable
        flagged_rows += rows
    if flagged_rows:
        notes.append(
            f"Kept {counted(len(flagged_rows), 'flagged value')}, "
            f'such as "{cells[min(flagged_rows)]}".'
        )
    return replace(parsed, values=values, unreadable=unreadable)


def without_codes(
    values: Floats, missing: str | None, name: str, preamble: str, notes: list[str]
) -> Floats:
    """Return the values with codes for missing data, such as -999, replaced by NaN.

    `missing` is a further code from the user, or "none" to keep all values. In rainfall, which is
    recognised by the column's `name` or the `preamble` above the table, -1 means a trace and
    becomes 0.
    """
    if missing is not None and missing.lower() == "none":
        return values
    codes = numbers.missing_codes(values)
    values = np.where(np.isin(values, numbers.rough_numbers([missing or ""])), np.nan, values)
    if _has_traces(values[~np.isin(values, [c for c in codes if c != -1])], name, preamble):
        traces = values == -1
        notes.append(
            f"Read -1, a trace, as 0 in {counted(int(traces.sum()), 'row')} "
            '(leave them out with missing="-1").'
        )
        values, codes = np.where(traces, 0, values), [code for code in codes if code != -1]
    if codes:
        named = " and ".join(f"{code:.10g}" for code in codes)
        notes.append(f'Took {named} to mark missing values (keep them with missing="none").')
    return np.where(np.isin(values, codes), np.nan, values)


def _has_traces(values: Floats, name: str, preamble: str) -> bool:
    """Return whether -1 in this column means a trace of rain, too little to measure.

    It must be the only negative value, and at least 3% of the values must be zero. In addition,
    either the text above the table says that -1 is a trace, or the column is named like rainfall
    and that text does not call -1 missing.
    """
    if np.unique(values[values < 0]).tolist() != [-1] or np.mean(values == 0) < 0.03:
        return False
    if re.search(r"-1\b\D{0,12}(<|trace)", preamble, re.IGNORECASE):
        return True
    denied = re.search(r"(?i)-1\b\D{0,30}missing|missing\D{0,30}-1\b", preamble)
    return vocabulary.RAIN.occur_in(name) and not denied


def without_quote_marks(prices: Floats, label: str, notes: list[str]) -> Floats:
    """Return the prices without minus signs that only mark a day without trades.

    CRSP's stock files negate a price that is a quote and not a trade. This is assumed if the column
    is named PRC, or if the absolute value barely changes when the sign does. A price that really
    turns negative does not keep its size, and is left alone.
    """
    known = prices[~np.isnan(prices)]
    flips, sizes = np.diff(known < 0), np.abs(known)
    if not flips.any() or not np.ptp(sizes):
        return prices
    keeps_size = np.mean(np.abs(np.diff(sizes))[flips] < 0.05 * sizes[1:][flips]) > 0.5
    if not keeps_size and label.upper() != "PRC":
        return prices
    marked = counted(int((known < 0).sum()), "price")
    notes.append(f"Took the minus of {marked} to mark a quote without a trade, and dropped it.")
    return np.abs(prices)


def is_german_official(surroundings: str) -> bool:
    """Return whether the text around a table shows that a German statistical office made it."""
    return bool(_GERMAN_OFFICE.search(surroundings))


def dashes_as_zeros(cells: list[str], parsed: Numbers, notes: list[str]) -> Numbers:
    """Return `parsed` with each dash read as zero, which is what it means in German statistics.

    A column whose values stay far from zero, such as an index, is left alone: there a dash can only
    mean a missing value.
    """
    dashes = np.isin(cells, ["-", "–", "—"])
    known = parsed.values[~np.isnan(parsed.values)]
    if not dashes.any() or not len(known) or np.abs(known).min() > np.ptp(known) / 4:
        return parsed
    notes.append(
        f'Read "-" as 0 in {counted(int(dashes.sum()), "row")}, as German official tables mean it '
        '(leave them out with missing="-").'
    )
    values = np.where(dashes, 0.0, parsed.values)
    return replace(parsed, values=values, unreadable=parsed.unreadable & ~dashes)
