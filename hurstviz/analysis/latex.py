"""Write a table as LaTeX that pdflatex compiles without a package, and that fits the page."""

import re
import textwrap
import unicodedata

from hurstviz.text import TextTable

_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # LaTeX would read [ or * after a row's closing \\ as an argument of it
    "*": "{*}",
    "…": r"\ldots{}",
    "–": "--",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
}
_KNOWN_TO_LATEX = set("ßæÆœŒøØłŁı°±×÷·§€£¥¢‰©®™‘’“”—")
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"  # LaTeX has no command for those that look like Latin letters
# The text width of the class article, the width of a character in small type, and the space
# between two columns, in points.
_PAGE, _CHARACTER, _GAP = 345, 4.9, 12
_WIDEST_CELL = 26  # characters


def latex_table(table: TextTable, caption: str) -> str:
    """Return rows of strings, header first, as a LaTeX table.

    Long cells are wrapped. Columns that do not fit go into a further block below, which repeats the
    first column.
    """
    columns = [_wrapped(column) for column in zip(*table, strict=True)]
    blocks = [[columns[0]]]
    for column in columns[1:]:
        if sum(map(_width, [*blocks[-1], column])) > _PAGE and blocks[-1][1:]:
            blocks.append([columns[0]])
        blocks[-1].append(column)
    lines = [r"\begin{table}", r"\centering\small", rf"\caption{{{_escaped(caption)}}}"]
    return "\n".join([*lines, "\n\n\\medskip\n".join(map(_tabular, blocks)), "\\end{table}\n"])


def _wrapped(column: tuple[str, ...]) -> list[list[str]]:
    """Return the lines of each cell. The header is wrapped to the width of the cells below it."""
    header, *cells = column
    lines = [textwrap.wrap(cell, _WIDEST_CELL) for cell in cells]
    width = max(map(len, [*header.split(), *(line for cell in lines for line in cell)]), default=1)
    return [textwrap.wrap(header, width), *lines]


def _width(column: list[list[str]]) -> float:
    return _GAP + _CHARACTER * max((len(line) for cell in column for line in cell), default=0)


def _tabular(columns: list[list[list[str]]]) -> str:
    def cell(lines: list[str]) -> str:
        text = r"\\".join(map(_escaped, lines))
        return rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{text}\end{{tabular}}" if lines[1:] else text

    header, *rows = (" & ".join(map(cell, row)) + r" \\" for row in zip(*columns, strict=True))
    opening = rf"\begin{{tabular}}{{{'l' * len(columns)}}}"
    return "\n".join([opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"])


def _escaped(text: str) -> str:
    """Return the text on one line, in characters and commands that pdflatex knows."""
    one_line = re.sub(r"[\s\x00-\x1f\x7f]+", " ", unicodedata.normalize("NFC", text))
    return "".join(map(_spelled, one_line))


def _spelled(character: str) -> str:
    """Return one character for LaTeX. One that pdflatex cannot print shows its code point there."""
    if character in _ESCAPES or character.isascii() or character in _KNOWN_TO_LATEX:
        return _ESCAPES.get(character, character)
    base, *marks = list(unicodedata.normalize("NFKD", character))
    kind = unicodedata.decomposition(character).partition(" ")[0]
    if kind in ("<super>", "<sub>") and not marks:
        return rf"\text{kind[1:-1]}script{{{_spelled(base)}}}"
    if not marks and (base in _GREEK_CAPITALS or ("α" <= base <= "ω" and base not in "ος")):
        name = unicodedata.name(base).split()[-1].replace("LAMDA", "LAMBDA")
        return rf"$\{name.title() if base.isupper() else name.lower()}$"
    if base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return base
    return rf"\ifdefined\Umathchar {character}\else{{[}}U+{ord(character):04X}]\fi{{}}"
