"""Files that sit beside the package in a checkout and inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def shipped(relative: str) -> Path:
    inside = _PACKAGE / relative
    return inside if inside.exists() else _PACKAGE.parent / relative
