"""One look, in a terminal and in a notebook, for a result that is a sentence and a table."""

from abc import ABC, abstractmethod

from hurstviz.analysis.text import TextTable, summary_html, summary_text


class Printed(ABC):
    notes: tuple[str, ...]

    @property
    @abstractmethod
    def sentence(self) -> str: ...

    @abstractmethod
    def table(self) -> TextTable: ...

    def __repr__(self) -> str:
        return summary_text(self.sentence, [], [self.table()], self.notes).rstrip()

    def _repr_html_(self) -> str:
        return summary_html(self.sentence, [], [self.table()], self.notes)
