"""The options of an analysis, checked once, and the fits that they call for."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from hurstviz.errors import OptionError
from hurstviz.estimators.boxes import BoxFit
from hurstviz.estimators.fit import Fit, Tuning
from hurstviz.estimators.registry import DEFAULT_METHODS, METHODS, method_name, plan
from hurstviz.estimators.scales import Scales, as_scales
from hurstviz.inference.nulls import NULLS
from hurstviz.values import inside, one_of, whole

_PAPER_MIN_SCALE = 50


@dataclass(frozen=True)
class Options:
    """The arguments of `analyze`, which documents them."""

    preset: str | None = None
    null: str | None = None
    level: float = 0.95
    seed: int = 0
    paths: int | None = None
    methods: tuple[str, ...] = DEFAULT_METHODS
    intervals: bool = False
    scales: Scales | None = None
    min_scale: int | None = None
    max_scale: int | None = None
    k: int | None = None
    cutoffs: Mapping[str, int] | None = None
    order: int = 1
    average: str = "mean"
    correction: str | None = "anis-lloyd"

    def __post_init__(self) -> None:
        one_of(self.preset, "preset", (None, "paper"))
        one_of(self.null, "null", (None, *NULLS))
        if not isinstance(self.cutoffs, Mapping | None):
            raise OptionError('cutoffs maps methods to numbers, as in cutoffs={"dfa": 20}.')
        names = [self.methods] if isinstance(self.methods, str) else self.methods
        cutoffs = {
            method_name(name): whole(value, f"The cutoff of {name}", 2)
            for name, value in (self.cutoffs or {}).items()
        }
        checked = {
            "level": inside(self.level, "level", 0, 1),
            "seed": whole(self.seed, "seed", 0),
            "paths": None if self.paths is None else whole(self.paths, "paths", 1),
            "methods": tuple(dict.fromkeys(map(method_name, names))),
            "scales": None if self.scales is None else as_scales(self.scales),
            "cutoffs": cutoffs or None,
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if not self.methods:
            raise OptionError(f"Choose at least one method of {', '.join(METHODS)}.")
        for method in self.methods:
            self.tuning(method)

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Options":
        one_by_name = [field.name for field in fields(cls)]
        for name in given:
            one_of(name, "An option", one_by_name)
        return cls(**given)

    def as_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def changed(self) -> dict[str, Any]:
        """The arguments that differ from the defaults."""
        defaults = Options().as_dict()
        return {name: value for name, value in self.as_dict().items() if value != defaults[name]}

    def tuning(self, method: str) -> Tuning:
        paper = self.preset == "paper"
        shared = self.min_scale if issubclass(METHODS[method], BoxFit) else self.k
        return Tuning(
            (self.cutoffs or {}).get(method, shared),
            ("divisors" if paper else "log") if self.scales is None else self.scales,
            self.max_scale,
            self.order,
            self.average,
            self.correction,
            default_min_scale=_PAPER_MIN_SCALE if paper else None,
        )

    def fits(self, length: int) -> list[Fit]:
        """A fit for each method, all on the same first values: a joint test needs that."""
        if self.preset == "paper":
            length = plan("rs", length, Tuning(scales="divisors")).length
        else:
            length = min(plan(name, length, self.tuning(name)).length for name in self.methods)
        return [plan(name, length, replace(self.tuning(name), trim=False)) for name in self.methods]
