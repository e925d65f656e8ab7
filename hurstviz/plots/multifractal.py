"""h(q) and the singularity spectrum, alone or against their surrogates."""

import numpy as np

from hurstviz.analysis.multifractal import Multifractal
from hurstviz.analysis.width_test import WidthTest
from hurstviz.estimators.detrended_fluctuation import DetrendedFluctuation as Dfa
from hurstviz.estimators.multifractal import legendre
from hurstviz.inference.one_sided import bands
from hurstviz.plots.loglog import side_by_side
from hurstviz.plots.style import ACCENT, INK, Figure, Trace, axis, figure, line, ribbon
from hurstviz.values import Floats

_COLORS = {"shuffled": INK, "linear": ACCENT}


def exponents_plot(found: Multifractal, test: WidthTest | None = None) -> Figure:
    """h(q), over the pointwise band of each kind of surrogate."""
    order = np.argsort(found.q)
    data = []
    if test:
        for kind, one in test.surrogates.items():
            low, high = bands(one.h[:, order], test.level)
            data.append(ribbon(found.q[order].tolist(), low, high, _COLORS[kind], kind, 0.22))
    data.append(_series(found.q[order], found.h[order]))
    return figure(data, axis("moment q"), axis("h(q)"), showlegend=bool(test))


def spectrum_plot(found: Multifractal, test: WidthTest | None = None) -> Figure:
    """f(α), beside the mean spectrum of each kind of surrogate."""
    order = np.argsort(found.q)
    data = []
    for kind, one in test.surrogates.items() if test else ():
        h, alpha = one.h.mean(axis=0), one.alpha.mean(axis=0)
        f = legendre(found.q, h, alpha)
        data.append(line(alpha[order], f[order], _COLORS[kind], kind, 2, "dash"))
    data.append(_series(found.alpha[order], found.f[order]))
    return figure(data, axis("singularity strength α"), axis("f(α)"), showlegend=bool(test))


def both_panels(found: Multifractal, test: WidthTest | None = None) -> Figure:
    spectrum = spectrum_plot(found, test)
    spectrum["data"] = [trace | {"showlegend": False} for trace in spectrum["data"]]
    return side_by_side([exponents_plot(found, test), spectrum])


def _series(x: Floats, y: Floats) -> Trace:
    return line(x, y, Dfa.color, "this series", 2.5) | {"mode": "lines+markers"}
