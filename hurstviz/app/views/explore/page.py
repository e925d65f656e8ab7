"""The Explore view, which analyses one series, and the order in which its results appear."""

from dataclasses import dataclass, replace

from hurstviz.analysis.analyze import conclude, estimate_all
from hurstviz.analysis.result import Analysis
from hurstviz.app import sidebar, snippets
from hurstviz.app.report.document import document
from hurstviz.app.state.session import Notice, ViewContext
from hurstviz.app.views.explore import cards, cutoffs, results, series_card, simulated
from hurstviz.app.views.explore.layout import NOTES_CARD, layout
from hurstviz.app.views.explore.recording import explore_sheet
from hurstviz.app.views.explore.volatility import volatility_line, volatility_placeholder
from hurstviz.app.views.view import View, exports
from hurstviz.app.widget.parts import (
    Parts,
    hint_line,
    markup,
)
from hurstviz.core.estimate import Estimate
from hurstviz.options import among, option
from hurstviz.series.prepare import PreparedSeries
from hurstviz.verdict.conclusion import CLAIMS
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.implications.summary import usual_horizon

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

    parts = parts | results.length_plots(analysis, context.progress)
    context.meanwhile(parts.copy)
    parts = parts | cutoffs.cutoff_plots(context, data, options, list(estimates))

    def with_all_nulls() -> Analysis:
        """Return the analysis after running its tests against the other null models, for export."""
        analysis.try_rivals(context.progress)
        return analysis

    context.exports = exports(
        data.description.subject,
        csv=analysis.to_csv,
        json=lambda: with_all_nulls().to_json(),
        report=lambda: document(explore_sheet(analysis, context.progress)),
        python=lambda: _snippet(context, data),
    )
    return cards.filled(context, analysis, parts)


def _before_simulating(
    context: ViewContext,
    explanation: Explanation,
    estimates: list[Estimate],
    analysis: Analysis | None = None,
) -> Parts:
    """Return the content that needs no simulation, with the controls that need Python."""
    options, further = context.settings.options(), [cards.folded_cards(context), NOTES_CARD]
    return {
        "body": layout(options, *further, snippets.CARD),
        "intro": _INTRO,
        **cards.removal_part(explanation, not options.null),
        **results.before_simulating(context, explanation, options, estimates, analysis),
        **series_card.menu_and_plot(context, explanation, context.settings.of(Shown).drawn),
        **cards.waiting(context),
    }


def _findings(context: ViewContext, analysis: Analysis) -> Parts:
    """Return the Explore view's main content once the estimates have been tested by simulation."""
    data, estimates = analysis.data, list(analysis.estimates.values())
    parts = _before_simulating(context, analysis.explanation, estimates, analysis)
    earlier = simulated.earlier_estimates(context, analysis)
    parts |= results.after_simulating(analysis, results.true_h_of(context, data), earlier)
    return parts | snippets.snippet_part(_snippet(context, data))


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
