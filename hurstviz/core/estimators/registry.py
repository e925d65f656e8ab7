"""The table of built-in estimators, and the validation of the methods that a user asks for.

An estimator that is listed here is available in the library, on the command line and in the
dashboard.
"""

from collections.abc import Iterable
from typing import Any

from hurstviz.core.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.core.estimators.classical.periodogram_regression import PeriodogramRegression
from hurstviz.core.estimators.classical.rescaled_range import RescaledRange
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.modern.exact_local_whittle import ExactLocalWhittle
from hurstviz.core.estimators.modern.generalized_hurst import GeneralizedHurst
from hurstviz.core.estimators.modern.local_whittle import LocalWhittle
from hurstviz.core.estimators.modern.wavelet import Wavelet
from hurstviz.core.estimators.modern.whittle import Whittle
from hurstviz.core.estimators.users_method import UsersMethod
from hurstviz.errors import OptionError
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
    GeneralizedHurst,
]
METHODS = {method.name: method for method in _REGISTERED}
DEFAULT_METHODS = ("rs", "dfa", "gph")
Method = type[Estimator] | UsersMethod
# A method's name becomes a column heading in studies and comparisons, so a user's function must not
# be given the name of one of these other columns.
_OTHER_TAKEN_NAMES = ("rsal", "dfa10", "dfa50", "series", "transform", "length", "pvalue", "d")


def method_name(name: str) -> str:
    """Return the registered name of a built-in method, or raise `OptionError` if unknown.

    Case is ignored, and hyphens may stand for underscores.
    """
    spelled = name.lower().replace("-", "_") if isinstance(name, str) else name
    return str(one_of(spelled, "method", METHODS))


def checked_methods(given: Any) -> tuple[str | UsersMethod, ...]:
    """Validate a user's choice of one or more methods, and return them without duplicates.

    A built-in method, given by name or as its function such as `hv.dfa`, becomes its registered
    name. Any other function is wrapped as a `UsersMethod` with a unique name.
    """
    several = isinstance(given, Iterable) and not isinstance(given, str)
    methods: list[str | UsersMethod] = []
    for method in given if several else [given]:
        method = _name_if_built_in(method)
        if callable(method):
            taken = {*METHODS, *_OTHER_TAKEN_NAMES, *(method_of(known).name for known in methods)}
            method = UsersMethod(UsersFunction.of(method, taken))
        methods.append(method if isinstance(method, UsersMethod) else method_name(method))
    if not methods:
        raise OptionError(f"Choose at least one method of {', '.join(METHODS)}, or a function.")
    return tuple(dict.fromkeys(methods))


def function_name(method: str) -> str:
    """Return the name of the public function of a built-in method."""
    return METHODS[method].public_name or method


def _name_if_built_in(method: Any) -> Any:
    """Return "dfa" for `hv.dfa`, and likewise for our other estimators; anything else as it is."""
    if not (callable(method) and str(getattr(method, "__module__", "")).startswith("hurstviz.")):
        return method
    return {function_name(name): name for name in METHODS}.get(method.__name__, method)


def method_of(method: str | UsersMethod) -> Method:
    """Return the estimator class for a method's name. A `UsersMethod` is returned unchanged."""
    return method if isinstance(method, UsersMethod) else METHODS[method]


def options_of(method: Method) -> dict[str, Option]:
    """Return the options that a method declares, by name. A user's function has none."""
    return {} if isinstance(method, UsersMethod) else declared(method)


def method_options() -> dict[str, Option]:
    """Return the options of all built-in methods, by name.

    If several methods have an option of the same name, the first method's declaration is used.
    """
    options: dict[str, Option] = {}
    for method in METHODS.values():
        for name, declaration in declared(method).items():
            options.setdefault(name, declaration)
    return options
