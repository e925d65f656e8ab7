"""The study's figures: bands against length, histograms and power curves."""

from collections.abc import Mapping, Sequence

import numpy as np

from hurstviz.inference.significance import band
from hurstviz.montecarlo.power import H_GRID, WANTED_POWER, rival_bands
from hurstviz.montecarlo.study import Column
from hurstviz.plots.lengths import band_traces, bands_of
from hurstviz.plots.style import (
    ACCENT,
    INK,
    Figure,
    Trace,
    axis,
    bounds,
    faint,
    figure,
    length_axis,
    line,
    numbers,
    points,
    rule,
)
from hurstviz.values import Floats

OTHER = "#8E5BD9"
OVERLAYS = {
    "published": (ACCENT, "dash"),
    "asymptotic": ("#B0548A", "dashdot"),
    "rule of thumb": (INK, "dot"),
}


def calibration_plot(
    column: Column,
    estimates: Mapping[int, Floats],
    level: float,
    overlays: Sequence[str] = (),
    other: tuple[str, Mapping[int, Floats]] | None = None,
) -> Figure:
    """White noise's band, with the rival bands in `overlays` and the band of an `other` process."""
    color = column.color
    data = band_traces(bands_of(estimates, level), color)
    rivals = {length: rival_bands(column, length, level) for length in estimates}
    for name in overlays:
        if edges := [(n, *found[name]) for n, found in rivals.items() if name in found]:
            shade, dash = OVERLAYS[name]
            lengths, low, high = zip(*edges, strict=True)
            data.append(bounds(lengths, low, high, shade, name, dash))
    if other and other[1]:
        lengths, low, mean, high = zip(*bands_of(other[1], level), strict=True)
        data.append(bounds(lengths, low, high, OTHER, other[0], "solid"))
        data.append(points(lengths, mean, OTHER, f"mean of {other[0]}"))
    y = axis(f"H by {column.label}", range=_common_range(data))
    return figure(data, length_axis(list(estimates), base=16), y)


def _common_range(data: Sequence[Trace]) -> list[float]:
    """The axis from 0 to 1, so that methods' widths compare, unless a band needs more."""
    heights = [y for trace in data for y in trace["y"] if y is not None]
    return [min(0, *heights) - 0.02, max(1, *heights) + 0.02]


def histogram(
    column: Column, values: Floats, length: int, level: float, overlays: Sequence[str]
) -> Figure:
    counts, edges = np.histogram(values, bins=50)
    centres, color = (edges[1:] + edges[:-1]) / 2, column.color
    low, high = band(values, level)
    shades = [faint(color, 0.45 if low <= centre <= high else 1) for centre in centres]
    bars = {"type": "bar", "x": numbers(centres), "y": numbers(counts), "marker": {"color": shades}}
    shapes = [rule("x", edge, color, "solid") for edge in (low, high)]
    for name, rival in rival_bands(column, length, level).items():
        if name in overlays:
            shapes += [rule("x", edge, *OVERLAYS[name]) for edge in rival]
    x = axis(f"H by {column.label}, at L = {length:,}")
    return figure([bars | {"name": "paths"}], x, axis("paths"), shapes=shapes, bargap=0.05)


def power_plot(curves: Mapping[Column, Floats], target: float) -> Figure:
    data = [line(H_GRID, power, one.color, one.title, 2.5) for one, power in curves.items()]
    y = axis("chance of detection", range=[0, 1.03], tickformat=".0%")
    shapes = [rule("y", WANTED_POWER), rule("x", target)]
    return figure(data, axis("true H"), y, showlegend=True, shapes=shapes)
