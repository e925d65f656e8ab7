"""The ends of an uploaded table as they were understood. A click on a column chooses it."""

from html import escape

from hurstviz.analysis.text import without_mathjax
from hurstviz.app.parts import Parts, markup, tag
from hurstviz.app.session import ViewContext
from hurstviz.sources.files.preview import Preview, PreviewColumn, PreviewRow
from hurstviz.sources.provenance import provenance_of
from hurstviz.sources.tidy import counted


def preview_parts(context: ViewContext) -> Parts:
    """Nothing until the file has been read, so that the frame never waits for it."""
    upload, reading = context.state.upload, context.state.reading
    dataset = upload and upload.already_read(reading)
    if not upload or not dataset:
        return {}
    loaded = context.loaded or context.session.last_good
    if loaded and (loaded.request.subject, loaded.request.arguments) != (upload, reading):
        loaded = None

    def make() -> Parts:
        read = loaded and provenance_of(loaded.series)
        column = read.column if read else dict(reading).get("column")
        return {"preview": markup(_card(upload.name, dataset.preview(column)))}

    return context.session.remember("preview", (dataset, reading, loaded), make)


def _card(name: str, preview: Preview) -> str:
    columns = preview.columns
    dated = any(row.time and row.time not in row.cells for row in preview.rows)
    hints = [f"{counted(preview.row_count, 'row')} in {name}."]
    if len(columns) < preview.column_count:
        hints.append(f"{len(columns)} of its {preview.column_count:,} columns are shown.")
    if any(column.choice and not column.chosen for column in columns):
        hints.append("Click a column to analyse it.")
    head = tag("th", preview.place.capitalize()) + "<th>Time as read</th>" * dated
    roles = ["values" if one.chosen else "time" * one.is_time for one in columns]
    for column, role, before in zip(columns, roles, ["", *roles], strict=False):
        head += _heading(column, "" if role == before else role)
    rows = "".join(_row(row, columns, dated) for row in preview.rows)
    return (
        '<details class="hv-card hv-preview" open>'
        f"<summary>What was read{tag('small', ' ' + ' '.join(hints))}</summary>"
        f'<div class="hv-result"><table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
        "</div></details>"
    )


def _heading(column: PreviewColumn, role: str) -> str:
    label = _text(column.label)
    if column.choice:
        pressed = str(column.chosen).lower()
        label = f'<button type="button" aria-pressed="{pressed}">{label}</button>'
    return f"<th{_marks(column)}>{label}{tag('em', role) if role else ''}</th>"


def _row(row: PreviewRow, columns: tuple[PreviewColumn, ...], dated: bool) -> str:
    span, number = len(columns) + dated, f"<td>{row.line:,}</td>"
    if row.skipped:
        text = f'<td colspan="{span}">skipped: {_text(row.text)}</td>'
        return f'<tr class="hv-skipped">{number}{text}</tr>'
    cells = tag("td", row.time, "hv-time") * dated + "".join(
        f"<td{_marks(column)}>{_text(cell)}</td>"
        for column, cell in zip(columns, row.cells, strict=True)
    )
    gap = f'<tr class="hv-gap"><td colspan="{span + 1}">⋮</td></tr>' * row.after_gap
    return f"{gap}<tr>{number}{cells}</tr>"


def _marks(column: PreviewColumn) -> str:
    if column.chosen or column.is_time:
        return f' class="hv-{"values" if column.chosen else "time"}"'
    return f' data-send="read.column" data-value="{escape(column.choice)}"' if column.choice else ""


def _text(text: str) -> str:
    return without_mathjax(escape(text))
