"""Explore's layout, and the parts that fill it."""

from dataclasses import dataclass, replace

from hurstviz.analysis.analyze import conclude, estimate_all
from hurstviz.analysis.explanation import Explanation
from hurstviz.analysis.report import READING_THE_TABLE, report
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.verdict import CLAIMS, Conclusion
from hurstviz.analysis.wording.models import fitting_notes
from hurstviz.analysis.wording.null_tests import classical_tests_line
from hurstviz.app import sidebar, snippets
from hurstviz.app.state.session import Notice, ViewContext
from hurstviz.app.views.explore import cards, cutoffs, simulated
from hurstviz.app.views.explore.volatility import awaited, volatility_line
from hurstviz.app.views.view import View, exports, series_part
from hurstviz.app.widget.parts import (
    Part,
    Parts,
    answer,
    card,
    controls,
    grade_scale,
    hint_line,
    markup,
    notes,
    plot,
    row,
    select,
    slot,
    table,
    tag,
    without_python,
)
from hurstviz.core.estimate import Estimate
from hurstviz.estimators.registry import METHODS
from hurstviz.implications.summary import usual_horizon
from hurstviz.inference.cutoffs import has_cutoff
from hurstviz.inference.lengths import LADDER_PATHS, bands_by_length
from hurstviz.inference.significance import JointTest
from hurstviz.options import among, option
from hurstviz.plots.forest import forest
from hurstviz.plots.lengths import series_among_lengths
from hurstviz.plots.loglog import loglog
from hurstviz.plots.series import series_plot
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.preparation.transforms import LOG_RANGE
from hurstviz.selection.evidence import Evidence
from hurstviz.simulation.nulls import null_of
from hurstviz.text import counted, percent

_PICKED = (
    "This window was picked from many, so its verdict overstates the evidence. "
    "Only the band for the whole path, in Rolling, allows for that."
)
_INTRO = markup(
    hint_line(
        "Does the distant past still matter in this series? The Hurst exponent H tells: 0.5 means "
        "no memory, above 0.5 runs persist, below 0.5 they reverse."
    )
)
_LENGTHS_TITLE = tag("p", "H of white noise, and of this series (◆)", "hv-hint hv-small")
_CUTOFFS_TITLE = tag("p", "Does H depend on the cutoff? Grey is noise", "hv-hint hv-small")
_SIMULATING = "The classical tests are being simulated…"
_SCREENED = (
    "This series was picked from {:,}, and among many some look special by chance. Its row in "
    "Compare allows for that; this verdict does not."
)


@dataclass(frozen=True)
class Shown(cards.Unfolded):
    drawn: str = option("analysed", among(["analysed", "given", "sum"]))


def render(context: ViewContext) -> Parts:
    data = context.data(lambda settings: settings.recipe(removing=True))
    options = context.settings.options()
    estimates = estimate_all(data, options)
    if context.settings.picked:
        context.notices.append(Notice(_PICKED, grave=False))
    found = context.session.remember(
        "explanation", (data, options.level), lambda: Explanation(data, options.level)
    )
    context.meanwhile(
        lambda: _before_simulating(context, found, estimates) | awaited(context, found)
    )
    second_line = volatility_line(context, found)
    context.meanwhile(lambda: _before_simulating(context, found, estimates) | second_line)
    analysis = conclude(data, replace(options, intervals=False), estimates, context.progress, found)
    if options.intervals:
        context.meanwhile(lambda: _findings(context, analysis) | second_line)
        analysis = conclude(data, options, estimates, context.progress, found)
    if context.settings.one_of > 1 and analysis.conclusion in CLAIMS:
        context.notices.append(Notice(_SCREENED.format(context.settings.one_of), grave=False))
    context.analysis = analysis
    parts = _findings(context, analysis) | second_line
    context.meanwhile(parts.copy)
    parts = parts | simulated.verdict_against_truth(context, analysis)
    context.meanwhile(parts.copy)

    ladders = bands_by_length(
        [one.estimator for one in estimates], options.level, options.seed, context.progress
    )
    for estimate, test, bands in zip(estimates, analysis.test.tests, ladders, strict=True):
        figure = series_among_lengths(estimate, bands, test if test.null == "white" else None)
        label = f"{estimate.estimator.label}: mean and band of white noise against length"
        parts = parts | {f"lengths-{estimate.method}": plot(figure, label)}
    context.meanwhile(parts.copy)
    parts = parts | cutoffs.cutoff_plots(context, data, list(estimates))

    def in_full() -> Analysis:
        analysis.try_rivals(context.progress)
        return analysis

    context.exports = exports(
        data.subject,
        csv=analysis.to_csv,
        json=lambda: in_full().to_json(),
        report=lambda: report(in_full()),
        python=lambda: _snippet(context, data),
    )
    return cards.filled(context, analysis, parts)


def _before_simulating(
    context: ViewContext,
    found: Explanation,
    estimates: list[Estimate],
    null: JointTest | None = None,
) -> Parts:
    """The parts that need no simulation, with the test against white noise once that is there."""
    data, by_models = found.data, not context.settings.options().null
    parts = {"body": _layout(context), "intro": _INTRO, **cards.removal_part(found, by_models)}
    parts["prepared"] = markup(hint_line(_what_was_analysed(context, data)))
    if by_models:
        parts |= context.session.remember("why", found, lambda: cards.explained_parts(found))
        labels = [estimate.estimator.label for estimate in estimates]
        tests = classical_tests_line(data, found.selection, null, labels) if null else _SIMULATING
        reverses = found.h < 0.5 and found.evidence is not Evidence.AGAINST
        scale = f"Evidence for {'anti-persistence' if reverses else 'long memory'}: "
        scale += grade_scale(found.evidence)
        parts["answer"] = answer(found.verdict, found.sentences.caveat, tests, lead=scale)
    else:
        parts["answer"] = answer(f"Testing {data.subject} for long memory…")
        parts["series"] = series_part(context, data)
    parts |= _behind_the_values(context, data) | cards.waiting(context)
    for at, estimate in enumerate(estimates):
        method = estimate.estimator
        figure = loglog(estimate, null.tests[at] if null else None)
        label = f"{method.label} log-log plot, H = {estimate.h:.3f}"
        parts[f"loglog-{method.name}"] = plot(figure, label, urgent=True)
        if has_cutoff(method):
            parts[f"cutoff-{method.name}"] = cutoffs.slider_part(context, data, estimate)
    return parts


def _behind_the_values(context: ViewContext, data: PreparedSeries) -> Parts:
    """The menu of what the first plot shows, and that plot unless it is of the analysed values."""
    given = "prices" if data.provenance.holds == "prices" else "levels"
    menu = {"analysed": data.noun.split()[-1] if data.noun else "values"}
    if len(data.original) > len(data.series) or data.transform == LOG_RANGE:
        menu["given"] = given
    menu["sum"] = "running sum"
    drawn = context.settings.of(Shown).drawn
    drawn = drawn if drawn in menu else "analysed"
    parts = {"drawn": controls(select("drawn", "Show", drawn, menu))}

    def make() -> Part:
        series, title = data.original, data.provenance.unit or given
        if drawn == "sum":
            series, title = (data.series - data.series.mean()).cumsum(), menu[drawn]
        label = f"The {menu[drawn]} behind {data.subject}"
        return plot(series_plot(series, title, True), label, select="range")

    if drawn != "analysed":
        parts["series"] = context.session.remember("behind", (data, drawn), make)
    return parts


def _findings(context: ViewContext, analysis: Analysis) -> Parts:
    data, sentences = analysis.data, analysis.sentences
    estimates = list(analysis.estimates.values())
    parts = _before_simulating(context, analysis.explanation, estimates, analysis.test)
    model, on_models = analysis.interval_to_draw, []
    if not analysis.options.null:
        on_models = fitting_notes(data.models.fitted)
    else:
        lead = tag("b", sentences.dissent) if analysis.conclusion is Conclusion.MIXED else ""
        parts["answer"] = answer(sentences.headline, sentences.detail, lead=lead)
    earlier = simulated.earlier_estimates(context, analysis)
    figure = forest(analysis.tested(), analysis.intervals, model, _true_h(context, data), earlier)
    told = [note for note in analysis.notes if note not in on_models]
    return parts | {
        "forest": plot(figure, "Each estimate of H on its null band"),
        "reading-h": markup(hint_line(_reading_the_estimates(analysis, len(earlier)))),
        "table": table(analysis.estimates_table()),
        "notes": notes(f"Origin: {data.provenance.origin}.", *told),
        **snippets.snippet_part(_snippet(context, data)),
    }


def _reading_the_estimates(analysis: Analysis, earlier: int) -> str:
    if earlier:
        return f"Ticks mark the {counted(earlier, 'path')} drawn before this one."
    if analysis.options.null:
        return "Each dot comes from the slope of a plot below."
    if not analysis.h_identified:
        return "The verdict's interval is too wide to mark an H on; ● come from the slopes below."
    return "■ and its interval come from a model, which no slider moves; ● from the slopes below."


def _true_h(context: ViewContext, data: PreparedSeries) -> float | None:
    return context.loaded.request.true_h(data.transform) if context.loaded else None


def _what_was_analysed(context: ViewContext, data: PreparedSeries) -> str:
    """The summary and as many notes as fit a line or two. All are listed lower on the page."""
    said = [data.summary]
    if (truth := _true_h(context, data)) is not None:
        said.append(f"The true H is {truth:.2f}.")
    for at, note in enumerate(data.notes):
        if at and sum(map(len, [*said, note])) > 200:
            said.append("More under “What was done”.")
            break
        said.append(note)
    return without_python(" ".join(said))


def _layout(context: ViewContext) -> Part:
    s = context.settings.options()
    null = null_of(s.null or "white").title
    level, rows = percent(s.level), "hv-many" if len(s.methods) > 3 else ""
    return markup(
        row(
            card(
                "The series",
                slot("series", "hv-plot hv-low"),
                slot("prepared", "hv-result"),
                corner=f'<div class="hv-corner">{slot("removal")}{slot("drawn")}</div>',
                hint="drag to choose a range",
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
        row(*map(_method_card, s.method_names), classes=rows),
        hint_line(cutoffs.WHY_THEY_DIFFER_WITHOUT_MODELS if s.null else cutoffs.WHY_THEY_DIFFER),
        hint_line(
            f"Above each slider, solid points are fitted and grey holds {level} of {null}. Below "
            f"it are the mean and {level} band of white noise at each length, from "
            f"{LADDER_PATHS:,} paths, and then H at every cutoff over the band of white noise."
        ),
        "" if s.null else cards.MODELS_CARD,
        card("The numbers", slot("table", "hv-result"), footnote=READING_THE_TABLE),
        cards.folded_cards(context),
        card("What was done", slot("notes", "hv-result")),
        snippets.CARD,
    )


def _method_card(method: str) -> str:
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
