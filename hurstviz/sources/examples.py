"""The series that ship with hurstviz. data/README.md gives their sources and terms."""

import pandas as pd

from hurstviz.resources import shipped
from hurstviz.sources.provenance import Holds, Provenance, as_loaded

# For each example: its title, its unit, the kind of quantity, and a short description.
_CATALOGUE: dict[str, tuple[str, str, Holds, str]] = {
    "djia": ("DJIA", "index points", "prices", "Dow Jones, 1990–1999"),
    "wti": ("WTI oil", "US$ a barrel", "prices", "WTI oil, 1986–2019"),
    "nile": ("Nile flow", "10⁸ m³ a year", "measurements", "Nile flow, 1871–1970"),
    "treering": ("tree-ring widths", "normalised width", "measurements", "Tree rings, 7,980 years"),
    "campito": ("Mount Campito tree rings", "width", "measurements", "Campito, 5,405 years"),
    "sunspots": ("sunspot numbers", "yearly mean", "measurements", "Sunspots, 1700–2008"),
    "heartbeat": ("heartbeat intervals", "ms", "measurements", "Heartbeats, one hour"),
}
EXAMPLES = {name: entry[3] for name, entry in _CATALOGUE.items()}
STORIES = {
    "djia": "The bull market of the 1990s, and one of the series that the paper tests.",
    "wti": "Crude oil through the Gulf War and the crash of 2008, with calm years between.",
    "nile": "The river that set Hurst thinking. Its flow at Aswan dropped after 1898.",
    "treering": "Bristlecone pine in California, where good and lean years come in long runs.",
    "campito": "Tree rings whose swings last for centuries: a textbook case of long memory.",
    "sunspots": "The Sun's cycle of about eleven years, which the classical tests take for memory.",
    "heartbeat": "The time from beat to beat of one healthy heart, which is never quite steady.",
}


def examples() -> dict[str, str]:
    """List the example series that ship with hurstviz, which `load` reads without a network.

    Returns
    -------
    dict of str to str
        A short description of each example, keyed by the name to pass to `load` or `analyze`.

    Examples
    --------
    >>> hv.examples()["nile"]
    'Nile flow, 1871–1970'
    """
    return dict(EXAMPLES)


def load_example(name: str) -> pd.Series:
    """Read the example series with this name, and attach the record of its origin."""
    title, unit, holds, description = _CATALOGUE[name]
    table = pd.read_csv(shipped(f"data/{name}.csv"), index_col=0, dtype={"value": "float64"})
    if table.index.name == "date":
        table.index = pd.to_datetime(table.index)
    origin = f'the hurstviz example "{name}": {description}'
    return as_loaded(table, Provenance(title, origin, unit, holds), title)
