"""The methods by name. A method listed here is known to the library, the command and the page."""

from functools import lru_cache

from hurstviz.estimators.detrended_fluctuation import DetrendedFluctuation
from hurstviz.estimators.fit import Fit, Tuning
from hurstviz.estimators.periodogram_regression import PeriodogramRegression
from hurstviz.estimators.rescaled_range import RescaledRange
from hurstviz.estimators.sample import require_length
from hurstviz.estimators.whittle import LocalWhittle
from hurstviz.values import one_of

_REGISTERED: list[type[Fit]] = [
    RescaledRange,
    DetrendedFluctuation,
    PeriodogramRegression,
    LocalWhittle,
]
METHODS = {method.name: method for method in _REGISTERED}
DEFAULT_METHODS = ("rs", "dfa", "gph")


def method_name(name: str) -> str:
    spelled = name.lower().replace("-", "_") if isinstance(name, str) else name
    return str(one_of(spelled, "method", METHODS))


@lru_cache(maxsize=256)
def plan(method: str, length: int, tuning: Tuning) -> Fit:
    require_length(length)
    return METHODS[method_name(method)].plan(length, tuning)
