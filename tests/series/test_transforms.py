"""A new transform is one record, and the rest of hurstviz needs no word of it."""

import numpy as np
import pytest

import hurstviz as hv
from hurstviz.series.quantity import Quantity
from hurstviz.series.transforms import TRANSFORMS, Transform

LOGS = Transform("logs", np.log, Quantity("logs"), needs_positive=True)
SECOND_DIFFERENCES = Transform(
    "second differences",
    lambda values: values.diff().diff().iloc[2:],
    Quantity("second differences"),
    differences=2,
    keeps_unit=True,
)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    for transform in (LOGS, SECOND_DIFFERENCES):
        monkeypatch.setitem(TRANSFORMS, transform.name, transform)


def test_the_logs_of_a_price_are_still_a_random_walk():
    explanation = hv.explain("djia", "logs")
    assert "A unit root fits the daily logs of DJIA best" in explanation.verdict
    assert explanation.d == pytest.approx(1, abs=0.1)
    assert "As asked, logs were taken." in explanation.notes


def test_second_differences_add_two_to_d():
    summed_twice = hv.simulate("white", 2000).cumsum().cumsum()
    analysis = hv.analyze(summed_twice, "second differences", paths=99)
    assert analysis.explanation.d == pytest.approx(2, abs=0.1)
    assert "the second differences of this series" in analysis.verdict
    assert analysis.notes[0] == "1,998 second differences of 2,000 values."
    assert len(hv.rolling(summed_twice, 1000, 500, transform="second differences", paths=99)) == 2


def test_a_transform_that_needs_positive_values_asks():
    with pytest.raises(hv.ChoiceNeeded, match="Logs need positive"):
        hv.explain(hv.simulate("white", 100), "logs")
