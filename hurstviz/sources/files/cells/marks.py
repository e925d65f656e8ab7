"""What agencies write beside a value or in its place: flags, words and codes."""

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
_HABIT = 3  # fewer times may be a slip, which must be reported


def read_marks(
    cells: list[str], parsed: Numbers, decimal: str, dated: bool, notes: list[str]
) -> Numbers:
    """Settle the unreadable cells that are words, flagged values or limits such as "<1".

    Without dates, an unknown word may as well be the title of another table.
    """
    places: defaultdict[str, list[int]] = defaultdict(list)
    flagged: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    below: list[int] = []
    for row in np.flatnonzero(parsed.unreadable).tolist():
        if _BELOW_LIMIT.fullmatch(cells[row]):
            below.append(row)
        elif _WORD.fullmatch(cells[row]) and not numbers.is_failed_number(cells[row]):
            places[cells[row]].append(row)
        elif len(cells[row]) < 40 and (found := _LETTER_FLAG.fullmatch(cells[row])):
            flagged[found[2]].append((row, found[1]))
    values, unreadable, gaps = parsed.values.copy(), parsed.unreadable.copy(), Counter[str]()
    for word, rows in places.items():
        if word.lower() in _TRACE and (values == 0).any():
            values[rows], unreadable[rows] = 0, False
            notes.append(f'Read "{word}", a trace, as 0 in {counted(len(rows), "row")}.')
        elif word.lower() in vocabulary.GAP_WORDS or (dated and len(rows) >= _HABIT):
            unreadable[rows], gaps[word] = False, len(rows)
    if gaps:
        named = first_few([f'"{word}" ({counted(n, "row")})' for word, n in gaps.most_common()])
        notes.append(f"Took {named} to mark missing values.")
    if len(below) >= _HABIT:
        limits = numbers.parse_numbers([cells[row][1:].strip() for row in below], decimal)
        values[below], unreadable[below] = limits.values / 2, limits.unreadable
        notes.append(
            f'Read {counted(len(below), "value")} below a limit, such as "{cells[below[0]]}", '
            "as half of it."
        )
    kept = list(parsed.flagged)
    for uses in (uses for uses in flagged.values() if len(uses) >= _HABIT):
        rows, bare = map(list, zip(*uses, strict=True))
        read = numbers.parse_numbers(bare, decimal)
        values[rows], unreadable[rows] = read.values, read.unreadable
        kept += rows
    if kept:
        notes.append(f'Kept {counted(len(kept), "flagged value")}, such as "{cells[min(kept)]}".')
    return replace(parsed, values=values, unreadable=unreadable)


def without_codes(
    values: Floats, missing: str | None, name: str, preamble: str, notes: list[str]
) -> Floats:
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
    """Where many days are dry, -1 stands for too little to measure, unless the file says not."""
    if np.unique(values[values < 0]).tolist() != [-1] or np.mean(values == 0) < 0.03:
        return False
    if re.search(r"-1\b\D{0,12}(<|trace)", preamble, re.IGNORECASE):
        return True
    denied = re.search(r"(?i)-1\b\D{0,30}missing|missing\D{0,30}-1\b", preamble)
    return vocabulary.RAIN.occur_in(name) and not denied


def without_quote_marks(prices: Floats, label: str, notes: list[str]) -> Floats:
    """Prices without the minus that marks a quote on a day without trades, as in CRSP's files.

    A price that really turns negative does not keep its size.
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
    """Whether the text around a table is that of Germany's statistical offices."""
    return bool(_GERMAN_OFFICE.search(surroundings))


def dashes_as_zeros(cells: list[str], parsed: Numbers, notes: list[str]) -> Numbers:
    """Read a dash as exactly zero, as German official tables mean it, if zero is within reach.

    In a column that stays far from zero, such as an index, a dash can only mean no value.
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
