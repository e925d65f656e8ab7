"""The base class of the results of all statistical tests, which gives them one printed form."""

from abc import abstractmethod
from typing import Any

from hurstviz.text import Printed, Summary, TextTable, capital, percent, show_p


def significant(pvalue: float, level: float) -> bool:
    """Return whether `pvalue` ≤ 1 − `level`, allowing for rounding error."""
    return pvalue <= 1 - level + 1e-12


def stars(pvalue: float) -> str:
    """Return one, two or three asterisks for a p-value of at most 0.10, 0.05 or 0.01."""
    return "*" * sum(significant(pvalue, level) for level in (0.90, 0.95, 0.99))


class HypothesisTest(Printed):
    """Base class of the result of a test.

    A subclass has the `null_hypothesis` in words, the `statistic` and its `symbol`, the `pvalue`,
    the confidence `level` and any `notes`. It prints as its `sentence`, a table of those figures,
    any `table` of its own, and the notes.
    """

    # These are declared as Any, so that a subclass can make each a field or a property.
    null_hypothesis: Any
    symbol: Any
    statistic: Any
    pvalue: Any
    level: Any
    notes: Any

    @property
    @abstractmethod
    def sentence(self) -> str:
        """The outcome of the test, as one sentence."""

    @property
    def rejected(self) -> bool:
        """Whether the null hypothesis is rejected: `pvalue` ≤ 1 − `level`."""
        return significant(self.pvalue, self.level)

    @property
    def stars(self) -> str:
        """One, two or three asterisks for a p-value of at most 0.10, 0.05 or 0.01; else empty."""
        return stars(self.pvalue)

    def table(self) -> TextTable:
        """Return any further figures of the test, as rows of strings with a header."""
        return []

    def summary(self) -> Summary:
        outcome = "rejected" if self.rejected else "not rejected"
        figures = [
            ["Null hypothesis", self.symbol, "p", f"At the {percent(self.level)} level"],
            [capital(self.null_hypothesis), f"{self.statistic:.4g}", show_p(self.pvalue), outcome],
        ]
        return Summary(self.sentence, [], [*filter(None, [figures, self.table()])], self.notes)
