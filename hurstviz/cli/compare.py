"""The `hurstviz compare` command, which analyses several series and prints them in one table."""

import argparse
from typing import Any

from hurstviz.analysis.compare import compare_named, needs_bars, volatility_measure
from hurstviz.analysis.comparison import MEASURES, Comparison
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.report.document import document
from hurstviz.app.report.summaries import sheet_of_comparison
from hurstviz.cli import sources
from hurstviz.cli.shared import print_rows, printable, tell, write_report
from hurstviz.errors import DataError
from hurstviz.progress import progress_bar


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the `compare` command to its parser."""
    sources.describe(parser)
    help_text = "give signed returns no second row for their volatility"
    parser.add_argument("--no-absolute", dest="absolute", action="store_false", help=help_text)
    help_text = (
        "the measure in that row: absolute returns, or log range where there are highs and lows"
    )
    parser.add_argument("--volatility", metavar="MEASURE", help=help_text)
    help_text = "print each method's estimate and test, with a row for each volatility"
    parser.add_argument("--classical", action="store_true", help=help_text)
    help_text = "test each series for a change in H at this date, such as 2020-03"
    parser.add_argument("--split", metavar="DATE", help=help_text)


def run(arguments: dict[str, Any]) -> int:
    """Compare all series in the sources, print the table, and return the exit status."""
    measure = volatility_measure(
        arguments.pop("volatility", MEASURES[0]), arguments.pop("absolute", True)
    )
    split = arguments.pop("split", None)
    classical, request = arguments.pop("classical", False), sources.Request(arguments)
    request.with_range |= needs_bars(measure)
    options = AnalysisOptions.of(request.options)
    named = dict(request.each_series())
    unread = {name: named.pop(name) for name in list(named) if isinstance(named[name], Exception)}
    for name, error in unread.items():
        request.complain(name, error)
    with progress_bar() as progress:
        analysed = compare_named(named, request.recipe, measure, options, progress=progress)
    for name, message in analysed.failures.items():
        request.complain(name, DataError(message))
    failures = {name: str(error) for name, error in unread.items()} | analysed.failures
    comparison = Comparison.of(analysed.analyses, failures)
    if split is not None:
        with progress_bar() as progress:
            comparison = comparison.split_at(split, progress)
    for name, message in (
        comparison.before_after.failures.items() if comparison.before_after else ()
    ):
        request.complain(name, DataError(message))

    if request.output:
        print_rows(comparison.rows(), request.output)
    elif comparison.analyses:
        print(printable(comparison.summary(classical)._replace(notes=()).text()))
    for note in comparison.notes:
        tell(note)
    if request.report and comparison.analyses:
        write_report(request.report, document(sheet_of_comparison(comparison, classical)))
    return request.status
