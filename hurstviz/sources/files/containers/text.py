"""A table written as text."""

from hurstviz.errors import DataError
from hurstviz.sources.files.decoding import decode
from hurstviz.sources.files.delimited import split_text
from hurstviz.sources.files.locate import find_table
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable


def read(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    text = decode(content, options.encoding, notes)
    if not text or text.isspace():
        raise DataError("The file is empty. It needs a column of numbers.")
    grid = split_text(text, options)
    del text
    return find_table(grid, options, notes), ""
