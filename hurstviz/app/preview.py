"""A preview of the first and last rows of an uploaded table, showing how they were parsed.

Clicking a column of the preview selects it for analysis.
"""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from html import escape

from hurstviz.app.state.session import ViewContext
from hurstviz.app.widget.parts import Parts, as_markup, markup, tag
from hurstviz.sources.files.preview import Preview, PreviewColumn, PreviewRow
from hurstviz.sources.provenance import provenance_of
from hurstviz.text import counted

# Extra columns of the preview: each heading, with the function that gives a row's text.
ParsedColumns = dict[str, Callable[[PreviewRow], str]]


def preview_parts(context: ViewContext, choosing: bool) -> Parts:
    """Return the dashboard card that previews the uploaded file.

    The result is empty until the file has been parsed, so that the page never waits for it. If
    `choosing` is true, the card starts open and its columns can be clicked to select them.
    """
    upload, reading = context.state.upload, context.state.reading
    dataset = upload and upload.already_read(reading)
    if not upload or not dataset:
        return {}
    loaded = context.loaded or context.session.last_good
    if loaded and (loaded.request.subject, loaded.request.arguments) != (upload, reading):
        loaded = None

    def make() -> Parts:
        if not choosing:
            preview = dataset.preview(None)
            columns = tuple(replace(column, choice="") for column in preview.columns)
            return {"preview": markup(_card(upload.name, replace(preview, columns=columns), False))}
        provenance = loaded and provenance_of(loaded.series)
        column = provenance.column if provenance else dict(reading).get("column")
        return {"preview": markup(_card(upload.name, dataset.preview(column), True))}

    return context.session.remember("preview", (dataset, reading, loaded, choosing), make)


def _card(name: str, preview: Preview, unfolded: bool) -> str:
    """Return the HTML of a collapsible card with the preview table of the file called `name`."""
    columns, parsed = preview.columns, _parsed_columns(preview)
    hints = [f"{counted(preview.row_count, 'row')} in {name}."]
    if len(columns) < preview.column_count:
        hints.append(f"{len(columns)} of its {preview.column_count:,} columns are shown.")
    if any(column.choice and not column.chosen for column in columns):
        hints.append("Click a column to analyse it.")
    head = "".join(tag("th", title) for title in (preview.place.capitalize(), *parsed))
    roles = ["values" if column.chosen else "time" if column.is_time else "" for column in columns]
    for column, role, previous_role in zip(columns, roles, ["", *roles], strict=False):
        head += _heading(column, "" if role == previous_role else role)
    rows = "".join(_row(row, columns, parsed) for row in preview.rows)
    opening = ' hv-choosing" open' if unfolded else '"'
    return (
        f'<details class="hv-card hv-preview{opening}>'
        f"<summary>What was read{tag('small', ' ' + ' '.join(hints))}</summary>"
        f'<div class="hv-result" tabindex="0"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div></details>"
    )


def _parsed_columns(preview: Preview) -> ParsedColumns:
    """Return extra preview columns that show each row's time and value as they were parsed.

    The result maps a heading to a function that gives a row's text. A column is left out if the
    file already writes its times, or its values, in exactly that form.
    """
    rows = [row for row in preview.rows if not row.skipped]
    parsed: ParsedColumns = {}
    if any(row.time and row.time not in row.cells for row in rows):
        parsed["Time as read"] = lambda row: row.time
    rows_with_value = [row for row in rows if row.value is not None]
    if any(
        _value(row) not in (re.sub(r"\.0*$|(\.\d*[1-9])0+$", r"\1", cell) for cell in row.cells)
        for row in rows_with_value
    ):
        parsed["Value as read"] = _value
    return parsed


def _value(row: PreviewRow) -> str:
    """Format the number parsed from a row of the file, or return "left out" if there is none."""
    return "left out" if row.value is None or math.isnan(row.value) else f"{row.value:.15g}"


def _heading(column: PreviewColumn, role: str) -> str:
    """Return the HTML header cell of a preview column, tagged with its `role` (time or values)."""
    label = as_markup(column.label)
    if column.choice:
        pressed = str(column.chosen).lower()
        label = f'<button type="button" aria-pressed="{pressed}">{label}</button>'
    return f"<th{_cell_attributes(column)}>{label}{tag('em', role) if role else ''}</th>"


def _row(row: PreviewRow, columns: tuple[PreviewColumn, ...], parsed: ParsedColumns) -> str:
    """Return the HTML of one preview row: its line number, parsed time and value, and raw cells."""
    span, number = len(columns) + len(parsed), f"<td>{row.line:,}</td>"
    if row.skipped:
        text = f'<td colspan="{span}">skipped: {as_markup(row.text)}</td>'
        return f'<tr class="hv-skipped">{number}{text}</tr>'
    cells = "".join(tag("td", text(row), "hv-read") for text in parsed.values()) + "".join(
        f"<td{_cell_attributes(column)}>{as_markup(cell)}</td>"
        for column, cell in zip(columns, row.cells, strict=True)
    )
    gap = f'<tr class="hv-gap"><td colspan="{span + 1}">⋮</td></tr>' if row.after_gap else ""
    return f"{gap}<tr>{number}{cells}</tr>"


def _cell_attributes(column: PreviewColumn) -> str:
    """Return the HTML attributes for the cells of a preview column.

    They highlight the time column and the selected column, and make other columns clickable if they
    can be selected.
    """
    if column.chosen or column.is_time:
        return f' class="hv-{"values" if column.chosen else "time"}"'
    return f' data-send="read.column" data-value="{escape(column.choice)}"' if column.choice else ""
