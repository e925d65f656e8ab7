"""A file in an unknown language or spelling is read by its numbers, or raises a question."""

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.cli import main
from tests.app.test_dashboard import said, send, upload
from tests.price_bars import bars

BARS = bars("constant", 300, np.random.default_rng(0)).round(4)
UNKNOWN_HEADERS = ["α", "β", "γ", "δ"]


def as_file(table, date_format="%Y-%m-%d"):
    return table.set_axis(table.index.strftime(date_format).rename("ω")).to_csv().encode()


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    "order", ["Open High Low Close", "Close Open High Low", "Low Close High Open"]
)
def test_the_close_is_the_column_that_the_next_open_follows(order, newest_first):
    table = BARS[order.split()].set_axis(UNKNOWN_HEADERS, axis=1)
    series = hv.load(as_file(table[::-1] if newest_first else table))
    assert series.tolist() == BARS["Close"].tolist()


def test_bars_whose_numbers_do_not_tell_open_from_close_raise_a_question():
    unordered = BARS[["Open", "High", "Low", "Close"]].sample(frac=1, random_state=0)
    with pytest.raises(hv.ChoiceNeeded) as asked:
        hv.load(as_file(unordered.set_axis(BARS.index).set_axis(UNKNOWN_HEADERS, axis=1)))
    assert asked.value.option == "column"


@pytest.mark.parametrize("date_format", ["%d.%m%Y", "%Y. %m. %d", "%d%m%Y", "%Y_%m_%d"])
def test_digits_that_make_dates_in_only_one_order_are_read(date_format):
    series = hv.load(as_file(BARS[["Close"]][::-1], date_format))
    assert series.index.tolist() == BARS.index.tolist()


def test_dates_that_cannot_be_read_raise_a_question_that_date_format_answers(tmp_path, capsys):
    content = as_file(BARS[["Close"]][::-1], "on %d of %m, %Y")
    with pytest.raises(hv.ChoiceNeeded, match="date_format="):
        hv.load(content)
    series = hv.load(content, date_format="on %d of %m, %Y")
    assert series.to_dict() == BARS["Close"].to_dict()

    (path := tmp_path / "odd.csv").write_bytes(content)
    assert main(["analyze", str(path), "--date-format", "on %d of %m, %Y", "--paths", "99"]) == 0
    assert str(BARS.index[-1].date()) in capsys.readouterr().out

    page = hv.Dashboard("nile")
    upload(page, "odd.csv", content)
    assert "cannot be read" in said(page, "notices")
    send(page, **{"read.date_format": "on %d of %m, %Y"})
    assert said(page, "notices") == ""
    assert page.analysis.data.series.index[-1] == BARS.index[-1]


@pytest.mark.parametrize(
    ("date_format", "message"), [("%d.%m", "a format with a year"), ("%Y+%m+%d", "No column has")]
)
def test_a_wrong_date_format_is_refused(date_format, message):
    with pytest.raises(hv.DataError, match=message):
        hv.load(as_file(BARS[["Close"]]), date_format=date_format)


def test_three_columns_with_unknown_headers_make_a_date():
    days = BARS.index
    table = pd.DataFrame({"α": days.day, "β": days.month, "γ": days.year, "Close": BARS["Close"]})
    assert hv.load(table[::-1].to_csv(index=False).encode()).index.tolist() == days.tolist()
