"""Find the files that are installed with the package: data, JavaScript and lesson notebooks."""

import re
from base64 import b64encode
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
EXPLORER = "explorer.ipynb"
# Listed one by one, so that the server never offers a user's own notebook from the same folder.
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
    """Return the path of a file that is distributed with hurstviz.

    Such files are inside the package folder in an installed wheel, and next to it in a source
    checkout.
    """
    inside = _PACKAGE / relative
    return inside if inside.exists() else _PACKAGE.parent / relative


def bundled(module: Path) -> str:
    """Return the source of a JavaScript (ES) module with its relative imports inlined.

    The result is loaded as a single string, from which relative paths cannot be resolved. So each
    import such as "./a.js" is replaced, recursively, by a `data:` URL that contains that file.
    """

    def inlined(relative: re.Match[str]) -> str:
        content = b64encode(bundled(module.parent / relative[0]).encode()).decode()
        return f"data:text/javascript;base64,{content}"

    source = module.read_text(encoding="utf-8") + f"//# sourceURL=hurstviz/{module.name}"
    return re.sub(r'(?<=from ")\.[^"]+', inlined, source)


def lessons_nearby() -> dict[str, str]:
    """Return the title of each lesson notebook in the working directory, keyed by file name.

    The dashboard can link only to lessons that are in the same folder as the running notebook.
    """
    return {name: title for name, title in LESSONS.items() if Path(name).is_file()}
