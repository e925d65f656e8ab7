"""The options of the file reader. Each may be given as its own type or as text."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from typing import Any, Self

from hurstviz.errors import OptionError
from hurstviz.options import Domain, HasOptions, checked, declared, option
from hurstviz.sources.tidy import DUPLICATE_RULES

SPACE = " "
NO_SEPARATOR = "none"
_SEPARATOR_NAMES = {
    "tab": "\t", "\\t": "\t", "space": SPACE, "whitespace": SPACE, "comma": ",",
    "semicolon": ";", "pipe": "|", "none": NO_SEPARATOR,
}  # fmt: skip
_DECIMAL_NAMES = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def _parse_name(value: object) -> str:
    """Validate a name or position, such as that of a column or sheet, and return it as text."""
    if isinstance(value, tuple):  # a MultiIndex key
        return " / ".join(map(str, value))
    if isinstance(value, bool) or not isinstance(value, str | Integral) or not str(value).strip():
        raise ValueError("a name or a whole number")
    return str(value).strip()


def _parse_choice(allowed: Collection[str], value: object) -> str:
    """Return `value` as lower-case text, or raise ValueError if that is not among `allowed`."""
    if (word := str(value).strip().lower()) not in allowed:
        raise ValueError("one of " + ", ".join(f'"{choice}"' for choice in allowed))
    return word


def _parse_count(least: int, value: object) -> int:
    """Return `value` as an int, or raise ValueError unless it is a whole number from `least` up."""
    text = str(value).strip()
    if not text.isdecimal() or len(text) > 9 or int(text) < least:
        raise ValueError(f"a whole number from {least} up")
    return int(text)


def _parse_flag(value: object) -> bool:
    """Convert a value such as True, "yes" or "0" to a bool, or raise ValueError."""
    if (flag := _FLAGS.get(str(value).strip().lower())) is None:
        raise ValueError("true or false")
    return flag


def _parse_decimal_mark(value: object) -> str:
    return _DECIMAL_NAMES[_parse_choice(_DECIMAL_NAMES, value)]


def _parse_separator(value: object) -> str:
    """Convert a column separator such as ";" or "tab" to its character, or raise ValueError.

    The word "none", for a file with a single column, is returned as `NO_SEPARATOR`.
    """
    text = str(value)
    if text.lower() in _SEPARATOR_NAMES:
        return _SEPARATOR_NAMES[text.lower()]
    if len(text) != 1 or text.isalnum() or text in '"\r\n\0':
        raise ValueError('one character such as ";", or "tab", "space" or "none"')
    return text


def _parse_encoding(value: object) -> str:
    try:
        "0".encode(str(value))
    except (LookupError, ValueError):
        raise ValueError("a text encoding such as utf-8 or cp1252") from None
    return str(value)


def _parse_date_format(value: object) -> str:
    """Validate a format of dates, which must name the year, and each code at most once."""
    codes = re.findall("%(Ey|.?)", str(value))
    known = set(codes) <= {"Ey", *"aAbBdfHIjmMpSUwWyYzZ"} and len(set(codes)) == len(codes)
    if not (known and len({"Y", "y", "Ey"} & set(codes)) == 1):
        raise ValueError("a format with a year, in the codes of strptime, such as %d.%m.%Y")
    return str(value).strip()


def _option(parse: Callable[[object], object], help: str, default: object = None) -> Any:
    """Declare a dataclass field for an option of the file reader.

    `parse` converts the user's value. For an invalid value it raises a ValueError whose message
    completes the sentence "The option must be ...".
    """

    def check(value: object, name: str) -> object:
        try:
            return parse(value)
        except ValueError as requirement:
            raise OptionError(f"{name} must be {requirement}; got {value!r}.") from None

    return option(default, Domain("text", check), help=help)


@dataclass(frozen=True)
class ReadOptions(HasOptions):
    """The options that control how a file is read. Each field's help text describes it."""

    column: str | None = _option(
        _parse_name, "the column to read, by name or by position counted from 1"
    )
    member: str | None = _option(
        _parse_name, "the file in a zip archive, by name or by position counted from 1"
    )
    part: str | None = _option(
        _parse_name, "the table in a JSON, MATLAB or npz file, by name or position"
    )
    sheet: str | None = _option(
        _parse_name, "the workbook's sheet, by name or by position counted from 1"
    )
    table: int = _option(
        partial(_parse_count, 1),
        "which table to read when several follow each other, counted from 1",
        default=1,
    )
    ticker: str | None = _option(
        _parse_name, 'which ticker or series to read from a table of several; "*" reads every row'
    )
    high: str | None = _option(
        _parse_name, "the column of highs for the log range, by name or position"
    )
    low: str | None = _option(
        _parse_name, "the column of lows for the log range, by name or position"
    )
    date_column: str | None = _option(
        _parse_name, 'the column of dates, by name or position; "none" ignores the dates'
    )
    date_format: str | None = _option(
        _parse_date_format,
        "how the dates are written, such as %d.%m.%Y; %Ey is a year counted from 1912",
    )
    dayfirst: bool | None = _option(
        _parse_flag, "true if 01/02/2020 is 1 February, false if it is 2 January"
    )
    yearfirst: bool | None = _option(_parse_flag, "true if 20/01/02 is 2 January 2020")
    decimal: str | None = _option(_parse_decimal_mark, 'the decimal mark: "." or ","')
    separator: str | None = _option(
        _parse_separator, 'what parts the columns: one character, "tab", "space" or "none"'
    )
    encoding: str | None = _option(
        _parse_encoding, "the text encoding, such as utf-8, cp1252 or shift_jis"
    )
    skip_rows: int = _option(
        partial(_parse_count, 0), "the number of lines to ignore at the top", default=0
    )
    missing: str | None = _option(
        lambda value: str(value).strip(),
        'one more mark for a missing value; "none" keeps codes such as -999 as numbers',
    )
    bad_rows: str = _option(
        partial(_parse_choice, ("stop", "skip")),
        '"skip" leaves out unreadable rows with a note; "stop" refuses them',
        default="stop",
    )
    duplicates: str | None = _option(
        partial(_parse_choice, DUPLICATE_RULES.values()),
        'what to do with repeated dates: "last", "first", "mean" or "keep"',
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dayfirst and self.yearfirst:
            raise OptionError("dayfirst and yearfirst cannot both be true.")

    def updated(self, /, **given: object) -> Self:
        """Return a copy with the given options validated and set. None values are ignored."""
        chosen = {name: value for name, value in given.items() if value is not None}
        return replace(self, **checked(READ_OPTIONS, chosen))


READ_OPTIONS = declared(ReadOptions)
