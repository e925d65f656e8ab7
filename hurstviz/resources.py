"""The files that ship with the code: data, scripts for the browser and the lessons."""

import re
from base64 import b64encode
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
EXPLORER = "explorer.ipynb"
# By name, not by pattern: the server must not offer a notebook that someone keeps beside them.
LESSONS = {
    "1-long-memory.ipynb": "1. Long memory",
    "2-estimators.ipynb": "2. Estimators",
    "3-how-sure.ipynb": "3. How sure",
    "4-markets.ipynb": "4. Markets",
    "5-traps.ipynb": "5. Traps",
    "6-the-paper.ipynb": "6. The paper",
    "7-your-own-app.ipynb": "7. Your own app",
}


def shipped(relative: str) -> Path:
    """The path of a shipped file: beside the package in a checkout, and inside it in a wheel."""
    inside = _PACKAGE / relative
    return inside if inside.exists() else _PACKAGE.parent / relative


def bundled(module: Path) -> str:
    """An ES module as one text, which has no folder: "./a.js" becomes a URL that holds a.js."""

    def inlined(relative: re.Match[str]) -> str:
        content = b64encode(bundled(module.parent / relative[0]).encode()).decode()
        return f"data:text/javascript;base64,{content}"

    source = module.read_text(encoding="utf-8") + f"//# sourceURL=hurstviz/{module.name}"
    return re.sub(r'(?<=from ")\.[^"]+', inlined, source)


def lessons_nearby() -> dict[str, str]:
    """The lessons beside the running notebook, since only those have an address the page knows."""
    return {name: title for name, title in LESSONS.items() if Path(name).is_file()}
