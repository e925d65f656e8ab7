"""The teaching notebooks, as the page links to them and the server offers them."""

from pathlib import Path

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


def lessons_nearby() -> dict[str, str]:
    """Only those beside the running notebook have an address that the page knows."""
    return {name: title for name, title in LESSONS.items() if Path(name).is_file()}
