"""Say whether each source has long memory."""

import argparse
import os
import sys
from typing import TYPE_CHECKING, Any

from hurstviz.cli.shared import add_formats, printable, tell, whole_numbers, write_to
from hurstviz.errors import ChoiceNeeded, DataError, DownloadError, OptionError

if TYPE_CHECKING:
    from hurstviz.analysis.result import Analysis

_TICKER_OPTIONS = ("interval", "stale")


def describe(parser: argparse.ArgumentParser) -> None:
    from hurstviz.sources.files import READ_OPTIONS
    from hurstviz.sources.transforms import TRANSFORMS

    parser.add_argument(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="a file, an example, yahoo:TICKER, or - for stdin",
    )
    add_formats(parser)
    parser.add_argument("--report", metavar="FILE", help="also write a self-contained HTML report")
    add = parser.add_argument_group("analysis").add_argument
    add("--transform", help=", ".join(name.replace(" ", "-") for name in TRANSFORMS))
    add("--preset", help="paper: the settings of the paper's Table 5")
    add("--null", help="test only this one: white, shuffle, sign-flip or ar1")
    add("--level", type=float, help="of bands and verdict (0.95)")
    add("--seed", type=int, help="of the simulations (0)")
    add("--paths", type=int, help="simulated paths (10,000; fewer for very long series)")
    add(
        "--methods",
        type=lambda text: text.split(","),
        help="of rs,dfa,gph,local_whittle (the first three)",
    )
    add("--intervals", action="store_true", help="add a confidence interval for H")
    add("--scales", type=_scales, help="log, dyadic, divisors, or sizes such as 16,32,64")
    add("--min-scale", type=int, metavar="N", help="smallest box (R/S 50, DFA 10)")
    add("--max-scale", type=int, metavar="N", help="largest box (half the length)")
    add("--k", type=int, help="frequencies of the spectral methods")
    add(
        "--cutoff",
        dest="cutoffs",
        type=_cutoff,
        action="append",
        metavar="METHOD=N",
        help="one method's cutoff",
    )
    add("--order", type=int, help="of DFA's polynomial (1)")
    add("--average", help="DFA over boxes: mean or pooled")
    add(
        "--correction",
        type=lambda text: None if text == "none" else text,
        help="of R/S: anis-lloyd, ratio or none",
    )
    add = parser.add_argument_group("data").add_argument
    add("--start", help="first date, such as 1995 or 1995-03-01")
    add("--end", help="last date, inclusive")
    add("--interval", choices=["daily", "weekly", "monthly"], help="of a ticker's prices")
    add("--stale", action="store_true", help="accept a ticker's cached prices if Yahoo fails")
    for name, meaning in READ_OPTIONS.items():
        add(f"--{name.replace('_', '-')}", help=meaning.replace("%", "%%"))


def _scales(text: str) -> str | list[int]:
    return whole_numbers(text) if text[:1].isdigit() else text


def _cutoff(text: str) -> tuple[str, int]:
    method, _, value = text.partition("=")
    if not value.isdecimal():
        raise argparse.ArgumentTypeError(
            f"expected a method and a number, such as dfa=20; got {text!r}"
        )
    return method, int(value)


def run(given: dict[str, Any]) -> int:
    from hurstviz.analysis.analyze import analyze_prepared
    from hurstviz.analysis.options import Options
    from hurstviz.analysis.prepare import prepare
    from hurstviz.sources.files import READ_OPTIONS
    from hurstviz.sources.transforms import transform_name

    sources, output, report = (
        given.pop("sources"),
        given.pop("format", None),
        given.pop("report", None),
    )
    transform = transform_name(given.pop("transform", "auto"))
    loading = {
        name: given.pop(name)
        for name in ("start", "end", *_TICKER_OPTIONS, *READ_OPTIONS)
        if name in given
    }
    options = Options.of(given | {"cutoffs": dict(given.get("cutoffs", []))})
    if sources.count("-") > 1:
        raise OptionError("Standard input (-) can be read only once.")
    if (
        report
        and os.path.exists(report)
        and any(os.path.exists(s) and os.path.samefile(s, report) for s in sources)
    ):
        raise OptionError(f"The report would overwrite the source {report}. Give it another name.")

    outcomes: list[tuple[str, Analysis | str]] = []
    status = 0
    for source in sources:
        try:
            data = prepare(
                _load(source, loading, alone=len(sources) == 1), transform, preset=options.preset
            )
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
    return (
        load(sys.stdin.buffer, name="stdin", **options)
        if source == "-"
        else load(source, **options)
    )


def _as_flag(error: Exception) -> str:
    if isinstance(error, ChoiceNeeded):
        return f" On the command line that is --{error.option.replace('_', '-')}."
    return " On the command line that is --stale." if getattr(error, "cached_on", None) else ""


def _finish(
    outcomes: "list[tuple[str, Analysis | str]]", output: str | None, path: str | None
) -> None:
    from hurstviz.analysis.export import STAMP, as_record, csv_rows, rows_to_csv, to_json
    from hurstviz.plots.report import report

    analyses = [(source, result) for source, result in outcomes if not isinstance(result, str)]
    if output == "json":
        records = [
            {
                "source": source,
                **({**STAMP, "error": result} if isinstance(result, str) else as_record(result)),
            }
            for source, result in outcomes
        ]
        print(to_json(records), end="")
    elif output == "csv":
        print(
            rows_to_csv(
                {"source": source, **row} for source, one in analyses for row in csv_rows(one)
            ),
            end="",
        )
    if path and analyses:
        write_to(path, lambda file: report(*(one for _, one in analyses), path=file))
