"""Settings from and to text. Controls and URLs change them by this one checked path."""

from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.state.settings import Settings, process_options
from hurstviz.app.views import VIEWS
from hurstviz.estimators.registry import METHODS
from hurstviz.options import Option, among, declared, whole_number
from hurstviz.preparation.recipe import Recipe
from hurstviz.simulation.catalogue import PROCESS_TITLES

LINK_FORMAT = 1
_LONGEST_QUERY = 100_000  # more than any valid settings take
_CUTOFFS = declared(AnalysisOptions)["cutoffs"]


def parameters() -> dict[str, Option]:
    """Every URL parameter. The name of `cutoffs` is followed by a method's: cutoff.dfa=20."""
    drawn = [one for process in PROCESS_TITLES for one in process_options(process)]
    found = [
        *declared(Settings).values(),
        replace(declared(Settings)["view"], on_page=among(VIEWS)),
        *(replace(one, default=None) if _has_twin(one, drawn) else one for one in drawn),
        *(one for one in (declared(Recipe) | AnalysisOptions.declared()).values() if one.label),
        *(one for view in VIEWS.values() for one in declared(view.options).values()),
    ]
    cutoff = replace(_CUTOFFS, on_page=whole_number(2, 10_000_000))
    found += [replace(cutoff, parameter=f"cutoff.{m}") for m in METHODS if METHODS[m].cutoff_option]
    return {one.parameter: one for one in found}


def dotted(name: str) -> str:
    """A parameter's name from its spelling in Python, which has cutoff_dfa for cutoff.dfa."""
    return name.replace("cutoff_", "cutoff.")


def _has_twin(one: Option, others: list[Option]) -> bool:
    """Whether another option has this name with another default, so that links spell it out."""
    return any(other.name == one.name and other.default != one.default for other in others)


def updated(settings: Settings, texts: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """The settings with every valid value applied, and a sentence for each invalid one."""
    known, problems = parameters(), []
    for name, text in texts.items():
        kind, _, method = name.partition(".")
        if kind == "method":  # a checkbox for one method
            others = [one for one in settings.options().method_names if one != method]
            name, text = "methods", ",".join([*others, method] if text == "1" else others)
        if not (one := known.get(name)):  # Jupyter has parameters of its own, such as token
            continue
        try:
            value = one.check(one.on_page.read(text), one.on_page)
        except (ValueError, KeyError):
            problems.append(f"Ignored {name} = {text[:40]!r}: it must be {one.on_page.expects}.")
            continue
        if kind == "cutoff":
            value = tuple(sorted({**dict(settings[one]), method: value}.items()))
        settings = settings.with_values(**{one.name: value})
        if value == one.default:  # so that equal settings compare equal
            settings = settings.with_defaults([one.name])
    return settings, problems


def link_to(settings: Settings) -> str:
    """What differs from the defaults, as a URL's query."""
    texts = {
        name: one.on_page.write(settings[one])
        for name, one in parameters().items()
        if settings[one] != one.default and one.name != "cutoffs"
    }
    texts |= {f"cutoff.{method}": str(value) for method, value in settings[_CUTOFFS]}
    return urlencode({"v": LINK_FORMAT, **texts}) if texts else ""


def followed(settings: Settings, query: str) -> tuple[Settings, list[str]]:
    """The settings that a link stands for. One that names none leaves `settings` as they are."""
    texts = dict(parse_qsl(query[:_LONGEST_QUERY].removeprefix("?"), keep_blank_values=True))
    if texts.get("v", str(LINK_FORMAT)) != str(LINK_FORMAT):
        return settings, ["This link was made by a newer hurstviz, so its settings were not used."]
    if "ticker" in texts and "v" not in texts:  # as a person would type it: ?ticker=AAPL
        texts.setdefault("source", "ticker")
    return updated(Settings() if "v" in texts else settings, texts)
