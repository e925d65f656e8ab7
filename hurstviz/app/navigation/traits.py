"""The page's settings as traits, so that plain ipywidgets can watch and drive them."""

from typing import Any

import traitlets

from hurstviz.analysis.result import Analysis
from hurstviz.app.navigation import links
from hurstviz.app.state.settings import SOURCE_OF, Settings
from hurstviz.app.widget.surface import Surface
from hurstviz.options import SWITCH

_CUTOFF = "cutoff."
# Each trait's URL parameter: a name cannot hold a dot.
_PARAMETERS = {name.replace(".", "_"): name for name in links.parameters()}
_Traits: Any = type("_Traits", (Surface,), {name: traitlets.Any() for name in _PARAMETERS})


class Observable(_Traits):  # type: ignore[misc]
    settings = traitlets.Instance(Settings, args=(), read_only=True)
    analysis = traitlets.Instance(Analysis, allow_none=True, read_only=True)

    def set(self, **settings: Any) -> None:
        """Change settings and `announce` them, or raise if a value is invalid."""
        raise NotImplementedError

    def announce(self, settings: Settings) -> None:
        """Update the traits, and tell observers once every trait has its new value."""
        if settings is self.settings:
            return
        values: dict[str, Any] = {"settings": settings}
        known = links.parameters()
        for trait, name in _PARAMETERS.items():
            value = settings[known[name]]
            if not name.startswith(_CUTOFF):
                values[trait] = bool(value) if known[name].on_page.expects == SWITCH else value
            elif cutoff := dict(value).get(name.removeprefix(_CUTOFF)):
                values[trait] = cutoff
        self._tell(values)

    def announce_result(self, analysis: Analysis | None) -> None:
        """Publish the analysis, and the default cutoffs, which depend on the series' length."""
        estimates = analysis.estimates if analysis else {}
        cutoffs = {f"cutoff_{m}": getattr(e.estimator, "cutoff", 0) for m, e in estimates.items()}
        self._tell({n: x for n, x in cutoffs.items() if n in _PARAMETERS} | {"analysis": analysis})

    def _tell(self, values: dict[str, Any]) -> None:
        before = {name: getattr(self, name) for name in values}
        self._trait_values.update(values)
        for name, old in before.items():
            if old != values[name]:
                change = {"name": name, "old": old, "new": values[name], "type": "change"}
                self.notify_change(traitlets.Bunch(owner=self, **change))

    def set_trait(self, name: str, value: Any) -> None:
        if name in _PARAMETERS:
            setattr(self, name, value)
        else:
            super().set_trait(name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        """Send a setting down the controls' checked path, where one change may bring others."""
        if name not in _PARAMETERS:
            super().__setattr__(name, value)
        elif value != getattr(self, name) or name in SOURCE_OF:
            self.set(**{name: value})
