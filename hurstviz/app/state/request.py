"""Describe which series the dashboard's settings select, and load it."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from hurstviz.app.state.settings import Settings
from hurstviz.core.simulation.catalogue import (
    BAR_PROCESSES,
    PROCESS_TITLES,
    PROCESSES,
    make_process,
    simulate,
    true_h,
)
from hurstviz.series.transforms import AS_IS, LOG_RETURNS, Transform
from hurstviz.sources.files import Dataset
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import YAHOO, as_series, load, load_table, provenance_for, restrict
from hurstviz.sources.provenance import Provenance, as_loaded, table_of
from hurstviz.sources.tidy import tidy
from hurstviz.text import and_list

# Keyword arguments as (name, value) pairs, which unlike a dict can be hashed.
Arguments = tuple[tuple[str, Any], ...]


@dataclass(frozen=True, eq=False)
class Upload:
    """Data supplied by the user: a file's bytes, or a Series or DataFrame given to `Dashboard`.

    It never holds a path, so a visitor cannot use it to read files on the server.
    """

    name: str
    content: bytes | pd.Series | pd.DataFrame = field(repr=False)
    _last_read: dict[Arguments, Dataset] = field(default_factory=dict, repr=False)

    @classmethod
    def of_values(cls, data: Any) -> "Upload":
        """Wrap in-memory data, such as an array, Series or DataFrame, as an upload."""
        data = as_pandas(data)
        return cls("your data", data if isinstance(data, pd.DataFrame) else as_series(data))

    def dataset(self, reading: Arguments) -> Dataset:
        """Parse the upload as a table, with the file-reading options `reading`.

        The most recent result is cached.
        """
        if not (dataset := self.already_read(reading)):
            self._last_read.clear()
            options = _without_series_choice(reading)
            dataset = self._last_read[options] = load_table(
                self.content, name=self.name, **dict(options)
            )
        return dataset

    def already_read(self, reading: Arguments) -> Dataset | None:
        """Return the table parsed with these file-reading options if it is cached, or else None."""
        return self._last_read.get(_without_series_choice(reading))


def _without_series_choice(reading: Arguments) -> Arguments:
    """Return the file-reading options without the choice of column and ticker.

    The result serves as a cache key, so that choosing another column does not parse the file again.
    """
    return tuple(pair for pair in reading if pair[0] not in ("column", "ticker"))


def ticker_arguments(interval: str, stale: bool, with_range: bool) -> Arguments:
    """Return the keywords of `load` for a Yahoo Finance download, as (name, value) pairs."""
    switches = {"stale": stale, "with_range": with_range}
    return (("interval", interval), *((name, True) for name, is_on in switches.items() if is_on))


class NothingChosen(Exception):
    """Raised when the user has selected a data source but not yet entered a ticker or a file."""


class SeveralTickers(NothingChosen):
    """Raised when the user types several tickers into a view that analyses only one."""

    def __init__(self, names: str) -> None:
        super().__init__("This view takes one ticker at a time.")
        self.names = names


@dataclass(frozen=True)
class Request:
    """A hashable description of a series to load, and of the range to keep.

    `source` is "example", "ticker", "simulate" or "file". `subject` is accordingly the name of the
    example, the ticker, the name of the process, or the `Upload`. `arguments` are keywords for
    loading or simulating it. An empty `start` or `end` leaves that side of the range open.
    """

    source: str
    subject: Any
    arguments: Arguments = ()
    start: str = ""
    end: str = ""

    @classmethod
    def of(
        cls, settings: Settings, upload: Upload | None, reading: Arguments, stale: bool
    ) -> "Request":
        """Return the request for the series that the dashboard's settings select.

        `reading` holds the options for reading an uploaded file. If `stale` is true, older cached
        prices are accepted when a download fails.
        """
        simulation = {
            "length": settings.length,
            **settings.parameters(settings.process),
            "seed": settings.draw,
        }
        with_range = settings.recipe().requested.needs_bars
        subject, arguments = {
            "example": (settings.example, ()),
            "ticker": (
                settings.ticker.upper().removeprefix(YAHOO.upper()),
                ticker_arguments(settings.interval, stale, with_range),
            ),
            "file": (upload, reading),
            "simulate": (settings.process, tuple(simulation.items())),
        }[settings.source]
        return cls(settings.source, subject, arguments, settings.start, settings.end)

    @property
    def whole(self) -> "Request":
        """The request for the full series, from which the selected range is cut afterwards.

        A ticker's request keeps its range, because only that range is downloaded.
        """
        return (
            self if self.source == "ticker" else Request(self.source, self.subject, self.arguments)
        )

    def true_h(self, transform: Transform) -> float | None:
        """Return the true H of a simulated series after `transform`, or None if it is unknown."""
        if self.source != "simulate":
            return None
        parameters = {name: x for name, x in self.arguments if name not in ("length", "seed")}
        if self.subject in BAR_PROCESSES and transform.measures_volatility:
            return float(parameters.get("h", 0.5))
        if self.subject in BAR_PROCESSES and transform == LOG_RETURNS:
            return 0.5
        if self.subject in PROCESSES and transform == AS_IS:
            return true_h(make_process(self.subject, **parameters))
        return None

    @property
    def task(self) -> str:
        """The label of the progress bar while this series is loading."""
        return f"Downloading {self.subject}" if self.source == "ticker" else "Reading the data"

    def fetch(self) -> pd.Series:
        """Download, read or simulate the series. Only a download is limited to the range here."""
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
            if rule := arguments.get("duplicates"):
                table = tidy(table_of(series), rule)[0]
                return pd.Series(table["value"], name=series.name)
            return series
        dataset: Dataset = self.subject.dataset(self.arguments)
        series = as_series(dataset.pick(arguments.get("column"), arguments.get("ticker")))
        provenance = provenance_for(series)
        if provenance.title == self.subject.name:  # no file's name, but such as "pasted text"
            provenance = replace(provenance, title_is_phrase=True)
            return as_loaded(table_of(series), provenance, series.name)
        return series

    def load(self) -> pd.Series:
        """Download, read or simulate the series, and return the selected range of it."""
        return self.cut(self.whole.fetch())

    def cut(self, whole: pd.Series) -> pd.Series:
        """Return the requested range of the full series `whole`."""
        return (
            whole if self.whole == self else restrict(whole, self.start or None, self.end or None)
        )

    def _simulated(self) -> pd.Series:
        """Simulate the requested process, and return it as a Series labelled with its origin."""
        simulated = simulate(self.subject, **dict(self.arguments))
        title = f"simulated {PROCESS_TITLES[self.subject]}"
        origin = f"{title}, with {and_list([f'{name} {value}' for name, value in self.arguments])}"
        if self.subject in PROCESSES:
            return as_loaded(
                pd.DataFrame({"value": simulated}), Provenance(title, origin, holds="returns")
            )
        prices = load(simulated) if self.subject in BAR_PROCESSES else simulated
        provenance = Provenance(f"a {title}", origin, holds="prices", title_is_phrase=True)
        return as_loaded(table_of(prices), provenance, prices.name)
