"""Is a singularity spectrum wider than chance, heavy tails and linear memory make it?"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from hurstviz.analysis.printed import Printed
from hurstviz.analysis.text import TextTable, capital, p_is, percent, show_p
from hurstviz.errors import DataError, OptionError
from hurstviz.inference.nulls.shuffle import Shuffled
from hurstviz.inference.one_sided import path_count, upper_pvalue
from hurstviz.inference.processes import Process
from hurstviz.inference.significance import significant
from hurstviz.inference.simulation import Progress, Simulation
from hurstviz.inference.store import simulated_curves
from hurstviz.inference.surrogates import LinearSurrogates
from hurstviz.values import Floats, whole

if TYPE_CHECKING:
    from hurstviz.analysis.multifractal import Multifractal

_KINDS: dict[str, Callable[[Floats], Process]] = {"shuffled": Shuffled, "linear": LinearSurrogates}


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

    result: "Multifractal"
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
        """The larger of the two: both explanations must fail."""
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
        from hurstviz.plots import as_plotly
        from hurstviz.plots.multifractal import both_panels

        return as_plotly(both_panels(self.result, self))


def width_test(
    found: "Multifractal", level: float, paths: int | None, seed: int, progress: Progress
) -> WidthTest:
    if not np.ptp(found.q):
        raise OptionError("A spectrum has a width only with two or more different q.")
    values = found.sample.values
    paths, seed = path_count(len(values), level, paths), whole(seed, "seed", 0)
    surrogates = {}
    for at, (kind, process) in enumerate(_KINDS.items()):

        def overall(task: str, done: float, at: int = at) -> None:
            progress(task, (at + done) / len(_KINDS))

        # Linear surrogates inherit any removal with the sample's spectrum.
        removal = found.sample.removal if process is Shuffled else None
        simulation = Simulation(process(values), len(values), paths, seed, removal)
        task = f"Simulating {paths:,} {kind} surrogates"
        rows = simulated_curves(simulation, [found.curve], task, overall)[0].astype(np.float64)
        rows = rows[np.isfinite(rows).all(axis=1)]  # the data had boxes left at every size
        if len(rows) < max(paths / 2, 2 / (1 - level) - 1.5):
            raise DataError(f"The series has too few distinct values for {kind} surrogates.")
        surrogates[kind] = Surrogates(*np.hsplit(rows, 2))
    basis = f"The test rests on {paths:,} surrogates of each kind (seed {seed})."
    return WidthTest(found, surrogates, level, paths, seed, (*found.notes, basis))
