"""All of the dashboard's settings, as one immutable value."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self, TypeVar

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.core.estimators.sample import MIN_LENGTH
from hurstviz.core.simulation.catalogue import BAR_PROCESSES, PROCESS_TITLES, PROCESSES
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
from hurstviz.series.recipe import Recipe
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.yahoo import INTERVALS
from hurstviz.text import capital

Group = TypeVar("Group", bound=HasOptions)
# The value of `source` that setting each of these options implies.
SOURCE_OF = {"example": "example", "ticker": "ticker", "process": "simulate"}
_SOURCES = among({name: name.title() for name in ("example", "ticker", "file", "simulate")})
_PROCESSES = among({name: capital(title) for name, title in PROCESS_TITLES.items()})
_LENGTHS = replace(
    whole_number(MIN_LENGTH + 1, 65_536), stops=[100, 250, *(2**n for n in range(7, 17))]
)


@dataclass(frozen=True)
class Settings(HasOptions):
    """The dashboard's settings, as one immutable value.

    The fields select the view (tab) and the data. Options declared by other classes, such as those
    of the analysis, are stored in `others` as sorted (name, value) pairs.
    """

    view: str = option("explore", words(40))
    source: str = option("example", _SOURCES, "Source of the data")
    example: str = option("djia", among(EXAMPLES), "Series")
    ticker: str = option("", words(400), "Yahoo Finance ticker", placeholder="AAPL, then Enter")
    interval: str = option("daily", among(INTERVALS), "Prices")
    process: str = option("fgn", _PROCESSES, "Process")
    length: int = option(2048, _LENGTHS, "Length")
    draw: int = option(0, whole_number(0, 2**32))  # the random seed of the simulated series
    start: str = option("", words(40), "From", per_series=True)
    end: str = option("", words(40), "To", per_series=True)
    uploaded: bool = option(False, switch())  # if set, names in the URL may be columns of a file
    # Whether the range is a window that was picked in the Rolling view.
    picked: bool = option(False, switch(), per_series=True)
    # The number of series in the comparison from which this one was picked.
    one_of: int = option(1, whole_number(1), per_series=True)
    others: tuple[tuple[str, Any], ...] = ()

    def __getitem__(self, option: Option) -> Any:
        """Return the current value of an option, or its default if it has not been set."""
        return (vars(self) | dict(self.others)).get(option.name, option.default)

    def of(self, group: type[Group]) -> Group:
        """Return an instance of the options class `group`, filled in from these settings."""
        return group(**{name: self[option] for name, option in declared(group).items()})

    def with_values(self, **values: Any) -> Self:
        """Return a copy of the settings with the given options changed, without validation."""
        fields = {name: values.pop(name) for name in declared(Settings) if name in values}
        return replace(self, **fields, others=tuple(sorted((dict(self.others) | values).items())))

    def with_defaults(self, names: Collection[str]) -> Self:
        """Return a copy of the settings with the named options reset to their defaults."""
        fields = {
            name: option.default for name, option in declared(Settings).items() if name in names
        }
        return replace(
            self, **fields, others=tuple(pair for pair in self.others if pair[0] not in names)
        )

    def options(self, **instead: Any) -> AnalysisOptions:
        """Return the analysis options in these settings, with those in `instead` overridden."""
        given = {
            name: self[option] for name, option in AnalysisOptions.declared().items()
        } | instead
        given["cutoffs"] = {name: n for name, n in given["cutoffs"] if name in given["methods"]}
        return AnalysisOptions.of(given | ({"scales": None} if given["preset"] else {}))

    def recipe(self, removing: bool = False) -> Recipe:
        """Return the steps that prepare the data for analysis, such as resampling and transform.

        Removal of trends, shifts or cycles is included only if `removing` is true, which is meant
        for a view that shows what was removed.
        """
        steps = {name: self[option] for name, option in declared(Recipe).items()}
        steps["aggregate"] = steps["every"] and steps["aggregate"]
        steps["remove"] = steps["remove"] if removing else ()
        return Recipe(**steps, paper=self.options().preset == "paper")

    def parameters(self, process: str) -> dict[str, Any]:
        """Return the current parameters of a simulated process, as keywords for `simulate`."""
        return {option.parameter: self[option] for option in process_options(process)}


@cache
def process_options(process: str) -> tuple[Option, ...]:
    """Return the options for those parameters of a simulated process that have a control.

    Their names get the prefix "process.", so that they cannot clash with options of the estimators.
    """
    process_class = (PROCESSES | BAR_PROCESSES).get(process, HasOptions)
    offered = (option for option in declared(process_class).values() if option.label)
    return tuple(replace(option, name=f"process.{option.name}") for option in offered)
