"""Read a table from a MATLAB file of version 5 to 7, using SciPy.

SciPy trusts the sizes and type codes in a file, and crashes on wrong ones. So it is given only the
variables that have been decompressed and validated here.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.containers.frames import columns_table
from hurstviz.sources.files.containers.helpers import undamaged
from hurstviz.sources.files.containers.trees import choose_part, names_time
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable

_BYTE_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
_HDF5 = (b"\0\2IM", b"\2\0MI")
_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _CHAR, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX = 0x800
_DATENUM_1800, _DATENUM_1970, _DATENUM_2200 = 657_438, 719_529, 803_535
_OBJECTS = "Tables, datetimes, other objects and sparse matrices are not read"


def recognises(content: bytes) -> bool:
    """Return whether the bytes have the header of a MATLAB file, of version 5 to 7.3."""
    return content[124:_HEADER] in (*_BYTE_ORDERS, *_HDF5)


def read(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Return the table in a MATLAB file, and the path of the variable that holds it."""
    from scipy.io import loadmat

    if content[124:_HEADER] in _HDF5:
        raise DataError(
            "MATLAB files of version 7.3 are not read. Save it again with save(name, '-v7'), "
            "or as CSV."
        )
    with undamaged("MATLAB"), warnings.catch_warnings(action="ignore"):
        checked, all_kept = _validated_file(content)
        stream: Any = io.BytesIO(checked)  # SciPy's stubs know only paths
        loaded = loadmat(stream, simplify_cells=True)
        variables = {name: x for name, x in loaded.items() if not name.startswith("__")}
        part = choose_part(variables, options.part, notes)
        if part is None:
            raise DataError(
                f"The MATLAB file holds no vector or matrix of numbers. {_OBJECTS}: "
                "save plain arrays, or CSV."
            )
        if not all_kept:
            notes.append(f"{_OBJECTS}; a variable that holds one was left out.")
        if len(part.columns) > 1:
            part.columns[:] = [
                (name, _dates_if_datenums(name, values, position, notes))
                for position, (name, values) in enumerate(part.columns)
            ]
        return columns_table(part.columns), part.path


def _dates_if_datenums(name: str, values: Any, position: int, notes: list[str]) -> Any:
    """Convert a column of MATLAB day numbers (datenums) to dates; return any other unchanged.

    The column must be named like a time, or be the first and unnamed. Its values must be sorted,
    and lie between the years 1800 and 2200.
    """
    may_be_time = (
        names_time(name) or name.lower() in ("t", "datenum") or (not name and position == 0)
    )
    if not may_be_time or np.asarray(values).dtype.kind not in "iuf":
        return values
    days = np.asarray(values, dtype=float)
    steps = np.diff(days)
    inside = (days >= _DATENUM_1800) & (days < _DATENUM_2200)
    if not inside.all() or not ((steps >= 0).all() or (steps <= 0).all()):
        return values
    notes.append(f'The numbers in "{name or "column 1"}" were read as MATLAB\'s datenums.')
    return np.round((days - _DATENUM_1970) * 86_400_000).astype(np.int64).astype("M8[ms]")


def _validated_file(content: bytes) -> tuple[bytes, bool]:
    """Rebuild a MATLAB file, uncompressed, from the variables that SciPy can safely read.

    Return its bytes, and whether every variable was kept.
    """
    order = _BYTE_ORDERS[content[124:_HEADER]]
    kept: list[bytes | memoryview] = [content[:_HEADER]]
    size, all_kept = 0, True
    for kind, body in _elements(memoryview(content)[_HEADER:], order):
        if kind == _COMPRESSED:
            unpacker, room = zlib.decompressobj(), limits.most_unpacked(len(content)) - size
            unpacked = unpacker.decompress(body, max(room, 0) + 1)
            limits.check_growth(size + len(unpacked), len(content))
            if not unpacker.eof:
                raise EOFError
            [(kind, body)] = _elements(memoryview(unpacked), order)
        size += len(body)
        if _is_plain(kind, body, order):
            kept += [struct.pack(order + "II", kind, len(body)), body]
        else:
            all_kept = False
    return b"".join(kept), all_kept


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type code and the bytes of each data element in a MATLAB file or array."""
    offset = 0
    while offset < len(data):
        kind, size = struct.unpack_from(order + "II", data, offset)
        if kind >> 16:  # the short form, in which the tag itself holds up to four bytes of data
            kind, size, start, offset = kind & 0xFFFF, kind >> 16, offset + 4, offset + 8
        else:
            start, offset = (
                offset + 8,
                offset + 8 + size + (0 if kind == _COMPRESSED else -size % 8),
            )
        if start + size > min(offset, len(data)):
            raise EOFError
        yield kind, data[start : start + size]


def _is_plain(kind: int, body: memoryview, order: str) -> bool:
    """Return whether a MATLAB array consists only of numbers, text, cell arrays and structs.

    Raises an exception if the array is malformed or too large.
    """
    if kind != _MATRIX:
        raise ValueError("no array")
    if not body:
        return True
    elements = _elements(body, order)
    flags = struct.unpack(order + "II", next(elements)[1])[0]
    array_class = flags & 0xFF
    if array_class not in (_CELL, _STRUCT, _CHAR, *_NUMERIC):
        return False
    shape = np.frombuffer(next(elements)[1], order + "u4").tolist()
    count = math.prod(shape)
    if array_class != _CHAR and sum(side > 1 for side in shape) <= 2:
        limits.check_shape(shape)
    if max(count, *shape) > max(len(body), 1000):
        raise EOFError
    next(elements)  # the name
    if array_class in (_CELL, _STRUCT):
        if array_class == _STRUCT:
            [name_length] = struct.unpack(order + "I", next(elements)[1])
            count *= len(next(elements)[1]) // max(name_length, 1)
        plain = [_is_plain(*element, order) for element in elements]
        if len(plain) != count:
            raise EOFError
        return all(plain)
    kinds = [kind for kind, _ in elements]
    if len(kinds) != 1 + bool(flags & _COMPLEX) or not _PLAIN_TYPES.issuperset(kinds):
        raise ValueError("no numbers")
    return True
