"""The reader's options: their help lines and their validation."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral

from hurstviz.errors import OptionError
from hurstviz.sources.tidy import DUPLICATE_RULES

READ_OPTIONS = {
    "column": "the column to read, by name or by position counted from 1",
    "sheet": "the workbook's sheet, by name or by position counted from 1",
    "table": "which table to read when several follow each other, counted from 1",
    "ticker": 'which ticker or series to read from a table of several; "*" reads every row',
    "date_column": 'the column of dates, by name or position; "none" ignores the dates',
    "dayfirst": "true if 01/02/2020 is 1 February, false if it is 2 January",
    "yearfirst": "true if 20/01/02 is 2 January 2020",
    "decimal": 'the decimal mark: "." or ","',
    "separator": 'what parts the columns: one character, "tab", "space" or "none"',
    "encoding": "the text encoding, such as utf-8, cp1252 or shift_jis",
    "skip_rows": "the number of lines to ignore at the top",
    "missing": 'one more mark for a missing value; "none" keeps codes such as -999 as numbers',
    "bad_rows": '"skip" leaves out unreadable rows with a note; "stop" (the default) refuses them',
    "duplicates": 'what to do with repeated dates: "last", "first", "mean" or "keep"',
}

SPACE = " "
NO_SEPARATOR = "none"
_SEPARATOR_NAMES = {
    "tab": "\t", "\\t": "\t", "space": SPACE, "whitespace": SPACE, "comma": ",",
    "semicolon": ";", "pipe": "|", "none": NO_SEPARATOR,
}  # fmt: skip
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Options:
    column: str | None = None
    sheet: str | None = None
    table: int | None = None
    ticker: str | None = None
    date_column: str | None = None
    dayfirst: bool | None = None
    yearfirst: bool | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    skip_rows: int = 0
    missing: str | None = None
    skip_bad_rows: bool = False
    duplicates: str | None = None


def validate(given: Mapping[str, object]) -> Options:
    """Check the options, each given as its own type or as the text of a command line."""
    for option in given:
        if option not in READ_OPTIONS:
            raise OptionError(f"{option} is no option of the reader: {', '.join(READ_OPTIONS)}.")
    decimal = _word(given, "decimal", (".", ",", "point", "dot", "comma"))
    options = Options(
        column=_name(given, "column"),
        sheet=_name(given, "sheet"),
        table=_count(given, "table", least=1),
        ticker=_name(given, "ticker"),
        date_column=_name(given, "date_column"),
        dayfirst=_flag(given, "dayfirst"),
        yearfirst=_flag(given, "yearfirst"),
        decimal=decimal and ("," if decimal in (",", "comma") else "."),
        separator=_separator(given.get("separator")),
        encoding=_encoding(given.get("encoding")),
        skip_rows=_count(given, "skip_rows", least=0) or 0,
        missing=None if given.get("missing") is None else str(given["missing"]).strip(),
        skip_bad_rows=_word(given, "bad_rows", ("stop", "skip")) == "skip",
        duplicates=_word(given, "duplicates", tuple(DUPLICATE_RULES.values())),
    )
    if options.dayfirst and options.yearfirst:
        raise OptionError("dayfirst and yearfirst cannot both be true.")
    return options


def _name(given: Mapping[str, object], option: str) -> str | None:
    value = given.get(option)
    if value is None:
        return None
    if isinstance(value, tuple):  # a MultiIndex key
        return " / ".join(map(str, value))
    if isinstance(value, bool) or not isinstance(value, str | Integral) or not str(value).strip():
        raise OptionError(f"{option} must be a name or a whole number; got {value!r}.")
    return str(value).strip()


def _word(given: Mapping[str, object], option: str, allowed: tuple[str, ...]) -> str | None:
    value = given.get(option)
    if value is None:
        return None
    word = str(value).strip().lower()
    if word not in allowed:
        listed = ", ".join(f'"{choice}"' for choice in allowed)
        raise OptionError(f"{option} must be one of {listed}; got {value!r}.")
    return word


def _flag(given: Mapping[str, object], option: str) -> bool | None:
    value = given.get(option)
    if value is None:
        return None
    flag = _FLAGS.get(str(value).strip().lower())
    if flag is None:
        raise OptionError(f"{option} must be true or false; got {value!r}.")
    return flag


def _count(given: Mapping[str, object], option: str, least: int) -> int | None:
    value = given.get(option)
    if value is None:
        return None
    text = str(value).strip()
    if not text.isdecimal() or len(text) > 9 or int(text) < least:
        raise OptionError(f"{option} must be a whole number from {least} up; got {value!r}.")
    return int(text)


def _separator(value: object) -> str | None:
    if value is None:
        return None
    text = str(value)
    if text.lower() in _SEPARATOR_NAMES:
        return _SEPARATOR_NAMES[text.lower()]
    if len(text) != 1 or text.isalnum() or text in '"\r\n\0':
        raise OptionError(
            f'separator must be one character such as ";", or "tab", "space" or "none"; '
            f"got {value!r}."
        )
    return text


def _encoding(value: object) -> str | None:
    if value is None:
        return None
    try:
        "0".encode(str(value))
    except (LookupError, ValueError):
        raise OptionError(
            f"encoding must be a text encoding such as utf-8 or cp1252; got {value!r}."
        ) from None
    return str(value)
