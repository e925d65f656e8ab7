"""Helpers to export a figure: its data as CSV, its title, and a file name."""

import re
from base64 import b64decode
from collections.abc import Iterator
from html import unescape
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from hurstviz.core.plots.series import Thinned, places
from hurstviz.core.plots.style import Figure, Trace
from hurstviz.export import rows_to_csv

_ROWS_AT_ONCE = 20_000


def file_stem(subject: str, *more: str) -> str:
    """Return a file name without extension, made from the description of a series and more words.

    The name of the series is put first: "the returns of big.csv" gives "big-returns".
    """
    named = re.sub(r"\.[a-z]{2,7}\b", "", re.sub("^the (.*?) of (.*)", r"\2 \1", subject))
    return "-".join(re.findall(r"\w+", " ".join([named[:80], *more]).lower())) or "hurstviz"


def title_of(figure: Figure) -> str:
    """Return the figure's title, or "Y against X" from its axis titles if it has none."""
    x, y = _axis_titles(figure)
    return _text(figure["layout"].get("title", {}).get("text")) or f"{y} against {x}"


def _axis_titles(figure: Figure) -> list[str]:
    """Return the x and y axis titles as plain text, with a default for an untitled axis."""
    meta = _meta(figure)
    defaults = {"x": "time" if "time" in meta else "x", "y": "row" if "rows" in meta else "y"}
    titles = {name: figure["layout"].get(f"{name}axis", {}).get("title", {}) for name in defaults}
    return [_text(title.get("text")) or defaults[name] for name, title in titles.items()]


def _meta(figure: Figure) -> dict[str, Any]:
    """Return the figure's `layout.meta` if it is a dict, and otherwise an empty dict."""
    meta = figure["layout"].get("meta")
    return meta if isinstance(meta, dict) else {}


def figure_csv(figure: Figure, most_points: float = np.inf) -> str:
    """Return the figure's data as CSV, with a row for each point of each trace.

    A line that was downsampled for display is exported in full if it has at most `most_points`.
    """
    x, y = _axis_titles(figure)
    if len({"series", x, y}) < 3:
        x, y = "x", "y"
    row_labels = dict(enumerate(_meta(figure).get("rows", ())))
    rows = (
        {
            "series": name,
            x: x_value,
            y: row_labels.get(round(y_value), "") if row_labels else y_value,
        }
        for trace in figure["data"]
        for name, x_value, y_value in _points(trace, most_points)
    )
    text = [rows_to_csv(islice(rows, _ROWS_AT_ONCE))]
    while chunk := rows_to_csv(islice(rows, _ROWS_AT_ONCE)):
        text.append(chunk.partition("\n")[2])
    return "".join(text)


def _points(trace: Trace, most_points: float) -> Iterator[tuple[str, Any, Any]]:
    """Return an iterator of (name, x, y) over the points of a trace.

    A trace that draws a range is split into its lower and upper edges.
    """
    name, kind = _text(trace.get("name")), trace.get("meta")
    x, y = (_values(trace.get(axis, ())) for axis in "xy")
    if isinstance(y, Thinned) and len(y.whole) <= most_points:
        x, y = places(y.whole.index), y.whole.tolist()
    elif kind == "thinned":
        name += " (highs and lows only)"
    pairs = [pair for pair in zip_longest(x, y) if pair != (None, None)]
    half = len(pairs) // 2
    lines = {name: pairs}
    if kind == "outline":
        lines = {f"{name}, low": pairs[: half - 1 : -1], f"{name}, high": pairs[:half]}
    elif kind == "edges":
        lines = {f"{name}, low": pairs[:half], f"{name}, high": pairs[half:]}
    return ((title, *pair) for title, line in lines.items() for pair in line)


def _values(given: Any) -> Any:
    """Return a trace's x or y values, decoded if plotly has stored them as a base64 array."""
    if isinstance(given, dict):
        return np.frombuffer(b64decode(given["bdata"]), given["dtype"]).tolist()
    return given


def _text(marked_up: str | None) -> str:
    """Convert plotly's HTML-like markup to plain text."""
    return unescape(re.sub("<[^>]*>", "", (marked_up or "").replace("<br>", " ")))
