"""The "How it works" view: each estimator of H, and the verdict, explained step by step.

The steps are illustrated with the series that the user has selected.
"""

import math
from dataclasses import dataclass

import numpy as np

from hurstviz.analysis.analyze import estimate_all
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app import sidebar
from hurstviz.app.state.session import ViewContext
from hurstviz.app.state.settings import Settings
from hurstviz.app.views.view import View
from hurstviz.app.widget.parts import (
    Control,
    Part,
    Parts,
    answer,
    card,
    controls,
    grade_scale,
    markup,
    plot,
    row,
    slider,
    slot,
    table,
    tag,
)
from hurstviz.core.estimate import Estimate
from hurstviz.core.estimators.classical.boxes import BoxEstimator
from hurstviz.core.estimators.classical.rescaled_range import RescaledRange
from hurstviz.core.plots.steps import box_details, box_plot, boxes_plot, marked_loglog, waves_plot
from hurstviz.models.constants import POSITIVE_EVIDENCE
from hurstviz.options import HasOptions, among, option, size, whole_number
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import capital, signed
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.plots import spectrum_plot
from hurstviz.verdict.structure import Structure
from hurstviz.verdict.wording.checks import check_in_words
from hurstviz.verdict.wording.models import model_in_words

_EXPLAINED = {"rs": "R/S", "dfa": "DFA", "gph": "GPH", "verdict": "The verdict"}
_VERDICT_LAYOUT = markup(
    card("", slot("stepping", "hv-bar")),
    card("1. Fit the spectrum with and without long memory", slot("step-1", "hv-plot hv-tall")),
    row(
        card(
            "2. Add a penalty for every parameter",
            slot("words-2", "hv-result hv-wrapping"),
            footnote="More parameters always fit better, so each must earn its place.",
        ),
        card("3. Grade the difference", slot("words-3", "hv-result hv-further")),
        classes="hv-two",
    ),
)


@dataclass(frozen=True)
class Steps(HasOptions):
    """The options of the "How it works" view: the method, and the box or frequency to show."""

    explained: str = option("rs", among(_EXPLAINED), "Method")
    box_size: int | None = option(None, size())
    box: int = option(1, whole_number(1, 10_000_000))
    frequency: int = option(3, whole_number(1, 10_000_000))


def render(context: ViewContext) -> Parts:
    """Return the content of the "How it works" view for the selected method or for the verdict."""
    data, steps = context.data(), context.settings.of(Steps)
    if steps.explained == "verdict":
        parts = _verdict_steps(Explanation(data, context.settings.options().level))
        inputs = list[Control]()
    else:
        options = context.settings.options(methods=(steps.explained,))
        (estimate,) = context.session.remember(
            "explained",
            (data, options),
            lambda: estimate_all(Explanation(data, options.level), options),
        )
        parts, inputs = (_gph_steps if steps.explained == "gph" else _box_method_steps)(
            steps, data, estimate
        )
    (methods,) = sidebar.controls_for(context.settings, Steps, "explained")
    return parts | {"stepping": controls(methods | {"type": "tabs"}, *inputs)}


def _layout(first: str, second: str, third: str) -> Part:
    """Return the HTML layout of three numbered steps with these titles, each with a plot."""
    return markup(
        card("", slot("stepping", "hv-bar")),
        card(f"1. {first}", slot("step-1", "hv-plot hv-low"), corner=" "),
        row(
            card(f"2. {second}", slot("step-2", "hv-plot"), slot("words-2", "hv-result")),
            card(f"3. {third}", slot("step-3", "hv-plot"), slot("words-3", "hv-result")),
            classes="hv-two",
        ),
    )


def _box_method_steps(
    steps: Steps, data: PreparedSeries, estimate: Estimate
) -> tuple[Parts, list[Control]]:
    """Return the plots and text that explain R/S or DFA step by step, and the sliders for them.

    The steps cut the series into boxes (segments of equal length), measure one box, and average all
    boxes into one point of the log-log plot.
    """
    method = estimate.curve_estimator
    size_index = int(
        np.abs(np.log(method.abscissae / (steps.box_size or method.length / 8))).argmin()
    )
    size = int(method.abscissae[size_index])
    count = method.length // size
    number = min(steps.box, count)
    box = box_details(estimate, size, number - 1)
    mean = float(estimate.in_units(estimate.curve)[size_index])
    if isinstance(method, RescaledRange):
        idea, second = "how far the running sum roams", "Measure the range of its running sum"
        box_text = (
            f"Range R = {np.ptp(box.walk):.4g} over standard deviation S = {box.deviation:.4g} "
            f"gives R/S = {box.statistic:.4g}."
        )
        point_text = f"The mean R/S of the {count:,} boxes is {mean:.4g}"
        if method.correction:
            corrected = estimate.in_units(method.ordinates(estimate.curve))[size_index]
            point_text += f", or {corrected:.4g} after the small-box correction"
    else:
        idea = "how far the running sum strays from its trend"
        second = "Fit a trend to its running sum"
        box_text = f"The root mean square distance from the trend is F = {box.statistic:.4g}."
        assert isinstance(method, BoxEstimator)
        boxes = len(method.curve.starts(method.length, size))
        kind = "overlapping boxes" if boxes > count else "boxes"
        point_text = f"Over the {boxes:,} {kind} F averages {mean:.4g}"
    if math.isnan(box.statistic):
        box_text = "This box is flat, so it is left out."
    slope = f"The slope through the solid points is H = {estimate.h:.3f}."
    rest = method.length % size
    last = "value fills" if rest == 1 else f"{rest:,} values fill"
    left_over = f" The last {last} no box." if rest else ""
    first, third = "Cut the series into boxes, and take one", "Average the boxes into one point"
    parts = {
        "body": _layout(first, second, third),
        "answer": answer(
            f"{method.title} asks {idea}, in ever larger boxes.",
            "Without memory it grows like the square root of the box size: a "
            f"slope of 0.5. Here are {method.length:,} values of {data.description.subject}, "
            f"in {count:,} boxes of {size:,}.{left_over}",
        ),
        "step-1": plot(boxes_plot(estimate, size, number - 1), "The series cut into boxes"),
        "step-2": plot(box_plot(estimate, box), "The cumulated values of one box", urgent=True),
        "step-3": plot(
            marked_loglog(estimate, size_index), "The log-log plot, with this box size ringed"
        ),
        "words-2": markup(tag("p", box_text)),
        "words-3": markup(tag("p", f"{point_text}: the ringed point. {slope}")),
    }
    some_boxes = np.unique(np.linspace(1, count, 200).astype(int)).tolist()
    return parts, [
        slider("box_size", "Box size n", size, map(int, method.abscissae), method.color),
        slider("box", "Which box", number, some_boxes, method.color),
    ]


def _gph_steps(
    steps: Steps, data: PreparedSeries, estimate: Estimate
) -> tuple[Parts, list[Control]]:
    """Return the plots and text that explain the GPH estimator step by step, and their sliders.

    The steps split the series into sinusoids, show one of them, and mark it in the periodogram.
    """
    method = estimate.curve_estimator
    k = min(steps.frequency, method.curve.width)
    used = "is one of" if k <= method.cutoff else "is too fast to be among"
    titles = (
        "Split the series (grey) into waves, and keep the slowest (their sum is green)",
        "Take one wave",
        "Plot its power against its frequency",
    )
    cutoff, power = method.cutoff, estimate.in_units(estimate.curve)[k - 1]
    slowest = waves_plot(estimate, 1, cutoff, f"the {cutoff} slowest waves", True)
    wave = f"Wave {k:,} repeats every {method.length / k:,.1f} values, and {used} those used."
    point = (
        f"Its power is {power:.4g}: the ringed point. A level line means H = 0.5 and a falling one "
        f"more; the solid points give H = {estimate.h:.3f}."
    )
    ringed = marked_loglog(estimate, k - 1)
    parts = {
        "body": _layout(*titles),
        "answer": answer(
            "GPH asks whether slow waves are stronger than faster ones.",
            f"In white noise all are equally strong on average. Of the {method.length // 2:,} "
            f"frequencies in {data.description.subject} it uses the lowest {cutoff:,}: "
            "waves at least "
            f"{method.length / cutoff:,.1f} values long.",
        ),
        "step-1": plot(slowest, "The slowest waves"),
        "step-2": plot(waves_plot(estimate, k, k, f"wave {k}", False), "One wave", urgent=True),
        "step-3": plot(ringed, "The periodogram, with this frequency ringed"),
        "words-2": markup(tag("p", wave)),
        "words-3": markup(tag("p", point)),
    }
    return parts, [
        slider("cutoff.gph", "Frequencies used, K", cutoff, method.cutoff_choices, method.color),
        slider("frequency", "Which wave", k, [1, 2, 3, *method.cutoff_choices], method.color),
    ]


def _verdict_steps(explanation: Explanation) -> Parts:
    """Return the plot, table and text that explain how the verdict on long memory is reached.

    They show the best models with and without long memory, their BIC, and how the difference in BIC
    is graded.
    """
    fitted = explanation.fitted
    best = min(fitted.fractional.deviance, fitted.rival.deviance)
    scores = [["Model", "Extra misfit", "Penalty", "Sum (BIC)"]]
    for model in (fitted.fractional, fitted.rival):
        structure = Structure.of(explanation.data, fitted, model)
        name = model_in_words(explanation.data, explanation.selection, model, structure, brief=True)
        numbers = model.deviance - best, model.penalty, model.bic - best
        scores.append([capital(name), *(f"{number:.1f}" for number in numbers)])
    lead, margin = explanation.lead, explanation.margin
    grades = (
        f"The first sum lies {abs(lead):.1f} {'below' if lead > 0 else 'above'} the "
        f"second, so ΔBIC = {signed(lead)}. Above {signed(POSITIVE_EVIDENCE)} the evidence "
        f"is suggestive, and above {signed(margin)} strong, if the fit passes its checks."
    )
    check = check_in_words(explanation.data, explanation.selection.reason)
    spectrum = spectrum_plot(fitted, explanation.h_identified)
    return {
        "body": _VERDICT_LAYOUT,
        "answer": answer(
            "The verdict asks which spectrum fits better: one with long memory, or one without.",
            "Long memory keeps gaining power towards the slowest waves, on the left. Short memory "
            "levels off there, unless a trend or a shift lifts it.",
        ),
        "step-1": plot(spectrum, "The spectrum, with the best model of each kind"),
        "words-2": table(scores),
        "words-3": markup(
            tag("p", grades),
            tag("p", check) if check else "",
            grade_scale(explanation.evidence),
            tag("p", explanation.verdict),
        ),
    }


def _method_controls(settings: Settings) -> list[Control]:
    """Return the controls in the collapsed "Methods and options" section of the sidebar."""
    paper = sidebar.controls_for(settings, AnalysisOptions, "preset")
    return paper + sidebar.method_controls(settings)


VIEW = View("How it works", render, sidebar.source_controls, folded=_method_controls, options=Steps)
