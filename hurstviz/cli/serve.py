"""The `hurstviz serve` command, which starts the web server of the dashboard."""

import argparse
from typing import Any

from hurstviz.app.server.application import Serving, serve
from hurstviz.cli.shared import add_flags, tell
from hurstviz.options import declared


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the `serve` command to its parser."""
    add = parser.add_argument
    help_text = 'a notebook to serve in place of the dashboard: "explorer", or the path of your own'
    add("notebook", nargs="?", help=help_text)
    add("--host", "--ip", help="address to listen on (127.0.0.1)")
    add("--no-browser", dest="browser", action="store_false", help="do not open a browser")
    add_flags(add, declared(Serving).values())


def run(options: dict[str, Any]) -> int:
    """Serve the dashboard or a notebook until the server stops, and return the exit status."""
    serve(Serving(**options), tell)
    return 0
