"""The series in a table, each under its own name."""

import os
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.prepare import as_series
from hurstviz.errors import ChoiceNeeded, DataError, HurstvizWarning, OptionError
from hurstviz.sources.files import Dataset
from hurstviz.sources.load import load, load_table

# Its data, or a `partial` that reads them, so that a bad column fails by itself.
Named = list[tuple[Any, Any]]


def is_matrix(data: Any) -> bool:
    return isinstance(data, np.ndarray) and data.ndim == 2


def opened(source: Any, duplicates: str | None = None) -> Dataset | None:
    """None unless it is a table that can be read. Loading one that cannot says why."""
    if isinstance(source, str | os.PathLike | pd.DataFrame):
        with suppress(DataError):
            return load_table(source, duplicates=duplicates)
    return None


def loaded(data: Any, duplicates: str | None = None) -> Any:
    """Where several series are expected, a table must not pass for its first one unnoticed."""
    if isinstance(data, partial):
        return data()
    if table := opened(data, duplicates):
        with suppress(ChoiceNeeded):  # `prepare` says how to pass the choice on
            series = table.pick()
            if (count := len(table.alike())) > 1:
                message = (
                    f'Only "{series.name}" of {count:,} series was taken. For all of them, pass '
                    "what hv.load_table gives for that table."
                )
                warnings.warn(message, HurstvizWarning, stacklevel=3)
            return series
    return data


def series_in(table: Dataset) -> Named:
    """Those that people set side by side, such as each ticker's close."""
    choices = table.choices()
    return [(name, partial(table.pick, **choices[name])) for name in table.alike()]


def columns_of(table: Any, duplicates: str | None = None, aligned: bool = False) -> Named:
    """Every column of floats, and any other that the reader takes for neither a date nor an id.

    Without dates, `aligned` keeps each value at its row where the reader would count anew.
    """
    if is_matrix(table):
        return [(at, np.asanyarray(table[:, at])) for at in range(table.shape[1])]
    counts = Counter(str(label).strip() for label in table.select_dtypes("number"))
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise OptionError(f"Several columns are called {repeated[0]}. Give each its own name.")
    if not (dataset := opened(table, duplicates)):  # each column then fails with the reason
        return [(name, partial(load, table)) for name in table.select_dtypes("number")]
    if dataset.choice_needed == "ticker":
        return series_in(dataset)
    labels = {name: name for name in dataset.columns}
    if table.columns.nlevels == 1:
        wanted = {*labels, *(str(name).strip() for name in table.select_dtypes("float"))}
        every = {str(label).strip(): label for label in table}
        labels = {name: label for name, label in every.items() if name in wanted}
        if unused := [name for name in dataset.unused if name in every and name not in labels]:
            message = f"Left out, as no measured numbers: {', '.join(unused)}."
            warnings.warn(message, HurstvizWarning, stacklevel=3)
    if aligned and table.columns.nlevels == 1:
        return [
            (label, partial(_at_its_rows, partial(dataset.pick, name), table[label]))
            for name, label in labels.items()
        ]
    return [(name, partial(dataset.pick, name)) for name in labels]


def _at_its_rows(pick: Callable[[], pd.Series], column: pd.Series) -> pd.Series:
    series = pick()
    if isinstance(series.index, pd.DatetimeIndex) or series.index.name:
        return series
    rows = as_series(column.notna())
    if rows.sum() != len(series):
        raise DataError("It has codes for missing values and no dates. Replace them with NaN.")
    return series.set_axis(rows.index[rows.to_numpy() > 0])
