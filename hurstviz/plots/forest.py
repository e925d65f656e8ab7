"""Each estimate on its null band."""

import math
from collections.abc import Mapping, Sequence

from hurstviz.estimators.fit import Fit
from hurstviz.inference.interval import Interval
from hurstviz.inference.significance import NullTest
from hurstviz.plots import style
from hurstviz.plots.style import Figure, Trace, axis, faint, figure, line, plain, points, rule

Tested = Sequence[tuple[Fit, NullTest]]  # each method's estimate of one series, with its test


def forest(
    tested: Tested,
    intervals: Mapping[str, Interval],
    model: Interval | None = None,
    true_h: float | None = None,
    earlier: Sequence[Sequence[float]] = (),
) -> Figure:
    """A row for the `model` behind the verdict, and one for each method.

    `earlier` holds each method's estimate on other paths of the same simulation.
    """
    data, labels = [], []
    if model:
        data.append(line(model, [0, 0], style.MEMORY, "the verdict's interval", 3))
        if not math.isnan(model.corrected):
            square = {"symbol": "square"}
            data.append(points([model.corrected], [0], style.MEMORY, "verdict", 13, **square))
        labels.append("Verdict")
    for at, (estimate, test) in enumerate(tested):
        row, color, label = len(labels), estimate.estimator.color, estimate.estimator.label
        data += _marks([(estimate, test)], [row], 16, 13)
        if earlier:
            tally = [path[at] for path in earlier]
            ticks = {"symbol": "line-ns-open"}
            data.append(points(tally, [row] * len(tally), color, f"{label}, earlier", 14, **ticks))
        interval = intervals.get(estimate.method)
        if interval and not interval.outside:
            data.append(line(interval, [row] * 2, color, "interval for H"))
        labels.append(label)
    drawn = _figure(data, labels)
    if true_h is not None:
        truth = line([true_h] * 2, [-0.55, len(labels) - 0.45], style.ACCENT, "true H", 2.5)
        drawn["data"].append(truth)
        caption = {"text": "true H", "font": {"color": style.ACCENT}, "showarrow": False}
        drawn["layout"]["annotations"] = [
            caption | {"x": true_h, "y": 1, "yref": "paper", "yanchor": "bottom"}
        ]
    return style.with_fixed_margins(drawn, max(map(len, labels)), 10 if true_h is None else 20)


def comparison_forest(labels: list[str], series: Sequence[Tested]) -> Figure:
    """A row for each series, with a line for each method within it."""
    methods, data = list(zip(*series, strict=True)), []
    for at, of_method in enumerate(methods):
        shift = 0.75 * ((at + 0.5) / len(methods) - 0.5)
        data += _marks(of_method, [row + shift for row in range(len(series))], 9, 9)
    height = 90 + 19 * len(methods) * len(labels)
    margin = {"l": 60, "r": 14, "t": 34, "b": 42}
    return _figure(data, labels, showlegend=True, height=height, margin=margin)


def _marks(tested: Tested, rows: Sequence[float], width: int, size: int) -> list[Trace]:
    """The bands and the dots of one method, at these heights."""
    estimator = tested[0][0].estimator
    x = [end for _, test in tested for end in (test.low, test.high, None)]
    y = [height for row in rows for height in (row, row, math.nan)]
    band = line(x, y, faint(estimator.color, 0.25), f"{estimator.label} null band", width)
    marks = points([fit.h for fit, _ in tested], rows, estimator.color, estimator.label, size)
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
