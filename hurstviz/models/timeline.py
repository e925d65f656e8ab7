"""The observation times of a series, in the form needed to fit calendar cycles and trends."""

from dataclasses import dataclass

import numpy as np

from hurstviz.values import Floats


@dataclass(frozen=True, eq=False)
class Timeline:
    """The times of a series' values. If both fields are None, the values are evenly spaced.

    Attributes
    ----------
    days
        The time of each value in days, or None without dates. Calendar cycles are fitted against
        it.
    positions
        The number of typical steps from the first value to each value, counting the steps that are
        missing in long gaps; None without such gaps. Trends are fitted against it, so that a steady
        rise continues through a gap.
    """

    days: Floats | None = None
    positions: Floats | None = None

    def __getitem__(self, part: slice) -> "Timeline":
        days, positions = (
            None if times is None else times[part] for times in (self.days, self.positions)
        )
        return Timeline(days, positions)

    def trend_times(self, length: int, fitted_length: int | None = None) -> Floats:
        """Return the times of the first `length` values, rescaled to run from −1 to 1.

        With `fitted_length`, the scale reaches 1 after that many values, and later times lie above
        1. That serves to extrapolate a trend.
        """
        positions = np.arange(length) if self.positions is None else self.positions[:length]
        first, last = positions[0], positions[(fitted_length or length) - 1]
        return np.asarray(2 * (positions - first) / (last - first) - 1)


EVENLY_SPACED = Timeline()
