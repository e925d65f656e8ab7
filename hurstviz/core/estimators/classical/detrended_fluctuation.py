"""The detrended fluctuation analysis (DFA) estimator of H."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from hurstviz.core.estimators.classical.boxes import BoxCurve, BoxEstimator
from hurstviz.core.estimators.estimator import Curves
from hurstviz.errors import OptionError
from hurstviz.options import Domain, among, option, whole_number

_MOST_OVERLAP = 0.9  # a larger overlap takes more time and adds no precision
_OVERLAPS = {0.0: "none", 0.5: "by half", 0.75: "by three quarters"}
_LARGEST_HEART_RATE_BOX = 64
_NOT_HEART_RATE_DFA = (
    "For the heart-rate exponents α1 and α2, use heart_rate_dfa. By custom they take every box "
    "size and pooled averaging, which in boxes this small gives another slope."
)


def _checked_overlap(given: Any, name: str) -> float:
    """Validate DFA's `overlap` option, and return it as a fraction. True means 0.5."""
    if not isinstance(given, Real) or not (given is True or 0 <= float(given) <= _MOST_OVERLAP):
        raise OptionError(f"{name} must be a share from 0 to {_MOST_OVERLAP}; got {given!r:.40}.")
    return 0.5 if given is True else float(given)


@dataclass(frozen=True)
class DetrendedFluctuation(BoxEstimator):
    """The DFA estimator: H is the log-log slope of the fluctuation against box size.

    The fluctuation is the root mean square residual of the series' cumulative sum about a
    polynomial that is fitted in each box. `hurstviz.dfa` describes the options.
    """

    name = "dfa"
    title = "DFA"
    color = "#0F7FC4"
    full_name = "detrended fluctuation analysis"
    source = (
        "Peng et al. 1994",
        (
            "Peng, C.-K., Buldyrev, S. V., Havlin, S., Simons, M., Stanley, H. E. and Goldberger, "
            "A. L."
            " (1994). Mosaic organization of DNA nucleotides. Physical Review E 49, 1685–1689."
        ),
    )
    y_title = "fluctuation F(n)"
    unit_power = 1
    default_cutoff = 10

    order: int = option(
        1, whole_number(0), "DFA order", "of DFA's polynomial", on_page=among(range(1, 5))
    )
    average: str = option("mean", among(["mean", "pooled"]), "DFA average", "of DFA over boxes")
    overlap: float = option(
        0.0,
        Domain(f"a share from 0 to {_MOST_OVERLAP}", _checked_overlap, float),
        "DFA overlap",
        "the share of a DFA box that the next one covers too",
        on_page=among(_OVERLAPS),
    )
    ddof: int = option(0, whole_number(0, 1), help="1 divides DFA's squares by n − 1, not by n")

    @property
    def least_size(self) -> int:
        return self.order + 2  # the polynomial would fit fewer points exactly

    @property
    def label(self) -> str:
        order = "" if self.order == 1 else f"-{self.order}"
        pooled = " pooled" if self.average == "pooled" else ""
        divisor = " (n − 1)" if self.ddof else ""
        return f"DFA{order}{pooled}{' overlapping' if self.overlap else ''}{divisor}"

    @cached_property
    def notes(self) -> tuple[str, ...]:
        if not (self.max_scale and self.max_scale <= _LARGEST_HEART_RATE_BOX):
            return super().notes
        return (*super().notes, _NOT_HEART_RATE_DFA)

    @cached_property
    def curve(self) -> BoxCurve:
        return BoxCurve(self.boxes.grid, self.order, self.average == "pooled", self.overlap)

    def ordinates(self, curves: Curves) -> Curves:
        if not self.ddof:
            return curves
        return np.asarray(curves - np.log1p(-self.ddof / self.abscissae) / 2)
