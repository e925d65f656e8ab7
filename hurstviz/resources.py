"""The files that ship with the code."""

import re
from base64 import b64encode
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def shipped(relative: str) -> Path:
    """It sits beside the package in a checkout, and inside it in a wheel."""
    inside = _PACKAGE / relative
    return inside if inside.exists() else _PACKAGE.parent / relative


def bundled(module: Path) -> str:
    """An ES module as one text, which has no folder: "./a.js" becomes a URL that holds a.js."""

    def inlined(relative: re.Match[str]) -> str:
        content = b64encode(bundled(module.parent / relative[0]).encode()).decode()
        return f"data:text/javascript;base64,{content}"

    source = module.read_text(encoding="utf-8") + f"//# sourceURL=hurstviz/{module.name}"
    return re.sub(r'(?<=from ")\.[^"]+', inlined, source)
