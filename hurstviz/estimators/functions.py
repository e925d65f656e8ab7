"""The public estimators: increments in, an `Estimate` out."""

import warnings
from collections.abc import Iterable
from typing import Any

from hurstviz.errors import HurstvizWarning
from hurstviz.estimators.estimate import Estimate
from hurstviz.estimators.fit import Tuning
from hurstviz.estimators.registry import plan
from hurstviz.estimators.sample import Sample
from hurstviz.estimators.scales import as_scales
from hurstviz.values import wanders


def rs(
    returns: Any,
    *,
    scales: str | Iterable[int] = "log",
    min_scale: int | None = None,
    max_scale: int | None = None,
    correction: str | None = "anis-lloyd",
) -> Estimate:
    """H by rescaled range: the slope of log (R/S)ₙ on log n.

    `correction="anis-lloyd"` fits (R/S)ₙ − E(R/S)ₙ + √(πn/2), "ratio" gives 0.5 plus the slope of
    (R/S)ₙ / E(R/S)ₙ, and None leaves R/S as it is. `scales` is "log", "dyadic", "divisors" or a
    list. Box sizes run from `min_scale` (50) to `max_scale` (L/2), inclusive.

    >>> import hurstviz as hv
    >>> round(hv.rs(hv.simulate("white", 4096, seed=1)).h, 2)
    0.53
    """
    tuning = Tuning(min_scale, as_scales(scales), max_scale, correction=correction)
    return _estimate("rs", returns, tuning)


def dfa(
    returns: Any,
    *,
    scales: str | Iterable[int] = "log",
    min_scale: int | None = None,
    max_scale: int | None = None,
    order: int = 1,
    average: str = "mean",
) -> Estimate:
    """H by detrended fluctuation analysis: the slope of log F(n) on log n.

    F(n) is the root mean square of the cumulated values about a polynomial of degree `order`,
    averaged over boxes; `average="pooled"` averages the squares instead. Box sizes are chosen as
    in `rs`, from 10 by default.

    >>> import hurstviz as hv
    >>> round(hv.dfa(hv.simulate("fgn", 65_536, h=0.8)).h, 2)
    0.81
    """
    return _estimate(
        "dfa", returns, Tuning(min_scale, as_scales(scales), max_scale, order, average)
    )


def gph(returns: Any, k: int | None = None) -> Estimate:
    """H by periodogram regression: 0.5 less the slope of log I(j) on log 4 sin²(πj/L).

    The lowest `k` frequencies are used, ⌊√L⌋ by default.
    """
    return _estimate("gph", returns, Tuning(k))


def local_whittle(returns: Any, k: int | None = None) -> Estimate:
    """H = d + 0.5, where d minimises log mean(λ^2d · I(λ)) − 2d · mean(log λ).

    The lowest `k` frequencies λ are used, ⌊L^0.65⌋ by default.
    """
    return _estimate("local_whittle", returns, Tuning(k))


def _estimate(method: str, returns: Any, tuning: Tuning) -> Estimate:
    sample = Sample.of(returns)
    estimate = Estimate.of(sample, plan(method, len(sample), tuning))
    warn_if_prices(sample, stacklevel=4)
    return estimate


def warn_if_prices(sample: Sample, stacklevel: int) -> None:
    if wanders(sample.persistence, len(sample)):
        warnings.warn(
            "This series looks like prices or other random-walk levels, for which H comes out "
            "near 1 or 1.5 whatever the memory. Pass its returns or differences, or use "
            "hv.analyze, which transforms it for you.",
            HurstvizWarning,
            stacklevel=stacklevel,
        )
