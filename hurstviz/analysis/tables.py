"""Results as tables for people, in plain text and in HTML."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from hurstviz.analysis.result import Analysis
from hurstviz.analysis.verdict import capital, show_p
from hurstviz.inference.nulls import NULLS

Table = list[list[str]]  # the first row is the header


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def span(low: float, high: float) -> str:
    return "–" if math.isnan(low) else f"{low:.3f} to {high:.3f}"


def estimates_table(analysis: Analysis) -> Table:
    level = percent(analysis.options.level)
    interval = ["Corrected H", f"{level} interval for H"] if analysis.intervals else []
    table = [["Method", "Cutoffs", "H", *interval, f"{level} null band", "p", "Published band"]]
    for row in analysis.rows():
        if analysis.intervals:
            corrected = "–" if math.isnan(row["h_corrected"]) else f"{row['h_corrected']:.3f}"
            interval = [corrected, span(row["h_low"], row["h_high"])]
        table.append(
            [
                row["label"],
                row["cutoffs"],
                f"{row['h']:.3f}",
                *interval,
                span(row["low"], row["high"]),
                f"{show_p(row['pvalue'])} {row['stars']}".strip(),
                span(row["published_low"], row["published_high"]),
            ]
        )
    return table


def explanations_table(analysis: Analysis) -> Table:
    table = [["Explanation", "Simulated as", "Joint p", "Outcome"]]
    for name, test in analysis.tests.items():
        outcome = "rejected"
        if name in analysis.surviving:
            outcome = "survives: it gives even more" if test.rejected else "survives"
        null = NULLS[name]
        table.append([capital(null.explanation), null.title, show_p(test.pvalue), outcome])
    return table


def table_text(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
    return "\n".join(lines)


def table_html(table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row(cells, "td") for cells in table[1:])
    return as_text(f"<table><thead>{row(table[0], 'th')}</thead><tbody>{body}</tbody></table>")


def list_html(items: Iterable[str]) -> str:
    return as_text(f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>")


def as_text(html: str) -> str:
    """Keep a notebook's MathJax from reading the text between two dollar signs as a formula."""
    return html.replace("$", "<span>$</span>")


def _tables(analysis: Analysis) -> list[Table]:
    rivals = [explanations_table(analysis)] if len(analysis.tests) > 1 else []
    return [estimates_table(analysis), *rivals]


def analysis_text(analysis: Analysis) -> str:
    head = f"{analysis.verdict}\n{analysis.judgement.detail}"
    notes = "\n".join(f"- {note}" for note in analysis.notes)
    return "\n\n".join([head, *map(table_text, _tables(analysis)), notes])


def analysis_html(analysis: Analysis) -> str:
    head = f"<p><b>{escape(analysis.verdict)}</b><br>{escape(analysis.judgement.detail)}</p>"
    return as_text(head) + "".join(map(table_html, _tables(analysis))) + list_html(analysis.notes)
