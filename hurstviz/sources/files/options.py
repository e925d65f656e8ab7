"""The reader's options. A field of `ReadOptions` declares one: its check, help line and default.

A check takes the option as its own type or as the text of a command line. It returns the value to
use, or raises ValueError with the words that complete "the option must be".
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, fields, replace
from functools import partial
from numbers import Integral
from typing import Any

from hurstviz.errors import OptionError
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


def _option(check: Callable[[object], object], meaning: str, default: object = None) -> Any:
    return field(default=default, metadata={"check": check, "meaning": meaning})


@dataclass(frozen=True)
class ReadOptions:
    column: str | None = _option(_name, "the column to read, by name or by position counted from 1")
    member: str | None = _option(
        _name, "the file in a zip archive, by name or by position counted from 1"
    )
    part: str | None = _option(
        _name, "the table in a JSON file or the variable in a MATLAB file, by name or position"
    )
    sheet: str | None = _option(
        _name, "the workbook's sheet, by name or by position counted from 1"
    )
    table: int = _option(
        partial(_count, 1), "which table to read when several follow each other, counted from 1", 1
    )
    ticker: str | None = _option(
        _name, 'which ticker or series to read from a table of several; "*" reads every row'
    )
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
    skip_rows: int = _option(partial(_count, 0), "the number of lines to ignore at the top", 0)
    missing: str | None = _option(
        lambda value: str(value).strip(),
        'one more mark for a missing value; "none" keeps codes such as -999 as numbers',
    )
    bad_rows: str = _option(
        partial(_one_of, ("stop", "skip")),
        '"skip" leaves out unreadable rows with a note; "stop" (the default) refuses them',
        "stop",
    )
    duplicates: str | None = _option(
        partial(_one_of, DUPLICATE_RULES.values()),
        'what to do with repeated dates: "last", "first", "mean" or "keep"',
    )

    def updated(self, /, **given: object) -> "ReadOptions":
        """A copy with the given options, once checked. None leaves an option as it is."""
        for name in given:
            if name not in READ_OPTIONS:
                raise OptionError(f"{name} is no option of the reader: {', '.join(READ_OPTIONS)}.")
        options = self
        for option in fields(self):
            if (value := given.get(option.name)) is not None:
                try:
                    options = replace(options, **{option.name: option.metadata["check"](value)})
                except ValueError as wanted:
                    raise OptionError(f"{option.name} must be {wanted}; got {value!r}.") from None
        if options.dayfirst and options.yearfirst:
            raise OptionError("dayfirst and yearfirst cannot both be true.")
        return options


READ_OPTIONS: dict[str, str] = {each.name: each.metadata["meaning"] for each in fields(ReadOptions)}
