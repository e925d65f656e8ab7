"""The options that say how data are resampled, transformed and detrended before analysis."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from hurstviz.errors import OptionError
from hurstviz.options import Domain, HasOptions, among, declared, option
from hurstviz.series.transforms import TRANSFORMS, Transform, transform_named
from hurstviz.sources.resample import AGGREGATES, NEEDS_EVERY, PERIODS, period_or_count
from hurstviz.values import one_of

REMOVABLE = ("cycles", "trend", "shifts")


def _check_kinds(given: Any, name: str) -> tuple[str, ...]:
    """Validate the `remove` option, and return its entries as a tuple in a fixed order."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given] if given else []
    wanted = {one_of(kind, name, REMOVABLE) for kind in given}
    return tuple(kind for kind in REMOVABLE if kind in wanted)


_TRANSFORM = replace(
    among(list(TRANSFORMS)), check=lambda name, _: transform_named(name).name, write=str
)
_KINDS = Domain(
    f"some of {', '.join(REMOVABLE)}", _check_kinds, lambda text: text and text.split(","), ",".join
)
_EVERY = Domain(
    f"one of {', '.join(PERIODS)}, or a number of values",
    lambda every, _: period_or_count(every),
    lambda text: None if text == "none" else int(text) if text.isdecimal() else text,
    lambda every: str(every or "none"),
)


@dataclass(frozen=True)
class Recipe(HasOptions):
    """The options that turn data into the values to analyse. Equal recipes give equal values.

    The steps run in this order: settle repeated dates, resample, transform, remove.

    Attributes
    ----------
    transform
        What to analyse, such as "log returns"; "auto" chooses from the data.
    duplicates
        What to do with repeated dates: "last", "first", "mean" or "keep". With None they are an
        error.
    paper
        Whether a series of unknown kind that could be a price is treated as one, as in the paper
        that this library reproduces.
    remove
        Which of "cycles", "trend" and "shifts" to subtract. The same terms are subtracted from
        every simulated path.
    every, aggregate
        The period or number of values to resample to, and how the values in it are combined.
    """

    transform: str = option("auto", _TRANSFORM, "Transform", "what to analyse", per_series=True)
    duplicates: str | None = None
    paper: bool = False
    remove: tuple[str, ...] = option(
        (), _KINDS, "Remove", f"before the classical tests, {_KINDS.expects}", per_series=True
    )
    every: str | int | None = option(
        None, _EVERY, "Resample", f"one value for each: {_EVERY.expects}", per_series=True
    )
    aggregate: str | None = option(
        None, among([None, *AGGREGATES], "auto"), "Resample by", "how to resample", per_series=True
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.aggregate and not self.every:
            raise OptionError(NEEDS_EVERY)

    @property
    def requested(self) -> Transform:
        """The record of the transform that was asked for."""
        return transform_named(self.transform)

    def steps(self) -> dict[str, Any]:
        """Return the removal and resampling options that are set, as arguments for `analyze`."""
        values = {name: getattr(self, name) for name in declared(Recipe) if name != "transform"}
        return {name: value for name, value in values.items() if value}
