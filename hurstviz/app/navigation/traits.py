"""Expose the dashboard's settings as traitlets traits, which ipywidgets can observe and set."""

from typing import Any

import traitlets

from hurstviz.analysis.result import Analysis
from hurstviz.app.navigation import links
from hurstviz.app.state.settings import SOURCE_OF, Settings
from hurstviz.app.widget.surface import Surface

_CUTOFF = "cutoff."
# The URL parameter of each trait. A trait's name cannot hold a dot, so it has an underscore.
_PARAMETERS = {name.replace(".", "_"): name for name in links.parameters()}
_Traits: Any = type("_Traits", (Surface,), {name: traitlets.Any() for name in _PARAMETERS})


class Observable(_Traits):  # type: ignore[misc]
    """The base class of `Dashboard` that gives it a trait for each setting and for its result."""

    settings = traitlets.Instance(Settings, args=(), read_only=True)
    analysis = traitlets.Instance(Analysis, allow_none=True, read_only=True)

    def set(self, **settings: Any) -> None:
        """Change settings and update their traits, or raise if a value is invalid."""
        raise NotImplementedError

    def announce(self, settings: Settings) -> None:
        """Copy `settings` to the traits, and notify observers once all have their new values."""
        if settings is self.settings:
            return
        values: dict[str, Any] = {"settings": settings}
        options = links.parameters()
        for trait, name in _PARAMETERS.items():
            value = settings[options[name]]
            if not name.startswith(_CUTOFF):
                values[trait] = bool(value) if options[name].on_page.is_switch else value
            elif cutoff := dict(value).get(name.removeprefix(_CUTOFF)):
                values[trait] = cutoff
        self._set_and_notify(values)

    def announce_result(self, analysis: Analysis | None) -> None:
        """Set the widget's attribute `analysis`, and those like `cutoff_dfa` to the values used.

        Default cutoffs depend on the length of the series, so they are known only after analysis.
        """
        estimates = analysis.estimates if analysis else {}
        cutoffs = {f"cutoff_{m}": getattr(e.estimator, "cutoff", 0) for m, e in estimates.items()}
        self._set_and_notify(
            {n: x for n, x in cutoffs.items() if n in _PARAMETERS} | {"analysis": analysis}
        )

    def _set_and_notify(self, values: dict[str, Any]) -> None:
        """Set several traits at once, and then notify the observers of those that changed."""
        before = {name: getattr(self, name) for name in values}
        self._trait_values.update(values)
        for name, old in before.items():
            if old != values[name]:
                change = {"name": name, "old": old, "new": values[name], "type": "change"}
                self.notify_change(traitlets.Bunch(owner=self, **change))

    def set_trait(self, name: str, value: Any) -> None:
        """Set a trait. For a dashboard setting this does the same as `dashboard.name = value`."""
        if name in _PARAMETERS:
            setattr(self, name, value)
        else:
            super().set_trait(name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        """Route an assignment to a setting through `set`, as if a control had been changed.

        The value is thus validated, and settings that depend on it are updated too.
        """
        if name not in _PARAMETERS:
            super().__setattr__(name, value)
        elif value != getattr(self, name) or name in SOURCE_OF:
            self.set(**{name: value})
