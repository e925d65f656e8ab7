"""Read dates in a spelling that is not known, by a format that is given or that alone fits."""

import re
from contextlib import suppress
from datetime import datetime

import numpy as np

from hurstviz.errors import ChoiceNeeded
from hurstviz.sources.files.cells.dates import count_reversals
from hurstviz.sources.files.cells.spellings import split_stamp

_ERA_YEAR, _YEAR_BEFORE_ERA = "%Ey", 1911
_DIGITS = {"%Y": 4, "%m": 2, "%d": 2, _ERA_YEAR: 3}
_ORDERS = (("%Y", "%m", "%d"), ("%d", "%m", "%Y"), ("%m", "%d", "%Y"), (_ERA_YEAR, "%m", "%d"))
_YEARS = range(1800, 2100)
_NEARLY_ALL = 0.95
_FEWEST_DATES = 10
UNREADABLE = "?"


def in_iso(cells: list[str], date_format: str) -> list[str]:
    """Rewrite dates of this format like 2020-01-31. A cell that does not fit becomes `UNREADABLE`.

    If the format has no hour, a time of day may follow the date, and is kept.
    """
    has_hour = bool(re.search("%[HI]", date_format))
    parts = [(cell, "") if has_hour or ":" not in cell else split_stamp(cell) for cell in cells]
    days = {day: _parse(day, date_format) for day in {day for day, _ in parts}}
    return [
        f"{moment if has_hour else moment.date()} {clock}".strip()
        if (moment := days[day])
        else UNREADABLE
        for day, clock in parts
    ]


def _parse(text: str, date_format: str) -> datetime | None:
    """Parse one date, or return None. Bare digits may have lost a leading zero, as numbers do."""
    codes = re.findall("%(?:Ey|.)", date_format)
    if text.isdecimal() and "".join(codes) == date_format:
        text = text.zfill(sum(_DIGITS.get(code, 3 if code == "%j" else 2) for code in codes))
    if _ERA_YEAR in codes:
        before = re.sub("%.", r"\\d\\d?", re.escape(date_format.partition(_ERA_YEAR)[0]))
        if not (year := re.match(rf"({before})(\d{{1,3}})", text)):
            return None
        text = f"{year[1]}{int(year[2]) + _YEAR_BEFORE_ERA}{text[year.end() :]}"
    with suppress(ValueError):
        return datetime.strptime(text, date_format.replace(_ERA_YEAR, "%Y"))
    return None


def only_format(label: str, sample: list[str]) -> str | None:
    """Return the format in which a column's digits are dates, or None if there is none.

    Each order of year, month and day is laid over the digits, whatever stands between them. If
    several fit, `ChoiceNeeded` asks which is meant.
    """
    cells = [split_stamp(cell)[0] if ":" in cell else cell for cell in sample if cell]
    if len(set(sample)) < _FEWEST_DATES or not cells:
        return None
    example = max(cells, key=len)
    readings = {}
    for date_format in filter(None, (_laid_over(example, order) for order in _ORDERS)):
        dates = [_parse(cell, date_format) for cell in cells]
        valid = np.array([date for date in dates if date and date.year in _YEARS], "M8[D]")
        # Seven digits are often a date by chance, but hardly ever a sequence of them.
        is_ordered = count_reversals(valid) <= (1 - _NEARLY_ALL) * len(cells)
        if len(valid) >= _NEARLY_ALL * len(cells) and is_ordered:
            readings[f"{date_format} (from {valid.min()} to {valid.max()})"] = date_format
    if len(readings) > 1:
        raise ChoiceNeeded(
            f'The dates in "{label}", such as "{example}", can be read as {" or ".join(readings)}. '
            "Say which with date_format=.",
            "date_format",
            readings,
        )
    return next(iter(readings.values()), None)


def _laid_over(example: str, order: tuple[str, ...]) -> str | None:
    """Return the format that gives the digits of `example` this order, if their number suits it."""
    pattern = r"(\D{0,3})".join(["", *(rf"\d{{{_DIGITS[code]}}}" for code in order), ""])
    if "%" in example or not (match := re.fullmatch(pattern, example)):
        return None
    if _ERA_YEAR in order and not (match[2] and match[3]):  # too like an ordinary number
        return None
    return "".join(text + code for text, code in zip(match.groups(), [*order, ""], strict=True))
