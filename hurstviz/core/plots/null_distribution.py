"""The histogram of estimates of H under a null hypothesis, with the observed estimate marked."""

import numpy as np

from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.significance import NullTest
from hurstviz.core.plots.style import HIDDEN, INK, Figure, axis, figure, line, ribbon
from hurstviz.text import p_is, percent


def null_distribution(estimate: Fit, test: NullTest, with_band: bool, color: str | None) -> Figure:
    """Return a histogram of H on series simulated under the null, with the observed H marked.

    If `with_band` is true, the central range of the simulated estimates is shaded.
    """
    counts, edges = np.histogram(test.distribution, bins=min(50, max(5, test.paths // 20)))
    shares = counts / test.paths
    top, color = 1.08 * float(shares.max()), color or estimate.estimator.color
    steps = line(edges.repeat(2), [0, *shares.repeat(2), 0], color, test.hypothesis.title, 1)
    observed_label = f"this series: H = {estimate.h:.3f}, {p_is(test.pvalue)}"
    band = ribbon([test.low, test.high], [0, 0], [top, top], INK, f"{percent(test.level)} of them")
    data = [
        band if with_band else HIDDEN,
        steps | {"fill": "tozeroy", "fillcolor": color, "opacity": 0.45},
        line([estimate.h] * 2, [0, top], color, observed_label, 3),
    ]
    x = axis(
        f"H by {estimate.estimator.label} on {test.paths:,} paths of {estimate.length:,} values"
    )
    y = axis("share of paths", range=[0, top], tickformat=".1~%")
    return figure(data, x, y, showlegend=True, margin={"l": 60, "r": 14, "t": 34, "b": 42})
