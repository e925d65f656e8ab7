"""The nulls: explanations without long memory, each with a way to simulate series like a sample."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from hurstviz.errors import OptionError
from hurstviz.estimators.kernels.compiled import kernel
from hurstviz.estimators.sample import Sample
from hurstviz.options import declared
from hurstviz.simulation.catalogue import PROCESS_TITLES, STATIONARY, make_process, true_h
from hurstviz.simulation.processes import Autoregression, Process, WhiteNoise
from hurstviz.simulation.users_process import UsersProcess
from hurstviz.values import Floats, one_of


@dataclass(frozen=True)
class Null:
    """A null hypothesis. `title` names its series; `explanation` is what it means if they fit.

    `parameters` are those that were given for a process of `simulate`. A null that
    `may_have_long_memory` says nothing against long memory by fitting.
    """

    name: str
    title: str
    explanation: str
    process: Callable[[Sample], Process] = field(repr=False)
    needs_signs: bool = False
    may_have_long_memory: bool = False
    parameters: tuple[tuple[str, Any], ...] = ()

    @property
    def argument(self) -> Any:
        """The value of `null=` that asks for this null, as far as JSON can hold it."""
        return (self.name, dict(self.parameters)) if self.parameters else self.name


@dataclass(frozen=True)
class _Always:
    """Gives one process whatever the sample. Unlike a lambda, it can be sent to another process."""

    process: Process

    def __call__(self, sample: Sample) -> Process:
        return self.process


@dataclass(frozen=True, eq=False)
class Resampling:
    """The base of processes that rearrange the sample's own values."""

    values: Floats

    @classmethod
    def of(cls, sample: Sample) -> Self:
        return cls(sample.values)

    @cached_property
    def digest(self) -> tuple[str, bytes]:
        return type(self).__qualname__, hashlib.sha256(self.values.data).digest()


class Shuffled(Resampling):
    """The values in random order: exact for independent values, whatever their tails."""

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return _shuffle(self.values, rng.random((count, length)))


@kernel
def _shuffle(values: Floats, paths: Floats) -> Floats:
    """Fisher–Yates from the inside out, overwriting the uniform numbers that drive it."""
    for path in range(len(paths)):
        for i in range(len(values)):
            place = int(paths[path, i] * (i + 1))
            paths[path, i] = paths[path, place]
            paths[path, place] = values[i]
    return paths


class SignFlipped(Resampling):
    """The centred values with random signs, so every burst of volatility stays where it is."""

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        signs = 2 * rng.integers(0, 2, (count, length), dtype=np.bool_).view(np.int8) - 1
        paths: Floats = signs * self.values
        return paths


def fitted_autoregression(sample: Sample) -> Autoregression:
    """The Gaussian AR(1) process with the sample's own lag-one autocorrelation."""
    rho = float((sample.values[1:] * sample.values[:-1]).mean())
    unbiased = rho + (1 + 3 * rho) / len(sample)  # Kendall's first-order correction
    # Rounded, so that a change of unit or offset cannot alter the simulated paths.
    return Autoregression(round(max(-0.9999, min(0.9999, unbiased)), 4))


# From the simplest. A null that is listed here is tried by `analyze` and offered by the page.
NULLS = {
    null.name: null
    for null in (
        Null("white", "white noise", "chance alone", _Always(WhiteNoise())),
        Null(
            "shuffle",
            "the same values shuffled",
            "chance with the series' own distribution",
            Shuffled.of,
        ),
        Null(
            "sign-flip",
            "the same values with random signs",
            "volatility clustering",
            SignFlipped.of,
            needs_signs=True,
        ),
        Null("ar1", "a fitted AR(1)", "short memory", fitted_autoregression),
    )
}


def null_of(given: Any) -> Null:
    """The null for a name, for a process's name with its parameters, or for a user's function."""
    if isinstance(given, Null):
        return given
    if isinstance(given, str) and given in NULLS:
        return NULLS[given]
    process, parameters = given, {}
    if isinstance(given, tuple | list):
        if len(given) != 2 or not isinstance(given[1], Mapping):
            raise OptionError('A null with parameters is a pair, such as ("fgn", {"h": 0.6}).')
        process, parameters = given
    elif not callable(given) and not (isinstance(given, str) and given in (*PROCESS_TITLES, "fbm")):
        one_of(given, "null", NULLS | STATIONARY)
    made = make_process(process, **parameters)
    if isinstance(made, UsersProcess):
        name = made.function.name
        return Null(name, f'your process "{name}"', name, _Always(made), may_have_long_memory=True)
    values = {name: getattr(made, name) for name in declared(type(made))}
    title = PROCESS_TITLES.get(process, process)
    if values:
        title += f" ({', '.join(f'{name} = {value}' for name, value in values.items())})"
    return Null(
        name=process,
        title=title,
        explanation=PROCESS_TITLES.get(process, process),
        process=_Always(made),
        may_have_long_memory=true_h(made) != 0.5,
        parameters=tuple((name, values[name]) for name in parameters),
    )
