"""The `compare` command: its flags, and what it runs."""

import argparse
from typing import Any

from hurstviz.analysis.compare import MEASURES, Comparison, compare_named, volatility_measure
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.cli import sources
from hurstviz.cli.analyze import write_report
from hurstviz.cli.shared import print_rows, printable, tell
from hurstviz.errors import DataError
from hurstviz.preparation.transforms import LOG_RANGE
from hurstviz.progress import progress_bar
from hurstviz.text import table_text


def describe(parser: argparse.ArgumentParser) -> None:
    sources.describe(parser)
    about = "give signed returns no second row for their volatility"
    parser.add_argument("--no-absolute", dest="absolute", action="store_false", help=about)
    about = "the measure in that row: absolute returns, or log range where there are highs and lows"
    parser.add_argument("--volatility", metavar="MEASURE", help=about)


def run(given: dict[str, Any]) -> int:
    measure = volatility_measure(given.pop("volatility", MEASURES[0]), given.pop("absolute", True))
    request = sources.Request(given)
    request.with_range |= measure == LOG_RANGE
    options = AnalysisOptions.of(request.options)
    named = dict(request.each_series())
    unread = {name: named.pop(name) for name in list(named) if isinstance(named[name], Exception)}
    for name, error in unread.items():
        request.complain(name, error)
    with progress_bar() as progress:
        found = compare_named(named, request.recipe, measure, options, progress=progress)
    for name, why in found.failures.items():
        request.complain(name, DataError(why))
    failures = {name: str(error) for name, error in unread.items()} | found.failures
    comparison = Comparison.of(found.analyses, failures)

    if request.output:
        print_rows(comparison.rows(), request.output)
    elif comparison.analyses:
        print(printable(table_text(comparison.table())))
    for note in comparison.notes:
        tell(note)
    write_report(comparison.analyses.values(), request.report)
    return request.status
