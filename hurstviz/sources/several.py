"""Choose the series in a table, a mapping or an array. Library, command and page all do it here."""

import os
import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError, OptionError, warn
from hurstviz.sources.files import Dataset
from hurstviz.sources.files.columns import is_named_price
from hurstviz.sources.load import is_example, is_stacked, load, load_table
from hurstviz.values import one_of

# Each name with its data, or with a `partial` that reads them, so that a bad column fails alone.
Named = list[tuple[Any, Any]]
_FAR_WIDER = 5


def named_series(
    data: Any, duplicates: str | None = None, prefer_obvious: bool = False, with_range: bool = False
) -> Named:
    """The series in a mapping, an array, a table or a file. A lone series has the name None.

    With `prefer_obvious`, a table counts as one series if `load` would not have to ask which.
    `with_range` makes one series of each set of price bars, whose columns share their range.
    """
    if isinstance(data, Mapping):
        return list(data.items())
    if isinstance(data, Dataset):
        return series_in(data)
    if isinstance(data, np.ndarray) and data.ndim == 2 and not (prefer_obvious and 1 in data.shape):
        return [(at, np.asanyarray(data[:, at])) for at in range(data.shape[1])]
    data = lone_column(data) if prefer_obvious else data
    table = _opened(data, duplicates)
    if with_range and table and (bars := _price_bars_in(table, prefer_obvious)):
        return bars
    if (
        isinstance(data, pd.DataFrame)
        and not prefer_obvious
        and table
        and _has_closes_of_bars(table)
    ):
        return series_in(table)
    if isinstance(data, pd.DataFrame) and (not prefer_obvious or (table and table.choice_needed)):
        return _columns_of(data, table, own_labels=prefer_obvious)
    if table and (table.choice_needed if prefer_obvious else table.alike()[1:]):
        return series_in(table)
    return [(None, partial(_obvious_series, table, data) if table else data)]


def _has_closes_of_bars(table: Dataset) -> bool:
    return any(map(is_named_price, table.price_bars()))


def _price_bars_in(table: Dataset, unnamed_if_lone: bool) -> Named:
    """A series for each set of price bars that stand side by side in the table."""
    columns = [] if table.choice_needed == "ticker" else table.price_bars()
    if len(columns) == 1 and unnamed_if_lone:
        return [(None, partial(table.pick, columns[0], as_given=True))]
    if len(table.alike()) > len(columns) > 0 and is_named_price(columns[0]):
        columns = table.alike()  # those without highs and lows must fail, not vanish
    return [(column, partial(table.pick, column, as_given=True)) for column in columns]


def one_series_of(source: Any, duplicates: str | None, with_range: bool) -> pd.Series:
    """What `load` takes from an example or a table. For a range, highs and lows alone will do."""
    if is_example(source):
        return load(source, duplicates=duplicates)
    table = load_table(source, duplicates=duplicates)
    columns = table.price_bars() if with_range and table.choice_needed == "column" else []
    return table.pick(columns[0] if len(columns) == 1 else None, as_given=True)


def time_in_rows(data: Any, axis: int | None) -> Any:
    """A 2-D array or DataFrame with time down its rows. `axis` is the one along which it runs."""
    one_of(axis, "axis", (None, 0, 1, -1))
    if not isinstance(data, np.ndarray | pd.DataFrame) or data.ndim != 2:
        return data
    rows, columns = data.shape
    if axis is None and isinstance(data, np.ndarray) and 1 < rows < columns / _FAR_WIDER:
        warn(
            f"The array has {rows:,} rows and {columns:,} columns, and each column was taken for a "
            "series. If time runs along the rows, pass axis=1; if not, axis=0."
        )
    return data.T if axis else data


def loaded(data: Any, duplicates: str | None = None) -> Any:
    """The data of one entry of a `Named` list, read if they are a table or a column of one."""
    if isinstance(data, partial):
        return data()
    data = lone_column(data)
    table = _opened(data, duplicates)
    return _obvious_series(table, data) if table else data


def lone_column(data: Any) -> Any:
    """A DataFrame of one series as that Series, so that both give the same; else the data."""
    if not isinstance(data, pd.DataFrame) or data.shape[1] != 1:
        return data
    column = data.iloc[:, 0]
    return column if column.dtype.kind in "biuf" and not is_stacked(column) else data


def series_in(table: Dataset, **fixed: str) -> Named:
    """The series that people set side by side, such as each ticker's close.

    `fixed` holds a column or a ticker. A column such as "Volume" may stand for every ticker's.
    """
    choices, names = table.choices(), table.alike()
    if fixed and table.choice_needed in (None, *fixed):
        names = [] if "ticker" in fixed else labels_meant(fixed["column"], choices, names)
    return [(name, partial(table.pick, **fixed | choices[name], as_given=True)) for name in names]


def labels_named(name: str, labels: Collection[str]) -> list[str]:
    """The label that is this name, or else those that differ from it only in case."""
    return [name] if name in labels else [x for x in labels if x.casefold() == name.casefold()]


def labels_meant(word: str, labels: Collection[str], preferred: Collection[str]) -> list[str]:
    """The labels that a word means: AAPL fits "Close / AAPL" or "AAPL.Close"; T not "7203.T"."""
    pattern = rf"(.* / |(.*)[\s_.(:])?{re.escape(word)}([\s/_.):].*)?"

    def fits(label: str) -> bool:
        found = re.fullmatch(pattern, label, re.IGNORECASE)
        return bool(found and (not found[2] or is_named_price(found[2])))

    return labels_named(word, labels) or [*filter(fits, preferred)] or [*filter(fits, labels)]


def _opened(source: Any, duplicates: str | None) -> Dataset | None:
    """The source as a table, or None if it is none or cannot be read; loading it then says why."""
    if isinstance(source, str | os.PathLike | pd.DataFrame):
        with suppress(DataError):
            return load_table(source, duplicates=duplicates)
    return None


def _obvious_series(table: Dataset, source: Any) -> Any:
    """The series that `load` would take, with a warning if the table has others like it."""
    try:
        series = table.pick(as_given=True)
    except ChoiceNeeded:
        return source  # `prepare` fails on it too, and says how to pass the choice on
    if (count := len(table.alike())) > 1:
        warn(
            f'Only "{series.name}" of {count:,} series was taken. For all of them, pass what '
            "hv.load_table gives for that table."
        )
    return series


def _columns_of(table: pd.DataFrame, dataset: Dataset | None, own_labels: bool) -> Named:
    """Every column of floats, and any other that the reader takes for neither a date nor an id.

    With `own_labels`, each keeps its label, which need not be text.
    """
    counts = Counter(str(label).strip() for label in table.select_dtypes("number"))
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise OptionError(f"Several columns are called {repeated[0]}. Give each its own name.")
    if not dataset:  # each column then fails with the reason
        return [(name, partial(load, table)) for name in table.select_dtypes("number")]
    if dataset.choice_needed == "ticker":
        return series_in(dataset)
    labels: dict[str, Any] = {name: name for name in dataset.columns}
    if table.columns.nlevels == 1:
        wanted = {*labels, *(str(name).strip() for name in table.select_dtypes("float"))}
        every = {str(label).strip(): label for label in table}
        labels = {name: label for name, label in every.items() if name in wanted}
        if unused := [name for name in dataset.unused if name in every and name not in labels]:
            warn(f"Left out, as no measured numbers: {', '.join(unused)}.")
    return [
        (label if own_labels else name, partial(dataset.pick, name, as_given=True))
        for name, label in labels.items()
    ]
