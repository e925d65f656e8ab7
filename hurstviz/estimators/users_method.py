"""A user's own estimator: any function from a 1-D array to H."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hurstviz.errors import OptionError, UserFunctionError
from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.sample import Sample, require_length, standardize
from hurstviz.users_functions import UsersFunction
from hurstviz.values import Floats

_COLOR = "#B0548A"


@dataclass(frozen=True)
class UsersMethod:
    """Stands in for the class of a built-in estimator, with the same attributes and `plan`."""

    function: UsersFunction

    color = _COLOR
    cutoff_option = None
    study_cutoff = "your function"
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
        if options:
            raise OptionError(
                f'Your function "{self.name}" is given the values alone. Bind '
                f"{next(iter(options))} to it with functools.partial."
            )
        require_length(length)
        return UsersEstimator(length, function=self.function)


@dataclass(frozen=True, kw_only=True)
class UsersEstimator(Estimator):
    """Calls the function on one series at a time, real or simulated, at mean 0 and variance 1."""

    color = _COLOR
    study_cutoff = UsersMethod.study_cutoff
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
        return np.array([self._h_of(row) if row.any() else math.nan for row in rows])

    def notes_on(self, sample: Sample) -> tuple[str, ...]:
        """A note if standardising the values changes what the function gives for them."""
        try:
            in_units = self._h_of(sample.values * sample.sd + sample.mean)
            if math.isclose(in_units, self._h_of(sample.values), abs_tol=1e-4):
                return ()
            otherwise = f"gives {in_units:.3f}"
        except UserFunctionError:
            otherwise = "fails"
        return (
            f'"{self.name}" was given the values at mean 0 and variance 1, as the simulated series '
            f"are. On the values as they are it {otherwise}, so it depends on their unit, their "
            "mean or chance.",
        )

    def _h_of(self, values: Floats) -> float:
        given = f"a series of {len(values):,} values with mean 0 and variance 1"
        copy = values.copy()
        result = self.function.call(given, copy)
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
                f"returned {result!r:.60} on {given}. It must return H as one finite number."
            )
        return h
