"""Explore: the verdict on one series, and the plots behind it."""

from dataclasses import replace

from hurstviz.analysis.analyze import conclude, estimate_all
from hurstviz.analysis.options import Options
from hurstviz.analysis.prepare import Prepared
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.tables import (
    estimates_table,
    explanations_table,
    list_html,
    percent,
    table_html,
)
from hurstviz.analysis.verdict import p_is
from hurstviz.app import sidebar
from hurstviz.app.parts import (
    Control,
    Parts,
    answer,
    card,
    check,
    controls,
    markup,
    plot,
    row,
    slider,
    slot,
    tag,
)
from hurstviz.app.request import keywords
from hurstviz.app.session import Notice, Pass
from hurstviz.app.views.view import View, series_part
from hurstviz.estimators.estimate import Estimate
from hurstviz.inference.lengths import LADDER_PATHS, bands_by_length
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.significance import JointTest
from hurstviz.plots.forest import forest
from hurstviz.plots.lengths import series_among_lengths
from hurstviz.plots.loglog import loglog

_PICKED = (
    "This window was picked from many, so its p-value overstates the evidence. "
    "Only the band for the whole path, in Rolling, allows for that."
)
_READING_THE_TABLE = (
    "A null band is where the estimate falls without long memory. Stars mark the 90%, 95% and 99% "
    "levels. Published bands are Weron's (2002), made for dyadic box sizes and shown where their "
    "cutoffs apply; the verdict never rests on them."
)


def render(this: Pass) -> Parts:
    data, options = this.data(), this.settings.options()
    estimates = estimate_all(data, options)
    if this.settings.picked:
        this.notices.append(Notice(_PICKED, grave=False))
    this.meanwhile(lambda: _fits(this, data, estimates, None))

    def while_trying_rivals(first: JointTest) -> None:
        headline = f"White noise is rejected ({p_is(first.pvalue)}). Trying simpler explanations…"
        interim = {"answer": answer(headline, _what_was_analysed(data))}
        this.meanwhile(lambda: _fits(this, data, estimates, first) | interim)

    plain = replace(options, intervals=False)
    analysis = conclude(data, plain, estimates, this.progress, while_trying_rivals)
    if options.intervals:
        this.meanwhile(lambda: _findings(this, analysis))
        analysis = conclude(data, options, estimates, this.progress)
    parts = _findings(this, analysis)
    this.meanwhile(lambda: parts)

    fits = [estimate.fit for estimate in estimates]
    ladders = bands_by_length(fits, options.level, options.seed, this.progress)
    for estimate, test, bands in zip(estimates, analysis.test.tests, ladders, strict=True):
        figure = series_among_lengths(estimate, bands, test if test.null == "white" else None)
        label = f"{estimate.fit.label}: mean and band of white noise against length"
        parts = {**parts, f"lengths-{estimate.method}": plot(figure, label)}
    this.exports = {
        "csv": ("hurstviz.csv", analysis.to_csv),
        "json": ("hurstviz.json", analysis.to_json),
        "report": ("hurstviz-report.html", lambda: _report(analysis)),
        "python": ("hurstviz_analysis.py", lambda: _snippet(this, data, options)),
    }
    return parts


def _fits(this: Pass, data: Prepared, estimates: list[Estimate], null: JointTest | None) -> Parts:
    """All that can be shown without a simulation, and the nulls' envelopes if there are any."""
    parts = {
        "body": markup(_layout(this)),
        "answer": answer(f"Testing {data.subject} for long memory…", _what_was_analysed(data)),
        "series": series_part(this, data),
    }
    for at, estimate in enumerate(estimates):
        fit = estimate.fit
        figure = loglog(estimate, null.tests[at] if null else None)
        label = f"{fit.label} log-log plot, H = {estimate.h:.3f}"
        parts[f"loglog-{fit.name}"] = plot(figure, label, urgent=True)
        caption = f"{fit.title}: {fit.cutoff_title}"
        cutoff = slider(f"cutoff.{fit.name}", caption, fit.cutoff, fit.cutoff_choices, fit.color)
        parts[f"cutoff-{fit.name}"] = controls(cutoff)
    return parts


def _findings(this: Pass, analysis: Analysis) -> Parts:
    data, verdict = analysis.data, analysis.judgement
    tables = [estimates_table(analysis)] + [explanations_table(analysis)] * (
        len(analysis.tests) > 1
    )
    notes = [f"Origin: {data.provenance.origin}.", *analysis.notes]
    return _fits(this, data, list(analysis.estimates.values()), analysis.test) | {
        "answer": answer(
            verdict.headline, verdict.detail, _what_was_analysed(data), lead=verdict.dissent
        ),
        "forest": plot(forest(analysis), "Each estimate of H on its null band"),
        "table": markup("<br>".join(map(table_html, tables))),
        "notes": markup(list_html(notes)),
        "snippet": markup(tag("pre", _snippet(this, data, this.settings.options()))),
    }


def _what_was_analysed(data: Prepared) -> str:
    """The summary and as many notes as fit a line or two. All are listed lower on the page."""
    said = [data.summary]
    for at, note in enumerate(data.notes):
        if at and sum(map(len, [*said, note])) > 260:
            return " ".join([*said, "More under “What was done”."])
        said.append(note)
    return " ".join(said)


def _layout(this: Pass) -> str:
    s = this.settings
    null = NULLS["white" if s.null == "auto" else s.null].title
    level = percent(s.level)
    return "".join(
        [
            row(
                card("The series", slot("series", "hv-plot hv-low"), hint="drag to choose a range"),
                card(
                    "Each H on its null band",
                    slot("forest", "hv-plot hv-low"),
                    hint=f"{level}, {null}",
                ),
                classes="hv-lead",
            ),
            row(
                *(card("", slot(f"loglog-{m}", "hv-plot"), slot(f"cutoff-{m}")) for m in s.methods)
            ),
            tag(
                "p",
                f"Solid points are fitted, and the slope gives H. Grey holds {level} of {null}.",
                "hv-hint",
            ),
            card(
                "What white noise gives at each length",
                row(*(slot(f"lengths-{method}", "hv-plot") for method in s.methods)),
                hint=(
                    f"mean and {level} band at these cutoffs, {LADDER_PATHS:,} "
                    "paths; ◆ is this series"
                ),
            ),
            card(
                "The numbers", slot("table", "hv-result"), tag("p", _READING_THE_TABLE, "hv-hint")
            ),
            card("What was done", slot("notes", "hv-result")),
            '<details class="hv-card hv-code"><summary>The same in Python</summary>',
            slot("snippet", "hv-result"),
            "</details>",
        ]
    )


def _snippet(this: Pass, data: Prepared, options: Options) -> str:
    assert this.loaded
    request, transform = this.loaded.request, data.transform
    loading = request.code(this.loaded.series.index)
    sizes = {"absolute values": "abs(data)", "squared values": "data**2"}
    if request.source == "simulate" and data.noun in sizes:
        # The page knows that these are increments; a bare array might be taken for levels.
        loading, transform = f"{loading}\ndata = {sizes[data.noun]}", "as is"
    arguments = keywords({"transform": transform, **options.changed()})
    return (
        f"import hurstviz as hv\n\n{loading}\nanalysis = "
        f"hv.analyze(data{arguments})\nprint(analysis)\n"
    )


def _report(analysis: Analysis) -> str:
    from hurstviz.plots.report import report

    return report(analysis)


def _sidebar(this: Pass) -> list[Control]:
    interval = check("intervals", "Confidence interval for H", this.settings.intervals)
    return [*sidebar.source_controls(this), *sidebar.test_controls(this.settings), interval]


_EXPORTS = {"csv": "CSV", "json": "JSON", "report": "Report", "python": "Python"}
VIEW = View("Explore", render, _sidebar, _EXPORTS, tunable=True)
