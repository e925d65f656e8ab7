"""The methods by name. A method listed here is known to the library, the command and the page."""

from collections.abc import Iterable
from typing import Any

from hurstviz.errors import OptionError
from hurstviz.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.estimators.classical.periodogram_regression import PeriodogramRegression
from hurstviz.estimators.classical.rescaled_range import RescaledRange
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.modern.exact_local_whittle import ExactLocalWhittle
from hurstviz.estimators.modern.local_whittle import LocalWhittle
from hurstviz.estimators.modern.wavelet import Wavelet
from hurstviz.estimators.modern.whittle import Whittle
from hurstviz.estimators.users_method import UsersMethod
from hurstviz.options import Option, declared
from hurstviz.users_functions import UsersFunction
from hurstviz.values import one_of

_REGISTERED: list[type[Estimator]] = [
    RescaledRange,
    DetrendedFluctuation,
    PeriodogramRegression,
    LocalWhittle,
    ExactLocalWhittle,
    Whittle,
    Wavelet,
]
METHODS = {method.name: method for method in _REGISTERED}
DEFAULT_METHODS = ("rs", "dfa", "gph")
Method = type[Estimator] | UsersMethod
# A method's name also heads a column in the tables of a study and of a comparison.
_OTHER_TAKEN_NAMES = ("rsal", "dfa10", "dfa50", "series", "transform", "length", "pvalue", "d")


def method_name(name: str) -> str:
    """The name of a built-in method as it is registered, or an `OptionError`."""
    spelled = name.lower().replace("-", "_") if isinstance(name, str) else name
    return str(one_of(spelled, "method", METHODS))


def checked_methods(given: Any) -> tuple[str | UsersMethod, ...]:
    """One method or several, without repeats: each a built-in one's name, or a user's function."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    methods: list[str | UsersMethod] = []
    for method in given if several else [given]:
        if callable(method) and _is_built_in(method):
            method = method.__name__
        if callable(method):
            taken = {*METHODS, *_OTHER_TAKEN_NAMES, *(method_of(known).name for known in methods)}
            method = UsersMethod(UsersFunction.of(method, taken))
        methods.append(method if isinstance(method, UsersMethod) else method_name(method))
    if not methods:
        raise OptionError(f"Choose at least one method of {', '.join(METHODS)}, or a function.")
    return tuple(dict.fromkeys(methods))


def _is_built_in(function: Any) -> bool:
    ours = str(getattr(function, "__module__", "")).startswith("hurstviz.")
    return ours and getattr(function, "__name__", "") in METHODS


def method_of(method: str | UsersMethod) -> Method:
    return method if isinstance(method, UsersMethod) else METHODS[method]


def options_of(method: Method) -> dict[str, Option]:
    return {} if isinstance(method, UsersMethod) else declared(method)


def method_options() -> dict[str, Option]:
    """The options of all methods. Methods that use one name share the first one's option."""
    options: dict[str, Option] = {}
    for method in METHODS.values():
        options |= {name: one for name, one in declared(method).items() if name not in options}
    return options
