"""Figures of the Monte Carlo study: ranges of H against length, histograms and power curves."""

from collections.abc import Mapping, Sequence

import numpy as np

from hurstviz.core.inference.significance import band
from hurstviz.core.plots import style
from hurstviz.core.plots.lengths import band_traces, bands_of
from hurstviz.core.plots.style import Figure, Trace
from hurstviz.paper.power import H_GRID, WANTED_POWER, formula_bands
from hurstviz.paper.study import Column
from hurstviz.values import Floats

OTHER = "#8E5BD9"
OVERLAYS = {
    "published": (style.ACCENT, "dash"),
    "asymptotic": ("#B0548A", "dashdot"),
    "rule of thumb": (style.INK, "dot"),
}


def calibration_plot(
    column: Column,
    estimates: Mapping[int, Floats],
    level: float,
    overlays: Sequence[str] = (),
    other: tuple[str, Mapping[int, Floats]] | None = None,
) -> Figure:
    """Return a figure of an estimator's mean and central range on white noise, against length.

    `estimates` holds the simulated H by length. `overlays` names the formula-based ranges to add:
    "published", "asymptotic" or "rule of thumb". `other` is the name and the estimates of a second
    process to draw for comparison.
    """
    color = column.color
    data = band_traces(bands_of(estimates, level), color)
    bands_by_length = {length: formula_bands(column, length, level) for length in estimates}
    for name in overlays:
        if edges := [
            (n, *by_name[name]) for n, by_name in bands_by_length.items() if name in by_name
        ]:
            shade, dash = OVERLAYS[name]
            lengths, low, high = zip(*edges, strict=True)
            data.append(style.bounds(lengths, low, high, shade, name, dash))
    if other and other[1]:
        lengths, low, mean, high = zip(*bands_of(other[1], level), strict=True)
        data.append(style.bounds(lengths, low, high, OTHER, other[0], "solid"))
        data.append(style.points(lengths, mean, OTHER, f"mean of {other[0]}"))
    y = style.axis(f"H by {column.label}", range=_common_range(data))
    return style.figure(data, style.length_axis(list(estimates), base=16), y)


def _common_range(data: Sequence[Trace]) -> list[float]:
    """Return a y-axis range of about 0 to 1, widened if a trace goes beyond it.

    Using the same range for every method makes their spreads comparable.
    """
    heights = [y for trace in data for y in trace["y"] if y is not None]
    return [min(0, *heights) - 0.02, max(1, *heights) + 0.02]


def histogram(
    column: Column, values: Floats, length: int, level: float, overlays: Sequence[str]
) -> Figure:
    """Return a histogram of simulated estimates of H, with the ends of their central range marked.

    `overlays` names the formula-based ranges to mark as well.
    """
    counts, edges = np.histogram(values, bins=50)
    centres, color = (edges[1:] + edges[:-1]) / 2, column.color
    low, high = band(values, level)
    shades = [style.faint(color, 0.45 if low <= centre <= high else 1) for centre in centres]
    bars = {
        "type": "bar",
        "x": style.numbers(centres),
        "y": style.numbers(counts),
        "marker": {"color": shades},
    }
    shapes = [style.rule("x", edge, color, "solid") for edge in (low, high)]
    for name, formula_band in formula_bands(column, length, level).items():
        if name in overlays:
            shapes += [style.rule("x", edge, *OVERLAYS[name]) for edge in formula_band]
    x = style.axis(f"H by {column.label}, at L = {length:,}")
    return style.figure(
        [bars | {"name": "paths"}], x, style.axis("paths"), shapes=shapes, bargap=0.05
    )


def power_plot(curves: Mapping[Column, Floats], target: float) -> Figure:
    """Return a figure of each estimator's power against the true H, with `target` H marked."""
    data = [
        style.line(H_GRID, power, column.color, column.title, 2.5)
        for column, power in curves.items()
    ]
    y = style.axis("chance of detection", range=[0, 1.03], tickformat=".0%")
    shapes = [style.rule("y", WANTED_POWER), style.rule("x", target)]
    return style.figure(data, style.axis("true H"), y, showlegend=True, shapes=shapes)
