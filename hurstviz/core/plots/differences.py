"""The plot of differences in H, each with its confidence interval."""

import math
from collections.abc import Sequence

from hurstviz.core.plots import style
from hurstviz.core.plots.forest import rows_axis
from hurstviz.core.plots.style import Figure


def differences_plot(
    labels: list[str],
    estimates: Sequence[float],
    intervals: Sequence[tuple[float, float]],
    title: str,
    color: str,
) -> Figure:
    """Return a figure with a row for each difference: a dot on its interval, beside a line at 0.

    `title` is that of the horizontal axis. An interval without a limit runs off the plot.
    """
    ends = [end for interval in intervals for end in interval]
    reach = 1.15 * max(0.05, *(abs(x) for x in (*estimates, *ends) if math.isfinite(x)))
    x = [end for low, high in intervals for end in (max(low, -reach), min(high, reach), None)]
    y = [height for row in range(len(labels)) for height in (row, row, math.nan)]
    hover = {"hovertemplate": "%{x:.3f}<extra></extra>"}
    data = [
        style.line(x, y, color, "confidence interval", 2.5) | hover,
        style.points(estimates, range(len(labels)), color, "difference", 11) | hover,
    ]
    return style.figure(
        data,
        style.axis(title, range=[-reach, reach]),
        rows_axis(labels),
        shapes=[style.rule("x", 0)],
        meta={"rows": labels},
        height=90 + 42 * len(labels),
    )
