"""Results for other programs: JSON and CSV."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

from hurstviz._version import __version__

FORMAT = 1
STAMP = {"format": FORMAT, "hurstviz": __version__}


def to_json(content: Any) -> str:
    return json.dumps(_without_nan(content), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _without_nan(content: Any) -> Any:
    if isinstance(content, Mapping):
        return {key: _without_nan(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_without_nan(value) for value in content]
    if hasattr(content, "item"):  # a NumPy scalar
        content = content.item()
    return None if isinstance(content, float) and math.isnan(content) else content


def rows_to_csv(rows: Iterable[Mapping[str, Any]]) -> str:
    stamped = [{**_without_nan(row), **STAMP} for row in rows]
    output = io.StringIO()
    names = list(dict.fromkeys(name for row in stamped for name in row))
    writer = csv.DictWriter(output, names, lineterminator="\n")
    if stamped:
        writer.writeheader()
    writer.writerows({name: _inert(value) for name, value in row.items()} for row in stamped)
    return output.getvalue()


def _inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str):
        return value
    # Where the separator is a semicolon or a tab, a cell can begin in the middle of our text.
    text = " ".join(value.split())
    for sign in "=+-@":
        text = text.replace(f";{sign}", f";'{sign}")
    return f"'{text}" if text.startswith(tuple("=+-@")) else text
