"""The competing models of one prepared series, which are fitted when they are first needed."""

from dataclasses import dataclass
from functools import cached_property

from hurstviz.core.estimators.sample import Sample
from hurstviz.models.deterministic import DeterministicPart
from hurstviz.models.evidence import SelectionResult, select_model
from hurstviz.models.fitting import FittedModels, fit_models
from hurstviz.models.timeline import Timeline
from hurstviz.values import Floats
from hurstviz.verdict.removal import DeterministicRemoval, removal_of


@dataclass(frozen=True, eq=False)
class SeriesModels:
    """Fits the models with and without long memory to `values`, and chooses among them."""

    values: Floats
    timeline: Timeline
    is_volatility: bool
    has_unit_root: bool

    @cached_property
    def fitted(self) -> FittedModels:
        """Every candidate model, fitted to the standardised values."""
        return fit_models(Sample.of(self.values).values, self.timeline, self.is_volatility)

    def select(self, level: float = 0.95) -> SelectionResult:
        """Choose the best model; grade the evidence for long memory at this confidence level."""
        return select_model(self.fitted, self.values, level, self.has_unit_root)

    def removal(self, kinds: tuple[str, ...]) -> DeterministicRemoval | None:
        """Return a function that subtracts the given `kinds` ("cycles", "trend", "shifts").

        Returns None if there is nothing of those kinds to subtract.
        """
        removal = removal_of(self.fitted, self.select().model.deterministic, kinds)
        return removal if removal.part != DeterministicPart() else None
