"""The Explore view's slider for each estimator's cutoff, and its plot of H against the cutoff.

The cutoff limits the scales that are fitted, such as the smallest box or the number of frequencies.
"""

from dataclasses import dataclass, field
from typing import Any

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.state.session import Notice, ViewContext
from hurstviz.app.widget.parts import Part, Parts, controls, plot, slider
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.inference.cutoffs import (
    BandAtCutoff,
    bands_by_cutoff,
    fits_by_cutoff,
    has_cutoff,
)
from hurstviz.core.plots.cutoffs import MARKER, h_against_cutoff
from hurstviz.core.plots.loglog import FITTED_LINE
from hurstviz.errors import CutoffError
from hurstviz.series.prepare import PreparedSeries

_CAUSE = (
    "The methods give different H because they weigh different time scales, so that short memory, "
    "noise, cycles and trends bias each in its own way"
)
WHY_THEY_DIFFER = (
    f"{_CAUSE}; report the verdict's H and its interval, which come from a model that allows for "
    "such effects, and use the slopes as a check."
)
WHY_THEY_DIFFER_WITHOUT_MODELS = f"{_CAUSE}; report each H with its cutoff and its band."


@dataclass
class _AtEveryCutoff:
    """Cached results of one estimator of H at every cutoff that its slider offers.

    `previews` holds each cutoff's H and the ends of its fitted line, for the browser to draw during
    a drag. `bands` holds the ranges of H expected from white noise, by confidence level and seed.
    """

    fits: list[Fit]
    previews: dict[str, dict[str, Any]]
    bands: dict[tuple[float, int], list[BandAtCutoff]] = field(default_factory=dict)


def set_aside_misfits(context: ViewContext, length: int) -> None:
    """Use the default in place of each chosen cutoff that does not fit a series of this length."""
    fitting, chosen = [], context.settings.options().cutoffs
    for method, cutoff in chosen:
        try:
            context.settings.options(methods=(method,)).estimators(length)
            fitting.append((method, cutoff))
        except CutoffError:
            text = (
                f"The cutoff of {cutoff:,} for {METHODS[method].title} does not fit {length:,} "
                "values, so the default is used."
            )
            context.notices.append(Notice(text, grave=False))
    if len(fitting) < len(chosen):
        context.overrides["cutoffs"] = tuple(fitting)


def _at_every_cutoff(context: ViewContext, data: PreparedSeries, estimate: Fit) -> _AtEveryCutoff:
    """Refit an estimate of H at every cutoff that its slider offers, and cache the results."""

    def make() -> _AtEveryCutoff:
        fits = fits_by_cutoff(estimate)
        previews = {
            str(fit.cutoff): {
                "h": fit.h,
                "text": f"{fit.h:.3f}",
                "x": fit.x[[0, -1]].tolist(),
                "y": fit.line[[0, -1]].tolist(),
            }
            for fit in fits
        }
        return _AtEveryCutoff(fits, previews)

    method = estimate.curve_estimator
    choices = tuple(method.cutoff_choices)
    key = data, method.at_cutoff(choices[0]), choices
    return context.session.remember(f"cutoffs of {method.name}", key, make)


def slider_part(context: ViewContext, data: PreparedSeries, estimate: Fit) -> Part:
    """Return the slider for an estimator's cutoff.

    It carries the fitted line and H for each position, so that the browser can update the plots
    during a drag without waiting for Python.
    """
    method = estimate.curve_estimator
    caption = f"{method.title}: {method.cutoff_title}"
    control = slider(
        f"cutoff.{method.name}", caption, method.cutoff_in_use, method.cutoff_choices, method.color
    )
    control["follows"] = {
        "line": [f"loglog-{method.name}", FITTED_LINE],
        "marker": [f"cutoffs-{method.name}", MARKER],
        "stops": _at_every_cutoff(context, data, estimate).previews,
    }
    return controls(control)


def cutoff_plots(
    context: ViewContext, data: PreparedSeries, options: AnalysisOptions, estimates: list[Fit]
) -> Parts:
    """Plot H against the cutoff for each estimator that has one, over the range for white noise."""
    parts = {}
    for estimate in estimates:
        if not has_cutoff(estimate.estimator):
            continue
        cached, key = _at_every_cutoff(context, data, estimate), (options.level, options.seed)
        if key not in cached.bands:
            cached.bands[key] = bands_by_cutoff(
                cached.fits, options.level, options.paths, options.seed, context.progress
            )
        figure = h_against_cutoff(estimate, cached.fits, cached.bands[key])
        label = f"{estimate.estimator.label}: H against the cutoff"
        parts[f"cutoffs-{estimate.method}"] = plot(figure, label)
    return parts
