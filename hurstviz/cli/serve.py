"""Serve the page."""

import argparse
from typing import Any

from hurstviz.cli.shared import tell, within


def describe(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--host", "--ip", help="address to listen on (127.0.0.1)")
    add("--port", type=within(0, 65_535), help="port (the first free one from 8866)")
    add("--no-browser", dest="browser", action="store_false", help="do not open a browser")
    add("--max-visitors", type=within(1, 10_000), metavar="N", help="pages open at once (20)")
    add("--preheat", type=within(0, 100), metavar="N", help="kernels kept ready (2)")
    add(
        "--cull-after",
        type=within(1, 86_400),
        metavar="SECONDS",
        help="end a kernel whose page is gone (120)",
    )
    add("--base-url", metavar="PATH", help="path under which a proxy offers the page (/)")


def run(options: dict[str, Any]) -> int:
    from hurstviz.app.server import Serving, serve

    serve(Serving(**options), tell)
    return 0
