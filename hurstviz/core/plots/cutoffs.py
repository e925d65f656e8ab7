"""The plot of the estimate of H against the cutoff: the smallest box or number of frequencies."""

from collections.abc import Sequence

from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.cutoffs import BandAtCutoff
from hurstviz.core.plots import style
from hurstviz.core.plots.style import Figure

MARKER = "marker"  # the uid of the trace that the dashboard moves while a slider is dragged


def h_against_cutoff(
    estimate: Fit, fits: Sequence[Fit], bands: Sequence[BandAtCutoff], color: str | None = None
) -> Figure:
    """Return a figure of H against the cutoff, over the range expected from white noise.

    `fits` gives H at each cutoff, and `bands` the ranges. A dot marks the cutoff of `estimate`.
    """
    method = estimate.curve_estimator
    color = color or method.color
    cutoffs, estimates = [fit.cutoff for fit in fits], [fit.h for fit in fits]
    hover = {"hovertemplate": "cutoff %{x:,}: H = %{y:.3f}<extra></extra>"}
    current = style.points([method.cutoff_in_use], [estimate.h], color, "this cutoff", 11)
    data = [
        style.HIDDEN,
        style.line(cutoffs, estimates, color, f"H by {method.label}") | hover,
        current | hover | {"uid": MARKER},
    ]
    y_values = [0.5, *estimates]
    if bands:
        band_cutoffs, low, high = zip(*bands, strict=True)
        data[0] = style.ribbon(band_cutoffs, low, high, style.INK, "white noise", 0.17)
        # Where few points are left the band is so wide that it would flatten all the rest.
        y_values += [max(min(low), 0), min(max(high), 1)]
    margin = 0.08 * (max(y_values) - min(y_values))
    y = style.axis(f"H by {method.label}", range=[min(y_values) - margin, max(y_values) + margin])
    return style.with_fixed_margins(
        style.figure(data, style.log_axis(method.cutoff_title, cutoffs), y), 4
    )
