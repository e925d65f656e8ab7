"""`Estimate`, the result of `dfa` and the other estimators, with its test, interval and plots.

The code for simulations, plots and tables is imported inside the methods that use it, so that
computing an estimate alone loads none of it.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from hurstviz.core.as_given import sample_as_given
from hurstviz.core.estimators.estimator import CUTOFF, Estimator
from hurstviz.core.estimators.fit import Fit, warn_if_prices
from hurstviz.errors import OptionError, warn
from hurstviz.progress import progress_bar
from hurstviz.text import Printed, Summary
from hurstviz.values import one_of

if TYPE_CHECKING:
    import pandas as pd

    from hurstviz.core.inference.interval import Interval
    from hurstviz.core.inference.significance import NullTest


class Estimate(Fit, Printed):
    """An estimate of the Hurst exponent H of one series by one method.

    `rs`, `dfa`, `gph` and the other estimators return it. Besides H, it holds the points of the
    log-log plot that H was fitted to, and has methods to test H, to find its confidence interval
    and to plot it.

    Attributes
    ----------
    h : float
        The estimate of H, which has no unit. ``float(estimate)`` gives it too.
    notes : tuple of str
        Sentences on anything that was left out or changed, such as boxes in which the series is
        constant, or a default cutoff that had to be lowered.
    details : mapping
        Further results of the method, by name. `whittle` gives "standard_error" and, for ARFIMA,
        "d", "ar" and "ma". `exact_local_whittle` gives "d". For the other built-in methods it is
        empty.

    Examples
    --------
    >>> estimate = hv.dfa(hv.simulate("white", 1000))
    >>> estimate.length, int(estimate.x[0]), int(estimate.x[-1])
    (1000, 12, 500)
    """

    @property
    def label(self) -> str:
        """The method's name for display, such as "R/S-AL" or "DFA"."""
        return self.estimator.label

    def at_cutoff(self, cutoff: int) -> "Estimate":
        """Return the estimate of the same series with another `cutoff`, such as a slider's.

        That is the method's `min_scale` or `k`. Raises `DataError` if the method has no cutoff, or
        if this one does not suit the series.
        """
        if not self.estimator.cutoff_option:
            raise OptionError(f"{self.label} has no cutoff.")
        return Estimate.of(
            self.sample, self.curve_estimator.at_cutoff(CUTOFF.check(cutoff, "cutoff"))
        )

    def null_test(
        self, null: Any = "white", level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> "NullTest":
        r"""Test the estimate against a null hypothesis, by default white noise, by simulation.

        The same estimator, with the same options, is applied to many simulated series of the same
        length. The result gives the range of estimates expected under the null hypothesis, and a
        p-value.

        Parameters
        ----------
        null : str, tuple or function
            The null hypothesis to simulate. "white" is Gaussian white noise, "shuffle" the series'
            own values in random order, "sign-flip" the demeaned values with random signs, and "ar1"
            an AR(1) process fitted to the series. Any other stationary process of `simulate` can be
            given by name, or with its parameters, as in ``("fgn", {"h": 0.6})``. So can a function
            ``(length, rng)`` that returns one series, drawn from the NumPy generator `rng`.
        level : float
            The probability, between 0 and 1, that an estimate falls in the expected range if the
            null hypothesis is true. The significance level of the test is 1 − `level`.
        paths : int, optional
            How many series to simulate; by default 10,000, or fewer beyond 30,000 values.
        seed : int
            The random seed of the simulation.

        Returns
        -------
        NullTest
            The two-sided `pvalue`, and the range from `low` to `high` that is expected under the
            null hypothesis. That range is not a confidence interval for H.

        Raises
        ------
        DataError
            If an argument is invalid, or `paths` is too small for `level`. Also if "sign-flip" is
            used on a series that lies mostly on one side of zero, or if the series has too few
            distinct values to be resampled.
        UserFunctionError
            If a function that was passed as `null` fails.

        Notes
        -----
        If c of the N simulated estimates are at least as far out as the observed one, in the tail
        that it is nearer to, then

        .. math::

            p = \min \left( 1, \frac{2 (c + 1)}{N + 1} \right).

        The simulated estimates have the same small-sample bias as the observed one, so the test
        needs no correction for short series, although it has little power on them.

        Rejecting white noise does not establish long memory. Short memory, a trend, a cycle or a
        shift in the mean can cause a rejection too; `explain` compares those explanations. The
        p-value is not valid if the cutoffs were chosen after looking at the estimates.

        References
        ----------
        - Weron, R. (2002). Estimating long-range dependence: finite sample properties and
          confidence intervals. *Physica A*, 312, 285–299.
        - Phipson, B. and Smyth, G. K. (2010). Permutation p-values should never be zero:
          calculating exact p-values when permutations are randomly drawn. *Statistical Applications
          in Genetics and Molecular Biology*, 9, article 39.

        Examples
        --------
        >>> hv.dfa(hv.simulate("fgn", 512, h=0.9)).null_test().stars
        '***'
        """
        from hurstviz.core.inference.significance import null_test

        with progress_bar() as progress:
            return null_test([self], null, level, paths, seed, progress).tests[0]

    def confidence_interval(
        self, level: float = 0.95, paths: int | None = None, seed: int = 0
    ) -> "Interval":
        """Return a confidence interval for H, assuming the series is fractional Gaussian noise.

        Parameters
        ----------
        level : float
            The confidence level, between 0 and 1.
        paths : int, optional
            How many series to simulate at each H; by default 2,000, or 1,000 beyond 10,000 values.
        seed : int
            The random seed of the simulation.

        Returns
        -------
        Interval
            The pair (low, high), whose attribute `corrected` is a bias-corrected estimate. If no H
            is compatible with the estimate, both ends are NaN and a `HurstvizWarning` is issued.

        Raises
        ------
        DataError
            If an argument is invalid, or `paths` is too small for `level`.

        Notes
        -----
        Fractional Gaussian noise of the same length is simulated at twelve values of H from 0.01 to
        0.99. The interval contains every H for which the observed estimate lies within the central
        `level` of the simulated estimates, so it allows for the bias of the estimator. It does not
        allow for short memory, trends or shifts in the mean.

        Two methods differ. For `exact_local_whittle`, cumulative sums of the noise are simulated
        too where H may exceed 1, so the interval can reach 2. For `whittle` with an ARFIMA model,
        the interval comes from the profile likelihood of that model.

        Examples
        --------
        >>> low, high = hv.dfa(hv.simulate("fgn", 512, h=0.7)).confidence_interval()
        >>> low < 0.7 < high
        True
        """
        from hurstviz.core.inference.interval import confidence_intervals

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
            A row for each point. `x` is the box size, wavelet scale or frequency, and `y` the
            statistic there, in the same units as the properties `x` and `y`. `fitted` says whether
            the point lies within the cutoffs and so entered the fit. `line` is the fitted value at
            such a point, and NaN elsewhere.

        Raises
        ------
        DataError
            If the method has no log-log plot, as when it is your own function.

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
            Which plot to draw: that of `plot_loglog`, `plot_bands_by_length`, `plot_cutoffs` or
            `plot_null_distribution`, respectively.
        **options
            Keyword arguments for that function, such as `fig`, `title` or `band`.

        Returns
        -------
        plotly.graph_objects.Figure

        Raises
        ------
        DataError
            If `kind` or the value of an option is invalid.
        """
        from hurstviz.core import plotting

        plot_functions: dict[str, Any] = {
            "loglog": plotting.plot_loglog,
            "lengths": plotting.plot_bands_by_length,
            "cutoffs": plotting.plot_cutoffs,
            "null": plotting.plot_null_distribution,
        }
        return plot_functions[one_of(kind, "kind", plot_functions)](self, **options)

    def summary(self) -> Summary:
        """Return the printed form of the estimate: a line with the method and H, then the notes."""
        label, setting = self.estimator.label, self.estimator.setting
        return Summary(f"{label}: H = {self.h:.4f} ({self.length:,} values, {setting})", self.notes)


def estimate_by(method: type[Estimator], data: Any, **options: Any) -> Estimate:
    """Estimate H with the given estimator class, without sorting or transforming the data.

    Warns if the data look like prices or other random-walk levels, unless the method is valid for
    those.
    """
    sample = sample_as_given(data)
    estimate = Estimate.of(sample, method.plan(len(sample), **options))
    if not method.takes_levels:
        warn_if_prices(sample)
    return estimate
