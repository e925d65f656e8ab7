"""A fitted model in words: its memory, cycles, trend and change points."""

from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.preparation.structure import Cycle, Structure
from hurstviz.selection.diagnostics import half_life
from hurstviz.selection.evidence import SelectionResult
from hurstviz.selection.fitting import FittedModel, FittedModels
from hurstviz.selection.noise_models import WHITE_NOISE
from hurstviz.selection.preprocessing import Scale
from hurstviz.text import and_list

_CALENDAR = {1.0: "daily", 7.0: "weekly", 365.25: "yearly"}


def memory_in_words(h: float, result: SelectionResult) -> str:
    """The kind of memory that this H stands for.

    An H that the data do not identify is no unit root, unless its whole interval is that high.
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
    """A model as a phrase: "a yearly cycle and short memory", with its half-life unless `brief`."""
    features = features_in_words(structure)
    if model.noise.fractional:
        memory = memory_in_words(model.h, result)
        # Where there is observation noise, only the model that allows for it measures H.
        measures_h = model.noise.added or not data.models.fitted.h_allows_for_noise
        if result.h_identified and measures_h:
            memory += f" (H = {model.h:z.2f})"
        return and_list([memory, *features])
    if model.noise != WHITE_NOISE and brief:
        return and_list([*features, "short memory"])
    if model.noise != WHITE_NOISE:
        lasting = f"a half-life of {duration(data, half_life(data.models.fitted, model))}"
        fading = "volatility that fades" if data.is_volatility else "short memory"
        return and_list([*features, f"{fading} with {lasting}"])
    if features:
        return and_list(features)
    stormy = data.models.fitted.volatility_clusters
    return "noise with calm and stormy spells" if stormy else "uncorrelated noise"


def duration(data: PreparedSeries, values: float) -> str:
    """A half-life of so many values in the series' unit of time, and as a count if that differs."""
    if values > len(data.series):  # too long for these data to measure
        return "more than the series' length"
    clock = data.clock
    amount = clock.period(values)
    if values < 1 and amount < 1:
        return f"under one {clock.unit}"
    words = _amount(amount, clock.unit)
    if clock.unit != "value" and values >= 2 and abs(clock.step - 1) > 0.1:
        return f"{words} ({_amount(values, 'value')})"
    return words


def _amount(number: float, unit: str) -> str:
    shown = _rounded(number, 2)
    return f"{shown} {unit}" if shown == "1" else f"{shown} {unit}s"


def _rounded(number: float, digits: int) -> str:
    return f"{float(f'{number:.{digits}g}'):,.12g}"


def features_in_words(structure: Structure) -> list[str]:
    """A phrase for each cycle, for the trend and for the change points."""
    found = [_cycle(cycle, structure.clock.unit) for cycle in structure.cycles]
    if len(found) > 3:
        found = [f"{len(found)} cycles"]
    if structure.trend:
        direction = "rising" if structure.trend > 0 else "falling"
        found.append(f"a {'curved' if structure.curved else direction} trend")
    places = [structure.clock.place(place) for place in structure.shifts]
    if len(places) == 1:
        (jump,) = structure.shifts.values()
        found.append(f"a {'rise' if jump > 0 else 'drop'} in level around {places[0]}")
    elif len(places) > 3:
        found.append(f"{len(places)} shifts in level")
    elif places:
        found.append(f"{len(places)} shifts in level ({', '.join(places)})")
    return found


def _cycle(cycle: Cycle, unit: str) -> str:
    period = _rounded(cycle.period, 3 if cycle.regular else 2)
    if cycle.roughly:
        return f"a roughly {_CALENDAR[cycle.days]} cycle ({period} {unit}s)"
    if cycle.days:
        return f"a {_CALENDAR[cycle.days]} cycle"
    if unit in ("value", "unit"):
        return f"{'a' if cycle.regular else 'an irregular'} cycle of {period} {unit}s"
    if not cycle.regular:
        return f"an irregular {period}-{unit} cycle"
    vowel = period[0] == "8" or period.replace(",", ".").split(".")[0] in ("11", "18")
    return f"{'an' if vowel else 'a'} {period}-{unit} cycle"


def fitting_notes(fitted: FittedModels) -> list[str]:
    """Each step that was taken to keep the likelihood honest."""
    notes = []
    if fitted.scale is not Scale.VALUES:
        notes.append(f"The models saw the ranks, as {fitted.scale}, so that no few values decide.")
    if fitted.stride > 1:
        notes.append(f"The series is smooth, so the models saw one value in {fitted.stride}.")
    if fitted.volatility_clusters:
        times = f"{fitted.inflation:.1f} times less"
        notes.append(f"Volatility clusters, so the models' likelihoods count {times}.")
    if fitted.h_allows_for_noise:
        notes.append(
            "Volatility is measured with noise, which hides its memory. So H comes from the model "
            "with added white noise, whichever model ranks first."
        )
    return notes


def removal_note(data: PreparedSeries) -> str:
    if not data.removal:
        return f"No {' or '.join(data.recipe.remove)} were found to remove."
    removed = Structure.of_part(data.series, data.clock, data.removal.part)
    return (
        "Removed for the classical tests, from the series and from every simulated path: "
        f"{and_list(features_in_words(removed))}."
    )
