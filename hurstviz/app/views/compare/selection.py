"""Work out what the Compare view analyses: the typed tickers, and a file's ticked series."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

import pandas as pd

from hurstviz.analysis.compare import needs_bars, volatility_measure
from hurstviz.analysis.comparison import MEASURES
from hurstviz.app.state.request import Request, ticker_arguments
from hurstviz.app.state.session import State
from hurstviz.errors import DataError
from hurstviz.options import HasOptions, among, option, switch, whole_number, words
from hurstviz.series.transforms import LOG_RANGE, Transform
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.load import YAHOO
from hurstviz.sources.several import labels_matching, labels_named
from hurstviz.text import some_of

MOST_SERIES = 500
FIRST_ROWS = 100
_EXAMPLES = "djia, nile, campito, sunspots"


@dataclass(frozen=True)
class Compared(HasOptions):
    """The options of the Compare view: the series, their range, and how the table is displayed."""

    names: str | None = option(
        None, words(10_000), "Yahoo tickers or examples", placeholder="AAPL, MSFT, djia"
    )
    absolute: bool = option(True, switch(), "Volatility as well")
    volatility: str = option(LOG_RANGE.name, among(MEASURES), "Measure of volatility")
    classical: bool = option(False, switch(), "Show R/S, DFA and GPH")
    columns: bool = option(False, switch())  # whether to compare all series of the upload
    since: str = option("", words(40), "From")
    until: str = option("", words(40), "To")
    split_at: str = option("", words(40), "Split at", placeholder="such as 2020-03")
    pair: str = option("", words(1000))  # the names of up to two ticked rows, as a JSON list
    sort: str = option("", words(40))
    find: str = option("", words(200), "Filter by name or finding", placeholder="strong")
    most_rows: int = option(FIRST_ROWS, whole_number(1, 2 * MOST_SERIES))

    @property
    def paired(self) -> list[str]:
        """The names of the rows that are ticked for a comparison of two."""
        with suppress(ValueError, RecursionError):
            if isinstance(names := json.loads(self.pair), list):
                return list(dict.fromkeys(map(str, names)))[-2:]
        return []

    @property
    def measure(self) -> Transform | None:
        """The volatility measure in each price's second row, or None if those rows are off."""
        return volatility_measure(self.volatility, self.absolute)


@dataclass(frozen=True)
class UploadedSeries:
    """The series in an uploaded file.

    `requests` has a load request for each, by name. `leading` names those that are compared by
    default, such as each ticker's closing price. `words` holds the file's headers and names in
    lower case.
    """

    requests: dict[str, Request] = field(default_factory=dict)
    leading: tuple[str, ...] = ()
    words: frozenset[str] = frozenset()

    @classmethod
    def of(cls, state: State) -> "UploadedSeries":
        """Return the series in the user's upload, parsing the file now if necessary."""
        if not (upload := state.upload):
            return cls()
        kept = tuple(item for item in state.reading if item[0] not in ("column", "ticker"))
        if isinstance(upload.content, pd.Series):
            return cls({upload.name: Request("file", upload, kept)}, (upload.name,))
        dataset = upload.dataset(kept)
        picks = dataset.choices().items()
        if dataset.choice_needed == "ticker":  # one column is read for all of them
            kept += tuple(item for item in state.reading if item[0] == "column")
        requests = {name: Request("file", upload, (*kept, *pick.items())) for name, pick in picks}
        return cls(requests, tuple(dataset.alike()), frozenset(dataset.words()))


def names_of(state: State) -> str:
    """Return the text in the Compare view's ticker box.

    Until the user types something, it lists a few examples, or is empty if a file was uploaded.
    """
    names = state.settings.of(Compared).names
    return names if names is not None else "" if state.upload else _EXAMPLES


def _typed_words(state: State) -> list[str]:
    return re.findall(r"[^,;\s]+", names_of(state))


def without_words_of_file(before: State, state: State) -> State:
    """Take out of the ticker box each new word that an open file has too, and say so.

    Such a word may have been meant as a column. Since it never enters the settings, it cannot be
    downloaded later either, when the file is gone.
    """
    if not state.upload or state.settings.of(Compared).names == before.settings.of(Compared).names:
        return state
    of_file: set[str] = set()
    for each in (state, state.withdrawn()):
        with suppress(DataError):
            of_file |= UploadedSeries.of(each).words
    of_file -= {word.casefold() for word in _typed_words(before)}
    withheld = [word for word in _typed_words(state) if word.casefold() in of_file]
    if not withheld:
        return state
    names = ", ".join(word for word in _typed_words(state) if word not in withheld)
    message = (
        f"Not sent to Yahoo Finance, because the file has the same name: {some_of(withheld)}. "
        f"Choose the file's series in its list, or type {YAHOO}{withheld[0].upper()} to download."
    )
    settings = state.settings.with_values(names=names or before.settings.of(Compared).names)
    return replace(state, settings=settings, complaints=(*state.complaints, message))


def selected(state: State, uploaded: UploadedSeries) -> dict[str, Request]:
    """Return a load request for each typed ticker or example and each ticked series, by name.

    A typed word is never a column, nor the path of a file on the server.
    """
    choices = state.settings.of(Compared)
    with_range = needs_bars(state.settings.recipe().requested, choices.measure)
    interval = ticker_arguments(state.settings.interval, state.stale, with_range)
    requests: dict[str, Request] = {}
    for word in _typed_words(state):
        if word.lower() in EXAMPLES:
            requests[word.lower()] = Request("example", word.lower())
        else:
            ticker = word.upper().removeprefix(YAHOO.upper()) or word
            # The download must not take the place of a column of the same name.
            label = YAHOO + ticker if ticker in uploaded.requests else ticker
            requests[label] = Request("ticker", ticker, interval)
    ticked = state.ticked
    if choices.columns:
        ticked = tuple(uploaded.requests)
    elif ticked is None:
        ticked = uploaded.leading[: max(0, MOST_SERIES - len(requests))]
    requests |= {name: uploaded.requests[name] for name in ticked if name in uploaded.requests}
    return {
        name: replace(request, start=choices.since, end=choices.until)
        for name, request in requests.items()
    }


def with_names_ticked(state: State) -> State:
    """Tick the file's series that a program or a link lists in `names`, and take them out of it."""
    if not (state.upload and (text := state.settings.of(Compared).names)):
        return state
    try:
        uploaded = UploadedSeries.of(state)
    except DataError:  # which of the names are columns cannot be told
        return replace(state, settings=state.settings.with_defaults(["names"]))
    with_commas = sorted((name for name in uploaded.requests if re.search("[,;]", name)), key=len)
    pattern = "|".join([*map(re.escape, reversed(with_commas)), r"[^,;\s][^,;]*"])
    ticked, others = [], []
    for entry in map(str.strip, re.findall(pattern, text, re.IGNORECASE)):
        for name in [entry] if labels_named(entry, uploaded.requests) else entry.split():
            labels = labels_matching(name, uploaded.requests, uploaded.leading)
            ticked += labels
            others += [] if labels else [name]
    if not ticked:
        return state
    settings = state.settings.with_values(names=", ".join(others))
    return replace(state, settings=settings, ticked=tuple(dict.fromkeys(ticked)))
