"""Which data the settings ask for, and how to get them."""

import re
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hurstviz.app.state.settings import Settings
from hurstviz.preparation.transforms import LOG_RANGE, OF_VOLATILITY
from hurstviz.simulation.catalogue import (
    BAR_PROCESSES,
    PROCESS_TITLES,
    PROCESSES,
    make_process,
    simulate,
    true_h,
)
from hurstviz.sources.files import Dataset
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import YAHOO, as_series, load, load_table, provenance_for, restrict
from hurstviz.sources.provenance import Provenance, attach
from hurstviz.sources.tidy import tidy
from hurstviz.text import and_list

Arguments = tuple[tuple[str, Any], ...]


@dataclass(frozen=True, eq=False)
class Upload:
    """A file's bytes, or a Series or DataFrame that was given to `Dashboard`. Never a path."""

    name: str
    content: bytes | pd.Series | pd.DataFrame = field(repr=False)
    _last_read: dict[Arguments, Dataset] = field(default_factory=dict, repr=False)

    @classmethod
    def of_values(cls, data: Any) -> "Upload":
        data = as_pandas(data)
        return cls("your data", data if isinstance(data, pd.DataFrame) else as_series(data))

    def dataset(self, reading: Arguments) -> Dataset:
        if not (found := self.already_read(reading)):
            self._last_read.clear()
            options = _of_whole_file(reading)
            found = self._last_read[options] = load_table(
                self.content, name=self.name, **dict(options)
            )
        return found

    def already_read(self, reading: Arguments) -> Dataset | None:
        return self._last_read.get(_of_whole_file(reading))


def _of_whole_file(reading: Arguments) -> Arguments:
    """The options that concern the whole file, so that another column does not read it again."""
    return tuple(one for one in reading if one[0] not in ("column", "ticker"))


def ticker_arguments(interval: str, stale: bool, with_range: bool) -> Arguments:
    switches = {"stale": stale, "with_range": with_range}
    return (("interval", interval), *((name, True) for name, is_on in switches.items() if is_on))


class NothingChosen(Exception):
    """The visitor has opened a source but not yet said what to take from it."""


class SeveralTickers(NothingChosen):
    def __init__(self, names: str) -> None:
        super().__init__("This view takes one ticker at a time.")
        self.names = names


@dataclass(frozen=True)
class Request:
    """A series to load. `subject` is an example, ticker, process or upload, as `source` says."""

    source: str
    subject: Any
    arguments: Arguments = ()
    start: str = ""
    end: str = ""

    @classmethod
    def of(
        cls, settings: Settings, upload: Upload | None, reading: Arguments, stale: bool
    ) -> "Request":
        """What the settings ask for.

        `reading` has the file's options; `stale` accepts old prices.
        """
        s = settings
        simulation = {"length": s.length, **s.parameters(s.process), "seed": s.draw}
        with_range = s.recipe().transform == LOG_RANGE
        subject, arguments = {
            "example": (s.example, ()),
            "ticker": (s.ticker.upper(), ticker_arguments(s.interval, stale, with_range)),
            "file": (upload, reading),
            "simulate": (s.process, tuple(simulation.items())),
        }[s.source]
        return cls(s.source, subject, arguments, s.start, s.end)

    @property
    def whole(self) -> "Request":
        """What is fetched before the range is cut out. Only a download depends on the range."""
        return (
            self if self.source == "ticker" else Request(self.source, self.subject, self.arguments)
        )

    def true_h(self, transform: str) -> float | None:
        """The true H of this transform of a simulated series, or None where it is not known."""
        if self.source != "simulate":
            return None
        parameters = {name: x for name, x in self.arguments if name not in ("length", "seed")}
        if self.subject in BAR_PROCESSES and transform in OF_VOLATILITY:
            return float(parameters.get("h", 0.5))
        if self.subject in BAR_PROCESSES and transform == "log returns":
            return 0.5
        if self.subject in PROCESSES and transform == "as is":
            return true_h(make_process(self.subject, **parameters))
        return None

    @property
    def task(self) -> str:
        return f"Downloading {self.subject}" if self.source == "ticker" else "Reading the data"

    def fetch(self) -> pd.Series:
        arguments = dict(self.arguments)
        if not self.subject:
            raise NothingChosen(
                "Type a Yahoo Finance ticker, such as AAPL or ^GSPC, and press Enter."
                if self.source == "ticker"
                else "Choose a file or paste a table. Links do not carry files."
            )
        if self.source == "ticker" and re.search(r"\S[,;\s]+[^,;\s]", self.subject):
            raise SeveralTickers(self.subject)
        if self.source == "ticker":
            span = {"start": self.start or None, "end": self.end or None}
            return load(YAHOO + self.subject, **span, **arguments)
        if self.source == "example":
            return load(self.subject)
        if self.source == "simulate":
            return self._simulated()
        if isinstance(self.subject.content, pd.Series):
            series = self.subject.content
            return tidy(series, arguments["duplicates"])[0] if "duplicates" in arguments else series
        dataset: Dataset = self.subject.dataset(self.arguments)
        return as_series(dataset.pick(arguments.get("column"), arguments.get("ticker")))

    def load(self) -> pd.Series:
        return self.cut(self.whole.fetch())

    def cut(self, whole: pd.Series) -> pd.Series:
        return (
            whole if self.whole == self else restrict(whole, self.start or None, self.end or None)
        )

    def _simulated(self) -> pd.Series:
        drawn = simulate(self.subject, **dict(self.arguments))
        title = f"simulated {PROCESS_TITLES[self.subject]}"
        origin = f"{title}, with {and_list([f'{name} {value}' for name, value in self.arguments])}"
        if self.subject in PROCESSES:
            return attach(pd.Series(drawn), Provenance(title, origin, holds="returns"))
        prices = load(drawn) if self.subject in BAR_PROCESSES else drawn
        bars = provenance_for(prices).bars
        return attach(prices, Provenance(f"a {title}", origin, holds="prices", bars=bars))
