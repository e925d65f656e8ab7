"""The controls beside the views: where the data come from, how they are analysed, the exports."""

from hurstviz.analysis.tables import percent
from hurstviz.analysis.verdict import capital
from hurstviz.app.parts import Control, button, check, select, slider, tabs, text
from hurstviz.app.session import Pass
from hurstviz.app.settings import SOURCES, Settings
from hurstviz.estimators.registry import METHODS
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.processes import PROCESS_TITLES
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.files import READ_OPTIONS
from hurstviz.sources.provenance import provenance_of
from hurstviz.sources.tidy import name_place
from hurstviz.sources.transforms import TRANSFORMS
from hurstviz.sources.yahoo import INTERVALS

MAX_UPLOAD = 50 * 2**20
TWENTIETHS = [step / 20 for step in range(1, 20)]
_LENGTHS = [100, 250, *(2**power for power in range(7, 17))]


def source_controls(this: Pass) -> list[Control]:
    s = this.settings
    made = [tabs("source", "Source of the data", s.source, {one: one.title() for one in SOURCES})]
    if s.source == "example":
        made.append(select("example", "Series", s.example, EXAMPLES))
    elif s.source == "ticker":
        made.append(text("ticker", "Yahoo Finance ticker", s.ticker, "AAPL, then Enter"))
        made.append(select("interval", "Prices", s.interval, INTERVALS))
    elif s.source == "file":
        made += _file_controls(this)
    else:
        titles = {name: capital(title) for name, title in PROCESS_TITLES.items()}
        made.append(select("process", "Process", s.process, titles))
        made += parameter_controls(s, s.process)
        made.append(slider("length", "Length", s.length, _LENGTHS))
        made.append(button("draw", "Draw another path", str(s.draw + 1)))

    first = last = ""
    if this.loaded and this.loaded.request.source == s.source and len(this.loaded.series):
        index = this.loaded.series.index
        first, last = name_place(index[0]), name_place(index[-1])
    wide = {"wide": max(map(len, (first, last, s.start, s.end))) > len("1999-12-30")}
    made += [text("start", "From", s.start, first) | wide, text("end", "To", s.end, last) | wide]
    if s.start or s.end:
        made.append(button("whole", "Whole series"))
    return [*made, select("transform", "Transform", s.transform, TRANSFORMS)]


def parameter_controls(settings: Settings, process: str) -> list[Control]:
    if process == "fgn":
        return [slider("h", "True H", settings.h, TWENTIETHS)]
    if process == "ar1":
        return [slider("phi", "Coefficient φ", settings.phi, [step / 10 for step in range(-9, 10)])]
    return []


def upload_control() -> Control:
    label = f"Drop CSV or Excel, to {MAX_UPLOAD // 2**20} MB"
    return {"type": "file", "name": "upload", "label": label, "limit": MAX_UPLOAD}


def _file_controls(this: Pass) -> list[Control]:
    made = [upload_control()]
    if this.loaded and this.loaded.request.subject is this.state.upload:
        loaded = this.loaded
        read = this.session.remember("provenance", loaded, lambda: provenance_of(loaded.series))
        if read and len(read.columns) > 1:
            made.append(select("read.column", "Column", read.column, read.columns))
    return made


def reading_controls(this: Pass) -> list[Control]:
    """Every option that a reading error can name, and the way to undo a wrong choice."""
    chosen = dict(this.state.reading)
    return [
        text(f"read.{name}", name, str(chosen.get(name, "")), "automatic") | {"help": meaning}
        for name, meaning in READ_OPTIONS.items()
        if name != "column"
    ]


def level_control(settings: Settings) -> Control:
    levels = {level: percent(level) for level in sorted({0.8, 0.9, 0.95, 0.99, settings.level})}
    return select("level", "Level", settings.level, levels)


def paper_control(settings: Settings) -> Control:
    return check("paper", "The paper's settings", settings.paper)


def test_controls(settings: Settings) -> list[Control]:
    nulls = {"auto": "each in turn", **{name: name for name in NULLS}, "white": "white noise"}
    return [
        select("null", "Null", settings.null, nulls),
        level_control(settings),
        paper_control(settings),
    ]


def more_controls(settings: Settings) -> list[Control]:
    s = settings
    rules = {"log": "three per octave", "dyadic": "powers of two", "divisors": "divisors of L"}
    corrections = {"anis-lloyd": "Anis–Lloyd", "ratio": "ratio to expected", "none": "none"}
    return [
        *(check(f"method.{name}", one.title, name in s.methods) for name, one in METHODS.items()),
        *([] if s.paper else [select("scales", "Box sizes", s.scales, rules)]),
        text("max_scale", "Largest box", str(s.max_scale or ""), "half the length"),
        select("correction", "R/S correction", s.correction, corrections),
        select("order", "DFA order", s.order, range(1, 5)),
        select("average", "DFA average", s.average, ["mean", "pooled"]),
        text("seed", "Seed of the simulations", str(s.seed)),
    ]


def export_controls(this: Pass, kinds: dict[str, str]) -> list[Control]:
    link = {
        "type": "link",
        "name": "link",
        "label": "Link to this view",
        "value": this.settings.query(),
    }
    return [*(button("export", label, kind) for kind, label in kinds.items()), link]
