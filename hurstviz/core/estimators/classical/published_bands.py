"""The ranges of H expected from white noise, by the formulas in Tables 2–4 of Weron (2002).

The coefficients are exactly as printed. In this module a *column* is one of the paper's four
settings: "rsal" (R/S with the Anis–Lloyd correction), "dfa10" and "dfa50" (DFA with boxes from 10
or from 50) and "gph".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from hurstviz.core.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.core.estimators.classical.periodogram_regression import (
    PeriodogramRegression,
    asymptotic_error,
)
from hurstviz.core.estimators.classical.rescaled_range import RescaledRange
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.errors import OptionError, warn
from hurstviz.values import inside, one_of, whole

LEVELS = (0.90, 0.95, 0.99)
SHORTEST, LONGEST = 256, 65_536


@dataclass(frozen=True)
class Form:
    """How the range expected from white noise depends on series length in Weron (2002).

    Each end of the range lies at a distance exp(slope · x + intercept) from 0.5. The regressor x is
    a function of N, the base-2 logarithm of the length. `of_n` is that function, and `formula` is
    its text for display.
    """

    formula: str
    of_n: Callable[[float], float]

    def x(self, length: int) -> float:
        """Return the regressor of the published formula for a series of this length."""
        return self.of_n(math.log2(length))


FORMS = {
    "rs": Form("log log N", lambda n: math.log(math.log(n))),
    "dfa": Form("log N", math.log),
    "gph": Form("N^(2/3)", lambda n: math.pow(n, 2 / 3)),
}

# For each setting and level: the (slope, intercept) of the lower bound, then those of the upper.
PRINTED = {
    "rsal": {
        0.90: ((-7.35, 4.06), (-7.07, 3.75)),
        0.95: ((-7.33, 4.21), (-7.20, 4.04)),
        0.99: ((-7.19, 4.34), (-7.51, 4.58)),
    },
    "dfa10": {
        0.90: ((-2.33, 3.09), (-2.44, 3.13)),
        0.95: ((-2.33, 3.25), (-2.46, 3.38)),
        0.99: ((-2.20, 3.18), (-2.45, 3.62)),
    },
    "dfa50": {
        0.90: ((-2.99, 4.45), (-3.09, 4.57)),
        0.95: ((-2.93, 4.45), (-3.10, 4.77)),
        0.99: ((-2.67, 4.06), (-3.19, 5.28)),
    },
    "gph": {
        0.90: ((-0.71, 1.87), (-0.68, 1.62)),
        0.95: ((-0.71, 2.04), (-0.68, 1.78)),
        0.99: ((-0.73, 2.45), (-0.65, 1.92)),
    },
}
_COLUMNS = {("rs", 50): "rsal", ("dfa", 10): "dfa10", ("dfa", 50): "dfa50", ("gph", None): "gph"}
_USUAL_CUTOFFS = {"rs": 50, "dfa": 10, "gph": None}
TOO_NARROW = (
    "The published DFA (n > 50) band is about half as wide as simulation gives, "
    "so it rejects pure noise far too often."
)


def published_band(
    method: str,
    length: int,
    level: float = 0.95,
    min_scale: int | None = None,
    *,
    asymptotic: bool = False,
) -> tuple[float, float]:
    r"""Return the range of estimates of H expected from white noise, according to Weron (2002).

    The range comes from the paper's formulas, exactly as printed. It is for comparison only: the
    tests and verdicts of hurstviz simulate their own ranges, as `Estimate.null_test` does.

    Parameters
    ----------
    method : {"rs", "dfa", "gph"}
        The estimator. "rs" is R/S with the Anis–Lloyd correction.
    length : int
        The number of values in the series. The formulas were fitted to lengths from 256 to 65,536,
        and any other length causes a `HurstvizWarning`.
    level : {0.90, 0.95, 0.99}
        The probability that an estimate on white noise falls in the range.
    min_scale : int, optional
        The smallest box size: 50 for "rs", and 10 (the default) or 50 for "dfa".
    asymptotic : bool
        For "gph", whether to return the range from asymptotic theory instead. `level` can then be
        any number between 0 and 1.

    Returns
    -------
    low, high : float
        The ends of the range expected from white noise. The paper calls this a confidence interval,
        but it is not a confidence interval for H.

    Raises
    ------
    DataError
        If the paper gives no formula for this combination of `method`, `min_scale`, `level` and
        `asymptotic`, or if `length` is not an integer of at least 4.

    Notes
    -----
    For a series of length :math:`L = 2^N` the ends are

    .. math::

        0.5 - \exp(a_1 x + b_1) \quad \mathrm{and} \quad 0.5 + \exp(a_2 x + b_2),

    where :math:`x` is :math:`\log \log N` for R/S, :math:`\log N` for DFA and :math:`N^{2/3}` for
    GPH. The coefficients are in Tables 2–4 of the paper, which fitted them to simulations with box
    sizes that are powers of two.

    Do not use the range for DFA with `min_scale=50` as a test. It is about half as wide as
    simulation gives, and at the 95% level it rejects 31% to 47% of white-noise series.

    References
    ----------
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A*, 312, 285–299.

    Examples
    --------
    >>> [round(bound, 4) for bound in hv.published_band("dfa", 2526, min_scale=50)]
    [0.4297, 0.5641]
    """
    one_of(method, "method", FORMS)
    length = whole(length, "length", 4)
    cutoff = _USUAL_CUTOFFS[method] if min_scale is None else min_scale
    if (method, cutoff) not in _COLUMNS or (asymptotic and method != "gph"):
        raise OptionError(
            "The paper gives bands for rs (min_scale 50), dfa (min_scale 10 or 50) and gph, the "
            "last also in asymptotic form. For other settings use the estimate's null_test()."
        )
    if not asymptotic and level not in LEVELS:
        raise OptionError(
            f"The paper prints levels 0.90, 0.95 and 0.99; got {level!r}. "
            "The estimate's null_test() takes any level."
        )
    if not SHORTEST <= length <= LONGEST:
        warn(
            f"The paper's bands were checked on lengths 256 to 65,536; {length:,} is outside them."
        )
    if asymptotic:
        return asymptotic_band(length, level)
    return printed_band(_COLUMNS[method, cutoff], length, level)


def form_of(column: str) -> Form:
    """Return the form of the published formula for a setting such as "rsal", "dfa10" or "gph"."""
    return next(form for method, form in FORMS.items() if column.startswith(method))


def printed_band(column: str, length: int, level: float) -> tuple[float, float]:
    """Return the range of H expected from white noise, by the formula of Weron (2002).

    `column` is the paper's setting: "rsal", "dfa10", "dfa50" or "gph".
    """
    x = form_of(column).x(length)
    below, above = (math.exp(slope * x + intercept) for slope, intercept in PRINTED[column][level])
    return 0.5 - below, 0.5 + above


def asymptotic_band(length: int, level: float, k: int | None = None) -> tuple[float, float]:
    """Return the range of GPH estimates expected from white noise, by asymptotic normality.

    `k` is the number of frequencies, by default the square root of the length, rounded down.
    """
    z = NormalDist().inv_cdf((1 + inside(level, "level", 0, 1)) / 2)
    # The paper's frequencies are k/L, without the factor 2π. Only these reproduce its Table 6.
    half_width = z * asymptotic_error(np.arange(1, (k or math.isqrt(length)) + 1) / length)
    return 0.5 - half_width, 0.5 + half_width


def rule_of_thumb(length: int) -> tuple[float, float]:
    """Return 0.5 ± 1/√length, a naive range for the estimates of H on white noise.

    Weron (2002) shows that it is far too narrow.
    """
    return 0.5 - 1 / math.sqrt(length), 0.5 + 1 / math.sqrt(length)


def printed_column(estimator: Estimator) -> str | None:
    """Return the name of the setting in Weron (2002) that this estimator matches, or None.

    The name is "rsal", "dfa10", "dfa50" or "gph". The method, its options and its cutoffs must be
    the paper's, and the length within the range that the paper simulated.
    """
    if not SHORTEST <= estimator.length <= LONGEST:
        return None
    if isinstance(estimator, PeriodogramRegression) and estimator.name == "gph":
        return "gph" if estimator.cutoff == math.isqrt(estimator.length) else None
    if isinstance(estimator, RescaledRange):
        has_paper_options = estimator.correction == "anis-lloyd"
        columns = {50: "rsal"}
    elif isinstance(estimator, DetrendedFluctuation):
        has_paper_options = (estimator.order, estimator.average, estimator.overlap) == (
            1,
            "mean",
            0,
        )
        columns = {10: "dfa10", 50: "dfa50"}
    else:
        return None
    if not has_paper_options or isinstance(estimator.scales, tuple):
        return None
    for cutoff, column in columns.items():
        if estimator.sizes == tuple(size for size in estimator.boxes.grid if size >= cutoff):
            return column
    return None
