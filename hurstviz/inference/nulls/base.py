"""A null is an explanation without long memory, and a way to simulate series like the sample."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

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


@dataclass(frozen=True, eq=False)
class Resampling:
    """The base of processes that rearrange the sample's own values."""

    values: Floats

    @cached_property
    def digest(self) -> tuple[str, bytes]:
        return type(self).__qualname__, hashlib.sha256(self.values.data).digest()
