"""The `hurstviz lessons` command, which copies the teaching notebooks to a folder."""

import argparse
import json
import re
from pathlib import Path
from typing import Any

from hurstviz.cli.shared import tell
from hurstviz.errors import DataError
from hurstviz.resources import EXPLORER, LESSONS, shipped

_ANSWER = re.compile(r"<details><summary>Answer</summary>.*?</details>(<br>)?\n*", re.DOTALL)


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the `lessons` command to its parser."""
    parser.add_argument("folder", metavar="FOLDER", help="where to write the notebooks")
    help_text = "leave out the answers to the exercises"
    parser.add_argument("--no-answers", dest="answers", action="store_false", help=help_text)


def run(arguments: dict[str, Any]) -> int:
    """Copy the notebooks to the chosen folder without overwriting, and return the exit status."""
    folder, names = Path(arguments["folder"]), [*LESSONS, EXPLORER, "dashboard.ipynb"]
    if existing := [name for name in names if (folder / name).exists()]:
        raise DataError(
            f"{folder / existing[0]} exists, and would be overwritten. Choose another folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            notebook = json.loads(shipped(f"notebooks/{name}").read_text(encoding="utf-8"))
            if not arguments.get("answers", True):
                _remove_answers(notebook)
            text = json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise DataError(f"Cannot write to {folder}: {error.strerror}.") from None
    tell(f"Wrote {len(names)} notebooks to {folder}.")
    return 0


def _remove_answers(notebook: dict[str, Any]) -> None:
    """Delete the collapsible "Answer" blocks from a notebook's Markdown cells, in place."""
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _ANSWER.sub("", "".join(cell["source"])).splitlines(keepends=True)
