"""Does this time series have long memory? Start with `analyze(load("djia"))`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hurstviz._version import __version__ as __version__

if TYPE_CHECKING:
    from hurstviz.analysis.analyze import analyze as analyze
    from hurstviz.analysis.compare import Comparison as Comparison
    from hurstviz.analysis.compare import compare as compare
    from hurstviz.analysis.result import Analysis as Analysis
    from hurstviz.analysis.rolling import rolling as rolling
    from hurstviz.app.dashboard import Dashboard as Dashboard
    from hurstviz.app.live import live as live
    from hurstviz.app.live import show as show
    from hurstviz.errors import ChoiceNeeded as ChoiceNeeded
    from hurstviz.errors import DataError as DataError
    from hurstviz.errors import DownloadError as DownloadError
    from hurstviz.errors import HurstvizWarning as HurstvizWarning
    from hurstviz.estimators.estimate import Estimate as Estimate
    from hurstviz.estimators.functions import dfa as dfa
    from hurstviz.estimators.functions import gph as gph
    from hurstviz.estimators.functions import local_whittle as local_whittle
    from hurstviz.estimators.functions import rs as rs
    from hurstviz.inference.processes import simulate as simulate
    from hurstviz.inference.published import published_band as published_band
    from hurstviz.inference.shipped import shipped_study as shipped_study
    from hurstviz.inference.study import Study as Study
    from hurstviz.inference.study import StudyInterrupted as StudyInterrupted
    from hurstviz.inference.study import study as study
    from hurstviz.plots.report import report as report
    from hurstviz.sources.load import load as load

# Each name is imported on first use, so a script pays only for what it calls.
_EXPORTS = {
    "analysis.analyze": ["analyze"],
    "analysis.compare": ["Comparison", "compare"],
    "analysis.result": ["Analysis"],
    "analysis.rolling": ["rolling"],
    "app.dashboard": ["Dashboard"],
    "app.live": ["live", "show"],
    "errors": ["ChoiceNeeded", "DataError", "DownloadError", "HurstvizWarning"],
    "estimators.estimate": ["Estimate"],
    "estimators.functions": ["dfa", "gph", "local_whittle", "rs"],
    "inference.processes": ["simulate"],
    "inference.published": ["published_band"],
    "inference.shipped": ["shipped_study"],
    "inference.study": ["Study", "StudyInterrupted", "study"],
    "plots.report": ["report"],
    "sources.load": ["load"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'hurstviz' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"hurstviz.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
