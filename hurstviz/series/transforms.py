"""The table of transforms, which turn prices or levels into what the estimators need."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.series import log_range
from hurstviz.series.quantity import Quantity
from hurstviz.sources.tidy import format_labels
from hurstviz.text import capital, counted
from hurstviz.values import one_of


@dataclass(frozen=True)
class Transform:
    """One way to turn a series into the values to analyse, with all that depends on the choice.

    Attributes
    ----------
    name
        The value of `transform=` that selects it.
    function
        Takes a Series for each of the `columns`, and returns the values to analyse.
    quantity
        What sentences call those values.
    differences
        How often it differences the series. That is added to d.
    measures_volatility
        Whether the values are a noisy measure of volatility.
    keeps_unit
        Whether the values have the unit of the series.
    bounds
        The lowest and highest value that it can give.
    columns
        The columns of the series' table that it needs.
    needs_positive
        Whether it is undefined for zero and negative values.
    starts_from_auto
        Whether it is applied to the result of transform="auto" instead of the series.
    remarks
        Takes the series' table, and returns sentences on any rows that were left out.
    """

    name: str
    function: Callable[..., pd.Series]
    quantity: Quantity
    differences: int = 0
    measures_volatility: bool = False
    keeps_unit: bool = False
    bounds: tuple[float, float] = (-math.inf, math.inf)
    columns: tuple[str, ...] = ("value",)
    needs_positive: bool = False
    starts_from_auto: bool = False
    remarks: Callable[[pd.DataFrame], list[str]] | None = None

    @property
    def noun(self) -> str:
        """The name of the values, such as "log returns"; empty for the series as it is."""
        return self.quantity.noun

    @property
    def needs_bars(self) -> bool:
        """Whether it is computed from the high and low prices, and not from the values."""
        return "high" in self.columns

    def after(self, first: "Transform") -> "Transform":
        """Return the transform that applies `first` and then this one, which drops the signs."""
        quantity = first.quantity._replace(size=self.quantity.size)
        return replace(self, function=partial(_in_turn, first, self.function), quantity=quantity)

    def __call__(self, table: pd.DataFrame) -> pd.Series:
        """Return the transformed values of a series' table.

        Raises `ChoiceNeeded` if the transform is undefined for them, and `DataError` if it leaves
        nothing but rounding error.
        """
        values = table["value"]
        if self.needs_positive and (count := int((values.to_numpy() <= 0).sum())):
            raise ChoiceNeeded(
                f"{capital(self.name)} need positive prices, but there "
                f"{'is' if count == 1 else 'are'} {not_positive(values)}. Use "
                'transform="differences", a range that leaves them out, or "as is" if these are '
                "returns already.",
                "transform",
                {"Use differences": DIFFERENCES.name, "Take the values as they are": AS_IS.name},
            )
        result = self.function(*(table[column] for column in self.columns))
        magnitude = np.abs(values.to_numpy()).max() if self.keeps_unit else 1.0
        if self.differences and np.ptp(result.to_numpy()) <= 64 * np.finfo(float).eps * magnitude:
            raise DataError(
                f"The {self.name} of this series are constant, so they have no Hurst exponent."
            )
        return result


def _in_turn(first: Transform, then: Callable[..., pd.Series], values: pd.Series) -> pd.Series:
    return then(first(values.to_frame("value")))


def _differences(values: pd.Series) -> pd.Series:
    return values.diff().iloc[1:]


def _simple_returns(prices: pd.Series) -> pd.Series:
    return _differences(prices) / prices.to_numpy()[:-1]


def _log_returns(prices: pd.Series) -> pd.Series:
    return (prices.iloc[1:] / prices.to_numpy()[:-1]).apply(np.log)


LOG_RETURNS = Transform(
    "log returns", _log_returns, Quantity("returns", "log"), differences=1, needs_positive=True
)
SIMPLE_RETURNS = Transform(
    "simple returns",
    _simple_returns,
    Quantity("returns", "simple"),
    differences=1,
    bounds=(-1.0, math.inf),
    needs_positive=True,
)
DIFFERENCES = Transform(
    "differences", _differences, Quantity("differences"), differences=1, keeps_unit=True
)
ABSOLUTE_RETURNS = Transform(
    "absolute returns",
    np.abs,
    Quantity(size="absolute"),
    measures_volatility=True,
    starts_from_auto=True,
)
SQUARED_RETURNS = Transform(
    "squared returns",
    np.square,
    Quantity(size="squared"),
    measures_volatility=True,
    starts_from_auto=True,
)
LOG_RANGE = Transform(
    "log range",
    log_range.log_range,
    Quantity("ranges", "log"),
    measures_volatility=True,
    columns=("value", "high", "low"),
    remarks=log_range.remarks,
)
LOG_RANGE_IN_POINTS = replace(
    LOG_RANGE, name="log range in points", function=log_range.log_range_in_points
)
LOG_CHANGES = replace(LOG_RETURNS, quantity=Quantity("changes", "log"))
AS_IS = Transform("as is", pd.Series.copy, Quantity(), keeps_unit=True)
# Stands for the transform that suits the kind of series, until that is known.
AUTO = replace(AS_IS, name="auto", starts_from_auto=True)

TRANSFORMS = {
    transform.name: transform
    for transform in (
        AUTO,
        LOG_RETURNS,
        SIMPLE_RETURNS,
        DIFFERENCES,
        ABSOLUTE_RETURNS,
        SQUARED_RETURNS,
        LOG_RANGE,
        AS_IS,
    )
}
# These leave nothing to the kind of series, so that a part of one can be treated like the whole.
# Menus do not list them.
FIXED_TRANSFORMS = {LOG_RANGE_IN_POINTS.name: LOG_RANGE_IN_POINTS} | {
    name: replace(size.after(first), name=name, starts_from_auto=False)
    for size in (ABSOLUTE_RETURNS, SQUARED_RETURNS)
    for first in (LOG_CHANGES, DIFFERENCES, AS_IS)
    for name in [f"{size.quantity.size} {first.noun or 'values'}"]
}
_SYNONYMS = {
    "log": LOG_RETURNS,
    "returns": LOG_RETURNS,
    "simple": SIMPLE_RETURNS,
    "diff": DIFFERENCES,
    "abs": ABSOLUTE_RETURNS,
    "absolute": ABSOLUTE_RETURNS,
    "abs returns": ABSOLUTE_RETURNS,
    "absolute log returns": ABSOLUTE_RETURNS,
    "squared": SQUARED_RETURNS,
    "range": LOG_RANGE,
    "none": AS_IS,
}


def transform_named(name: str | None) -> Transform:
    """Return the transform for any accepted spelling of its name, or raise `OptionError`."""
    if isinstance(name, str):
        name = re.sub("[-_]", " ", name.lower())
        if known := (_SYNONYMS | FIXED_TRANSFORMS).get(name):
            return known
    return TRANSFORMS[one_of(name or AS_IS.name, "transform", TRANSFORMS)]


def fixed_name(applied: Transform) -> str:
    """Return the name that selects an applied transform whatever the kind of series."""
    if applied.function is LOG_RANGE_IN_POINTS.function:
        return LOG_RANGE_IN_POINTS.name
    if not applied.quantity.size:
        return applied.name
    return applied.noun.replace(LOG_RETURNS.noun, LOG_CHANGES.noun)


def not_positive(series: pd.Series) -> str:
    """Return a phrase that counts and locates a series' zero or negative values, for a message."""
    places = series.index[series.to_numpy() <= 0]
    return f"{counted(len(places), 'zero or negative value')} ({format_labels(places)})"
