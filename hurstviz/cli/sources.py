"""The flags that the `analyze`, `compare` and `rolling` commands share, and loading their data."""

import argparse
import os
import sys
from collections.abc import Collection, Iterator
from typing import Any

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.cli.shared import add_flags, add_formats, exit_status, expecting, tell
from hurstviz.errors import ChoiceNeeded, DataError, DownloadError, OptionError
from hurstviz.options import declared
from hurstviz.series.recipe import Recipe
from hurstviz.sources.files import MAX_BYTES, READ_OPTIONS
from hurstviz.sources.load import is_example, is_ticker, load, load_table, restrict
from hurstviz.sources.several import series_in

_TICKER_OPTIONS = ("interval", "stale")


def describe(parser: argparse.ArgumentParser, without: Collection[str] = ()) -> None:
    """Add the data sources and the shared flags to a parser, except those named in `without`."""
    kinds = "a file, an example, yahoo:TICKER, or - for stdin"
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help=kinds)
    add_formats(parser)
    if "report" not in without:
        help_text = "also write a self-contained HTML report"
        parser.add_argument("--report", metavar="FILE", help=help_text)
    add = parser.add_argument_group("analysis").add_argument
    options = declared(Recipe) | AnalysisOptions.declared()
    add_flags(add, (option for name, option in options.items() if name not in without))
    repeated: dict[str, Any] = {"dest": "cutoffs", "action": "append", "metavar": "METHOD=N"}
    cutoff = expecting("a method and a number, such as dfa=20", _cutoff)
    add("--cutoff", type=cutoff, help="one method's cutoff", **repeated)
    add = parser.add_argument_group("data").add_argument
    add("--start", help="first date, such as 1995 or 1995-03-01")
    add("--end", help="last date, inclusive")
    add("--interval", choices=["daily", "weekly", "monthly"], help="of a ticker's prices")
    add("--stale", action="store_true", help="accept a ticker's cached prices if Yahoo fails")
    add_flags(add, READ_OPTIONS.values())


def _cutoff(text: str) -> tuple[str, int]:
    """Parse a `--cutoff` value such as "dfa=20" into the method's name and the number."""
    method, _, value = text.partition("=")
    if not value.isdecimal():
        raise ValueError(text)
    return method, int(value)


class Request:
    """The command-line options, split into those for loading, preparation, analysis and output.

    `status` is the exit status so far, which rises when a series fails.
    """

    def __init__(self, given: dict[str, Any]) -> None:
        def take(*names: str) -> dict[str, Any]:
            return {name: given.pop(name) for name in names if name in given}

        self.sources: list[str] = given.pop("sources")
        self.output: str | None = given.pop("format", None)
        self.report: str | None = given.pop("report", None)
        self.recipe = Recipe(**take(*declared(Recipe)), paper=given.get("preset") == "paper")
        self.loading = take("start", "end", *_TICKER_OPTIONS, *READ_OPTIONS)
        self.options = given | {"cutoffs": dict(given.get("cutoffs", []))}  # the remaining flags
        self.with_range = self.recipe.requested.needs_bars
        self.status = 0
        if self.sources.count("-") > 1:
            raise OptionError("Standard input (-) can be read only once.")
        if self.report and any(_same_file(source, self.report) for source in self.sources):
            raise OptionError(
                f"The report would overwrite the source {self.report}. Give it another name."
            )

    def complain(self, name: str, error: Exception) -> None:
        """Print the error for one series and record a non-zero exit status, without stopping."""
        tell(f"hurstviz: {name}: {error}{_flag_hint(error)}")
        self.status = max(self.status, exit_status(error))

    def load(self, source: str) -> Any:
        """Load the single series of a source: a file, an example, a ticker, or "-" for stdin."""
        content, options = self._load_arguments(source)
        return load(content, **options)

    def each_series(self) -> Iterator[tuple[str, Any]]:
        """Yield (name, series) for every series in every source, including each column of a table.

        If loading fails, the exception is yielded in place of the series.
        """
        for source in dict.fromkeys(self.sources):
            prefix = f"{source}: " if len(self.sources) > 1 else ""
            try:
                for name, series in _series_in_source(*self._load_arguments(source)):
                    yield prefix + name if name else source, series
            except (DataError, DownloadError) as error:
                yield source, error

    def _load_arguments(self, source: str) -> tuple[Any, dict[str, Any]]:
        """Return the data argument and the keyword options with which to load one source.

        If there are several sources, files get only the file options and tickers only the ticker
        options. `--start` and `--end` apply to all.
        """

        def applies(name: str) -> bool:
            if len(self.sources) == 1 or name in ("start", "end"):
                return True
            return not is_example(source) and (name in _TICKER_OPTIONS) == is_ticker(source)

        options = {name: value for name, value in self.loading.items() if applies(name)}
        if self.with_range and is_ticker(source):
            options["with_range"] = True
        if source == "-":
            return sys.stdin.buffer.read(MAX_BYTES + 1), options | {"name": "stdin"}
        return source, options


def _series_in_source(content: Any, options: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield (name, series) for each series in one source. The name is "" if there is only one.

    If one of several series cannot be read, its exception is yielded in place of the series.
    """
    if is_example(content) or is_ticker(content):
        yield "", load(content, **options)
        return
    date_range = options.pop("start", None), options.pop("end", None)
    selection = {name: options.pop(name) for name in ("column", "ticker") if name in options}
    table = load_table(content, **options)
    named = series_in(table, **selection)
    if len(named) < 2:
        yield (
            "",
            restrict(table.pick(selection.get("column"), selection.get("ticker")), *date_range),
        )
        return
    for name, pick in named:
        try:
            yield name, restrict(pick(), *date_range)
        except DataError as error:
            yield name, error


def _same_file(first: str, second: str) -> bool:
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)


def _flag_hint(error: Exception) -> str:
    """Return a sentence that names the command-line flag that resolves the error, or ""."""
    if isinstance(error, ChoiceNeeded):
        return f" On the command line that is --{error.option.replace('_', '-')}."
    return " On the command line that is --stale." if getattr(error, "cached_on", None) else ""
