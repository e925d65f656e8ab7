"""The log-log plot to which an estimator fits H."""

import re

import numpy as np

from hurstviz.core.estimators.estimator import CurveEstimator
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.significance import NullTest
from hurstviz.core.plots import style
from hurstviz.core.plots.style import Figure

FITTED_LINE = "line"  # the uid of the trace that the dashboard moves while a slider is dragged
_LONGEST_LABEL = 7  # in characters; a longer method name gets a line of its own above H


def loglog(estimate: Fit, test: NullTest | None = None, color: str | None = None) -> Figure:
    """Return an estimate's log-log plot, with its fitted line.

    Points that were fitted are solid, and the others faint. With a `test`, the range expected under
    its null hypothesis is shaded.
    """
    color = color or estimate.estimator.color
    if not isinstance(method := estimate.estimator, CurveEstimator):
        return _estimate_on_null_range(estimate, test, color)
    x, y = method.abscissae, estimate.in_units(method.ordinates(estimate.curve))
    unfitted = np.delete(np.arange(len(x)), method.window)
    unfitted = unfitted[:: 1 + len(unfitted) // 400]
    size = 8 if len(x) < 60 else 5.5 if len(x) < 600 else 3.5
    band, heights = style.HIDDEN, [y]
    if test and test.envelope is not None:
        envelope_points = np.unique(np.geomspace(1, len(x), 150).round().astype(int) - 1)
        low, high = estimate.in_units(method.ordinates(test.envelope))[:, envelope_points]
        band = style.ribbon(
            x[envelope_points].tolist(), low, high, style.INK, test.hypothesis.title, 0.17
        )
        heights += [low, high]
    model = estimate.line
    data = [
        band,
        style.points(x[unfitted], y[unfitted], color, "left out", size, opacity=0.28),
        style.points(estimate.x, estimate.y, color, "fitted", size),
        style.line(estimate.x, model, color, f"H = {estimate.h:.3f}", 2.5)
        | {"showlegend": False, "uid": FITTED_LINE},
    ]
    label_is_long = len(method.label) > _LONGEST_LABEL
    title = (
        f'<span style="font-size:12px">{method.label}</span><br>'
        if label_is_long
        else f"{method.label}: "
    )
    label = {
        "text": f"<b>{title}H = {estimate.h:.3f}</b>",
        "align": "left",
        "font": {"color": color, "size": 16},
        "showarrow": False,
        "xref": "x domain",
        "yref": "y domain",
        "x": 0,
        "y": 1,
        "xanchor": "left",
        "yanchor": "bottom",
    }
    y_axis = style.log_axis(method.y_title, np.concatenate([*heights, model]))
    plot = style.figure(data, style.log_axis(method.x_title, x), y_axis, annotations=[label])
    widest = max(len(re.sub("</?sup>", "", text)) for text in y_axis["ticktext"])
    return style.with_fixed_margins(plot, widest, top=48 if label_is_long else 28)


def _estimate_on_null_range(estimate: Fit, test: NullTest | None, color: str) -> Figure:
    """Plot H on the range expected under the null, for a method that has no log-log plot."""
    band, label = style.HIDDEN, estimate.estimator.label
    if test:
        band = style.line([test.low, test.high], [0, 0], color, "null band", 16) | {"opacity": 0.25}
    mark = style.points([estimate.h], [0], color, label, 13)
    return style.figure(
        [band, mark], style.axis(f"{label}: H = {estimate.h:.3f}"), style.axis(visible=False)
    )


def side_by_side(figures: list[Figure]) -> Figure:
    """Combine figures into one, as panels from left to right.

    Their annotations must be positioned as fractions of their own axes.
    """
    data, layout = [], {**figures[0]["layout"], "annotations": []}
    for index, panel in enumerate(figures):
        suffix = str(index + 1) if index else ""
        domain = [index / len(figures) + (0.08 if index else 0), (index + 1) / len(figures)]
        data += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in panel["data"]]
        layout[f"xaxis{suffix}"] = panel["layout"]["xaxis"] | {
            "domain": domain,
            "anchor": f"y{suffix}",
        }
        layout[f"yaxis{suffix}"] = panel["layout"]["yaxis"] | {"anchor": f"x{suffix}"}
        placed = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain"}
        layout["annotations"] += [note | placed for note in panel["layout"].get("annotations", [])]
    return {"data": data, "layout": layout}
