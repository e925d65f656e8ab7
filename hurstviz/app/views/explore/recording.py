"""Record the Explore view of an analysis, at every position of its sliders and of its menu."""

import math
from dataclasses import replace
from typing import Any

from hurstviz import export
from hurstviz.analysis.result import Analysis
from hurstviz.app.report.document import Sheet, offline, settings_card
from hurstviz.app.state.session import Session, State, ViewContext, error_text
from hurstviz.app.state.settings import Settings
from hurstviz.app.views.explore import cards, cutoffs, results, series_card
from hurstviz.app.views.explore.layout import NOTES_CARD, layout
from hurstviz.app.widget.glossary import with_tooltips, without_tooltips
from hurstviz.app.widget.parts import Part, Parts, card, folded, hint_line, markup, slot, tag
from hurstviz.core.estimate import Estimate
from hurstviz.core.inference.cutoffs import fits_by_cutoff, has_cutoff, spread_over
from hurstviz.core.inference.interval import Interval
from hurstviz.core.inference.significance import null_test
from hurstviz.progress import Progress

_INTRO = markup(
    hint_line(
        "The Hurst exponent H is 0.5 without memory. A slider changes its method's plots and its "
        "row of the table. The sentences, and the stars for returns, hold for the starting cutoffs."
    )
)
# A plot of more points than this is recorded at only a dozen cutoffs, to keep the file small.
_MOST_POINTS = 600
_FURTHER_TEXT = ("meaning", "forecast", "meaning-table", "rivals")
_NO_INTERVAL = Interval(math.nan, math.nan, math.nan, "")


def explore_sheet(analysis: Analysis, progress: Progress) -> Sheet:
    """Return the Explore view of an analysis as a sheet of a report."""
    context = ViewContext(
        State(Settings()), Session(), lambda task, done: progress(task, done or 0)
    )
    data, options, estimates = analysis.data, analysis.options, list(analysis.estimates.values())
    parts = results.before_simulating(context, analysis.explanation, options, estimates, analysis)
    parts |= results.after_simulating(analysis) | results.length_plots(analysis, progress)
    parts |= cutoffs.cutoff_plots(context, data, options, list(estimates))
    parts |= series_card.menu_and_plot(context, analysis.explanation, "analysed")
    parts |= _further_results(context, analysis)
    parts["volatility"] = markup(
        *(with_tooltips(tag("p", line)) for line in analysis.volatility_lines)
    )
    settings = {"transform": analysis.transform, **data.recipe.steps(), **options.as_dict()}
    further = [
        card("What it means", slot("meaning", "hv-result hv-further")),
        card("Other nulls", slot("rivals", "hv-result hv-further")),
        NOTES_CARD,
        settings_card(settings),
        folded("json", "All numbers, as JSON", slot("json", "hv-result")),
    ]
    parts |= {"intro": _INTRO, "body": layout(options, *further, selectable=False)}

    positions = {"drawn": _menu_positions(context, analysis, parts)}
    for estimate in filter(lambda each: has_cutoff(each.estimator), estimates):
        name, stops = (
            f"cutoff-{estimate.method}",
            _slider_positions(context, analysis, estimate, parts),
        )
        (slider,) = parts[name]["controls"]
        slider["options"] = [
            pair for pair in slider["options"] if pair[0] in {*stops, slider["value"]}
        ]
        positions[slider["name"]] = stops
    summary = analysis.summary()
    summary = summary._replace(notes=[f"Origin: {data.provenance.origin}.", *analysis.notes])
    further_text = (parts.get(name, {}).get("html", "") for name in _FURTHER_TEXT)
    text = summary.html() + without_tooltips("".join(further_text)) + settings_card(settings)
    subject = data.description.subject
    return Sheet(subject, offline(subject, parts), text, positions)


def _further_results(context: ViewContext, analysis: Analysis) -> Parts:
    """Return what the memory means, the tests that need no long simulation, and all numbers."""
    try:
        parts = cards.meaning(context, analysis)
    except Exception as error:  # the rest of the report is still worth having
        parts = {"meaning": markup(tag("p", f"This could not be worked out. {error_text(error)}"))}
    numbers = export.to_json(analysis.as_record(with_rivals=False))
    return parts | cards.rivals_so_far(context, analysis) | {"json": markup(tag("pre", numbers))}


def _menu_positions(context: ViewContext, analysis: Analysis, start: Parts) -> dict[str, Any]:
    """Return what changes with each other choice in the menu of the first card."""
    (menu,), positions = start["drawn"]["controls"], {}
    for drawn, _ in menu["options"][1:]:
        parts = series_card.menu_and_plot(context, analysis.explanation, drawn)
        recorded = offline(analysis.data.description.subject, parts)
        positions[drawn] = {"control": "drawn", "parts": recorded}
    return positions


def _slider_positions(
    context: ViewContext, analysis: Analysis, estimate: Estimate, start: Parts
) -> dict[str, Any]:
    """Return what changes at each other cutoff of one method's slider."""
    method, options, fits = estimate.curve_estimator, analysis.options, fits_by_cutoff(estimate)
    if method.fits_by_search or method.curve.width > _MOST_POINTS:
        fits = [fits[at] for at in spread_over(range(len(fits)), 0)]
    at, positions = list(analysis.estimates).index(estimate.method), {}
    for done, fit in enumerate(fit for fit in fits if fit.cutoff != estimate.cutoff):
        context.progress(f"Recording {method.label} at every cutoff", done / len(fits))
        moved = _with_estimate(analysis, at, Estimate(**vars(fit)))
        parts = results.estimates_together(moved) | results.loglog_plot(fit, moved.test.tests[at])
        parts |= results.length_plots(moved, context.progress, only=at)
        parts |= cutoffs.cutoff_plots(context, analysis.data, options, [fit])
        positions[str(fit.cutoff)] = {
            "control": f"cutoff-{estimate.method}",
            "row": [_row_of(start, at), _row_of(parts, at)],
            "plots": {
                name: _changes(start[name], part)
                for name, part in parts.items()
                if "figure" in part
            },
        }
    return positions


def _changes(start: Part, plot: Part) -> dict[str, Any]:
    """Return a plot's label, and the traces and layout entries in which it differs from `start`."""
    before, after = start["figure"], plot["figure"]
    traces = dict(enumerate(after["data"]))
    return {
        "label": plot["label"],
        "traces": {
            at: trace for at, trace in traces.items() if [trace] != before["data"][at : at + 1]
        },
        "count": len(traces),
        "layout": {key: x for key, x in after["layout"].items() if x != before["layout"].get(key)},
    }


def _with_estimate(analysis: Analysis, at: int, estimate: Estimate) -> Analysis:
    """Return the analysis with one estimate and its test replaced.

    What depends on all cutoffs together is not valid in the result. So it has no sign-flip test,
    and with that no stars for returns. The estimate's own interval would take too long.
    """
    options, tests = analysis.options, list(analysis.test.tests)
    simulation = options.level, options.paths, options.seed
    tests[at] = null_test([estimate], analysis.test.hypothesis, *simulation).tests[0]
    return replace(
        analysis,
        estimates=analysis.estimates | {estimate.method: estimate},
        test=replace(analysis.test, tests=tuple(tests)),
        intervals=analysis.intervals and analysis.intervals | {estimate.method: _NO_INTERVAL},
        sign_test=None,
    )


def _row_of(parts: Parts, at: int) -> str:
    """Return the HTML of one method's row in the table of estimates."""
    return str(parts["table"]["html"].split("<tr>")[2 + at].partition("</tr>")[0])
