"""Everything that a visitor can set. Controls and URLs change it by the same checked path."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from hurstviz.analysis.options import Options
from hurstviz.estimators.registry import DEFAULT_METHODS, METHODS
from hurstviz.estimators.sample import MIN_LENGTH
from hurstviz.estimators.scales import RULES
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.processes import PROCESS_TITLES, PROCESSES
from hurstviz.inference.shipped import K_EXPONENTS, MIN_SCALES
from hurstviz.inference.study import PAPER_LENGTHS
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.transforms import TRANSFORMS
from hurstviz.sources.yahoo import INTERVALS

LINK_FORMAT = 1
VIEWS = ("explore", "rolling", "compare", "calibration", "how")
SOURCES = ("example", "ticker", "file", "simulate")
STUDY_METHODS = ("rsal", "dfa", "gph", "rs")
_CUTOFF = "cutoff."
_METHOD = "method."


@dataclass(frozen=True)
class _Rule:
    """`parse` turns text into a value, or raises `ValueError` or `KeyError`."""

    parse: Callable[[str], Any]
    expects: str


def _setting(default: Any, rule: _Rule) -> Any:
    return field(default=default, metadata={"rule": rule})


def _among(allowed: Collection[Any]) -> _Rule:
    by_text = {str(value): value for value in allowed}
    return _Rule(by_text.__getitem__, f"one of {', '.join(by_text)}")


def _number(kind: type[int] | type[float], low: float, high: float) -> _Rule:
    def parse(text: str) -> float:
        if not (math.isfinite(value := kind(text[:30])) and low <= value <= high):
            raise ValueError(text)
        return value

    return _Rule(parse, f"a {'whole ' if kind is int else ''}number from {low:,} to {high:,}")


def _words(most: int) -> _Rule:
    def parse(text: str) -> str:
        if len(text) > most or not text.isprintable():
            raise ValueError(text)
        return text.strip()

    return _Rule(parse, f"text of at most {most} characters")


def _methods(text: str) -> tuple[str, ...]:
    chosen = {METHODS[name].name for name in text.split(",")}
    return tuple(name for name in METHODS if name in chosen)


_FLAG = _Rule({"1": True, "0": False, "true": True, "false": False}.__getitem__, "1 or 0")
_SIZE = _number(int, 0, 10_000_000)  # 0 stands for the default
_SEED = _number(int, 0, 2**32)


@dataclass(frozen=True)
class Settings:
    """The names and values of the fields are the page's URL parameters."""

    view: str = _setting("explore", _among(VIEWS))

    source: str = _setting("example", _among(SOURCES))
    example: str = _setting("djia", _among(EXAMPLES))
    ticker: str = _setting("", _words(40))
    interval: str = _setting("daily", _among(INTERVALS))
    process: str = _setting("fgn", _among(PROCESS_TITLES))
    h: float = _setting(0.7, _number(float, 0.01, 0.99))
    phi: float = _setting(0.5, _number(float, -0.99, 0.99))
    length: int = _setting(2048, _number(int, MIN_LENGTH + 1, 65_536))
    draw: int = _setting(0, _SEED)
    start: str = _setting("", _words(40))
    end: str = _setting("", _words(40))
    picked: bool = _setting(False, _FLAG)  # the range is one window out of many

    transform: str = _setting("auto", _among(TRANSFORMS))
    null: str = _setting("auto", _among(["auto", *NULLS]))
    level: float = _setting(0.95, _number(float, 0.5, 0.998))
    paper: bool = _setting(False, _FLAG)
    intervals: bool = _setting(False, _FLAG)
    methods: tuple[str, ...] = _setting(
        DEFAULT_METHODS, _Rule(_methods, f"some of {', '.join(METHODS)}")
    )
    scales: str = _setting("log", _among(RULES))
    correction: str = _setting("anis-lloyd", _among(["anis-lloyd", "ratio", "none"]))
    order: int = _setting(1, _number(int, 1, 4))
    average: str = _setting("mean", _among(["mean", "pooled"]))
    max_scale: int = _setting(0, _SIZE)
    seed: int = _setting(0, _SEED)
    cutoffs: tuple[tuple[str, int], ...] = ()  # in a URL, cutoff.dfa=20

    window: int = _setting(0, _SIZE)
    step: int = _setting(0, _SIZE)
    rolled: str = _setting("dfa", _among(METHODS))

    names: str = _setting("djia, nile, sunspots", _words(400))
    absolute: bool = _setting(True, _FLAG)
    columns: bool = _setting(False, _FLAG)

    study_method: str = _setting("dfa", _among(STUDY_METHODS))
    study_rs: int = _setting(50, _number(int, MIN_SCALES[0], MIN_SCALES[-1]))
    study_dfa: int = _setting(10, _number(int, MIN_SCALES[0], MIN_SCALES[-1]))
    study_k: float = _setting(0.5, _among(K_EXPONENTS))
    study_length: int = _setting(1024, _among(PAPER_LENGTHS))
    study_process: str = _setting("ar1", _among(PROCESSES))
    target_h: float = _setting(0.6, _number(float, 0.05, 0.95))
    published: bool = _setting(True, _FLAG)
    asymptotic: bool = _setting(False, _FLAG)
    thumb: bool = _setting(False, _FLAG)

    explained: str = _setting("rs", _among(["rs", "dfa", "gph"]))
    box_size: int = _setting(0, _SIZE)
    box: int = _setting(1, _number(int, 1, 10_000_000))
    frequency: int = _setting(3, _number(int, 1, 10_000_000))

    def updated(self, texts: Mapping[str, str]) -> tuple["Settings", list[str]]:
        """These settings with every valid value applied, and a sentence for each invalid one."""
        settings, problems = self, []
        for name, text in texts.items():
            if name.startswith(_METHOD):  # a checkbox for one method
                others = set(settings.methods) - {name.removeprefix(_METHOD)}
                chosen = others | {name.removeprefix(_METHOD)} if text == "1" else others
                name, text = "methods", ",".join(chosen)
            method = name.removeprefix(_CUTOFF) if name.startswith(_CUTOFF) else None
            rule = _number(int, 2, 10_000_000) if method in METHODS else _RULES.get(name)
            if rule is None:  # Jupyter has parameters of its own, such as token
                continue
            try:
                value = rule.parse(text or "0" if rule is _SIZE else text)
            except (ValueError, KeyError):
                problems.append(f"Ignored {name} = {text[:40]!r}: it must be {rule.expects}.")
                continue
            if method:
                name, value = (
                    "cutoffs",
                    tuple(sorted({**dict(settings.cutoffs), method: value}.items())),
                )
            settings = replace(settings, **{name: value})
        return settings, problems

    def with_defaults(self, names: Collection[str]) -> "Settings":
        return replace(self, **{name: getattr(Settings, name) for name in names})

    def query(self) -> str:
        """What differs from the defaults, as a URL's query."""
        texts = {
            name: as_text(getattr(self, name))
            for name in _RULES
            if getattr(self, name) != getattr(Settings, name)
        }
        texts |= {f"{_CUTOFF}{method}": str(value) for method, value in self.cutoffs}
        return urlencode({"v": LINK_FORMAT, **texts}) if texts else ""

    def linked(self, query: str) -> tuple["Settings", list[str]]:
        """The settings that a link stands for. One that names none leaves these as they are."""
        texts = dict(parse_qsl(query[:8000].removeprefix("?"), keep_blank_values=True))
        if texts.get("v", str(LINK_FORMAT)) != str(LINK_FORMAT):
            return self, ["This link was made by a newer hurstviz, so its settings were not used."]
        if "ticker" in texts and "v" not in texts:  # as a person would type it: ?ticker=AAPL
            texts.setdefault("source", "ticker")
        return (Settings() if "v" in texts else self).updated(texts)

    def options(self) -> Options:
        return Options(
            preset="paper" if self.paper else None,
            null=None if self.null == "auto" else self.null,
            level=self.level,
            seed=self.seed,
            methods=self.methods,
            intervals=self.intervals,
            scales=None if self.paper or self.scales == "log" else self.scales,
            max_scale=self.max_scale or None,
            cutoffs={method: value for method, value in self.cutoffs if method in self.methods},
            order=self.order,
            average=self.average,
            correction=None if self.correction == "none" else self.correction,
        )

    def parameters(self, process: str) -> dict[str, float]:
        return {"fgn": {"h": self.h}, "ar1": {"phi": self.phi}}.get(process, {})


_RULES: dict[str, _Rule] = {
    one.name: one.metadata["rule"] for one in fields(Settings) if one.metadata
}


def is_setting(name: str) -> bool:
    return name in _RULES


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return ",".join(value) if isinstance(value, tuple | list) else str(value)
