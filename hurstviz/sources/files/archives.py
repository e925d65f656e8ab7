"""Unpack zip and gzip files without trusting their size."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from hurstviz.errors import DataError
from hurstviz.sources.files import limits

_ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_OTHER_WORKBOOK_PARTS = {"xl/workbook.bin", "content.xml"}
# Tables of numbers pack about 5 to 1 and sheets 10 to 1; bombs reach 1,000 to 1.
_MAX_RATIO = 200
_ALWAYS_ALLOWED = 20_000_000


def is_workbook(content: bytes) -> bool:
    if not content.startswith(_ZIP):
        return content.startswith(_OLD_EXCEL)
    with _intact(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return "xl/workbook.xml" in archive.namelist()


def unpack(content: bytes) -> bytes:
    """The one file inside an archive. Workbooks, once checked, and other files pass through."""
    if content.startswith(_GZIP):
        with _intact(), gzip.open(io.BytesIO(content)) as packed:
            return _inner_file(packed, len(content))
    if not content.startswith(_ZIP):
        return content
    with _intact(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = [member for member in archive.infolist() if not member.is_dir()]
        members = [member for member in files if not member.filename.startswith("__MACOSX")]
        _check_growth(sum(member.file_size for member in members), len(content))
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise DataError("The archive uses an unusual compression. Unpack it first.")
        if _OTHER_WORKBOOK_PARTS.intersection(archive.namelist()):
            raise DataError("Files in the ods and xlsb formats are not read. Save as xlsx or CSV.")
        if is_workbook(content):
            # The declared sizes may lie; reading each part to its checksum exposes that.
            if archive.testzip() is not None:
                raise zipfile.BadZipFile
            return content
        if len(members) != 1:
            raise DataError(
                f"This archive is no workbook and holds {len(members):,} files. "
                "Unpack it and open the table itself."
            )
        with archive.open(members[0]) as member:
            return _inner_file(member, len(content))


def _inner_file(stream: IO[bytes] | gzip.GzipFile, packed_size: int) -> bytes:
    inner = bytearray()
    while piece := stream.read(1 << 20):
        inner += piece
        _check_growth(len(inner), packed_size)
    if inner.startswith(_ZIP):
        raise DataError("This archive holds another archive or a workbook. Unpack it first.")
    return bytes(inner)


def _check_growth(size: int, packed_size: int) -> None:
    limits.check_bytes(size, "Unpacked, the file")
    if size > max(_ALWAYS_ALLOWED, _MAX_RATIO * packed_size):
        raise DataError(
            f"The file unpacks to more than {_MAX_RATIO} times its size, which no real table "
            "does. If it is one, save it as plain CSV."
        )


@contextmanager
def _intact() -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise DataError(
            "The workbook or archive is damaged, cut short or protected by a password. "
            "Download or save it again."
        ) from None
