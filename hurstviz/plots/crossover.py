"""DFA's log-log plot with two lines."""

import numpy as np

from hurstviz.analysis.crossover import Crossover
from hurstviz.estimators.detrended_fluctuation import DetrendedFluctuation as Dfa
from hurstviz.plots.style import ACCENT, INK, Figure, figure, line, log_axis, points, ribbon, rule


def two_slopes(found: Crossover) -> Figure:
    """The lines are dotted, and their meeting is not marked, where one line would do."""
    x, dash = found.sizes, "solid" if found.rejected else "dot"
    small, large = x <= found.scale, x >= found.scale
    data = [
        ribbon(x.tolist(), found.envelope[0], found.envelope[1], INK, "one exponent", 0.22),
        line(x[small], found.fitted[small], Dfa.color, f"slope {found.below:.2f}", 2.5, dash),
        line(x[large], found.fitted[large], ACCENT, f"slope {found.above:.2f}", 2.5, dash),
        points(x, found.fluctuations, INK, "F(n)") | {"showlegend": False},
    ]
    heights = np.concatenate([found.fluctuations, found.fitted, *found.envelope])
    return figure(
        data,
        log_axis(Dfa.x_title, x),
        log_axis(Dfa.y_title, heights),
        showlegend=True,
        shapes=[rule("x", found.scale)] if found.rejected else [],
    )
