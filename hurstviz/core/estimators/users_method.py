"""Adapters that let a user's own function, from a 1-D array to H, serve as an estimator."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.sample import Sample, require_length, standardize
from hurstviz.errors import OptionError, UserFunctionError, warn
from hurstviz.users_functions import UsersFunction
from hurstviz.values import Floats

_COLOR = "#8A7560"
_TRIALS = 8
_LARGEST_BIAS = 0.25  # uncorrected R/S is too high by up to 0.2 in short series


@dataclass(frozen=True)
class UsersMethod:
    """A user's function, wrapped so that it can be used in place of a built-in estimator class.

    It has the same descriptive attributes as such a class, and the same `plan` method.
    """

    function: UsersFunction

    color = _COLOR
    cutoff_option = None
    without_cutoff = "your function"
    cutoff_format = ""
    takes_levels = False

    @property
    def name(self) -> str:
        return self.function.name

    @property
    def title(self) -> str:
        return self.function.name

    def plan(
        self, length: int, paper: bool = False, trim: bool = True, **options: Any
    ) -> Estimator:
        """Return an estimator that applies the function to series of this length.

        A user's function takes no options, so any that are given raise `OptionError`.
        """
        if options:
            raise OptionError(
                f'Your function "{self.name}" is given the values alone. Bind '
                f"{next(iter(options))} to it with functools.partial."
            )
        require_length(length)
        return UsersEstimator(length, function=self.function)


@dataclass(frozen=True, kw_only=True)
class UsersEstimator(Estimator):
    """An estimator that gets H by calling a user's function on one series at a time.

    Every series, observed or simulated, is first standardised to mean 0 and variance 1.
    """

    color = _COLOR
    without_cutoff = UsersMethod.without_cutoff
    runs_users_code = True

    function: UsersFunction

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.function.name

    @property
    def title(self) -> str:  # type: ignore[override]
        return self.function.name

    def estimate(self, paths: Floats) -> Floats:
        rows, _ = standardize(np.array(paths, order="C"))
        return np.array([self._call_function(row) if row.any() else math.nan for row in rows])

    def notes_on(self, sample: Sample) -> tuple[str, ...]:
        """Return notes if the user's function is far off on white noise, or depends on units."""
        return self._notes_on_white_noise() + self._notes_on_units(sample)

    def _notes_on_white_noise(self) -> tuple[str, ...]:
        """Return a note, and warn, if the function's result on white noise is nowhere near 0.5."""
        results = self.estimate(np.random.default_rng(0).normal(size=(_TRIALS, self.length)))
        mean, error = results.mean(), results.std(ddof=1) / math.sqrt(_TRIALS)
        if abs(mean - 0.5) <= _LARGEST_BIAS + 2 * error:
            return ()
        remedy = "If it returns a dimension or another exponent, convert that to H."
        if mean < 0.5:
            remedy = "If it needs levels, give it x.cumsum(); if it returns d, add 0.5."
        note = (
            f'Your function "{self.name}" gives about {mean:z.1f} for white noise, where H is 0.5, '
            f"so its result is no Hurst exponent. {remedy}"
        )
        warn(note)
        return (note,)

    def _notes_on_units(self, sample: Sample) -> tuple[str, ...]:
        """Return a note if the user's function gives another H on the unstandardised values."""
        try:
            unstandardized_h = self._call_function(sample.values * sample.sd + sample.mean)
            if math.isclose(unstandardized_h, self._call_function(sample.values), abs_tol=1e-4):
                return ()
            outcome = f"gives {unstandardized_h:.3f}"
        except UserFunctionError:
            outcome = "fails"
        return (
            f'"{self.name}" was given the values at mean 0 and variance 1, as the simulated series '
            f"are. On the values as they are it {outcome}, so it depends on their unit, their "
            "mean or chance.",
        )

    def _call_function(self, values: Floats) -> float:
        """Call the user's function on a copy of one series, and return the H that it gives.

        Raises `UserFunctionError` if the function fails, modifies its argument or returns anything
        but one finite number.
        """
        description = f"a series of {len(values):,} values with mean 0 and variance 1"
        copy = values.copy()
        result = self.function.call(description, copy)
        if not np.array_equal(copy, values):
            raise self.function.error(
                "changes the array that it is given. Let it work on a copy, as in x = x.copy()."
            )
        try:
            is_number = not isinstance(result, str | bytes | bool) and np.size(result) == 1
            h = float(np.ravel(result)[0]) if is_number else math.nan
        except (TypeError, ValueError):
            h = math.nan
        if not math.isfinite(h):
            raise self.function.error(
                f"returned {result!r:.60} on {description}. It must return H as one finite number."
            )
        return h
