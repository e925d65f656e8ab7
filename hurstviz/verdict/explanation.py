"""`Explanation`: which way a series leans, and whether long memory describes it best."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from operator import attrgetter
from typing import Any, NamedTuple

import pandas as pd

from hurstviz import text
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.estimators.registry import DEFAULT_METHODS, METHODS
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.inference.interval import Interval
from hurstviz.core.inference.significance import JointTest, null_test, one_sided_path_count
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.style import Figure
from hurstviz.core.variance_ratio import VarianceRatio
from hurstviz.errors import DataError
from hurstviz.models import diagnostics
from hurstviz.models.deterministic import DeterministicPart
from hurstviz.models.evidence import Evidence, Reason, SelectionResult, select_model
from hurstviz.models.fitting import FittedModel, FittedModels, fit_models
from hurstviz.series.prepare import PreparedSeries, has_unit_root, volatility_of
from hurstviz.series.recipe import REMOVABLE
from hurstviz.series.transforms import LOG_RANGE
from hurstviz.text import Printed, Summary
from hurstviz.verdict.conclusion import Conclusion, conclusion_of
from hurstviz.verdict.direction import direction_of
from hurstviz.verdict.implications.error_bars import ErrorBar, Risk
from hurstviz.verdict.implications.forecast import Forecast
from hurstviz.verdict.implications.summary import Implications
from hurstviz.verdict.plots import explanation_row, series_as_explained, spectrum_plot
from hurstviz.verdict.removal import DeterministicRemoval, removal_of
from hurstviz.verdict.structure import Structure
from hurstviz.verdict.wording.headline import why_h, with_direction, with_persistence
from hurstviz.verdict.wording.models import fitting_notes, model_in_words
from hurstviz.verdict.wording.verdict import Sentences, VerdictWording

DEFAULT_LEVEL = 0.95


class Outcome(NamedTuple):
    """The summary figures and phrases of an `Explanation`, kept after its fitted models are freed.

    They are enough to fill the series' row in a comparison table.
    """

    conclusion: Conclusion
    evidence: Evidence
    finding: str
    memory: str
    h: float
    h_identified: bool
    not_ruled_out: bool
    interval: tuple[float, float]
    lead: float
    margin: float
    half_life: float
    time_unit: str


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Printed):
    """The result of `explain`: which way a series leans, and whether that is long memory.

    It prints as a sentence and a table of models ranked by BIC. It also gives confidence intervals
    for the mean and the trend, the risk of a sum, and forecasts, all allowing for the memory.

    `shifts`, `cycles` and `trend` report only features that clearly improve the model that
    describes the series. That is the model with long memory, unless the evidence is against long
    memory.

    Attributes
    ----------
    level : float
        The confidence level, such as 0.95. It sets the threshold for strong evidence and the
        coverage of all intervals.

    Examples
    --------
    >>> explanation = hv.explain("nile")
    >>> explanation.conclusion, explanation.shifts
    ('explained', (1898,))
    """

    data: PreparedSeries
    level: float
    known_outcome: Outcome | None = None
    _directions: dict[int | None, VarianceRatio | None] = field(default_factory=dict)

    @cached_property
    def fitted(self) -> FittedModels:
        """Every candidate model, fitted on first use, after mending any misprinted prices."""
        values, transform = Sample.of(self.data.trusted.to_numpy()).values, self.data.transform
        return fit_models(values, self.data.clock.timeline, transform.measures_volatility)

    @cached_property
    def selection(self) -> SelectionResult:
        """The result of comparing the fitted models by BIC."""
        values = self.data.trusted.to_numpy()
        rounded = self.data.description.rounded
        return select_model(self.fitted, values, self.level, has_unit_root(self.data), rounded)

    @cached_property
    def structure(self) -> Structure:
        """The cycles, trend and level shifts of the selected model, in the units of the data."""
        return Structure.of(self.data, self.fitted, self.selection.model)

    @cached_property
    def removal(self) -> DeterministicRemoval | None:
        """The function that subtracts what `remove=` names; None if there is nothing to remove."""
        if not self.data.recipe.remove:
            return None
        usual = self if self.level == DEFAULT_LEVEL else Explanation(self.data, DEFAULT_LEVEL)
        removal = removal_of(usual.selection, self.data.recipe.remove)
        return removal if removal.part != DeterministicPart() else None

    @cached_property
    def tested_sample(self) -> Sample:
        """The standardised values that the classical tests receive, after any removal."""
        return self.data.sample.less(self.removal) if self.removal else self.data.sample

    def _wording(self, subject: str) -> VerdictWording:
        """Return the object that phrases the verdict, with `subject` as the name of the series."""
        return VerdictWording(self.data, self.selection, self.structure, self.level, subject)

    @cached_property
    def outcome(self) -> Outcome:
        """The summary figures and phrases, which `without_models` keeps."""
        if self.known_outcome:
            return self.known_outcome
        selection, fitted, clock = self.selection, self.fitted, self.data.clock
        never_fades = selection.evidence is Evidence.STRONG or selection.reason is Reason.UNIT_ROOT
        half_life = math.inf if never_fades else diagnostics.half_life(fitted, selection.rival)
        wording = self._wording(self.data.description.subject)
        return Outcome(
            conclusion=conclusion_of(selection),
            evidence=selection.evidence,
            finding=wording.finding(),
            memory=wording.memory(),
            h=selection.h,
            h_identified=selection.h_identified,
            not_ruled_out=selection.not_ruled_out,
            interval=selection.interval,
            lead=fitted.delta_bic,
            margin=selection.threshold,
            half_life=clock.period(half_life),
            time_unit=clock.unit,
        )

    def without_models(self) -> "Explanation":
        """Return a copy that holds only the summary figures, and refits its models on demand."""
        self.direction  # noqa: B018  (it needs the models, so find it while they are here)
        return replace(self, known_outcome=self.outcome)

    @property
    def direction(self) -> VarianceRatio | None:
        """Whether the series trends or reverts, as the `VarianceRatio` of its steps; or None.

        It is given for a price, for returns, and for any series whose returns or differences are
        analysed. Values of unknown kind count as returns if they have both signs and little
        correlation. Cycles and misprinted prices are taken out first, since they look like
        reversal.
        """
        return self.direction_by(None)

    def direction_by(self, paths: int | None) -> VarianceRatio | None:
        """Return `direction` from a simulation of this many paths, or of the default number."""
        if paths not in self._directions:
            self._directions[paths] = direction_of(self.data, self.selection, self.level, paths)
        return self._directions[paths]

    @property
    def conclusion(self) -> Conclusion:
        """The verdict as a `Conclusion`: a short code for programs, such as "long memory"."""
        return self.outcome.conclusion

    @property
    def evidence(self) -> Evidence:
        """The grade of evidence for long memory: "strong", "suggestive", "open" or "against"."""
        return self.outcome.evidence

    @property
    def h(self) -> float:
        """The Hurst exponent H of the analysed values, from the best model with long memory.

        It is reported even if a model without long memory fits better, so read it together with
        `evidence`. For a measure of volatility, it comes from the model with added observation
        noise.
        """
        return self.outcome.h

    @property
    def h_identified(self) -> bool:
        """Whether the data determine H well enough for the estimate `h` to be meaningful.

        It is False if the confidence interval is 1 wide or more, or reaches an end of the range
        that is searched, −0.5 to 2. Report only `interval` then. It is False too if the rounding of
        prices hides their volatility.
        """
        return self.outcome.h_identified

    @property
    def finding(self) -> str:
        """The verdict in a phrase, such as "long memory (H = 0.74)", for a table."""
        return self.outcome.finding

    @property
    def d(self) -> float:
        """The fractional differencing parameter d of the series as it was given.

        It is H − 0.5, plus 1 if returns or differences were analysed. Short memory has d = 0 and a
        random walk d = 1. A series with d of 0.5 or more is not stationary.
        """
        return self.h - 0.5 + self.data.transform.differences

    @property
    def d_of(self) -> str:
        """What `d` is of: the series before any differencing, such as "log prices"."""
        transform = self.data.transform
        if not transform.differences:
            return transform.noun or "values"
        levels = "prices" if self.data.provenance.holds == "prices" else "values"
        return f"log {levels}" if transform.quantity.scale == "log" else levels

    @property
    def half_life(self) -> float:
        """The time in which the slowest-decaying autocorrelation halves, measured in `time_unit`.

        It is infinite if there is strong evidence of long memory, or a unit root. Otherwise it
        comes from the best model without long memory, and is 0 for uncorrelated noise. For bars
        within the day it counts trading time, without nights and weekends.
        """
        return self.outcome.half_life

    @property
    def interval(self) -> Interval:
        """The confidence interval for H, as an `Interval` (low, high).

        It is a profile likelihood interval that allows for short memory, cycles, a trend and shifts
        in level. If a model with long memory fits best, the interval assumes that some such model
        is right. It can then exclude 0.5 although short memory fits almost as well, so read
        `evidence` to learn whether there is long memory at all.
        """
        return Interval(*self.outcome.interval, self.h, "")

    @property
    def lead(self) -> float:
        """ΔBIC: the lowest BIC of any model without long memory, minus the lowest with it.

        Positive values favour long memory.
        """
        return self.outcome.lead

    @property
    def margin(self) -> float:
        """The threshold that ΔBIC (`lead`) must exceed for strong evidence of long memory."""
        return self.outcome.margin

    @property
    def shifts(self) -> tuple[Any, ...]:
        """The times of the shifts in level, each as the index label of the last value before it."""
        axis = self.data.series.index
        places = axis[axis.isin(list(self.structure.shifts))].unique()
        return tuple(self.data.labels_at(places).tolist())

    @property
    def cycles(self) -> tuple[float, ...]:
        """The period of each cycle that was found, measured in `time_unit`, the longest first."""
        return tuple(cycle.period for cycle in self.structure.cycles)

    @property
    def time_unit(self) -> str:
        """The unit of `cycles` and `half_life`, such as "year" or "day"; "value" without dates.

        For bars within the day, it counts only the hours in which the market is open.
        """
        return self.outcome.time_unit

    @property
    def trend(self) -> float:
        """The fitted trend's total rise, in the unit of the values; 0 if there is no trend."""
        return self.structure.trend

    @property
    def removable(self) -> tuple[str, ...]:
        """Which of "cycles", "trend" and "shifts" were found, ready for `remove=` in `analyze`."""
        part = self.selection.model.deterministic
        return tuple(compress(REMOVABLE, (part.sinusoids, part.degree, part.change_points)))

    @cached_property
    def implications(self) -> Implications:
        """A printable summary of how the memory affects the mean, the trend and the risk of a sum.

        It prints as three sentences and a table of confidence intervals. The table has a column for
        the best model with long memory and one for the best without, unless strong evidence rules
        one of them out.
        """
        return Implications(self.data, self.selection, self.level, bool(self.removal))

    @property
    def mean_interval(self) -> ErrorBar:
        r"""The confidence interval for the mean of the analysed values, allowing for their memory.

        Returns
        -------
        ErrorBar
            The pair (low, high), in the unit of the analysed values. Both ends are NaN, and a note
            says why, if the series is not stationary and so has no mean.

        Notes
        -----
        For :math:`L` values with the fitted autocovariance :math:`\gamma`, the variance of the
        sample mean is

        .. math:: \frac{1}{L^2} \sum_{s=1}^{L} \sum_{t=1}^{L} \gamma(s - t).

        Under long memory it falls like :math:`L^{2H - 2}`, more slowly than the :math:`1 / L` of
        independent values. The interval covers two models, the best with long memory and the best
        without, unless strong evidence rules one out. It allows for the uncertainty of their
        parameters, which is large in a short series.

        The interval is cut off at the range of the values. Do not use it if its attribute
        `informative` is False. If the level has a trend or shifts, the interval is for the average
        level over this series, and says nothing of later levels. The page "Validation" of the
        manual gives the measured coverage.

        References
        ----------
        - Beran, J. (1994). *Statistics for Long-Memory Processes*. Chapman & Hall.

        Examples
        --------
        >>> interval = hv.explain("treering").mean_interval
        >>> interval.low < interval.naive[0] < interval.naive[1] < interval.high
        True
        """
        return self.implications.mean_interval

    @property
    def trend_interval(self) -> ErrorBar:
        r"""The confidence interval for the slope of a linear trend, allowing for the memory.

        It is given even if the verdict names no trend. If `transform="auto"` took returns or
        differences, it is the average slope of the original series, derived from the mean step.

        Returns
        -------
        ErrorBar
            The pair (low, high), in the unit of the data per `time_unit`.

        Notes
        -----
        The least-squares slope is a weighted sum :math:`\sum_t c_t x_t` of the values, taken after
        any cycles are regressed out. With the fitted autocovariance :math:`\gamma`, its variance is

        .. math:: \sum_s \sum_t c_s c_t \gamma(s - t).

        An interval that excludes 0 means that chance and memory do not explain the slope. A
        persistent series drifts for long stretches by itself, so the interval can be far wider than
        the textbook one, especially in a short series. Models and parameter uncertainty are treated
        as in `mean_interval`.

        Do not use one slope to describe a curved trend or a shift in level. The page "Validation"
        of the manual gives the measured coverage.

        References
        ----------
        - Beran, J. (1994). *Statistics for Long-Memory Processes*. Chapman & Hall.

        Examples
        --------
        >>> interval = hv.explain("treering").trend_interval
        >>> interval.low < 0 < interval.high
        True
        """
        return self.implications.trend_interval

    @property
    def effective_length(self) -> float:
        r"""The effective sample size: how many independent values give an equally precise mean.

        Returns
        -------
        float
            A number of values, or NaN if no plausible model is stationary.

        Notes
        -----
        With the autocovariance :math:`\gamma` of the best stationary model, it is

        .. math:: \frac{\gamma(0)}{\mathrm{Var}(\bar{x})}.

        For :math:`L` values of fractional Gaussian noise this equals :math:`L^{2 - 2H}`. It is a
        point estimate that is sensitive to H, so in a short series it is only a rough guide. It
        applies to the mean, and not to other statistics.

        References
        ----------
        - Beran, J. (1994). *Statistics for Long-Memory Processes*. Chapman & Hall.

        Examples
        --------
        >>> hv.explain("treering").effective_length < 1000  # of 7,980 values
        True
        """
        return self.implications.effective_length

    def risk(self, horizon: int) -> Risk:
        r"""Return the factor by which memory changes the standard deviation of a sum of values.

        Parameters
        ----------
        horizon : int
            The number of consecutive values in the sum, from 1 to 1,000,000.

        Returns
        -------
        Risk
            A float without a unit. Its attribute `interval` is its confidence interval.

        Raises
        ------
        DataError
            If `horizon` is not a whole number in that range.

        Notes
        -----
        The square-root rule says that a sum of :math:`n` independent values has :math:`\sqrt{n}`
        times the standard deviation of one value. The result is the fitted model's ratio to that
        rule:

        .. math:: \sqrt{\frac{\mathrm{Var}(x_1 + \dots + x_n)}{n \mathrm{Var}(x_1)}}.

        It is 1 for uncorrelated values, and :math:`n^{H - 1/2}` for fractional Gaussian noise. If
        the series is not stationary, its steps are summed instead, which gives the change over
        :math:`n` steps.

        An error in H matters more as the horizon grows, so with a short series or a long horizon
        rely on the interval. The result describes the noise around any cycles, trend and shifts, at
        average volatility. It is not a measure of tail risk.

        References
        ----------
        - Mandelbrot, B. B. and Van Ness, J. W. (1968). Fractional Brownian motions, fractional
          noises and applications. *SIAM Review* 10, 422–437.
        - Beran, J. (1994). *Statistics for Long-Memory Processes*. Chapman & Hall.

        Examples
        --------
        >>> risk = hv.explain("treering").risk(100)
        >>> round(risk), risk.interval[0] > 1
        (2, True)
        """
        return self.implications.risk(horizon)

    def forecast(self, steps: int) -> Forecast:
        r"""Forecast the next values of the analysed series, with prediction intervals.

        If returns were analysed, returns are forecast. The index continues that of the series.

        Parameters
        ----------
        steps : int
            How many values to forecast, from 1 to 1,000,000.

        Returns
        -------
        Forecast
            The expected values and their prediction intervals, with a backtest.

        Raises
        ------
        DataError
            If `steps` is not a whole number in that range, or if the forecast would go beyond the
            dates that pandas can hold.

        Warns
        -----
        HurstvizWarning
            If the intervals clearly failed in a backtest on the last fifth of the series. The
            forecast's `notes` then say so too.

        Notes
        -----
        The forecast is the conditional distribution of the next values under the fitted Gaussian
        model. Let :math:`\Gamma` be the covariance matrix of the past values :math:`x`, and
        :math:`g` their covariances with the value :math:`k` steps ahead. For a known level
        :math:`\mu`, the expected value is

        .. math:: \hat{x}_{L+k} = \mu + g^{T} \Gamma^{-1} (x - \mu).

        Here the level, and the slope if there is one, are treated as unknown, which widens the
        intervals. Cycles continue. A skewed series is forecast as normal scores and mapped back,
        with Duan's smearing estimate for the mean.

        The intervals cover the best model with long memory and the best without, unless strong
        evidence rules one out. They allow for the uncertainty of the parameters, which is large in
        a short series. A very short series cannot be backtested.

        Forecasts assume average volatility and no further shift in level, so do not use them where
        either is expected to change. The page "Validation" of the manual gives the measured
        coverage.

        References
        ----------
        - Beran, J. (1994). *Statistics for Long-Memory Processes*. Chapman & Hall.
        - Duan, N. (1983). Smearing estimate: a nonparametric retransformation method. *Journal of
          the American Statistical Association* 78, 605–610.

        Examples
        --------
        >>> table = hv.explain("nile").forecast(3).to_frame()
        >>> table.index.tolist(), list(table.columns)
        ([1971, 1972, 1973], ['mean', 'low', 'high'])
        """
        return self.implications.forecast(steps)

    @cached_property
    def sentences(self) -> Sentences:
        """The verdict in words: a headline, the figures that it rests on, and any caveat."""
        if self.data.transform.measures_volatility:
            return self.sentences_on_volatility(*self._papers_tests)
        wording = self._wording(self.data.description.subject)
        if not self.direction:
            return wording.sentences()
        return with_direction(wording, self.direction)

    @cached_property
    def _papers_tests(self) -> tuple[list[Fit], JointTest]:
        """The paper's three estimates of H, and a quick test of them against white noise."""
        sample = self.data.sample
        fits = [Fit.of(sample, METHODS[name].plan(len(sample))) for name in DEFAULT_METHODS]
        paths = one_sided_path_count(len(sample), self.level, None)
        return fits, null_test(fits, "white", self.level, paths)

    def sentences_on_volatility(
        self, estimates: Sequence[Fit], test: JointTest, name: str = ""
    ) -> Sentences:
        """Return the verdict on a measure of volatility, led by these estimates and their test."""
        return with_persistence(self._wording(""), estimates, test, name)

    def why_h(self, estimates: Sequence[Fit] = (), test: JointTest | None = None) -> str:
        """Return what a reader needs to know of an H above 1, or far from these `estimates`."""
        return why_h(self._wording(""), estimates, test)

    @property
    def verdict(self) -> str:
        """The verdict in plain English: the direction, if there is one, and then long memory."""
        return self.sentences.headline

    @property
    def has_volatility(self) -> bool:
        """Whether the series is a price, and its volatility is not what is analysed already."""
        transform = self.data.transform
        return not transform.measures_volatility and self.data.tidied.kind.is_price(transform)

    @cached_property
    def volatility(self) -> "Explanation | None":
        """The `Explanation` of a price's volatility, or None if the series is not a price.

        Volatility is measured by the log range if there are enough highs and lows, and otherwise by
        absolute returns. It is also None if the analysed values already measure volatility, or if
        the volatility cannot be analysed. The models are fitted when this is first read.
        """
        if not self.has_volatility:
            return None
        try:
            return Explanation(volatility_of(self.data, LOG_RANGE), self.level)
        except DataError:  # such as a price whose every step has the same size
            return None

    @property
    def volatility_verdict(self) -> str:
        """The verdict on a price's volatility in words, or "" if `volatility` is None.

        It says what the paper's methods find, and then whether that is long memory. If many days
        have no high and low, it gives the period that it rests on.
        """
        if self.volatility is None:
            return ""
        volatility = self.volatility
        tests = volatility._papers_tests
        return volatility.sentences_on_volatility(*tests, "its volatility").headline

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was analysed, how it was prepared, and how the fit was adapted."""
        return (
            self.data.description.summary,
            *self.data.description.notes,
            *fitting_notes(self.fitted),
        )

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of `to_frame` as dicts, in order of increasing BIC.

        There is a row for the best model of each kind, and one for the model that H comes from.
        Kinds differ in whether they have long memory, noise parameters, a trend, shifts and cycles.
        """
        fitted = self.fitted
        best: dict[tuple[bool, ...], FittedModel] = {}
        for model in fitted.identified:
            noise, part = model.noise, model.deterministic
            traits = noise.fractional, len(noise.free), part.degree, part.change_points
            best.setdefault(tuple(map(bool, (*traits, part.sinusoids))), model)
        models = sorted(dict.fromkeys([*best.values(), fitted.h_model]), key=attrgetter("bic"))
        return [self._row(model, model.bic - models[0].bic) for model in models]

    def _row(self, model: FittedModel, bic_above_best: float) -> dict[str, Any]:
        """Return one model's row of the ranking: its description, H, parameters and BIC."""
        structure = Structure.of(self.data, self.fitted, model)
        parameters: dict[str, Any] = model.noise.parameters(model.vector)
        parameters |= {name: value for name, value in structure.as_dict().items() if value}
        return {
            "explanation": model_in_words(self.data, self.selection, model, structure, brief=True),
            "fractional": model.noise.fractional,
            "noise": model.noise.name,
            "h": model.h,
            "parameters": parameters,
            "score": bic_above_best,
        }

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame of the best model of each kind, in order of increasing BIC.

        The columns are:

        - `explanation`: the model in words.
        - `fractional`: whether the model has long memory.
        - `noise`: the name of its noise model.
        - `h`: its Hurst exponent.
        - `parameters`: a dict of its fitted parameters, cycles, trend and shifts.
        - `score`: its BIC minus the lowest BIC in the table.
        """
        return pd.DataFrame(self.rows)

    def table(self, most: int = 6) -> text.TextTable:
        """Return the printed ranking of up to `most` models, as rows of strings with a header.

        It always includes the best model with long memory, the best without, and the model that H
        comes from.
        """
        always_shown = [
            next(r for r in self.rows if r["fractional"] == fractional)
            for fractional in (True, False)
        ]
        always_shown += [
            row for row in self.rows if row["h"] == self.h and row not in always_shown
        ][:1]
        others = [row for row in self.rows if row not in always_shown][: most - len(always_shown)]
        return [["Explanation", "Noise", "BIC above the best"]] + [
            [text.capital(row["explanation"]), row["noise"], f"{row['score']:.1f}"]
            for row in self.rows
            if row in always_shown + others
        ]

    def as_record(self) -> dict[str, Any]:
        """Return the verdict, its figures and the ranked models as a dict for export to JSON."""
        record: dict[str, Any] = {
            "finding": self.finding,
            "conclusion": str(self.conclusion),
            "evidence": str(self.evidence),
            "lead": self.lead,
            "margin": self.margin,
            "h": self.h,
            "h_identified": self.h_identified,
            "interval": list(self.interval),
            "d": self.d,
            "d_of": self.d_of,
            "half_life": self.half_life if math.isfinite(self.half_life) else None,
            "time_unit": self.time_unit,
        }
        return record | self.structure.as_dict() | {"models": self.rows}

    def direction_record(self) -> dict[str, Any] | None:
        """Return the direction and its variance ratios as a dict for export, or None if absent."""
        if not (result := self.direction):
            return None
        record = {"direction": result.direction, "finding": result.finding, "pvalue": result.pvalue}
        return record | {
            "sentence": result.sentence,
            "half_life": result.half_life,
            "ratios": result.to_frame().reset_index().to_dict("records"),
            "notes": result.notes,
        }

    def volatility_record(self) -> dict[str, Any] | None:
        """Return the verdict on a price's volatility as a dict for export, or None if absent."""
        if self.volatility is None:
            return None
        return {
            "transform": self.volatility.data.transform.name,
            "length": len(self.volatility.data.sample),
            "verdict": self.volatility.verdict,
            "notes": self.volatility.notes,
        } | self.volatility.as_record()

    def plot(self) -> Any:
        """Return a plotly Figure of the series and its spectrum, with the fitted models.

        The left panel shows the series with its fitted season and level. The right panel shows the
        periodogram with the spectra of the best models with and without long memory.
        """
        return as_plotly(explanation_row(self.series_figure(), self.spectrum_figure()))

    def series_figure(self, selectable: bool = False) -> Figure:
        return series_as_explained(self.data, self.structure, self.tested_sample, selectable)

    def spectrum_figure(self) -> Figure:
        return spectrum_plot(self.fitted, self.h_identified)

    def summary(self) -> Summary:
        lines = list(filter(None, [self.volatility_verdict, self.sentences.detail, self.why_h()]))
        return Summary(self.verdict, lines, [self.table()], self.notes)
