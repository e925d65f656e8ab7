"""The methods by name. A method listed here is known to the library, the command and the page."""

from hurstviz.estimators.detrended_fluctuation import DetrendedFluctuation
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.local_whittle import LocalWhittle
from hurstviz.estimators.periodogram_regression import PeriodogramRegression
from hurstviz.estimators.rescaled_range import RescaledRange
from hurstviz.options import Option, declared
from hurstviz.values import one_of

_REGISTERED: list[type[Estimator]] = [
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


def method_options() -> dict[str, Option]:
    """The options of all methods. Methods that use one name share that option."""
    return {name: one for method in METHODS.values() for name, one in declared(method).items()}
