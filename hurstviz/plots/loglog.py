"""The log-log plot behind an estimate."""

import re

import numpy as np

from hurstviz.estimators.estimator import CurveEstimator
from hurstviz.estimators.fit import Fit
from hurstviz.inference.significance import NullTest
from hurstviz.plots.style import (
    INK,
    Figure,
    axis,
    faint,
    figure,
    line,
    log_axis,
    points,
    ribbon,
    with_fixed_margins,
)

FITTED_LINE = "line"  # the uid of the trace that the page moves while a slider is dragged
_LONGEST_LABEL = 7  # that leaves room for H on its line


def loglog(estimate: Fit, test: NullTest | None = None) -> Figure:
    """The log-log plot: fitted points solid, the rest faint, the line and the null's envelope."""
    if not isinstance(method := estimate.estimator, CurveEstimator):
        return _on_its_band(estimate, test)
    x, y = method.abscissae, estimate.in_units(method.ordinates(estimate.curve))
    rest = np.delete(np.arange(len(x)), method.window)
    rest = rest[:: 1 + len(rest) // 400]
    size = 8 if len(x) < 60 else 5.5 if len(x) < 600 else 3.5
    data, heights = [], [y]
    if test and test.envelope is not None:
        some = np.unique(np.geomspace(1, len(x), 150).round().astype(int) - 1)
        low, high = estimate.in_units(method.ordinates(test.envelope))[:, some]
        data.append(ribbon(x[some].tolist(), low, high, INK, test.hypothesis.title, 0.17))
        heights += [low, high]
    model = estimate.line
    data += [
        points(x[rest], y[rest], faint(method.color, 0.28), "left out", size),
        points(estimate.x, estimate.y, method.color, "fitted", size),
        line(estimate.x, model, method.color, f"H = {estimate.h:.3f}", 2.5)
        | {"showlegend": False, "uid": FITTED_LINE},
    ]
    long = len(method.label) > _LONGEST_LABEL
    title = (
        f'<span style="font-size:12px">{method.label}</span><br>' if long else f"{method.label}: "
    )
    label = {
        "text": f"<b>{title}H = {estimate.h:.3f}</b>",
        "align": "left",
        "font": {"color": method.color, "size": 16},
        "showarrow": False,
        "xref": "x domain",
        "yref": "y domain",
        "x": 0,
        "y": 1,
        "xanchor": "left",
        "yanchor": "bottom",
    }
    y_axis = log_axis(method.y_title, np.concatenate([*heights, model]))
    drawn = figure(data, log_axis(method.x_title, x), y_axis, annotations=[label])
    widest = max(len(re.sub("</?sup>", "", text)) for text in y_axis["ticktext"])
    return with_fixed_margins(drawn, widest, top=48 if long else 28)


def _on_its_band(estimate: Fit, test: NullTest | None) -> Figure:
    """The estimate on its band, in place of a log-log plot for a method that has no curve."""
    color, label = estimate.estimator.color, estimate.estimator.label
    band = (
        [line([test.low, test.high], [0, 0], faint(color, 0.25), "null band", 16)] if test else []
    )
    mark = points([estimate.h], [0], color, label, 13)
    return figure([*band, mark], axis(f"{label}: H = {estimate.h:.3f}"), axis(visible=False))


def side_by_side(figures: list[Figure]) -> Figure:
    """One figure with a panel for each. Annotations must be placed relative to their axes."""
    data, layout = [], {**figures[0]["layout"], "annotations": []}
    for at, panel in enumerate(figures):
        n = str(at + 1) if at else ""
        domain = [at / len(figures) + (0.08 if at else 0), (at + 1) / len(figures)]
        data += [trace | {"xaxis": f"x{n}", "yaxis": f"y{n}"} for trace in panel["data"]]
        layout[f"xaxis{n}"] = panel["layout"]["xaxis"] | {"domain": domain, "anchor": f"y{n}"}
        layout[f"yaxis{n}"] = panel["layout"]["yaxis"] | {"anchor": f"x{n}"}
        placed = {"xref": f"x{n} domain", "yref": f"y{n} domain"}
        layout["annotations"] += [note | placed for note in panel["layout"].get("annotations", [])]
    return {"data": data, "layout": layout}
