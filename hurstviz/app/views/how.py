"""How it works: each method taken apart on the current series."""

import math
from dataclasses import replace

import numpy as np

from hurstviz.analysis.analyze import estimate_all
from hurstviz.analysis.prepare import Prepared
from hurstviz.app import sidebar
from hurstviz.app.parts import (
    Control,
    Parts,
    answer,
    card,
    controls,
    markup,
    plot,
    row,
    slider,
    slot,
    tabs,
    tag,
)
from hurstviz.app.session import Pass
from hurstviz.app.settings import Settings
from hurstviz.app.views.view import View
from hurstviz.estimators.anatomy import open_box
from hurstviz.estimators.estimate import Estimate
from hurstviz.plots.steps import box_plot, boxes_plot, marked_loglog, waves_plot


def render(this: Pass) -> Parts:
    data, s = this.data(), this.settings
    options = replace(s, methods=(s.explained,)).options()
    (estimate,) = this.session.remember(
        "explained", (data, repr(options)), lambda: estimate_all(data, options)
    )
    parts, inputs = (_waves if s.explained == "gph" else _boxes)(s, data, estimate)
    methods = tabs("explained", "Method", s.explained, {"rs": "R/S", "dfa": "DFA", "gph": "GPH"})
    return parts | {"stepping": controls(methods, *inputs)}


def _layout(first: str, second: str, third: str) -> str:
    return "".join(
        [
            card("", slot("stepping", "hv-bar")),
            card(f"1. {first}", slot("step-1", "hv-plot hv-low")),
            row(
                card(f"2. {second}", slot("step-2", "hv-plot"), slot("words-2", "hv-result")),
                card(f"3. {third}", slot("step-3", "hv-plot"), slot("words-3", "hv-result")),
                classes="hv-two",
            ),
        ]
    )


def _boxes(s: Settings, data: Prepared, estimate: Estimate) -> tuple[Parts, list[Control]]:
    fit = estimate.fit
    at = int(np.abs(np.log(fit.abscissae / (s.box_size or fit.length / 8))).argmin())
    size = fit.grid[at]
    count = fit.length // size
    number = min(s.box, count)
    box = open_box(estimate, size, number - 1)
    mean = float(estimate.in_units(estimate.curve)[at])
    if s.explained == "rs":
        idea, second = "how far the running sum roams", "Measure the range of its running sum"
        inside = (
            f"Range R = {np.ptp(box.walk):.4g} over standard deviation S = {box.deviation:.4g} "
            f"gives R/S = {box.statistic:.4g}."
        )
        point = f"The mean R/S of the {count:,} boxes is {mean:.4g}"
        if fit.tuning.correction:
            point += (
                f", or {estimate.in_units(fit.ordinates(estimate.curve))[at]:.4g} after the "
                "small-box correction"
            )
    else:
        idea, second = (
            "how far the running sum strays from its trend",
            "Fit a trend to its running sum",
        )
        inside = f"The root mean square distance from the trend is F = {box.statistic:.4g}."
        point = f"Over the {count:,} boxes F averages {mean:.4g}"
    if math.isnan(box.statistic):
        inside = "This box is flat, so it is left out."
    slope = f"The slope through the solid points is H = {estimate.h:.3f}."
    left_over = f" The last {fit.length % size:,} fill no box." if fit.length % size else ""
    parts = {
        "body": markup(
            _layout(
                "Cut the series into boxes, and take one",
                second,
                "Average the boxes into one point",
            )
        ),
        "answer": answer(
            f"{fit.title} asks {idea}, in ever larger boxes.",
            "Without memory it grows like the square root of the box size: a "
            "slope of 0.5. Here are "
            f"{fit.length:,} values of {data.subject}, in {count:,} boxes of {size:,}.{left_over}",
        ),
        "step-1": plot(boxes_plot(estimate, size, number - 1), "The series cut into boxes"),
        "step-2": plot(box_plot(estimate, box), "The cumulated values of one box", urgent=True),
        "step-3": plot(marked_loglog(estimate, at), "The log-log plot, with this box size ringed"),
        "words-2": markup(tag("p", inside)),
        "words-3": markup(tag("p", f"{point}: the ringed point. {slope}")),
    }
    some_boxes = np.unique(np.linspace(1, count, 200).astype(int)).tolist()
    return parts, [
        slider("box_size", "Box size n", size, fit.grid, fit.color),
        slider("box", "Which box", number, some_boxes, fit.color),
    ]


def _waves(s: Settings, data: Prepared, estimate: Estimate) -> tuple[Parts, list[Control]]:
    fit = estimate.fit
    k = min(s.frequency, len(fit.grid))
    used = "is one of" if k <= fit.cutoff else "is too fast to be among"
    steps = (
        "Split the series (grey) into waves, and keep the slowest (their sum is green)",
        "Take one wave",
        "Plot its power against its frequency",
    )
    parts = {
        "body": markup(_layout(*steps)),
        "answer": answer(
            "GPH asks whether slow waves are stronger than faster ones.",
            "In white noise all are equally strong on average. Of the "
            f"{fit.length // 2:,} frequencies in "
            f"{data.subject} it uses the lowest {fit.cutoff:,}: waves at least "
            f"{fit.length / fit.cutoff:,.1f} values long.",
        ),
        "step-1": plot(
            waves_plot(estimate, 1, fit.cutoff, f"the {fit.cutoff} slowest waves", True),
            "The slowest waves",
        ),
        "step-2": plot(waves_plot(estimate, k, k, f"wave {k}", False), "One wave", urgent=True),
        "step-3": plot(
            marked_loglog(estimate, k - 1), "The periodogram, with this frequency ringed"
        ),
        "words-2": markup(
            tag(
                "p",
                f"Wave {k:,} repeats every {fit.length / k:,.1f} values, and {used} those used.",
            )
        ),
        "words-3": markup(
            tag(
                "p",
                f"Its power is {estimate.in_units(estimate.curve)[k - 1]:.4g}: the ringed "
                "point. A level line "
                "means H = 0.5 and a falling one more; the solid points give H "
                f"= {estimate.h:.3f}.",
            )
        ),
    }
    return parts, [
        slider("cutoff.gph", "Frequencies used, K", fit.cutoff, fit.cutoff_choices, fit.color),
        slider("frequency", "Which wave", k, [1, 2, 3, *fit.cutoff_choices], fit.color),
    ]


def _sidebar(this: Pass) -> list[Control]:
    return [*sidebar.source_controls(this), sidebar.paper_control(this.settings)]


VIEW = View("How it works", render, _sidebar, tunable=True)
