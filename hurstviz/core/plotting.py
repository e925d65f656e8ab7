"""The plots of an estimate, each as a plotly Figure. The page and the report draw the same."""

from typing import Any, Protocol, runtime_checkable

import pandas as pd

from hurstviz.errors import OptionError
from hurstviz.estimators.fit import Fit
from hurstviz.estimators.registry import METHODS
from hurstviz.inference.cutoffs import bands_by_cutoff, fits_by_cutoff
from hurstviz.inference.lengths import LADDER_PATHS, bands_by_length
from hurstviz.inference.significance import NullTest, null_test
from hurstviz.plots.cutoffs import h_against_cutoff
from hurstviz.plots.drawing import drawn, recoloured
from hurstviz.plots.lengths import series_among_lengths
from hurstviz.plots.loglog import loglog
from hurstviz.plots.null_distribution import null_distribution
from hurstviz.plots.series import rolling_plot, several_rolling_plot
from hurstviz.plots.style import Figure
from hurstviz.progress import progress_bar


@runtime_checkable
class HasBandsByLength(Protocol):
    """A `Study`, which lies above the core and so cannot be named in it."""

    def bands_figure(
        self, method: str | None, level: float, with_band: bool, color: str | None
    ) -> tuple[Figure, int]: ...


def plot_loglog(
    estimate: Fit,
    *,
    fig: Any = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw the log-log plot behind an estimate: its points, its line and white noise's envelope.

    Solid points enter the fit, and faint ones lie beyond the cutoffs. A method without such a plot,
    as your own function is, gets its estimate on its band instead.

    Parameters
    ----------
    estimate : Estimate
        The result of `rs`, `dfa`, `gph` or another estimator, or one of `Analysis.estimates`.
    fig : plotly Figure or FigureWidget, optional
        A figure to redraw in place, in one batch. Traces that you have added to it stay.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the method's own.
    level : float
        The share of white noise that the band holds.
    band : bool
        Whether to draw the band. Without it, nothing is simulated.
    paths : int, optional
        How many series to simulate for the band; by default as for `Estimate.null_test`.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig`.

    Examples
    --------
    >>> noise = hv.simulate("white", 1000)
    >>> figure = hv.plot_loglog(hv.dfa(noise), band=False)
    >>> hv.plot_loglog(hv.dfa(noise, min_scale=40), fig=figure) is figure
    True
    """
    estimate = _checked(estimate)
    figure = loglog(estimate, _test(estimate, "white", level, paths) if band else None)
    return drawn(recoloured(figure, estimate.estimator.color, color), 4, title, fig)


def plot_bands_by_length(
    result: Fit | HasBandsByLength,
    method: str | None = None,
    *,
    fig: Any = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw the mean and the band of an estimator against the length of the series.

    This is the central figure of Weron (2002): the band narrows only slowly as series grow.

    Parameters
    ----------
    result : Estimate or Study
        For an estimate, white noise of 64 to 16,384 values is simulated with its cutoffs, and a
        diamond marks the estimate itself. A study is drawn from the paths that it has.
    method : str, optional
        One method of a study, as in the `method` column of its table; by default all.
    fig : plotly Figure or FigureWidget, optional
        A figure to redraw in place, in one batch. Traces that you have added to it stay.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the method's own.
    level : float
        The share of the simulated estimates that the band holds.
    band : bool
        Whether to draw the band around the mean.
    paths : int, optional
        For an estimate, how many series to simulate at each length; by default 1,000.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig`.

    Examples
    --------
    >>> figure = hv.plot_bands_by_length(hv.gph(hv.simulate("white", 1000)))
    >>> figure.layout.xaxis.title.text
    'length L'
    """
    if isinstance(result, HasBandsByLength):
        return drawn(*result.bands_figure(method, level, band, color), title, fig)
    estimate = _checked(result)
    own_test = _test(estimate, "white", level, paths)
    with progress_bar() as progress:
        (bands,) = bands_by_length([estimate.estimator], level, 0, progress, paths or LADDER_PATHS)
    figure = series_among_lengths(estimate, bands, own_test, band)
    return drawn(recoloured(figure, estimate.estimator.color, color), 3, title, fig)


def plot_cutoffs(
    estimate: Fit,
    *,
    fig: Any = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw H against the cutoff, over white noise's band at each cutoff.

    The cutoff is the smallest box of R/S and DFA, or the number of frequencies of a spectral
    method; a dot marks the present one. A finding that holds at some cutoffs only is not to be
    trusted, and one that fades towards large boxes or few frequencies is short memory.

    Parameters
    ----------
    estimate : Estimate
        The result of a method that has a cutoff.
    fig : plotly Figure or FigureWidget, optional
        A figure to redraw in place, in one batch. Traces that you have added to it stay.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the method's own.
    level : float
        The share of white noise that the band holds.
    band : bool
        Whether to draw the band. Without it, nothing is simulated.
    paths : int, optional
        How many series to simulate for the band; by default as for `Estimate.null_test`.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig`.

    Examples
    --------
    >>> figure = hv.plot_cutoffs(hv.dfa(hv.simulate("ar1", 1000)))
    >>> figure.layout.xaxis.title.text
    'smallest box'
    """
    fits = fits_by_cutoff(_checked(estimate))
    with progress_bar() as progress:
        bands = bands_by_cutoff(fits, level, paths, 0, progress) if band else []
    figure = h_against_cutoff(estimate, fits, bands)
    return drawn(recoloured(figure, estimate.estimator.color, color), 3, title, fig)


def plot_null_distribution(
    estimate: Fit,
    null: Any = "white",
    *,
    fig: Any = None,
    title: str | None = None,
    color: str | None = None,
    level: float = 0.95,
    band: bool = True,
    paths: int | None = None,
) -> Any:
    """Draw a histogram of what the estimator gives under a null, with the estimate marked.

    Parameters
    ----------
    estimate : Estimate
        The result of any method.
    null : str, tuple or function
        What to simulate, as for `Estimate.null_test`.
    fig : plotly Figure or FigureWidget, optional
        A figure to redraw in place, in one batch. Traces that you have added to it stay.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the method's own.
    level : float
        The share of the simulated estimates that the band holds.
    band : bool
        Whether to shade the band.
    paths : int, optional
        How many series to simulate; by default as for `Estimate.null_test`.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig`.

    Examples
    --------
    >>> figure = hv.plot_null_distribution(hv.rs(hv.simulate("white", 1000)))
    >>> figure.layout.yaxis.title.text
    'share of paths'
    """
    figure = null_distribution(estimate, _test(_checked(estimate), null, level, paths), band)
    return drawn(recoloured(figure, estimate.estimator.color, color), 3, title, fig)


def plot_rolling(
    table: pd.DataFrame,
    *,
    fig: Any = None,
    title: str | None = None,
    color: str | None = None,
    band: bool = True,
) -> Any:
    """Draw H through time, with the band for one window and the band for the whole path.

    Parameters
    ----------
    table : DataFrame
        The result of `rolling`, whose `level` the bands have. Several series get a line each, and
        no bands, since each has its own.
    fig : plotly Figure or FigureWidget, optional
        A figure to redraw in place, in one batch. Traces that you have added to it stay.
    title : str, optional
        A title above the plot.
    color : str, optional
        A CSS colour, such as "teal" or "#0F7FC4"; by default the method's own.
    band : bool
        Whether to draw the bands.

    Returns
    -------
    plotly.graph_objects.Figure
        A new figure, or `fig`.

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
        return drawn(several_rolling_plot(table), 0, title, fig)
    usual = table.attrs.get("color", METHODS["dfa"].color)
    figure = rolling_plot(table if band else table[["h"]], usual, table.index)
    return drawn(recoloured(figure, usual, color), 4, title, fig)


def _checked(estimate: Any) -> Fit:
    if not isinstance(estimate, Fit):
        raise OptionError(
            'This plot takes an Estimate, such as hv.dfa(returns) or analysis.estimates["dfa"]; '
            f"got {type(estimate).__name__}."
        )
    return estimate


def _test(estimate: Fit, null: Any, level: float, paths: int | None) -> NullTest:
    with progress_bar() as progress:
        return null_test([estimate], null, level, paths, 0, progress).tests[0]
