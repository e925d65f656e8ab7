"""Null hypotheses for tests of H, each with a way to simulate series that resemble the data."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.simulation.catalogue import PROCESS_TITLES, STATIONARY, make_process, true_h
from hurstviz.core.simulation.processes import Autoregression, Process, WhiteNoise
from hurstviz.core.simulation.users_process import UsersProcess
from hurstviz.errors import OptionError
from hurstviz.options import declared
from hurstviz.values import Floats, one_of


@dataclass(frozen=True)
class Null:
    """A null hypothesis, and the way to simulate series under it.

    Attributes
    ----------
    name : str
        The short name, such as "shuffle".
    title : str
        The simulated series in words, such as "the same values shuffled".
    explanation : str
        What accounts for the data if the null is not rejected, such as "short memory".
    process : callable
        Takes the observed sample, and returns the process to simulate.
    needs_signs : bool
        Whether the null applies only to series with values on both sides of zero, such as returns.
    may_have_long_memory : bool
        Whether the process itself may have long memory. If so, a failure to reject it is no
        evidence against long memory.
    parameters : tuple
        The (name, value) pairs that the user gave for a process of `simulate`.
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
        """The value of the `null=` argument that selects this null, in a form that JSON can store.

        A user's function is represented only by its name.
        """
        return (self.name, dict(self.parameters)) if self.parameters else self.name


@dataclass(frozen=True)
class _FixedProcess:
    """A callable that returns the same process for any sample; a lambda could not be pickled."""

    process: Process

    def __call__(self, sample: Sample) -> Process:
        return self.process


@dataclass(frozen=True, eq=False)
class Resampling:
    """The base class of processes that make new series from an observed array of `values`."""

    values: Floats

    @classmethod
    def of(cls, sample: Sample) -> Self:
        """Return the process that resamples this sample's standardised values."""
        return cls(sample.values)

    @cached_property
    def digest(self) -> tuple[str, bytes]:
        """The cache key of this process: its class name and a hash of its values."""
        return type(self).__qualname__, hashlib.sha256(self.values.data).digest()


class Shuffled(Resampling):
    """A process that returns the observed values in random order.

    It gives an exact test of independence, whatever the distribution of the values.
    """

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return _shuffle(self.values, rng.random((count, length)))


@kernel
def _shuffle(values: Floats, paths: Floats) -> Floats:
    """Return a random permutation of `values` in each row, by the inside-out Fisher–Yates shuffle.

    `paths` holds uniform random numbers on entry, and is overwritten with the result.
    """
    for path in range(len(paths)):
        for i in range(len(values)):
            place = int(paths[path, i] * (i + 1))
            paths[path, i] = paths[path, place]
            paths[path, place] = values[i]
    return paths


class SignFlipped(Resampling):
    """A process that gives the centred observed values random signs.

    That removes their autocorrelation, but leaves every burst of volatility where it is.
    """

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        signs = 2 * rng.integers(0, 2, (count, length), dtype=np.bool_).view(np.int8) - 1
        paths: Floats = signs * self.values
        return paths


def fitted_autoregression(sample: Sample) -> Autoregression:
    """Return a Gaussian AR(1) with the sample's bias-corrected lag-one autocorrelation."""
    rho = float((sample.values[1:] * sample.values[:-1]).mean())
    unbiased = rho + (1 + 3 * rho) / len(sample)  # Kendall's first-order correction
    # Rounded, so that a change of unit or offset cannot alter the simulated paths.
    return Autoregression(round(max(-0.9999, min(0.9999, unbiased)), 4))


# The built-in nulls, simplest first. `analyze` tests them, and the dashboard offers them.
NULLS = {
    null.name: null
    for null in (
        Null("white", "white noise", "chance alone", _FixedProcess(WhiteNoise())),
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
    """Return the `Null` for a user's `null=` argument.

    The argument may be the name of a null or of a process, a pair of a process's name and its
    parameters, a function that simulates a series, or a `Null`.
    """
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
    instance = make_process(process, **parameters)
    if isinstance(instance, UsersProcess):
        name = instance.function.name
        return Null(
            name, f'your process "{name}"', name, _FixedProcess(instance), may_have_long_memory=True
        )
    values = {name: getattr(instance, name) for name in declared(type(instance))}
    title = PROCESS_TITLES.get(process, process)
    if values:
        title += f" ({', '.join(f'{name} = {value}' for name, value in values.items())})"
    return Null(
        name=process,
        title=title,
        explanation=PROCESS_TITLES.get(process, process),
        process=_FixedProcess(instance),
        may_have_long_memory=true_h(instance) != 0.5,
        parameters=tuple((name, values[name]) for name in parameters),
    )
