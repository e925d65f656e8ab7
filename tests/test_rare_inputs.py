"""Uncommon inputs, each of which reaches a branch that no everyday call does."""

import pickle

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.cli import main

NOISE = hv.simulate("white", 400)
DAYS = pd.date_range("2021-03-01", periods=400)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hv.analyze(NOISE, cutoffs=20), "cutoffs maps methods"),
        (lambda: hv.analyze(NOISE, methods=[]), "at least one method"),
        (lambda: hv.analyze(NOISE, null=("fgn", 0.6)), "is a pair"),
        (lambda: hv.analyze(NOISE, duplicates="drop"), "duplicates must be one of"),
        (lambda: hv.analyze(NOISE, every=500), "needs that many values"),
        (lambda: hv.analyze(pd.Series(NOISE, DAYS.where(DAYS.day > 1))), "have no date"),
        (lambda: hv.rolling(NOISE, 100, intervals=True), "bands, not intervals"),
        (lambda: hv.estimate(NOISE[:, None], np.mean, k=5), "functools.partial"),
        (lambda: hv.report("nile"), "report takes analyses"),
        (lambda: hv.dfa([[1, 2], [3]]), "unequal length"),
        (lambda: hv.load(NOISE), "Cannot load a ndarray"),
        (lambda: hv.load("nile", aggregate="mean"), "needs every="),
        (lambda: hv.load(b"a\n1\n2\n", dayfirst=True, yearfirst=True), "dayfirst and yearfirst"),
        (
            lambda: hv.explain(
                pd.Series(NOISE, DAYS.shift(1000, "D")[0] + (DAYS - DAYS[0]) * 30)
            ).forecast(10**6),
            "beyond the dates",
        ),
    ],
)
def test_the_error_names_its_cause(call, words):
    with pytest.raises(hv.DataError, match=words):
        call()


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Hour,Load", "2021-03-01,{hour},{load}"),
        ("Date,Time,Load", "2021-03-01,{hour},{load}"),
        ("Date,Time,Zone,Load", "2021-03-01,{hour:02}:00,CET,{load}"),
    ],
)
def test_the_time_of_day_in_a_column_of_its_own(header, row):
    series = hv.load(
        "\n".join(
            [header, *(row.format(hour=hour, load=hour**2 + 0.5) for hour in range(24))]
        ).encode()
    )
    assert list(series.index) == list(pd.date_range("2021-03-01", periods=24, freq="h"))
    assert series.tolist() == [hour**2 + 0.5 for hour in range(24)]


def test_a_short_name_of_a_transform():
    assert hv.analyze("djia", "abs", paths=99).transform == "absolute returns"


def test_a_question_survives_pickling():
    question = pickle.loads(pickle.dumps(hv.ChoiceNeeded("Which?", "column", {"A": "a"})))
    assert (str(question), question.option, question.choices) == ("Which?", "column", {"A": "a"})


def test_differences_of_noise_are_differenced_once_too_often():
    assert hv.explain(hv.simulate("white", 4000), "differences").d == pytest.approx(0, abs=0.1)


def test_a_price_of_equal_steps_has_no_verdict_on_volatility():
    price = pd.Series(np.sign(NOISE).cumsum() - 3, name="Price (EUR/MWh)")
    assert hv.explain(price).volatility is None


def test_a_report_that_cannot_be_written_is_an_error_of_the_command(tmp_path, capsys):
    assert main(["analyze", "nile", "--report", str(tmp_path / "missing/report.html")]) == 1
    assert "Cannot write" in capsys.readouterr().err
