"""The `hurstviz rolling` command, which says whether H changes over time in each series."""

import argparse
from dataclasses import replace
from typing import Any

import pandas as pd

from hurstviz.analysis.rolling.table import roll_with_bands, rolling_options
from hurstviz.analysis.rolling.wording import rolling_sentences
from hurstviz.app.report.document import document
from hurstviz.app.report.summaries import rolling_sheet
from hurstviz.cli import sources
from hurstviz.cli.shared import print_rows, printable, tell, write_report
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
    add("--all-windows", action="store_true", help="print a row for each window too")
    sources.describe(parser, without=("methods", "intervals", "null", "preset", "remove"))


def _count_or_duration(text: str) -> int | str:
    """Parse `--window` or `--step`: digits become an int, and a duration stays a string."""
    return int(text) if text.isdecimal() else text


def run(arguments: dict[str, Any]) -> int:
    """Print the rolling estimates of each series in the sources, and return the exit status."""
    windows = (arguments.pop("window", 500), arguments.pop("step", 1))
    method = arguments.pop("method", "dfa")
    all_windows, sheets = arguments.pop("all_windows", False), []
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
        sentences = rolling_sentences(data, frame)
        if request.report:
            chosen = {"window": windows[0], "step": windows[1], **options.as_dict()}
            sheets.append(replace(rolling_sheet(data, frame, chosen), title=name))
        frame = frame.set_axis([format_label(end) for end in frame.index])
        if not request.output:
            print(printable(_as_text(name, sentences, frame, all_windows)), end="\n\n", flush=True)
            continue
        settings: dict[str, Any] = {"transform": data.transform.name, "method": options.methods[0]}
        settings |= {"window": frame.attrs["window"], "level": options.level, "seed": options.seed}
        for end, numbers in zip(frame.index, frame.to_dict("records"), strict=True):
            rows.append({"series": name, "end": end, **numbers, **settings})
    print_rows(rows, request.output)
    if request.report and sheets:
        write_report(request.report, document(*sheets))
    return request.status


def _as_text(name: str, sentences: list[str], frame: pd.DataFrame, all_windows: bool) -> str:
    """Format the rolling estimates of one series as a heading, sentences, any table, and notes."""
    head = f"{name}: {frame.attrs['label']} in windows of {frame.attrs['window']:,} values"
    if not all_windows:
        hint = "For a row for each window, add --all-windows, --csv or --json."
        return Summary(head, sentences, [], [*frame.attrs["notes"], hint]).text()
    table = [["end", *frame.columns]]
    table += [[end, *(f"{x:.3f}" for x in numbers)] for end, *numbers in frame.itertuples()]
    return Summary(head, sentences, [table], frame.attrs["notes"]).text()
