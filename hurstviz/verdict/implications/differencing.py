"""Fractional differencing: apply the filter (1 − B)ᵈ to a series, for any real order d."""

import math
import os
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.core.as_given import floats_in_order
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.simulation.fractional import fractional_difference
from hurstviz.errors import DataError
from hurstviz.models.fitting import fit_models
from hurstviz.series.prepare import prepare
from hurstviz.series.recipe import Recipe
from hurstviz.sources.files.labels import Labels, times_of
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.load import load
from hurstviz.values import Floats, inside


def fracdiff(data: Any, d: float | None = None) -> Any:
    r"""Return the fractional difference of order `d` of a series, which removes its long memory.

    Parameters
    ----------
    data : array_like, Series, DataFrame, str or path
        The series. Dated values are processed in time order. Missing values are skipped, and stay
        missing. In a table or a 2-D array, time runs down the rows and each numeric column is
        differenced separately.
    d : float, optional
        The order of differencing, between −3 and 3. A negative order undoes the positive one. By
        default it is the `d` that `explain` estimates from the whole series, for each column. If
        `d` is given, no result depends on later values.

    Returns
    -------
    Series, DataFrame or ndarray
        The differenced values, with the length and the index of the input.

    Raises
    ------
    DataError
        If `d` is not between −3 and 3, if there is no value or an infinite one, or if `d` is not
        given and cannot be estimated.

    Notes
    -----
    With the backshift operator :math:`B`, which takes the previous value, the result is

    .. math:: y_t = (1 - B)^d x_t = \sum_{k=0}^{t-1} w_k x_{t-k},

    where :math:`w_0 = 1` and :math:`w_k = w_{k-1} (k - 1 - d) / k`. The sum is computed by the fast
    Fourier transform. Order 1 gives ordinary differences. A series with Hurst exponent :math:`H`
    loses its long memory at :math:`d = H - 1/2`, and keeps any short memory.

    Values before the first count as 0. So a level far from 0 leaves a slowly fading trend, which
    can dominate a short series. Subtract the level first: the mean, or the first value if no later
    value may be used.

    Do not use the default `d` to build features for a backtest, because it is estimated from later
    values too.

    References
    ----------
    - Hosking, J. R. M. (1981). Fractional differencing. *Biometrika* 68, 165–176.
    - Jensen, A. N. and Nielsen, M. Ø. (2014). A fast fractional difference algorithm. *Journal of
      Time Series Analysis* 35, 428–436.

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
        fitted = fit_models(Sample.of(prepared.trusted).values, prepared.clock.timeline)
        d = fitted.h_model.h - 0.5 + prepared.transform.differences
    d = inside(d, "d", -3, 3)
    if not isinstance(data, pd.Series):
        return _differenced(floats_in_order(data), d)
    time_order = Labels.of(data.index).axis.argsort(kind="stable")
    result = np.empty(len(data))
    result[time_order] = _differenced(floats_in_order(data.iloc[time_order]), d)
    return pd.Series(result, data.index, name=data.name)


def _each_column(table: pd.DataFrame, d: float | None) -> pd.DataFrame:
    """Return a copy of the table with each numeric column fractionally differenced.

    Columns of dates or text are left unchanged.
    """
    if d is not None:
        inside(d, "d", -3, 3)
    columns = [table.iloc[:, position] for position in range(table.shape[1])]
    labels = (pd.Index(column) for column in columns if column.dtype.kind != "f")
    times = next((t for t in map(times_of, [table.index, *labels]) if t is not None), table.index)
    result = table.copy()
    for position, column in enumerate(columns):
        if column.dtype.kind not in "iuf" or column.isna().all():
            continue
        if column.dtype.kind != "f" and times_of(pd.Index(column)) is not None:
            continue  # such as a column of years
        try:
            result.isetitem(position, fracdiff(column.set_axis(times), d).to_numpy())
        except DataError as error:
            raise DataError(f"Column {column.name}: {error}") from None
    return result


def _differenced(values: Floats, d: float) -> Floats:
    """Apply the filter (1 − B)ᵈ to an array by FFT convolution. NaN values are skipped and kept."""
    present = ~np.isnan(values)
    if not present.any() or np.isinf(values).any():
        raise DataError("Differencing needs at least one value, and none that is infinite.")
    result = np.full(len(values), math.nan)
    result[present] = fractional_difference(values[present], d)
    return result
