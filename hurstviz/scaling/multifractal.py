"""Multifractal DFA of one series: h(q), the singularity spectrum, and a test of its width."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.as_given import sample_as_given
from hurstviz.errors import DataError, OptionError
from hurstviz.estimators.classical.box_sizes import DEFAULT_RULE, shape_sizes
from hurstviz.estimators.classical.detrended_fluctuation import DetrendedFluctuation as Dfa
from hurstviz.estimators.fit import warn_if_prices
from hurstviz.estimators.sample import Sample
from hurstviz.inference.significance import bands, path_count, significant, upper_pvalue
from hurstviz.options import formerly
from hurstviz.plots import as_plotly
from hurstviz.plots.loglog import side_by_side
from hurstviz.plots.style import ACCENT, INK, Figure, Trace, axis, figure, line, ribbon
from hurstviz.progress import Progress, reporter, silent, stage
from hurstviz.scaling.multifractal_moments import LARGEST_Q, MultifractalCurve, legendre
from hurstviz.simulation.nulls import Shuffled
from hurstviz.simulation.paths import Simulation
from hurstviz.simulation.processes import Process
from hurstviz.simulation.store import simulated_curves
from hurstviz.simulation.surrogates import LinearSurrogates
from hurstviz.text import Printed, Summary, TextTable, capital, p_is, percent, show_p
from hurstviz.values import Floats, as_floats, whole

DEFAULT_Q = tuple(range(-4, 5))
_SMALLEST_BOX = 16

_KINDS: dict[str, Callable[[Floats], Process]] = {"shuffled": Shuffled, "linear": LinearSurrogates}
_COLORS = {"shuffled": INK, "linear": ACCENT}


@dataclass(frozen=True, eq=False, repr=False)
class Multifractal(Printed):
    """What `mfdfa` finds. Every series has some `width`; `test` says whether this one has more.

    Attributes
    ----------
    q, h : ndarray
        The moments, and the slope of log F_q(n) on log n for each.
    alpha, f : ndarray
        The singularity spectrum at each q.
    sizes, fluctuations : ndarray
        The box sizes n, and F_q(n) in the data's unit with a row for each q.
    notes : tuple of str
        What was left out, such as flat boxes.

    Examples
    --------
    >>> found = hv.mfdfa(hv.simulate("fgn", 8192, h=0.7), q=[-2, 0, 2])
    >>> found.h.round(1).tolist(), found.width < 0.1
    ([0.7, 0.7, 0.7], True)
    """

    q: Floats
    h: Floats
    alpha: Floats
    sizes: Floats
    fluctuations: Floats
    notes: tuple[str, ...]
    curve: MultifractalCurve
    sample: Sample

    @property
    def f(self) -> Floats:
        return legendre(self.q, self.h, self.alpha)

    @property
    def width(self) -> float:
        """The largest α less the smallest."""
        return float(np.ptp(self.alpha))

    def test(
        self,
        level: float = 0.95,
        paths: int | None = None,
        seed: int = 0,
        progress: Progress = silent,
    ) -> "WidthTest":
        """Test the width against shuffled and against linear surrogates.

        Parameters
        ----------
        level : float
            The confidence level of the tests and the bands.
        paths : int, optional
            How many surrogates of each kind; by default 999, or fewer beyond 30,000 values.
        seed : int
            The seed of the simulated paths.
        progress : callable, optional
            Called with what is being done and the share finished.

        Returns
        -------
        WidthTest

        Examples
        --------
        >>> hv.mfdfa(hv.simulate("t", 2048)).test().rejected
        False
        """
        if not np.ptp(self.q):
            raise OptionError("A spectrum has a width only with two or more different q.")
        values = self.sample.values
        paths, seed = path_count(len(values), level, paths), whole(seed, "seed", 0)
        surrogates = {}
        for at, (kind, process) in enumerate(_KINDS.items()):
            overall = stage(reporter(progress), at / len(_KINDS), (at + 1) / len(_KINDS))
            # Linear surrogates inherit any removal with the sample's spectrum.
            removal = self.sample.removal if process is Shuffled else None
            simulation = Simulation(process(values), len(values), paths, seed, removal)
            task = f"Simulating {paths:,} {kind} surrogates"
            rows = simulated_curves(simulation, [self.curve], task, overall)[0].astype(np.float64)
            rows = rows[np.isfinite(rows).all(axis=1)]  # the data had boxes left at every size
            if len(rows) < max(paths / 2, 2 / (1 - level) - 1.5):
                raise DataError(f"The series has too few distinct values for {kind} surrogates.")
            surrogates[kind] = Surrogates(*np.hsplit(rows, 2))
        basis = f"The test rests on {paths:,} surrogates of each kind (seed {seed})."
        return WidthTest(self, surrogates, level, paths, seed, (*self.notes, basis))

    @property
    def sentence(self) -> str:
        found = (
            f"the spectrum is {self.width:.2f} wide. Chance and heavy tails widen it too; .test() "
            "allows for them."
        )
        return (
            f"MFDFA of {len(self.sample):,} values, in boxes of {self.sizes[0]:,.0f} to "
            f"{self.sizes[-1]:,.0f}: {found if len(self.q) > 1 else 'one q gives no spectrum.'}"
        )

    def summary(self) -> Summary:
        return Summary(self.sentence, [], [self.table()], self.notes)

    def table(self) -> TextTable:
        rows = zip(self.q, self.h, self.alpha, self.f, strict=True)
        body = [[f"{round(q, 9) + 0:g}", *(f"{x:.3f}" for x in rest)] for q, *rest in rows]
        return [["q", "h(q)", "α", "f(α)"], *body]

    def to_frame(self) -> pd.DataFrame:
        """q, h, alpha and f, with a row for each q."""
        return pd.DataFrame({"q": self.q, "h": self.h, "alpha": self.alpha, "f": self.f})

    def plot(self) -> Any:
        """h(q) and the spectrum, as a plotly Figure. `test().plot()` adds the surrogates."""
        return as_plotly(both_panels(self))


@formerly("x")
def mfdfa(
    data: Any,
    q: float | Iterable[float] = DEFAULT_Q,
    *,
    scales: str | Iterable[int] = DEFAULT_RULE,
    min_scale: int | None = None,
    max_scale: int | None = None,
    order: int = 1,
) -> Multifractal:
    """Multifractal DFA: h(q) is the slope of log F_q(n) on log n.

    F_q(n) is the power mean of order q of DFA's fluctuation in boxes of n values, which are cut
    from both ends. Boxes that are flat, or half stale, are left out with a note.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 128, none missing. Prices draw a warning.
    q : float or iterable of float
        The moments, from −20 to 20; by default the whole numbers from −4 to 4.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes, as in `dfa`.
    min_scale, max_scale : int, optional
        The smallest and largest box; by default 16 and an eighth of the length, or 64 if that is
        more.
    order : int
        The degree of the polynomial.

    Returns
    -------
    Multifractal

    References
    ----------
    Kantelhardt and others (2002), Physica A 316, 87.

    Examples
    --------
    >>> hv.mfdfa(hv.load("treering"), q=[-2, 2]).h.round(2).tolist()
    [0.63, 0.62]
    """
    sample = sample_as_given(data)
    order = whole(order, "order", 1)
    sizes, notes = shape_sizes(
        len(sample), scales, min_scale, max_scale, order, "MFDFA", _SMALLEST_BOX
    )
    curve = MultifractalCurve(sizes, _moments(q), order)
    moments = curve.moments(sample.values[None])
    notes = sample.notes + notes + _left_out(moments.kept[0], sizes)
    if sample is not data:  # whoever prepared a `Sample` has chosen its transform
        warn_if_prices(sample)
    h, alpha = curve.exponents(moments).reshape(2, -1)
    fluctuations = sample.sd * np.exp(moments.log_fluctuation[0])
    at = np.array(sizes, dtype=np.float64)
    return Multifractal(np.array(curve.q), h, alpha, at, fluctuations, notes, curve, sample)


def _moments(given: Any) -> tuple[float, ...]:
    try:
        q = as_floats(list(given) if isinstance(given, Iterable) else [given])
    except DataError:
        q = np.empty(0)
    if not len(q) or not np.abs(q).max() <= LARGEST_Q:
        raise OptionError(
            f"q must be one or more numbers from -{LARGEST_Q} to {LARGEST_Q}; got {given!r:.40}."
        )
    return tuple(q.tolist())


def _left_out(kept: Floats, sizes: tuple[int, ...]) -> tuple[str, ...]:
    worst = int(kept.argmin())
    if kept[worst] == 0:
        raise DataError(
            f"Every box of {sizes[worst]:,} values is flat or at least half stale, so MFDFA has "
            "nothing to measure there. Remove the repeated values, or resample to a longer step."
        )
    if kept[worst] == 1:
        return ()
    return (
        "MFDFA left out the boxes that are flat, or lie half or more in runs of repeated or "
        f"filled-in values: at most {100 * (1 - kept[worst]):.2g}% of those of one size "
        f"({sizes[worst]:,}). They would decide h at negative q, which is still to be read with "
        "care.",
    )


@dataclass(frozen=True, eq=False)
class Surrogates:
    """h and α of one kind of surrogate, with a row for each series and a column for each q."""

    h: Floats
    alpha: Floats

    @property
    def widths(self) -> Floats:
        return np.asarray(np.ptp(self.alpha, axis=1))


@dataclass(frozen=True, eq=False, repr=False)
class WidthTest(Printed):
    """The width of a `Multifractal` against that of "shuffled" and "linear" surrogates.

    Shuffled ones keep the series' values. Linear ones keep its linear memory too.

    Attributes
    ----------
    result : Multifractal
    surrogates : mapping
        For each kind: `h`, `alpha` and `widths`, with a row for each of `paths` series.

    Examples
    --------
    >>> test = hv.mfdfa(hv.simulate("garch", 8192)).test(paths=199)
    >>> test.rejected, list(test.pvalues)
    (True, ['shuffled', 'linear'])
    """

    result: Multifractal
    surrogates: Mapping[str, Surrogates]
    level: float
    paths: int
    seed: int
    notes: tuple[str, ...]

    @property
    def pvalues(self) -> dict[str, float]:
        """For each kind of surrogate, how often it is at least as wide as the series."""
        width = self.result.width - 1e-6  # the store rounds; a tie must stay one
        return {kind: upper_pvalue(width, one.widths) for kind, one in self.surrogates.items()}

    @property
    def pvalue(self) -> float:
        """The larger of the two `pvalues`, since both explanations must fail."""
        return max(self.pvalues.values())

    @property
    def rejected(self) -> bool:
        return significant(self.pvalue, self.level)

    @property
    def sentence(self) -> str:
        found = self.result
        width = f"the spectrum's width of {found.width:.2f}"
        shuffled, linear = self.pvalues["shuffled"], self.pvalues["linear"]
        if not significant(shuffled, self.level):
            return (
                f"No evidence of multifractality: {width} is within what the same values give in "
                f"random order ({p_is(shuffled)})."
            )
        if not self.rejected:  # a true cascade of positive values ends here too
            return (
                f"{capital(width)} is more than the same values give in random order "
                f"({p_is(shuffled)}), but linear memory with those values gives as much "
                f"({p_is(linear)}), so it neither shows nor rules out multifractality."
            )
        beyond = (
            f"{capital(width)} is more than the series' values and linear memory explain "
            f"({p_is(self.pvalue)})"
        )
        if found.h[found.q.argmin()] <= found.h[found.q.argmax()]:
            return f"{beyond}, but h rises with q, which it does in no multifractal."
        return (
            f"{beyond}: a multifractal would do that, but so can volatility that clusters or "
            "shifts, or isolated shocks with lasting effects."
        )

    def summary(self) -> Summary:
        return Summary(self.sentence, [], [self.table()], self.notes)

    def table(self) -> TextTable:
        rows = [
            [
                f"{capital(kind)} surrogates",
                f"{np.median(one.widths):.3f}",
                f"{np.quantile(one.widths, self.level, method='higher'):.3f}",
                show_p(self.pvalues[kind]),
            ]
            for kind, one in self.surrogates.items()
        ]
        header = ["Series", "Width (median)", f"{percent(self.level)} are below", "p"]
        return [header, ["This one", f"{self.result.width:.3f}", "–", "–"], *rows]

    def plot(self) -> Any:
        """h(q) and the spectrum against the surrogates, as a plotly Figure."""
        return as_plotly(both_panels(self.result, self))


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


def singularity_plot(found: Multifractal, test: WidthTest | None = None) -> Figure:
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
    spectrum = singularity_plot(found, test)
    spectrum["data"] = [trace | {"showlegend": False} for trace in spectrum["data"]]
    return side_by_side([exponents_plot(found, test), spectrum])


def _series(x: Floats, y: Floats) -> Trace:
    return line(x, y, Dfa.color, "this series", 2.5) | {"mode": "lines+markers"}
