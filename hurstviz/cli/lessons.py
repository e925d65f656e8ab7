"""The `lessons` command: its flags, and what it runs."""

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
    parser.add_argument("folder", metavar="FOLDER", help="where to write the notebooks")
    about = "leave out the answers to the exercises"
    parser.add_argument("--no-answers", dest="answers", action="store_false", help=about)


def run(given: dict[str, Any]) -> int:
    folder, names = Path(given["folder"]), [*LESSONS, EXPLORER, "dashboard.ipynb"]
    if taken := [name for name in names if (folder / name).exists()]:
        raise DataError(
            f"{folder / taken[0]} exists, and would be overwritten. Choose another folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            notebook = json.loads(shipped(f"notebooks/{name}").read_text(encoding="utf-8"))
            if not given.get("answers", True):
                _remove_answers(notebook)
            text = json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise DataError(f"Cannot write to {folder}: {error.strerror}.") from None
    tell(f"Wrote {len(names)} notebooks to {folder}.")
    return 0


def _remove_answers(notebook: dict[str, Any]) -> None:
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _ANSWER.sub("", "".join(cell["source"])).splitlines(keepends=True)
