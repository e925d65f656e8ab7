"""Everything that a visitor can set, as one frozen value."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self, TypeVar

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.estimators.sample import MIN_LENGTH
from hurstviz.options import (
    HasOptions,
    Option,
    among,
    declared,
    option,
    switch,
    whole_number,
    words,
)
from hurstviz.preparation.recipe import Recipe
from hurstviz.simulation.catalogue import BAR_PROCESSES, PROCESS_TITLES, PROCESSES
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.yahoo import INTERVALS
from hurstviz.text import capital

Group = TypeVar("Group", bound=HasOptions)
SOURCE_OF = {"example": "example", "ticker": "ticker", "process": "simulate"}
_SOURCES = among({name: name.title() for name in ("example", "ticker", "file", "simulate")})
_PROCESSES = among({name: capital(title) for name, title in PROCESS_TITLES.items()})
_LENGTHS = replace(
    whole_number(MIN_LENGTH + 1, 65_536), stops=[100, 250, *(2**n for n in range(7, 17))]
)


@dataclass(frozen=True)
class Settings(HasOptions):
    """Which view shows which data. `others` holds options that are declared elsewhere."""

    view: str = option("explore", words(40))
    source: str = option("example", _SOURCES, "Source of the data")
    example: str = option("djia", among(EXAMPLES), "Series")
    ticker: str = option("", words(400), "Yahoo Finance ticker", placeholder="AAPL, then Enter")
    interval: str = option("daily", among(INTERVALS), "Prices")
    process: str = option("fgn", _PROCESSES, "Process")
    length: int = option(2048, _LENGTHS, "Length")
    draw: int = option(0, whole_number(0, 2**32))
    start: str = option("", words(40), "From", per_series=True)
    end: str = option("", words(40), "To", per_series=True)
    uploaded: bool = option(False, switch())  # names in a link may be the columns of a file
    picked: bool = option(False, switch(), per_series=True)  # the range is one window out of many
    one_of: int = option(1, whole_number(1), per_series=True)  # the series is one out of so many
    others: tuple[tuple[str, Any], ...] = ()

    def __getitem__(self, one: Option) -> Any:
        return (vars(self) | dict(self.others)).get(one.name, one.default)

    def of(self, group: type[Group]) -> Group:
        return group(**{name: self[one] for name, one in declared(group).items()})

    def with_values(self, **values: Any) -> Self:
        own = {name: values.pop(name) for name in declared(Settings) if name in values}
        return replace(self, **own, others=tuple(sorted((dict(self.others) | values).items())))

    def with_defaults(self, names: Collection[str]) -> Self:
        own = {name: one.default for name, one in declared(Settings).items() if name in names}
        return replace(self, **own, others=tuple(one for one in self.others if one[0] not in names))

    def with_series_settings_of(self, earlier: "Settings") -> Self:
        """These settings, with the range and other choices that belonged to an earlier series.

        A new series resets those choices, so a failed one would else change what is on screen.
        """
        known = declared(Settings) | declared(Recipe) | AnalysisOptions.declared()
        names = {name for name, option in known.items() if option.per_series} | {"window", "step"}
        changed_since = dict(self.others).keys()
        values = (vars(earlier) | dict(earlier.others)).items()
        return self.with_values(**{n: x for n, x in values if n in names - changed_since})

    def options(self, **instead: Any) -> AnalysisOptions:
        given = {name: self[one] for name, one in AnalysisOptions.declared().items()} | instead
        given["cutoffs"] = {name: n for name, n in given["cutoffs"] if name in given["methods"]}
        return AnalysisOptions.of(given | ({"scales": None} if given["preset"] else {}))

    def recipe(self, removing: bool = False) -> Recipe:
        """The steps that prepare the data; removal only for a view that shows what was removed."""
        steps = {name: self[one] for name, one in declared(Recipe).items()}
        steps["aggregate"] = steps["every"] and steps["aggregate"]
        steps["remove"] = steps["remove"] if removing else ()
        return Recipe(**steps, paper=self.options().preset == "paper")

    def parameters(self, process: str) -> dict[str, Any]:
        return {one.parameter: self[one] for one in process_options(process)}


@cache
def process_options(process: str) -> tuple[Option, ...]:
    """The parameters of a process that the page offers, named apart from the methods' options."""
    kind = (PROCESSES | BAR_PROCESSES).get(process, HasOptions)
    offered = (one for one in declared(kind).values() if one.label)
    return tuple(replace(one, name=f"process.{one.name}") for one in offered)
