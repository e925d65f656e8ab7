"""The paper's Monte Carlo experiment, with every assumption a parameter."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from tqdm import tqdm

from hurstviz.errors import CutoffError, OptionError
from hurstviz.estimators.fit import Fit, Tuning
from hurstviz.estimators.registry import plan
from hurstviz.estimators.sample import MIN_LENGTH
from hurstviz.estimators.scales import RULES
from hurstviz.estimators.spectral import frequency_count
from hurstviz.inference.processes import FractionalNoise, Process, make_process
from hurstviz.inference.quantile_fits import QUANTILES, fit_quantiles
from hurstviz.inference.simulation import Exponents, Progress, Simulation, in_order, silent
from hurstviz.values import Floats, inside, one_of, whole

PAPER_LENGTHS = tuple(2**power for power in range(8, 17))


@dataclass(frozen=True)
class Column:
    """One estimator of the study. `cutoff` is the smallest box, or for "gph" the exponent of K."""

    method: str  # "rs" (uncorrected), "rsal", "dfa" or "gph"
    cutoff: float
    scales: str = "dyadic"

    @property
    def name(self) -> str:
        return f"dfa{self.cutoff:g}" if self.method == "dfa" else self.method

    @property
    def label(self) -> str:
        if self.method == "gph":
            return f"GPH, K = L^{self.cutoff:g}"
        title = {"rs": "R/S", "rsal": "R/S-AL", "dfa": "DFA"}[self.method]
        return f"{title}, n ≥ {self.cutoff:g}"

    def fit(self, length: int) -> Fit | None:
        """None where the cutoff leaves too few points at this length."""
        if self.method == "gph":
            k = frequency_count(length, self.cutoff)
            return plan("gph", length, Tuning(k)) if k >= 2 else None
        correction = None if self.method == "rs" else "anis-lloyd"
        tuning = Tuning(int(self.cutoff), self.scales, correction=correction)
        try:
            return plan("dfa" if self.method == "dfa" else "rs", length, tuning)
        except CutoffError:
            return None


@dataclass(frozen=True, eq=False)
class Study:
    """`estimates[length, name]` holds one column's H on every path of that length."""

    columns: tuple[Column, ...]
    process: Process
    paths: int
    seed: int
    estimates: Mapping[tuple[int, str], Floats] = field(repr=False, default_factory=dict)

    @property
    def true_h(self) -> float:
        return self.process.h if isinstance(self.process, FractionalNoise) else 0.5

    @property
    def lengths(self) -> list[int]:
        return sorted({length for length, _ in self.estimates})

    def of(self, column: Column) -> dict[int, Floats]:
        return {n: values for (n, name), values in self.estimates.items() if name == column.name}

    def to_frame(self) -> pd.DataFrame:
        """A row for each length and method: mean, s.d., mean absolute error and six quantiles."""
        rows = [
            (
                *key,
                len(values),
                values.mean(),
                values.std(ddof=1),
                np.abs(values - self.true_h).mean(),
                *np.quantile(values, list(QUANTILES.values())),
            )
            for key, values in self.estimates.items()
        ]
        names = ["length", "method", "paths", "mean", "sd", "mae", *QUANTILES]
        return pd.DataFrame(rows, columns=names)

    def fits(self) -> pd.DataFrame:
        """Tables 2–4 refitted: slope, intercept and R² of each bound, beside the printed ones."""
        return fit_quantiles(self.to_frame(), self._printed_columns())

    def _printed_columns(self) -> set[str]:
        papers = study_columns()
        return {column.name for column in self.columns if column in papers}

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False, float_format="{:.4f}".format)


class StudyInterrupted(KeyboardInterrupt):
    """Ctrl-C during a study. `study` holds the lengths that were finished."""

    def __init__(self, study: Study) -> None:
        super().__init__(f"{len(study.lengths)} lengths were finished; they are in .study")
        self.study = study


def study_columns(
    rs_min_scale: int = 50,
    dfa_min_scales: int | Iterable[int] = (10, 50),
    k_exponent: float = 0.5,
    scales: str = "dyadic",
) -> tuple[Column, ...]:
    one_of(scales, "scales", RULES)
    smallest = whole(rs_min_scale, "rs_min_scale", 2)
    dfa = dfa_min_scales if isinstance(dfa_min_scales, Iterable) else [dfa_min_scales]
    return (
        Column("rs", smallest, scales),
        Column("rsal", smallest, scales),
        *(Column("dfa", n, scales) for n in sorted({whole(n, "dfa_min_scales", 3) for n in dfa})),
        Column("gph", inside(k_exponent, "k_exponent", 0, 1)),
    )


def study(
    lengths: Iterable[int] = PAPER_LENGTHS,
    paths: int = 10_000,
    seed: int = 0,
    *,
    process: str = "white",
    rs_min_scale: int = 50,
    dfa_min_scales: int | Iterable[int] = (10, 50),
    k_exponent: float = 0.5,
    scales: str = "dyadic",
    progress: bool | None = None,
    executor: Executor | None = None,
    **parameters: float,
) -> Study:
    """Estimate H on many simulated paths of each length. The defaults are the paper's.

    `process` and its `parameters` are those of `simulate`. A progress bar shows on a terminal,
    or as `progress` says. The numbers depend on the seed alone, with or without an `executor`.
    A column is left out at lengths that are too short for its cutoff.
    """
    columns = study_columns(rs_min_scale, dfa_min_scales, k_exponent, scales)
    generator = make_process(process, **parameters)
    result = Study(columns, generator, whole(paths, "paths", 2), whole(seed, "seed", 0))
    ordered = sorted({whole(length, "Each length", MIN_LENGTH) for length in lengths})
    if not ordered:
        raise OptionError("A study needs at least one length.")
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(
        total=1, disable=None if progress is None else not progress, bar_format=layout
    ) as bar:

        def advance(task: str, done: float) -> None:
            bar.set_description_str(task, refresh=False)
            bar.update(min(1 - 1e-9, done) - bar.n)

        try:
            for finished in run_study(result, ordered, advance, executor):
                result = finished
        except KeyboardInterrupt:
            raise StudyInterrupted(result) from None
    return result


def run_study(
    design: Study,
    lengths: Sequence[int],
    progress: Progress = silent,
    executor: Executor | None = None,
) -> Iterator[Study]:
    """The study so far, after each length."""
    for at, length in enumerate(lengths):

        def overall(done: float, at: int = at, length: int = length) -> None:
            progress(f"L = {length:,}", (sum(lengths[:at]) + done * length) / sum(lengths))

        simulation = Simulation(design.process, length, design.paths, design.seed)
        found = estimate_columns(simulation, design.columns, overall, executor)
        named = {(length, column.name): values for column, values in found.items()}
        design = replace(design, estimates={**design.estimates, **named})
        yield design


def estimate_columns(
    simulation: Simulation,
    columns: Sequence[Column],
    report: Callable[[float], None],
    executor: Executor | None = None,
) -> dict[Column, Floats]:
    fits = {column: fit for column in columns if (fit := column.fit(simulation.length))}
    if not fits:
        raise CutoffError(f"No method's cutoff leaves two points at L = {simulation.length:,}.")
    step = 64 if executor else 4  # a task sent to another machine must be worth the trip
    blocks = simulation.blocks
    tasks = [blocks[first : first + step] for first in blocks[::step]]
    work = partial(_measure_blocks, simulation, Exponents(tuple(fits.values())))
    parts = []
    with closing(in_order(work, tasks, executor)) as results:
        for part in results:
            parts.append(part)
            report(len(parts) / len(tasks))
    return dict(zip(fits, np.concatenate(parts).T.copy(), strict=True))


def _measure_blocks(simulation: Simulation, exponents: Exponents, blocks: range) -> Floats:
    return np.concatenate([simulation.measure([exponents], block)[0] for block in blocks])
