"""The layout and rendering of the Explore view, which analyses one series."""

from dataclasses import dataclass, replace

from hurstviz.analysis.analyze import conclude, estimate_all
from hurstviz.analysis.report import READING_THE_TABLE, report
from hurstviz.analysis.result import Analysis
from hurstviz.app import sidebar, snippets
from hurstviz.app.state.session import Notice, ViewContext
from hurstviz.app.views.explore import cards, cutoffs, series_card, simulated
from hurstviz.app.views.explore.volatility import volatility_line, volatility_placeholder
from hurstviz.app.views.view import View, exports, series_part
from hurstviz.app.widget.parts import (
    Part,
    Parts,
    answer,
    card,
    grade_scale,
    hint_line,
    markup,
    notes,
    plot,
    row,
    slot,
    table,
    tag,
    without_python,
)
from hurstviz.core.estimate import Estimate
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.inference.cutoffs import has_cutoff
from hurstviz.core.inference.lengths import PATHS_PER_LENGTH, bands_by_length
from hurstviz.core.plots.forest import forest
from hurstviz.core.plots.lengths import series_among_lengths
from hurstviz.core.plots.loglog import loglog
from hurstviz.core.simulation.nulls import null_of
from hurstviz.models.evidence import Evidence
from hurstviz.options import among, option
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import counted, percent
from hurstviz.verdict.conclusion import CLAIMS, Conclusion
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.implications.summary import usual_horizon
from hurstviz.verdict.wording.models import fitting_notes

_PICKED_WINDOW_NOTICE = (
    "This window was picked from many, so its verdict overstates the evidence. "
    "Only the band for the whole path, in Rolling, allows for that."
)
_INTRO = markup(
    hint_line(
        "Does this series persist or revert, and is that long memory? The Hurst exponent H is 0.5 "
        "without memory, above 0.5 if runs persist, and below 0.5 if they reverse."
    )
)
_LENGTHS_TITLE = tag("p", "H of white noise, and of this series (◆)", "hv-hint hv-small")
_CUTOFFS_TITLE = tag("p", "Does H depend on the cutoff? Grey is noise", "hv-hint hv-small")
_SIMULATING = "The classical tests are being simulated…"
_PICKED_SERIES_NOTICE = (
    "This series was picked from {:,}, and among many some look special by chance. Its row in "
    "Compare allows for that; this verdict does not."
)


@dataclass(frozen=True)
class Shown(cards.Unfolded):
    """The options of the Explore view: which cards are open, and what the time plot shows."""

    drawn: str = option("analysed", among(["analysed", "given", "sum", *series_card.OTHER_PLOTS]))


def render(context: ViewContext) -> Parts:
    """Analyse the selected series, and return the content of the Explore view.

    Quick results are displayed first, and those that need simulation as they become ready.
    """
    data = context.data(lambda settings: settings.recipe(removing=True))
    cutoffs.set_aside_misfits(context, len(data.series))
    options = context.settings.options()
    if context.settings.picked:
        context.notices.append(Notice(_PICKED_WINDOW_NOTICE, grave=False))
    explanation = context.session.remember(
        "explanation", (data, options.level), lambda: Explanation(data, options.level)
    )
    estimates = estimate_all(explanation, options)
    context.meanwhile(
        lambda: (
            _before_simulating(context, explanation, estimates)
            | volatility_placeholder(context, explanation)
        )
    )
    volatility = volatility_line(context, explanation)
    context.meanwhile(lambda: _before_simulating(context, explanation, estimates) | volatility)
    analysis = conclude(explanation, replace(options, intervals=False), estimates, context.progress)
    if options.intervals:
        context.meanwhile(lambda: _findings(context, analysis) | volatility)
        analysis = conclude(explanation, options, estimates, context.progress)
    if context.settings.one_of > 1 and analysis.conclusion in CLAIMS:
        context.notices.append(
            Notice(_PICKED_SERIES_NOTICE.format(context.settings.one_of), grave=False)
        )
    context.analysis = analysis
    parts = _findings(context, analysis) | volatility
    context.meanwhile(parts.copy)
    parts = parts | simulated.verdict_against_truth(context, analysis)
    context.meanwhile(parts.copy)

    bands_per_method = bands_by_length(
        [estimate.estimator for estimate in estimates],
        options.level,
        options.seed,
        context.progress,
    )
    for estimate, test, bands in zip(estimates, analysis.test.tests, bands_per_method, strict=True):
        figure = series_among_lengths(estimate, bands, test if test.null == "white" else None)
        label = f"{estimate.estimator.label}: mean and band of white noise against length"
        parts = parts | {f"lengths-{estimate.method}": plot(figure, label)}
    context.meanwhile(parts.copy)
    parts = parts | cutoffs.cutoff_plots(context, data, list(estimates))

    def with_all_nulls() -> Analysis:
        """Return the analysis after running its tests against the other null models, for export."""
        analysis.try_rivals(context.progress)
        return analysis

    context.exports = exports(
        data.description.subject,
        csv=analysis.to_csv,
        json=lambda: with_all_nulls().to_json(),
        report=lambda: report(with_all_nulls()),
        python=lambda: _snippet(context, data),
    )
    return cards.filled(context, analysis, parts)


def _before_simulating(
    context: ViewContext,
    explanation: Explanation,
    estimates: list[Estimate],
    analysis: Analysis | None = None,
) -> Parts:
    """Return the Explore view's content that needs no simulation, such as the verdict and fits.

    Once the simulated test against the null model is ready, pass the `analysis` to include it.
    """
    data, by_models = explanation.data, not context.settings.options().null
    parts = {
        "body": _layout(context),
        "intro": _INTRO,
        **cards.removal_part(explanation, by_models),
    }
    parts["prepared"] = markup(hint_line(_data_caption(context, data)))
    if by_models:
        parts |= context.session.remember(
            "why", explanation, lambda: cards.explained_parts(explanation)
        )
        sentences = (analysis or explanation).sentences
        tests = analysis.lines[-1] if analysis else _SIMULATING
        reverses = explanation.h < 0.5 and explanation.evidence is not Evidence.AGAINST
        scale = f"Evidence for {'anti-persistence' if reverses else 'long memory'}: "
        scale += grade_scale(explanation.evidence)
        parts["answer"] = answer(sentences.headline, sentences.caveat, tests, lead=scale)
    else:
        parts["answer"] = answer(f"Testing {data.description.subject} for long memory…")
        parts["series"] = series_part(context, data)
    parts |= series_card.menu_and_plot(context, explanation, context.settings.of(Shown).drawn)
    parts |= cards.waiting(context)
    for position, estimate in enumerate(estimates):
        method = estimate.estimator
        figure = loglog(estimate, analysis.test.tests[position] if analysis else None)
        label = f"{method.label} log-log plot, H = {estimate.h:.3f}"
        parts[f"loglog-{method.name}"] = plot(figure, label, urgent=True)
        if has_cutoff(method):
            parts[f"cutoff-{method.name}"] = cutoffs.slider_part(context, data, estimate)
    return parts


def _findings(context: ViewContext, analysis: Analysis) -> Parts:
    """Return the Explore view's main content once the estimates have been tested by simulation."""
    data, sentences = analysis.data, analysis.sentences
    estimates = list(analysis.estimates.values())
    parts = _before_simulating(context, analysis.explanation, estimates, analysis)
    model, model_notes = analysis.interval_to_draw, []
    if not analysis.options.null:
        model_notes = fitting_notes(analysis.explanation.fitted)
    else:
        lead = tag("b", sentences.dissent) if analysis.conclusion is Conclusion.MIXED else ""
        parts["answer"] = answer(sentences.headline, sentences.detail, lead=lead)
    earlier = simulated.earlier_estimates(context, analysis)
    figure = forest(analysis.tested(), analysis.intervals, model, _true_h(context, data), earlier)
    other_notes = [note for note in analysis.notes if note not in model_notes]
    return parts | {
        "forest": plot(figure, "Each estimate of H on its null band"),
        "reading-h": markup(hint_line(_estimates_caption(analysis, len(earlier)))),
        "table": table(analysis.estimates_table()),
        "notes": notes(f"Origin: {data.provenance.origin}.", *other_notes),
        **snippets.snippet_part(_snippet(context, data)),
    }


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


def _true_h(context: ViewContext, data: PreparedSeries) -> float | None:
    """Return the true Hurst exponent of the series if it is simulated and H is known; else None."""
    return context.loaded.request.true_h(data.transform) if context.loaded else None


def _data_caption(context: ViewContext, data: PreparedSeries) -> str:
    """Return the caption under the time plot: a summary of the data, and notes on its preparation.

    Only as many notes as fit in a line or two are included. All are listed lower on the page.
    """
    sentences = [data.description.summary]
    if (truth := _true_h(context, data)) is not None:
        sentences.append(f"The true H of these {data.transform.quantity.kind} is {truth:.2f}.")
    for position, note in enumerate(data.description.notes):
        if position and sum(map(len, [*sentences, note])) > 200:
            sentences.append("More under “What was done”.")
            break
        sentences.append(note)
    return without_python(" ".join(sentences))


def _layout(context: ViewContext) -> Part:
    """Return the HTML layout of the Explore view, with placeholders for its plots and tables."""
    options = context.settings.options()
    null = null_of(options.null or "white").title
    level, rows = percent(options.level), "hv-many" if len(options.methods) > 3 else ""
    return markup(
        row(
            card(
                "The series",
                slot("series", "hv-plot hv-low"),
                slot("prepared", "hv-result"),
                corner=f'<div class="hv-corner">{slot("removal")}{slot("drawn")}</div>',
                hint="drag to choose a range",
                mouse_hint=True,
            ),
            card(
                "Every estimate of H",
                slot("forest", "hv-plot hv-low"),
                slot("reading-h", "hv-result"),
                hint=f"bars: {level} of {null}",
                corner=" ",
            ),
            classes="hv-lead",
        ),
        row(*map(_method_card, options.method_names), classes=rows),
        hint_line(
            cutoffs.WHY_THEY_DIFFER_WITHOUT_MODELS if options.null else cutoffs.WHY_THEY_DIFFER
        ),
        hint_line(
            f"Above each slider, solid points are fitted and grey holds {level} of {null}. Below "
            f"it are the mean and {level} band of white noise at each length, from "
            f"{PATHS_PER_LENGTH:,} paths, and then H at every cutoff over the band of white noise."
        ),
        "" if options.null else cards.MODELS_CARD,
        card("The numbers", slot("table", "hv-result"), footnote=READING_THE_TABLE),
        cards.folded_cards(context),
        card("What was done", slot("notes", "hv-result")),
        snippets.CARD,
    )


def _method_card(method: str) -> str:
    """Return the HTML of one estimator's box: its log-log plot, cutoff slider and smaller plots."""
    lengths = _LENGTHS_TITLE + slot(f"lengths-{method}", "hv-plot hv-low hv-lengths")
    by_cutoff = _CUTOFFS_TITLE + slot(f"cutoffs-{method}", "hv-plot hv-low")
    return card(
        "",
        slot(f"loglog-{method}", "hv-plot hv-loglog"),
        slot(f"cutoff-{method}"),
        lengths,
        by_cutoff if METHODS[method].cutoff_option else "",
    )


def _snippet(context: ViewContext, data: PreparedSeries) -> str:
    """Return a Python script that reproduces the analysis shown in the Explore view."""
    assert context.loaded
    changed = context.settings.options().changed()
    return snippets.of_one(context.loaded, data, "analyze", "analysis", **changed) + (
        "print(analysis.explanation.implications)\n"
        f"print(analysis.explanation.forecast({usual_horizon(len(data.series))}))\n"
    )


VIEW = View(
    "Explore",
    render,
    sidebar.source_controls,
    ("csv", "json", "report", "python"),
    lambda settings: sidebar.test_controls(settings, "intervals"),
    options=Shown,
)
