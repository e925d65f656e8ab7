"""Format numbers, lists, tables and result summaries for display, as plain text and as HTML."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

TextTable = list[list[str]]  # the first row is the header
_SMALLEST_SHOWN_P = 0.001


def percent(level: float) -> str:
    """Format a fraction as a percentage: 0.95 becomes "95%"."""
    return f"{100 * level:g}%"


def signed(number: float, decimals: int = 1) -> str:
    """Format a number with an explicit sign, such as "+1.5" or "−0.3"."""
    return f"{number:+z.{decimals}f}".replace("-", "−")


def span(low: float, high: float) -> str:
    """Format an interval as "0.412 to 0.588", or as a dash if its lower end is NaN."""
    return "–" if math.isnan(low) else f"{low:.3f} to {high:.3f}"


def with_digits_for(width: float, *numbers: float) -> list[str]:
    """Format the numbers to the decimal place of the second significant digit of `width`.

    `width` is typically the width of an interval. With a width of 0.034, for example, each number
    gets three decimals. Extreme magnitudes are written in scientific notation.
    """
    largest = max(map(abs, numbers))
    if not 0 < width < math.inf:
        width = 0.1 * largest or 0.1
    last_digit = math.floor(math.log10(width)) - 1
    if last_digit < -9 or largest >= 1e15:  # too many zeros to count
        digits = min(15, max(1, math.floor(math.log10(largest or width)) - last_digit))
        return [f"{number:z.{digits}e}".replace("-", "−", number < 0) for number in numbers]
    return [f"{number:z,.{max(0, -last_digit)}f}".replace("-", "−") for number in numbers]


def show_p(pvalue: float) -> str:
    """Format a p-value, with enough digits that it is never rounded down to 0.01, 0.05 or 0.10."""
    if pvalue < _SMALLEST_SHOWN_P:
        return f"< {_SMALLEST_SHOWN_P}"
    digits = 2 if pvalue >= 0.105 else 3
    while round(pvalue, digits) in (0.01, 0.05, 0.1) and round(pvalue, digits) < pvalue:
        digits += 1
    return f"{pvalue:.{digits}f}"


def p_is(pvalue: float) -> str:
    """Format a p-value for use in a sentence, as "p = 0.032" or "p < 0.001"."""
    shown = show_p(pvalue)
    return f"p {shown}" if pvalue < _SMALLEST_SHOWN_P else f"p = {shown}"


def and_list(words: Sequence[str]) -> str:
    """Join words as in a sentence: "a, b and c"."""
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def capital(words: str) -> str:
    """Capitalise the first letter of the text, and leave the other letters as they are."""
    return words[0].upper() + words[1:]


def table_text(table: TextTable) -> str:
    """Format a table as plain text, with left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
    return "\n".join(lines)


def table_html(table: TextTable) -> str:
    """Format a table as HTML, with its first row as the header and all text escaped."""

    def row(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row(cells, "td") for cells in table[1:])
    return without_mathjax(
        f"<table><thead>{row(table[0], 'th')}</thead><tbody>{body}</tbody></table>"
    )


def list_html(items: Iterable[str]) -> str:
    """Format the items as an HTML bullet list, with all text escaped."""
    return without_mathjax(f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>")


def without_mathjax(html: str) -> str:
    """Keep a notebook's MathJax from reading the text between two dollar signs as a formula."""
    return html.replace("$", "<span>$</span>")


class Summary(NamedTuple):
    """The printed form of a result: a headline, lines of text under it, tables and notes."""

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
    """Base class of results that display as text in a terminal and as HTML in a notebook."""

    @abstractmethod
    def summary(self) -> Summary:
        """Return the headline, lines, tables and notes that are shown when this is printed."""

    def __repr__(self) -> str:
        return self.summary().text()

    def _repr_html_(self) -> str:
        return self.summary().html()


def some_of(names: Sequence[str], noun: str = "series") -> str:
    """List the names if they are few and short ("a, b and c"), or else count them ("12 series")."""
    few = len(names) == 1 or (len(names) <= 5 and sum(map(len, names)) <= 70)
    return and_list(names) if few else f"{len(names):,} {noun}"


def counted(count: int, noun: str) -> str:
    """Format a count with its noun in the singular or plural: "1 value", "2,500 values"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shorten(text: str, most: int = 60) -> str:
    """Truncate the text to at most `most` characters, ending it with an ellipsis if it was cut."""
    return text if len(text) <= most else text[: most - 1] + "…"


def first_few(names: Sequence[str], most: int = 8, longest: int = 40) -> str:
    """List the first `most` names and count the rest, as in "a, b and 7 more".

    Each name is truncated to `longest` characters.
    """
    shown = ", ".join(shorten(name, longest) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
