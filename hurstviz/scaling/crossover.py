"""Two slopes in DFA's log-log plot, and whether one would do."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.as_given import sample_as_given
from hurstviz.errors import CutoffError, DataError
from hurstviz.estimators.classical.box_sizes import DEFAULT_RULE, shape_sizes
from hurstviz.estimators.classical.detrended_fluctuation import DetrendedFluctuation as Dfa
from hurstviz.inference.significance import bands, path_count, significant
from hurstviz.options import formerly
from hurstviz.plots import as_plotly
from hurstviz.plots.style import ACCENT, INK, Figure, figure, line, log_axis, points, ribbon, rule
from hurstviz.progress import Progress, reporter, silent
from hurstviz.scaling.crossover_test import TwoLines, crossover_test
from hurstviz.text import Printed, Summary, TextTable, p_is, percent, span
from hurstviz.values import Floats, whole

_SMALLEST_BOX = 6


@dataclass(frozen=True, eq=False, repr=False)
class Crossover(Printed):
    """The best two lines through DFA's curve. They mean something only if one is `rejected`.

    Attributes
    ----------
    scale : int
        The box size at which the lines meet.
    below, above : float
        Their slopes.
    single : float
        The slope of one line, fitted with the same weights.
    pvalue : float
        The p-value of the null that the series has one exponent, from `paths` series and `seed`.
    sizes, fluctuations, fitted : ndarray
        The curve and the two lines, in the data's unit.
    envelope : ndarray
        Two rows: the band in which one exponent puts each point about the single line.
    slope_bands : ndarray
        Two rows: the bands in which one exponent puts `below` and `above`.

    Examples
    --------
    >>> found = hv.crossover(hv.simulate("ar1", 4096, phi=0.9))
    >>> found.rejected, found.below > 1 > found.above
    (True, True)
    """

    scale: int
    below: float
    above: float
    single: float
    pvalue: float
    sizes: Floats
    fluctuations: Floats
    fitted: Floats
    envelope: Floats
    slope_bands: Floats
    level: float
    paths: int
    seed: int
    notes: tuple[str, ...]

    @property
    def rejected(self) -> bool:
        """Whether one line is not enough."""
        return significant(self.pvalue, self.level)

    @property
    def sentence(self) -> str:
        if not self.rejected:
            return (
                f"No crossover is found: the log-log plot bends no more than series with one "
                f"exponent, near {self.single:.2f}, do by chance ({p_is(self.pvalue)})."
            )
        return (
            f"One line is not enough ({p_is(self.pvalue)}): the slope is {self.below:.2f} in boxes "
            f"of up to about {self.scale:,} values and {self.above:.2f} in larger ones, though "
            "short memory, a cycle or a trend bends the plot just as two scaling laws do."
        )

    def summary(self) -> Summary:
        return Summary(self.sentence, [], [self.table()], self.notes)

    def table(self) -> TextTable:
        first, knot, last = (f"{n:,.0f}" for n in (self.sizes[0], self.scale, self.sizes[-1]))
        small, large = (span(*band) for band in self.slope_bands.T)
        return [
            ["Line", "Box sizes", "Slope", f"With one exponent ({percent(self.level)})"],
            ["Small boxes", f"{first} to {knot}", f"{self.below:.3f}", small],
            ["Large boxes", f"{knot} to {last}", f"{self.above:.3f}", large],
            ["One line", f"{first} to {last}", f"{self.single:.3f}", "–"],
        ]

    def to_frame(self) -> pd.DataFrame:
        """The curve and the two lines, by box size."""
        columns = {"fluctuation": self.fluctuations, "fitted": self.fitted}
        return pd.DataFrame({"size": self.sizes.astype(int), **columns})

    def plot(self) -> Any:
        """The log-log plot with both lines, as a plotly Figure."""
        return as_plotly(two_slopes(self))


@formerly("x")
def crossover(
    data: Any,
    *,
    scales: str | Iterable[int] = DEFAULT_RULE,
    min_scale: int | None = None,
    max_scale: int | None = None,
    order: int = 1,
    level: float = 0.95,
    paths: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Crossover:
    """Fit two lines to pooled DFA's log-log plot, and test whether one is enough.

    The null is a process with one exponent, which may be above 1, fitted to the series and driven
    by shocks of its own sizes. The p-value allows for the search for the crossover.

    Parameters
    ----------
    data : array_like
        At least 128 values, none missing.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes, as in `dfa`.
    min_scale, max_scale : int, optional
        The smallest and largest box; by default 6 and an eighth of the length, or 64 if that is
        more. The crossover is sought from twice the smallest to half the largest.
    order : int
        The degree of DFA's polynomial.
    level : float
        The confidence level of the test and the bands.
    paths : int, optional
        How many series of each family to simulate; by default 999, or fewer beyond 30,000 values.
    seed : int
        The seed of the simulated paths.
    progress : callable, optional
        Called with what is being done and the share finished.

    Returns
    -------
    Crossover

    Examples
    --------
    >>> hv.crossover(hv.load("heartbeat")).rejected
    True
    >>> hv.crossover(hv.simulate("fgn", 4096, h=0.9)).rejected
    False
    """
    sample = sample_as_given(data)
    order, seed = whole(order, "order", 1), whole(seed, "seed", 0)
    paths = path_count(len(sample), level, paths)
    sizes, notes = shape_sizes(
        len(sample), scales, min_scale, max_scale, order, "The crossover fit", _SMALLEST_BOX
    )
    notes, lines = sample.notes + notes, TwoLines(sizes, order)
    if not lines.knots:
        raise CutoffError(
            "Two lines need a box size with an octave on each side of it, and the sizes from "
            f"{sizes[0]:,} to {sizes[-1]:,} have none. Widen the cutoffs or use a longer series."
        )
    curve = lines.measure(sample.values[None])[0]
    if not np.isfinite(curve).all():
        raise DataError(
            f"Every box of {sizes[np.argmin(np.isfinite(curve))]} values is flat, so there is "
            "nothing to measure there. Raise min_scale, or remove the repeated values."
        )
    pvalue, simulated = crossover_test(sample, lines, curve, paths, seed, reporter(progress))
    # What one exponent bends by itself must not attract the crossover.
    scale = lines.best_knot(curve - simulated.mean(axis=0))
    weights = lines.fit_weights(scale)
    height, below, above = (weights @ curve).tolist()
    steps = np.log(np.array(sizes) / scale)
    about_line = simulated + lines.one_line(curve[None] - simulated)
    if significant(pvalue, level) and scale in (lines.knots[0], lines.knots[-1]):
        notes += (
            f"The crossover was sought from {lines.knots[0]:,} to {lines.knots[-1]:,} and found at "
            "an end of that range, so it may lie beyond it.",
        )
    basis = (
        f"The test rests on {paths:,} series of each of up to four kinds, with one exponent and "
        f"the series' own volatility (seed {seed}). The p-value allows for the search; the bands "
        "do not."
    )
    return Crossover(
        scale=scale,
        below=below,
        above=above,
        single=float(lines.slope_weights @ curve),
        pvalue=pvalue,
        sizes=np.array(sizes, dtype=np.float64),
        fluctuations=sample.sd * np.exp(curve),
        fitted=sample.sd * np.exp(height + steps * np.where(steps < 0, below, above)),
        envelope=sample.sd * np.exp(bands(about_line, level)),
        slope_bands=bands(np.einsum("pn,sn->ps", about_line, weights[1:]), level),
        level=level,
        paths=paths,
        seed=seed,
        notes=(*notes, basis),
    )


def two_slopes(found: Crossover) -> Figure:
    """DFA's log-log plot with both lines, which are dotted where one line would do."""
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
