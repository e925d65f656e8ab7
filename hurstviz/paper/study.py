"""The Monte Carlo study of Weron (2002): estimate H on many simulated series of each length.

The process, lengths, methods and cutoffs can all be changed.
"""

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

from hurstviz.core.estimators.classical.box_sizes import RULES
from hurstviz.core.estimators.classical.boxes import BoxEstimator
from hurstviz.core.estimators.classical.published_bands import FORMS, PRINTED, form_of
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.registry import DEFAULT_METHODS, METHODS, Method, checked_methods
from hurstviz.core.estimators.sample import MIN_LENGTH
from hurstviz.core.estimators.spectral import SpectralEstimator, frequency_count
from hurstviz.core.estimators.users_method import UsersMethod
from hurstviz.core.plots.lengths import bands_of, study_bands
from hurstviz.core.plots.style import INK, Figure
from hurstviz.core.plotting import plot_bands_by_length
from hurstviz.core.simulation.catalogue import make_process, true_h
from hurstviz.core.simulation.paths import Exponents, Simulation, runs_users_code
from hurstviz.core.simulation.processes import Process
from hurstviz.errors import CutoffError, OptionError, within_memory
from hurstviz.progress import progress_bar
from hurstviz.threads import in_order
from hurstviz.values import Floats, inside, one_of, whole

PAPER_LENGTHS = tuple(2**power for power in range(8, 17))
QUANTILES = {"q005": 0.005, "q025": 0.025, "q05": 0.05, "q95": 0.95, "q975": 0.975, "q995": 0.995}
BOUNDS = {0.90: ("q05", "q95"), 0.95: ("q025", "q975"), 0.99: ("q005", "q995")}
_FIELDS = ["method", "level", "bound", "x", "slope", "intercept", "r2"]


@dataclass(frozen=True)
class Column:
    """One estimator in a Monte Carlo study: a method with its cutoff.

    `cutoff` is the smallest box size for R/S and DFA. For a spectral method it is the exponent a in
    K = L^a, where K is the number of frequencies and L the length. Other methods ignore it.
    """

    method: str  # as in the paper, "rs" is R/S without a correction, and "rsal" the usual one
    cutoff: float
    scales: str = "dyadic"
    users_method: UsersMethod | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """The estimator's key in a study's results, such as "gph" or "dfa10"."""
        return f"dfa{self.cutoff:g}" if self.method == "dfa" else self.method

    @property
    def kind(self) -> Method:
        """The estimator class, or the wrapped user's function, that implements the method."""
        return self.users_method or METHODS["rs" if self.method == "rsal" else self.method]

    @property
    def title(self) -> str:
        """The method's name for display, such as "R/S-AL"."""
        return self.kind.title if self.method == "rs" else self.kind.plan(PAPER_LENGTHS[0]).label

    @property
    def label(self) -> str:
        """The method's name for display, followed by its cutoff."""
        cutoff = self.kind.cutoff_format.format(self.cutoff) or self.kind.without_cutoff
        return f"{self.title}, {cutoff}"

    @property
    def color(self) -> str:
        return INK if self.method == "rs" else self.kind.color

    def estimator(self, length: int) -> Estimator | None:
        """Return the estimator for series of this length, or None if they are too short for it."""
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
    """The result of `study` or `shipped_study`: estimates of H on many simulated series.

    Attributes
    ----------
    estimates : mapping
        `estimates[length, name]` is an array with one estimator's H on every simulated series of
        that length. By default the names are "rs" (R/S without a correction), "rsal" (R/S with the
        Anis–Lloyd correction), "dfa10" and "dfa50" (DFA with smallest boxes of 10 and 50) and
        "gph". Any further method has its own name.
    columns : tuple
        The estimators of the study, each with its `name`, `method` and `cutoff`.
    process : object
        The simulated process, with its parameters as attributes.
    true_h : float
        The true Hurst exponent of the process, or NaN for a process of your own.
    lengths : list of int
        The lengths of the simulated series, as numbers of observations, in rising order.
    paths : int
        The number of series simulated at each length.
    seed : int
        The seed of the simulation.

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
        """The true Hurst exponent of the simulated process, or NaN for a user's own process."""
        return true_h(self.process)

    @property
    def lengths(self) -> list[int]:
        """The lengths of the simulated series, as numbers of observations, in rising order."""
        return sorted({length for length, _ in self.estimates})

    def of(self, column: Column) -> dict[int, Floats]:
        """Return one estimator's H on every simulated series, keyed by the length of the series."""
        return {n: values for (n, name), values in self.estimates.items() if name == column.name}

    def to_frame(self) -> pd.DataFrame:
        """Return summary statistics of the estimates, with a row for each length and method.

        Beside `length`, `method` and `paths` (the number of series), the columns are the `mean` and
        `sd` of the estimates of H, their mean absolute error `mae` from the true H, and their
        quantiles at 0.5%, 2.5%, 5%, 95%, 97.5% and 99.5%, from `q005` to `q995`.
        """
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
        """Fit the formulas of Tables 2–4 in Weron (2002) to this study's quantiles.

        Each formula gives an end of the range expected from white noise (or from the simulated
        process) as 0.5 ± exp(slope · x + intercept), where x is a function of the series length.
        The paper has such formulas for R/S, DFA and GPH only.

        Returns
        -------
        DataFrame
            A row for each `method`, confidence `level` and `bound` ("lower" or "upper"). It gives
            the formula of `x`, the fitted `slope`, `intercept` and `r2`, and the paper's
            `printed_slope` and `printed_intercept`. Values that cannot be fitted, or that the paper
            lacks, are NaN.
        """
        printed = {column.name for column in self.columns if column in study_columns()}
        fitted = [column.name for column in self.columns if column.kind.name in FORMS]
        frame = self.to_frame()
        return fit_quantiles(frame[frame["method"].isin(fitted)], printed)

    def plot(self, method: str | None = None, **options: Any) -> Any:
        """Plot the mean and central range of each method's estimates against the series length.

        Parameters
        ----------
        method : str, optional
            One name from the `method` column of `to_frame`; by default all.
        **options
            Options of `plot_bands_by_length`, such as `fig`, `level` or `band`.

        Returns
        -------
        plotly.graph_objects.Figure

        Raises
        ------
        DataError
            If the study has no such method, if `color` is given for several methods, or if another
            option is invalid.

        Examples
        --------
        >>> hv.shipped_study().plot("gph").layout.yaxis.title.text
        'H by GPH, K = L^0.5'
        """
        return plot_bands_by_length(self, method, **options)

    def bands_figure(
        self, method: str | None, level: float, with_band: bool, color: str | None
    ) -> Figure:
        """Return the figure of H against length, as a dict."""
        columns = [column for column in self.columns if self.of(column)]
        if method is not None:
            names = [column.name for column in columns] + [column.method for column in columns]
            one_of(method, "method", dict.fromkeys(names))
            columns = [column for column in columns if method in (column.name, column.method)]
        bands = {column.label: bands_of(self.of(column), level) for column in columns}
        if len(columns) > 1 and color:
            raise OptionError("One color needs one method. Choose it with method=.")
        return study_bands(bands, [color or column.color for column in columns], with_band)

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False, float_format="{:.4f}".format)


class StudyInterrupted(KeyboardInterrupt):
    """Raised when `study` is interrupted with Ctrl-C. It carries the results so far.

    Attributes
    ----------
    study : Study
        The results for the series lengths that were finished.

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
    """Return the estimators of a Monte Carlo study, given its methods and cutoffs.

    The method "rs" gives two estimators, without and with the Anis–Lloyd correction, and "dfa"
    gives one for each of the `dfa_min_scales`.
    """
    one_of(scales, "scales", RULES)
    smallest = whole(rs_min_scale, "rs_min_scale", 2)
    dfa = dfa_min_scales if isinstance(dfa_min_scales, Iterable) else [dfa_min_scales]
    paper_columns = (
        Column("rs", smallest, scales),
        Column("rsal", smallest, scales),
        *(Column("dfa", n, scales) for n in sorted({whole(n, "dfa_min_scales", 3) for n in dfa})),
        Column("gph", inside(k_exponent, "k_exponent", 0, 1)),
    )
    return tuple(
        column
        for name in checked_methods(DEFAULT_METHODS if methods is None else methods)
        for column in [candidate for candidate in paper_columns if candidate.kind.name == name]
        or [usual_column(name)]
    )


def usual_column(method: str | UsersMethod) -> Column:
    """Return the study's estimator for a method other than R/S, DFA and GPH, at its defaults."""
    if isinstance(method, UsersMethod):
        return Column(method.name, 0, users_method=method)
    kind = METHODS[method]
    return Column(method, kind.default_exponent if issubclass(kind, SpectralEstimator) else 0)


@within_memory()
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
    r"""Run a Monte Carlo study: estimate H on many simulated series of each length.

    The defaults repeat the study of Weron (2002): R/S, DFA and GPH on 10,000 series of Gaussian
    white noise at each of nine lengths from 256 to 65,536.

    Parameters
    ----------
    lengths : int or iterable of int
        The lengths of the series, each at least 32. An estimator is left out at lengths that are
        too short for its cutoff.
    paths : int
        How many series to simulate at each length.
    seed : int
        The seed of the simulation. The same seed gives the same results with or without an
        `executor`.
    process : str or function
        A stationary process of `simulate`, so not "fbm" or price bars. Or a function
        ``(length, rng)`` that returns one series, drawn from the NumPy generator `rng`.
    methods : iterable of str or function
        The estimators, as for `analyze`: names, or functions of your own. Methods other than R/S,
        DFA and GPH keep their default options.
    rs_min_scale : int
        The smallest box size of R/S.
    dfa_min_scales : int or iterable of int
        The smallest box size of DFA. Each value gives a separate estimator.
    k_exponent : float
        GPH uses the lowest L^k_exponent frequencies of a series of L values.
    scales : {"dyadic", "log", "divisors"}
        How the box sizes of R/S and DFA are chosen, as in `dfa`. "dyadic" means powers of two.
    progress : bool, optional
        Whether to show a progress bar. By default it is shown on a terminal, and in a notebook if
        the study takes long.
    executor : concurrent.futures.Executor, optional
        Where to run the simulations, such as a Dask cluster. By default they run on local threads.
    **parameters
        The process's parameters, as for `simulate`: `h`, `phi`, `alpha`, `beta`, `df`, `d`, `ar`,
        `ma`, `size`, `at`, `rise`, `period` or `amplitude`.

    Returns
    -------
    Study
        The estimate of H by each estimator on each simulated series.

    Raises
    ------
    DataError
        If an argument is invalid, if the process is not stationary, or if a length is too short for
        every estimator.
    UserFunctionError
        If a process or method of your own fails, or returns something unusable.
    StudyInterrupted
        After Ctrl-C. It holds the results for the lengths that were finished.

    Notes
    -----
    At each length, every estimator is applied to the same B series, where B is `paths`.
    `Study.to_frame` reports the mean, standard deviation and quantiles of the estimates
    :math:`H_b`, and their mean absolute error from the true exponent H:

    .. math::

        \mathrm{MAE} = \frac{1}{B} \sum_{b=1}^{B} |H_b - H| .

    The mean minus H is the estimator's bias at that length. For white noise, the 2.5% and 97.5%
    quantiles bound the range expected from white noise at the 95% level. The paper calls that range
    a confidence interval, but it is not a confidence interval for H.

    Estimates from short series vary widely. On white noise of 256 values, their standard deviation
    is 0.18 for corrected R/S, 0.10 and 0.25 for DFA with smallest boxes of 10 and 50, and 0.21 for
    GPH. For DFA with smallest boxes of 50, it is about twice the figure in the paper at every
    length; the other three agree with the paper.

    Do not use a study to test one observed series: `Estimate.null_test` simulates at that series'
    own length and box sizes. For the paper's settings, `shipped_study` returns precomputed results
    at once.

    References
    ----------
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. Physica A 312, 285–299. See section 3.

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
    given_lengths = lengths if isinstance(lengths, Iterable) else [lengths]
    ordered = sorted({whole(length, "Each length", MIN_LENGTH) for length in given_lengths})
    if not ordered:
        raise OptionError("A study needs at least one length.")
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    hidden = None if progress is None else not progress
    with tqdm(total=1, disable=hidden, bar_format=layout) as bar, progress_bar() as fallback:
        try:
            for index, length in enumerate(ordered):
                bar.set_description_str(f"L = {length:,}", refresh=False)

                def advance(done: float, index: int = index) -> None:
                    share = (sum(ordered[:index]) + done * ordered[index]) / sum(ordered)
                    bar.update(min(1 - 1e-9, share) - bar.n)
                    if progress is None and bar.disable:  # tqdm is off outside a terminal
                        fallback(f"L = {ordered[index]:,}", share)

                simulation = Simulation(result.process, length, result.paths, result.seed)
                estimates = estimate_columns(simulation, columns, advance, executor)
                named = {(length, column.name): values for column, values in estimates.items()}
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
    """Run the simulation, and return each estimator's H on every simulated series.

    Estimators for which the series are too short are left out. `report` is called with the fraction
    finished.
    """
    estimators = {
        column: estimator
        for column in columns
        if (estimator := column.estimator(simulation.length))
    }
    if not estimators:
        raise CutoffError(f"No method's cutoff leaves two points at L = {simulation.length:,}.")
    if not executor and runs_users_code(simulation.process, *estimators.values()):
        return dict(
            zip(
                estimators,
                _estimate_on_this_thread(simulation, estimators.values(), report),
                strict=True,
            )
        )
    step = 64 if executor else 4  # larger tasks offset the cost of sending them elsewhere
    blocks = simulation.blocks
    tasks = [blocks[first : first + step] for first in blocks[::step]]
    work = partial(_measure_blocks, simulation, Exponents(tuple(estimators.values())))
    parts = []
    with closing(in_order(work, tasks, executor)) as results:
        for part in results:
            parts.append(part)
            report(len(parts) / len(tasks))
    return dict(zip(estimators, np.concatenate(parts).T.copy(), strict=True))


def _estimate_on_this_thread(
    simulation: Simulation, estimators: Iterable[Estimator], report: Callable[[float], None]
) -> Floats:
    """Run the simulation on the calling thread, and return a row of H for each estimator.

    A user's function needs this, since it may not be thread-safe.
    """
    curves = [Exponents((estimator,)) for estimator in estimators]
    blocks = simulation.blocks
    parts = []
    for block in blocks:

        def within_block(share: float, block: int = block) -> None:
            report((block + share) / len(blocks))

        parts.append(np.hstack(simulation.measure(curves, block, within_block)))
        within_block(1)
    return np.concatenate(parts).T.copy()


def _measure_blocks(simulation: Simulation, exponents: Exponents, blocks: range) -> Floats:
    """Simulate these blocks of series, and return H by series (rows) and estimator (columns)."""
    return np.concatenate([simulation.measure([exponents], block)[0] for block in blocks])


def fit_quantiles(summary: pd.DataFrame, printed: Collection[str]) -> pd.DataFrame:
    """Fit the formulas of Weron (2002) for the quantiles of H as functions of the length L.

    The log distance of each quantile from 0.5 is regressed on the paper's function of N = log₂ L
    for that method. `summary` comes from `Study.to_frame`, and `printed` names the estimators whose
    published coefficients are added. A quantile that crosses 0.5, or is known at fewer than three
    lengths, cannot be fitted and gives NaN.
    """
    rows = []
    for method in summary["method"].unique():
        if method == "rs":  # the paper fits no band to the uncorrected statistic
            continue
        form, results = form_of(method), summary[summary["method"] == method]
        for level, names in BOUNDS.items():
            for side, name in enumerate(names):
                used = results
                if side and method in ("rsal", "dfa50"):  # as in the paper, omit L = 256
                    used = results[results["length"] > 256]
                x = [form.x(length) for length in used["length"]]
                distance = (used[name].to_numpy() - 0.5) * (1 if side else -1)
                fitted = [math.nan] * 3
                if len(x) >= 3 and (distance > 0).all():
                    y = np.log(distance)
                    fitted = [*np.polyfit(x, y, 1), np.corrcoef(x, y)[0, 1] ** 2]
                published = PRINTED[method][level][side] if method in printed else (math.nan,) * 2
                bound = ("lower", "upper")[side]
                rows.append((method, level, bound, form.formula, *fitted, *published))
    return pd.DataFrame(rows, columns=[*_FIELDS, "printed_slope", "printed_intercept"])
