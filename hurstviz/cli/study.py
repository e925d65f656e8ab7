"""The `hurstviz study` command, which runs the Monte Carlo study of Weron (2002) or a variant."""

import argparse
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from hurstviz.cli.shared import add_formats, expecting, tell
from hurstviz.core.estimators.registry import DEFAULT_METHODS, METHODS
from hurstviz.core.simulation.catalogue import PROCESSES
from hurstviz.errors import DataError, OptionError
from hurstviz.export import STAMP, rows_to_csv, to_json
from hurstviz.options import declared
from hurstviz.paper.study import Study, StudyInterrupted, study


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the `study` command to its parser."""
    add = parser.add_argument
    numbers = expecting("whole numbers, such as 16,32,64", _whole_numbers)
    add("--lengths", type=numbers, nargs="+", metavar="L", help="(256,512,…,65536)")
    add("--paths", type=int, help="for each length (10,000)")
    add("--seed", type=int, help="(0)")
    methods_help = f"some of {', '.join(METHODS)} ({','.join(DEFAULT_METHODS)})"
    add("--methods", type=lambda text: text.split(","), help=methods_help)
    add("--process", help=f"{', '.join(PROCESSES)} (white)")
    for name in dict.fromkeys(
        name for process_class in PROCESSES.values() for name in declared(process_class)
    ):
        owners = [
            process
            for process, process_class in PROCESSES.items()
            if name in declared(process_class)
        ]
        add(f"--{name}", type=float, help=f"parameter of {', '.join(owners)}")
    add("--rs-min-scale", type=int, metavar="N", help="(50)")
    add("--dfa-min-scales", type=numbers, metavar="N,N", help="(10,50)")
    add("--k-exponent", type=float, metavar="X", help="GPH uses L to this power frequencies (0.5)")
    add("--scales", help="dyadic, log or divisors (dyadic)")
    add("--fits", action="store_true", help="print the fitted Tables 2-4 instead of the summary")
    add("--scheduler", metavar="ADDRESS", help="spread the work over this Dask cluster")
    add("--progress", action=argparse.BooleanOptionalAction, help="show a bar (on a terminal)")
    add_formats(parser)


def _whole_numbers(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]


def run(arguments: dict[str, Any]) -> int:
    """Run the study, print its table, and return the exit status.

    After Ctrl-C, the results for the series lengths that were finished are still printed.
    """
    output, fits = arguments.pop("format", None), arguments.pop("fits", False)
    if "lengths" in arguments:
        arguments["lengths"] = [length for group in arguments["lengths"] for length in group]
    with _executor(arguments.pop("scheduler", None)) as executor:
        try:
            _print(study(**arguments, executor=executor), output, fits)
        except StudyInterrupted as interruption:
            if interruption.study.lengths:
                _print(interruption.study, output, fits)
            tell(f"hurstviz: interrupted; {len(interruption.study.lengths)} lengths were finished")
            return 130
    return 0


@contextmanager
def _executor(address: str | None) -> Iterator[Executor | None]:
    """Provide an executor on the Dask cluster at this address, or None if there is no address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise OptionError(
            '--scheduler needs Dask: run pip install ".[dask]" in the hurstviz folder.'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            tell("hurstviz: the cluster has no workers yet; waiting for one")
        yield client.get_executor(pure=False)


def _print(study: Study, output: str | None, fits: bool) -> None:
    """Print the study's summary table, or with `fits` its fitted formulas, as text, JSON or CSV."""
    frame = study.fits() if fits else study.to_frame()
    rows: list[Any] = frame.to_dict("records")
    if output == "json":
        settings = {"process": repr(study.process), "paths": study.paths, "seed": study.seed}
        labels = {column.name: column.label for column in study.columns}
        print(to_json({**STAMP, **settings, "methods": labels, "rows": rows}), end="")
    elif output == "csv":
        print(rows_to_csv(rows), end="")
    else:
        print(frame.to_string(index=False, float_format="{:.4f}".format, na_rep="–"))
