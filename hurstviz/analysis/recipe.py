"""How data become the values that are analysed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from hurstviz.contest.removal import REMOVABLE
from hurstviz.options import Domain, HasOptions, among, option
from hurstviz.sources.transforms import TRANSFORMS, transform_name
from hurstviz.values import one_of


def _kinds(given: Any, name: str) -> tuple[str, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    wanted = {
        one_of(kind, name, REMOVABLE) for kind in (given if several else [given] * bool(given))
    }
    return tuple(kind for kind in REMOVABLE if kind in wanted)


_TRANSFORM = replace(among(TRANSFORMS), check=lambda name, _: transform_name(name))
_KINDS = Domain(
    f"some of {', '.join(REMOVABLE)}", _kinds, lambda text: text and text.split(","), ",".join
)


@dataclass(frozen=True)
class Recipe(HasOptions):
    """Every step from data to the values that are analysed. Equal recipes give equal values.

    `paper` takes a series that could be a price for one. `remove` comes last, and the sample hands
    that removal on to every simulation.
    """

    transform: str = option("auto", _TRANSFORM, "Transform", "what to analyse", per_series=True)
    duplicates: str | None = None
    paper: bool = False
    remove: tuple[str, ...] = option(
        (), _KINDS, "Remove", f"before the paper's tests, {_KINDS.expects}", per_series=True
    )
