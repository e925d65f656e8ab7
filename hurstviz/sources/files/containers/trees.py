"""Find the tables in nested lists and dicts, as loaded from JSON, MATLAB and npz files.

A table can be a list of values, rows or records; a dict of those, keyed by date or number; or
several columns of equal length in a dict. A table without dates takes them from a list of the same
length in its own dict or an enclosing one.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.sources.files import limits, vocabulary
from hurstviz.sources.files.containers.frames import as_cell, lies_flat, matrix_columns
from hurstviz.sources.files.containers.helpers import choose
from hurstviz.sources.files.table import Kind, kind_of, main_kind, sample_rows

Column = tuple[str, Any]
_NESTED = (dict, list, np.ndarray)
_FEWEST_ROWS = 10  # a shorter list without dates is probably metadata, such as coordinates
_MOST_BRANCHES = 1000  # the items of a longer list are rows, and are not searched for tables
_MS_IN_A_DAY = 86_400_000


@dataclass
class Part:
    """One table found in nested data such as JSON.

    `path` is its location, such as "data.prices", and `columns` holds (name, values) pairs.
    `ragged` describes each row that has the wrong length. `notes` are shown to the user if this
    table is the one that is read.
    """

    path: str
    columns: list[Column]
    ragged: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.columns[0][1]) if self.columns else 0

    @property
    def dated(self) -> bool:
        """Whether any column holds dates or times, or is named as if it did."""
        return any(_is_time(*column) for column in self.columns)


def choose_part(tree: Any, wanted: str | None, notes: list[str]) -> Part | None:
    """Return the table to read from nested lists and dicts, or None if none holds numbers.

    `wanted` is the user's choice, by path or position. Without it the only likely table is chosen,
    and `ChoiceNeeded` is raised if there are several.
    """
    all_parts = _find_parts(tree, "")
    parts = [
        p for p in all_parts if any(_column_kind(values) == "number" for _, values in p.columns)
    ]
    if not parts:
        return None
    likely = [
        position for position, p in enumerate(parts) if len(p) >= (3 if p.dated else _FEWEST_ROWS)
    ]
    remarks: list[str] = []
    part = parts[choose([p.path or "top level" for p in parts], likely, wanted, "part", remarks)]
    if part.path:
        notes.append(f'Read the part "{part.path}".')
    notes.extend(remarks + part.notes)
    if not part.dated and (date_lists := [p for p in all_parts if len(p.columns) == 1 and p.dated]):
        notes.append(
            f'The {len(date_lists[0]):,} dates in "{date_lists[0].path}" were not matched '
            f"with these {len(part):,} rows."
        )
    if len(part.columns) > 1:
        if all(name for name, _ in part.columns):  # bare years count as dates only at the left
            part.columns.sort(key=lambda c: not (names_time(c[0]) and _are_years(c[1])))
        part.columns = [
            (name, _dates_if_unix_midnights(name, v, notes)) for name, v in part.columns
        ]
    return part


def names_time(name: str) -> bool:
    """Return whether a column's name is "index", or a word for a date or a year."""
    return name == "index" or vocabulary.DATE.match(name) or vocabulary.YEAR.match(name)


def _find_parts(node: Any, path: str) -> list[Part]:
    """Return all tables in a nested list, dict or array. `path` is the location of `node`."""
    if isinstance(node, np.ndarray) and node.dtype.kind == "O":
        node = node.tolist()
    if isinstance(node, np.ndarray) and node.ndim == 2:
        notes: list[str] = []
        return [Part(path, [("", column) for column in matrix_columns(node, notes)], notes=notes)]
    if _is_column(node):
        return [Part(path, [("", node)])]
    if isinstance(node, list):
        table = _table_of(node, path) if len(node) > 1 else None
        return _with_branches(table, range(1, len(node) + 1), node, path)
    if not isinstance(node, dict):
        return []
    if _is_keyed(node) and not _keys_number_columns(node):
        keys = _keys_in_order(node)
        values = [node[key] for key in keys]
        if _is_column(values):
            return [Part(path, [*_key_column(keys), (_last_key(path) or "value", values)])]
        if table := _table_of(values, path, keyed=True):
            table.columns[:0] = _key_column(keys)
        return _with_branches(table, keys, values, path)
    return _parts_of_fields(node, path)


def _with_branches(
    table: Part | None, keys: Sequence[Any], items: list[Any], path: str
) -> list[Part]:
    """Return `table`, if there is one, followed by the tables nested within each of the `items`.

    `table` is what the items form when each is taken as a row. `keys` names the items in paths.
    """
    parts = [table] if table else []
    if len(items) <= _MOST_BRANCHES or not table:
        for key, item in zip(keys, items, strict=True):
            if isinstance(item, _NESTED) and not (table and _is_column(item)):
                inner = _find_parts(item, path if len(items) == 1 else _child_path(path, key))
                parts += [part for part in inner if not table or len(part) >= _FEWEST_ROWS]
    return parts


def _parts_of_fields(node: dict[str, Any], path: str) -> list[Part]:
    """Return the tables in a dict of named fields, such as {"date": [...], "close": [...]}.

    Lists of equal length become the columns of one table, and so do dicts with the same kind of
    keys, such as dates. Other nested fields are searched recursively.
    """
    lists = {key: item for key, item in node.items() if _is_column(item)}
    if isinstance(index := lists.get("index"), list) and index == list(range(len(index))):
        del lists["index"]  # row numbers
    keyed = {k: v for k, v in node.items() if _is_keyed(v) and _is_column(list(v.values()))}
    inner = []
    for key, item in node.items():
        if isinstance(item, _NESTED) and not _is_column(item) and key not in keyed:
            for part in _find_parts(item, _child_path(path, key)):
                if part.path == _child_path(path, key):
                    lists.pop(_name_columns(part, node), None)
                inner.append(part)

    groups: dict[object, list[str]] = {}
    for key, item in lists.items():
        groups.setdefault(len(item), []).append(key)
    for key, item in keyed.items():  # group by the format of the keys, such as days or years
        groups.setdefault(re.sub(r"-?\d[\d.]*", "0", next(iter(item))), []).append(key)
    parts = []
    for names in groups.values():
        if names[0] in lists:
            part = Part(path, [(name, lists[name]) for name in names])
            inner = _join_undated(part, inner) if part.dated else inner
        else:
            keys = _keys_in_order({key: None for name in names for key in keyed[name]})
            limits.check_table(len(keys), len(names))
            columns = [(name, list(map(keyed[name].get, keys))) for name in names]
            part = Part(path, [*_key_column(keys), *columns])
        if len(groups) > 1 or (len(names) == 1 and (len(part.columns) == 1 or names[0] in keyed)):
            part.path = _child_path(path, "+".join(names[:3]))
        parts.append(part)
    return parts + inner


def _join_undated(dated: Part, others: list[Part]) -> list[Part]:
    """Add to the table `dated` the columns of all `others` that are equally long and lack dates.

    Return the tables that were not merged.
    """
    joined = [part for part in others if len(part) == len(dated) and not part.dated]
    name_counts = Counter(name for part in (dated, *joined) for name, _ in part.columns)
    for part in joined:
        prefix = part.path.removeprefix(dated.path).lstrip(".")
        for number, (name, values) in enumerate(part.columns, 1):
            name_is_unique = name and name_counts[name] == 1
            dated.columns.append((name if name_is_unique else f"{prefix}.{name or number}", values))
        dated.ragged |= part.ragged
        dated.notes += part.notes
    taken = set(map(id, joined))
    return [part for part in others if id(part) not in taken]


def _name_columns(part: Part, parent: dict[str, Any]) -> str:
    """Name a table's unnamed columns from a list of names in the `parent` dict.

    An example is {"columns": ["date", "close"], "data": [[...], ...]}. Return the key of the list
    that was used, or "" if none was.
    """
    if any(name for name, _ in part.columns[:1]):
        return ""
    headers = {}
    for key, item in parent.items():
        if isinstance(item, list) and len(item) == len(part.columns) and not names_time(key):
            names = [entry.get("name") if isinstance(entry, dict) else entry for entry in item]
            if key == "columns" or (_is_column(names) and _column_kind(names) == "text"):
                headers[key] = names
    keys = [key for key in headers if re.search("col|field|head|name|label", key, re.IGNORECASE)]
    if len(keys) != 1:
        return ""
    columns = zip(headers[keys[0]], part.columns, strict=True)
    part.columns = [(as_cell(name), values) for name, (_, values) in columns]
    return keys[0]


def _table_of(items: list[Any], path: str, keyed: bool = False) -> Part | None:
    """Build a table from a list of records (dicts) or rows (lists); return None for other items.

    `keyed` says that the items are the values of a dict keyed by date or number. Each is then a row
    of data, and never a header or a column.
    """
    types = set(map(type, items)) - {type(None)}
    if types == {dict}:
        columns = []
        for column in _record_columns([item or {} for item in items], ""):
            columns.append(column)
            limits.check_table(len(items), len(columns))
        return Part(path, columns)
    if types != {list} or not all(_is_column(row) for row in items[:20] if row):
        return None
    rows = [row or [] for row in items]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    names = [""] * width
    kinds = [{kind_of(as_cell(cell)) for cell in row[:100]} for row in rows[:2]]
    if not keyed and len(rows[0]) == width and kinds[0] == {"text"} and "number" in kinds[1]:
        names, rows = list(map(as_cell, rows[0])), rows[1:]
    elif not keyed and lies_flat(len(rows), width):
        if any(len(row) != width for row in rows):
            return None
        return Part(path, [("", row) for row in rows], notes=["Each list was read as a column."])
    limits.check_table(len(rows), width)
    cells = [list(column) for column in islice(zip_longest(*rows), width)]
    if width == 2 and not any(names) and _is_time("", cells[0]):
        names[1] = _last_key(path)
    ragged = {
        position: f"has {len(row)} cells where the others have {width}"
        for position, row in enumerate(rows)
        if len(row) not in (0, width)
    }
    return Part(path, list(zip(names, cells, strict=True)), ragged)


def _record_columns(records: list[dict[str, Any]], prefix: str) -> Iterator[Column]:
    """Yield (name, values) for each field of a list of dicts. Nested fields are named "a.b"."""
    for key in dict.fromkeys(chain.from_iterable(records)):
        values = [record.get(key) for record in records]
        types = set(map(type, values))
        if dict in types:
            inner = [v if isinstance(v, dict) else {} for v in values]
            if not _is_keyed(max(inner, key=len)):
                yield from _record_columns(inner, f"{prefix}{key}.")
        if types.intersection(_NESTED):
            if types <= {*_NESTED, type(None)}:
                continue
            values = [_placeholder(v) if isinstance(v, _NESTED) else v for v in values]
        yield prefix + key, values


def _placeholder(nested: Any) -> str:
    """Return the cell text that stands for a nested list or dict: "[…]", or "" if it is empty."""
    return "[…]" if len(nested) else ""


def _is_column(node: Any) -> bool:
    """Return whether `node` is a non-empty list or 1-D array with no lists or dicts inside it."""
    if isinstance(node, np.ndarray):
        return node.ndim == 1 and len(node) > 0 and (node.dtype != "O" or _is_column(list(node)))
    return isinstance(node, list) and len(node) > 0 and set(map(type, node)).isdisjoint(_NESTED)


def _is_keyed(node: Any) -> bool:
    """Return whether `node` is a dict whose keys are mostly dates or numbers, like row labels."""
    if not isinstance(node, dict) or len(node) < 2:
        return False
    keys = list(islice(node, 20))
    return 2 * sum(_is_number(key) or kind_of(key) == "date" for key in keys) > len(keys)


def _keys_number_columns(node: dict[str, Any]) -> bool:
    """Return whether a dict with numeric keys has a column under each key, and not a row.

    That is assumed if its first value has more entries than the dict has keys.
    """
    first = next(iter(node.values()))
    numbered = _is_number(next(iter(node)))
    return numbered and (_is_keyed(first) or _is_column(first)) and len(first) > len(node)


def _is_number(key: str) -> bool:
    return re.fullmatch(r"-?[0-9]{1,19}(\.[0-9]{1,20})?(e-[0-9]{1,3})?", key) is not None


def _keys_in_order(node: dict[str, Any]) -> list[str]:
    """Return a dict's keys in their order, but sort numerically any that were sorted as text."""
    keys = list(node)
    as_text = all(map(_is_number, keys)) and keys == sorted(keys)  # 1, 10, 100, 2
    return sorted(keys, key=float) if as_text else keys


def _key_column(keys: list[str]) -> list[Column]:
    """Return a list of one (name, values) column, named "date" or "index", made of a dict's keys.

    The list is empty if the keys merely count the rows from 0.
    """
    if not all(map(_is_number, keys)):
        return [("date", keys)]
    numbers = [int(key) if key.lstrip("-").isdecimal() else float(key) for key in keys]
    if numbers == list(range(len(numbers))):
        return []
    return [("date" if max(map(abs, numbers)) > 1e8 else "index", numbers)]


def _is_time(name: str, values: Any) -> bool:
    """Return whether a column holds times, judging by its name or by dates or Unix times in it."""
    if names_time(name) or _column_kind(values) == "date":
        return True
    first = list(values[:50])  # Unix time, whatever its name
    large_integers = all(isinstance(value, int) and abs(value) > 1e7 for value in first)
    return (
        large_integers and len(first) > 1 and first in (sorted(first), sorted(first, reverse=True))
    )


def _are_years(values: Any) -> bool:
    return all(re.fullmatch(r"[12]\d{3}", as_cell(value)) for value in values[:20])


def _dates_if_unix_midnights(name: str, values: Any, notes: list[str]) -> Any:
    """Convert a time column to dates if all its values are midnights in Unix milliseconds.

    pandas writes dates to JSON in this form. Before 1973 the numbers are so small that their size
    would suggest another unit. Any other column is returned unchanged.
    """
    if (not name or names_time(name)) and isinstance(values, list) and any(values):
        days = (type(v) is int and v % _MS_IN_A_DAY == 0 and abs(v) < 2e13 for v in values)
        if all(days):
            where = f'"{name}"' if name else "the column of dates"
            notes.append(f"The numbers in {where} were read as Unix time in milliseconds.")
            return pd.to_datetime(np.array(values, dtype="M8[ms]"))
    return values


def _column_kind(values: Any) -> Kind:
    """Return what a sample of the values mostly holds, such as "number", "date" or "text"."""
    kind = main_kind([as_cell(values[row]) for row in sample_rows(len(values), 60)])
    if kind == "missing":
        return main_kind(list(islice(filter(None, map(as_cell, values)), 60)))
    return kind


def _child_path(path: str, key: object) -> str:
    return f"{path}.{key}" if path else str(key)


def _last_key(path: str) -> str:
    """Return the last key of a dotted path ("close" for "data.close"), or "" if it is a number."""
    key = path.rpartition(".")[2]
    return "" if key.isdecimal() else key
