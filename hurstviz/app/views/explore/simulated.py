"""Extra content of the Explore view for a simulated series.

It compares the verdict with the true H, and with results for paths simulated from other seeds.
"""

from collections import Counter
from dataclasses import dataclass, replace

from hurstviz.analysis.result import Analysis
from hurstviz.app.state.request import Request
from hurstviz.app.state.session import ViewContext
from hurstviz.app.widget.parts import Parts, markup, tag
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.estimators.sample import Sample
from hurstviz.models.evidence import Evidence
from hurstviz.series.prepare import prepare
from hurstviz.text import and_list, counted, percent
from hurstviz.verdict.explanation import Explanation

_MOST_KEPT_VALUES = 2_000_000  # values of earlier paths, kept for refitting at new cutoffs
# How many paths are simulated after a wrong verdict: fewer if the series is longer than _LONG.
_OTHER_PATHS, _FEWER_OTHER_PATHS, _LONG = 100, 25, 5000
_FIRST_OTHER_SEED = 2**33  # beyond every seed that the page offers


@dataclass
class _ViewedPath:
    """The results for one simulated series that the user has viewed.

    They are its grades of evidence for long memory, and its H by each estimator tried so far.
    `sample` keeps its values for refitting at other cutoffs, and is None once too many are stored.
    """

    grades: list[Evidence]
    sample: Sample | None
    estimates: dict[Estimator, float]


def _with_seed(request: Request, seed: int) -> Request:
    """Return a copy of a request for a simulated series, with its random seed set to `seed`."""
    return replace(request, arguments=tuple((dict(request.arguments) | {"seed": seed}).items()))


def _viewed_paths(context: ViewContext, analysis: Analysis) -> dict[int, _ViewedPath]:
    """Record the current simulated series, and return all those viewed so far, by seed.

    The record starts afresh when the process, its preparation or the level changes, but not when a
    cutoff does. The result is empty if the series is not simulated.
    """
    if context.settings.source != "simulate" or context.fell_back or not context.loaded:
        return {}
    key = (
        _with_seed(context.loaded.request, 0),
        analysis.data.recipe,
        analysis.options.level,
        analysis.options.null,
    )
    drawn: dict[int, _ViewedPath] = context.session.remember("drawn", key, dict)
    if context.settings.draw not in drawn:
        sample = analysis.explanation.tested_sample
        has_room = len(drawn) * len(sample) < _MOST_KEPT_VALUES
        drawn[context.settings.draw] = _ViewedPath(
            [each.evidence for each in _verdicts(analysis).values()],
            sample if has_room else None,
            {},
        )
    drawn[context.settings.draw].estimates |= {
        e.estimator: e.h for e in analysis.estimates.values()
    }
    return drawn


def earlier_estimates(context: ViewContext, analysis: Analysis) -> list[list[float]]:
    """Return each method's H, at the current cutoffs, for the simulated series viewed earlier."""
    estimators, rows = [estimate.estimator for estimate in analysis.estimates.values()], []
    for seed, path in _viewed_paths(context, analysis).items():
        for estimator in estimators:
            if estimator not in path.estimates and path.sample is not None:
                path.estimates[estimator] = Fit.of(path.sample, estimator).h
        if seed != context.settings.draw and path.estimates.keys() >= set(estimators):
            rows.append([path.estimates[estimator] for estimator in estimators])
    return rows


def _verdicts(analysis: Analysis) -> dict[str, Explanation]:
    """Return the verdicts on the screen, by what they are of: the series, and any volatility."""
    explanation, noun = analysis.explanation, analysis.data.transform.quantity.short_noun
    verdicts = {f"the {noun or 'values'}": explanation}
    if explanation.volatility and not analysis.options.null:
        measure = explanation.volatility.data.transform.name
        verdicts[f"the volatility ({measure})"] = explanation.volatility
    return verdicts


def verdict_against_truth(context: ViewContext, analysis: Analysis) -> Parts:
    """Return a line that says if a verdict on a simulated series is wrong, and tallies verdicts.

    The tally covers all series that the user has simulated from this process.
    """
    drawn = _viewed_paths(context, analysis)
    if not drawn or analysis.options.null:
        return {}
    sentences = []
    for position, (subject, explanation) in enumerate(_verdicts(analysis).items()):
        sentences.append(_errors_in_words(context, explanation, subject))
        if len(drawn) > 1:
            grades = Counter(path.grades[position] for path in drawn.values())
            tally = and_list([f"{grades[grade]} {grade}" for grade in Evidence if grades[grade]])
            paths = counted(len(drawn), "path")
            sentences.append(f"Verdicts on {subject} of the {paths} drawn so far: {tally}.")
    text = " ".join(filter(None, sentences))
    return {"truth": markup(tag("p", text))} if text else {}


def _errors_in_words(context: ViewContext, explanation: Explanation, subject: str) -> str:
    """Describe a wrong verdict or interval; return "" if both are right, or if H is unknown.

    A verdict is wrong if it finds strong evidence of memory when the true H is 0.5, or does not
    when H differs from 0.5. More series are then simulated, to say how often that happens.
    """
    assert context.loaded
    request, data, level = context.loaded.request, explanation.data, explanation.level
    true_h, evidence = request.true_h(data.transform), explanation.evidence
    if true_h is None:
        return ""
    truth, (low, high) = f"The true H of {subject} is {true_h:.2f}", explanation.interval
    missed = "" if low <= true_h <= high else f"interval, {low:z.2f} to {high:z.2f}, misses it"
    if (evidence is Evidence.STRONG) == (true_h != 0.5):
        return f"{truth}, so the {percent(level)} {missed}." if missed else ""

    def grades_of_other_paths() -> Counter[Evidence]:
        count = _OTHER_PATHS if len(data.sample) <= _LONG else _FEWER_OTHER_PATHS
        grades = Counter[Evidence]()
        for path in range(count):
            context.progress("Finding how often that happens", path / count)
            series = _with_seed(request, _FIRST_OTHER_SEED + path).load()
            grades[Explanation(prepare(series, data.recipe), level).selection.evidence] += 1
        return grades

    key = _with_seed(request, 0), data.recipe, level
    grades = context.session.remember(f"other verdicts on {subject}", key, grades_of_other_paths)
    others = (
        f"Of {grades.total()} other paths like it, {grades[Evidence.STRONG]} got strong evidence"
    )
    error = "this claim is false"
    if evidence is not Evidence.STRONG:
        error = "the verdict missed the memory in this path"
        others += f", and {grades[evidence]} got “{evidence}”"
    if evidence is Evidence.SUGGESTIVE:
        error = "the verdict stopped short of claiming real memory"
    return f"{truth}, so {error}{f', and the {missed}' if missed else ''}. {others}."
