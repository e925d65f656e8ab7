"""Read a table from a NumPy .npy or .npz file. Pickled objects are never loaded."""

import io
import math
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.containers.frames import columns_table, matrix_columns
from hurstviz.sources.files.containers.helpers import undamaged
from hurstviz.sources.files.containers.trees import choose_part
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable


def recognises(content: bytes) -> bool:
    """Return whether the bytes begin like a NumPy .npy file."""
    return content.startswith(np.lib.format.MAGIC_PREFIX)


def read(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Return the array in a .npy file as a table. Its location, the second result, is always ""."""
    with undamaged("NumPy"):
        array = _load_array(content)
        if names := array.dtype.names:
            return columns_table([(name, array[name]) for name in names]), ""
        return columns_table([("", column) for column in matrix_columns(array, notes)]), ""


def read_npz(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Return a table from a .npz file, and its location in the file.

    Arrays of equal length become the columns, and their keys the column names.
    """
    arrays: dict[str, Any] = {}
    with undamaged("NumPy"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            key = member.removesuffix(".npy")
            try:
                array = _load_array(archive.read(member))
            except DataError as error:
                notes.append(f'Left out "{key}". {error}')
                continue
            names = array.dtype.names
            arrays[key] = {name: array[name] for name in names} if names else array
        if (part := choose_part(arrays, options.part, notes)) is None:
            raise DataError(" ".join(["The file holds no array of numbers.", *notes[:3]]))
        return columns_table(part.columns), part.path


def _load_array(content: bytes) -> NDArray[Any]:
    """Load the array in the bytes of a .npy file, after checking it, and drop axes of length 1."""
    with warnings.catch_warnings(action="ignore"):
        _check_header(content)
        return np.atleast_1d(np.load(io.BytesIO(content), allow_pickle=False).squeeze())


def _check_header(content: bytes) -> None:
    """Raise an error if a .npy file is pickled, too large, cut short or has too many dimensions."""
    stream, formats = io.BytesIO(content), np.lib.format
    is_version_1 = formats.read_magic(stream) == (1, 0)
    read_header = formats.read_array_header_1_0 if is_version_1 else formats.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise DataError(
            "The array holds pickled Python objects, which are never opened because they can run "
            "code. Save it as numbers: np.save(name, array.astype(float))."
        )
    sides = [side for side in shape if side != 1]
    if len(sides) > (1 if dtype.names else 2):
        raise DataError(
            f"The array has the shape {shape}. Save one series, or a column for each series."
        )
    limits.check_shape(shape if not dtype.names else (*shape, len(dtype.names)))
    if not 0 <= math.prod(shape) * dtype.itemsize <= len(content) - stream.tell():
        raise EOFError
