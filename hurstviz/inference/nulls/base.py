"""A null is an explanation without long memory, and a way to simulate series like the sample."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field

from hurstviz.estimators.sample import Sample
from hurstviz.inference.processes import Process
from hurstviz.values import Floats


@dataclass(frozen=True)
class Null:
    """`title` names the simulated series; `explanation` is what it means if they fit the data."""

    name: str
    title: str
    explanation: str
    process: Callable[[Sample], Process] = field(repr=False)
    needs_signs: bool = False


@dataclass(frozen=True, repr=False, eq=False)
class Resampling:
    """The base of processes that rearrange the sample's own values."""

    values: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "_digest", hashlib.sha256(self.values.data).hexdigest())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({vars(self)['_digest']})"
