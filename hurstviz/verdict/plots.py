"""Plots of the fitted models: the fitted mean drawn on top of the series, and the spectra."""

import numpy as np
import pandas as pd

from hurstviz.core.estimators.kernels.likelihood import FREQUENCY
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.plots import style
from hurstviz.core.plots.loglog import side_by_side
from hurstviz.core.plots.series import path, series_plot
from hurstviz.core.plots.style import Figure
from hurstviz.models.deterministic import Regression
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.series.prepare import PreparedSeries
from hurstviz.values import Floats
from hurstviz.verdict.implications.finalists import WITH, label_of
from hurstviz.verdict.structure import Structure


def series_as_explained(
    data: PreparedSeries, structure: Structure, tested: Sample, selectable: bool = False
) -> Figure:
    """Plot the analysed series with its fitted seasonal cycle and level drawn over it.

    `tested` holds the values that the classical tests receive. If cycles, a trend or shifts were
    removed from them with `remove=`, they are plotted instead.
    """
    title = data.transform.noun or data.provenance.unit or "value"
    if tested.removal:
        residuals = tested.values * tested.sd + tested.mean
        return series_plot(
            pd.Series(residuals, data.series.index), f"{title}, after removal", selectable
        )
    plot = series_plot(data.series, title, selectable)
    overlays = []
    if structure.season.any():
        overlays.append((structure.level + structure.season, "fitted season", style.ACCENT, 1.8))
    if structure.shifts or structure.trend:
        overlays.append((structure.level, "fitted level", style.ACCENT, 3))
    if overlays:
        plot["data"][0]["line"]["color"] = style.faint(style.INK, 0.55)
    for values, name, color, width in overlays:
        trace = path(pd.Series(values, data.series.index), color, name, width)
        plot["data"].append(trace | {"hovertemplate": "%{x}<br>%{y:.6g}"})
    return plot


def spectrum_plot(fitted: FittedModels, h_identified: bool) -> Figure:
    """Plot the periodogram with the spectra of the best models with and without long memory."""
    bins = fitted.bins
    x = bins.grid[FREQUENCY] / fitted.stride
    power = bins.power(fitted.values[:: fitted.stride]) / bins.counts
    fractional, rival = (
        _expected_periodogram(fitted, model) for model in (fitted.h_model, fitted.rival)
    )
    h_label = f", H = {fitted.h_model.h:.2f}" if h_identified else ""
    data = [
        style.points(x, power, style.faint(style.INK, 0.75), "periodogram", 6)
        | {"showlegend": False},
        style.line(x, fractional, style.MEMORY, label_of(WITH, fitted.h_model) + h_label, 2.5),
        style.line(x, rival, style.ACCENT, "without", 2.5, "dash"),
    ]
    y_values = np.concatenate([np.maximum(power, fractional.min() / 30), fractional, rival])
    axes = (
        style.log_axis("frequency, cycles per value", x),
        style.log_axis("power, over its mean", y_values),
    )
    return style.figure(data, *axes, showlegend=True, margin={"l": 60, "r": 14, "t": 30, "b": 42})


def _expected_periodogram(fitted: FittedModels, model: FittedModel) -> Floats:
    """Return the periodogram that a model predicts in each frequency bin.

    It is the spectrum of the model's noise plus the periodogram of its cycles, trend and shifts.
    """
    regression = Regression(len(fitted.values), model.deterministic.sinusoids, fitted.timeline)
    deterministic_values = regression.fitted(fitted.values[None], model.deterministic)[
        0, :: fitted.stride
    ]
    return np.asarray(
        fitted.spectrum(model) + fitted.bins.power(deterministic_values) / fitted.bins.counts
    )


def explanation_row(series: Figure, spectrum: Figure) -> Figure:
    """Return one figure with the series and its fit on the left, and the spectrum on the right."""
    series["data"] = [trace | {"showlegend": False} for trace in series["data"]]
    series["layout"] |= {"meta": {}, "showlegend": True, "margin": spectrum["layout"]["margin"]}
    series["layout"]["legend"] |= {"x": 1, "xanchor": "right"}  # the legend belongs to the spectrum
    return side_by_side([series, spectrum])
