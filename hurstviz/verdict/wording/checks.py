"""Sentences for a verdict in which a diagnostic check overrode the ranking of models by BIC.

They name the check, and suggest what the user can try.
"""

from hurstviz.models.evidence import Reason
from hurstviz.series.prepare import PreparedSeries, has_unit_root

_CHECKS = {
    Reason.MISFIT: (
        "The check of fit overrides the table of models. Look for overlapping averages, a season "
        "that changes, or parts that behave differently, and try such parts one at a time."
    ),
    Reason.INTERVAL_DISAGREES: (
        "The check of the interval for H overrides the table of models. Try a longer series."
    ),
    Reason.RIVAL_OUTLASTS_SERIES: (
        "The check of the half-life overrides the table of models: this short memory does not fade "
        "within the series. Try a longer series, or its differences."
    ),
    Reason.RIVAL_NEEDS_MOVING_LEVEL: (
        "The check for a steady level overrides the table of models: without a trend or shift, "
        "short memory does not beat long memory. If you know why the level moved, try a stretch "
        "in which it did not."
    ),
    Reason.H_OUT_OF_RANGE: (
        "The check of the range of H overrides the table of models. Try a longer series, or one "
        "without a lasting change of level."
    ),
}


def check_in_words(data: PreparedSeries, reason: Reason) -> str:
    """Return sentences on the diagnostic check that overrode the BIC ranking; "" if none did."""
    if reason is Reason.UNIT_ROOT and has_unit_root(data):
        return "The unit-root test decided this, and overrides the table of models."
    if reason is Reason.RAW_VALUES_DISAGREE:
        check = "The check on the raw values overrides the table of models, which is of the ranks."
        return f"{check} Try {_without_largest_values(data)}."
    return _CHECKS.get(reason, "")


def _without_largest_values(data: PreparedSeries) -> str:
    """Return a phrase that suggests an analysis in which the largest values weigh less."""
    if data.transform.quantity.size:
        return "the log range, if there are highs and lows"
    if (data.series > 0).all():
        return "the logarithm of the series"
    return "a stretch without the largest values, or means over longer periods"
