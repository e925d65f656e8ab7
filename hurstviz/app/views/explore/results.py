"""The sentences, plots and tables of the Explore view, on the page and in a report."""

from collections.abc import Sequence

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import Analysis
from hurstviz.app.state.session import ViewContext
from hurstviz.app.views.explore import cards, cutoffs
from hurstviz.app.views.view import series_part
from hurstviz.app.widget.parts import (
    Parts,
    answer,
    grade_scale,
    hint_line,
    markup,
    notes,
    plot,
    table,
    tag,
    without_python,
)
from hurstviz.core.estimate import Estimate
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.cutoffs import has_cutoff
from hurstviz.core.inference.lengths import bands_by_length
from hurstviz.core.inference.significance import NullTest
from hurstviz.core.plots.forest import forest
from hurstviz.core.plots.lengths import series_among_lengths
from hurstviz.core.plots.loglog import loglog
from hurstviz.models.evidence import Evidence
from hurstviz.progress import Progress
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import counted
from hurstviz.verdict.conclusion import Conclusion
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.wording.models import fitting_notes

_SIMULATING = "The classical tests are being simulated…"


def before_simulating(
    context: ViewContext,
    explanation: Explanation,
    options: AnalysisOptions,
    estimates: list[Estimate],
    analysis: Analysis | None = None,
) -> Parts:
    """Return the content that needs no simulation, such as the verdict and the fits.

    Once the simulated test against the null model is ready, pass the `analysis` to include it.
    """
    data = explanation.data
    parts = {"prepared": markup(hint_line(_data_caption(context, data)))}
    if options.null:
        parts["answer"] = answer(f"Testing {data.description.subject} for long memory…")
        parts["series"] = series_part(context, data)
    else:
        parts |= context.session.remember(
            "why", explanation, lambda: cards.explained_parts(explanation)
        )
        sentences = (analysis or explanation).sentences
        tests = analysis.lines[-1] if analysis else _SIMULATING
        reverses = explanation.h < 0.5 and explanation.evidence is not Evidence.AGAINST
        scale = f"Evidence for {'anti-persistence' if reverses else 'long memory'}: "
        scale += grade_scale(explanation.evidence)
        parts["answer"] = answer(sentences.headline, sentences.caveat, tests, lead=scale)
    for position, estimate in enumerate(estimates):
        parts |= loglog_plot(estimate, analysis.test.tests[position] if analysis else None)
        if has_cutoff(estimate.estimator):
            parts[f"cutoff-{estimate.method}"] = cutoffs.slider_part(context, data, estimate)
    return parts


def loglog_plot(estimate: Fit, test: NullTest | None) -> Parts:
    label = f"{estimate.estimator.label} log-log plot, H = {estimate.h:.3f}"
    return {f"loglog-{estimate.method}": plot(loglog(estimate, test), label, urgent=True)}


def after_simulating(
    analysis: Analysis, true_h: float | None = None, earlier: Sequence[Sequence[float]] = ()
) -> Parts:
    """Return the content that the simulated tests add. The arguments are as for `forest`."""
    sentences, model_notes = analysis.sentences, []
    parts = estimates_together(analysis, true_h, earlier)
    if analysis.options.null:
        lead = tag("b", sentences.dissent) if analysis.conclusion is Conclusion.MIXED else ""
        parts["answer"] = answer(sentences.headline, sentences.detail, lead=lead)
    else:
        model_notes = fitting_notes(analysis.explanation.fitted)
    other_notes = [note for note in analysis.notes if note not in model_notes]
    return parts | {
        "reading-h": markup(hint_line(_estimates_caption(analysis, len(earlier)))),
        "notes": notes(f"Origin: {analysis.data.provenance.origin}.", *other_notes),
    }


def estimates_together(
    analysis: Analysis, true_h: float | None = None, earlier: Sequence[Sequence[float]] = ()
) -> Parts:
    """Return the plot and the table that have a row for each method."""
    model = analysis.interval_to_draw
    figure = forest(analysis.tested(), analysis.intervals, model, true_h, earlier)
    return {
        "forest": plot(figure, "Each estimate of H on its null band"),
        "table": table(analysis.estimates_table()),
    }


def length_plots(analysis: Analysis, progress: Progress, only: int | None = None) -> Parts:
    """Return the plot of white noise's H against the length, for each method or `only` one."""
    tested, parts = analysis.tested() if only is None else [analysis.tested()[only]], {}
    estimators, options = [estimate.estimator for estimate, _ in tested], analysis.options
    bands_per_method = bands_by_length(estimators, options.level, options.seed, progress)
    for (estimate, test), bands in zip(tested, bands_per_method, strict=True):
        figure = series_among_lengths(estimate, bands, test if test.null == "white" else None)
        label = f"{estimate.estimator.label}: mean and band of white noise against length"
        parts[f"lengths-{estimate.method}"] = plot(figure, label)
    return parts


def _estimates_caption(analysis: Analysis, earlier: int) -> str:
    """Return the caption that explains the symbols in the plot of all estimates of H.

    `earlier` is the number of previously simulated series that the plot also marks.
    """
    if earlier:
        return f"Ticks mark the {counted(earlier, 'path')} drawn before this one."
    if analysis.options.null:
        return "Each dot comes from the slope of a plot below."
    if analysis.why_h:
        return f"■ is the model's H, and ● are the slopes below. {analysis.why_h}"
    if not analysis.h_identified:
        return "The verdict's interval is too wide to mark an H on; ● come from the slopes below."
    return "■ and its interval come from a model, which no slider moves; ● from the slopes below."


def true_h_of(context: ViewContext, data: PreparedSeries) -> float | None:
    """Return the true Hurst exponent of the series if it is simulated and H is known; else None."""
    return context.loaded.request.true_h(data.transform) if context.loaded else None


def _data_caption(context: ViewContext, data: PreparedSeries) -> str:
    """Return the caption under the time plot: a summary of the data, and notes on its preparation.

    Only as many notes as fit in a line or two are included. All are listed lower on the page.
    """
    sentences = [data.description.summary]
    if (truth := true_h_of(context, data)) is not None:
        sentences.append(f"The true H of these {data.transform.quantity.kind} is {truth:.2f}.")
    for position, note in enumerate(data.description.notes):
        if position and sum(map(len, [*sentences, note])) > 200:
            sentences.append("More under “What was done”.")
            break
        sentences.append(note)
    return without_python(" ".join(sentences))
