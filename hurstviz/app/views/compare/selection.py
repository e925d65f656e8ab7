"""Which series Compare is asked for: those named, and those ticked in the upload."""

import re
from dataclasses import dataclass, field, replace

import pandas as pd

from hurstviz.analysis.compare import MEASURES
from hurstviz.app.state.request import Request, ticker_arguments
from hurstviz.app.state.session import State
from hurstviz.options import HasOptions, among, option, switch, whole_number, words
from hurstviz.preparation.transforms import LOG_RANGE
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.load import YAHOO
from hurstviz.sources.several import labels_meant, labels_named

MOST_SERIES = 500
FIRST_ROWS = 100
_EXAMPLES = "djia, nile, campito, sunspots"


@dataclass(frozen=True)
class Compared(HasOptions):
    names: str | None = option(
        None, words(10_000), "Tickers, examples or columns", placeholder="AAPL, MSFT, djia"
    )
    absolute: bool = option(True, switch(), "Volatility as well")
    volatility: str = option(MEASURES[0], among(MEASURES), "Measure of volatility")
    classical: bool = option(False, switch(), "Show the classical tests")
    columns: bool = option(False, switch())
    since: str = option("", words(40), "From")
    until: str = option("", words(40), "To")
    sort: str = option("", words(40))
    find: str = option("", words(200), "Filter by name or finding", placeholder="strong")
    most_rows: int = option(FIRST_ROWS, whole_number(1, 2 * MOST_SERIES))

    @property
    def measure(self) -> str | None:
        """The measure of volatility in each series' second row; None without such rows."""
        return self.volatility if self.absolute else None


@dataclass(frozen=True)
class UploadedSeries:
    """The series of the upload, and those of them that people would compare first."""

    requests: dict[str, Request] = field(default_factory=dict)
    leading: tuple[str, ...] = ()

    @classmethod
    def of(cls, state: State) -> "UploadedSeries":
        """The series of the state's upload, which is read now if it has not been."""
        if not (upload := state.upload):
            return cls()
        kept = tuple(item for item in state.reading if item[0] not in ("column", "ticker"))
        if isinstance(upload.content, pd.Series):
            return cls({upload.name: Request("file", upload, kept)}, (upload.name,))
        dataset = upload.dataset(kept)
        picks = dataset.choices().items()
        requests = {name: Request("file", upload, (*kept, *pick.items())) for name, pick in picks}
        return cls(requests, tuple(dataset.alike()))

    def entries(self, text: str) -> list[str]:
        """The parts between commas, other than the commas in the names of columns."""
        whole = sorted((name for name in self.requests if re.search("[,;]", name)), key=len)
        entry = "|".join([*map(re.escape, reversed(whole)), r"[^,;\s][^,;]*"])
        return [one.strip() for one in re.findall(entry, text, re.IGNORECASE)]


@dataclass(frozen=True)
class Selection:
    """The series to compare. `typed` are those of the upload that were named, not ticked."""

    requests: dict[str, Request]
    typed: frozenset[str]


def names_of(state: State) -> str:
    names = state.settings.of(Compared).names
    return names if names is not None else "" if state.upload else _EXAMPLES


def selected(state: State, uploaded: UploadedSeries) -> Selection:
    """Look up each name as an uploaded column, an example or a ticker; never as a server file."""
    s = state.settings.of(Compared)
    with_range = LOG_RANGE in (state.settings.recipe().transform, s.measure)
    interval = ticker_arguments(state.settings.interval, state.stale, with_range)
    requests: dict[str, Request] = {}
    for entry in uploaded.entries(names_of(state)):
        for name in [entry] if labels_named(entry, uploaded.requests) else entry.split():
            if columns := labels_meant(name, uploaded.requests, uploaded.leading):
                requests |= {column: uploaded.requests[column] for column in columns}
            elif name.lower() in EXAMPLES:
                requests[name.lower()] = Request("example", name.lower())
            else:
                ticker = name.upper().removeprefix(YAHOO.upper()) or name
                # The download must not take the place of a column of the same name.
                label = YAHOO + ticker if ticker in uploaded.requests else ticker
                requests[label] = Request("ticker", ticker, interval)
    typed = frozenset(requests.keys() & uploaded.requests.keys())
    ticked = state.ticked
    if s.columns:
        ticked = tuple(uploaded.requests)
    elif ticked is None:
        ticked = () if typed else uploaded.leading[: max(0, MOST_SERIES - len(requests))]
    requests |= {name: uploaded.requests[name] for name in ticked if name in uploaded.requests}
    ranged = {name: replace(one, start=s.since, end=s.until) for name, one in requests.items()}
    return Selection(ranged, typed)
