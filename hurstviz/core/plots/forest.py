"""Forest plots, which show each estimate of H on the range expected under the null hypothesis."""

import math
from collections.abc import Mapping, Sequence

from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.interval import Interval
from hurstviz.core.inference.significance import NullTest
from hurstviz.core.plots import style
from hurstviz.core.plots.style import Figure, Trace, axis, faint, figure, line, plain, points, rule

Tested = Sequence[tuple[Fit, NullTest]]  # each method's estimate of one series, with its test


def forest(
    tested: Tested,
    intervals: Mapping[str, Interval],
    model: Interval | None = None,
    true_h: float | None = None,
    earlier: Sequence[Sequence[float]] = (),
) -> Figure:
    """Return a forest plot of one series, with a row for each method.

    A row shows the method's estimate of H, the range expected under the null, and its confidence
    interval if `intervals` has one. `model` is the confidence interval behind the verdict, and gets
    the top row. For a simulated series, `true_h` is marked by a line, and `earlier` holds the
    methods' estimates on each earlier draw.
    """
    data, labels = [], []
    if model:
        data.append(line(model, [0, 0], style.MEMORY, "the verdict's interval", 3))
        if not math.isnan(model.corrected):
            square = {"symbol": "square"}
            data.append(points([model.corrected], [0], style.MEMORY, "verdict", 13, **square))
        labels.append("Verdict")
    for index, (estimate, test) in enumerate(tested):
        row, color, label = len(labels), estimate.estimator.color, estimate.estimator.label
        data += _marks([(estimate, test)], [row], 16, 13)
        if earlier:
            earlier_estimates = [path[index] for path in earlier]
            ticks = {"symbol": "line-ns-open"}
            data.append(
                points(
                    earlier_estimates,
                    [row] * len(earlier_estimates),
                    color,
                    f"{label}, earlier",
                    14,
                    **ticks,
                )
            )
        interval = intervals.get(estimate.method)
        if interval and not interval.outside:
            data.append(line(interval, [row] * 2, color, "interval for H"))
        labels.append(label)
    plot = _figure(data, labels)
    if true_h is not None:
        true_h_line = line([true_h] * 2, [-0.55, len(labels) - 0.45], style.ACCENT, "true H", 2.5)
        plot["data"].append(true_h_line)
        caption = {"text": "true H", "font": {"color": style.ACCENT}, "showarrow": False}
        plot["layout"]["annotations"] = [
            caption | {"x": true_h, "y": 1, "yref": "paper", "yanchor": "bottom"}
        ]
    return style.with_fixed_margins(plot, max(map(len, labels)), 10 if true_h is None else 20)


def comparison_forest(labels: list[str], series: Sequence[Tested]) -> Figure:
    """Return a forest plot of several series: a row for each, with a line for each method in it."""
    methods, data = list(zip(*series, strict=True)), []
    for index, of_method in enumerate(methods):
        shift = 0.75 * ((index + 0.5) / len(methods) - 0.5)
        data += _marks(of_method, [row + shift for row in range(len(series))], 9, 9)
    height = 90 + 19 * len(methods) * len(labels)
    margin = {"l": 60, "r": 14, "t": 34, "b": 42}
    return _figure(data, labels, showlegend=True, height=height, margin=margin)


def _marks(tested: Tested, rows: Sequence[float], width: int, size: int) -> list[Trace]:
    """Return two traces for one method: its ranges under the null, and dots at its estimates.

    `rows` gives the y position of each estimate.
    """
    estimator = tested[0][0].estimator
    x = [end for _, test in tested for end in (test.low, test.high, None)]
    y = [height for row in rows for height in (row, row, math.nan)]
    band = line(x, y, faint(estimator.color, 0.25), f"{estimator.label} null band", width)
    marks = points([fit.h for fit, _ in tested], rows, estimator.color, estimator.label, size)
    hover = {"hovertemplate": "%{x:.3f}"}
    return [band | hover | {"showlegend": False}, marks | hover]


def _figure(data: list[Trace], labels: list[str], **layout: object) -> Figure:
    """Return a forest plot of these traces, with labelled rows and a line at H = 0.5."""
    rows = rows_axis(labels)
    return figure(data, axis("H"), rows, shapes=[rule("x", 0.5)], meta={"rows": labels}, **layout)


def rows_axis(labels: list[str]) -> dict[str, object]:
    """Return a vertical axis with a row for each label, from the top down."""
    text = [plain(label if len(label) <= 40 else f"{label[:18]}…{label[-21:]}") for label in labels]
    return axis(
        tickvals=list(range(len(labels))),
        ticktext=[label.replace(", ", ",<br>", 1) + " " for label in text],
        range=[len(labels) - 0.45, -0.55],
        showgrid=False,
    )
