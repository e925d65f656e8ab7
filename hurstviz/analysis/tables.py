"""The series in a table, each under its own name."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.prepare import as_series
from hurstviz.errors import DataError, HurstvizWarning
from hurstviz.sources.load import load, load_table

# Its data, or a `partial` that reads them, so that a bad column fails by itself.
Named = list[tuple[Any, Any]]


def is_matrix(data: Any) -> bool:
    return isinstance(data, np.ndarray) and data.ndim == 2


def loaded(data: Any) -> Any:
    data = data() if isinstance(data, partial) else data
    return load(data) if isinstance(data, str | os.PathLike) else data


def columns_of(table: Any, aligned: bool = False) -> Named:
    """Every column of floats, and any other that the reader takes for neither a date nor an id.

    Without dates, `aligned` keeps each value at its row where the reader would count anew.
    """
    if is_matrix(table):
        return [(at, np.asanyarray(table[:, at])) for at in range(table.shape[1])]
    try:
        dataset = load_table(table)
    except DataError:  # each column then fails with the reason
        return [(name, partial(load, table)) for name in table.select_dtypes("number")]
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
