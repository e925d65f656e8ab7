"""Which of a study's estimators stand in for the paper's, and what they are called."""

from hurstviz.inference.study import Column, Study, study_columns
from hurstviz.paper.printed import COLUMNS


def is_printed(column: Column) -> bool:
    return column.name in COLUMNS and column in study_columns()


def title(column: Column) -> str:
    if is_printed(column):
        return COLUMNS[column.name]
    return column.label if column.scales == "dyadic" else f"{column.label} ({column.scales})"


def columns_of(study: Study, *methods: str) -> list[Column]:
    """Smallest cutoff first. A column whose cutoff suits none of the lengths is left out."""
    return [column for column in study.columns if column.method in methods and study.of(column)]


def corrected_columns(study: Study) -> list[Column]:
    """All but the uncorrected R/S, which the paper shows only in Figure 2."""
    return columns_of(study, "rsal", "dfa", "gph")
