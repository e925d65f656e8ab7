"""Explore: the verdict on one series, and the plots behind it."""

from dataclasses import replace

from hurstviz.analysis.analyze import conclude, estimate_all
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.prepare import PreparedSeries
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.text import list_html, p_is, percent, table_html
from hurstviz.app import sidebar
from hurstviz.app.parts import (
    Control,
    Part,
    Parts,
    answer,
    card,
    controls,
    markup,
    plot,
    row,
    slider,
    slot,
    tag,
)
from hurstviz.app.request import keywords
from hurstviz.app.session import Notice, ViewContext
from hurstviz.app.views.view import View, series_part
from hurstviz.estimators.estimate import Estimate
from hurstviz.estimators.estimator import CurveEstimator
from hurstviz.inference.lengths import LADDER_PATHS, bands_by_length
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.significance import JointTest
from hurstviz.plots.forest import forest
from hurstviz.plots.lengths import series_among_lengths
from hurstviz.plots.loglog import loglog
from hurstviz.plots.report import report

_PICKED = (
    "This window was picked from many, so its p-value overstates the evidence. "
    "Only the band for the whole path, in Rolling, allows for that."
)
_READING_THE_TABLE = (
    "A null band is where the estimate falls without long memory. Stars mark the 90%, 95% and 99% "
    "levels. Published bands are Weron's (2002), made for dyadic box sizes and shown where their "
    "cutoffs apply; the verdict never rests on them."
)


def render(context: ViewContext) -> Parts:
    data, options = context.data(), context.settings.options()
    estimates = estimate_all(data, options)
    if context.settings.picked:
        context.notices.append(Notice(_PICKED, grave=False))
    context.meanwhile(lambda: _estimates(context, data, estimates, None))

    def while_trying_rivals(first: JointTest) -> None:
        headline = f"White noise is rejected ({p_is(first.pvalue)}). Trying simpler explanations…"
        interim = {"answer": answer(headline, _what_was_analysed(data))}
        context.meanwhile(lambda: _estimates(context, data, estimates, first) | interim)

    plain = replace(options, intervals=False)
    analysis = conclude(data, plain, estimates, context.progress, while_trying_rivals)
    if options.intervals:
        context.meanwhile(lambda: _findings(context, analysis))
        analysis = conclude(data, options, estimates, context.progress)
    parts = _findings(context, analysis)
    context.meanwhile(lambda: parts)

    ladders = bands_by_length(
        [one.estimator for one in estimates], options.level, options.seed, context.progress
    )
    for estimate, test, bands in zip(estimates, analysis.test.tests, ladders, strict=True):
        figure = series_among_lengths(estimate, bands, test if test.null == "white" else None)
        label = f"{estimate.estimator.label}: mean and band of white noise against length"
        parts = {**parts, f"lengths-{estimate.method}": plot(figure, label)}
    context.exports = {
        "csv": ("hurstviz.csv", analysis.to_csv),
        "json": ("hurstviz.json", analysis.to_json),
        "report": ("hurstviz-report.html", lambda: report(analysis)),
        "python": ("hurstviz_analysis.py", lambda: _snippet(context, data, options)),
    }
    return parts


def _estimates(
    context: ViewContext, data: PreparedSeries, estimates: list[Estimate], null: JointTest | None
) -> Parts:
    """All that can be shown without a simulation, and the nulls' envelopes if there are any."""
    parts = {
        "body": _layout(context),
        "answer": answer(f"Testing {data.subject} for long memory…", _what_was_analysed(data)),
        "series": series_part(context, data),
    }
    for at, estimate in enumerate(estimates):
        method = estimate.estimator
        figure = loglog(estimate, null.tests[at] if null else None)
        label = f"{method.label} log-log plot, H = {estimate.h:.3f}"
        parts[f"loglog-{method.name}"] = plot(figure, label, urgent=True)
        if isinstance(method, CurveEstimator) and method.cutoff_option:
            caption, choices = f"{method.title}: {method.cutoff_title}", method.cutoff_choices
            cutoff = slider(f"cutoff.{method.name}", caption, method.cutoff, choices, method.color)
            parts[f"cutoff-{method.name}"] = controls(cutoff)
    return parts


def _findings(context: ViewContext, analysis: Analysis) -> Parts:
    data, verdict = analysis.data, analysis.sentences
    notes = [f"Origin: {data.provenance.origin}.", *analysis.notes]
    return _estimates(context, data, list(analysis.estimates.values()), analysis.test) | {
        "answer": answer(
            verdict.headline, verdict.detail, _what_was_analysed(data), lead=verdict.dissent
        ),
        "forest": plot(forest(analysis), "Each estimate of H on its null band"),
        "table": markup("<br>".join(map(table_html, analysis.tables()))),
        "notes": markup(list_html(notes)),
        "snippet": markup(tag("pre", _snippet(context, data, context.settings.options()))),
    }


def _what_was_analysed(data: PreparedSeries) -> str:
    """The summary and as many notes as fit a line or two. All are listed lower on the page."""
    said = [data.summary]
    for at, note in enumerate(data.notes):
        if at and sum(map(len, [*said, note])) > 260:
            return " ".join([*said, "More under “What was done”."])
        said.append(note)
    return " ".join(said)


def _layout(context: ViewContext) -> Part:
    s = context.settings.options()
    null = NULLS[s.null or "white"].title
    level = percent(s.level)
    return markup(
        row(
            card("The series", slot("series", "hv-plot hv-low"), hint="drag to choose a range"),
            card(
                "Each H on its null band", slot("forest", "hv-plot hv-low"), hint=f"{level}, {null}"
            ),
            classes="hv-lead",
        ),
        row(*(card("", slot(f"loglog-{m}", "hv-plot"), slot(f"cutoff-{m}")) for m in s.methods)),
        tag(
            "p",
            f"Solid points are fitted, and the slope gives H. Grey holds {level} of {null}.",
            "hv-hint",
        ),
        card(
            "What white noise gives at each length",
            row(*(slot(f"lengths-{method}", "hv-plot") for method in s.methods)),
            hint=(
                f"mean and {level} band at these cutoffs, {LADDER_PATHS:,} paths; ◆ is this series"
            ),
        ),
        card("The numbers", slot("table", "hv-result"), tag("p", _READING_THE_TABLE, "hv-hint")),
        card("What was done", slot("notes", "hv-result")),
        '<details class="hv-card hv-code"><summary>The same in Python</summary>',
        slot("snippet", "hv-result"),
        "</details>",
    )


def _snippet(context: ViewContext, data: PreparedSeries, options: AnalysisOptions) -> str:
    assert context.loaded
    request, transform = context.loaded.request, data.transform
    loading = request.code(context.loaded.series.index)
    sizes = {"absolute values": "abs(data)", "squared values": "data**2"}
    if request.source == "simulate" and data.noun in sizes:
        # The page knows that these are increments; a bare array might be taken for levels.
        loading, transform = f"{loading}\ndata = {sizes[data.noun]}", "as is"
    arguments = keywords({"transform": transform, **options.changed()})
    call = f"analysis = hv.analyze(data{arguments})"
    return f"import hurstviz as hv\n\n{loading}\n{call}\nprint(analysis)\n"


def _sidebar(context: ViewContext) -> list[Control]:
    s = context.settings
    interval = sidebar.controls_for(s, AnalysisOptions, "intervals")
    return [*sidebar.source_controls(context), *sidebar.test_controls(s), *interval]


_EXPORTS = {"csv": "CSV", "json": "JSON", "report": "Report", "python": "Python"}
VIEW = View("Explore", render, _sidebar, _EXPORTS, tunable=True)
