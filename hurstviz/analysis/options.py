"""The validated options of an analysis, and the estimators that are built from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.registry import (
    DEFAULT_METHODS,
    METHODS,
    checked_methods,
    method_name,
    method_of,
    method_options,
    options_of,
)
from hurstviz.core.estimators.users_method import UsersMethod
from hurstviz.core.simulation.nulls import NULLS, Null, null_of
from hurstviz.errors import OptionError
from hurstviz.options import (
    Domain,
    HasOptions,
    Option,
    among,
    between,
    checked,
    declared,
    number,
    option,
    switch,
    whole_number,
)
from hurstviz.values import whole


def _checked_null(given: Any, _: str) -> str | Null | None:
    """Validate `null`: keep None or a built-in null's name, and convert the rest to a `Null`."""
    if given is None or (isinstance(given, str) and given in NULLS):
        return given
    return null_of(given)


def _checked_cutoffs(given: Any, _: str) -> tuple[tuple[str, int], ...]:
    """Validate the `cutoffs` option, and return it as hashable (method name, cutoff) pairs."""
    if not isinstance(given, Mapping | tuple | None):
        raise OptionError('cutoffs maps methods to numbers, as in cutoffs={"dfa": 20}.')
    pairs = dict(given or ()).items()
    return tuple((method_name(name), whole(n, f"The cutoff of {name}", 2)) for name, n in pairs)


def _methods_in_standard_order(given: Any, _: str) -> tuple[str, ...]:
    """Validate the chosen method names, and return them in the order of the method registry."""
    return tuple(method for method in METHODS if method in checked_methods(given))


_METHODS = Domain(
    f"some of {', '.join(METHODS)}",
    lambda given, _: checked_methods(DEFAULT_METHODS if given is None else given),
    lambda text: text.split(","),
    ",".join,
)
_NULLS: dict[str | None, str] = {
    None: "all models",
    **{n: n for n in NULLS},
    "white": "white noise",
}


@dataclass(frozen=True)
class AnalysisOptions(HasOptions):
    """The validated arguments of `analyze` that control estimation and testing.

    `for_methods` holds the estimators' own options, such as `min_scale`, as (name, value) pairs.
    Options that are at their default are left out of it.
    """

    preset: str | None = option(
        None,
        among([None, "paper"]),
        "The paper's settings",
        "the settings of the paper's Table 5",
        on_page=switch("paper", None),
        parameter="paper",
    )
    null: str | Null | None = option(
        None,
        replace(among(_NULLS, "auto"), check=_checked_null),
        "Null",
        "test only this one, or a stationary process of the simulator",
        on_page=among(_NULLS, "auto"),
    )
    level: float = option(
        0.95, between(0, 1), "Level", "of bands and verdict", on_page=number(0.5, 0.998)
    )
    seed: int = option(
        0,
        whole_number(0),
        "Seed of the simulations",
        "of the paths",
        on_page=whole_number(0, 2**32),
    )
    paths: int | None = option(None, whole_number(1), help="to simulate (10,000, or fewer)")
    methods: tuple[str | UsersMethod, ...] = option(
        DEFAULT_METHODS,
        _METHODS,
        "Methods",
        _METHODS.expects,
        on_page=replace(_METHODS, check=_methods_in_standard_order),
    )
    intervals: bool = option(False, switch(), "Confidence interval for H", "add intervals for H")
    cutoffs: tuple[tuple[str, int], ...] = option((), Domain("", _checked_cutoffs), per_series=True)
    for_methods: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def declared(cls) -> dict[str, Option]:
        """Return the declaration of every option by name, including the estimators' own options."""
        return declared(cls) | method_options()

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Validate a mapping of keyword arguments, and build the options from it."""
        declarations = cls.declared()
        changed = {
            n: x for n, x in checked(declarations, given).items() if x != declarations[n].default
        }
        general = {name: changed.pop(name) for name in declared(cls) if name in changed}
        return cls(**general, for_methods=tuple(sorted(changed.items())))

    @property
    def method_names(self) -> tuple[str, ...]:
        return tuple(method_of(method).name for method in self.methods)

    def as_dict(self) -> dict[str, Any]:
        """Return every option, defaults included, as keyword arguments of `analyze`."""
        values = {
            name: getattr(self, name, declaration.default)
            for name, declaration in self.declared().items()
        }
        as_names = {
            "methods": self.method_names,
            "null": self.null.argument if isinstance(self.null, Null) else self.null,
        }
        return values | as_names | dict(self.for_methods) | {"cutoffs": dict(self.cutoffs) or None}

    def changed(self) -> dict[str, Any]:
        """Return the keyword arguments of `analyze` whose values differ from the defaults."""
        defaults = AnalysisOptions().as_dict()
        return {name: value for name, value in self.as_dict().items() if value != defaults[name]}

    @property
    def notes(self) -> list[str]:
        """A list with a note on any options that no chosen method uses; empty if all are used."""
        used = {name for method in self.methods for name in options_of(method_of(method))}
        unused = [name for name, _ in self.for_methods if name not in used]
        unused += [f"the cutoff of {name}" for name, _ in self.cutoffs if name not in self.methods]
        return (
            [f"No chosen method uses {' or '.join(unused)}, which had no effect."] if unused else []
        )

    def estimators(self, length: int) -> list[Estimator]:
        """Return an estimator for each chosen method, set up for a series of this length.

        If one method must drop values from the end of the series, all drop them, because the joint
        test needs every method to see the same values.
        """
        if self.preset == "paper":
            length = METHODS["rs"].plan(length, paper=True).length
        else:
            length = min(self._plan(name, length, trim=True).length for name in self.methods)
        return [self._plan(name, length, trim=False) for name in self.methods]

    def _plan(self, chosen: str | UsersMethod, length: int, trim: bool) -> Estimator:
        """Build one method's estimator from its options. `trim` lets it drop the last values."""
        method = method_of(chosen)
        cutoff = dict(self.cutoffs).get(method.name)
        method_arguments = {
            option: value for option, value in self.for_methods if option in options_of(method)
        }
        if cutoff:
            if not method.cutoff_option:
                raise OptionError(f"{method.title} has no cutoff.")
            method_arguments[method.cutoff_option] = cutoff
        return method.plan(length, self.preset == "paper", trim, **method_arguments)
