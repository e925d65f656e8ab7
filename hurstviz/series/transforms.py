"""Transform prices or levels into what the estimators need, such as returns or differences."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.models.unit_root import UnitRootTest
from hurstviz.series.quantity import LOG_CHANGES, Quantity
from hurstviz.sources.price_checks import PRICE_LIKE, behave_like_returns
from hurstviz.sources.provenance import Holds
from hurstviz.sources.tidy import format_labels
from hurstviz.text import counted
from hurstviz.values import one_of, persistence

LOG_RANGE = "log range"
TRANSFORMS = (
    "auto",
    "log returns",
    "simple returns",
    "differences",
    "absolute returns",
    "squared returns",
    LOG_RANGE,
    "as is",
)
OF_VOLATILITY = ("absolute returns", "squared returns", LOG_RANGE)
# The transforms that start from the one that "auto" would choose.
NEED_NATURAL = ("auto", "absolute returns", "squared returns")
_INCREMENTS = {
    "log returns": Quantity("returns", "log"),
    "simple returns": Quantity("returns", "simple"),
    "differences": Quantity("differences"),
}
_SYNONYMS = {
    "log": "log returns",
    "returns": "log returns",
    "simple": "simple returns",
    "diff": "differences",
    "abs": "absolute returns",
    "absolute": "absolute returns",
    "abs returns": "absolute returns",
    "absolute log returns": "absolute returns",
    "squared": "squared returns",
    "range": LOG_RANGE,
    "none": "as is",
}


class NaturalTransform(NamedTuple):
    """The transform that transform="auto" chooses for a series, and the reason as a clause.

    If `quantity` is given, sentences use it in place of the transform's name: "log changes" for the
    log returns of something that is not a price.
    """

    transform: str
    reason: str
    quantity: Quantity | None = None


@dataclass(frozen=True, eq=False)
class Transformed:
    """A transformed series, with the words that describe it to the user.

    Attributes
    ----------
    series
        The transformed values.
    transform
        The name of the transform that was applied.
    quantity
        What the values are, such as log returns.
    note
        A sentence that says what was done, and why.
    remarks
        Further sentences, such as on rows that had to be left out.
    """

    series: pd.Series
    transform: str
    quantity: Quantity
    note: str
    remarks: tuple[str, ...] = ()


def transform_name(name: str | None) -> str:
    """Return a transform's full name for any accepted spelling, or raise `OptionError`."""
    if isinstance(name, str):
        spelled = re.sub("[-_]", " ", name.lower())
        name = _SYNONYMS.get(spelled, spelled)
    return str(one_of(name or "as is", "transform", TRANSFORMS))


def apply_transform(
    series: pd.Series, transform: str, holds: Holds, natural: NaturalTransform
) -> Transformed:
    """Apply the named transform to a series. The log range is computed elsewhere.

    `natural` is the transform that "auto" stands for. Absolute and squared returns apply it first,
    and then take absolute values or squares. `holds` is the kind of quantity in the series.
    """
    if transform == "auto":
        return _increments(series, *natural)
    if transform not in NEED_NATURAL:
        return _increments(series, transform, "")
    if natural.transform == "as is" and holds != "returns" and (series > 0).all():
        natural = NaturalTransform("log returns", "Values that are all positive are no returns yet")
    base = _increments(series, *natural)
    if transform == "absolute returns":
        quantity, values = base.quantity._replace(size="absolute"), base.series.abs()
    else:
        quantity, values = base.quantity._replace(size="squared"), base.series**2
    note = f"{base.note} Their {quantity.size} values were used."
    return Transformed(values, transform, quantity, note)


def not_positive(series: pd.Series) -> str:
    """Return a phrase that counts and locates a series' zero or negative values, for a message."""
    places = series.index[series.to_numpy() <= 0]
    return f"{counted(len(places), 'zero or negative value')} ({format_labels(places)})"


def _increments(
    series: pd.Series, transform: str, reason: str, quantity: Quantity | None = None
) -> Transformed:
    """Take log returns, simple returns or differences of a series, or leave it "as is".

    `reason` says why this transform was chosen, and is empty if the user asked for it. `quantity`
    replaces the transform's name in sentences. Raises `ChoiceNeeded` for returns of values that are
    not all positive, and `DataError` if the increments are constant.
    """
    if transform == "as is":
        note = (
            f"{reason}, so it was taken as it is." if reason else "The series was taken as it is."
        )
        return Transformed(series, transform, Quantity(), note)
    values = series.to_numpy()
    if transform != "differences" and (values <= 0).any():
        raise ChoiceNeeded(
            f"{transform.capitalize()} need positive prices, but there "
            f"{'is' if (values <= 0).sum() == 1 else 'are'} {not_positive(series)}. Use "
            'transform="differences", a range that leaves them out, or "as is" if these are '
            "returns already.",
            "transform",
            {"Use differences": "differences", "Take the values as they are": "as is"},
        )
    steps, magnitude = np.diff(values), np.abs(values).max()
    if transform != "differences":
        steps, magnitude = steps / values[:-1], 1.0
    if transform == "log returns":
        steps = np.log(values[1:] / values[:-1])
    if np.ptp(steps) <= 64 * np.finfo(float).eps * magnitude:
        raise DataError(
            f"The {transform} of this series are constant, so they have no Hurst exponent."
        )
    result = pd.Series(steps, index=series.index[1:], name=series.name)
    quantity = quantity or _INCREMENTS[transform]
    noun = quantity.noun
    note = f"{reason}, so {noun} were taken." if reason else f"As asked, {noun} were taken."
    return Transformed(result, transform, quantity, note)


def natural_transform(
    series: pd.Series, holds: Holds, bare: bool, unit_root_test: Callable[[], UnitRootTest | None]
) -> NaturalTransform:
    """Choose what transform="auto" does to a series: log returns, differences or nothing.

    A series is differenced only if it holds prices, or if a unit root cannot be rejected. A `bare`
    series, which has neither a name nor dates, is differenced whenever it looks non-stationary.
    `holds` is the kind of quantity, where known. `unit_root_test` is costly, so it is called only
    if that kind does not settle the choice.
    """
    if holds == "returns":
        return NaturalTransform("as is", "The series already holds returns")
    if holds == "measurements":
        return NaturalTransform("as is", "The series is a measured quantity, not a price")
    values = series.to_numpy()
    positive = bool((values > 0).all())
    if holds == "prices" and positive:
        return NaturalTransform("log returns", "The series holds prices")
    if holds == "prices":
        reason = f"Log returns are undefined for {not_positive(series)}"
        return NaturalTransform("differences", reason)
    clipped = np.clip(values, *np.quantile(values, [0.01, 0.99]))  # one typo must not decide
    could_be_price = positive and persistence(clipped) > PRICE_LIKE
    if holds == "perhaps prices" and could_be_price:
        reason = "The series could be a price, as all of the paper's are"
        return NaturalTransform("log returns", reason)

    test = unit_root_test()
    if test and bare and test.is_path:
        reason = "The series looks like a running sum or a price"
        if not test.in_logs:
            return NaturalTransform("differences", reason)
        is_price = behave_like_returns(np.diff(np.log(values)))
        return NaturalTransform("log returns", reason, None if is_price else LOG_CHANGES)
    if test and not bare and not test.rejected(could_be_price=positive):
        reason = "The series cannot be told from a random walk"
        if test.in_logs:
            return NaturalTransform("log returns", reason, LOG_CHANGES)
        return NaturalTransform("differences", reason)
    if could_be_price:  # an electricity price, or as well a river's flow
        reason = "The series is no random walk (if it is a price, choose log returns)"
        return NaturalTransform("as is", reason)
    return NaturalTransform("as is", "The series is no random walk")
