"""The Calibration view: how the estimators of H behave on simulated series with a known H."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app import sidebar
from hurstviz.app.state.request import Arguments
from hurstviz.app.state.session import Loaded, State, ViewContext
from hurstviz.app.views.view import View
from hurstviz.app.widget.parts import (
    Control,
    Part,
    Parts,
    answer,
    button,
    card,
    markup,
    plot,
    row,
    slot,
    tag,
)
from hurstviz.core.estimators.classical.published_bands import TOO_NARROW
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.inference.significance import band
from hurstviz.core.simulation.catalogue import PROCESS_TITLES, PROCESSES, make_process
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import TWENTIETHS
from hurstviz.core.simulation.store import simulated_exponents
from hurstviz.options import HasOptions, among, number, option, switch, whole_number
from hurstviz.paper import power, shipped, study_plots
from hurstviz.paper.shipped import (
    K_EXPONENTS,
    MIN_SCALES,
    PATHS,
    SHIPPED_METHODS,
    distributions,
    is_shipped,
)
from hurstviz.paper.study import PAPER_LENGTHS, Column, usual_column
from hurstviz.paper.study_plots import OTHER, OVERLAYS
from hurstviz.text import TextTable, capital, percent, span, table_html
from hurstviz.values import Floats

_FRESH_LENGTHS = PAPER_LENGTHS[:7]
_FRESH_PATHS = 1000
# Box sizes are powers of two, so the paper's cutoffs of 10 and 50 mean smallest boxes of 16 and 64.
_BOXES = replace(whole_number(MIN_SCALES[0], MIN_SCALES[-1]), stops=(8, 10, 32, 50, 128, 256, 512))
_METHODS = among(
    SHIPPED_METHODS
    | {name: method.title for name, method in METHODS.items() if name not in SHIPPED_METHODS}
)
_OTHER_PROCESSES = among({name: capital(PROCESS_TITLES[name]) for name in PROCESSES})
# Estimates of H from the user's study of another process, by method and then by series length.
StudyEstimates = Mapping[str, Mapping[int, Floats]]


@dataclass(frozen=True)
class Calibration(HasOptions):
    """The options of the Calibration view: method, series length, cutoffs and what to overlay."""

    study_method: str = option("dfa", _METHODS, "Method")
    study_length: int = option(1024, replace(among(PAPER_LENGTHS), stops=PAPER_LENGTHS), "Length L")
    study_rs: int = option(50, _BOXES, "R/S: smallest box")
    study_dfa: int = option(10, _BOXES, "DFA: smallest box")
    study_k: float = option(
        0.5, replace(among(K_EXPONENTS), stops=K_EXPONENTS), "GPH: K = L to the power"
    )
    target_h: float = option(
        0.6, number(0.05, 0.95, [h for h in TWENTIETHS if h != 0.5]), "H to detect"
    )
    published: bool = option(True, switch(), "Published band")
    asymptotic: bool = option(False, switch(), "GPH's asymptotic band")
    thumb: bool = option(False, switch(), "Rule of thumb, 1/√L")
    study_process: str = option("ar1", _OTHER_PROCESSES, "Another process")
    level: float = AnalysisOptions.level


def _columns(choices: Calibration) -> dict[str, Column]:
    """Return each estimator of the Calibration view, with its chosen cutoff, by method name."""
    cutoffs = {
        "rsal": choices.study_rs,
        "dfa": choices.study_dfa,
        "gph": choices.study_k,
        "rs": choices.study_rs,
    }
    columns = {method: Column(method, cutoff) for method, cutoff in cutoffs.items()}
    if choices.study_method not in columns:
        columns[choices.study_method] = usual_column(choices.study_method)
    return columns


def _overlays(choices: Calibration) -> list[str]:
    """Return the names of the bands ticked for display beside the simulated white-noise band.

    They can be the paper's published band, GPH's asymptotic band and the rule of thumb 1/√L.
    """
    return list(compress(OVERLAYS, (choices.published, choices.asymptotic, choices.thumb)))


def render(context: ViewContext) -> Parts:
    """Return the content of the Calibration view, running any simulations that it needs.

    Results for the default methods are precomputed. Other methods, and a study of another process
    that the user has requested, are simulated here.
    """
    options = context.settings.options()
    choices = replace(context.settings.of(Calibration), level=options.level)
    columns = _columns(choices)
    fresh: dict[str, dict[int, Floats]] = {method: {} for method in columns}
    if not is_shipped(chosen := columns[choices.study_method]):
        context.meanwhile(lambda: _before_simulating(choices, chosen))
        for noise in ("white", "fgn"):
            distributions(noise, chosen, context.progress)
    if not _shows_study(context.state):
        return _parts(choices, "", fresh)
    name, parameters = _chosen_study(context.state)
    title = PROCESS_TITLES[name] + "".join(f", {key} = {value:g}" for key, value in parameters)
    process = make_process(name, **dict(parameters))
    for length in _FRESH_LENGTHS:
        context.meanwhile(lambda: _parts(choices, title, fresh))
        simulation = Simulation(process, length, _FRESH_PATHS, options.seed)
        # The simulations are cached, so that changing a cutoff does not repeat them.
        estimators = {
            method: estimator
            for method in columns
            if (estimator := columns[method].estimator(length))
        }
        task = f"{capital(title)} at L = {length:,}"
        exponents = simulated_exponents(simulation, [*estimators.values()], task, context.progress)
        for method, values in zip(estimators, exponents, strict=True):
            fresh[method][length] = values
    return _parts(choices, title, fresh)


def _before_simulating(choices: Calibration, chosen: Column) -> Parts:
    """Return the Calibration view's content to display while the `chosen` method is simulated.

    It shows only the methods whose results are precomputed.
    """
    parts = _parts(
        replace(choices, study_method="dfa"), "", {method: {} for method in SHIPPED_METHODS}
    )
    parts.pop("histogram", None)
    waiting = answer(f"Simulating {chosen.title}…", _smaller_study_note(chosen))
    return parts | {"body": _layout(choices, ""), "answer": waiting}


def _smaller_study_note(column: Column) -> str:
    """Return a note that a method has no precomputed results, and is simulated with fewer paths."""
    return (
        f"The shipped study lacks {column.title}, so it is simulated here, up to L = "
        f"{shipped.SMALL_LENGTHS[-1]:,} and less precisely: {shipped.SMALL_PATHS:,} paths of "
        f"white noise, and {shipped.SMALL_POWER_PATHS:,} at each H."
    )


def _parts(choices: Calibration, title: str, fresh: StudyEstimates) -> Parts:
    """Return the summary, plots and tables of the Calibration view.

    `fresh` holds the estimates of H so far from the user's study of another process, and `title`
    names that process. Both are empty if there is no such study.
    """
    columns, overlays, length = _columns(choices), _overlays(choices), choices.study_length
    noise = {method: distributions("white", column) for method, column in columns.items()}
    available = {method: column for method, column in columns.items() if length in noise[method]}
    curves = {
        column: power.power_curve(column, length, choices.level) for column in available.values()
    }
    parts = {
        "body": _layout(choices, title),
        "answer": answer(*_sentences(choices, columns[choices.study_method], curves)),
        "rates": markup(table_html(_rejection_table(choices, available, title, fresh))),
        "power": plot(
            study_plots.power_plot(curves, choices.target_h), "The chance of detecting each H"
        ),
        "needs": markup(table_html(_detection_table(choices, columns, curves))),
    }
    for method, column in columns.items():
        other = title, fresh[method]
        figure = study_plots.calibration_plot(column, noise[method], choices.level, overlays, other)
        parts[f"band-{method}"] = plot(figure, f"{column.label}: mean and band against length")
    if chosen := available.get(choices.study_method):
        figure = study_plots.histogram(
            chosen, noise[choices.study_method][length], length, choices.level, overlays
        )
        parts["histogram"] = plot(figure, "Histogram of the estimates on white noise")
    return parts


def _layout(choices: Calibration, fresh_title: str) -> Part:
    """Return the HTML layout of the Calibration view, with placeholders for its plots and tables.

    `fresh_title` is the legend entry for the user's study of another process, if there is one.
    """
    styles = {"dash": "dashed", "dashdot": "dashed", "dot": "dotted"}
    legend_entries = {
        name: (OVERLAYS[name][0], styles[OVERLAYS[name][1]]) for name in _overlays(choices)
    }
    if fresh_title:
        legend_entries[f"{fresh_title} ({_FRESH_PATHS:,} paths)"] = OTHER, "solid"
    legend = "".join(
        f'<span><i style="border-top: 3px {style} {color}"></i>{tag("span", name)}</span>'
        for name, (color, style) in legend_entries.items()
    )
    at_length = f"at L = {choices.study_length:,}"
    extra_card = ""
    if choices.study_method not in SHIPPED_METHODS:
        extra_card = card(
            f"{_METHODS.menu[choices.study_method]}: mean and band against length",
            slot(f"band-{choices.study_method}", "hv-plot"),
            hint=f"{percent(choices.level)} of {shipped.SMALL_PATHS:,} paths of white noise",
        )
    return markup(
        extra_card,
        card(
            "Mean and band against length",
            row(
                *(slot(f"band-{method}", "hv-plot") for method in SHIPPED_METHODS),
                classes="hv-four",
            ),
            f'<p class="hv-hint hv-key">{legend}</p>',
            hint=f"{percent(choices.level)} of {PATHS:,} paths of white noise, dyadic box sizes",
        ),
        row(
            card("Estimates on white noise", slot("histogram", "hv-plot"), hint=at_length),
            card("Power against fractional noise", slot("power", "hv-plot"), hint=at_length),
            classes="hv-two",
        ),
        card(
            "How often each band rejects white noise",
            slot("rates", "hv-result"),
            tag(
                "p",
                "The simulated band is judged on paths that it was not made from. A dash means "
                "that the paper has no band for that cutoff or level.",
                "hv-hint",
            ),
            hint=f"{at_length}; it should be {percent(round(1 - choices.level, 6))}",
        ),
        card(
            "What can be detected",
            slot("needs", "hv-result"),
            hint="four times in five, with box sizes that are powers of two",
        ),
    )


def _sentences(choices: Calibration, column: Column, curves: Mapping[Column, Floats]) -> list[str]:
    """Return the Calibration view's headline and summary for one estimator.

    They give the range of H expected from white noise, which true H can be detected at this length,
    and the length needed to detect the target H. `curves` are the power curves, by estimator.
    """
    length = choices.study_length
    if column not in curves and not is_shipped(column):
        return [f"Lower the length to see {column.title}.", _smaller_study_note(column)]
    if column not in curves:
        return [
            f"At L = {length:,}, {column.label} has fewer than two box sizes.",
            "Raise the length or lower the cutoff.",
        ]
    low, high = band(distributions("white", column)[length], choices.level)
    lines = [
        f"On {length:,} values of pure noise, {_METHODS.menu[column.method]} gives an H "
        f"from {low:.2f} to {high:.2f}, {percent(choices.level)} of the time.",
        f"{column.label if is_shipped(column) else column.title} can detect "
        f"{_detectable_text(curves[column])} at this length. For "
        f"H = {choices.target_h:g} the length needed is {_length_needed_text(column, choices)}.",
    ]
    if column.kind.name in ("rs", "dfa"):
        lines[-1] += (
            " That is with the paper's box sizes, the powers of two. Explore has three sizes to "
            "each doubling and its own cutoffs, so it may need fewer values or more."
        )
    if not is_shipped(column):
        lines.append(_smaller_study_note(column))
    if choices.published and 32 < choices.study_dfa <= 64:
        lines.append(TOO_NARROW)
    return lines


def _detectable_text(curve: Floats) -> str:
    """Describe which values of H a power curve detects with 80% power, such as "H ≥ 0.62"."""
    below, above = power.detectable(curve)
    # Rounded away from 0.5, or the H that is named could need a longer series than this.
    reach = [] if below is None else [f"H ≤ {math.floor(100 * below) / 100:.2f}"]
    reach += [] if above is None else [f"H ≥ {math.ceil(100 * above) / 100:.2f}"]
    return " or ".join(reach) or "no H from 0.05 to 0.95"


def _length_needed_text(column: Column, choices: Calibration) -> str:
    """Describe the series length at which an estimator detects the target H with 80% power."""
    length = power.length_needed(column, choices.target_h, choices.level)
    lengths = distributions("white", column)
    if length is None:
        return f"over {max(lengths):,}"
    return f"{length:,} or less" if length == min(lengths) else f"about {length:,}"


def _rejection_table(
    choices: Calibration, columns: Mapping[str, Column], title: str, fresh: StudyEstimates
) -> TextTable:
    """Return a table of how often each kind of band falsely rejects white noise, for each method.

    If the user has run a study of another process, a last column gives its rejection rate.
    """
    other = [f"{capital(title)} outside the simulated band"] if title else []
    table = [
        ["Method", "Simulated band", "Simulated", "Published", "Asymptotic", "0.5 ± 1/√L", *other]
    ]
    for method, column in columns.items():
        values = distributions("white", column)[choices.study_length]
        simulated_band = band(values, choices.level)
        other_bands = power.formula_bands(column, choices.study_length, choices.level)
        held_out = power.held_out_rejection_rate(values, choices.level)
        cells = [column.label, span(*simulated_band), f"{held_out:.1%}"]
        cells += [_rejection_rate_text(values, other_bands.get(name)) for name in OVERLAYS]
        if title:
            cells.append(
                _rejection_rate_text(fresh[method].get(choices.study_length), simulated_band)
            )
        table.append(cells)
    return table


def _rejection_rate_text(values: Floats | None, bounds: tuple[float, float] | None) -> str:
    """Format the percentage of estimates that lie outside `bounds`; a dash if either is missing."""
    return "–" if values is None or not bounds else f"{power.rejection_rate(values, bounds):.1%}"


def _detection_table(
    choices: Calibration, columns: Mapping[str, Column], curves: Mapping[Column, Floats]
) -> TextTable:
    """Return a table that compares how well the methods detect long memory.

    It gives the smallest H that each method detects at the chosen length, and the length of series
    that it needs to detect the H that the user chose.
    """
    needed = f"Length needed for H = {choices.target_h:g}"
    return [["Method", f"Detectable at L = {choices.study_length:,}", needed]] + [
        [
            column.label,
            _detectable_text(curves[column]) if column in curves else "–",
            _length_needed_text(column, choices),
        ]
        for column in columns.values()
    ]


def _sidebar(context: ViewContext) -> list[Control]:
    """Return the sidebar controls of the Calibration view."""
    settings = context.settings
    method, length, *rest = sidebar.controls_for(settings, Calibration)
    for slider, column in zip(rest[:3], _columns(settings.of(Calibration)).values(), strict=False):
        slider["color"] = column.color
    return [
        *(method, sidebar.level_control(settings), length, *rest),
        *sidebar.parameter_controls(settings, settings.of(Calibration).study_process),
        button("run", "Run a study", "1"),
        *([button("run", "Clear")] if _shows_study(context.state) else []),
    ]


def _run(state: State, wanted: str, _: Loaded | None) -> State:
    """Handle a click on "Run a study" (`wanted` is not empty) or on "Clear" (it is empty)."""
    return replace(state, fresh_study=_chosen_study(state) if wanted else None)


def _chosen_study(state: State) -> tuple[str, Arguments]:
    """Return the name and parameters of the process now selected for a simulation study."""
    process = state.settings.of(Calibration).study_process
    return process, tuple(state.settings.parameters(process).items())


def _shows_study(state: State) -> bool:
    """Return whether the user has run a study of the process and parameters now selected."""
    return state.fresh_study == _chosen_study(state)


VIEW = View(
    "Calibration", render, _sidebar, reads_data=False, options=Calibration, actions={"run": _run}
)
