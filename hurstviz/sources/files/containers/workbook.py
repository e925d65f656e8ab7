"""Read a table from an Excel workbook: choose the sheet, and convert its cells to text."""

import io
import re
import zipfile
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.containers.frames import as_cell
from hurstviz.sources.files.containers.helpers import on_damage
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import CELL_DELIMITER, Grid, NoTable, RawTable
from hurstviz.sources.files.tables.delimited import split_text
from hurstviz.sources.files.tables.locate import find_table
from hurstviz.text import first_few

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ENOUGH_ROWS = 30  # fewer may be a table of contents
_DAMAGED = (
    "The workbook cannot be opened: it is damaged, cut short, protected by a password or "
    "no spreadsheet. Save it again as xlsx or CSV."
)


def read_workbook(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Return the table in an Excel workbook, and its location, such as "sheet Daily".

    Unless `options.sheet` names a sheet, the first visible one with at least 30 rows of numbers is
    read, or else the one with the most.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _check_extent(content)
    with on_damage(_DAMAGED):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if options.sheet is not None:
        name = _named_sheet(names, options.sheet)
        return find_table(_sheet_grid(book, name, options), options, notes), f"sheet {name}"

    candidates: list[tuple[RawTable, str, list[str]]] = []
    for sheet in sheets:
        if sheet.visible != SheetVisibleEnum.Visible:
            continue
        sheet_notes: list[str] = []
        try:
            table = find_table(_sheet_grid(book, sheet.name, options), options, sheet_notes)
        except NoTable:
            continue
        if table.of_kind("number"):
            candidates.append((table, sheet.name, sheet_notes))
            if len(table.lines) >= _ENOUGH_ROWS:
                break
    if not candidates:
        raise DataError(
            f"No sheet of the workbook ({first_few(names)}) holds a column of numbers. "
            "Put the values in one column, one row for each date."
        )
    table, name, sheet_notes = max(candidates, key=lambda candidate: len(candidate[0].lines))
    if others := [other for other in names if other != name]:
        notes.append(f'Read the sheet "{name}"; the others (sheet=) are {first_few(others)}.')
    notes.extend(sheet_notes)
    return table, f"sheet {name}"


def _named_sheet(names: list[str], wanted: str) -> str:
    """Return the name of the `wanted` sheet, given by name or by position counted from 1."""
    for name in sorted(names, key=lambda name: name != wanted):
        if name.strip().casefold() == wanted.casefold():
            return name
    if wanted.isdecimal() and 1 <= float(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise ChoiceNeeded(
        f'The workbook has no sheet "{wanted}". Choose with sheet= among {first_few(names)}.',
        "sheet",
        {name: name for name in names},
    )


def _sheet_grid(book: "CalamineWorkbook", name: str, options: ReadOptions) -> Grid:
    """Return a sheet's cells as a `Grid` of text. CSV text pasted into one column is split."""
    with on_damage(_DAMAGED):
        sheet = book.get_sheet_by_name(name)
        top = sheet.start[0] if sheet.start else 0
        cells = sheet.to_python()
    limits.check_rows(len(cells) - 1)
    skipped = max(options.skip_rows - top, 0)
    rows = [CELL_DELIMITER.join(map(as_cell, row)) for row in cells[skipped:]]
    lines = np.arange(len(rows)) + top + skipped + 1
    if rows and len(cells[0]) == 1 and all(isinstance(row[0], str) for row in cells):
        # CSV text that was pasted into the first column.
        pasted = split_text("\n".join(rows), replace(options, skip_rows=0))
        return replace(pasted, lines=pasted.lines + top + skipped, place="row")
    return Grid(rows, lines, place="row")


def _check_extent(content: bytes) -> None:
    """Raise `DataError` if the used range of any sheet in an xlsx file spans too many cells.

    The whole rectangle is loaded, so two cells that lie far apart could exhaust the memory.
    """
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in archive.namelist():
            xml = archive.read(part)
            # Only cells with content count: formatting alone often reaches the sheet's edge.
            cell_pattern = rb"""c\s[^<>]*?\br=["']%s["'][^<>]*(?<!/)>"""
            two_letter_columns = set(re.findall(cell_pattern % rb"([A-Z]{2,7})\d+", xml))
            if not two_letter_columns and not re.search(cell_pattern % rb"[A-Z]\d{7,}", xml):
                continue
            columns = max(map(_column_number, two_letter_columns), default=26)
            rows = max(
                map(int, set(re.findall(cell_pattern % rb"[A-Z]+(\d{1,10})", xml))), default=1
            )
            if rows * columns > limits.MAX_CELLS:
                raise DataError(
                    f"A sheet spans {rows:,} rows by {columns:,} columns; the limit is "
                    f"{limits.MAX_CELLS:,} cells. Copy the data to a new workbook or to CSV."
                )


def _column_number(letters: bytes) -> int:
    """Convert a spreadsheet's column letters to a number: A is 1, and AA is 27."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
