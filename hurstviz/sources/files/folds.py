"""One series that runs through several columns, and how to make one column of it."""

from dataclasses import dataclass

import numpy as np

from hurstviz.sources.files.dates import Stamps
from hurstviz.sources.files.numbers import Mask
from hurstviz.sources.files.table import RawTable, sample_rows


@dataclass(frozen=True)
class Fold:
    """The cells of `columns`, read row by row, are the series `label`; `stamps` dates each cell.

    `absent` marks the cells that only fill the rectangle, such as 30 February.
    """

    label: str
    columns: list[int]
    stamps: Stamps
    absent: Mask | np.bool_ = np.False_
    by_end: bool = False

    def is_named(self, column: str) -> bool:
        return column in (self.label, self.label.replace("–", "-"))

    def unfold(self, table: RawTable) -> RawTable:
        cells = [cell for row in zip(*map(table.fetch, self.columns), strict=True) for cell in row]
        wide = len(self.columns)
        return RawTable(
            [(self.label,)],
            lambda _: cells,
            [[cells[row] for row in sample_rows(len(cells))]],
            table.lines.repeat(wide),
            place=table.place,
            separator=table.separator,
            preamble=table.preamble,
            ragged={row * wide + n: why for row, why in table.ragged.items() for n in range(wide)},
        )
