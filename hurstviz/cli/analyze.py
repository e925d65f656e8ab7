"""The `hurstviz analyze` command, which prints the verdict on long memory for each source."""

import argparse
from typing import Any

from hurstviz.analysis.analyze import analyze_prepared, conclude, estimate_all
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import Analysis
from hurstviz.cli import sources
from hurstviz.cli.shared import print_rows, printable, write_report
from hurstviz.errors import DataError, DownloadError
from hurstviz.export import STAMP
from hurstviz.progress import progress_bar
from hurstviz.series.prepare import prepare
from hurstviz.verdict.explanation import Explanation


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the `analyze` command to its parser."""
    sources.describe(parser)
    help_text = "if white noise is rejected, print the tests against the other nulls too"
    parser.add_argument("--rivals", action="store_true", help=help_text)
    help_text = "give the volatility of each price its own place in the report's menu"
    parser.add_argument("--with-volatility", action="store_true", help=help_text)


def run(arguments: dict[str, Any]) -> int:
    """Analyse each source, print the results, write any report, and return the exit status."""
    with_volatility = arguments.pop("with_volatility", False) and "report" in arguments
    rivals, request = arguments.pop("rivals", False), sources.Request(arguments)
    options = AnalysisOptions.of(request.options)
    analyses, rows = [], []
    for source in request.sources:
        heading = f"== {source}\n" if len(request.sources) > 1 else ""
        printed = ""
        try:
            data = prepare(request.load(source), request.recipe)
            explanation = Explanation(data, options.level)
            estimates = estimate_all(explanation, options)
            is_final = not (options.null or data.transform.measures_volatility)
            if is_final and not request.output:  # the headline need not wait for the bands
                print(printable(printed := f"{heading}{explanation.verdict}\n"), end="", flush=True)
            with progress_bar() as progress:
                analysis = conclude(explanation, options, estimates, progress)
                if rivals or request.output == "json":
                    analysis.try_rivals(progress)
            analyses += [analysis, *(_volatility_of(analysis) if with_volatility else [])]
        except (DataError, DownloadError) as error:
            request.complain(source, error)
            if request.output == "json":
                rows.append({"source": source, **STAMP, "error": str(error)})
            continue
        if request.output:
            source_rows = analysis.csv_rows() if request.output == "csv" else [analysis.as_record()]
            rows += [{"source": source, **row} for row in source_rows]
        else:
            text = (heading + analysis.summary(rivals).text()).removeprefix(printed)
            print(printable(text), end="\n\n" if heading else "\n", flush=True)
    print_rows(rows, request.output)
    if request.report and analyses:
        from hurstviz.app.reporting import report  # only a report needs the page's code

        write_report(request.report, report(*analyses))
    return request.status


def _volatility_of(analysis: Analysis) -> list[Analysis]:
    """Return a list of the analysis of a price's volatility; empty for any other series."""
    if not (explanation := analysis.explanation.volatility):
        return []
    with progress_bar() as progress:
        return [analyze_prepared(explanation.data, analysis.options, progress)]
