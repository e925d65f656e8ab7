"""Recognise a file's format, such as CSV, Excel or JSON, by its content, and read its table."""

from collections.abc import Callable
from typing import NamedTuple

from hurstviz.errors import DataError
from hurstviz.sources.files.containers import archives, arrow, json_text, matlab, npy
from hurstviz.sources.files.containers.decoding import decode
from hurstviz.sources.files.containers.workbook import read_workbook
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.files.tables.delimited import split_text
from hurstviz.sources.files.tables.locate import find_table


def read_text(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Read the table in a CSV or other text file. Its location, the second result, is always ""."""
    text = decode(content, options.encoding, notes)
    if not text or text.isspace():
        raise DataError("The file is empty. It needs a column of numbers.")
    grid = split_text(text, options)
    del text
    return find_table(grid, options, notes), ""


class Container(NamedTuple):
    """A file format, with the functions that recognise and read it.

    `kind` names the format in messages. `read(content, options, notes)` returns the table and its
    location in the file, such as "sheet Daily". It returns None if the file turns out to have
    another format after all. `takes` lists the options that can select a part of such a file, such
    as "sheet".
    """

    kind: str
    recognises: Callable[[bytes], bool]
    read: Callable[[bytes, ReadOptions, list[str]], tuple[RawTable, str] | None]
    takes: tuple[str, ...] = ()


CONTAINERS = [
    Container("a workbook", archives.is_workbook, read_workbook, ("sheet", "table", "skip_rows")),
    Container("a Parquet file", arrow.is_parquet, arrow.read_parquet),
    Container("a Feather file", arrow.is_feather, arrow.read_feather),
    Container("a NumPy file", npy.recognises, npy.read),
    Container("an npz file", archives.is_npz, npy.read_npz, ("part",)),
    Container("a MATLAB file", matlab.recognises, matlab.read, ("part",)),
    Container("JSON", json_text.recognises, json_text.read, ("part",)),
    Container("a text file", lambda _: True, read_text, ("table", "skip_rows")),
]
_PLACES = {"sheet": "sheets", "part": "parts", "table": "numbered tables", "skip_rows": "lines"}


def open_table(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Read a file's bytes in the first format that fits, and return its table.

    A phrase such as "sheet Daily" is returned too, which says where in the file the table stands.
    Raises `DataError` if an option does not apply to the format, such as `sheet=` for a CSV file.
    """
    for container in CONTAINERS:
        if container.recognises(content) and (
            table_and_place := container.read(content, options, notes)
        ):
            for name, places in _PLACES.items():
                given = getattr(options, name) != getattr(ReadOptions, name)
                if given and name not in container.takes:
                    raise DataError(
                        f"This is {container.kind}, which has no {places}. Leave out {name}=."
                    )
            return table_and_place
    raise AssertionError("Text takes whatever is left.")
