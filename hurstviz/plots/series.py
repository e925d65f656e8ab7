"""A series through time, and H through time."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.analysis.prepare import as_series
from hurstviz.plots.style import INK, Figure, axis, bounds, figure, line, points, ribbon, rule
from hurstviz.values import Floats

MOST_POINTS = 3000


def thinned(values: Floats, most: int = MOST_POINTS) -> NDArray[np.intp]:
    """Positions to draw: both ends, and the lowest and highest value of each stretch."""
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
    if isinstance(index, pd.DatetimeIndex):
        local = index.tz_localize(None)
        unit: Any = "D" if local.is_normalized else "ms"
        return list(np.datetime_as_string(local.values, unit=unit).tolist())
    return index.tolist()


def series_plot(series: pd.Series, y_title: str, selectable: bool = False) -> Figure:
    series = as_series(series)
    shown = series.iloc[thinned(series.to_numpy())]
    trace = line(places(shown.index), shown, INK, y_title, 1.2)
    trace["hovertemplate"] = "%{x}<br>%{y:.6g}<extra></extra>"
    select = {"dragmode": "select", "selectdirection": "h"} if selectable else {}
    margin = {"l": 70, "r": 14, "t": 8, "b": 28}
    x = axis(fixedrange=not selectable)
    return figure([trace], x, axis(y_title), margin=margin, **select)


def rolling_plot(frame: pd.DataFrame, color: str, whole: pd.Index) -> Figure:
    """`whole` is the series' index, so that the two plots share their time axis."""
    shown = frame.iloc[thinned(frame["h"].to_numpy())]
    x, ends, first = places(shown.index), places(frame.index[[0, -1]]), frame.iloc[0]
    data = [ribbon(ends, [first["low"]] * 2, [first["high"]] * 2, color, "band for one window")]
    path = line(x, shown["h"], color, f"H by {frame.attrs['label']}", 1.6)
    data.append(path | {"hovertemplate": "window ending %{x}<br>H = %{y:.3f}<extra></extra>"})
    if "simultaneous_low" in frame:
        low, high = first["simultaneous_low"], first["simultaneous_high"]
        data.append(bounds(ends, [low] * 2, [high] * 2, INK, "band for the whole path"))
    if len(frame) == 1:
        data.append(points(x, shown["h"], color, "the only window"))
    return figure(
        data,
        axis(range=places(whole[[0, -1]])),
        axis("H"),
        shapes=[rule("y", 0.5)],
        showlegend=True,
        hovermode="x",
        margin={"l": 70, "r": 14, "t": 30, "b": 28},
    )
