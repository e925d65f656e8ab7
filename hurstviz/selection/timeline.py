"""When each value of a series was observed, as far as cycles and trends need to know."""

from dataclasses import dataclass

import numpy as np

from hurstviz.values import Floats


@dataclass(frozen=True, eq=False)
class Timeline:
    """The times of a series' values. Without either field, the values are evenly spaced.

    `days` is the time of each value in days, if there are dates. Calendar cycles follow it.
    `positions` counts the usual steps from the first value, including those that are missing in a
    long gap. Trends follow it, so that a steady rise goes on through the gap.
    """

    days: Floats | None = None
    positions: Floats | None = None

    def __getitem__(self, part: slice) -> "Timeline":
        days, positions = (
            None if times is None else times[part] for times in (self.days, self.positions)
        )
        return Timeline(days, positions)

    def trend_times(self, length: int, fitted_length: int | None = None) -> Floats:
        """The times of the first `length` values, on a scale from −1 to 1.

        With `fitted_length`, the scale reaches 1 after that many values and goes on beyond it.
        """
        positions = np.arange(length) if self.positions is None else self.positions[:length]
        first, last = positions[0], positions[(fitted_length or length) - 1]
        return np.asarray(2 * (positions - first) / (last - first) - 1)


EVENLY_SPACED = Timeline()
