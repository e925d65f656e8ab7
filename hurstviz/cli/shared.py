"""Helpers for all commands: defining flags, printing results and choosing the exit status."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from hurstviz.errors import DataError, OptionError
from hurstviz.export import STAMP, rows_to_csv, to_json
from hurstviz.options import Option


def printable(text: str) -> str:
    """Replace control characters other than newline, so that data cannot control the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)


def tell(message: str) -> None:
    """Print a message for the user to standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def add_formats(parser: argparse.ArgumentParser) -> None:
    """Add the mutually exclusive output flags `--json` and `--csv` to a parser."""
    add = parser.add_mutually_exclusive_group().add_argument
    for name in ("json", "csv"):
        help_text = f"print {name.upper()}"
        add(f"--{name}", dest="format", action="store_const", const=name, help=help_text)


def add_flags(add: Callable[..., object], options: Iterable[Option]) -> None:
    """Add a command-line flag for each option that has a help text.

    `add` is a parser's `add_argument`. The flags only parse their text; the library validates the
    values later.
    """
    for option in filter(lambda option: option.help, options):
        help_text = option.help + (
            f": {', '.join(option.domain.menu)}" if option.domain.menu else ""
        )
        if option.default not in (None, ()) and option.default is not False:
            help_text += f" ({option.domain.write(option.default)})"
        read = expecting(option.domain.expects, option.domain.read)
        parsing = {"action": "store_true"} if option.domain.is_switch else {"type": read}
        add(f"--{option.name.replace('_', '-')}", help=help_text.replace("%", "%%"), **parsing)


def expecting(what: str, read: Callable[[str], Any]) -> Callable[[str], Any]:
    """Wrap the parser `read` as an argparse `type`, so that a `ValueError` gives a helpful message.

    The message says "expected", followed by the description `what`.
    """

    def checked(text: str) -> Any:
        try:
            return read(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"expected {what}; got {text!r}") from None

    return checked


def print_rows(rows: Iterable[dict[str, Any]], output: str | None) -> None:
    """Print the rows as JSON or as CSV if `output` is "json" or "csv"; otherwise print nothing."""
    if output == "json":
        print(to_json([row | STAMP for row in rows]), end="")
    elif output == "csv":
        print(rows_to_csv(rows), end="")


def write_report(path: str, html: str) -> None:
    """Save a report, or raise `DataError` with the reason why it cannot be written."""
    try:
        Path(path).write_text(html, encoding="utf-8")
    except OSError as error:
        raise DataError(f"Cannot write {path}: {error.strerror}.") from None


def exit_status(error: Exception) -> int:
    """Return the exit status for an error: 2 for an invalid option, and 1 for anything else."""
    return 2 if isinstance(error, OptionError) else 1
