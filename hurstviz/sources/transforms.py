"""From what people have (prices, levels) to what the estimators need (increments)."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.provenance import Holds
from hurstviz.sources.tidy import counted, name_places
from hurstviz.values import one_of, persistence, wanders

TRANSFORMS = (
    "auto",
    "log returns",
    "simple returns",
    "differences",
    "absolute returns",
    "squared returns",
    "as is",
)
NEED_NATURAL = ("auto", "absolute returns", "squared returns")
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
    "none": "as is",
}
_PRICE_NAME = re.compile(r"(adj(usted)?\.? ?)?close|price", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Transformed:
    """`noun` names the result ("absolute log returns"); it is empty for values left as they are."""

    series: pd.Series
    transform: str
    noun: str
    note: str


def transform_name(name: str | None) -> str:
    spelled = re.sub("[-_]", " ", name.lower()) if isinstance(name, str) else name or "as is"
    return str(one_of(_SYNONYMS.get(spelled, spelled), "transform", TRANSFORMS))


# From values, and whether they look like a random walk, to the transform that fits them best.
Judge = Callable[[pd.Series, bool], str]


def apply_transform(
    series: pd.Series, transform: str, holds: Holds, natural: tuple[str, str]
) -> Transformed:
    """`natural` is what `natural_transform` gave; only "auto" and the sizes need it."""
    chosen, reason = natural
    if transform == "auto":
        return _increments(series, chosen, reason)
    if transform not in NEED_NATURAL:
        return _increments(series, transform, "")
    if chosen == "as is" and holds != "returns" and (series > 0).all():
        chosen, reason = "log returns", "Values that are all positive are no returns yet"
    base = _increments(series, chosen, reason)
    adjective = transform.split()[0]
    sizes = base.series.abs() if adjective == "absolute" else base.series**2
    noun = f"{adjective} {base.noun or 'values'}"
    return Transformed(sizes, transform, noun, f"{base.note} Their {adjective} values were used.")


def natural_transform(series: pd.Series, holds: Holds, judge: Judge) -> tuple[str, str]:
    """The transform that makes increments of these values, and the reason for it."""
    if holds == "returns":
        return "as is", "The series already holds returns"
    if holds == "measurements":
        return "as is", "The series is a measured quantity, not a price"
    values = series.to_numpy()
    clipped = np.clip(values, *np.quantile(values, [0.01, 0.99]))  # one typo must not decide
    rho = persistence(clipped)
    if holds == "prices" or (named_as_price(series) and rho > 0.5):
        if (values > 0).all():
            return "log returns", "The series holds prices"
        return "differences", f"Log returns are undefined for {_not_positive(series)}"
    like_a_walk, could_be_price = wanders(rho, len(values)), rho > 0.6 and (values > 0).all()
    if holds == "perhaps prices" and could_be_price:
        return "log returns", "The series could be a price, as all of the paper's are"
    if (like_a_walk or rho > 0.7) and (chosen := judge(series, like_a_walk)) != "as is":
        return chosen, "The series wanders like a random walk"
    if could_be_price:  # an electricity price, or as well a river's flow
        return "as is", "The series may return to its mean (if it is a price, choose log returns)"
    return "as is", "The series does not wander like a random walk"


def named_as_price(series: pd.Series) -> bool:
    return bool(_PRICE_NAME.fullmatch(str(series.name)))


def _not_positive(series: pd.Series) -> str:
    places = series.index[series.to_numpy() <= 0]
    return f"{counted(len(places), 'zero or negative value')} ({name_places(places)})"


def _increments(series: pd.Series, transform: str, reason: str) -> Transformed:
    if transform == "as is":
        note = (
            f"{reason}, so it was taken as it is." if reason else "The series was taken as it is."
        )
        return Transformed(series, transform, "", note)
    values = series.to_numpy()
    if transform != "differences" and (values <= 0).any():
        raise ChoiceNeeded(
            f"{transform.capitalize()} need positive prices, but there "
            f"{'is' if (values <= 0).sum() == 1 else 'are'} {_not_positive(series)}. Use "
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
    note = (
        f"{reason}, so {transform} were taken." if reason else f"As asked, {transform} were taken."
    )
    return Transformed(result, transform, transform, note)
