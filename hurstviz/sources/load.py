"""One door to every source of data."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from hurstviz.errors import DataError, OptionError
from hurstviz.sources.examples import EXAMPLES, load_example
from hurstviz.sources.provenance import attach, provenance_of
from hurstviz.sources.tidy import between

YAHOO = "yahoo:"


def load(
    source: Any, column: Any = None, start: Any = None, end: Any = None, **options: Any
) -> pd.Series:
    """A series, oldest first and without missing rows, from `start` to `end` inclusive.

    `source` is an example's name, "yahoo:TICKER", a path, an open file, a file's bytes or a
    DataFrame. A ticker takes the options `interval` and `stale`; a file takes `column` and the
    others of docs/data.md.
    """
    given = {
        name: value for name, value in {"column": column, **options}.items() if value is not None
    }
    if is_ticker(source):
        from hurstviz.sources.yahoo import download

        _check_options(given, ["interval", "stale", "deadline"], "A ticker")
        return download(source[len(YAHOO) :], start=start, end=end, **given)
    if is_example(source):
        _check_options(given, [], "An example")
        return restrict(load_example(source.lower()), start, end)

    from hurstviz.sources.files import MAX_BYTES, READ_OPTIONS, read_file

    _check_options(given, [*READ_OPTIONS, "name"], "A file")
    if isinstance(source, str):
        if not os.path.exists(os.path.expanduser(source)):
            raise DataError(
                f"There is no file or example named {source[:200]!r}. The examples are "
                f"{', '.join(EXAMPLES)}; for a ticker write yahoo:AAPL."
            )
        source = Path(source).expanduser()
    elif not isinstance(source, pd.DataFrame) and hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
        source = content.encode() if isinstance(content, str) else content
    if not isinstance(source, bytes | os.PathLike | pd.DataFrame):
        raise DataError(
            f"Cannot load a {type(source).__name__}: give an example's name, a path, yahoo:TICKER "
            "or a DataFrame. Numbers can go straight to hv.analyze."
        )
    return restrict(read_file(source, **given), start, end)


def is_ticker(source: Any) -> bool:
    return isinstance(source, str) and source.lower().startswith(YAHOO)


def is_example(source: Any) -> bool:
    return isinstance(source, str) and source.lower() in EXAMPLES


def restrict(series: pd.Series, start: Any, end: Any) -> pd.Series:
    """Part of a loaded series, which still knows where it came from."""
    provenance = provenance_of(series)
    part = between(series, start, end)
    return attach(part.copy(), provenance) if provenance and part is not series else part


def _check_options(given: dict[str, Any], known: list[str], kind: str) -> None:
    if unknown := [name for name in given if name not in known]:
        takes = ", ".join([*known, "start", "end"])
        raise OptionError(f"{kind} has no option {unknown[0]}. It takes {takes}.")
