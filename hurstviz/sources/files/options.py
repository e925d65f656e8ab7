"""The options of the file reader. Each may be given as its own type or as text."""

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


def _name(value: object) -> str:
    if isinstance(value, tuple):  # a MultiIndex key
        return " / ".join(map(str, value))
    if isinstance(value, bool) or not isinstance(value, str | Integral) or not str(value).strip():
        raise ValueError("a name or a whole number")
    return str(value).strip()


def _one_of(allowed: Collection[str], value: object) -> str:
    if (word := str(value).strip().lower()) not in allowed:
        raise ValueError("one of " + ", ".join(f'"{choice}"' for choice in allowed))
    return word


def _count(least: int, value: object) -> int:
    text = str(value).strip()
    if not text.isdecimal() or len(text) > 9 or int(text) < least:
        raise ValueError(f"a whole number from {least} up")
    return int(text)


def _flag(value: object) -> bool:
    if (flag := _FLAGS.get(str(value).strip().lower())) is None:
        raise ValueError("true or false")
    return flag


def _decimal(value: object) -> str:
    return _DECIMAL_NAMES[_one_of(_DECIMAL_NAMES, value)]


def _separator(value: object) -> str:
    text = str(value)
    if text.lower() in _SEPARATOR_NAMES:
        return _SEPARATOR_NAMES[text.lower()]
    if len(text) != 1 or text.isalnum() or text in '"\r\n\0':
        raise ValueError('one character such as ";", or "tab", "space" or "none"')
    return text


def _encoding(value: object) -> str:
    try:
        "0".encode(str(value))
    except (LookupError, ValueError):
        raise ValueError("a text encoding such as utf-8 or cp1252") from None
    return str(value)


def _option(parse: Callable[[object], object], help: str, default: object = None) -> Any:
    """An option whose `parse` returns the value, or raises ValueError with what it must be."""

    def check(value: object, name: str) -> object:
        try:
            return parse(value)
        except ValueError as wanted:
            raise OptionError(f"{name} must be {wanted}; got {value!r}.") from None

    return option(default, Domain("text", check), help=help)


@dataclass(frozen=True)
class ReadOptions(HasOptions):
    column: str | None = _option(_name, "the column to read, by name or by position counted from 1")
    member: str | None = _option(
        _name, "the file in a zip archive, by name or by position counted from 1"
    )
    part: str | None = _option(
        _name, "the table in a JSON, MATLAB or npz file, by name or position"
    )
    sheet: str | None = _option(
        _name, "the workbook's sheet, by name or by position counted from 1"
    )
    table: int = _option(
        partial(_count, 1),
        "which table to read when several follow each other, counted from 1",
        default=1,
    )
    ticker: str | None = _option(
        _name, 'which ticker or series to read from a table of several; "*" reads every row'
    )
    high: str | None = _option(_name, "the column of highs for the log range, by name or position")
    low: str | None = _option(_name, "the column of lows for the log range, by name or position")
    date_column: str | None = _option(
        _name, 'the column of dates, by name or position; "none" ignores the dates'
    )
    dayfirst: bool | None = _option(
        _flag, "true if 01/02/2020 is 1 February, false if it is 2 January"
    )
    yearfirst: bool | None = _option(_flag, "true if 20/01/02 is 2 January 2020")
    decimal: str | None = _option(_decimal, 'the decimal mark: "." or ","')
    separator: str | None = _option(
        _separator, 'what parts the columns: one character, "tab", "space" or "none"'
    )
    encoding: str | None = _option(
        _encoding, "the text encoding, such as utf-8, cp1252 or shift_jis"
    )
    skip_rows: int = _option(
        partial(_count, 0), "the number of lines to ignore at the top", default=0
    )
    missing: str | None = _option(
        lambda value: str(value).strip(),
        'one more mark for a missing value; "none" keeps codes such as -999 as numbers',
    )
    bad_rows: str = _option(
        partial(_one_of, ("stop", "skip")),
        '"skip" leaves out unreadable rows with a note; "stop" refuses them',
        default="stop",
    )
    duplicates: str | None = _option(
        partial(_one_of, DUPLICATE_RULES.values()),
        'what to do with repeated dates: "last", "first", "mean" or "keep"',
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dayfirst and self.yearfirst:
            raise OptionError("dayfirst and yearfirst cannot both be true.")

    def updated(self, /, **given: object) -> Self:
        """A copy with the given options. None leaves an option as it is."""
        chosen = {name: value for name, value in given.items() if value is not None}
        return replace(self, **checked(READ_OPTIONS, chosen))


READ_OPTIONS = declared(ReadOptions)
