"""The estimate that users receive: a `Fit`, with its test, its interval and its plots.

Intervals, plots and tables are imported where they are used, so that an estimate alone loads none.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from hurstviz.core.as_given import sample_as_given
from hurstviz.errors import warn
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.fit import Fit, warn_if_prices
from hurstviz.inference.significance import NullTest, null_test
from hurstviz.progress import progress_bar
from hurstviz.text import Printed, Summary
from hurstviz.values import one_of

if TYPE_CHECKING:
    import pandas as pd

    from hurstviz.inference.interval import Interval


class Estimate(Fit, Printed):
    """One method's Hurst exponent for one series, as `rs`, `dfa` and `gph` return it.

    Attributes
    ----------
    h : float
        The estimate, which ``float(estimate)`` gives too.
    notes : tuple of str
        What was left out or changed, such as flat boxes or a lowered cutoff.
    details : mapping
        Whatever the method finds beyond one H.

    Examples
    --------
    >>> estimate = hv.dfa(hv.simulate("white", 1000))
    >>> estimate.length, int(estimate.x[0]), int(estimate.x[-1])
    (1000, 12, 500)
    """

    def null_test(
        self, null: Any = "white", level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> NullTest:
        """Where this estimator falls without long memory: the null band and the p-value.

        Parameters
        ----------
        null : str, tuple or function
            What to simulate, at this series' length and cutoffs. "white" is white noise, "shuffle"
            the series' own values in random order, "sign-flip" those values with random signs, and
            "ar1" an AR(1) process fitted to them. Any other stationary process of `simulate` will
            do, by name or with its parameters, as in ``("fgn", {"h": 0.6})``. So will a function
            ``(length, rng)`` that returns one path, drawn from the NumPy generator `rng`.
        level : float
            The share of simulated estimates within the band.
        paths : int, optional
            How many series to simulate; by default 10,000, or fewer beyond 30,000 values.
        seed : int
            The seed of the simulated paths.

        Returns
        -------
        NullTest

        Examples
        --------
        >>> hv.dfa(hv.simulate("fgn", 512, h=0.9)).null_test().stars
        '***'
        """
        with progress_bar() as progress:
            return null_test([self], null, level, paths, seed, progress).tests[0]

    def confidence_interval(
        self, level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> "Interval":
        """(low, high) for H itself, assuming fractional Gaussian noise.

        Parameters
        ----------
        level : float
            How often such an interval holds the true H.
        paths : int, optional
            How many series to simulate at each H; by default 2,000, or 1,000 beyond 10,000 values.
        seed : int
            The seed of the simulated paths.

        Returns
        -------
        Interval

        Examples
        --------
        >>> low, high = hv.dfa(hv.simulate("fgn", 512, h=0.7)).confidence_interval()
        >>> low < 0.7 < high
        True
        """
        from hurstviz.inference.interval import confidence_intervals

        with progress_bar() as progress:
            interval = confidence_intervals([self], level, paths, seed, progress)[0]
        if interval.outside:
            warn(interval.note)
        return interval

    def to_frame(self) -> "pd.DataFrame":
        """Return the points of the log-log plot and the fitted line, as a table.

        Returns
        -------
        DataFrame
            A row for each point. `x` is the box size or frequency, and `y` the statistic there, in
            the unit of the data. `fitted` says whether the point lies within the cutoffs, and
            `line` is the height of the fitted line at such a point, or else NaN.

        Examples
        --------
        >>> table = hv.dfa(hv.simulate("white", 1000)).to_frame()
        >>> list(table.columns), int(table["x"][table["fitted"]].min())
        (['x', 'y', 'fitted', 'line'], 12)
        """
        import pandas as pd

        method = self.curve_estimator
        fitted, line = np.zeros(len(method.abscissae), bool), np.full(len(method.abscissae), np.nan)
        fitted[method.window], line[method.window] = True, self.line
        y = self.in_units(method.ordinates(self.curve))
        return pd.DataFrame({"x": method.abscissae, "y": y, "fitted": fitted, "line": line})

    def plot(self, kind: str = "loglog", **options: Any) -> Any:
        """Draw the estimate as a plotly Figure.

        Parameters
        ----------
        kind : {"loglog", "lengths", "cutoffs", "null"}
            The plot of `plot_loglog`, `plot_bands_by_length`, `plot_cutoffs` or
            `plot_null_distribution`.
        **options
            Those of that function, such as `fig`, `title` or `band`.

        Returns
        -------
        plotly.graph_objects.Figure
        """
        from hurstviz.core import plotting

        helpers: dict[str, Any] = {
            "loglog": plotting.plot_loglog,
            "lengths": plotting.plot_bands_by_length,
            "cutoffs": plotting.plot_cutoffs,
            "null": plotting.plot_null_distribution,
        }
        return helpers[one_of(kind, "kind", helpers)](self, **options)

    def summary(self) -> Summary:
        label, setting = self.estimator.label, self.estimator.setting
        return Summary(f"{label}: H = {self.h:.4f} ({self.length:,} values, {setting})", self.notes)


def estimate_by(method: type[Estimator], data: Any, **options: Any) -> Estimate:
    """The method's estimate for the data as they are, with a warning if they look like prices."""
    sample = sample_as_given(data)
    estimate = Estimate.of(sample, method.plan(len(sample), **options))
    if not method.takes_levels:
        warn_if_prices(sample)
    return estimate
