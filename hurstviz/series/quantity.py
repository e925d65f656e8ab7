"""What a transform turns a series into, such as "absolute log returns", held as separate parts."""

from typing import Literal, NamedTuple


class Quantity(NamedTuple):
    """The kind of number that is analysed. The default is the values as they were given.

    Attributes
    ----------
    kind
        The main word, in the plural, such as "returns". "changes" are the log returns of something
        that is not a price.
    scale
        "log" or "simple" for returns, changes and ranges; otherwise empty.
    size
        "absolute" or "squared" for a measure of volatility that drops the sign; otherwise empty.
    """

    kind: str = "values"
    scale: Literal["", "log", "simple"] = ""
    size: Literal["", "absolute", "squared"] = ""

    @property
    def noun(self) -> str:
        """The full name, such as "absolute log returns"; empty for the values as given."""
        return (
            "" if self == Quantity() else " ".join(filter(None, [self.size, self.scale, self.kind]))
        )

    @property
    def short_noun(self) -> str:
        """The name without "log" or "simple", such as "absolute returns". A log range keeps it."""
        return self.noun if self.kind == "ranges" else self._replace(scale="").noun
