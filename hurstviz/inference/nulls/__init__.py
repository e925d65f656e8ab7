"""The nulls by name, from the simplest. A null listed here is tried by `analyze` and the page."""

from hurstviz.inference.nulls.ar1 import AR1
from hurstviz.inference.nulls.base import Null
from hurstviz.inference.nulls.shuffle import SHUFFLE
from hurstviz.inference.nulls.sign_flip import SIGN_FLIP
from hurstviz.inference.nulls.white import WHITE

NULLS: dict[str, Null] = {null.name: null for null in (WHITE, SHUFFLE, SIGN_FLIP, AR1)}
