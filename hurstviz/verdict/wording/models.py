"""Describe a fitted model in words: its memory, cycles, trend and change points."""

from hurstviz.models.diagnostics import half_life
from hurstviz.models.evidence import SelectionResult
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.models.noise_models import WHITE_NOISE
from hurstviz.models.preprocessing import Scale
from hurstviz.series.clock import Clock
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import and_list
from hurstviz.verdict.removal import DeterministicRemoval
from hurstviz.verdict.structure import Cycle, Structure

_CALENDAR = {1.0: "daily", 7.0: "weekly", 365.25: "yearly"}


def memory_in_words(h: float, result: SelectionResult) -> str:
    """Name the behaviour that this H indicates, such as "long memory" or "a unit root".

    If the data do not determine H, it is called a unit root only if its whole confidence interval
    is above 1, and overdifferenced only if the whole interval is below 0.5.
    """
    low, high = result.interval
    if h >= 1.5 and (result.h_identified or low > 1):
        return "a unit root"
    if h <= 0 and (result.h_identified or high < 0.5):
        return "overdifferenced noise"
    return "long memory" if h > 0.5 else "anti-persistence"


def model_in_words(
    data: PreparedSeries,
    result: SelectionResult,
    model: FittedModel,
    structure: Structure,
    brief: bool = False,
) -> str:
    """Describe a fitted model in a phrase, such as "a yearly cycle and short memory".

    The half-life of short memory is included unless `brief` is true.
    """
    features = features_in_words(structure)
    if model.noise.fractional:
        is_neutral = round(model.h, 2) == 0.5
        memory = "fractional noise" if is_neutral else memory_in_words(model.h, result)
        # Where there is observation noise, only the model that allows for it measures H.
        measures_h = model.noise.added or not result.fitted.h_allows_for_noise
        if result.h_identified and measures_h:
            memory += f" (H = {model.h:z.2f})"
        return and_list([memory, *features])
    if model.noise != WHITE_NOISE and brief:
        return and_list([*features, "short memory"])
    if model.noise != WHITE_NOISE:
        half_life_phrase = f"a half-life of {duration(data, half_life(result.fitted, model))}"
        fading = "volatility that fades" if data.transform.measures_volatility else "short memory"
        return and_list([*features, f"{fading} with {half_life_phrase}"])
    if features:
        return and_list(features)
    volatility_clusters = result.fitted.volatility_clusters
    return "noise with calm and stormy spells" if volatility_clusters else "uncorrelated noise"


def duration(data: PreparedSeries, values: float) -> str:
    """Format a half-life, given as a number of observations, in the series' unit of time.

    If an observation is not about one such unit, a half-life of two observations or more is also
    given as a count, as in "3 days (72 values)".
    """
    if values > len(data.series):  # too long for these data to measure
        return "more than the series' length"
    clock = data.clock
    amount = clock.period(values)
    if values < 1 and amount < 1:
        return f"under one {clock.unit_of_durations}"
    words = _amount_with_unit(amount, clock.unit_of_durations)
    if clock.unit != "value" and values >= 2 and abs(clock.step - 1) > 0.1:
        return f"{words} ({_amount_with_unit(values, 'value')})"
    return words


def _amount_with_unit(number: float, unit: str) -> str:
    """Format a number to two significant digits with its unit, as in "1 day" or "2.5 days"."""
    shown = rounded(number, 2)
    return f"{shown} {unit}" if shown == "1" else f"{shown} {unit}s"


def rounded(number: float, digits: int) -> str:
    """Format a number to this many significant digits, with thousands separators."""
    return f"{float(f'{number:.{digits}g}'):,.12g}"


def features_in_words(structure: Structure) -> list[str]:
    """Return phrases that describe a model's cycles, trend and shifts in level."""
    phrases = [_cycle_in_words(cycle, structure.clock) for cycle in structure.cycles]
    if len(phrases) > 3:
        phrases = [f"{len(phrases)} cycles"]
    if structure.trend:
        direction = "rising" if structure.trend > 0 else "falling"
        phrases.append(f"a {'curved' if structure.curved else direction} trend")
    places = [structure.clock.place(place) for place in structure.shifts]
    if len(places) == 1:
        (jump,) = structure.shifts.values()
        phrases.append(f"a {'rise' if jump > 0 else 'drop'} in level around {places[0]}")
    elif len(places) > 3:
        phrases.append(f"{len(places)} shifts in level")
    elif places:
        phrases.append(f"{len(places)} shifts in level ({', '.join(places)})")
    return phrases


def _cycle_in_words(cycle: Cycle, clock: Clock) -> str:
    """Describe a cycle in a phrase, such as "a yearly cycle" or "an 11-year cycle"."""
    period, unit = rounded(cycle.period, 3 if cycle.regular else 2), clock.unit_of_durations
    if cycle.roughly:
        return f"a roughly {_CALENDAR[cycle.days]} cycle ({period} {unit}s)"
    if cycle.days:
        return f"a {_CALENDAR[cycle.days]} cycle"
    if clock.in_trading_time or not clock.is_calendar:
        return f"{'a' if cycle.regular else 'an irregular'} cycle of {period} {unit}s"
    if not cycle.regular:
        return f"an irregular {period}-{unit} cycle"
    starts_with_vowel_sound = period[0] == "8" or period.replace(",", ".").split(".")[0] in (
        "11",
        "18",
    )
    return f"{'an' if starts_with_vowel_sound else 'a'} {period}-{unit} cycle"


def fitting_notes(fitted: FittedModels) -> list[str]:
    """Return a note on each adjustment that was made to fit Gaussian models to the series.

    The adjustments are ranks in place of values, thinning a smooth series, discounting the
    likelihood for volatility clustering, and allowing for observation noise.
    """
    notes = []
    if fitted.scale is not Scale.VALUES:
        notes.append(
            f"The models were fitted to the ranks, turned into {fitted.scale}, so that a few "
            "extreme values cannot decide the verdict."
        )
    if fitted.stride > 1:
        notes.append(
            f"The series is smooth, so the models were fitted to one value in {fitted.stride}."
        )
    if fitted.volatility_clusters:
        notes.append(
            "Volatility clusters in calm and stormy spells, which would overstate the evidence. "
            f"To allow for that, the log-likelihoods were divided by {fitted.inflation:.1f}."
        )
    if fitted.h_allows_for_noise:
        notes.append(
            "Volatility is measured with noise, which hides its memory. So H comes from the model "
            "with added white noise, whichever model ranks first."
        )
    return notes


def removal_note(data: PreparedSeries, removal: DeterministicRemoval | None) -> str:
    """Return a sentence that lists the cycles, trend or shifts that `remove=` took out, if any."""
    if not removal:
        return f"No {' or '.join(data.recipe.remove)} were found to remove."
    removed = Structure.of_part(data.series, data.clock, removal.part)
    return (
        "Removed for the classical tests, from the series and from every simulated path: "
        f"{and_list(features_in_words(removed))}."
    )
