"""Calibration: what the estimators do on series whose truth is known."""

from collections.abc import Mapping

from hurstviz.analysis.tables import Table, percent, span, table_html
from hurstviz.analysis.verdict import capital
from hurstviz.app import sidebar
from hurstviz.app.parts import (
    Control,
    Parts,
    answer,
    button,
    card,
    check,
    markup,
    plot,
    row,
    select,
    slider,
    slot,
    tag,
)
from hurstviz.app.session import Pass
from hurstviz.app.settings import STUDY_METHODS, Settings
from hurstviz.app.views.view import View
from hurstviz.inference import power
from hurstviz.inference.lengths import column_estimates
from hurstviz.inference.processes import PROCESS_TITLES, PROCESSES, make_process
from hurstviz.inference.published import TOO_NARROW
from hurstviz.inference.shipped import K_EXPONENTS, PATHS, stored
from hurstviz.inference.significance import band
from hurstviz.inference.simulation import Simulation
from hurstviz.inference.study import PAPER_LENGTHS, Column
from hurstviz.plots.lengths import (
    OTHER,
    OVERLAYS,
    calibration_plot,
    column_color,
    histogram,
    power_plot,
)
from hurstviz.values import Floats

_FRESH_LENGTHS = PAPER_LENGTHS[:7]
_FRESH_PATHS = 1000
_MIN_SCALES = (8, 10, 32, 50, 128, 256, 512)  # 10 and 50 are the paper's names for 16 and 64
_TITLES = {"rsal": "R/S-AL", "dfa": "DFA", "gph": "GPH", "rs": "R/S, uncorrected"}
Fresh = Mapping[str, Mapping[int, Floats]]


def _columns(s: Settings) -> dict[str, Column]:
    cutoffs = {"rsal": s.study_rs, "dfa": s.study_dfa, "gph": s.study_k, "rs": s.study_rs}
    return {method: Column(method, cutoffs[method]) for method in STUDY_METHODS}


def _overlays(s: Settings) -> list[str]:
    return [
        name for name, on in zip(OVERLAYS, (s.published, s.asymptotic, s.thumb), strict=True) if on
    ]


def render(this: Pass) -> Parts:
    s, columns = this.settings, _columns(this.settings)
    fresh: dict[str, dict[int, Floats]] = {method: {} for method in columns}
    if not this.state.fresh_study:
        return _parts(s, "", fresh)
    name, parameters = this.state.fresh_study
    title = PROCESS_TITLES[name] + "".join(f", {key} = {value:g}" for key, value in parameters)
    process = make_process(name, **dict(parameters))
    for length in _FRESH_LENGTHS:
        this.meanwhile(lambda: _parts(s, title, fresh))
        simulation = Simulation(process, length, _FRESH_PATHS, s.seed)
        found = column_estimates(
            simulation, list(columns.values()), f"{capital(title)} at L = {length:,}", this.progress
        )
        for column, values in found.items():
            fresh[column.method][length] = values
    return _parts(s, title, fresh)


def _parts(s: Settings, title: str, fresh: Fresh) -> Parts:
    columns, overlays, length = _columns(s), _overlays(s), s.study_length
    noise = {method: stored("white", column) for method, column in columns.items()}
    here = {method: column for method, column in columns.items() if length in noise[method]}
    curves = {column: power.power_curve(column, length, s.level) for column in here.values()}
    parts = {
        "body": markup(_layout(s, title)),
        "answer": answer(*_sentences(s, columns[s.study_method], curves)),
        "rates": markup(table_html(_rates(s, here, title, fresh))),
        "power": plot(power_plot(curves, s.target_h), "The chance of detecting each H"),
        "needs": markup(table_html(_needs(s, columns, curves))),
    }
    for method, column in columns.items():
        figure = calibration_plot(column, noise[method], s.level, overlays, (title, fresh[method]))
        parts[f"band-{method}"] = plot(figure, f"{column.label}: mean and band against length")
    if s.study_method in here:
        figure = histogram(
            here[s.study_method], noise[s.study_method][length], length, s.level, overlays
        )
        parts["histogram"] = plot(figure, "Histogram of the estimates on white noise")
    return parts


def _layout(s: Settings, fresh_title: str) -> str:
    styles = {"dash": "dashed", "dashdot": "dashed", "dot": "dotted"}
    keys = {name: (OVERLAYS[name][0], styles[OVERLAYS[name][1]]) for name in _overlays(s)}
    if fresh_title:
        keys[f"{fresh_title} ({_FRESH_PATHS:,} paths)"] = OTHER, "solid"
    key = "".join(
        f'<span><i style="border-top: 3px {style} {color}"></i>{tag("span", name)}</span>'
        for name, (color, style) in keys.items()
    )
    at = f"at L = {s.study_length:,}"
    return "".join(
        [
            card(
                "Mean and band against length",
                row(
                    *(slot(f"band-{method}", "hv-plot") for method in STUDY_METHODS),
                    classes="hv-four",
                ),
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
            card("What can be detected", slot("needs", "hv-result"), hint="four times in five"),
        ]
    )


def _sentences(s: Settings, column: Column, curves: Mapping[Column, Floats]) -> list[str]:
    length = s.study_length
    if column not in curves:
        return [
            f"At L = {length:,}, {column.label} has fewer than two box sizes.",
            "Raise the length or lower the cutoff.",
        ]
    low, high = band(stored("white", column)[length], s.level)
    lines = [
        f"On {length:,} values of pure noise, {_TITLES[column.method]} gives an H "
        f"from {low:.2f} to "
        f"{high:.2f}, {percent(s.level)} of the time.",
        f"{column.label} can detect {_detectable(curves[column])} at this length. For "
        f"H = {s.target_h:g} "
        f"the length needed is {_needed(column, s)}.",
    ]
    if s.published and 32 < s.study_dfa <= 64:
        lines.append(TOO_NARROW)
    return lines


def _detectable(curve: Floats) -> str:
    below, above = power.detectable(curve)
    reach = [f"H {sign} {h:.2f}" for sign, h in (("≤", below), ("≥", above)) if h is not None]
    return " or ".join(reach) or "no H from 0.05 to 0.95"


def _needed(column: Column, s: Settings) -> str:
    length = power.length_needed(column, s.target_h, s.level)
    if length is None:
        return f"over {PAPER_LENGTHS[-1]:,}"
    return f"{length:,} or less" if length == min(stored("white", column)) else f"about {length:,}"


def _rates(s: Settings, columns: Mapping[str, Column], title: str, fresh: Fresh) -> Table:
    other = [f"{capital(title)} outside the simulated band"] if title else []
    table = [
        ["Method", "Simulated band", "Simulated", "Published", "Asymptotic", "0.5 ± 1/√L", *other]
    ]
    for method, column in columns.items():
        values = stored("white", column)[s.study_length]
        ours, rivals = band(values, s.level), power.rival_bands(column, s.study_length, s.level)
        rates = [power.held_out_rejection_rate(values, s.level)]
        rates += [
            power.rejection_rate(values, rivals[name]) if name in rivals else -1
            for name in OVERLAYS
        ]
        if title:
            found = fresh[method].get(s.study_length)
            rates.append(-1 if found is None else power.rejection_rate(found, ours))
        table.append(
            [column.label, span(*ours), *("–" if rate < 0 else f"{rate:.1%}" for rate in rates)]
        )
    return table


def _needs(s: Settings, columns: Mapping[str, Column], curves: Mapping[Column, Floats]) -> Table:
    return [
        ["Method", f"Detectable at L = {s.study_length:,}", f"Length needed for H = {s.target_h:g}"]
    ] + [
        [column.label, _detectable(curves[column]) if column in curves else "–", _needed(column, s)]
        for column in columns.values()
    ]


def _sidebar(this: Pass) -> list[Control]:
    s = this.settings
    colors = {method: column_color(column) for method, column in _columns(s).items()}
    processes = {name: capital(PROCESS_TITLES[name]) for name in PROCESSES}
    return [
        select("study_method", "Method", s.study_method, _TITLES),
        sidebar.level_control(s),
        slider("study_length", "Length L", s.study_length, PAPER_LENGTHS),
        slider("study_rs", "R/S: smallest box", s.study_rs, _MIN_SCALES, colors["rsal"]),
        slider("study_dfa", "DFA: smallest box", s.study_dfa, _MIN_SCALES, colors["dfa"]),
        slider("study_k", "GPH: K = L to the power", s.study_k, K_EXPONENTS, colors["gph"]),
        slider("target_h", "H to detect", s.target_h, [h for h in sidebar.TWENTIETHS if h != 0.5]),
        check("published", "Published band", s.published),
        check("asymptotic", "GPH's asymptotic band", s.asymptotic),
        check("thumb", "Rule of thumb, 1/√L", s.thumb),
        select("study_process", "Another process", s.study_process, processes),
        *sidebar.parameter_controls(s, s.study_process),
        button("run", "Run a study", "1"),
        *([button("run", "Clear")] if this.state.fresh_study else []),
    ]


VIEW = View("Calibration", render, _sidebar)
