"""An option is declared once, as a dataclass field made by `option`.

Its check, flag, URL parameter, control and resets are all derived from that declaration.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache, wraps
from typing import Any, TypeVar, cast

from hurstviz.errors import OptionError
from hurstviz.values import inside, one_of, whole

Function = TypeVar("Function", bound=Callable[..., Any])
SWITCH = "1 or 0"  # what a checkbox or a bare flag expects


@dataclass(frozen=True)
class Domain:
    """The type and range of an option.

    `check(value, name)` returns the value tidied, or raises `OptionError`. `read` and `write`
    convert from and to text. A `menu` captions the values to choose from; `stops` make a slider.
    """

    expects: str
    check: Callable[[Any, str], Any]
    read: Callable[[str], Any] = str
    write: Callable[[Any], str] = str
    menu: Mapping[str, str] = field(default_factory=dict)
    stops: Iterable[float] = ()


def whole_number(least: int, most: int | None = None, called: str = "") -> Domain:
    expects = "a whole number" + ("" if most is None else f" from {least:,} to {most:,}")
    return Domain(expects, lambda n, name: whole(n, called or name, least, most), int)


def size(least: int = 1) -> Domain:
    """A number of values on the page, where 0 or an empty box stands for the default."""
    sizes = whole_number(least, 10_000_000)
    return replace(sizes, read=lambda text: int(text or 0) or None, write=lambda n: str(n or ""))


def between(low: float, high: float) -> Domain:
    """The numbers strictly between `low` and `high`."""
    return Domain("a number", lambda x, name: inside(x, name, low, high), float)


def number(low: float, high: float, stops: Iterable[float] = ()) -> Domain:
    """The numbers from `low` to `high`, both included."""
    expects = f"a number from {low:,} to {high:,}"
    return _such_that(expects, lambda x: low <= x <= high, read=float, stops=stops)


def words(most: int) -> Domain:
    expects = f"text of at most {most} characters"
    return _such_that(expects, lambda s: len(s) <= most and s.isprintable(), read=str.strip)


def _such_that(expects: str, holds: Callable[[Any], bool], **more: Any) -> Domain:
    def check(value: Any, name: str) -> Any:
        if not holds(value):
            raise OptionError(f"{name} must be {expects}; got {value!r:.40}.")
        return value

    return Domain(expects, check, **more)


def among(values: Mapping[Any, str] | Iterable[Any], none: str = "none") -> Domain:
    """A choice of values, captioned if they are a mapping. In text, None is spelled `none`."""
    allowed = list(values)
    spelled = {value: none if value is None else str(value) for value in allowed}
    captions = values if isinstance(values, Mapping) else spelled
    by_text = {text: value for value, text in spelled.items()}
    return Domain(
        f"one of {', '.join(by_text)}",
        lambda value, name: one_of(value, name, captions),
        lambda text: by_text.get(text, text),
        spelled.__getitem__,
        {spelled[value]: caption for value, caption in captions.items()},
    )


def switch(on: Any = True, off: Any = False) -> Domain:
    read = {"1": on, "0": off, "true": on, "false": off}.__getitem__
    return Domain(SWITCH, lambda x, _: on if x else off, read, lambda x: str(int(x == on)))


@dataclass(frozen=True, eq=False)
class Option:
    """A declared option.

    With `help` the command has a flag for it, and with a `label` the page a control. `on_page` is
    the domain for links and controls, which a shared server may have to keep narrower, and
    `parameter` the name there. What is `per_series` is reset for a new series.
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
        return value if value is self.default else (domain or self.domain).check(value, self.name)


def option(default: Any, domain: Domain, label: str = "", help: str = "", **more: Any) -> Any:
    """A dataclass field that is an `Option`. `more` are that class's further fields."""
    about = {"domain": domain, "on_page": domain, "help": help, "label": label, **more}
    return field(default=default, metadata={"option": about})


def _declared(owner: Any) -> dict[str, Option]:
    return {
        one.name: Option(one.name, one.default, **{"parameter": one.name, **one.metadata["option"]})
        for one in fields(owner)
        if "option" in one.metadata
    }


declared: Callable[[Any], dict[str, Option]] = cache(_declared)


def checked(known: Mapping[str, Option], given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: known[one_of(name, "An option", known)].check(given[name]) for name in given}


@dataclass(frozen=True)
class HasOptions:
    """A frozen, hashable value whose options have been checked."""

    def __post_init__(self) -> None:
        for name, one in declared(type(self)).items():
            object.__setattr__(self, name, one.check(getattr(self, name)))


def formerly(keyword: str) -> Callable[[Function], Function]:
    """Let a function's first argument, `data`, also be given by the keyword of earlier releases."""

    def decorate(function: Function) -> Function:
        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            if keyword in keywords and not arguments:
                arguments = (keywords.pop(keyword),)
            return function(*arguments, **keywords)

        vars(call)["former_keywords"] = {keyword: "data"}
        return cast(Function, call)

    return decorate
