"""Choose the box sizes (segment lengths) at which R/S and DFA are computed and fitted.

A rule gives the candidate sizes: log-spaced, powers of two, or the divisors of the length. The
cutoffs `min_scale` and `max_scale` then select those that enter the regression for H.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from hurstviz.errors import CutoffError, DataError, OptionError
from hurstviz.values import one_of, whole

Scales = str | tuple[int, ...]
RULES = ("log", "dyadic", "divisors")
DEFAULT_RULE = "log"
# A default cutoff is lowered until this many sizes remain. Weron (2002) fits two to 256 values.
_FEWEST_SIZES = {"log": 4, "dyadic": 2, "divisors": 3}
_SHORTEST_FOR_SHAPE = 128  # the fewest values for multifractal DFA, DCCA and the crossover test


@dataclass(frozen=True)
class Boxes:
    """The box sizes chosen for R/S or DFA on a series of a given length.

    Attributes
    ----------
    length : int
        How many values are used, from the start of the series.
    grid : tuple of int
        All the sizes at which the statistic is computed, in increasing order.
    fitted : slice
        The part of `grid` that enters the regression for H.
    cutoff : int
        The lower limit on the fitted sizes. It need not be one of the sizes itself.
    notes : tuple of str
        Remarks for the user, such as that the default cutoff was lowered.
    """

    length: int
    grid: tuple[int, ...]
    fitted: slice
    cutoff: int
    notes: tuple[str, ...]


def as_scales(scales: str | Iterable[int]) -> Scales:
    """Validate a `scales` argument, and return a rule's name or a sorted tuple of box sizes."""
    if isinstance(scales, str) or not isinstance(scales, Iterable):
        return str(one_of(scales, "scales (unless a list of box sizes)", RULES))
    return tuple(sorted({whole(size, "Each box size", 2) for size in scales}))


def log_sizes(length: int) -> list[int]:
    """Return box sizes that are evenly spaced on a log axis, about three for each doubling.

    Each size is the length L divided by a whole number of boxes, rounded down. The boxes then
    cover nearly the whole series: fewer than √L values are left over.
    """
    steps = range(3, 3 * length.bit_length() + 1)
    return sorted({length // round(2 ** (step / 3)) for step in steps})


def dyadic_sizes(length: int) -> list[int]:
    """Return the powers of two from 2 up to half the length."""
    return [2**power for power in range(1, length.bit_length() - 1)]


def divisors(length: int) -> list[int]:
    """Return the divisors of the length in increasing order, apart from 1 and the length itself."""
    small = [d for d in range(2, math.isqrt(length) + 1) if length % d == 0]
    return sorted({*small, *(length // d for d in small)})


def most_divisible(length: int, low: int, high: int | None = None) -> int:
    """Return the length, at most 1% shorter, that has the most divisors from `low` to `high`.

    The candidates run from ⌊0.99 × length⌋ to `length`. The longest wins a tie.
    """
    shortest = 99 * length // 100
    counts = [0] * (length - shortest + 1)
    for small in range(2, math.isqrt(length) + 1):
        for large in range(max(small, -(-shortest // small)), length // small + 1):
            in_range = sum(low <= size <= (high or size) for size in {small, large})
            counts[small * large - shortest] += in_range
    return shortest + max(range(len(counts)), key=lambda at: (counts[at], at))


def choose_boxes(
    length: int,
    scales: Scales,
    min_scale: int | None,
    max_scale: int | None,
    *,
    label: str,
    default: int,
    least: int,
    trim: bool = True,
) -> Boxes:
    """Choose the box sizes for a series of this length, and those among them that are fitted.

    `scales` is the name of a rule or a tuple of sizes, and `min_scale` and `max_scale` are the
    user's cutoffs. `label` names the method in messages, `default` is its default lower cutoff, and
    `least` the smallest box in which its statistic is defined. `trim` lets the "divisors" rule
    shorten the series by up to 1%.

    The default cutoff is lowered, with a note, if too few sizes lie above it. `CutoffError` is
    raised if fewer than two sizes remain to be fitted.
    """
    if min_scale is not None and min_scale < least:
        raise OptionError(f"{label} needs boxes of at least {least} values; got {min_scale}.")
    if min_scale is not None and max_scale is not None and min_scale > max_scale:
        raise CutoffError(
            f"The smallest {label} box ({min_scale}) is above the largest ({max_scale})."
        )
    notes = []
    used = length
    if isinstance(scales, str):
        low = min_scale or max(default, least)
        # Tiny boxes are the slowest and least informative, so they are computed only if needed.
        smallest = max(least, 8 if min(length // 2, max_scale or length) >= 64 else 4)
        if scales == "divisors" and trim:
            used = most_divisible(length, low, max_scale)
            if (
                min_scale is None
                and len(_within(divisors(used), low, max_scale)) < _FEWEST_SIZES[scales]
            ):
                used = most_divisible(length, smallest, max_scale)
        rule = {"log": log_sizes, "dyadic": dyadic_sizes, "divisors": divisors}[scales]
        grid = _within(rule(used), min(low, smallest), None)
        available = _within(grid, least, max_scale)
        if min_scale is None and available:
            lowered = available[-_FEWEST_SIZES[scales] :][0]
            if lowered < low:
                notes.append(
                    f"Too few box sizes lie above {label}'s default cutoff of {low}; "
                    f"it was lowered to {lowered}."
                )
                low = lowered
    else:
        grid, low = list(scales), min_scale or least
        if grid and not least <= grid[0] <= grid[-1] <= length // 2:
            raise CutoffError(
                f"{label} box sizes must lie from {least} to half the length ({length // 2}); "
                f"got {grid[0]} to {grid[-1]}."
            )
    fitted = _within(grid, low, max_scale)
    if len(fitted) < 2:
        largest = max_scale or used // 2
        problem = f"{used:,} values give {len(fitted)} from {low} to {largest}"
        if low > largest:
            problem = f"the smallest ({low}) is above the largest ({largest}) for {used:,} values"
        raise CutoffError(
            f"{label} needs at least two box sizes, but {problem}. Widen the cutoffs, choose "
            "other scales or use a longer series."
        )
    if used < length:
        notes.append(trimmed_note(used, length))
    if (min_scale or max_scale) and (len(fitted) == 2 or fitted[-1] < 2 * fitted[0]):
        notes.append(
            f"{label}'s slope rests on only {len(fitted)} box sizes, from {fitted[0]:,} to "
            f"{fitted[-1]:,}, so it is very uncertain. Widen the cutoffs."
        )
    first = grid.index(fitted[0])
    cutoff = low if isinstance(scales, str) else fitted[0]
    return Boxes(used, tuple(grid), slice(first, first + len(fitted)), cutoff, tuple(notes))


def shape_sizes(
    length: int,
    scales: str | Iterable[int],
    min_scale: int | None,
    max_scale: int | None,
    order: int,
    label: str,
    default: int,
    length_phrase: str = "this series has {}",
) -> tuple[tuple[int, ...], tuple[str, ...]]:
    """Return the box sizes for multifractal DFA, DCCA or the crossover test, and notes for users.

    These methods need several boxes of each size, so by default the largest box is an eighth of the
    length, or 64 if that is more. `order` is the degree of the detrending polynomial, `label` names
    the method in messages, and `default` is its default lower cutoff. `length_phrase` states the
    length in the error for too few values.
    """
    if length < _SHORTEST_FOR_SHAPE:
        raise DataError(
            f"{label} needs at least {_SHORTEST_FOR_SHAPE} values, and a few thousand to be of "
            f"use; {length_phrase.format(length)}."
        )
    scales = as_scales(scales)
    low = None if min_scale is None else whole(min_scale, "min_scale", 2)
    default_high = max(length // 8, 64) if isinstance(scales, str) else None
    high = default_high if max_scale is None else whole(max_scale, "max_scale", 2)
    boxes = choose_boxes(
        length, scales, low, high, label=label, default=default, least=order + 2, trim=False
    )
    return boxes.grid[boxes.fitted], boxes.notes


def trimmed_note(used: int, length: int) -> str:
    """Return the note that tells the user that only the first `used` values were analysed."""
    return f"The first {used:,} of {length:,} values were used, so that the boxes divide them."


def _within(sizes: list[int], low: int, high: int | None) -> list[int]:
    """Return the sizes from `low` to `high` inclusive, with no upper limit if `high` is None."""
    return [size for size in sizes if low <= size <= (high or size)]
