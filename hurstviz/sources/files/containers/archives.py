"""Decompress zip and gzip files, checking the real size instead of trusting the declared one."""

import gzip
import io
import re
import zipfile
from typing import IO

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.containers.helpers import choose, on_damage

_ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_OTHER_WORKBOOK_PARTS = {"xl/workbook.bin", "content.xml"}
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.DS_Store$|\._|Thumbs\.db$)")
_DOCUMENTATION = re.compile(
    r"(^|/)(read_?me|licen[cs]e|copying|citation)(\.\w+)?$|\.(md|rst|pdf|html?|docx?|png|jpe?g)$",
    re.IGNORECASE,
)
_DAMAGED = (
    "The workbook or archive is damaged, cut short or protected by a password. "
    "Download or save it again."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith(_OLD_EXCEL) or "xl/workbook.xml" in _zipped_names(content)


def is_npz(content: bytes) -> bool:
    return content.startswith(_ZIP) and all(n.endswith(".npy") for n in _zipped_names(content))


def _zipped_names(content: bytes) -> list[str]:
    """Return the names of the files in a zip archive, or [] if the bytes are not a zip archive."""
    if not content.startswith(_ZIP):
        return []
    with on_damage(_DAMAGED), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.namelist()


def unpack(content: bytes, wanted: str | None, notes: list[str]) -> tuple[bytes, str]:
    """Return the content of the data file in a zip or gzip archive, and that file's name.

    `wanted` selects a file in a zip archive. The name is "" unless the archive holds several files.
    Content that is not an archive is returned unchanged. So are Excel workbooks and NumPy's npz
    files, which are zip archives themselves, after their size has been checked.
    """
    packed_size, name = len(content), ""
    with on_damage(_DAMAGED):
        one_table = wanted is None and is_npz(content)
        if content.startswith(_ZIP) and not one_table and not _is_office_file(content):
            content, name = _extract_member(content, wanted, notes)
        elif wanted is not None:
            raise DataError("This is no zip archive, so it has no members. Leave out member=.")
        elif content.startswith(_GZIP):
            with gzip.open(io.BytesIO(content)) as packed:
                content = _read_within_limit(packed, packed_size)
        if content.startswith((_ZIP, _GZIP)):
            _check_inner_archive(content, packed_size)
    return content, name


def _is_office_file(content: bytes) -> bool:
    """Return whether the bytes are an Excel workbook. Raise `DataError` for ods and xlsb files."""
    if _OTHER_WORKBOOK_PARTS.intersection(_zipped_names(content)):
        raise DataError("Files in the ods and xlsb formats are not read. Save as xlsx or CSV.")
    return is_workbook(content)


def _extract_member(content: bytes, wanted: str | None, notes: list[str]) -> tuple[bytes, str]:
    """Return the content and name of the `wanted` file in a zip, or of its only likely data file.

    The name is "" if the archive holds just one file.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = [m for m in archive.infolist() if not (m.is_dir() or _CLUTTER.search(m.filename))]
        if not files:
            raise DataError("The archive holds no file. It needs a table.")
        names = [member.filename for member in files]
        likely = [
            i for i, m in enumerate(files) if m.file_size and not _DOCUMENTATION.search(names[i])
        ]
        choice_notes: list[str] = []
        wanted = f"{wanted}.npy" if wanted not in names and f"{wanted}.npy" in names else wanted
        member = files[choose(names, likely, wanted, "member", choice_notes)]
        _check_members([member], len(content))
        name = member.filename if len(files) > 1 else ""
        if name:
            notes += [f'Read "{name}" from the archive.', *choice_notes]
        with archive.open(member) as stream:
            return _read_within_limit(stream, len(content)), name


def _check_inner_archive(content: bytes, packed_size: int) -> None:
    """Raise an error unless an archive is an intact workbook or npz file of acceptable size."""
    if content.startswith(_GZIP) or not (_is_office_file(content) or is_npz(content)):
        raise DataError("This archive holds another archive. Unpack it first.")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_members(archive.infolist(), packed_size)
        # The declared sizes may lie; reading each part to its checksum exposes that.
        if archive.testzip() is not None:
            raise zipfile.BadZipFile


def _check_members(members: list[zipfile.ZipInfo], packed_size: int) -> None:
    """Raise `DataError` if files in a zip declare too large a size or an unusual compression."""
    limits.check_growth(sum(member.file_size for member in members), packed_size)
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise DataError("The archive uses an unusual compression. Unpack it first.")


def _read_within_limit(stream: IO[bytes] | gzip.GzipFile, packed_size: int) -> bytes:
    """Read a decompressing stream in pieces, raising `DataError` once it grows too large."""
    inner = bytearray()
    while piece := stream.read(1 << 20):
        inner += piece
        limits.check_growth(len(inner), packed_size)
    return bytes(inner)
