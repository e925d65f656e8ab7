"""Say what the analysed values are, how they were made, and what is doubtful about them."""

from typing import NamedTuple

import pandas as pd

from hurstviz.core.estimators.sample import Sample
from hurstviz.series.repeats import rounding_notes
from hurstviz.series.subject import period_of, subject_of, title_of
from hurstviz.series.suspect_values import code_notes, outlier_notes
from hurstviz.series.tidied import TidiedInput
from hurstviz.series.transforms import AS_IS, AUTO, LOG_RANGE, Transform
from hurstviz.sources.tidy import gap_notes, name_span
from hurstviz.values import like_random_walk

_PRICE_NAME_IGNORED = (
    "The name is that of a price, but the numbers do not behave like one, so the name was ignored. "
    'If this is a price, choose transform="log returns"; if it is volatility, choose "as is".'
)
_STILL_LEVELS = (
    "The analysed values look like prices or a random walk, for which H comes out near 1 or 1.5 "
    "whatever the memory. Their returns or differences are the ones to test."
)


class Description(NamedTuple):
    """The words for the user on a prepared series.

    Attributes
    ----------
    subject
        The phrase that names the series in sentences, such as "DJIA daily returns".
    summary
        A sentence that gives the number of values and their time span.
    notes
        Sentences on everything that was done to the data or noticed in them.
    doubts
        The subset of `notes` that warns that the data may be wrong or misread.
    warning
        A sentence to issue as a warning if the name of a price was ignored; otherwise empty.
    rounded
        Whether the values measure the volatility of prices that are too coarsely rounded for that.
    """

    subject: str
    summary: str
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    warning: str
    rounded: bool


def describe(
    tidied: TidiedInput, requested: Transform, series: pd.Series, sample: Sample
) -> Description:
    """Describe the `series` that the `requested` transform made of the cleaned input."""
    provenance, transform = tidied.kind.provenance, tidied.kind.transform_for(requested)
    given, of_bars = tidied.table["given"], transform.needs_bars
    covered = series.index if of_bars else given.index
    name_notes = [_PRICE_NAME_IGNORED] if tidied.misnamed and requested == AUTO else []
    value_notes = ([] if of_bars else code_notes(given)) or outlier_notes(series, sample)
    rounding = rounding_notes(tidied.table, of_bars) if transform.measures_volatility else []
    value_notes += rounding
    notes = [
        *name_notes,
        _transform_note(tidied, requested),
        provenance.about_bars if of_bars else "",
        *(transform.remarks(tidied.table) if transform.remarks else ()),
        *tidied.quoting_notes,
        *tidied.resampled,
        *value_notes,
        *provenance.notes,
        *tidied.repairs,
        *gap_notes(covered),
    ]
    is_vouched_for = (
        of_bars or provenance.holds == "measurements" or (requested, transform) == (AUTO, AS_IS)
    )
    if not is_vouched_for and like_random_walk(sample.persistence, len(sample)):
        notes.append(_STILL_LEVELS)

    subject = subject_of(provenance, period_of(given.index)[0], transform.quantity)
    if name_notes and not transform.noun:
        subject = f"the values of {subject} (not their returns)"
    positional = covered.name is None and covered.dtype.kind in "iu"
    span = "" if positional and covered[0] < 2 else f", {name_span(covered)}"
    source = f" of {len(covered):,} values" if transform.noun and not of_bars else ""
    return Description(
        subject=subject,
        summary=f"{len(series):,} {transform.noun or 'values'}{source}{span}.",
        notes=tuple(filter(None, notes)),
        doubts=(*name_notes, *tidied.quoting_notes, *value_notes),
        warning=f"{title_of(provenance)}: {_PRICE_NAME_IGNORED}" if name_notes else "",
        rounded=bool(rounding),
    )


def _transform_note(tidied: TidiedInput, requested: Transform) -> str:
    """Return one or two sentences that say which transform was applied, and why."""
    first, reason = tidied.kind.first_step(requested)
    if first == LOG_RANGE:
        return "As asked, the log range was taken: ln(ln high − ln low)."
    if first.needs_bars:
        opening = f"{reason}, so" if reason else "As asked,"
        return f"{opening} the log range was taken in points: ln(high − low)."
    if first.noun:
        note = f"{f'{reason}, so' if reason else 'As asked,'} {first.noun} were taken."
    else:
        note = f"{f'{reason}, so it' if reason else 'The series'} was taken as it is."
    size = requested.quantity.size if requested.starts_from_auto else ""
    return f"{note} Their {size} values were used." if size else note
