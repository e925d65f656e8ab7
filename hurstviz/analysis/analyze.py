"""Analyse one series for long memory. The dashboard, the command line and `analyze` share this."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.wording import STARS_FOR_RETURNS
from hurstviz.core.estimate import Estimate
from hurstviz.core.estimators.classical.box_sizes import trimmed_note
from hurstviz.core.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.core.estimators.classical.published_bands import LEVELS, TOO_NARROW, printed_column
from hurstviz.core.estimators.classical.rescaled_range import RescaledRange
from hurstviz.core.estimators.modern.generalized_hurst import GeneralizedHurst
from hurstviz.core.estimators.modern.wavelet import Wavelet
from hurstviz.core.estimators.modern.whittle import Whittle
from hurstviz.core.estimators.registry import DEFAULT_METHODS
from hurstviz.core.inference.interval import ASSUMPTION, confidence_intervals
from hurstviz.core.inference.significance import null_test, one_sided_path_count
from hurstviz.errors import warn
from hurstviz.options import declared
from hurstviz.progress import Progress, progress_bar, silent
from hurstviz.series.prepare import PreparedSeries, are_steps, prepare
from hurstviz.series.recipe import Recipe
from hurstviz.values import Floats
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.wording.models import removal_note


def analyze(
    data: Any,
    transform: str | None = Recipe.transform,
    *,
    preset: str | None = None,
    null: Any = None,
    level: float = AnalysisOptions.level,
    seed: int = AnalysisOptions.seed,
    paths: int | None = None,
    methods: Iterable[str | Callable[[Floats], float]] = DEFAULT_METHODS,
    intervals: bool = False,
    scales: str | Iterable[int] | None = None,
    min_scale: int | None = None,
    max_scale: int | None = None,
    k: int | None = None,
    cutoffs: Mapping[str, int] | None = None,
    order: int = DetrendedFluctuation.order,
    average: str = DetrendedFluctuation.average,
    overlap: float = DetrendedFluctuation.overlap,
    ddof: int = DetrendedFluctuation.ddof,
    correction: str | None = RescaledRange.correction,
    model: str = Whittle.model,
    ar: int = Whittle.ar,
    ma: int = Whittle.ma,
    weighting: str = Wavelet.weighting,
    q: float = GeneralizedHurst.q,
    duplicates: str | None = None,
    remove: str | Iterable[str] | None = None,
    every: str | int | None = None,
    aggregate: str | None = None,
) -> Analysis:
    r"""Say whether a series trends, reverts or has long memory, and test its Hurst exponent H.

    The result has two parts. The verdict comes from the variance ratio and from a comparison of
    models, as in `explain`. Beside it stand the classical tests of Weron (2002): each chosen
    estimator of H is compared with its own distribution on simulated white noise.

    Parameters
    ----------
    data : array_like, Series, DataFrame, str or path
        The values of the series, or anything that `load` accepts, such as a file or the name of an
        example.
    transform : str
        What to analyse: "auto", "log returns", "simple returns", "differences", "absolute returns",
        "squared returns", "log range" or "as is". "auto" takes returns or differences of a series
        that behaves like a price or a random walk. The log range, ln(ln high − ln low), is the
        clearest measure of volatility. It needs a ticker, or a table with highs and lows.
    preset : {None, "paper"}
        "paper" uses the settings of Table 5 in Weron (2002).
    null : str, tuple or function, optional
        Test only this null hypothesis, and let that test give the verdict: "white", "shuffle",
        "sign-flip", "ar1", or any process or function that `Estimate.null_test` accepts. By default
        white noise is tested. If it is rejected, the other three named nulls are tested when
        `Analysis.tests` is first read.
    level : float
        The confidence level of the ranges expected under the null, of the confidence intervals and
        of the verdict.
    seed : int
        The random seed of the simulated series.
    paths : int, optional
        How many series to simulate under the null. The default is 10,000, or fewer for a series of
        more than 30,000 values.
    methods : iterable of str or function
        The estimators of H: some of "rs", "dfa", "gph", "local_whittle", "exact_local_whittle",
        "whittle", "wavelet" and "ghe", or functions of your own from a 1-D array to H. A function
        is tested in the same way, under its own name. It receives increments with mean 0 and
        variance 1, and is called once for each simulated series, so lower `paths` if it is slow.
    intervals : bool
        Whether to add each method's own confidence interval for H.
    scales, min_scale, max_scale
        The box sizes of R/S and DFA, as in `rs`. The last two also apply to `wavelet` and
        `generalized_hurst`.
    k : int, optional
        The number of low frequencies that the spectral methods use, as in `gph`.
    cutoffs : mapping, optional
        The `min_scale` or `k` of single methods, as in ``{"dfa": 20}``.
    order, average, overlap, ddof
        The options of `dfa`.
    correction
        The small-sample correction of `rs`.
    model, ar, ma
        The options of `whittle`.
    weighting
        The weighting of octaves in `wavelet`.
    q
        The order of the moment in `generalized_hurst`.
    duplicates : {None, "last", "first", "mean", "keep"}
        What to do with repeated dates; by default they are an error.
    remove : str or iterable of str, optional
        Some of "cycles", "trend" and "shifts". These are regressed out of the series, and out of
        every simulated series, before the classical tests. The verdict of the models does not
        change, because the models already allow for them.
    every : {None, "day", "week", "month", "year"} or int
        Resample before the transform, to one value for each calendar period, or for each block of
        this many values.
    aggregate : {None, "mean", "last", "sum"}
        How resampling combines values. The default is the last value for prices, the sum for
        returns and the mean for anything else.

    Returns
    -------
    Analysis
        The verdict, H with its confidence interval, and each method's estimate and test.

    Raises
    ------
    DataError
        If the data cannot be analysed (for example, fewer than 32 values, a constant series or
        repeated dates), if an option is invalid, or if a cutoff does not fit the length.
    ChoiceNeeded
        If a file or table can be read in several ways. The message names the option that decides.
    UserFunctionError
        If a function that was passed as a method or a null fails.
    DownloadError
        If the prices of a ticker cannot be downloaded.

    Notes
    -----
    H is 0.5 for a series without long memory, above 0.5 for a persistent series and below 0.5 for
    an anti-persistent one. See `explain` for the rule behind the verdict.

    Each classical estimator is applied to :math:`B` simulated series of the same length, with the
    same cutoffs. If :math:`c` of those estimates lie in the nearer tail, as far out as the observed
    one or further, the two-sided p-value is

    .. math:: p = \min\left(1, \frac{2 (c + 1)}{B + 1}\right).

    The joint p-value ranks the smallest of the methods' p-values among the same quantity for each
    simulated series, so several methods raise no more false alarms than one.

    Returns are not white noise, even without any memory: their volatility clusters. So if returns
    reject white noise, they are also tested against the same returns with random signs, and stars
    are printed only where both tests reject.

    In short series the estimators are noisy and can be biased. The simulated series share the bias
    that they have under the null, so the p-values allow for it, but the estimates themselves are
    reported as measured. A few hundred values seldom decide anything.

    Do not read a small p-value against white noise as proof of long memory: a cycle, a trend, a
    shift in level or short memory can also cause it. The p-values also assume that the cutoffs were
    not chosen by looking at them. The page "Validation" of the manual gives the measured error
    rates.

    References
    ----------
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A* 312, 285–299.
    - Kass, R. E. and Raftery, A. E. (1995). Bayes factors. *Journal of the American Statistical
      Association* 90, 773–795.

    Examples
    --------
    >>> hv.analyze("treering").conclusion
    'long memory'
    """
    arguments = locals()
    options = AnalysisOptions.of(
        {n: arguments[n] for n in AnalysisOptions.declared() if n in arguments}
    )
    recipe_arguments = {name: arguments[name] for name in declared(Recipe)}
    recipe_arguments["transform"] = transform
    recipe = Recipe(duplicates=duplicates, paper=preset == "paper", **recipe_arguments)
    prepared = prepare(data, recipe)
    if prepared.description.warning:
        warn(prepared.description.warning)
    with progress_bar() as progress:
        return analyze_prepared(prepared, options, progress)


def analyze_prepared(
    data: PreparedSeries, options: AnalysisOptions, progress: Progress = silent
) -> Analysis:
    """Estimate H, run the tests and return the `Analysis` of an already transformed series."""
    explanation = Explanation(data, options.level)
    return conclude(explanation, options, estimate_all(explanation, options), progress)


def estimate_all(explanation: Explanation, options: AnalysisOptions) -> list[Estimate]:
    """Return each chosen method's estimate of H. This is quick, because nothing is simulated."""
    sample = explanation.tested_sample
    return [Estimate.of(sample, estimator) for estimator in options.estimators(len(sample))]


def conclude(
    explanation: Explanation,
    options: AnalysisOptions,
    estimates: list[Estimate],
    progress: Progress = silent,
) -> Analysis:
    """Test the estimates of H against the simulated null, and assemble the `Analysis`."""
    data, simulation_settings = explanation.data, (options.level, options.paths, options.seed)
    joint_test = null_test(estimates, options.null or "white", *simulation_settings, progress)
    is_left_to_us = not (options.null or options.preset)
    checks_signs, sign_test = is_left_to_us and are_steps(data) and estimates[0].sample.signed, None
    if checks_signs and joint_test.rejected:
        paths = min(joint_test.paths, one_sided_path_count(len(data.sample), options.level, None))
        sign_test = null_test(estimates, "sign-flip", options.level, paths, options.seed, progress)
    notes = (
        [data.description.summary, *data.description.notes]
        if options.null
        else [*explanation.notes]
    )
    if data.recipe.remove:
        notes.append(removal_note(data, explanation.removal))
    if estimates[0].length < len(data.sample):
        notes.append(trimmed_note(estimates[0].length, len(data.sample)))
    notes += [*options.notes, *(note for estimate in estimates for note in estimate.notes)]
    notes.append(
        f"Bands and p-values come from {joint_test.paths:,} simulated paths of the same length and "
        f"cutoffs (seed {options.seed})."
    )
    if checks_signs and any(test.stars for test in joint_test.tests):
        notes.append(STARS_FOR_RETURNS)
    if options.level in LEVELS and any(printed_column(e.estimator) == "dfa50" for e in estimates):
        notes.append(TOO_NARROW)

    methods = [estimate.method for estimate in estimates]
    intervals = {}
    if options.intervals:
        method_intervals = confidence_intervals(
            estimates, options.level, None, options.seed, progress
        )
        intervals = dict(zip(methods, method_intervals, strict=True))
        notes += [ASSUMPTION, *(interval.note for interval in method_intervals if interval.note)]

    by_method = dict(zip(methods, estimates, strict=True))
    return Analysis(
        options,
        by_method,
        joint_test,
        intervals,
        explanation,
        tuple(notes),
        sign_test,
        checks_signs,
    )
