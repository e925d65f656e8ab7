"""Write results as JSON or CSV text, for other programs to read."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from hurstviz._version import __version__

FORMAT = 1  # the version of the layout of exported files
STAMP = {"format": FORMAT, "hurstviz": __version__}


def to_json(content: Any) -> str:
    """Serialise the content as JSON, writing null for NaN and infinity, which JSON lacks."""
    finite = _missing_as_none(content, lambda number: not math.isfinite(number))
    return json.dumps(finite, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _missing_as_none(content: Any, is_missing: Callable[[float], bool]) -> Any:
    """Copy nested dicts and lists, replacing by None each float for which `is_missing` is true.

    Tuples become lists, and NumPy scalars become Python scalars.
    """
    if isinstance(content, Mapping):
        return {key: _missing_as_none(value, is_missing) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_missing_as_none(value, is_missing) for value in content]
    if hasattr(content, "item"):  # a NumPy scalar
        content = content.item()
    return None if isinstance(content, float) and is_missing(content) else content


def rows_to_csv(rows: Iterable[Mapping[str, Any]]) -> str:
    """Return the rows as CSV text, with added columns for the format and hurstviz versions.

    NaN becomes an empty cell, and text that a spreadsheet would run as a formula is escaped.
    """
    stamped = [{**_missing_as_none(row, math.isnan), **STAMP} for row in rows]
    output = io.StringIO()
    names = list(dict.fromkeys(name for row in stamped for name in row))
    writer = csv.DictWriter(output, names, lineterminator="\n")
    if stamped:
        writer.writeheader()
    writer.writerows(
        {name: _escape_formula(value) for name, value in row.items()} for row in stamped
    )
    return output.getvalue()


def _escape_formula(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula.

    Runs of whitespace become single spaces. Values other than strings are returned unchanged.
    """
    if not isinstance(value, str):
        return value
    # A spreadsheet that splits on tabs or semicolons can start a new cell inside this text.
    text = " ".join(value.split())
    for sign in "=+-@":
        text = text.replace(f";{sign}", f";'{sign}")
    return f"'{text}" if text.startswith(tuple("=+-@")) else text
