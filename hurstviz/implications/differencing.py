"""The fractional difference of a series."""

import math
import os
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft

from hurstviz.core.as_given import floats_in_order
from hurstviz.errors import DataError
from hurstviz.preparation.prepare import prepare
from hurstviz.preparation.recipe import Recipe
from hurstviz.sources.files.labels import Labels, times_of
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import load
from hurstviz.values import Floats, inside


def fracdiff(data: Any, d: float | None = None) -> Any:
    """The series differenced `d` times: (1 − B)ᵈ x, where B takes the value before.

    Values before the first count as 0, so a level far from 0 leaves a slowly fading trend. Subtract
    it first: the mean, or the first value where no later value may be used.

    Parameters
    ----------
    data : array_like, Series, DataFrame, str or path
        Dated values are taken in the order of time. Missing ones are skipped, and stay missing.
        In a table or a 2-D array, time runs down the rows and each column of numbers is differenced
        by itself.
    d : float, optional
        By default the `d` of `explain`, for each column. A given one uses no later value. A
        negative one undoes the positive.

    Returns
    -------
    Series, DataFrame or ndarray
        On the index that the data came with.

    References
    ----------
    Jensen and Nielsen (2014), Journal of Time Series Analysis 35, 428, for doing it by FFT.

    Examples
    --------
    >>> hv.fracdiff([1, 1, 1], 0.5).round(3).tolist()
    [1.0, 0.5, 0.375]
    """
    data = load(data) if isinstance(data, str | os.PathLike) else as_pandas(data)
    if isinstance(data, pd.DataFrame):
        return _each_column(data, d)
    if isinstance(data, np.ndarray) and data.ndim == 2 and 1 not in data.shape:
        return _each_column(pd.DataFrame(data), d).to_numpy()
    if d is None:
        prepared = prepare(data, Recipe())
        d = prepared.models.fitted.h_model.h - 0.5 + prepared.differenced
    d = inside(d, "d", -3, 3)
    if not isinstance(data, pd.Series):
        return _differenced(floats_in_order(data), d)
    in_time = Labels.of(data.index).axis.argsort(kind="stable")
    result = np.empty(len(data))
    result[in_time] = _differenced(floats_in_order(data.iloc[in_time]), d)
    return pd.Series(result, data.index, name=data.name)


def _each_column(table: pd.DataFrame, d: float | None) -> pd.DataFrame:
    """The table with each column of numbers differenced. Dates and text stay as they are."""
    if d is not None:
        inside(d, "d", -3, 3)
    columns = [table.iloc[:, at] for at in range(table.shape[1])]
    labels = (pd.Index(column) for column in columns if column.dtype.kind != "f")
    times = next((t for t in map(times_of, [table.index, *labels]) if t is not None), table.index)
    result = table.copy()
    for at, column in enumerate(columns):
        if column.dtype.kind not in "iuf" or column.isna().all():
            continue
        if column.dtype.kind != "f" and times_of(pd.Index(column)) is not None:
            continue  # such as a column of years
        try:
            result.isetitem(at, fracdiff(column.set_axis(times), d).to_numpy())
        except DataError as error:
            raise DataError(f"Column {column.name}: {error}") from None
    return result


def _differenced(values: Floats, d: float) -> Floats:
    present = ~np.isnan(values)
    if not present.any() or np.isinf(values).any():
        raise DataError("Differencing needs at least one value, and none that is infinite.")
    lags = np.arange(1, present.sum())
    weights = np.cumprod(np.append(1, (lags - 1 - d) / lags))
    size = fft.next_fast_len(2 * len(weights), real=True)
    result = np.full(len(values), math.nan)
    sums = fft.irfft(fft.rfft(values[present], size) * fft.rfft(weights, size), size)
    result[present] = sums[: len(weights)]
    return result
