"""Write a table as LaTeX that pdflatex compiles without a package, and that fits the page."""

import re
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
# Widths in points: the text of the class article, and the space between two columns.
_PAGE, _GAP = 345, 12
# In small type: a lower-case letter or digit, a capital or sign, and a code point like [U+4E0A].
_NARROW, _WIDE, _CODE_POINT = 4.7, 7.2, 45
_WIDEST_CELL = 125  # points
_LINES_ON_PAGE, _CAPTION_LINE = 44, 65  # a line of the caption holds about 65 characters

Cell = list[str]  # its lines
Column = list[Cell]  # its header first


def latex_table(table: TextTable, caption: str) -> str:
    """Return rows of strings, header first, as a LaTeX table.

    Long cells are wrapped. Columns that do not fit go into a further block below, which repeats the
    first column. What does not fit on the page is continued on the next.
    """
    columns = [_wrapped(column) for column in zip(*table, strict=True)]
    blocks = [[columns[0]]]
    for column in columns[1:]:
        if sum(map(_width, [*blocks[-1], column])) > _PAGE and blocks[-1][1:]:
            blocks.append([columns[0]])
        blocks[-1].append(column)
    pages = _on_pages(blocks, lines_of_caption=1 + len(caption) // _CAPTION_LINE)
    headings = [rf"\caption{{{_escaped(caption)}}}", *[r"(continued)\par"] * len(pages[1:])]
    return "\\clearpage\n".join(map(_float, headings, pages))


def _float(heading: str, tabulars: list[str]) -> str:
    body = "\n\n\\medskip\n".join(tabulars)
    lines = [r"\begin{table}", r"\centering\small", heading, r"\smallskip", body, r"\end{table}"]
    return "\n".join(lines) + "\n"


def _on_pages(blocks: list[list[Column]], lines_of_caption: int) -> list[list[str]]:
    """Return the tabulars of each page. A block that goes on to the next repeats its header."""
    pages: list[list[list[tuple[Cell, ...]]]] = [[]]
    lines_used = lines_of_caption
    for block in blocks:
        header, *rows = zip(*block, strict=True)
        has_header = False
        for row in rows:
            if lines_used + _height(row) + _height(header) > _LINES_ON_PAGE:
                pages.append([])
                lines_used, has_header = 1, False
            if not has_header:
                pages[-1].append([header])
                lines_used, has_header = lines_used + _height(header) + 1, True
            pages[-1][-1].append(row)
            lines_used += _height(row)
    return [list(map(_tabular, page)) for page in pages]


def _height(row: tuple[Cell, ...]) -> int:
    return max(map(len, row))


def _wrapped(column: tuple[str, ...]) -> Column:
    """Return the lines of each cell. The header is wrapped to the width of the cells below it."""
    header, *texts = column
    cells = [_lines(text, _WIDEST_CELL) for text in texts]
    return [_lines(header, _width(cells) - _GAP), *cells]


def _lines(text: str, width: float) -> Cell:
    """Break the text into lines of at most `width` points. Only very long words are cut."""
    lines: Cell = []
    for word in re.findall(r"\S{1,26}", text):
        if lines and _line_width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _width(column: Column) -> float:
    return _GAP + max((_line_width(line) for cell in column for line in cell), default=0)


def _line_width(line: str) -> float:
    return sum(map(_character_width, line))


def _character_width(character: str) -> float:
    if "U+" in _spelled(character):
        return _CODE_POINT
    return _WIDE if character.isupper() or character in "mw+−<>=%&#@…" else _NARROW


def _tabular(cells_by_row: list[tuple[Cell, ...]]) -> str:
    def cell(lines: Cell) -> str:
        text = r"\\".join(map(_escaped, lines))
        return rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{text}\end{{tabular}}" if lines[1:] else text

    header, *rows = (" & ".join(map(cell, row)) + r" \\" for row in cells_by_row)
    opening = rf"\begin{{tabular}}{{{'l' * len(cells_by_row[0])}}}"
    return "\n".join([opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"])


def _escaped(text: str) -> str:
    """Return the text on one line, in characters and commands that pdflatex knows."""
    one_line = re.sub(r"[\s\x00-\x1f\x7f]+", " ", unicodedata.normalize("NFC", text))
    return "".join(map(_spelled, re.sub(r"(?<!\S)-(?=\d)", "−", one_line)))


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
