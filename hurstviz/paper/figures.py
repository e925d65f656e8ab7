"""The eleven figures of Weron (2002), redrawn from a Monte Carlo study."""

from typing import Any

import numpy as np

from hurstviz.core.estimators.classical.published_bands import form_of
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.plots import style
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.lengths import bands_of
from hurstviz.core.plots.loglog import loglog, side_by_side
from hurstviz.core.plots.style import Figure
from hurstviz.errors import OptionError
from hurstviz.paper.power import formula_bands
from hurstviz.paper.printed import columns_of, corrected_columns
from hurstviz.paper.shipped import shipped_study
from hurstviz.paper.study import BOUNDS, Column, Study
from hurstviz.paper.study_plots import OTHER, OVERLAYS, calibration_plot
from hurstviz.values import whole

_LEVEL = 0.95
_EXAMPLE_LENGTH = 16_384
# Figures 4 to 11 come in pairs: the regression of the quantiles, then the resulting range. Each
# pair is given by a method and an index into the study's cutoffs for that method.
_PAIRS = (("rsal", 0), ("dfa", 0), ("dfa", -1), ("gph", 0))
# The formula-based ranges that are drawn over each method's simulated range.
_OVERLAYS_BY_METHOD = {
    "rsal": ("published", "rule of thumb"),
    "dfa": ("published",),
    "gph": ("published", "asymptotic"),
}


def figure(number: int, study: Study | None = None) -> Any:
    """Redraw one of the figures of Weron (2002) from a Monte Carlo study.

    Parameters
    ----------
    number : int
        The figure's number in the paper, from 1 to 11. Figures 6 and 7 show DFA with the study's
        lowest cutoff (smallest box size), and Figures 8 and 9 with its highest.
    study : Study, optional
        The simulation results to draw; by default those of `shipped_study`.

    Returns
    -------
    plotly.graph_objects.Figure

    Raises
    ------
    DataError
        If `number` is not from 1 to 11, or if the study has no estimates for a method that the
        figure shows.

    Examples
    --------
    >>> len(paper.figure(2).data)
    5
    """
    if whole(number, "The figure's number", 1) > 11:
        raise OptionError(f"The paper has Figures 1 to 11; got {number}.")
    study = study or shipped_study()
    if number <= 3:
        caption, plot = (_loglog_figure, _means_figure, _quantiles_figure)[number - 1](study)
    else:
        pair, is_band = divmod(number - 4, 2)
        caption, plot = (_band_figure if is_band else _regression_figure)(
            study, _column(study, *_PAIRS[pair])
        )
    if not plot["data"]:
        raise OptionError(
            f"Figure {number} shows the methods rs, dfa and gph, and this study has none of them. "
            "Study.plot draws any method."
        )
    heading = {"text": f"<b>Figure {number}.</b> {caption}", "font": {"size": 15}}
    plot["layout"] |= {
        "title": {**heading, "x": 0, "y": 0.97, "yanchor": "top"},
        "showlegend": number > 1,
        "legend": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "margin": {"l": 60, "r": 14} | ({"t": 70, "b": 50} if number == 1 else {"t": 40, "b": 110}),
        "height": 360 if number == 1 else 430,
    }
    return as_plotly(plot)


def _column(study: Study, method: str, index: int) -> Column:
    """Return the study's estimator of this method at `index`, in order of rising cutoff."""
    if columns := columns_of(study, method):
        return columns[index]
    raise OptionError(
        f"This study has no {method} estimates: its lengths are too short for that cutoff."
    )


def _color(study: Study, column: Column) -> str:
    """Return the estimator's plot colour; DFA estimators after the first get a different one."""
    return OTHER if column in columns_of(study, "dfa")[1:] else column.color


def _loglog_figure(study: Study) -> tuple[str, Figure]:
    """Return the caption and plot of Figure 1: log-log plots of R/S, DFA and GPH on one series."""
    rng = np.random.default_rng(study.seed)
    sample = Sample.of(study.process.draw(rng, 1, _EXAMPLE_LENGTH)[0])
    estimators = [
        _column(study, method, 0).estimator(_EXAMPLE_LENGTH) for method in _OVERLAYS_BY_METHOD
    ]
    panels = [loglog(Fit.of(sample, estimator)) for estimator in estimators if estimator]
    return f"Three estimates from one path of {_EXAMPLE_LENGTH:,} values", side_by_side(panels)


def _means_figure(study: Study) -> tuple[str, Figure]:
    """Return the caption and plot of Figure 2: each estimator's mean H against series length."""
    data = []
    for column in columns_of(study, "rs", "rsal", "dfa", "gph"):
        lengths, _, mean, _ = zip(*bands_of(study.of(column), _LEVEL), strict=True)
        trace = style.line(lengths, mean, _color(study, column), column.label)
        data.append(trace | {"mode": "lines+markers"})
    return f"Mean estimate over {study.paths:,} paths", _against_length(study, data, "mean H")


def _quantiles_figure(study: Study) -> tuple[str, Figure]:
    """Return the caption and plot of Figure 3: the 2.5% and 97.5% quantiles of H against length."""
    data = []
    for column in corrected_columns(study):
        lengths, low, _, high = zip(*bands_of(study.of(column), _LEVEL), strict=True)
        trace = style.bounds(lengths, low, high, _color(study, column), column.label, "solid")
        data.append(trace | {"mode": "lines+markers"})
    return "The 2.5% and 97.5% quantiles", _against_length(study, data, "H")


def _against_length(study: Study, data: list[style.Trace], y_title: str) -> Figure:
    """Return a figure of these traces against series length, with a line at the true H."""
    true_h_line = style.rule("y", study.true_h)
    return style.figure(
        data, style.length_axis(study.lengths), style.axis(y_title), shapes=[true_h_line]
    )


def _regression_figure(study: Study, column: Column) -> tuple[str, Figure]:
    """Return the caption and plot of Figure 4, 6, 8 or 10, for one estimator.

    It shows the regression of the 2.5% and 97.5% quantiles of H, as log distances from 0.5, on a
    function of the series length.
    """
    summary, fits = study.to_frame(), study.fits()
    summary = summary[summary["method"] == column.name]
    fits = fits[(fits["method"] == column.name) & (fits["level"] == _LEVEL)]
    form = form_of(column.name)
    x = np.array([form.x(length) for length in summary["length"]])
    data, printed = [], []
    sides = zip((-1, 1), BOUNDS[_LEVEL], fits.to_dict("records"), strict=True)
    for sign, quantile, fit in sides:
        color = column.color if sign < 0 else OTHER
        distance = sign * (summary[quantile] - 0.5)
        y = np.log(distance.where(distance > 0))  # a bound on the wrong side of 0.5 has no log
        name = f"{fit['bound']} bound" + ("" if np.isnan(fit["r2"]) else f", R² = {fit['r2']:.4f}")
        symbol = "triangle-down" if sign < 0 else "triangle-up"
        fitted = style.line(x, fit["slope"] * x + fit["intercept"], color, "fit", 1.5)
        data += [style.points(x, y, color, name, 10, symbol=symbol), fitted | {"showlegend": False}]
        printed.append(fit["printed_slope"] * x + fit["printed_intercept"])
    if np.isfinite(printed).all():
        color, dash = OVERLAYS["published"]
        data.append(style.bounds(x.tolist(), printed[0], printed[1], color, "published", dash))
    if column.method == "gph":
        highs = [formula_bands(column, n, _LEVEL)["asymptotic"][1] for n in summary["length"]]
        color, dash = OVERLAYS["asymptotic"]
        data.append(style.line(x, np.log(np.array(highs) - 0.5), color, "asymptotic", 2, dash))
    axes = style.axis(f"{form.formula}, where N = log₂ L"), style.axis("log distance from 0.5")
    return f"{column.label}: fitting the 95% bounds", style.figure(data, *axes)


def _band_figure(study: Study, column: Column) -> tuple[str, Figure]:
    """Return the caption and plot of Figure 5, 7, 9 or 11: H's mean and 95% range by length."""
    plot = calibration_plot(column, study.of(column), _LEVEL, _OVERLAYS_BY_METHOD[column.method])
    return f"{column.label}: mean and 95% band", plot
