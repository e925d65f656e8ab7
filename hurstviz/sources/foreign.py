"""Convert Polars and xarray objects to pandas.

Neither library is imported here: a user who passes such an object has already imported it.
"""

import sys
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import DataError
from hurstviz.sources.files.limits import check_table


def as_pandas(data: Any) -> Any:
    """Convert a Polars or xarray object to a pandas Series or DataFrame, keeping its dates.

    Any other object is returned unchanged.
    """
    if _is_instance(data, "polars", "Series"):
        return _polars_column(data)
    if _is_instance(data, "polars", "LazyFrame"):
        data = _collected(data)
    if _is_instance(data, "polars", "DataFrame"):
        check_table(*data.shape)
        return pd.DataFrame({column.name: _polars_column(column) for column in data.get_columns()})
    if _is_instance(data, "xarray", "DataArray"):
        frame = _xarray_frame({data.name: data.squeeze()})
        return frame.iloc[:, 0].rename(data.name) if frame.shape[1] == 1 else frame
    if _is_instance(data, "xarray", "Dataset"):
        return _xarray_frame(dict(data.squeeze().data_vars))
    return data


def _is_instance(data: Any, library: str, kind: str) -> bool:
    """Return whether `data` is an instance of the class `library.kind`, without importing it."""
    return isinstance(data, getattr(sys.modules.get(library), kind, ()))


def _collected(query: Any) -> Any:
    """Collect a Polars LazyFrame, after checking that its result is within the size limits."""
    polars = sys.modules["polars"]
    try:
        check_table(query.select(polars.len()).collect().item(), len(query.collect_schema()))
        return query.collect()
    except (polars.exceptions.PolarsError, OSError) as error:
        raise DataError(f"The LazyFrame cannot be collected: {error}") from error


def _polars_column(column: Any) -> pd.Series:
    """Convert a Polars column to a pandas Series, without the pyarrow that `to_pandas` needs."""
    kind, name = column.dtype.base_type().__name__, column.name or None
    if kind == "Decimal" or kind.endswith("Int128"):
        column = column.cast(float)
    elif kind not in ("Date", "Datetime") and not column.dtype.is_numeric():
        return pd.Series(column.to_list(), name=name, dtype=object)
    series: pd.Series = pd.Series(column.to_numpy(), name=name)
    if zone := getattr(column.dtype, "time_zone", None):
        series = series.dt.tz_localize("UTC").dt.tz_convert(zone)
    return series


def _xarray_frame(variables: dict[Any, Any]) -> pd.DataFrame:
    """Convert xarray variables to a DataFrame with a row for each time.

    A one-dimensional variable becomes one column. A two-dimensional one becomes a column for each
    label of its other dimension. Variables that are not numeric, or lack the time dimension, are
    left out.
    """
    numeric = {n: v for n, v in variables.items() if v.ndim and v.dtype.kind in "biuf"}
    if not numeric:
        raise DataError("The xarray object holds no series of numbers.")
    along, index = _time_dimension(list(numeric.values()))
    numeric = {name: array for name, array in numeric.items() if along in array.dims}
    for array in numeric.values():
        if array.ndim > 2:
            others = [str(dim) for dim in array.dims if dim != along]
            raise DataError(
                f"The array has the dimensions {', '.join(others)} beside {along}. Select one "
                f"series first, as with .isel({others[0]}=0), or average with .mean({others})."
            )
    check_table(len(index), sum(array.size // max(len(index), 1) for array in numeric.values()))
    names, columns = [], []
    for name, array in numeric.items():
        if array.ndim == 1:
            names.append("value" if name is None else str(name))
            columns.append(array.to_numpy())
            continue
        [across] = set(array.dims) - {along}
        for label in array[across].to_numpy().tolist():
            label_text = label if isinstance(label, str) else f"{across} {label}"
            names.append(label_text if len(numeric) == 1 else f"{name} {label_text}")
        columns += list(array.transpose(across, along).to_numpy())
    frame = pd.DataFrame(dict(enumerate(columns)), index=index)
    return frame.set_axis(names, axis="columns")


def _time_dimension(arrays: list[Any]) -> tuple[Any, pd.Index]:
    """Return the name of the time dimension of these xarray arrays, and its labels as an index.

    That is the dimension with dates, else one called "time" or "year", else the longest.
    """
    sizes = {dim: size for array in arrays for dim, size in array.sizes.items()}
    coords = {name: c for array in arrays for name, c in array.coords.items() if c.ndim == 1}
    labels = {name: coord.to_index() for name, coord in coords.items()}
    dated = [
        name
        for name, index in labels.items()
        if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or hasattr(index, "calendar")
    ]
    dated = [name for name in dated if name in sizes] or dated
    if len({coords[name].dims for name in dated}) > 1:
        raise DataError(f"There are several time axes ({', '.join(map(str, dated))}). Select one.")
    if dated:
        return coords[dated[0]].dims[0], _real_dates(labels[dated[0]])
    along = max(sizes, key=lambda dim: (str(dim).lower() in ("time", "year"), sizes[dim]))
    return along, labels.get(along, pd.RangeIndex(sizes[along]))


def _real_dates(index: Any) -> Any:
    """Convert an index in a climate model's calendar (cftime) to ordinary dates.

    Any other index is returned unchanged. Raises `DataError` for a date that does not exist, such
    as 30 February.
    """
    if not hasattr(index, "calendar"):
        return index
    try:  # a climate model's calendar
        return pd.Index(np.array([day.isoformat() for day in index], "M8[us]"), name=index.name)
    except ValueError:
        raise DataError(
            f"The {index.calendar} calendar has days that ours lacks. Convert it with "
            '.convert_calendar("standard", align_on="year"), or pass .values.'
        ) from None
