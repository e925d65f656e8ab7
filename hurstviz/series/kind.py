"""Decide whether a series is a price, a random walk or a measurement, and keep the reason.

The source of a series says what it `holds`, where a name or a unit shows that. This module checks
that claim against the numbers, and lets the numbers decide where there is none.
"""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from hurstviz.core.estimators.sample import Sample
from hurstviz.models.unit_root import UnitRootTest, unit_root_test
from hurstviz.series.clock import Clock
from hurstviz.series.transforms import (
    AS_IS,
    AUTO,
    DIFFERENCES,
    LOG_CHANGES,
    LOG_RANGE,
    LOG_RANGE_IN_POINTS,
    LOG_RETURNS,
    Transform,
    not_positive,
)
from hurstviz.sources.price_checks import PRICE_LIKE, behave_like_returns
from hurstviz.sources.provenance import Provenance
from hurstviz.values import like_random_walk, persistence

# Placeholder names, which a column gets when it has no header.
_NO_NAME = re.compile(r"(column )?\d*|values?|arr_0")


class Choice(NamedTuple):
    """A transform, and the reason for it as a clause. The reason is empty if it was asked for."""

    transform: Transform
    reason: str = ""


@dataclass(frozen=True, eq=False)
class SeriesKind:
    """What a series is, from its source and from its `values`.

    If `prefers_prices` is true, a series of unknown kind that could be a price is taken for one,
    as in the paper. `bars_pass_zero` says that its highs and lows fall below zero. The unit-root
    test is costly, so it runs only when an answer depends on it.
    """

    provenance: Provenance
    values: pd.Series
    prefers_prices: bool = False
    bars_pass_zero: bool = False

    @cached_property
    def _unit_root_test(self) -> UnitRootTest | None:
        return unit_root_test(self.values.to_numpy(), Clock.of(self.values.index).timeline)

    @property
    def _is_positive(self) -> bool:
        return bool((self.values.to_numpy() > 0).all())

    @property
    def _has_uncorrelated_returns(self) -> bool:
        return behave_like_returns(np.diff(np.log(self.values.to_numpy())))

    @cached_property
    def auto(self) -> Choice:
        """The transform that "auto" stands for: log returns, differences or none.

        A series is differenced only if it holds prices, or if a unit root cannot be rejected. A
        series with neither a name nor dates is differenced whenever it looks non-stationary.
        """
        holds, values, positive = self.provenance.holds, self.values.to_numpy(), self._is_positive
        if holds == "returns":
            return Choice(AS_IS, "The series already holds returns")
        if holds == "measurements":
            return Choice(AS_IS, "The series is a measured quantity, not a price")
        if holds == "prices" and positive:
            return Choice(LOG_RETURNS, "The series holds prices")
        if holds == "prices":
            return Choice(DIFFERENCES, f"Log returns are undefined for {not_positive(self.values)}")
        clipped = np.clip(values, *np.quantile(values, [0.01, 0.99]))  # one typo must not decide
        could_be_price = positive and persistence(clipped) > PRICE_LIKE
        if self.prefers_prices and could_be_price:
            return Choice(LOG_RETURNS, "The series could be a price, as all of the paper's are")

        test, name = self._unit_root_test, self.provenance.column or self.provenance.title
        is_bare = _NO_NAME.fullmatch(name) and Clock.of(self.values.index).unit == "value"
        if test and is_bare and test.is_path:
            reason = "The series looks like a running sum or a price"
            if not test.in_logs:
                return Choice(DIFFERENCES, reason)
            return Choice(LOG_RETURNS if self._has_uncorrelated_returns else LOG_CHANGES, reason)
        if test and not is_bare and not test.rejected(could_be_price=positive):
            reason = "The series cannot be told from a random walk"
            return Choice(LOG_CHANGES if test.in_logs else DIFFERENCES, reason)
        if could_be_price:  # an electricity price, or as well a river's flow
            return Choice(
                AS_IS, "The series is no random walk (if it is a price, choose log returns)"
            )
        return Choice(AS_IS, "The series is no random walk")

    def first_step(self, requested: Transform) -> Choice:
        """Return the transform to apply first: `requested`, unless that builds on "auto"."""
        if requested == LOG_RANGE and self.bars_pass_zero:
            reason = f"Ratios of prices are undefined for {not_positive(self.values)}"
            return Choice(replace(LOG_RANGE_IN_POINTS, name=requested.name), reason)
        if not requested.starts_from_auto:
            return Choice(requested)
        could_be_returns = self.provenance.holds == "returns" or not self._is_positive
        if requested != AUTO and self.auto.transform == AS_IS and not could_be_returns:
            return Choice(LOG_RETURNS, "Values that are all positive are no returns yet")
        return self.auto

    def transform_for(self, requested: Transform) -> Transform:
        """Return the whole transform that a request comes to for this series."""
        first = self.first_step(requested).transform
        return requested.after(first) if requested.starts_from_auto and requested != AUTO else first

    def is_price(self, transform: Transform) -> bool:
        """Return whether the series is a price, given the transform that is applied to it.

        It is if its source says so, or if its returns are taken and are nearly uncorrelated.
        """
        takes_returns = transform.differences == 1 and transform.needs_positive
        return self.provenance.holds == "prices" or (
            takes_returns and self._has_uncorrelated_returns
        )

    @property
    def are_returns(self) -> bool:
        """Whether the source says that the values are returns, or nothing says otherwise.

        Values of unknown kind must have both signs and be nearly uncorrelated.
        """
        if self.provenance.holds != "unknown":
            return self.provenance.holds == "returns"
        return Sample.of(self.values).signed and behave_like_returns(self.values.to_numpy())

    @property
    def may_be_price(self) -> bool:
        """Whether all values are positive, and nothing says what kind of quantity they are."""
        return self.provenance.holds == "unknown" and not self.prefers_prices and self._is_positive

    @property
    def has_unit_root(self) -> bool:
        """Whether the series behaves like a random walk."""
        values = self.values.to_numpy()
        if self.provenance.holds == "prices" and like_random_walk(persistence(values), len(values)):
            return True
        test = self._unit_root_test
        return test is not None and test.delta_bic < 0 and not test.rejected()
