"""Convert the dashboard's settings to and from URL parameters.

Values from form controls are parsed and validated by the same code as those from a URL.
"""

from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.state.settings import Settings, process_options
from hurstviz.app.views import VIEWS
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.simulation.catalogue import PROCESS_TITLES
from hurstviz.options import Option, among, declared, whole_number
from hurstviz.series.recipe import Recipe
from hurstviz.series.transforms import ABSOLUTE_RETURNS

LINK_FORMAT = 1
_LONGEST_QUERY = 100_000  # more than any valid settings take
# Format 1 gives a comparison this measure unless it names one, whatever the page's default is.
_UNSTATED_VOLATILITY = ABSOLUTE_RETURNS.name
_CUTOFFS = declared(AnalysisOptions)["cutoffs"]


def parameters() -> dict[str, Option]:
    """Return the option behind each of the dashboard's URL parameters, by parameter name.

    Each method's cutoff has a parameter of its own, as in ``cutoff.dfa=20``.
    """
    process_parameters = [
        option for process in PROCESS_TITLES for option in process_options(process)
    ]
    options = [
        *declared(Settings).values(),
        replace(declared(Settings)["view"], on_page=among(VIEWS)),
        *(
            replace(option, default=None)
            if _has_conflicting_default(option, process_parameters)
            else option
            for option in process_parameters
        ),
        *(
            option
            for option in (declared(Recipe) | AnalysisOptions.declared()).values()
            if option.label
        ),
        *(option for view in VIEWS.values() for option in declared(view.options).values()),
    ]
    cutoff = replace(_CUTOFFS, on_page=whole_number(2, 10_000_000))
    options += [
        replace(cutoff, parameter=f"cutoff.{m}") for m in METHODS if METHODS[m].cutoff_option
    ]
    return {option.parameter: option for option in options}


def dotted(name: str) -> str:
    """Convert a Python keyword to its URL parameter name, such as cutoff_dfa to cutoff.dfa."""
    return name.replace("cutoff_", "cutoff.")


def _has_conflicting_default(option: Option, others: list[Option]) -> bool:
    """Return whether any of `others` has the same name as `option` but a different default.

    Such an option has no single default, so a URL must always state a value that was set.
    """
    return any(other.name == option.name and other.default != option.default for other in others)


def updated(
    settings: Settings, texts: Mapping[str, str], problem_prefix: str = "Ignored"
) -> tuple[Settings, list[str]]:
    """Parse and apply settings given as text. Return the new settings and a list of problems.

    An invalid value is skipped, and reported by a sentence that starts with `problem_prefix`.
    Unknown names are skipped silently.
    """
    known, problems = parameters(), []
    for name, text in texts.items():
        kind, _, method = name.partition(".")
        if kind == "method":  # a checkbox for one method
            others = [other for other in settings.options().method_names if other != method]
            name, text = "methods", ",".join([*others, method] if text == "1" else others)
        if not (option := known.get(name)):  # Jupyter has parameters of its own, such as token
            continue
        try:
            value = option.check(option.on_page.read(text), option.on_page)
        except (ValueError, KeyError):
            expected = option.on_page.expects
            problems.append(f"{problem_prefix} {name} = {text[:40]!r}: it must be {expected}.")
            continue
        if kind == "cutoff":
            value = tuple(sorted({**dict(settings[option]), method: value}.items()))
        settings = settings.with_values(**{option.name: value})
        if value == option.default:  # so that equal settings compare equal
            settings = settings.with_defaults([option.name])
    return settings, problems


def link_to(settings: Settings) -> str:
    """Return a URL query string with the settings that differ from their defaults."""
    texts = {
        name: option.on_page.write(settings[option])
        for name, option in parameters().items()
        if settings[option] != option.default and option.name != "cutoffs"
    }
    if settings.view == "compare":
        texts.pop("volatility", None)
        if (measure := settings[parameters()["volatility"]]) != _UNSTATED_VOLATILITY:
            texts["volatility"] = measure
    if "names" in texts and _is_of_a_file(texts):
        texts["tickers"] = texts.pop("names")
    texts |= {f"cutoff.{method}": str(value) for method, value in settings[_CUTOFFS]}
    return urlencode({"v": LINK_FORMAT, **texts}) if texts else ""


def _is_of_a_file(texts: Mapping[str, str]) -> bool:
    """Return whether a link was made with a file open, so that `names` may be its columns."""
    return texts.get("uploaded") == "1" or texts.get("source") == "file"


def followed(settings: Settings, query: str, has_file: bool = False) -> tuple[Settings, list[str]]:
    """Return the settings that a URL query string describes, and a list of problems with it.

    A link made by the dashboard has a format version, `v`, and starts from the default settings. A
    query without `v` changes only the settings that it names. Names that may be a file's columns
    are dropped unless the page `has_file`, so that they are never downloaded.
    """
    texts = dict(parse_qsl(query[:_LONGEST_QUERY].removeprefix("?"), keep_blank_values=True))
    if texts.get("v", str(LINK_FORMAT)) != str(LINK_FORMAT):
        return settings, ["This link was made by a newer hurstviz, so its settings were not used."]
    if _is_of_a_file(texts) and not has_file and texts.pop("names", ""):
        texts["uploaded"] = "1"
    if "tickers" in texts:
        texts["names"] = texts.pop("tickers")
    if "ticker" in texts and "v" not in texts:  # as a person would type it: ?ticker=AAPL
        texts.setdefault("source", "ticker")
    if "v" in texts and texts.get("view") == "compare":
        texts.setdefault("volatility", _UNSTATED_VOLATILITY)
    return updated(Settings() if "v" in texts else settings, texts)
