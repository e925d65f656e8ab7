"""The paper's Monte Carlo experiment, with every assumption a parameter."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from hurstviz.core.plotting import plot_bands_by_length
from hurstviz.errors import CutoffError, OptionError
from hurstviz.estimators.classical.box_sizes import RULES
from hurstviz.estimators.classical.boxes import BoxEstimator
from hurstviz.estimators.classical.published_bands import FORMS, PRINTED, form_of
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.registry import DEFAULT_METHODS, METHODS, Method, checked_methods
from hurstviz.estimators.sample import MIN_LENGTH
from hurstviz.estimators.spectral import SpectralEstimator, frequency_count
from hurstviz.estimators.users_method import UsersMethod
from hurstviz.plots.drawing import recoloured
from hurstviz.plots.lengths import bands_of, study_bands
from hurstviz.plots.style import INK, Figure
from hurstviz.progress import progress_bar
from hurstviz.simulation.catalogue import make_process, true_h
from hurstviz.simulation.paths import Exponents, Simulation, runs_users_code
from hurstviz.simulation.processes import Process
from hurstviz.threads import in_order
from hurstviz.values import Floats, inside, one_of, whole

PAPER_LENGTHS = tuple(2**power for power in range(8, 17))
QUANTILES = {"q005": 0.005, "q025": 0.025, "q05": 0.05, "q95": 0.95, "q975": 0.975, "q995": 0.995}
BOUNDS = {0.90: ("q05", "q95"), 0.95: ("q025", "q975"), 0.99: ("q005", "q995")}
_FIELDS = ["method", "level", "bound", "x", "slope", "intercept", "r2"]


@dataclass(frozen=True)
class Column:
    """One estimator of the study. `cutoff` is the smallest box, the exponent of K, or unused."""

    method: str  # as in the paper, "rs" is R/S without a correction, and "rsal" the usual one
    cutoff: float
    scales: str = "dyadic"
    users_method: UsersMethod | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return f"dfa{self.cutoff:g}" if self.method == "dfa" else self.method

    @property
    def kind(self) -> Method:
        return self.users_method or METHODS["rs" if self.method == "rsal" else self.method]

    @property
    def title(self) -> str:
        return self.kind.title if self.method == "rs" else self.kind.plan(PAPER_LENGTHS[0]).label

    @property
    def label(self) -> str:
        return f"{self.title}, {self.kind.study_cutoff.format(self.cutoff)}"

    @property
    def color(self) -> str:
        return INK if self.method == "rs" else self.kind.color

    def estimator(self, length: int) -> Estimator | None:
        """The estimator at this length, or None if the cutoff leaves it too few points."""
        options: dict[str, Any] = {"correction": None} if self.method == "rs" else {}
        if isinstance(self.kind, UsersMethod):
            return self.kind.plan(length)
        if issubclass(self.kind, BoxEstimator):
            options |= {"min_scale": int(self.cutoff), "scales": self.scales}
        elif issubclass(self.kind, SpectralEstimator):
            options["k"] = frequency_count(length, self.cutoff)
            if options["k"] < 2:
                return None
        try:
            return self.kind.plan(length, **options)
        except CutoffError:
            return None


@dataclass(frozen=True, eq=False)
class Study:
    """The result of `study` or `shipped_study`.

    Attributes
    ----------
    estimates : mapping
        `estimates[length, name]` holds one column's H on every path of that length. By default
        the names are "rs" (uncorrected), "rsal", "dfa10", "dfa50" and "gph". Any further
        method has its own name.
    paths, seed : int

    Examples
    --------
    >>> hv.shipped_study().estimates[1024, "dfa10"].shape
    (10000,)
    """

    columns: tuple[Column, ...]
    process: Process
    paths: int
    seed: int
    estimates: Mapping[tuple[int, str], Floats] = field(repr=False, default_factory=dict)

    @property
    def true_h(self) -> float:
        return true_h(self.process)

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
        """Tables 2–4 refitted: slope, intercept and R² of each bound, beside the printed ones.

        The paper has such formulas for R/S, DFA and GPH only.
        """
        printed = {column.name for column in self.columns if column in study_columns()}
        fitted = [column.name for column in self.columns if column.kind.name in FORMS]
        frame = self.to_frame()
        return fit_quantiles(frame[frame["method"].isin(fitted)], printed)

    def plot(self, method: str | None = None, **options: Any) -> Any:
        """Draw the mean and band of each method against the length, as a plotly Figure.

        Parameters
        ----------
        method : str, optional
            One name from the `method` column of `to_frame`; by default all.
        **options
            Those of `plot_bands_by_length`, such as `fig`, `level` or `band`.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> hv.shipped_study().plot("gph").layout.yaxis.title.text
        'H by GPH, K = L^0.5'
        """
        return plot_bands_by_length(self, method, **options)

    def bands_figure(
        self, method: str | None, level: float, with_band: bool, color: str | None
    ) -> tuple[Figure, int]:
        """The figure for `plot_bands_by_length`, and how many traces it has with its bands."""
        columns = [column for column in self.columns if self.of(column)]
        if method is not None:
            names = [column.name for column in columns] + [column.method for column in columns]
            one_of(method, "method", dict.fromkeys(names))
            columns = [column for column in columns if method in (column.name, column.method)]
        bands = {column.label: bands_of(self.of(column), level) for column in columns}
        figure = study_bands(bands, [column.color for column in columns], with_band)
        if len(columns) > 1 and color:
            raise OptionError("One color needs one method. Choose it with method=.")
        return recoloured(figure, columns[0].color, color), 2 * len(columns)

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False, float_format="{:.4f}".format)


class StudyInterrupted(KeyboardInterrupt):
    """Ctrl-C during a study.

    Attributes
    ----------
    study : Study
        The lengths that were finished.

    Examples
    --------
    >>> try:
    ...     result = hv.study([256], paths=100)
    ... except hv.StudyInterrupted as interruption:
    ...     result = interruption.study
    """

    def __init__(self, study: Study) -> None:
        super().__init__(f"{len(study.lengths)} lengths were finished; they are in .study")
        self.study = study


def study_columns(
    rs_min_scale: int = 50,
    dfa_min_scales: int | Iterable[int] = (10, 50),
    k_exponent: float = 0.5,
    scales: str = "dyadic",
    methods: Any = DEFAULT_METHODS,
) -> tuple[Column, ...]:
    one_of(scales, "scales", RULES)
    smallest = whole(rs_min_scale, "rs_min_scale", 2)
    dfa = dfa_min_scales if isinstance(dfa_min_scales, Iterable) else [dfa_min_scales]
    papers = (
        Column("rs", smallest, scales),
        Column("rsal", smallest, scales),
        *(Column("dfa", n, scales) for n in sorted({whole(n, "dfa_min_scales", 3) for n in dfa})),
        Column("gph", inside(k_exponent, "k_exponent", 0, 1)),
    )
    return tuple(
        column
        for name in checked_methods(DEFAULT_METHODS if methods is None else methods)
        for column in [one for one in papers if one.kind.name == name] or [usual_column(name)]
    )


def usual_column(method: str | UsersMethod) -> Column:
    if isinstance(method, UsersMethod):
        return Column(method.name, 0, users_method=method)
    kind = METHODS[method]
    return Column(method, kind.default_exponent if issubclass(kind, SpectralEstimator) else 0)


def study(
    lengths: int | Iterable[int] = PAPER_LENGTHS,
    paths: int = 10_000,
    seed: int = 0,
    *,
    process: str | Callable[[int, np.random.Generator], Any] = "white",
    methods: Iterable[str | Callable[[Floats], float]] = DEFAULT_METHODS,
    rs_min_scale: int = 50,
    dfa_min_scales: int | Iterable[int] = (10, 50),
    k_exponent: float = 0.5,
    scales: str = "dyadic",
    progress: bool | None = None,
    executor: Executor | None = None,
    **parameters: float,
) -> Study:
    """Estimate H on many simulated paths of each length. The defaults are the paper's.

    Parameters
    ----------
    lengths : int or iterable of int
        A column is left out at lengths that are too short for its cutoff.
    paths : int
        How many series to simulate at each length.
    seed : int
        The numbers depend on it alone, with or without an `executor`.
    process : str or function
        A stationary process of `simulate`, so not "fbm" or price bars. Or a function
        ``(length, rng)`` that returns one path, drawn from the NumPy generator `rng`.
    methods : iterable of str or function
        As for `analyze`, so functions of your own will do. Methods beyond the paper's three keep
        their default options.
    rs_min_scale : int
        The smallest box of R/S.
    dfa_min_scales : int or iterable of int
        The smallest box of each DFA column.
    k_exponent : float
        GPH uses L to this power frequencies.
    scales : {"dyadic", "log", "divisors"}
    progress : bool, optional
        Whether to show a bar; by default on a terminal, and in a notebook if it takes long.
    executor : concurrent.futures.Executor, optional
        Where to run, such as a Dask cluster.
    **parameters
        The process's parameters, as for `simulate`: `h`, `phi`, `alpha`, `beta`, `df`, `d`, `ar`,
        `ma`, `size`, `at`, `rise`, `period` or `amplitude`.

    Returns
    -------
    Study

    Raises
    ------
    StudyInterrupted
        After Ctrl-C, with the lengths that were finished.

    References
    ----------
    Weron (2002), Physica A 312, section 3.

    Examples
    --------
    >>> list(hv.study([256], paths=100).to_frame()["method"])
    ['rs', 'rsal', 'dfa10', 'dfa50', 'gph']
    >>> list(hv.study([256], paths=100, methods=["whittle", "wavelet"]).to_frame()["method"])
    ['whittle', 'wavelet']
    """
    columns = study_columns(rs_min_scale, dfa_min_scales, k_exponent, scales, methods)
    generator = make_process(process, **parameters)
    result = Study(columns, generator, whole(paths, "paths", 2), whole(seed, "seed", 0))
    several = lengths if isinstance(lengths, Iterable) else [lengths]
    ordered = sorted({whole(length, "Each length", MIN_LENGTH) for length in several})
    if not ordered:
        raise OptionError("A study needs at least one length.")
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    hidden = None if progress is None else not progress
    with tqdm(total=1, disable=hidden, bar_format=layout) as bar, progress_bar() as fallback:
        try:
            for at, length in enumerate(ordered):
                bar.set_description_str(f"L = {length:,}", refresh=False)

                def advance(done: float, at: int = at) -> None:
                    share = (sum(ordered[:at]) + done * ordered[at]) / sum(ordered)
                    bar.update(min(1 - 1e-9, share) - bar.n)
                    if progress is None and bar.disable:  # as in a notebook
                        fallback(f"L = {ordered[at]:,}", share)

                simulation = Simulation(result.process, length, result.paths, result.seed)
                found = estimate_columns(simulation, columns, advance, executor)
                named = {(length, column.name): values for column, values in found.items()}
                result = replace(result, estimates={**result.estimates, **named})
        except KeyboardInterrupt:
            raise StudyInterrupted(result) from None
    return result


def estimate_columns(
    simulation: Simulation,
    columns: Sequence[Column],
    report: Callable[[float], None],
    executor: Executor | None = None,
) -> dict[Column, Floats]:
    estimators = {column: one for column in columns if (one := column.estimator(simulation.length))}
    if not estimators:
        raise CutoffError(f"No method's cutoff leaves two points at L = {simulation.length:,}.")
    if not executor and runs_users_code(simulation.process, *estimators.values()):
        return dict(
            zip(estimators, _one_by_one(simulation, estimators.values(), report), strict=True)
        )
    step = 64 if executor else 4  # a task sent to another machine must be worth the trip
    blocks = simulation.blocks
    tasks = [blocks[first : first + step] for first in blocks[::step]]
    work = partial(_measure_blocks, simulation, Exponents(tuple(estimators.values())))
    parts = []
    with closing(in_order(work, tasks, executor)) as results:
        for part in results:
            parts.append(part)
            report(len(parts) / len(tasks))
    return dict(zip(estimators, np.concatenate(parts).T.copy(), strict=True))


def _one_by_one(
    simulation: Simulation, estimators: Iterable[Estimator], report: Callable[[float], None]
) -> Floats:
    """A row of H for each estimator, measured on this thread, as a user's function must be."""
    curves, blocks, parts = [Exponents((one,)) for one in estimators], simulation.blocks, []
    for block in blocks:

        def within_block(share: float, block: int = block) -> None:
            report((block + share) / len(blocks))

        parts.append(np.hstack(simulation.measure(curves, block, within_block)))
        within_block(1)
    return np.concatenate(parts).T.copy()


def _measure_blocks(simulation: Simulation, exponents: Exponents, blocks: range) -> Floats:
    return np.concatenate([simulation.measure([exponents], block)[0] for block in blocks])


def fit_quantiles(summary: pd.DataFrame, printed: Collection[str]) -> pd.DataFrame:
    """Regress the log distance of each quantile from 0.5 on its function of N = log₂ L.

    A bound that crosses 0.5, or has fewer than three lengths, cannot be fitted and is NaN.
    """
    rows = []
    for method in summary["method"].unique():
        if method == "rs":  # the paper fits no band to the uncorrected statistic
            continue
        form, results = form_of(method), summary[summary["method"] == method]
        for level, names in BOUNDS.items():
            for side, name in enumerate(names):
                used = results
                if side and method in ("rsal", "dfa50"):  # as in the paper, these start at 512
                    used = results[results["length"] > 256]
                x = [form.x(length) for length in used["length"]]
                distance = (used[name].to_numpy() - 0.5) * (1 if side else -1)
                fitted = [math.nan] * 3
                if len(x) >= 3 and (distance > 0).all():
                    y = np.log(distance)
                    fitted = [*np.polyfit(x, y, 1), np.corrcoef(x, y)[0, 1] ** 2]
                theirs = PRINTED[method][level][side] if method in printed else (math.nan,) * 2
                bound = ("lower", "upper")[side]
                rows.append((method, level, bound, form.formula, *fitted, *theirs))
    return pd.DataFrame(rows, columns=[*_FIELDS, "printed_slope", "printed_intercept"])
