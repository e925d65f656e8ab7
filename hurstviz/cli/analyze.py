"""Say whether each source has long memory."""

import argparse
import os
import sys
from typing import TYPE_CHECKING, Any

from hurstviz.cli.shared import add_flags, add_formats, printable, tell, write_to
from hurstviz.errors import ChoiceNeeded, DataError, DownloadError, OptionError
from hurstviz.options import declared

if TYPE_CHECKING:
    from hurstviz.analysis.result import Analysis

_TICKER_OPTIONS = ("interval", "stale")


def describe(parser: argparse.ArgumentParser) -> None:
    from hurstviz.analysis.options import AnalysisOptions
    from hurstviz.analysis.recipe import Recipe
    from hurstviz.sources.files import READ_OPTIONS

    kinds = "a file, an example, yahoo:TICKER, or - for stdin"
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help=kinds)
    add_formats(parser)
    parser.add_argument("--report", metavar="FILE", help="also write a self-contained HTML report")
    add = parser.add_argument_group("analysis").add_argument
    add_flags(add, (declared(Recipe) | AnalysisOptions.declared()).values())
    repeated: dict[str, Any] = {"dest": "cutoffs", "action": "append", "metavar": "METHOD=N"}
    add("--cutoff", type=_cutoff, help="one method's cutoff", **repeated)
    add = parser.add_argument_group("data").add_argument
    add("--start", help="first date, such as 1995 or 1995-03-01")
    add("--end", help="last date, inclusive")
    add("--interval", choices=["daily", "weekly", "monthly"], help="of a ticker's prices")
    add("--stale", action="store_true", help="accept a ticker's cached prices if Yahoo fails")
    for name, meaning in READ_OPTIONS.items():
        add(f"--{name.replace('_', '-')}", help=meaning.replace("%", "%%"))


def _cutoff(text: str) -> tuple[str, int]:
    method, _, value = text.partition("=")
    if not value.isdecimal():
        raise argparse.ArgumentTypeError(
            f"expected a method and a number, such as dfa=20; got {text!r}"
        )
    return method, int(value)


def run(given: dict[str, Any]) -> int:
    from hurstviz.analysis.analyze import analyze_prepared
    from hurstviz.analysis.options import AnalysisOptions
    from hurstviz.analysis.prepare import prepare
    from hurstviz.analysis.recipe import Recipe
    from hurstviz.sources.files import READ_OPTIONS

    sources, output = given.pop("sources"), given.pop("format", None)
    report, paper = given.pop("report", None), given.get("preset") == "paper"
    recipe = Recipe(
        **{name: given.pop(name) for name in declared(Recipe) if name in given}, paper=paper
    )
    loading = {
        name: given.pop(name)
        for name in ("start", "end", *_TICKER_OPTIONS, *READ_OPTIONS)
        if name in given
    }
    options = AnalysisOptions.of(given | {"cutoffs": dict(given.get("cutoffs", []))})
    if sources.count("-") > 1:
        raise OptionError("Standard input (-) can be read only once.")
    files = [source for source in sources if os.path.exists(source)]
    if report and os.path.exists(report) and any(os.path.samefile(one, report) for one in files):
        raise OptionError(f"The report would overwrite the source {report}. Give it another name.")

    outcomes: list[tuple[str, Analysis | str]] = []
    status = 0
    for source in sources:
        try:
            data = prepare(_load(source, loading, alone=len(sources) == 1), recipe)
            analysis = analyze_prepared(data, options)
        except (DataError, DownloadError) as error:
            tell(f"hurstviz: {source}: {error}{_as_flag(error)}")
            outcomes.append((source, str(error)))
            status = max(status, 2 if isinstance(error, OptionError) else 1)
            continue
        outcomes.append((source, analysis))
        if not output:
            heading = f"== {source}\n" if len(sources) > 1 else ""
            print(printable(f"{heading}{analysis}"), end="\n\n" if heading else "\n", flush=True)
    _finish(outcomes, output, report)
    return status


def _load(source: str, loading: dict[str, Any], alone: bool) -> Any:
    """Among several sources, each takes the options of its own kind."""
    from hurstviz.sources.load import is_example, is_ticker, load

    def applies(name: str) -> bool:
        if alone or name in ("start", "end"):
            return True
        return not is_example(source) and (name in _TICKER_OPTIONS) == is_ticker(source)

    options = {name: value for name, value in loading.items() if applies(name)}
    if source == "-":
        return load(sys.stdin.buffer, name="stdin", **options)
    return load(source, **options)


def _as_flag(error: Exception) -> str:
    if isinstance(error, ChoiceNeeded):
        return f" On the command line that is --{error.option.replace('_', '-')}."
    return " On the command line that is --stale." if getattr(error, "cached_on", None) else ""


def _finish(
    outcomes: "list[tuple[str, Analysis | str]]", output: str | None, path: str | None
) -> None:
    from hurstviz.analysis.export import STAMP, rows_to_csv, to_json
    from hurstviz.plots.report import report

    analyses = [(source, result) for source, result in outcomes if not isinstance(result, str)]
    if output == "json":
        records = [
            {"source": source}
            | ({**STAMP, "error": one} if isinstance(one, str) else one.as_record())
            for source, one in outcomes
        ]
        print(to_json(records), end="")
    elif output == "csv":
        rows = ({"source": source, **row} for source, one in analyses for row in one.csv_rows())
        print(rows_to_csv(rows), end="")
    if path and analyses:
        write_to(path, lambda file: report(*(one for _, one in analyses), path=file))
