"""Find whether a prepared series trends or reverts, and how fast a reverting price comes back."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hurstviz.core.estimators.sample import Sample
from hurstviz.core.variance_ratio import VarianceRatio, ratios_of
from hurstviz.errors import DataError
from hurstviz.models.cycles import is_slow
from hurstviz.models.deterministic import DeterministicPart, Regression
from hurstviz.models.evidence import Evidence, SelectionResult
from hurstviz.models.fitting import FittedModels
from hurstviz.models.unit_root import dickey_fuller
from hurstviz.series.clock import Clock
from hurstviz.series.prepare import PreparedSeries, are_steps
from hurstviz.series.subject import name_of_levels
from hurstviz.values import autocorrelation

_DICKEY_FULLER_WITH_TREND = -3.41  # the critical value at the 5% level


class _Steps(NamedTuple):
    """The returns or differences whose variance ratio is tested, and notes on what was removed."""

    sample: Sample
    notes: list[str]


def _steps_of(data: PreparedSeries, fitted: FittedModels) -> _Steps | None:
    """Return the steps of a series without their cycles; None if it has no direction to test."""
    kind, transform = data.tidied.kind, data.transform
    keeps_levels = not (transform.differences or transform.measures_volatility)
    of_levels = keeps_levels and kind.provenance.holds == "prices"
    if not (of_levels or are_steps(data)):
        return None
    notes = ["Misprinted prices were left out."] if len(data.tidied.wrong_ticks) else []
    with suppress(DataError):  # a straight line or a pure cycle leaves no steps to test
        steps = kind.auto.transform(data.tidied.table) if of_levels else data.trusted
        sample, length = Sample.of(steps), len(steps)
        sinusoids = fitted.ranking[0].deterministic.sinusoids
        if cycles := tuple(sinusoid for sinusoid in sinusoids if not is_slow(sinusoid, length)):
            regression = Regression(length, cycles, Clock.of(steps.index).timeline)
            part = DeterministicPart(sinusoids=cycles)
            sample = sample.less(lambda rows: rows - regression.fitted(rows, part))
            notes.append("Cycles were taken out first, since they would look like reversal.")
        return _Steps(replace(sample, removal=None), notes)
    return None


def direction_of(
    data: PreparedSeries, selection: SelectionResult, level: float, paths: int | None
) -> VarianceRatio | None:
    """Test the variance ratio of a series' steps, if it has any, and word the result for it."""
    if not (steps := _steps_of(data, selection.fitted)):
        return None
    result, kind = ratios_of(steps.sample, None, level, paths, seed=0), data.tidied.kind
    subject = f"the running sum of {data.description.subject}"
    if data.transform.differences or kind.provenance.holds == "prices":
        subject = name_of_levels(kind.provenance)
        # A series that reverts to a steep line would seem to the reader to do anything but.
        with_time = np.corrcoef(kind.values, np.arange(len(kind.values)))[0, 1]
        if result.direction == "reverts" and with_time**2 > 0.5:
            subject += f", apart from its long-run {'rise' if with_time > 0 else 'fall'},"
    if result.direction == "reverts" and selection.evidence is not Evidence.STRONG:
        result = replace(result, half_life=_half_life_of_levels(steps.sample))
    notes = (*steps.notes, *result.notes)
    return replace(result, subject=subject, unit=data.clock.name_of_steps, notes=notes)


def _half_life_of_levels(steps: Sample) -> float:
    """Return the lag at which the autocorrelation of the steps' running sum falls to a half.

    The sum is taken about its straight line. The result is NaN unless a unit root is rejected and
    that lag is within a tenth of the length.
    """
    line = DeterministicPart(degree=1)
    levels = Regression(len(steps)).residuals(np.cumsum(steps.values), line)
    correlations = autocorrelation(levels)[: len(levels) // 10 + 1]
    lag = int(np.argmax(correlations < 0.5))
    if not lag or dickey_fuller(levels) > _DICKEY_FULLER_WITH_TREND:
        return math.nan
    before, after = correlations[lag - 1 : lag + 1]
    return lag - 1 + float((before - 0.5) / (before - after))
