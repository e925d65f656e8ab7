"""One series to one answer. The page, the command and the library all come through here."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from hurstviz.analysis.options import Options
from hurstviz.analysis.prepare import Prepared, prepare
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.verdict import judge
from hurstviz.estimators.estimate import Estimate
from hurstviz.estimators.registry import DEFAULT_METHODS
from hurstviz.estimators.scales import as_scales, trimmed_note
from hurstviz.inference.interval import ASSUMPTION, confidence_intervals
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.published import LEVELS, TOO_NARROW, printed_column
from hurstviz.inference.significance import JointTest, null_test
from hurstviz.inference.simulation import Progress, silent


def analyze(
    data: Any,
    transform: str | None = "auto",
    *,
    preset: str | None = None,
    null: str | None = None,
    level: float = 0.95,
    seed: int = 0,
    paths: int | None = None,
    methods: Iterable[str] = DEFAULT_METHODS,
    intervals: bool = False,
    scales: str | Iterable[int] | None = None,
    min_scale: int | None = None,
    max_scale: int | None = None,
    k: int | None = None,
    cutoffs: Mapping[str, int] | None = None,
    order: int = 1,
    average: str = "mean",
    correction: str | None = "anis-lloyd",
    duplicates: str | None = None,
) -> Analysis:
    """Say whether a series has long memory.

    `data` is numbers, or anything that `load` takes. White noise is tested first and, if it is
    rejected, the tougher nulls; `null=` tests just one. `preset="paper"` uses the settings of the
    paper's Table 5. `min_scale` and `k` set the cutoff of all box and all spectral methods, and
    `cutoffs={"dfa": 20}` that of one. `intervals=True` adds a confidence interval for H. The other
    options are those of `rs`, `dfa` and `Estimate.null_test`.

    >>> import hurstviz as hv
    >>> hv.analyze(hv.load("djia"), "absolute returns").conclusion
    'long memory'
    """
    options = Options(
        preset=preset,
        null=null,
        level=level,
        seed=seed,
        paths=paths,
        methods=(methods,) if isinstance(methods, str) else tuple(methods),
        intervals=intervals,
        scales=None if scales is None else as_scales(scales),
        min_scale=min_scale,
        max_scale=max_scale,
        k=k,
        cutoffs=cutoffs,
        order=order,
        average=average,
        correction=correction,
    )
    return analyze_prepared(prepare(data, transform, duplicates, preset), options)


def analyze_prepared(data: Prepared, options: Options, progress: Progress = silent) -> Analysis:
    return conclude(data, options, estimate_all(data, options), progress)


def estimate_all(data: Prepared, options: Options) -> list[Estimate]:
    """The quick half of an analysis: nothing is simulated."""
    return [Estimate.of(data.sample, fit) for fit in options.fits(len(data.sample))]


def conclude(
    data: Prepared,
    options: Options,
    estimates: list[Estimate],
    progress: Progress = silent,
    before_rivals: Callable[[JointTest], None] = lambda first: None,
) -> Analysis:
    how = options.level, options.paths, options.seed, progress
    first = null_test(estimates, options.null or "white", *how)
    tests = {first.null: first}
    if first.rejected and options.null is None:
        before_rivals(first)
        for name, null in NULLS.items():
            if name not in tests and (estimates[0].sample.signed or not null.needs_signs):
                tests[name] = null_test(estimates, name, *how)

    notes = [data.summary, *data.notes]
    if estimates[0].length < len(data.sample):
        notes.append(trimmed_note(estimates[0].length, len(data.sample)))
    notes += [note for estimate in estimates for note in estimate.notes]
    notes.append(
        f"Bands and p-values come from {first.paths:,} simulated paths of the same length and "
        f"cutoffs (seed {options.seed})."
    )
    if options.level in LEVELS and any(printed_column(e.fit) == "dfa50" for e in estimates):
        notes.append(TOO_NARROW)

    methods = [estimate.method for estimate in estimates]
    intervals = {}
    if options.intervals:
        found = confidence_intervals(estimates, options.level, None, options.seed, progress)
        intervals = dict(zip(methods, found, strict=True))
        notes += [ASSUMPTION, *(interval.note for interval in found if interval.note)]

    verdict = judge(data.subject, estimates, list(tests.values()), options.null is not None)
    by_method = dict(zip(methods, estimates, strict=True))
    return Analysis(data, options, by_method, tests, intervals, verdict, tuple(notes))
