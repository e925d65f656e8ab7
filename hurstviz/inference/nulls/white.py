"""Independent Gaussian values: the paper's null."""

from hurstviz.inference.nulls.base import Null
from hurstviz.inference.processes import WhiteNoise

WHITE = Null("white", "white noise", "chance alone", lambda sample: WhiteNoise())
