"""One series to one answer. The page, the command and the library all come through here."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from hurstviz.analysis.explanation import Explanation
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.wording.models import removal_note
from hurstviz.core.estimate import Estimate
from hurstviz.estimators.classical.box_sizes import trimmed_note
from hurstviz.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.estimators.classical.published_bands import LEVELS, TOO_NARROW, printed_column
from hurstviz.estimators.classical.rescaled_range import RescaledRange
from hurstviz.estimators.modern.wavelet import Wavelet
from hurstviz.estimators.modern.whittle import Whittle
from hurstviz.estimators.registry import DEFAULT_METHODS
from hurstviz.inference.interval import ASSUMPTION, confidence_intervals
from hurstviz.inference.significance import null_test
from hurstviz.options import declared
from hurstviz.preparation.prepare import PreparedSeries, prepare
from hurstviz.preparation.recipe import Recipe
from hurstviz.progress import Progress, progress_bar, silent
from hurstviz.values import Floats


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
    correction: str | None = RescaledRange.correction,
    model: str = Whittle.model,
    ar: int = Whittle.ar,
    ma: int = Whittle.ma,
    weighting: str = Wavelet.weighting,
    duplicates: str | None = None,
    remove: str | Iterable[str] | None = None,
    every: str | int | None = None,
    aggregate: str | None = None,
) -> Analysis:
    """Say whether a series has long memory.

    The verdict is that of `explain`. The classical tests (Weron 2002) stand beside it.

    Parameters
    ----------
    data : array_like, Series, DataFrame, str or path
        Numbers, or anything that `load` takes.
    transform : str
        "auto", "log returns", "simple returns", "differences", "absolute returns",
        "squared returns", "log range" or "as is". The log range, ln(ln high − ln low), is the
        clearest measure of volatility. It needs a ticker, or a table with highs and lows.
    preset : {None, "paper"}
        "paper" uses the settings of the paper's Table 5.
    null : str, tuple or function, optional
        Test only this null, and let that test give the verdict: "white", "shuffle", "sign-flip",
        "ar1", or any process or function that `Estimate.null_test` takes. By default white noise
        is tested and, if it is rejected, those three others when `tests` is first read.
    level : float
        The confidence level of the bands, the intervals and the verdict.
    seed : int
        The seed of the simulated paths.
    paths : int, optional
        How many series to simulate; by default 10,000, or fewer beyond 30,000 values.
    methods : iterable of str or function
        Some of "rs", "dfa", "gph", "local_whittle", "exact_local_whittle", "whittle" and "wavelet",
        or functions of your own from a 1-D array to H. Such a function gets the same bands and
        p-values under its own name. It is given increments at mean 0 and variance 1, once for each
        simulated path, so lower `paths` if it is slow.
    intervals : bool
        Add each method's confidence interval for H.
    scales, min_scale, max_scale
        For R/S and DFA, as in `rs`; the last two also for `wavelet`.
    k : int, optional
        For the spectral methods, as in `gph`.
    cutoffs : mapping, optional
        One method's `min_scale` or `k`, as in ``{"dfa": 20}``.
    order, average, overlap
        As in `dfa`.
    correction
        As in `rs`.
    model, ar, ma
        As in `whittle`.
    weighting
        As in `wavelet`.
    duplicates : {None, "last", "first", "mean", "keep"}
        What to do with repeated dates; by default they are an error.
    remove : str or iterable of str, optional
        Some of "cycles", "trend" and "shifts", to take out of the series and of the simulated paths
        before the classical tests.
    every : {None, "day", "week", "month", "year"} or int
        Before the transform, resample to one value for each period, or for each block of so many.
    aggregate : {None, "mean", "last", "sum"}
        How; by default the last value of prices, the sum of returns and the mean of anything else.

    Returns
    -------
    Analysis

    References
    ----------
    Weron (2002), "Estimating long range dependence: finite sample properties and confidence
    intervals", Physica A 312.

    Examples
    --------
    >>> hv.analyze("treering").conclusion
    'long memory'
    """
    given = locals()
    options = AnalysisOptions.of({n: given[n] for n in AnalysisOptions.declared() if n in given})
    steps = {name: given[name] for name in declared(Recipe)}
    steps["transform"] = transform or "as is"
    recipe = Recipe(duplicates=duplicates, paper=preset == "paper", **steps)
    prepared = prepare(data, recipe)
    prepared.warn_if_misnamed()
    with progress_bar() as progress:
        return analyze_prepared(prepared, options, progress)


def analyze_prepared(
    data: PreparedSeries, options: AnalysisOptions, progress: Progress = silent
) -> Analysis:
    return conclude(data, options, estimate_all(data, options), progress)


def estimate_all(data: PreparedSeries, options: AnalysisOptions) -> list[Estimate]:
    """The quick half of an analysis: nothing is simulated."""
    return [
        Estimate.of(data.sample, estimator) for estimator in options.estimators(len(data.sample))
    ]


def conclude(
    data: PreparedSeries,
    options: AnalysisOptions,
    estimates: list[Estimate],
    progress: Progress = silent,
    explanation: Explanation | None = None,
) -> Analysis:
    how = options.level, options.paths, options.seed, progress
    first = null_test(estimates, options.null or "white", *how)
    explanation = explanation or Explanation(data, options.level)
    notes = [data.summary, *data.notes] if options.null else [*explanation.notes]
    if data.recipe.remove:
        notes.append(removal_note(data))
    if estimates[0].length < len(data.sample):
        notes.append(trimmed_note(estimates[0].length, len(data.sample)))
    notes += [*options.notes, *(note for estimate in estimates for note in estimate.notes)]
    notes.append(
        f"Bands and p-values come from {first.paths:,} simulated paths of the same length and "
        f"cutoffs (seed {options.seed})."
    )
    if options.level in LEVELS and any(printed_column(e.estimator) == "dfa50" for e in estimates):
        notes.append(TOO_NARROW)

    methods = [estimate.method for estimate in estimates]
    intervals = {}
    if options.intervals:
        found = confidence_intervals(estimates, options.level, None, options.seed, progress)
        intervals = dict(zip(methods, found, strict=True))
        notes += [ASSUMPTION, *(interval.note for interval in found if interval.note)]

    by_method = dict(zip(methods, estimates, strict=True))
    return Analysis(data, options, by_method, first, intervals, explanation, tuple(notes))
