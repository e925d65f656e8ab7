"""Declare options as dataclass fields, each with its default, valid values, label and help text.

An option is declared once, with `option`. Its validation, command-line flag, URL parameter and
dashboard control are all derived from that declaration, and so is whether it is reset when a new
series is chosen.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache, wraps
from typing import Any, TypeVar, cast

from hurstviz.errors import OptionError
from hurstviz.values import inside, one_of, whole

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Domain:
    """The values that an option accepts, and how to validate, parse and format them.

    Attributes
    ----------
    expects : str
        A description of the valid values, for messages, such as "a whole number".
    check : callable
        `check(value, name)` returns the value in its standard form, or raises `OptionError`.
    read, write : callable
        `read` parses a value from text, and `write` formats a value as text.
    menu : mapping
        For a choice among fixed values, the caption of each value, keyed by the value as text.
    stops : iterable of float
        For an option that is set with a slider, the positions of the slider.
    is_switch : bool
        Whether the option is on or off: a checkbox, or a flag that takes no value.
    """

    expects: str
    check: Callable[[Any, str], Any]
    read: Callable[[str], Any] = str
    write: Callable[[Any], str] = str
    menu: Mapping[str, str] = field(default_factory=dict)
    stops: Iterable[float] = ()
    is_switch: bool = False


def whole_number(least: int, most: int | None = None, called: str = "") -> Domain:
    """Return the domain of the integers from `least` to `most`, both included.

    If `called` is given, error messages use it in place of the option's name.
    """
    expects = "a whole number" + ("" if most is None else f" from {least:,} to {most:,}")
    return Domain(expects, lambda n, name: whole(n, called or name, least, most), int)


def size(least: int = 1) -> Domain:
    """Return the domain of a count of observations typed in the dashboard, up to 10 million.

    The text "0" or an empty box is read as None, which selects the default.
    """
    sizes = whole_number(least, 10_000_000)
    return replace(sizes, read=lambda text: int(text or 0) or None, write=lambda n: str(n or ""))


def between(low: float, high: float) -> Domain:
    """Return the domain of the numbers strictly between `low` and `high`."""
    return Domain("a number", lambda x, name: inside(x, name, low, high), float)


def number(low: float, high: float, stops: Iterable[float] = ()) -> Domain:
    """Return the domain of the numbers from `low` to `high`, both included.

    `stops` are the positions of the slider, if the option is to have one.
    """
    expects = f"a number from {low:,} to {high:,}"
    return _domain_from_predicate(expects, lambda x: low <= x <= high, read=float, stops=stops)


def words(most: int) -> Domain:
    """Return the domain of printable text of at most `most` characters."""
    expects = f"text of at most {most} characters"
    return _domain_from_predicate(
        expects, lambda s: len(s) <= most and s.isprintable(), read=str.strip
    )


def _domain_from_predicate(
    expects: str, is_valid: Callable[[Any], bool], **domain_fields: Any
) -> Domain:
    """Return a domain that accepts the values for which `is_valid` is true."""

    def check(value: Any, name: str) -> Any:
        if not is_valid(value):
            raise OptionError(f"{name} must be {expects}; got {value!r:.40}.")
        return value

    return Domain(expects, check, **domain_fields)


def among(values: Mapping[Any, str] | Iterable[Any], none: str = "none") -> Domain:
    """Return the domain of an option that takes one of a fixed set of values.

    If `values` is a mapping, its keys are the choices and its values their captions in a menu.
    `none` is the text that stands for the choice None in a URL or on the command line.
    """
    allowed = list(values)
    text_of = {value: none if value is None else str(value) for value in allowed}
    captions = values if isinstance(values, Mapping) else text_of
    value_of = {text: value for value, text in text_of.items()}
    return Domain(
        f"one of {', '.join(value_of)}",
        lambda value, name: one_of(value, name, captions),
        lambda text: value_of.get(text, text),
        text_of.__getitem__,
        {text_of[value]: caption for value, caption in captions.items()},
    )


def switch(on: Any = True, off: Any = False) -> Domain:
    """Return the domain of an on/off option, which takes the value `on` or the value `off`."""
    read = {"1": on, "0": off, "true": on, "false": off}.__getitem__
    return Domain(
        "1 or 0", lambda x, _: on if x else off, read, lambda x: str(int(x == on)), is_switch=True
    )


@dataclass(frozen=True, eq=False)
class Option:
    """The declaration of one option: its default, its valid values and how users set it.

    Attributes
    ----------
    name : str
        The name of the dataclass field, and of the keyword argument.
    default : object
        The value when the option is not given.
    domain : Domain
        The values that are accepted from Python and on the command line.
    help : str
        The help text of the command-line flag. If it is empty, there is no flag.
    label : str
        The label of the dashboard control. If it is empty, there is no control.
    on_page : Domain
        The values that are accepted from URLs and dashboard controls. This may be narrower than
        `domain`, to protect a shared server.
    parameter : str
        The name of the option in URLs and dashboard controls.
    per_series : bool
        Whether the option is reset to its default when a new series is chosen.
    placeholder : str
        The text that the control shows while it is empty.
    """

    name: str
    default: Any
    domain: Domain
    help: str
    label: str
    on_page: Domain
    parameter: str
    per_series: bool = False
    placeholder: str = ""

    def check(self, value: Any, domain: Domain | None = None) -> Any:
        """Validate a value and return its standard form. `domain` overrides the valid values.

        The option's default is always accepted.
        """
        return value if value is self.default else (domain or self.domain).check(value, self.name)


def option(default: Any, domain: Domain, label: str = "", help: str = "", **more: Any) -> Any:
    """Return a dataclass field that declares an option.

    Further keyword arguments, such as `per_series`, set the attributes of the same name of the
    resulting `Option`.
    """
    declaration = {"domain": domain, "on_page": domain, "help": help, "label": label, **more}
    return field(default=default, metadata={"option": declaration})


def _declared(owner: Any) -> dict[str, Option]:
    """Return the options that a dataclass declares with `option`, keyed by name."""
    return {
        member.name: Option(
            member.name, member.default, **{"parameter": member.name, **member.metadata["option"]}
        )
        for member in fields(owner)
        if "option" in member.metadata
    }


declared: Callable[[Any], dict[str, Option]] = cache(_declared)


def checked(known: Mapping[str, Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """Validate the `given` option values against the `known` declarations, and return them.

    An unknown name or an invalid value raises `OptionError`.
    """
    return {name: known[one_of(name, "An option", known)].check(given[name]) for name in given}


@dataclass(frozen=True)
class HasOptions:
    """Base class of frozen, hashable dataclasses that validate their options on creation."""

    def __post_init__(self) -> None:
        for name, declaration in declared(type(self)).items():
            object.__setattr__(self, name, declaration.check(getattr(self, name)))


def formerly(keyword: str) -> Callable[[Function], Function]:
    """Return a decorator that accepts `keyword` as an alias of the first argument, `data`.

    This keeps calls working that use the argument's name in earlier releases, such as
    `dfa(returns=x)`.
    """

    def decorate(function: Function) -> Function:
        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            if keyword in keywords and not arguments:
                arguments = (keywords.pop(keyword),)
            return function(*arguments, **keywords)

        vars(call)["former_keywords"] = {keyword: "data"}
        return cast(Function, call)

    return decorate
