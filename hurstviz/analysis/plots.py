"""What model selection found: over the series, and in its spectrum."""

import numpy as np
import pandas as pd

from hurstviz.estimators.kernels.likelihood import FREQUENCY
from hurstviz.plots.loglog import side_by_side
from hurstviz.plots.series import path, series_plot
from hurstviz.plots.style import ACCENT, INK, MEMORY, Figure, faint, figure, line, log_axis, points
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.preparation.structure import Structure
from hurstviz.selection.deterministic import Regression
from hurstviz.selection.fitting import FittedModel, FittedModels
from hurstviz.values import Floats


def series_as_explained(
    data: PreparedSeries, structure: Structure, selectable: bool = False
) -> Figure:
    """The analysed values under the fitted season and level, or what a removal left of them."""
    title = data.noun or data.provenance.unit or "value"
    if data.removal:
        rest = data.sample.values * data.sample.sd + data.sample.mean
        return series_plot(
            pd.Series(rest, data.series.index), f"{title}, after removal", selectable
        )
    drawn = series_plot(data.series, title, selectable)
    parts = []
    if structure.season.any():
        parts.append((structure.level + structure.season, "fitted season", ACCENT, 1.8))
    if structure.shifts or structure.trend:
        parts.append((structure.level, "fitted level", ACCENT, 3))
    if parts:
        drawn["data"][0]["line"]["color"] = faint(INK, 0.55)
    for values, name, color, width in parts:
        trace = path(pd.Series(values, data.series.index), color, name, width)
        drawn["data"].append(trace | {"hovertemplate": "%{x}<br>%{y:.6g}"})
    return drawn


def spectrum_plot(fitted: FittedModels, h_identified: bool) -> Figure:
    """The binned periodogram, and what the best model of each kind expects there."""
    bins = fitted.bins
    x = bins.grid[FREQUENCY] / fitted.stride
    power = bins.power(fitted.values[:: fitted.stride]) / bins.counts
    fractional, rival = (_expected(fitted, one) for one in (fitted.h_model, fitted.rival))
    h = f", H = {fitted.h_model.h:.2f}" if h_identified else ""
    data = [
        points(x, power, faint(INK, 0.75), "periodogram", 6) | {"showlegend": False},
        line(x, fractional, MEMORY, f"with long memory{h}", 2.5),
        line(x, rival, ACCENT, "without", 2.5, "dash"),
    ]
    heights = np.concatenate([np.maximum(power, fractional.min() / 30), fractional, rival])
    axes = log_axis("frequency, cycles per value", x), log_axis("power, over its mean", heights)
    return figure(data, *axes, showlegend=True, margin={"l": 60, "r": 14, "t": 30, "b": 42})


def _expected(fitted: FittedModels, model: FittedModel) -> Floats:
    """The spectrum of the model's noise, plus the periodogram of its deterministic part."""
    regression = Regression(len(fitted.values), model.deterministic.sinusoids, fitted.timeline)
    part = regression.fitted(fitted.values[None], model.deterministic)[0, :: fitted.stride]
    return np.asarray(fitted.spectrum(model) + fitted.bins.power(part) / fitted.bins.counts)


def explanation_row(data: PreparedSeries, structure: Structure, h_identified: bool) -> Figure:
    series = series_as_explained(data, structure)
    spectrum = spectrum_plot(data.models.fitted, h_identified)
    series["data"] = [trace | {"showlegend": False} for trace in series["data"]]
    series["layout"] |= {"meta": {}, "showlegend": True, "margin": spectrum["layout"]["margin"]}
    series["layout"]["legend"] |= {"x": 1, "xanchor": "right"}  # over the spectrum
    return side_by_side([series, spectrum])
