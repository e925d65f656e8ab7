"""Read Parquet and Feather files with pyarrow, checking their size before decompressing them."""

import struct
from typing import Any

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.containers.frames import frame_table
from hurstviz.sources.files.containers.helpers import undamaged
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable
from hurstviz.text import first_few


def is_parquet(content: bytes) -> bool:
    # A text header may begin with the same letters, but no control character follows them.
    return content.startswith((b"PAR1", b"PARE")) and content[4:5] in (b"\x15", b"\x00", b"\x19")


def is_feather(content: bytes) -> bool:
    return content.startswith((b"ARROW1\0\0", b"FEA1\0"))


def read_parquet(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Return the table in a Parquet file. Its location, the second result, is always ""."""
    arrow = _pyarrow("Parquet")
    with undamaged("Parquet"):
        file = arrow.parquet.ParquetFile(arrow.BufferReader(content))
        metadata = file.metadata
        # Use only the row groups' metadata: reading a damaged column's would abort the process.
        groups = [metadata.row_group(position) for position in range(metadata.num_row_groups)]
        rows = sum(group.num_rows for group in groups)
        limits.check_table(max(rows, metadata.num_rows), metadata.num_columns)
        limits.check_bytes(sum(group.total_byte_size for group in groups), limits.UNPACKED)
        names = _plain_columns(arrow, file.schema_arrow, notes)
        stored = [file.schema.column(position) for position in range(metadata.num_columns)]
        limits.check_bytes(rows * sum(column.length or 0 for column in stored), limits.UNPACKED)
        # The declared sizes count a repeated text only once. So text is read dictionary-encoded
        # or, failing that, in small batches whose real size is checked.
        text_columns = [
            c.path for c in stored if c.physical_type == "BYTE_ARRAY" and c.path in names
        ]
        try:
            batches = _parquet_batches(arrow, content, names, text_columns, rows + 1)
        except (OSError, NotImplementedError):  # not every encoding can become a dictionary
            batches = _parquet_batches(arrow, content, names, [], 256)
        if sum(map(len, batches)) != rows:
            raise EOFError
        table = arrow.Table.from_batches(batches) if batches else file.schema_arrow.empty_table()
        return _as_table(table), ""


def _parquet_batches(
    arrow: Any, content: bytes, names: list[str], dictionary_columns: list[str], rows: int
) -> list[Any]:
    """Read the columns `names` of a Parquet file in batches of `rows` rows, within the size limit.

    The `dictionary_columns` are dictionary-encoded, so that a repeated text is stored only once.
    """
    file = arrow.parquet.ParquetFile(
        arrow.BufferReader(content),
        read_dictionary=dictionary_columns,
        page_checksum_verification=True,
    )
    batches, size = [], 0
    for batch in file.iter_batches(rows, columns=names, use_threads=False):
        batches.append(batch)
        size += batch.nbytes
        limits.check_bytes(size, limits.UNPACKED)
    return batches


def read_feather(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str]:
    """Return the table in a Feather file. Its location, the second result, is always ""."""
    if content.startswith(b"FEA1"):
        raise DataError("Version 1 of Feather is not read. Save as version 2, Parquet or CSV.")
    arrow = _pyarrow("Feather")
    with undamaged("Feather"):
        rows, size = _feather_extent(arrow, content)
        limits.check_bytes(size, limits.UNPACKED)
        file = arrow.ipc.open_file(arrow.BufferReader(content))
        limits.check_table(rows, len(file.schema))
        names = _plain_columns(arrow, file.schema, notes)
        table = file.read_all()
        kept = [position for position, name in enumerate(table.column_names) if name in names]
        return _as_table(table.select(kept)), ""


def _pyarrow(kind: str) -> Any:
    """Import and return pyarrow, or raise a `DataError` that says how to install it."""
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise DataError(
            f'{kind} files need pyarrow. Install it with: pip install "hurstviz[parquet]", or '
            "pip install pyarrow. Or save the table as CSV."
        ) from None
    return pyarrow


def _plain_columns(arrow: Any, schema: Any, notes: list[str]) -> list[str]:
    """Return the names of the columns that hold no lists or records, and note those left out."""
    nested = [field.name for field in schema if arrow.types.is_nested(field.type)]
    if nested:
        notes.append(f"Left out the columns that hold lists or records: {first_few(nested)}.")
    if len(nested) == len(schema):
        raise DataError("The file has no plain column. Save it with one number in each cell.")
    return [field.name for field in schema if not arrow.types.is_nested(field.type)]


def _as_table(table: Any) -> RawTable:
    """Validate a pyarrow Table and convert it to a `RawTable`."""
    table.validate(full=True)  # converting damaged offsets would crash the process
    return frame_table(table.to_pandas(date_as_object=False, use_threads=False))


def _feather_extent(arrow: Any, content: bytes) -> tuple[int, int]:
    """Return a Feather file's number of rows and its decompressed size in bytes.

    pyarrow would have to decompress the file to tell, so its FlatBuffers metadata are read
    directly. The field numbers are those of File.fbs and Message.fbs in Arrow's specification.
    """
    footer = content[-10 - struct.unpack("<I", content[-10:-6])[0] : -10]
    rows = size = 0
    for field, is_dictionary in ((2, True), (3, False)):
        for (start,) in _structs(
            footer, _field_target(footer, _follow_offset(footer, 0), field), "<q16x"
        ):
            message = arrow.ipc.read_message(arrow.py_buffer(content).slice(start))
            head, body = message.metadata.to_pybytes(), message.body
            batch = _field_target(head, _follow_offset(head, 0), 2)
            if is_dictionary:
                batch = _field_target(head, batch, 1)
            else:
                lengths = _structs(head, _field_target(head, batch, 1), "<Q8x")
                rows += lengths[0][0]
            compression = _field_target(head, batch, 3)
            for offset, length in _structs(head, _field_target(head, batch, 2), "<QQ"):
                unpacked = (
                    struct.unpack_from("<q", body, offset)[0] if compression and length else 0
                )
                size += max(unpacked, length)
    return rows, size


def _follow_offset(buffer: bytes, position: int) -> int:
    """Return the position that the FlatBuffers offset stored at `position` points to."""
    return position + int(struct.unpack_from("<I", buffer, position)[0])


def _field_target(buffer: bytes, table: int, field: int) -> int:
    """Return the position that a field of a FlatBuffers table points to, or 0 if it is absent."""
    slots = table - struct.unpack_from("<i", buffer, table)[0]
    if 4 + 2 * field >= struct.unpack_from("<H", buffer, slots)[0]:
        return 0
    offset = struct.unpack_from("<H", buffer, slots + 4 + 2 * field)[0]
    return _follow_offset(buffer, table + offset) if offset else 0


def _structs(buffer: bytes, vector: int, struct_format: str) -> list[tuple[int, ...]]:
    """Unpack each item of the FlatBuffers vector at position `vector`; return [] if that is 0."""
    count = struct.unpack_from("<I", buffer, vector)[0] if vector else 0
    return list(
        struct.iter_unpack(
            struct_format, buffer[vector + 4 :][: count * struct.calcsize(struct_format)]
        )
    )
