"""The colours, axes, layout and basic traces that all figures share."""

import gzip
import math
import re
from collections.abc import Sequence
from functools import cache
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

Figure = dict[str, Any]
Trace = dict[str, Any]

# Colours that are legible on both a light and a dark background.
INK = "#66758A"
GRID = "rgba(128,140,155,0.18)"
ACCENT = "#B8860B"
MEMORY = "#8E5BD9"  # the colour of the long-memory model
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"
# Stands in for a band that is not drawn, so that a redraw with the band needs no further trace.
HIDDEN: Trace = {"type": "scatter", "x": [], "y": [], "visible": False}


def plotly_script() -> bytes:
    """Return the copy of plotly.js that comes with the plotly package, without importing plotly."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("hurstviz needs the plotly package to draw.")
    return (Path(spec.origin).parent / "package_data/plotly.min.js").read_bytes()


@cache
def packed_plotly(level: int = 3) -> bytes:
    """Return plotly.js compressed with gzip. A higher `level` is smaller and slower."""
    return gzip.compress(plotly_script(), compresslevel=level, mtime=0)


def plain(text: str) -> str:
    """Escape text so that plotly shows it literally, not as HTML tags, entities or $…$ formulas."""
    text = re.sub(r"[\0-\x1f\ufffe\uffff]", " ", text)  # XML forbids these, and so does SVG
    return escape(text, quote=False).replace("$", "&#36;")


def faint(color: str, opacity: float) -> str:
    """Return a hex colour as a CSS rgba() colour with this opacity."""
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def numbers(values: Any) -> list[float | None]:
    """Return the values as a list of floats for JSON, with None for NaN and infinities."""
    return [v if math.isfinite(v) else None for v in np.asarray(values, dtype=float).tolist()]


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    """Return the layout of an axis in the shared style; keywords override plotly settings."""
    lines = {"gridcolor": GRID, "zeroline": False, "fixedrange": True}
    digits = {"exponentformat": "power", "minexponent": 6}
    return {
        "title": {"text": plain(title), "standoff": 6, "font": {"size": 13}},
        "automargin": True,
        **lines,
        **digits,
        **more,
    }


def log_axis(title: str, values: Any, **more: Any) -> dict[str, Any]:
    """Return a logarithmic axis whose range covers `values`, with a few round ticks.

    Plotly's default ticks would crowd a small plot.
    """
    logs = np.log10(np.asarray(values, dtype=float))
    low, high = float(np.nanmin(logs)), float(np.nanmax(logs))
    pad = 0.05 * (high - low) or 0.1
    low, high = low - pad, high + pad
    digits = (1,) if high - low > 2.1 else (1, 3) if high - low > 1.5 else (1, 2, 5)
    powers = range(math.floor(low), math.ceil(high) + 1, 1 + int((high - low) // 6))
    ticks = [digit * 10.0**power for power in powers for digit in digits]
    ticks = [tick for tick in ticks if low <= math.log10(tick) <= high]
    if len(ticks) < 2:
        ticks = [float(f"{tick:.2g}") for tick in np.logspace(low + pad, high - pad, 3)]
    text = [f"{tick:,g}" for tick in ticks]
    if not 1e-4 <= ticks[0] <= ticks[-1] < 1e6:
        text = [_scientific(tick) for tick in ticks]
    return axis(title, type="log", range=[low, high], tickvals=ticks, ticktext=text, **more)


def _scientific(value: float) -> str:
    """Format a tick label in scientific notation, with the exponent as an HTML superscript."""
    digits, power = f"{value:.1e}".split("e")
    times = "" if digits == "1.0" else f"{float(digits):g}×"
    return f"{times}10<sup>{str(int(power)).replace('-', '−')}</sup>"


def length_axis(lengths: Sequence[int], base: int = 4) -> dict[str, Any]:
    """Return a logarithmic axis of series lengths, with ticks at powers of `base`.

    A very wide range gets ticks at powers of 16 instead.
    """
    low, high = min(lengths), max(lengths)
    base = base if high / low < 2000 else 16
    ticks = [n for n in (base**power for power in range(2, 12)) if low <= n <= high] or [low, high]
    labels = [f"{n:,}" for n in ticks]
    return log_axis("length L", lengths) | {"tickvals": ticks, "ticktext": labels}


def figure(data: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """Return a figure dict with these traces and axes, in the shared style."""
    transparent = "rgba(0,0,0,0)"
    return {
        "data": data,
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "font": {"family": FONT, "size": 13},
            "margin": {"l": 60, "r": 14, "t": 10, "b": 42},
            "paper_bgcolor": transparent,
            "plot_bgcolor": transparent,
            "showlegend": False,
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "hovermode": "closest",
            "dragmode": False,
            **layout,
        },
    }


def line(x: Any, y: Any, color: str, name: str, width: float = 2, dash: str = "solid") -> Trace:
    """Return a trace that joins the points with a line."""
    style = {"color": color, "width": width, "dash": dash}
    return {**_trace(x, y, name), "mode": "lines", "line": style}


def points(x: Any, y: Any, color: str, name: str, size: float = 7, **marker: Any) -> Trace:
    """Return a trace that draws the points as markers."""
    style = {"color": color, "size": size, **marker}
    return {**_trace(x, y, name), "mode": "markers", "marker": style}


def ribbon(x: Any, low: Any, high: Any, color: str, name: str, opacity: float = 0.16) -> Trace:
    """Return a trace that shades the area between `low` and `high`."""
    outline = _trace([*x, *x[::-1]], [*high, *low[::-1]], name)
    fill = {"fill": "toself", "fillcolor": color, "opacity": opacity, "hoverinfo": "skip"}
    return {**outline, **fill, "mode": "lines", "line": {"width": 0}, "meta": "outline"}


def bounds(x: Any, low: Any, high: Any, color: str, name: str, dash: str = "dash") -> Trace:
    """Return one trace with the lower and upper edges of a range, so they share a legend entry."""
    return line([*x, None, *x], [*low, math.nan, *high], color, name, 2, dash) | {"meta": "edges"}


def rule(across: str, at: float, color: str = INK, dash: str = "dot") -> dict[str, Any]:
    """Return a reference line at the value `at`: vertical for axis "x", horizontal for "y"."""
    along = "y" if across == "x" else "x"
    ends = {f"{across}0": at, f"{across}1": at, f"{along}0": 0, f"{along}1": 1}
    style = {"color": color, "width": 1.5, "dash": dash}
    return {"type": "line", f"{along}ref": "paper", **ends, "line": style}


def with_fixed_margins(plot: Figure, widest_label: int, top: int = 10) -> Figure:
    """Give the figure fixed margins, in place, and return it.

    `widest_label` is the number of characters in the longest y-axis tick label. With automatic
    margins, plotly would draw the figure twice at every move of a slider.
    """
    layout = plot["layout"]
    layout["xaxis"]["automargin"] = layout["yaxis"]["automargin"] = False
    layout["xaxis"]["tickangle"] = 0
    title = 26 if layout["yaxis"]["title"]["text"] else 0
    layout["margin"] = {"l": title + 10 + 8 * widest_label, "r": 16, "t": top, "b": 44}
    return plot


def _trace(x: Any, y: Any, name: str) -> Trace:
    """Return the fields that all scatter traces share: x, y and an escaped name."""
    x_values = numbers(x) if isinstance(x, np.ndarray) else list(x)
    return {"type": "scatter", "x": x_values, "y": numbers(y), "name": plain(name)}
