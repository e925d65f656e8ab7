"""The `hurstviz rolling` command, which prints H in rolling windows of each series."""

import argparse
from typing import Any

import pandas as pd

from hurstviz.analysis.rolling.table import roll_with_bands, rolling_options
from hurstviz.cli import sources
from hurstviz.cli.shared import print_rows, printable, tell
from hurstviz.core.estimators.registry import METHODS
from hurstviz.errors import DataError, OptionError
from hurstviz.progress import progress_bar
from hurstviz.series.prepare import prepare
from hurstviz.sources.tidy import format_label
from hurstviz.text import Summary


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the `rolling` command to its parser."""
    add = parser.add_argument_group("windows").add_argument
    add(
        "--window",
        type=_count_or_duration,
        help="a number of values, or a duration such as 365D (500)",
    )
    add("--step", type=_count_or_duration, help="the same, between the ends of two windows (1)")
    add("--method", help=f"one of {', '.join(METHODS)} (dfa)")
    add("--null", choices=["white"], help="make the whole path's band that of white noise")
    help_text = "leave out the band for the whole path"
    add("--no-simultaneous", dest="simultaneous", action="store_false", help=help_text)
    sources.describe(parser, without=("report", "methods", "intervals", "null", "preset", "remove"))


def _count_or_duration(text: str) -> int | str:
    """Parse `--window` or `--step`: digits become an int, and a duration stays a string."""
    return int(text) if text.isdecimal() else text


def run(arguments: dict[str, Any]) -> int:
    """Print the rolling estimates of each series in the sources, and return the exit status."""
    windows = (arguments.pop("window", 500), arguments.pop("step", 1))
    method = arguments.pop("method", "dfa")
    simultaneous, request = arguments.pop("simultaneous", True), sources.Request(arguments)
    options = rolling_options(method, **request.options)
    rows: list[dict[Any, Any]] = []
    for name, series in request.each_series():
        if not isinstance(series, Exception):
            try:
                with progress_bar() as progress:
                    data = prepare(series, request.recipe)
                    frame, warnings = roll_with_bands(
                        data, *windows, options, simultaneous, progress
                    )
            except OptionError:
                raise
            except DataError as error:
                series = error
        if isinstance(series, Exception):
            request.complain(name, series)
            if request.output == "json":
                rows.append({"series": name, "error": str(series)})
            continue
        for warning in warnings:
            tell(f"hurstviz: {name}: {warning}")
        frame = frame.set_axis([format_label(end) for end in frame.index])
        if not request.output:
            print(printable(_as_text(name, frame)), end="\n\n", flush=True)
            continue
        settings: dict[str, Any] = {"transform": data.transform.name, "method": options.methods[0]}
        settings |= {"window": frame.attrs["window"], "level": options.level, "seed": options.seed}
        for end, numbers in zip(frame.index, frame.to_dict("records"), strict=True):
            rows.append({"series": name, "end": end, **numbers, **settings})
    print_rows(rows, request.output)
    return request.status


def _as_text(name: str, frame: pd.DataFrame) -> str:
    """Format the rolling estimates of one series as a heading, a plain-text table and notes."""
    table = [["end", *frame.columns]]
    table += [[end, *(f"{x:.3f}" for x in numbers)] for end, *numbers in frame.itertuples()]
    head = f"{name}: {frame.attrs['label']} in windows of {frame.attrs['window']:,} values"
    return Summary(head, [], [table], frame.attrs["notes"]).text()
