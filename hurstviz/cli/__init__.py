"""The `hurstviz` command. Data go to stdout, progress and errors to stderr.

The exit status is 0, 1 for bad data, 2 for bad usage, and 130 after Ctrl-C.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from hurstviz._version import __version__
from hurstviz.cli.shared import exit_status, tell
from hurstviz.errors import DataError, DownloadError

_COMMANDS = {
    "serve": "Serve the page.",
    "analyze": "Say whether each source trends or reverts, and whether it has long memory.",
    "compare": "Analyse several series side by side, allowing for their number.",
    "rolling": "Estimate H through time, and say whether it changes.",
    "study": "Run the paper's Monte Carlo study, or a variation of it.",
    "lessons": "Copy the lessons to a folder, with or without their answers.",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, by default `serve`, and return its exit status."""
    argv = list(sys.argv[1:] if arguments is None else arguments)
    if not argv or (argv[0].startswith("-") and argv[0] not in ("-h", "--help", "--version")):
        argv.insert(0, "serve")
    parser = argparse.ArgumentParser(
        prog="hurstviz",
        description="Does this time series have long memory? With no command, serves the page.",
    )
    parser.add_argument("--version", action="version", version=f"hurstviz {__version__}")
    commands = parser.add_subparsers(required=True)
    for name, description in _COMMANDS.items():
        command = commands.add_parser(
            name, help=description, description=description, argument_default=argparse.SUPPRESS
        )
        if name == argv[0]:  # only the chosen command is imported, so that --help is quick
            module = import_module(f"hurstviz.cli.{name}")
            module.describe(command)
    options = vars(parser.parse_args(argv))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        status: int = module.run(options)
        sys.stdout.flush()
        return status
    except (DataError, DownloadError) as error:
        tell(f"hurstviz: {error}")
        return exit_status(error)
    except KeyboardInterrupt:
        tell("hurstviz: interrupted")
        return 130
    except BrokenPipeError:  # as after `| head`; the interpreter must not flush again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
