"""The public plotting functions, which return plotly Figures.

The dashboard and the report draw the same plots.
"""

from typing import Any, Protocol, runtime_checkable

import pandas as pd

from hurstviz.core.cross_correlation import CrossCorrelation
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.inference.cutoffs import bands_by_cutoff, fits_by_cutoff
from hurstviz.core.inference.lengths import PATHS_PER_LENGTH, bands_by_length
from hurstviz.core.inference.significance import NullTest, null_test
from hurstviz.core.plots.cutoffs import h_against_cutoff
from hurstviz.core.plots.drawing import as_plotly, checked_color
from hurstviz.core.plots.lengths import series_among_lengths
from hurstviz.core.plots.loglog import loglog
from hurstviz.core.plots.null_distribution import null_distribution
from hurstviz.core.plots.series import rolling_plot, several_rolling_plot
from hurstviz.core.plots.style import Figure
from hurstviz.core.variance_ratio import VarianceRatio
from hurstviz.errors import OptionError
from hurstviz.progress import progress_bar


@runtime_checkable
class HasBandsByLength(Protocol):
    """The part of `Study` that `plot_bands_by_length` uses.

    It is declared as a protocol because the core package may not import the package of `Study`.
    """

    def bands_figure(
        self, method: str | None, level: float, with_band: bool, color: str | None
    ) -> Figure:
        """Return the plot of simulated estimates against series length."""


def plot_loglog(
    estimate: Fit,
    *,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw the log-log plot that an estimate of H was fitted to.

    It shows the measured points, the fitted line, and a band for the range of the points that is
    expected from white noise. Solid points enter the fit, and faint ones lie beyond the cutoffs. A
    method that has no log-log plot, such as your own function, is drawn as its estimate of H on the
    range expected from white noise.

    Parameters
    ----------
    estimate : Estimate
        The result of `rs`, `dfa`, `gph` or another estimator, or one of `Analysis.estimates`.
    fig : plotly Figure or FigureWidget, optional
        An existing figure to draw into, in a single update. What hurstviz drew there before is
        replaced. Your own traces, lines, annotations and settings are kept.
    row, col : int, optional
        The subplot to draw into, if `fig` comes from `make_subplots`; by default the first.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the colour of the method.
    level : float
        The fraction of the simulated white-noise values that the band contains at each point.
    band : bool
        Whether to draw the band. Without it, nothing is simulated.
    paths : int, optional
        How many series to simulate for the band; by default as for `Estimate.null_test`.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If `estimate` is not an `Estimate`, if another argument is invalid, or if `paths` is too
        small for `level`.

    Examples
    --------
    >>> noise = hv.simulate("white", 1000)
    >>> figure = hv.plot_loglog(hv.dfa(noise), band=False)
    >>> hv.plot_loglog(hv.dfa(noise, min_scale=40), fig=figure) is figure
    True
    """
    estimate = _require_estimate(estimate)
    test = _test_with_progress(estimate, "white", level, paths) if band else None
    return as_plotly(loglog(estimate, test, checked_color(color)), title, fig, row, col)


def plot_bands_by_length(
    result: Fit | HasBandsByLength,
    method: str | None = None,
    *,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw the mean and the range of simulated estimates of H against the length of the series.

    This is the central figure of Weron (2002). It shows that the range expected from white noise
    narrows only slowly as the series gets longer.

    Parameters
    ----------
    result : Estimate or Study
        For an estimate, white noise of 64 to 16,384 values is simulated and estimated with the same
        cutoffs, and a diamond marks the estimate itself. For a study, its existing simulations are
        drawn.
    method : str, optional
        Which method of a study to draw, as named in the `method` column of its table; by default
        all.
    fig, row, col
        An existing figure to draw into, and its subplot, as in `plot_loglog`.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the colour of the method.
    level : float
        The fraction of the simulated estimates that the band contains.
    band : bool
        Whether to draw the band around the mean.
    paths : int, optional
        For an estimate, how many series to simulate at each length; by default 1,000.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If `result` is neither an `Estimate` nor a `Study`, if another argument is invalid, or if
        `paths` is too small for `level`.

    Examples
    --------
    >>> figure = hv.plot_bands_by_length(hv.gph(hv.simulate("white", 1000)))
    >>> figure.layout.xaxis.title.text
    'length L'
    """
    if isinstance(result, HasBandsByLength):
        return as_plotly(
            result.bands_figure(method, level, band, checked_color(color)), title, fig, row, col
        )
    estimate = _require_estimate(result)
    white_noise_test = _test_with_progress(estimate, "white", level, paths)
    with progress_bar() as progress:
        (bands,) = bands_by_length(
            [estimate.estimator], level, 0, progress, paths or PATHS_PER_LENGTH
        )
    figure = series_among_lengths(estimate, bands, white_noise_test, band, checked_color(color))
    return as_plotly(figure, title, fig, row, col)


def plot_cutoffs(
    estimate: Fit,
    *,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw the estimate of H against its cutoff, over the range expected from white noise.

    The cutoff is the smallest box size of R/S and DFA, the smallest scale of the wavelet method, or
    the number of frequencies of a spectral method. A dot marks the cutoff of `estimate`. Do not
    trust a departure from white noise that appears at only some cutoffs. A departure that fades
    towards large boxes or few frequencies points to short memory.

    Parameters
    ----------
    estimate : Estimate
        The result of a method that has a cutoff, which is any built-in method but `whittle`.
    fig, row, col
        An existing figure to draw into, and its subplot, as in `plot_loglog`.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the colour of the method.
    level : float
        The fraction of the estimates on white noise that the band contains at each cutoff.
    band : bool
        Whether to draw the band. Without it, nothing is simulated.
    paths : int, optional
        How many series to simulate for the band; by default as for `Estimate.null_test`.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If `estimate` is not an `Estimate` or its method has no cutoff, if another argument is
        invalid, or if `paths` is too small for `level`.

    Examples
    --------
    >>> figure = hv.plot_cutoffs(hv.dfa(hv.simulate("ar1", 1000)))
    >>> figure.layout.xaxis.title.text
    'smallest box'
    """
    fits = fits_by_cutoff(_require_estimate(estimate))
    with progress_bar() as progress:
        bands = bands_by_cutoff(fits, level, paths, 0, progress) if band else []
    figure = h_against_cutoff(estimate, fits, bands, checked_color(color))
    return as_plotly(figure, title, fig, row, col)


def plot_null_distribution(
    estimate: Fit,
    null: Any = "white",
    *,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw a histogram of the estimates of H under a null hypothesis, and mark the observed one.

    Parameters
    ----------
    estimate : Estimate
        The result of any method.
    null : str, tuple or function
        The null hypothesis to simulate, as for `Estimate.null_test`; by default white noise.
    fig, row, col
        An existing figure to draw into, and its subplot, as in `plot_loglog`.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the colour of the method.
    level : float
        The fraction of the simulated estimates that the shaded band contains.
    band : bool
        Whether to shade the range expected under the null hypothesis.
    paths : int, optional
        How many series to simulate; by default as for `Estimate.null_test`.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If `estimate` is not an `Estimate`, if another argument is invalid, or in the cases listed
        for `Estimate.null_test`.

    Examples
    --------
    >>> figure = hv.plot_null_distribution(hv.rs(hv.simulate("white", 1000)))
    >>> figure.layout.yaxis.title.text
    'share of paths'
    """
    figure = null_distribution(
        estimate,
        _test_with_progress(_require_estimate(estimate), null, level, paths),
        band,
        checked_color(color),
    )
    return as_plotly(figure, title, fig, row, col)


def plot_rolling(
    table: pd.DataFrame,
    *,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
    color: str | None = None,
    band: bool = True,
) -> Any:
    """Draw the rolling-window estimate of H against time, with the ranges expected by chance.

    There are up to two bands. The pointwise band is the range expected from white noise in a single
    window. The simultaneous band is the range that the estimates of all windows together are
    expected to stay within if there is no long memory.

    Parameters
    ----------
    table : DataFrame
        The result of `rolling`. The bands have the `level` that was passed to it. A table of
        several series is drawn as one line for each, without bands, since their bands differ.
    fig, row, col
        An existing figure to draw into, and its subplot, as in `plot_loglog`.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the colour of the method.
    band : bool
        Whether to draw the bands.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If `table` is empty or is not a DataFrame with a column "h", or if `fig` or `color` is
        invalid.

    Examples
    --------
    >>> figure = hv.plot_rolling(hv.rolling("djia", 500, 50, simultaneous=False))
    >>> figure.layout.yaxis.title.text
    'H'
    """
    if not isinstance(table, pd.DataFrame) or "h" not in table or table.empty:
        raise OptionError(
            'plot_rolling takes the table that hv.rolling gives, with its column "h".'
        )
    if table.columns.nlevels > 1:
        return as_plotly(several_rolling_plot(table), title, fig, row, col)
    method_color = checked_color(color) or table.attrs.get("color", METHODS["dfa"].color)
    figure = rolling_plot(table if band else table[["h"]], method_color, table.index)
    return as_plotly(figure, title, fig, row, col)


def plot_variance_ratio(
    result: VarianceRatio,
    *,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
    color: str | None = None,
    band: bool = True,
) -> Any:
    """Draw the variance ratio against the horizon, over the range expected from a random walk.

    The band holds at all horizons together. A point above it means that the price trends over that
    horizon, and a point below it that the price reverts. Such points are drawn larger.

    Parameters
    ----------
    result : VarianceRatio
        The result of `variance_ratio`, or `Explanation.direction`.
    fig, row, col
        An existing figure to draw into, and its subplot, as in `plot_loglog`.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4".
    band : bool
        Whether to draw the band.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If `result` is not a `VarianceRatio`, or if `fig` or `color` is invalid.

    Examples
    --------
    >>> hv.plot_variance_ratio(hv.explain("djia").direction).layout.xaxis.title.text
    'horizon, trading days'
    """
    if not isinstance(result, VarianceRatio):
        raise OptionError(
            "plot_variance_ratio takes the result of hv.variance_ratio(returns), or the direction "
            f"of an explained price; got {type(result).__name__}."
        )
    return as_plotly(result.figure(band, checked_color(color)), title, fig, row, col)


def plot_dcca(
    result: CrossCorrelation,
    *,
    fig: Any = None,
    row: int | None = None,
    col: int | None = None,
    title: str | None = None,
    color: str | None = None,
    band: bool = True,
) -> Any:
    """Draw the detrended cross-correlation against the box size, over the range of chance.

    The band holds for uncorrelated series at all sizes together. Points outside it are drawn
    larger.

    Parameters
    ----------
    result : CrossCorrelation
        The result of `dcca`.
    fig, row, col, title, color, band
        As in `plot_variance_ratio`.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig` if it was given.

    Raises
    ------
    DataError
        If `result` is not a `CrossCorrelation`, or if `fig` or `color` is invalid.

    Examples
    --------
    >>> x, y = hv.simulate("white", 1000, paths=2).T
    >>> hv.plot_dcca(hv.dcca(x, y)).layout.xaxis.title.text
    'box size, steps'
    """
    if not isinstance(result, CrossCorrelation):
        raise OptionError(f"plot_dcca takes the result of hv.dcca; got {type(result).__name__}.")
    return as_plotly(result.figure(band, checked_color(color)), title, fig, row, col)


def _require_estimate(estimate: Any) -> Fit:
    """Return the argument if it is an estimate, and raise `OptionError` otherwise."""
    if not isinstance(estimate, Fit):
        raise OptionError(
            'This plot takes an Estimate, such as hv.dfa(returns) or analysis.estimates["dfa"]; '
            f"got {type(estimate).__name__}."
        )
    return estimate


def _test_with_progress(estimate: Fit, null: Any, level: float, paths: int | None) -> NullTest:
    """Test one estimate against a simulated null hypothesis, showing a progress bar."""
    with progress_bar() as progress:
        return null_test([estimate], null, level, paths, 0, progress).tests[0]
