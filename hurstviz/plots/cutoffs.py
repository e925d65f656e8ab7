"""H against the cutoff."""

from collections.abc import Sequence

from hurstviz.estimators.fit import Fit
from hurstviz.inference.cutoffs import BandAtCutoff
from hurstviz.plots.style import (
    INK,
    Figure,
    axis,
    figure,
    line,
    log_axis,
    points,
    ribbon,
    with_fixed_margins,
)

MARKER = "marker"  # the uid of the trace that the page moves while a slider is dragged


def h_against_cutoff(estimate: Fit, fits: Sequence[Fit], bands: Sequence[BandAtCutoff]) -> Figure:
    """The H of the `fits` over white noise's `bands`, with the cutoff of the `estimate` marked."""
    method = estimate.curve_estimator
    cutoffs, heights = [fit.cutoff for fit in fits], [fit.h for fit in fits]
    hover = {"hovertemplate": "cutoff %{x:,}: H = %{y:.3f}<extra></extra>"}
    present = points([method.cutoff_in_use], [estimate.h], method.color, "this cutoff", 11)
    data = [
        line(cutoffs, heights, method.color, f"H by {method.label}") | hover,
        present | hover | {"uid": MARKER},
    ]
    shown = [0.5, *heights]
    if bands:
        at, low, high = zip(*bands, strict=True)
        data.insert(0, ribbon(at, low, high, INK, "white noise", 0.17))
        # Where few points are left the band is so wide that it would flatten all the rest.
        shown += [max(min(low), 0), min(max(high), 1)]
    margin = 0.08 * (max(shown) - min(shown))
    y = axis(f"H by {method.label}", range=[min(shown) - margin, max(shown) + margin])
    return with_fixed_margins(figure(data, log_axis(method.cutoff_title, cutoffs), y), 4)
