"""Numbers, lists, tables and whole results as people read them, in plain text and in HTML."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

TextTable = list[list[str]]  # the first row is the header


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def signed(number: float) -> str:
    return f"{number:+z.1f}".replace("-", "−")


def span(low: float, high: float) -> str:
    return "–" if math.isnan(low) else f"{low:.3f} to {high:.3f}"


def with_digits_for(width: float, *numbers: float) -> list[str]:
    """The numbers with as many digits as show two of this width, such as an interval's."""
    largest = max(map(abs, numbers))
    if not 0 < width < math.inf:
        width = 0.1 * largest or 0.1
    last_digit = math.floor(math.log10(width)) - 1
    if last_digit < -9 or largest >= 1e15:  # too many zeros to count
        digits = min(15, max(1, math.floor(math.log10(largest or width)) - last_digit))
        return [f"{number:z.{digits}e}".replace("-", "−", number < 0) for number in numbers]
    return [f"{number:z,.{max(0, -last_digit)}f}".replace("-", "−") for number in numbers]


def show_p(pvalue: float) -> str:
    """A p-value with enough digits that it is never rounded across 0.01, 0.05 or 0.10."""
    if pvalue < 0.001:
        return "< 0.001"
    digits = 2 if pvalue >= 0.105 else 3
    while round(pvalue, digits) in (0.01, 0.05, 0.1) and round(pvalue, digits) < pvalue:
        digits += 1
    return f"{pvalue:.{digits}f}"


def p_is(pvalue: float) -> str:
    shown = show_p(pvalue)
    return f"p {shown}" if shown.startswith("<") else f"p = {shown}"


def and_list(words: Sequence[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def capital(words: str) -> str:
    return words[0].upper() + words[1:]


def table_text(table: TextTable) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
    return "\n".join(lines)


def table_html(table: TextTable) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row(cells, "td") for cells in table[1:])
    return without_mathjax(
        f"<table><thead>{row(table[0], 'th')}</thead><tbody>{body}</tbody></table>"
    )


def list_html(items: Iterable[str]) -> str:
    return without_mathjax(f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>")


def without_mathjax(html: str) -> str:
    """Keep a notebook's MathJax from reading the text between two dollar signs as a formula."""
    return html.replace("$", "<span>$</span>")


class Summary(NamedTuple):
    """What a result shows: a headline, the lines under it, tables and a list of notes."""

    headline: str = ""
    lines: Sequence[str] = ()
    tables: Sequence[TextTable] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        opening = "\n".join([self.headline, *self.lines])
        bullets = "\n".join(f"- {note}" for note in self.notes)
        return "\n\n".join(filter(None, [opening, *map(table_text, self.tables), bullets]))

    def html(self) -> str:
        opening = "<br>".join([f"<b>{escape(self.headline)}</b>", *map(escape, self.lines)])
        paragraph = without_mathjax(f"<p>{opening}</p>") if self.headline else ""
        return paragraph + "".join(map(table_html, self.tables)) + list_html(self.notes)


class Printed(ABC):
    """A result that shows its `summary`, as text in a terminal and as HTML in a notebook."""

    @abstractmethod
    def summary(self) -> Summary: ...

    def __repr__(self) -> str:
        return self.summary().text()

    def _repr_html_(self) -> str:
        return self.summary().html()


def some_of(names: Sequence[str], noun: str = "series") -> str:
    """A few by name, and more by their number."""
    few = len(names) == 1 or (len(names) <= 5 and sum(map(len, names)) <= 70)
    return and_list(names) if few else f"{len(names):,} {noun}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shorten(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def first_few(names: Sequence[str], most: int = 8, longest: int = 40) -> str:
    """The list cut short for a message: "a, b and 7 more"."""
    shown = ", ".join(shorten(name, longest) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
