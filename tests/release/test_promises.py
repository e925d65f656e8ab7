"""Programs, links and files made with a release keep working."""

import json
import shutil
from pathlib import Path

import pytest

import hurstviz as hv
from hurstviz.sources import price_cache
from tests import fake_yahoo
from tests.release import promises

HERE = Path(__file__).parent
TOPICS = [(release, topic) for release, topics in promises.TOPICS.items() for topic in topics]
# Fields that must be there, but whose content may change.
FREE = ("hurstviz", "notes")


# Wrong results that have been corrected since: prices were rolled as they were.
CORRECTED = ["/rolling/transform/default was \"'as is'\", and is \"'auto'\""]


def differences(released, current, place=""):
    """Where `current` breaks with `released`. It may have more keys, and nothing less."""
    if isinstance(released, dict) and isinstance(current, dict):
        for key, value in released.items():
            if key not in current:
                yield f"{place}/{key} is gone"
            elif key not in FREE:
                yield from differences(value, current[key], f"{place}/{key}")
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        for at, pair in enumerate(zip(released, current, strict=True)):
            yield from differences(*pair, f"{place}/{at}")
    # Simulated curves are kept as 32-bit floats, and processors round them differently.
    elif current != (pytest.approx(released, abs=1e-6) if type(released) is float else released):
        yield f"{place} was {released!r}, and is {current!r}"


@pytest.mark.parametrize(("release", "topic"), TOPICS)
def test_what_was_released_still_holds(release, topic):
    record = json.loads((HERE / f"{release}.json").read_text(encoding="utf-8"))
    found = differences(record[topic.__name__], promises.plain(topic()))
    assert [difference for difference in found if difference not in CORRECTED] == []


def test_the_guard_notices_a_break():
    released = {"a": [0.5, "x"], "b": {"c": 1}, "notes": ["old"]}
    assert list(differences(released, released | {"d": 2, "notes": []})) == []
    assert len(list(differences(released, {"a": [0.50001, "y"], "b": {}}))) == 4


def test_a_released_price_cache_opens_whole(tmp_path, monkeypatch):
    fake_yahoo.install()
    monkeypatch.setenv("FAKE_YAHOO_DOWN", str(tmp_path))
    price_cache.folder().mkdir(parents=True)
    stored = json.loads(
        Path(shutil.copy(HERE / "prices-MSFT.json", price_cache.folder())).read_text()
    )
    prices = hv.load("yahoo:MSFT", start=stored["dates"][0], stale=True)
    assert [str(day.date()) for day in prices.index] == stored["dates"]
    assert prices.tolist() == stored["closes"]
