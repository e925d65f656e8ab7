"""Parse a single cell as a date or a time of day, in the formats of many countries."""

import re
from datetime import date
from typing import NamedTuple

from hurstviz.sources.files.vocabulary import fold, month_number

HOUR = 3_600_000_000  # microseconds
ZONE_HOURS = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1,
    "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5,
    "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "JST": 9,
    "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}  # fmt: skip

_CLOCK = re.compile(
    r"(?P<early>上午|下午|午前|午後|오전|오후)? ?"
    r"(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,9}))?)?"
    r" ?(?P<half>(?i:[ap]\.? ?m\.?))? ?(?:Uhr|(?P<zone>[A-Z]{1,4}))?"
    r" ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
    r"(?: ?[(\[].*[)\]]| [A-Z]{3,4}| \w+/\w+)?"
)
_CLOCK_START = re.compile(r"(?:(?:上午|下午|午前|午後|오전|오후) ?)?(?<!\d)\d\d?[:h]\d\d")
# The end of an interval. "10:00-05:00" is left alone, because that is an offset from UTC.
_END = re.compile(r"(?:\s[-–—]\s|\s(?:to|bis)\s|–|/(?=\d{4}-))(?=.*\d:\d\d)")
_PACKED_CLOCK = re.compile(r"(\d{8})[T _:]?(\d\d)(\d\d)?(?:(\d\d)\.?(\d{3,9})?)?(Z?)")
_YEAR_LAST = re.compile(r"(.*\d:\d\d(?: [A-Z]{3,4})?) (\d{4})")
_ISO = re.compile(r"(\d{4})([-/.]|\. | )(\d\d?)\2(\d\d?)\.?")
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?(?: ?\(.\))?")
_ERA = re.compile(r"([MTSHR]|明治|大正|昭和|平成|令和)(\d\d?|元)[./年](\d\d?)[./月](\d\d?)日?")
_ERA_STARTS = {
    "M": 1867, "T": 1911, "S": 1925, "H": 1988, "R": 2018,
    "明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018,
}  # fmt: skip
_YEAR_AT_END = re.compile(r"(\d\d?)([-/.]|\. | )(\d\d?)\2(\d{4}|\d\d)(?:\.| ?[гr]\.?)?")
_YEAR_MONTH = re.compile(r"(?P<year>\d{4})(?:[-/]|[- ]?[Mm])(?P<month>\d\d?)")
_MONTH_YEAR = re.compile(r"(?P<month>\d\d?)[-/](?P<year>\d{4})")
_YEAR_PART = re.compile(r"(?P<year>\d{4})[-/ :]?(?P<kind>[QqTKSHW])(?P<part>\d\d?)")
_PART_YEAR = re.compile(r"(?P<kind>[QqTKSH])(?P<part>\d)[-/ ]?(?P<year>\d{4})")
_WEEKDAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag "
    "freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes "
    "miercoles jueves viernes sabado domingo"
)
_FILLERS = {"st", "nd", "rd", "th", "er", "de", "del", "of", "at", "г", "года", "r"}


class Day(NamedTuple):
    """The three numbers of a date, with a code for what is known about their order.

    The codes in `order` are:

    - "ymd": year, month and day.
    - "??y": the year is last, but day and month may be either way round, as in 01/02/2020.
    - "???": the order is unknown, as in 01/02/20.
    - "?m?": the month is in the middle, and day and year may be either way round, as in 02 Jan 20.
    - "my": a month and a two-digit year, as in Jan-20. The first number is then the day 1.
    """

    order: str
    first: int
    second: int
    third: int


def interval_start(cell: str) -> str:
    """Return the start of a time range such as "09.05.2022 00:00 - 09.05.2022 01:00".

    A cell that holds no range is returned unchanged.
    """
    colon = cell.find(":")
    end = _END.search(cell, colon) if colon > 0 else None
    return cell[: end.start()] if end else cell


def split_stamp(cell: str) -> tuple[str, str]:
    """Split a timestamp's text into its date and its time of day. Either part may be empty."""
    if packed := _PACKED_CLOCK.fullmatch(cell):
        day, hour, minute, second, fraction, zone = packed.groups()
        return day, f"{hour}:{minute or '00'}:{second or '00'}.{fraction or '0'}{zone}"
    if clock := _CLOCK_START.search(cell):
        day, time = cell[: clock.start()].rstrip("T ,_-@"), cell[clock.start() :]
        if day[:1].isalpha() and (late := _YEAR_LAST.fullmatch(time)):  # Thu Jan 2 10:00:00 2020
            return f"{day} {late[2]}", late[1]
        return day, time
    return cell, ""


def read_clock(text: str) -> tuple[int, int | None] | None:
    """Parse a time of day to (microseconds since midnight, offset from UTC in microseconds).

    The offset is None if the text gives none. Empty text means midnight; invalid text gives None.
    """
    if not text:
        return 0, None
    clock = _CLOCK.fullmatch(text.replace("\u202f", " "))
    if clock is None:
        return None
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if half := clock["half"] or clock["early"]:
        hour = hour % 12 + 12 * (half[0] in "pP" or half in ("下午", "午後", "오후"))
    seconds = 3600 * hour + 60 * minute + second
    if seconds > 86_400 or minute > 59 or second > 60:
        return None
    offset = ZONE_HOURS[clock["zone"]] * HOUR if clock["zone"] in ZONE_HOURS else None
    if clock["sign"]:
        minutes = 60 * int(clock["hours"]) + int(clock["minutes"] or 0)
        offset = int(clock["sign"] + "1") * minutes * 60_000_000
    return seconds * 1_000_000 + int((clock["fraction"] or "").ljust(6, "0")[:6]), offset


def read_day(text: str) -> Day | None:
    """Split a date's text into its three numbers, or return None if it is not written like a date.

    A month, quarter or week gives its first day. Whether the date exists is not checked here.
    """
    if len(text) > 50:
        return None
    if match := _ISO.fullmatch(text):
        return Day("ymd", int(match[1]), int(match[3]), int(match[4]))
    if match := _YEAR_AT_END.fullmatch(text):
        order = "??y" if len(match[4]) == 4 else "???"
        return Day(order, int(match[1]), int(match[3]), int(match[4]))
    if len(text) == 8 and text.isdecimal():
        if 1600 <= int(text[:4]) <= 2200 and int(text[4:6]) <= 12:
            return Day("ymd", int(text[:4]), int(text[4:6]), int(text[6:]))
        return Day("??y", int(text[:2]), int(text[2:4]), int(text[4:]))
    if match := _EAST_ASIAN.fullmatch(text):
        return Day("ymd", int(match[1]), int(match[2]), int(match[3] or 1))
    if match := _ERA.fullmatch(text):
        year = _ERA_STARTS[match[1]] + int(match[2].replace("元", "1"))
        return Day("ymd", year, int(match[3]), int(match[4]))
    if match := _YEAR_MONTH.fullmatch(text) or _MONTH_YEAR.fullmatch(text):
        return Day("ymd", int(match["year"]), int(match["month"]), 1)
    if match := _YEAR_PART.fullmatch(text) or _PART_YEAR.fullmatch(text):
        return _part_of_year(int(match["year"]), match["kind"], int(match["part"]))
    return _read_day_with_words(text)


def _part_of_year(year: int, kind: str, part: int) -> Day | None:
    """Return the first day of a numbered week, half-year or quarter; None for an invalid week.

    `kind` is "W" for an ISO week, "S" or "H" for a half-year, and any other letter for a quarter.
    """
    if kind != "W":
        return Day("ymd", year, (part - 1) * (6 if kind in "SH" else 3) + 1, 1)
    try:
        monday = date.fromisocalendar(year, part, 1)
    except ValueError:
        return None
    return Day("ymd", monday.year, monday.month, monday.day)


def _read_day_with_words(text: str) -> Day | None:
    """Parse a date that names its month or weekday, such as "Mar 15, 2021"; else return None."""
    tokens = re.findall(r"\d+|[^\W\d_]+", text)
    words = [word for word in tokens if not word.isdecimal() and word.lower() not in _FILLERS]
    digits = [token for token in tokens if token.isdecimal()]
    if not words or not digits:
        return None
    if len(words) == 1 and len(digits) == 3 and _is_weekday(words[0]):
        return read_day(text.replace(words[0], "").strip(" ,.()"))
    if len(words) == 2 and _is_weekday(words[0]):
        words = words[1:]
    month = month_number(words[0]) if len(words) == 1 else None
    if month is None or len(digits) > 2 or any(len(run) not in (1, 2, 4) for run in digits):
        return None
    first, last = int(digits[0]), int(digits[-1])
    if len(digits) == 1:
        if len(digits[0]) == 4:
            return Day("ymd", first, month, 1)
        return Day("my", 1, month, first) if len(digits[0]) == 2 else None
    if len(digits[0]) == 4:
        return Day("ymd", first, month, last)
    if len(digits[1]) == 4:
        return Day("ymd", last, month, first)
    return Day("?m?", first, month, last)


def _is_weekday(word: str) -> bool:
    return len(word) > 1 and f" {fold(word)}" in f" {_WEEKDAY_NAMES}"


def is_date(cell: str) -> bool:
    """Return whether a cell is written like a date, with or without a time of day.

    Bare digits such as 20200131 do not count, since only the whole column can show that they are
    dates.
    """
    if cell.isdecimal() or len(cell) > 80:
        return False
    start = interval_start(cell)
    day, clock = split_stamp(start)
    end = _END.sub("", cell[len(start) :], count=1)
    valid_end = read_clock(end) is not None or (start != cell and is_date(end))
    return valid_end and read_day(day) is not None and read_clock(clock) is not None
