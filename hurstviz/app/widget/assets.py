"""The JavaScript and the styles of the page, as text for a widget or a report to carry."""

from pathlib import Path

from hurstviz.resources import bundled

_STATIC = Path(__file__).parents[1] / "static"
_STYLES = ["surface.css", "screener.css", "../../core/plots/static/tools.css", "print.css"]


def script(name: str) -> str:
    """Return a JavaScript module of the page, with all that it imports."""
    return bundled(_STATIC / name)


def styles(*further: str) -> str:
    """Return the page's style sheets, followed by those with these names."""
    return "".join((_STATIC / name).read_text(encoding="utf-8") for name in [*_STYLES, *further])
