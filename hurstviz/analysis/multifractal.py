"""Multifractal DFA of one series: h(q) and the singularity spectrum."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from hurstviz.analysis.printed import Printed
from hurstviz.analysis.text import TextTable
from hurstviz.analysis.width_test import WidthTest, width_test
from hurstviz.errors import DataError, OptionError
from hurstviz.estimators.estimate import warn_if_prices
from hurstviz.estimators.multifractal import LARGEST_Q, MultifractalCurve, legendre
from hurstviz.estimators.sample import Sample
from hurstviz.estimators.scales import DEFAULT_RULE, shape_sizes
from hurstviz.inference.simulation import Progress, silent
from hurstviz.values import Floats, as_floats, whole

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_Q = tuple(range(-4, 5))
_SMALLEST_BOX = 16


@dataclass(frozen=True, eq=False, repr=False)
class Multifractal(Printed):
    """What `mfdfa` finds. Every series has some `width`; `test` says whether this one has more.

    Attributes
    ----------
    q, h : ndarray
        The moments, and the slope of log F_q(n) on log n for each.
    alpha, f : ndarray
        The singularity spectrum at each q.
    sizes, fluctuations : ndarray
        The box sizes n, and F_q(n) in the data's unit with a row for each q.
    notes : tuple of str
        What was left out, such as flat boxes.

    Examples
    --------
    >>> found = hv.mfdfa(hv.simulate("fgn", 8192, h=0.7), q=[-2, 0, 2])
    >>> found.h.round(1).tolist(), found.width < 0.1
    ([0.7, 0.7, 0.7], True)
    """

    q: Floats
    h: Floats
    alpha: Floats
    sizes: Floats
    fluctuations: Floats
    notes: tuple[str, ...]
    curve: MultifractalCurve
    sample: Sample

    @property
    def f(self) -> Floats:
        return legendre(self.q, self.h, self.alpha)

    @property
    def width(self) -> float:
        """The largest α less the smallest."""
        return float(np.ptp(self.alpha))

    def test(
        self,
        level: float = 0.95,
        paths: int | None = None,
        seed: int = 0,
        progress: Progress = silent,
    ) -> WidthTest:
        """Test the width against shuffled and against linear surrogates.

        Parameters
        ----------
        level : float
            Of the tests and the bands.
        paths : int, optional
            How many surrogates of each kind; by default 999, or fewer beyond 30,000 values.
        seed : int
            Of the simulation.
        progress : callable, optional
            Called with what is being done and the share finished.

        Returns
        -------
        WidthTest

        Examples
        --------
        >>> hv.mfdfa(hv.simulate("t", 2048)).test().rejected
        False
        """
        return width_test(self, level, paths, seed, progress)

    @property
    def sentence(self) -> str:
        found = (
            f"the spectrum is {self.width:.2f} wide. Chance and heavy tails widen it too; .test() "
            "allows for them."
        )
        return (
            f"MFDFA of {len(self.sample):,} values, in boxes of {self.sizes[0]:,.0f} to "
            f"{self.sizes[-1]:,.0f}: {found if len(self.q) > 1 else 'one q gives no spectrum.'}"
        )

    def table(self) -> TextTable:
        rows = zip(self.q, self.h, self.alpha, self.f, strict=True)
        body = [[f"{round(q, 9) + 0:g}", *(f"{x:.3f}" for x in rest)] for q, *rest in rows]
        return [["q", "h(q)", "α", "f(α)"], *body]

    def to_frame(self) -> "pd.DataFrame":
        """q, h, alpha and f, with a row for each q."""
        import pandas as pd

        return pd.DataFrame({"q": self.q, "h": self.h, "alpha": self.alpha, "f": self.f})

    def plot(self) -> Any:
        """h(q) and the spectrum, as a plotly Figure. `test().plot()` adds the surrogates."""
        from hurstviz.plots import as_plotly
        from hurstviz.plots.multifractal import both_panels

        return as_plotly(both_panels(self))


def mfdfa(
    x: Any,
    q: float | Iterable[float] = DEFAULT_Q,
    *,
    scales: str | Iterable[int] = DEFAULT_RULE,
    min_scale: int | None = None,
    max_scale: int | None = None,
    order: int = 1,
) -> Multifractal:
    """Multifractal DFA: h(q) is the slope of log F_q(n) on log n.

    F_q(n) is the power mean of order q of DFA's fluctuation in boxes of n values, which are cut
    from both ends. Boxes that are flat, or half stale, are left out with a note.

    Parameters
    ----------
    x : array_like
        Increments, such as returns: at least 128, none missing. Prices draw a warning.
    q : float or iterable of float
        The moments, from −20 to 20; by default the whole numbers from −4 to 4.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes, as in `dfa`.
    min_scale, max_scale : int, optional
        The smallest and largest box; by default 16 and an eighth of the length, or 64 if that is
        more.
    order : int
        The degree of the polynomial.

    Returns
    -------
    Multifractal

    References
    ----------
    Kantelhardt and others (2002), Physica A 316, 87.

    Examples
    --------
    >>> hv.mfdfa(hv.load("treering"), q=[-2, 2]).h.round(2).tolist()
    [0.63, 0.62]
    """
    sample = x if isinstance(x, Sample) else Sample.after_leading_nan(x)
    order = whole(order, "order", 1)
    sizes, notes = shape_sizes(
        len(sample), scales, min_scale, max_scale, order, "MFDFA", _SMALLEST_BOX
    )
    curve = MultifractalCurve(sizes, _moments(q), order)
    moments = curve.moments(sample.values[None])
    notes = sample.notes + notes + _left_out(moments.kept[0], sizes)
    if sample is not x:  # whoever prepared a `Sample` has chosen its transform
        warn_if_prices(sample, stacklevel=3)
    h, alpha = curve.exponents(moments).reshape(2, -1)
    fluctuations = sample.sd * np.exp(moments.log_fluctuation[0])
    at = np.array(sizes, dtype=np.float64)
    return Multifractal(np.array(curve.q), h, alpha, at, fluctuations, notes, curve, sample)


def _moments(given: Any) -> tuple[float, ...]:
    try:
        q = as_floats(list(given) if isinstance(given, Iterable) else [given])
    except DataError:
        q = np.empty(0)
    if not len(q) or not np.abs(q).max() <= LARGEST_Q:
        raise OptionError(
            f"q must be one or more numbers from -{LARGEST_Q} to {LARGEST_Q}; got {given!r:.40}."
        )
    return tuple(q.tolist())


def _left_out(kept: Floats, sizes: tuple[int, ...]) -> tuple[str, ...]:
    worst = int(kept.argmin())
    if kept[worst] == 0:
        raise DataError(
            f"Every box of {sizes[worst]:,} values is flat or at least half stale, so MFDFA has "
            "nothing to measure there. Remove the repeated values, or resample to a longer step."
        )
    if kept[worst] == 1:
        return ()
    return (
        "MFDFA left out the boxes that are flat, or lie half or more in runs of repeated or "
        f"filled-in values: at most {100 * (1 - kept[worst]):.2g}% of those of one size "
        f"({sizes[worst]:,}). They would decide h at negative q, which is still to be read with "
        "care.",
    )
