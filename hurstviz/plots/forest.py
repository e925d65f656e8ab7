"""Each estimate on its null band."""

import math
from collections.abc import Sequence

from hurstviz.analysis.compare import Comparison, Key
from hurstviz.analysis.result import Analysis
from hurstviz.plots import style
from hurstviz.plots.style import Figure, Trace, axis, faint, figure, line, plain, points, rule


def forest(analysis: Analysis, true_h: float | None = None) -> Figure:
    data = []
    for row, (method, estimate) in enumerate(analysis.estimates.items()):
        data += _marks([analysis], method, [row], 16, 13)
        interval = analysis.intervals.get(method)
        if interval and not interval.outside:
            data.append(line(interval, [row] * 2, estimate.estimator.color, "interval for H"))
    labels = [estimate.estimator.label for estimate in analysis.estimates.values()]
    drawn = _figure(data, labels)
    if true_h is not None:
        truth = line([true_h] * 2, [-0.55, len(labels) - 0.45], style.ACCENT, "true H", 2.5)
        drawn["data"].append(truth)
        label = {"text": "true H", "font": {"color": style.ACCENT}, "showarrow": False}
        drawn["layout"]["annotations"] = [
            label | {"x": true_h, "y": 1, "yref": "paper", "yanchor": "bottom"}
        ]
    return style.with_fixed_margins(drawn, max(map(len, labels)), 10 if true_h is None else 20)


def comparison_forest(comparison: Comparison, keys: Sequence[Key] | None = None) -> Figure:
    keys = list(comparison.analyses) if keys is None else keys
    analyses = [comparison.analyses[key] for key in keys]
    methods = list(analyses[0].estimates) if analyses else []
    data = []
    for at, method in enumerate(methods):
        shift = 0.75 * ((at + 0.5) / len(methods) - 0.5)
        data += _marks(analyses, method, [row + shift for row in range(len(analyses))], 9, 9)
    labels = [comparison.label(key) for key in keys]
    height = 90 + 19 * len(methods) * len(labels)
    margin = {"l": 60, "r": 14, "t": 34, "b": 42}
    return _figure(data, labels, showlegend=True, height=height, margin=margin)


def _marks(
    analyses: Sequence[Analysis], method: str, rows: Sequence[float], width: int, size: int
) -> list[Trace]:
    estimator = analyses[0].estimates[method].estimator
    tests = [one.test.tests[list(one.estimates).index(method)] for one in analyses]
    x = [end for test in tests for end in (test.low, test.high, None)]
    y = [height for row in rows for height in (row, row, math.nan)]
    band = line(x, y, faint(estimator.color, 0.25), f"{estimator.label} null band", width)
    marks = points(
        [one.estimates[method].h for one in analyses], rows, estimator.color, estimator.label, size
    )
    hover = {"hovertemplate": "%{x:.3f}"}
    return [band | hover | {"showlegend": False}, marks | hover]


def _figure(data: list[Trace], labels: list[str], **layout: object) -> Figure:
    text = [plain(label if len(label) <= 40 else f"{label[:18]}…{label[-21:]}") for label in labels]
    rows = axis(
        tickvals=list(range(len(labels))),
        ticktext=[label.replace(", ", ",<br>", 1) + " " for label in text],
        range=[len(labels) - 0.45, -0.55],
        showgrid=False,
    )
    return figure(data, axis("H"), rows, shapes=[rule("x", 0.5)], meta={"rows": labels}, **layout)
