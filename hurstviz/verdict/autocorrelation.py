"""The plot of a series' autocorrelation, beside that of the models with and without long memory."""

from typing import Any

import numpy as np

from hurstviz.core.estimators.kernels.likelihood import grid_at
from hurstviz.core.plots import style
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.style import Figure
from hurstviz.models.deterministic import Regression
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.models.preprocessing import Scale
from hurstviz.values import Floats, autocorrelation
from hurstviz.verdict.explain import explain
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.implications.finalists import WITH, WITHOUT, label_of

_LINEAR_LAGS, _LOGARITHMIC_POINTS = 100, 60


def plot_autocorrelation(
    data: Any,
    *,
    log: bool = False,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
) -> Any:
    """Draw a series' autocorrelation, with that of the best models with and without long memory.

    Short memory fades exponentially, and long memory as a power of the lag, which is a straight
    line on logarithmic axes. Each model's line is what a sample of this length is expected to show,
    with any cycles, trend and shifts. If the models were fitted to the ranks of the values, so is
    the autocorrelation.

    Parameters
    ----------
    data : Explanation, or anything that `explain` accepts
        The series. Pass the result of `explain` to choose its transform.
    log : bool
        Whether both axes are logarithmic. Correlations that are not positive are then left out, and
        the lags reach a quarter of the length instead of 100.
    fig, row, col
        An existing figure to draw into, and its subplot, as in `plot_loglog`.
    title : str, optional
        A title above the plot.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If the data cannot be analysed, or if `fig` is invalid.

    Examples
    --------
    >>> [trace.name for trace in hv.plot_autocorrelation("treering", log=True).data]
    ['this series', 'with long memory', 'without long memory']
    """
    data = getattr(data, "explanation", data)
    explanation = data if isinstance(data, Explanation) else explain(data)
    return as_plotly(autocorrelation_plot(explanation.fitted, log), title, fig, row, col)


def autocorrelation_plot(fitted: FittedModels, log: bool) -> Figure:
    """Return the figure of `plot_autocorrelation` as a dict."""
    lags = np.arange(1, min(_LINEAR_LAGS, fitted.length // 4) + 1)
    if log:
        lags = np.unique(np.geomspace(1, fitted.length // 4, _LOGARITHMIC_POINTS).astype(int))
    observed = autocorrelation(fitted.values[:: fitted.stride])[lags]
    rows = np.array(
        [observed, *(_expected(fitted, m)[lags] for m in (fitted.h_model, fitted.rival))]
    )
    x, of_ranks = lags * fitted.stride, fitted.scale is not Scale.VALUES
    title = "rank correlation" if of_ranks else "correlation"
    axes = style.axis("lag"), style.axis(title, zeroline=True, zerolinecolor=style.INK)
    if log:
        floor = 0.1 / np.sqrt(fitted.length)  # far below what the data can tell from 0
        rows = np.where(rows > 0, rows, np.nan)
        shown = [floor, 1 / np.sqrt(fitted.length), *rows[rows > floor]]
        axes = style.log_axis("lag", x), style.log_axis(title, shown)
    data = [
        style.points(x, rows[0], style.INK, "this series", 5) | {"showlegend": False},
        style.line(x, rows[1], style.MEMORY, label_of(WITH, fitted.h_model), 2.5),
        style.line(x, rows[2], style.ACCENT, label_of(WITHOUT, fitted.h_model), 2.5, "dash"),
    ]
    return style.figure(data, *axes, showlegend=True, margin={"l": 60, "r": 14, "t": 24, "b": 36})


def _expected(fitted: FittedModels, model: FittedModel) -> Floats:
    """Return the sample autocorrelation that a model leads one to expect, at every lag.

    It is computed from the spectrum at the Fourier frequencies, so that it allows for the estimated
    mean, and exists even if the model is not stationary.
    """
    length, part = fitted.length, model.deterministic
    regression = Regression(len(fitted.values), part.sinusoids, fitted.timeline)
    mean = regression.fitted(fitted.values[None], part)[0, :: fitted.stride]
    grid = grid_at(np.arange(1, length // 2 + 1) / length)
    spectrum = np.exp(model.noise.log_spectra(model.vector[None], grid)[0])
    noise = np.fft.irfft(np.append(0, spectrum), length) * (1 - np.arange(length) / length)
    noise *= np.var(fitted.values[:: fitted.stride] - mean) / noise[0]
    covariances = noise + autocorrelation(mean) * mean.var()
    return np.asarray(covariances / covariances[0])
