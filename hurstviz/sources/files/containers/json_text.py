"""Read a table from a JSON or JSON Lines file."""

import json
import re
from typing import Any

import pandas as pd

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.containers.decoding import decode
from hurstviz.sources.files.containers.frames import columns_table
from hurstviz.sources.files.containers.trees import choose_part
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import RawTable
from hurstviz.text import shorten

_CERTAINLY_JSON = re.compile(r'\s*(\{\s*"|\[\s*[\[{]|\[[^\]]*\Z)')

# Half a surrogate pair cannot be printed. An escaped backslash starts no escape.
_SURROGATES = re.compile(r"(?i)(?P<valid>\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w)|\\ud[89a-f]\w\w")


def recognises(content: bytes) -> bool:
    """Return whether the bytes begin like JSON, with "[" or "{"."""
    return content[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"[", b"{"))


def read(content: bytes, options: ReadOptions, notes: list[str]) -> tuple[RawTable, str] | None:
    """Return the table in a JSON file, and its path within the JSON, such as "data.prices".

    Return None if the file is other text that merely begins with a bracket.
    """
    remarks: list[str] = []
    text = decode(content, options.encoding, remarks)
    try:
        tree = _parse(text, remarks)
        part = choose_part(tree, options.part, remarks)
    except RecursionError:
        raise DataError("The JSON is nested too deeply to be a table. Save it as CSV.") from None
    except MemoryError:
        raise DataError("The JSON is too large for the memory. Save it as CSV.") from None
    except json.JSONDecodeError as error:
        if not _CERTAINLY_JSON.match(text):
            return None  # such as the header "[date];[flow]"
        raise DataError(
            f"The JSON is damaged or cut short at line {error.lineno}, column {error.colno}. "
            "Download or save it again."
        ) from None
    if part is None:
        start = shorten(" ".join(text[:1000].split()), 200)
        raise DataError(f"This JSON holds no table or list of numbers. It reads: {start}")
    notes.extend(remarks)
    columns = [(name, _in_its_zone(tree, name, values)) for name, values in part.columns]
    return columns_table(columns, part.ragged), part.path


def _in_its_zone(tree: Any, name: str, values: Any) -> Any:
    """Convert a column of dates to the time zone that the JSON's schema gives for it, if any.

    pandas' `to_json(orient="table")` writes dates in UTC, and records their zone in the schema. Any
    other column is returned unchanged.
    """
    try:
        [zone] = [field["tz"] for field in tree["schema"]["fields"] if str(field["name"]) == name]
    except (LookupError, TypeError, ValueError):
        return values
    try:
        return pd.DatetimeIndex(pd.to_datetime(values, format="ISO8601", utc=True)).tz_convert(zone)
    except (LookupError, TypeError, ValueError, OSError):
        raise DataError(
            f'The dates in "{name}" cannot be read in their time zone, "{shorten(str(zone))}".'
        ) from None


def _parse(text: str, notes: list[str]) -> Any:
    """Parse JSON text, after checking its size. Several JSON Lines are returned as a list."""
    repeated: list[str] = []

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        """Build the dict for a JSON object, and remember the first key that is repeated."""
        record = dict(pairs)
        if len(record) < len(pairs) and not repeated:
            keys = [key for key, _ in pairs]
            repeated.append(next(a for a, b in zip(keys, [*record, None], strict=False) if a != b))
        return record

    if sum(map(text.count, ",[{")) > limits.MAX_JSON_VALUES:
        raise DataError(
            f"The JSON has more than {limits.MAX_JSON_VALUES:,} values, which is the limit. "
            "Keep only the dates and values, or save it as CSV."
        )
    # Parsed records take ten times the memory of their text, so they are counted first.
    limits.check_rows(max(map(text.count, ("\n{", "\n[", "},{", "}, {"))))
    text = _SURROGATES.sub(lambda match: match["valid"] or r"\ufffd", text)
    decoder = json.JSONDecoder(object_pairs_hook=as_dict)
    match_white_space = re.compile(r"\s*").match
    documents, position = [], 0
    try:
        while (blank := match_white_space(text, position)) and blank.end() < len(text):
            document, position = decoder.raw_decode(text, blank.end())
            documents.append(document)
    except json.JSONDecodeError:
        raise
    except ValueError:  # an integer of thousands of digits
        raise json.JSONDecodeError("", text, position) from None
    if len(documents) > 1 and not all(isinstance(parsed, dict | list) for parsed in documents):
        raise json.JSONDecodeError("", text, position)
    if repeated:
        notes.append(f'Where a key is repeated, as "{shorten(repeated[0])}" is, the last was kept.')
    return documents[0] if len(documents) == 1 else documents
