"""Teaching plots that show each step of R/S, DFA and GPH on the user's series."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hurstviz.core.estimators.classical.boxes import BoxEstimator
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.plots import style
from hurstviz.core.plots.loglog import loglog
from hurstviz.core.plots.series import path, through_time
from hurstviz.core.plots.style import Figure, Trace
from hurstviz.values import Floats


@dataclass(frozen=True, eq=False)
class BoxDetails:
    """The intermediate results of R/S or DFA in one box (segment) of the series.

    Attributes
    ----------
    start : int
        The position of the box's first value, counted from 0.
    walk : ndarray
        The running sum of the deviations from the box's mean, in the data's unit.
    trend : ndarray
        The polynomial that DFA fits to `walk`.
    deviation : float
        The standard deviation of the values in the box, in the data's unit.
    statistic : float
        The box's rescaled range R/S, or its DFA fluctuation in the data's unit.
    """

    start: int
    walk: Floats
    trend: Floats
    deviation: float
    statistic: float


def box_details(estimate: Fit, size: int, number: int) -> BoxDetails:
    """Return the intermediate results of R/S or DFA in box `number` (from 0) of this `size`."""
    assert isinstance(estimate.estimator, BoxEstimator)
    curve = replace(estimate.estimator.curve, sizes=(size,), pooled=False, overlap=0.0)
    start = number * size
    values = estimate.sample.values[start : start + size]
    log_statistic = curve.measure(values[None].copy())
    walk = np.cumsum(values - values.mean()) * estimate.sample.sd
    time = np.arange(size)
    trend = np.polynomial.Polynomial.fit(time, walk, max(0, curve.order))(time)
    deviation = float(values.std(ddof=1)) * estimate.sample.sd
    return BoxDetails(start, walk, trend, deviation, float(estimate.in_units(log_statistic)[0, 0]))


def band_pass(estimate: Fit, first: int, last: int) -> Floats:
    """Return the series band-pass filtered to the Fourier frequencies numbered `first` to `last`.

    The result is in the data's unit, without the mean.
    """
    spectrum = np.fft.rfft(estimate.sample.values)
    spectrum[:first] = spectrum[last + 1 :] = 0
    return np.fft.irfft(spectrum, estimate.length) * estimate.sample.sd


def _path(values: Floats, color: str, name: str, width: float, start: int = 0) -> Trace:
    """Return a line trace of the values against their positions, which begin at `start` + 1."""
    return path(pd.Series(values, range(start + 1, start + 1 + len(values))), color, name, width)


def _zoom_meta(estimate: Fit) -> dict[str, str]:
    """Return the `layout.meta` that makes plots of this series against position zoom together."""
    return through_time(pd.RangeIndex(1, estimate.length + 1))


def boxes_plot(estimate: Fit, size: int, number: int) -> Figure:
    """Return a plot of the series cut into boxes of `size` values, highlighting box `number`."""
    sample, color = estimate.sample, estimate.estimator.color
    values = sample.values * sample.sd + sample.mean
    count, start = len(values) // size, number * size
    # Past 150 boxes their edges would run together, so only those near the chosen one are drawn.
    first = max(0, min(number - 75, count - 150))
    edges = np.arange(first, min(count, first + 150) + 1) * size + 0.5
    edge_heights = np.tile([values.min(), values.max(), np.nan], len(edges))
    data = [
        style.line(np.repeat(edges, 3), edge_heights, style.faint(color, 0.45), "box edges", 1)
        | {"hoverinfo": "skip"},
        _path(values, style.faint(style.INK, 0.6), "series", 1),
        _path(values[start : start + size], color, "chosen box", 1.6, start),
    ]
    span = {"x0": start + 0.5, "x1": start + size + 0.5, "y0": 0, "y1": 1, "yref": "paper"}
    shade = {"type": "rect", **span, "fillcolor": style.faint(color, 0.15), "line": {"width": 0}}
    return style.figure(
        data, style.axis("position"), style.axis("value"), shapes=[shade], meta=_zoom_meta(estimate)
    )


def box_plot(estimate: Fit, box: BoxDetails) -> Figure:
    """Return a plot of the running sum in one box, with its range (R/S) or fitted trend (DFA)."""
    data = [_path(box.walk, estimate.estimator.color, "cumulated values", 2.2, box.start)]
    shapes = []
    if estimate.method == "rs":
        extremes = [box.walk.min(), box.walk.max()]
        where = box.start + 1 + int(box.walk.argmax())
        data.append(style.line([where] * 2, extremes, style.ACCENT, "range R", 4))
        shapes = [style.rule("y", float(height), style.ACCENT) for height in extremes]
    else:
        between = {"fill": "tonexty", "fillcolor": style.faint(style.ACCENT, 0.2)}
        data.append(_path(box.trend, style.ACCENT, "trend", 2.5, box.start) | between)
    return style.figure(
        data,
        style.axis("position"),
        style.axis("cumulated deviations"),
        shapes=shapes,
        showlegend=True,
    )


def waves_plot(estimate: Fit, first: int, last: int, name: str, behind: bool) -> Figure:
    """Return a plot of the part of the series at the Fourier frequencies `first` to `last`.

    If `behind` is true, the centred series is drawn faintly behind it.
    """
    sample = estimate.sample
    data = (
        [_path(sample.values * sample.sd, style.faint(style.INK, 0.4), "series", 1)]
        if behind
        else []
    )
    data.append(_path(band_pass(estimate, first, last), estimate.estimator.color, name, 2.2))
    return style.figure(
        data, style.axis("position"), style.axis("deviation"), meta=_zoom_meta(estimate)
    )


def marked_loglog(estimate: Fit, at: int) -> Figure:
    """Return the estimate's log-log plot with a ring around the point at index `at`."""
    method, plot = estimate.curve_estimator, loglog(estimate)
    y = estimate.in_units(method.ordinates(estimate.curve))[at]
    ring = {"symbol": "circle-open", "line": {"width": 3}}
    plot["data"].append(
        style.points([float(method.abscissae[at])], [y], style.ACCENT, "this point", 20, **ring)
    )
    return plot
