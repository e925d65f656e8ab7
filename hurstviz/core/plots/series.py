"""Plots against time: the series itself, and rolling estimates of H."""

import textwrap
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.core.plots import style
from hurstviz.core.plots.style import Figure, Trace
from hurstviz.values import Floats, edges_of

MOST_POINTS = 10_000
_TITLE_WIDTH = 13  # characters of a y-axis title that fit beside the shortest plot


class Thinned(list[float | None]):
    """The y values of a series after downsampling for display. `whole` keeps all for export."""

    whole: pd.Series


def thinned(values: Floats, most: int = MOST_POINTS) -> NDArray[np.intp]:
    """Return the indices of the values to draw, downsampling a long series to about `most` points.

    The first and last values are kept, and the minimum and maximum of each short segment.
    """
    if len(values) <= most:
        return np.arange(len(values))
    size = -(-len(values) // (most // 2 - 1))
    stretches = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    gaps = np.isnan(stretches)
    lowest = np.where(gaps, np.inf, stretches).argmin(axis=1)
    highest = np.where(gaps, -np.inf, stretches).argmax(axis=1)
    starts = np.arange(len(stretches)) * size
    return np.unique(np.concatenate([[0, len(values) - 1], starts + lowest, starts + highest]))


def places(index: pd.Index) -> list[Any]:
    """Convert a pandas index to x values for plotly: numbers stay, and other labels become text."""
    if isinstance(index, pd.PeriodIndex):
        index = pd.DatetimeIndex(edges_of(index))
    if index.nlevels > 1 or index.dtype.kind in "mO":
        return [str(label) for label in index]
    if isinstance(index, pd.DatetimeIndex):
        local = index.tz_localize(None)
        unit: Any = "D" if local.is_normalized else "ms"
        return list(np.datetime_as_string(local.values, unit=unit).tolist())
    return index.tolist()


def path(series: pd.Series, color: str, name: str, width: float) -> Trace:
    """Return a line trace of the series against its index, downsampled if it is long."""
    shown = series.iloc[thinned(series.to_numpy())]
    trace = style.line(places(shown.index), shown, color, name, width)
    if len(shown) < len(series):
        trace |= {"y": Thinned(trace["y"]), "meta": "thinned"}
        trace["y"].whole = series
    return trace


def through_time(index: pd.Index) -> dict[str, str]:
    """Return the `layout.meta` that makes a figure zoomable along its time axis.

    It names the first and last time. Figures with the same value zoom together.
    """
    return {"time": " to ".join(map(str, places(index[[0, -1]]))) if len(index) else ""}


def series_plot(series: pd.Series, y_title: str, selectable: bool = False) -> Figure:
    """Return a line plot of the series. If `selectable`, dragging selects a range of time."""
    trace = path(series, style.INK, y_title, 1.2)
    trace["hovertemplate"] = "%{x}<br>%{y:.6g}<extra></extra>"
    select = {"dragmode": "select", "selectdirection": "h"} if selectable else {}
    margin = {"l": 70, "r": 14, "t": 8, "b": 28}
    x = style.axis(fixedrange=not selectable)
    del x["title"]  # even an empty title takes room
    y = style.axis(y_title)
    title = textwrap.wrap(y_title, _TITLE_WIDTH, max_lines=2, placeholder="…")
    y["title"]["text"] = "<br>".join(map(style.plain, title))
    return style.figure([trace], x, y, margin=margin, meta=through_time(series.index), **select)


def rolling_plot(frame: pd.DataFrame, color: str, whole: pd.Index) -> Figure:
    """Return a figure of rolling estimates of H against time, with their ranges under the null.

    `whole` is the index of the full series, so that the time axis matches the plot of the series.
    """
    ends, first = places(frame.index[[0, -1]]), frame.iloc[0]
    pointwise = simultaneous = style.HIDDEN
    if "low" in frame:
        low, high = first["low"], first["high"]
        pointwise = style.ribbon(ends, [low] * 2, [high] * 2, color, "band for one window")
    if "simultaneous_low" in frame:
        low, high = first["simultaneous_low"], first["simultaneous_high"]
        simultaneous = style.bounds(
            ends, [low] * 2, [high] * 2, style.INK, "band for the whole path"
        )
    hover = {"hovertemplate": "window ending %{x}<br>H = %{y:.3f}<extra></extra>"}
    data = [pointwise, path(frame["h"], color, _name_of_h(frame), 1.6) | hover, simultaneous]
    if len(frame) == 1:
        data.append(style.points(ends[:1], frame["h"], color, "the only window"))
    return style.figure(
        data,
        style.axis(range=places(whole[[0, -1]]), hoverformat=_hover_format(whole)),
        style.axis("H"),
        shapes=[style.rule("y", 0.5)],
        showlegend=True,
        hovermode="x",
        meta=through_time(whole),
        margin={"l": 70, "r": 14, "t": 30, "b": 28},
    )


def several_rolling_plot(table: pd.DataFrame) -> Figure:
    """Return a figure of rolling estimates of H against time, with a line for each series."""
    from plotly.colors import qualitative

    lines = zip(table["h"].items(), cycle(qualitative.D3))
    data = [path(h.dropna(), color, str(name), 1.6) for (name, h), color in lines]
    x = style.axis(hoverformat=_hover_format(table.index))
    margin = {"l": 70, "r": 14, "t": 30, "b": 28}
    layout = {"shapes": [style.rule("y", 0.5)], "showlegend": True, "margin": margin}
    return style.figure(data, x, style.axis(_name_of_h(table)), **layout)


def _name_of_h(table: pd.DataFrame) -> str:
    """Return the label of rolling estimates, such as "H by DFA", or "H" if no method is named."""
    return f"H by {table.attrs['label']}" if "label" in table.attrs else "H"


def _hover_format(index: pd.Index) -> str:
    """Return the date format for tooltips, or "" if the index has no dates.

    Without one, plotly rounds a date to the precision of the axis ticks.
    """
    if not isinstance(index, pd.DatetimeIndex):
        return ""
    return "%Y-%m-%d" if index.is_normalized else "%Y-%m-%d %H:%M:%S"
