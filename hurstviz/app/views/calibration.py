"""Calibration: what the estimators do on series whose truth is known."""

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
from hurstviz.estimators.classical.published_bands import TOO_NARROW
from hurstviz.estimators.registry import DEFAULT_METHODS, METHODS
from hurstviz.inference.significance import band
from hurstviz.montecarlo import figures, power, shipped
from hurstviz.montecarlo.figures import OTHER, OVERLAYS
from hurstviz.montecarlo.shipped import K_EXPONENTS, MIN_SCALES, PATHS, distributions, is_shipped
from hurstviz.montecarlo.study import PAPER_LENGTHS, Column, usual_column
from hurstviz.options import HasOptions, among, number, option, switch, whole_number
from hurstviz.simulation.catalogue import PROCESS_TITLES, PROCESSES, make_process
from hurstviz.simulation.paths import Simulation
from hurstviz.simulation.processes import TWENTIETHS
from hurstviz.simulation.store import simulated_exponents
from hurstviz.text import TextTable, capital, percent, span, table_html
from hurstviz.values import Floats

_FRESH_LENGTHS = PAPER_LENGTHS[:7]
_FRESH_PATHS = 1000
# 10 and 50 are the paper's names for 16 and 64.
_BOXES = replace(whole_number(MIN_SCALES[0], MIN_SCALES[-1]), stops=(8, 10, 32, 50, 128, 256, 512))
_SHIPPED = {"rsal": "R/S-AL", "dfa": "DFA", "gph": "GPH", "rs": "R/S, uncorrected"}
_METHODS = among(
    _SHIPPED | {name: one.title for name, one in METHODS.items() if name not in DEFAULT_METHODS}
)
_OTHERS = among({name: capital(PROCESS_TITLES[name]) for name in PROCESSES})
Fresh = Mapping[str, Mapping[int, Floats]]


@dataclass(frozen=True)
class Calibration(HasOptions):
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
    study_process: str = option("ar1", _OTHERS, "Another process")
    level: float = AnalysisOptions.level


def _columns(s: Calibration) -> dict[str, Column]:
    cutoffs = {"rsal": s.study_rs, "dfa": s.study_dfa, "gph": s.study_k, "rs": s.study_rs}
    columns = {method: Column(method, cutoff) for method, cutoff in cutoffs.items()}
    if s.study_method not in columns:
        columns[s.study_method] = usual_column(s.study_method)
    return columns


def _overlays(s: Calibration) -> list[str]:
    return list(compress(OVERLAYS, (s.published, s.asymptotic, s.thumb)))


def render(context: ViewContext) -> Parts:
    options = context.settings.options()
    s = replace(context.settings.of(Calibration), level=options.level)
    columns = _columns(s)
    fresh: dict[str, dict[int, Floats]] = {method: {} for method in columns}
    if not is_shipped(chosen := columns[s.study_method]):
        context.meanwhile(lambda: _before_simulating(s, chosen))
        for noise in ("white", "fgn"):
            distributions(noise, chosen, context.progress)
    if not _shows_study(context.state):
        return _parts(s, "", fresh)
    name, parameters = _chosen_study(context.state)
    title = PROCESS_TITLES[name] + "".join(f", {key} = {value:g}" for key, value in parameters)
    process = make_process(name, **dict(parameters))
    for length in _FRESH_LENGTHS:
        context.meanwhile(lambda: _parts(s, title, fresh))
        simulation = Simulation(process, length, _FRESH_PATHS, options.seed)
        # By way of the store, so that the cutoffs can change afterwards.
        planned = {method: one for method in columns if (one := columns[method].estimator(length))}
        task = f"{capital(title)} at L = {length:,}"
        found = simulated_exponents(simulation, [*planned.values()], task, context.progress)
        for method, values in zip(planned, found, strict=True):
            fresh[method][length] = values
    return _parts(s, title, fresh)


def _before_simulating(s: Calibration, chosen: Column) -> Parts:
    """The shipped methods, which need no wait."""
    parts = _parts(replace(s, study_method="dfa"), "", {method: {} for method in _SHIPPED})
    parts.pop("histogram", None)
    waiting = answer(f"Simulating {chosen.title}…", _smaller_study(chosen))
    return parts | {"body": _layout(s, ""), "answer": waiting}


def _smaller_study(column: Column) -> str:
    return (
        f"The shipped study lacks {column.title}, so it is simulated here, up to L = "
        f"{shipped.SMALL_LENGTHS[-1]:,} and less precisely: {shipped.SMALL_PATHS:,} paths of "
        f"white noise, and {shipped.SMALL_POWER_PATHS:,} at each H."
    )


def _parts(s: Calibration, title: str, fresh: Fresh) -> Parts:
    columns, overlays, length = _columns(s), _overlays(s), s.study_length
    noise = {method: distributions("white", column) for method, column in columns.items()}
    here = {method: column for method, column in columns.items() if length in noise[method]}
    curves = {column: power.power_curve(column, length, s.level) for column in here.values()}
    parts = {
        "body": _layout(s, title),
        "answer": answer(*_sentences(s, columns[s.study_method], curves)),
        "rates": markup(table_html(_rates(s, here, title, fresh))),
        "power": plot(figures.power_plot(curves, s.target_h), "The chance of detecting each H"),
        "needs": markup(table_html(_needs(s, columns, curves))),
    }
    for method, column in columns.items():
        other = title, fresh[method]
        figure = figures.calibration_plot(column, noise[method], s.level, overlays, other)
        parts[f"band-{method}"] = plot(figure, f"{column.label}: mean and band against length")
    if chosen := here.get(s.study_method):
        figure = figures.histogram(chosen, noise[s.study_method][length], length, s.level, overlays)
        parts["histogram"] = plot(figure, "Histogram of the estimates on white noise")
    return parts


def _layout(s: Calibration, fresh_title: str) -> Part:
    styles = {"dash": "dashed", "dashdot": "dashed", "dot": "dotted"}
    keys = {name: (OVERLAYS[name][0], styles[OVERLAYS[name][1]]) for name in _overlays(s)}
    if fresh_title:
        keys[f"{fresh_title} ({_FRESH_PATHS:,} paths)"] = OTHER, "solid"
    key = "".join(
        f'<span><i style="border-top: 3px {style} {color}"></i>{tag("span", name)}</span>'
        for name, (color, style) in keys.items()
    )
    at = f"at L = {s.study_length:,}"
    further = ""
    if s.study_method not in _SHIPPED:
        further = card(
            f"{_METHODS.menu[s.study_method]}: mean and band against length",
            slot(f"band-{s.study_method}", "hv-plot"),
            hint=f"{percent(s.level)} of {shipped.SMALL_PATHS:,} paths of white noise",
        )
    return markup(
        further,
        card(
            "Mean and band against length",
            row(*(slot(f"band-{method}", "hv-plot") for method in _SHIPPED), classes="hv-four"),
            f'<p class="hv-hint hv-key">{key}</p>',
            hint=f"{percent(s.level)} of {PATHS:,} paths of white noise, dyadic box sizes",
        ),
        row(
            card("Estimates on white noise", slot("histogram", "hv-plot"), hint=at),
            card("Power against fractional noise", slot("power", "hv-plot"), hint=at),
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
            hint=f"{at}; it should be {percent(round(1 - s.level, 6))}",
        ),
        card(
            "What can be detected",
            slot("needs", "hv-result"),
            hint="four times in five, with box sizes that are powers of two",
        ),
    )


def _sentences(s: Calibration, column: Column, curves: Mapping[Column, Floats]) -> list[str]:
    length = s.study_length
    if column not in curves and not is_shipped(column):
        return [f"Lower the length to see {column.title}.", _smaller_study(column)]
    if column not in curves:
        return [
            f"At L = {length:,}, {column.label} has fewer than two box sizes.",
            "Raise the length or lower the cutoff.",
        ]
    low, high = band(distributions("white", column)[length], s.level)
    lines = [
        f"On {length:,} values of pure noise, {_METHODS.menu[column.method]} gives an H "
        f"from {low:.2f} to {high:.2f}, {percent(s.level)} of the time.",
        f"{column.label if is_shipped(column) else column.title} can detect "
        f"{_detectable(curves[column])} at this length. For "
        f"H = {s.target_h:g} the length needed is {_needed(column, s)}.",
    ]
    if column.kind.name in ("rs", "dfa"):
        lines[-1] += (
            " That is with the paper's box sizes, the powers of two. Explore's default has three "
            "sizes to each doubling, and needs fewer values."
        )
    if not is_shipped(column):
        lines.append(_smaller_study(column))
    if s.published and 32 < s.study_dfa <= 64:
        lines.append(TOO_NARROW)
    return lines


def _detectable(curve: Floats) -> str:
    below, above = power.detectable(curve)
    # Rounded away from 0.5, or the H that is named could need a longer series than this.
    reach = [] if below is None else [f"H ≤ {math.floor(100 * below) / 100:.2f}"]
    reach += [] if above is None else [f"H ≥ {math.ceil(100 * above) / 100:.2f}"]
    return " or ".join(reach) or "no H from 0.05 to 0.95"


def _needed(column: Column, s: Calibration) -> str:
    length = power.length_needed(column, s.target_h, s.level)
    lengths = distributions("white", column)
    if length is None:
        return f"over {max(lengths):,}"
    return f"{length:,} or less" if length == min(lengths) else f"about {length:,}"


def _rates(s: Calibration, columns: Mapping[str, Column], title: str, fresh: Fresh) -> TextTable:
    other = [f"{capital(title)} outside the simulated band"] if title else []
    table = [
        ["Method", "Simulated band", "Simulated", "Published", "Asymptotic", "0.5 ± 1/√L", *other]
    ]
    for method, column in columns.items():
        values = distributions("white", column)[s.study_length]
        ours, rivals = band(values, s.level), power.rival_bands(column, s.study_length, s.level)
        held_out = power.held_out_rejection_rate(values, s.level)
        cells = [column.label, span(*ours), f"{held_out:.1%}"]
        cells += [_rate(values, rivals.get(name)) for name in OVERLAYS]
        if title:
            cells.append(_rate(fresh[method].get(s.study_length), ours))
        table.append(cells)
    return table


def _rate(values: Floats | None, bounds: tuple[float, float] | None) -> str:
    return "–" if values is None or not bounds else f"{power.rejection_rate(values, bounds):.1%}"


def _needs(
    s: Calibration, columns: Mapping[str, Column], curves: Mapping[Column, Floats]
) -> TextTable:
    needed = f"Length needed for H = {s.target_h:g}"
    return [["Method", f"Detectable at L = {s.study_length:,}", needed]] + [
        [column.label, _detectable(curves[column]) if column in curves else "–", _needed(column, s)]
        for column in columns.values()
    ]


def _sidebar(context: ViewContext) -> list[Control]:
    s = context.settings
    method, length, *rest = sidebar.controls_for(s, Calibration)
    for slider, column in zip(rest[:3], _columns(s.of(Calibration)).values(), strict=False):
        slider["color"] = column.color
    return [
        *(method, sidebar.level_control(s), length, *rest),
        *sidebar.parameter_controls(s, s.of(Calibration).study_process),
        button("run", "Run a study", "1"),
        *([button("run", "Clear")] if _shows_study(context.state) else []),
    ]


def _run(state: State, wanted: str, _: Loaded | None) -> State:
    return replace(state, fresh_study=_chosen_study(state) if wanted else None)


def _chosen_study(state: State) -> tuple[str, Arguments]:
    process = state.settings.of(Calibration).study_process
    return process, tuple(state.settings.parameters(process).items())


def _shows_study(state: State) -> bool:
    """Whether a study was run of the process that the controls show now."""
    return state.fresh_study == _chosen_study(state)


VIEW = View(
    "Calibration", render, _sidebar, reads_data=False, options=Calibration, actions={"run": _run}
)
