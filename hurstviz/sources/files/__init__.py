"""Read a time series from a data file or a DataFrame.

Reading has four stages:

1. `containers` recognises the file format, such as CSV, Excel or JSON, and returns a `RawTable`:
   labelled columns whose cells are still text. In text files and spreadsheets, `tables` first
   separates the data from titles, headers and footers.
2. `time` finds the dates. The table and its dates together make a `Dataset`.
3. `columns` chooses the column to analyse.
4. `assemble` turns that column into a pandas Series, using the number parsers in `cells`.

`layouts` handles tables that must be rearranged, such as those with a column for each month.
"""

import os
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import pandas as pd

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.containers import archives, open_table
from hurstviz.sources.files.containers.frames import frame_table
from hurstviz.sources.files.dataset import Dataset
from hurstviz.sources.files.limits import MAX_BYTES
from hurstviz.sources.files.options import READ_OPTIONS, ReadOptions
from hurstviz.sources.files.table import RawTable
from hurstviz.sources.provenance import Provenance

__all__ = ["MAX_BYTES", "READ_OPTIONS", "Dataset", "read_file", "read_table"]

Source = bytes | os.PathLike[str] | pd.DataFrame


def read_file(source: Source, name: str | None = None, **options: object) -> pd.Series:
    """Read one column of a file or DataFrame as a Series of floats, oldest value first.

    Rows without a value are dropped. The Series carries a `Provenance`, which records where it came
    from and how it was read.

    A `source` of bytes is always the content of a file, never a path or a URL, and `name` only
    labels the result. The keyword options are those in `READ_OPTIONS`; each may be given as its own
    type or as text (`True` or "true").

    Raises `ChoiceNeeded` if the data are ambiguous, and `DataError` if they cannot be read.
    """
    ReadOptions().updated(**options)  # report invalid options before reading a large file
    column, ticker = options.pop("column", None), options.pop("ticker", None)
    return read_table(source, name, **options).pick(column, ticker)


def read_table(source: Source, name: str | None = None, **options: object) -> Dataset:
    """Read a file or DataFrame into a `Dataset`, from which any of its series can be picked.

    The arguments are those of `read_file`, except that `column` and `ticker` should be given later,
    to `Dataset.pick`.
    """
    settings = ReadOptions().updated(**options)
    if isinstance(source, pd.DataFrame):
        table = _table_in_memory(source, settings)
        return Dataset(table, settings, Provenance(name or "", name or "DataFrame"))
    if isinstance(source, os.PathLike):
        name = name or Path(source).name
        source = _content_of(Path(source))
    limits.check_bytes(len(source))
    notes: list[str] = []
    content, member = archives.unpack(source, settings.member, notes)
    table, place = open_table(content, settings, notes)
    file_name = PureWindowsPath(name or "").name  # understands both kinds of slash
    origin = ", ".join(filter(None, [file_name or "text", member, place]))
    title = PureWindowsPath(member or file_name.removesuffix(".gz").removesuffix(".zip")).stem
    return Dataset(table, settings, Provenance(title, origin, notes=tuple(notes)))


def _table_in_memory(frame: pd.DataFrame, options: ReadOptions) -> RawTable:
    """Convert a DataFrame to a `RawTable` that remembers the DataFrame's index.

    The index is not remembered if `date_column`, `dayfirst` or `yearfirst` is set, because the user
    then wants the dates to be parsed.
    """
    table = frame_table(frame)
    if (options.date_column, options.dayfirst, options.yearfirst) != (None, None, None):
        return table
    return replace(
        table, index=frame.index, index_columns=range(len(table.labels) - frame.shape[1])
    )


def _content_of(path: Path) -> bytes:
    """Return the bytes of a file. Raise `DataError` if it is missing, unreadable or too large."""
    try:
        if path.is_dir():
            raise DataError(f"{path} is a folder. Name a file in it.")
        size = path.stat().st_size
        limits.check_bytes(size)
        with path.open("rb") as stream:
            # A pipe reports no size, so the limit also applies while reading.
            return stream.read(size or limits.MAX_BYTES + 1)
    except FileNotFoundError:
        raise DataError(f"There is no file {path}. Check the name and the folder.") from None
    except DataError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"{path} cannot be read: {reason}.") from None
