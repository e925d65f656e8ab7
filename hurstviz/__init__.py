"""Estimate the Hurst exponent of a time series, and test it for long memory.

Start with `analyze(load("djia"))`.
"""

import lazy_loader

from hurstviz._version import __version__ as __version__

# The names in __init__.pyi are imported on first use, so a script pays only for what it calls.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("__version__")
