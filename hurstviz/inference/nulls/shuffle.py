"""The sample's own values in random order: exact for independent values, whatever their tails."""

from numpy.random import Generator

from hurstviz.estimators.compiled import kernel
from hurstviz.inference.nulls.base import Null, Resampling
from hurstviz.values import Floats


class Shuffled(Resampling):
    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return _shuffle(self.values, rng.random((count, length)))


@kernel
def _shuffle(values: Floats, paths: Floats) -> Floats:
    """Fisher–Yates from the inside out, overwriting the uniform numbers that drive it."""
    for path in range(len(paths)):
        for i in range(len(values)):
            place = int(paths[path, i] * (i + 1))
            paths[path, i] = paths[path, place]
            paths[path, place] = values[i]
    return paths


SHUFFLE = Null(
    "shuffle",
    "the same values shuffled",
    "chance with the series' own distribution",
    lambda sample: Shuffled(sample.values),
)
