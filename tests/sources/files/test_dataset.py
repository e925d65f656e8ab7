import doctest
import io
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.errors import ChoiceNeeded, DataError, OptionError
from hurstviz.sources import files
from hurstviz.sources.files import READ_OPTIONS, dataset
from hurstviz.sources.files.cells import numbers
from hurstviz.sources.load import load_table
from tests.sources.files.support import dated, notes

RIVERS = dated(["7;900;2,5;0.7", "8;950;2,1;-999", "9;800;2,4;0.8"], "date;id;Volume;Rhine;Elbe")
STACKED = "date,ticker,close\n" + "".join(
    f"2021-03-0{day},{name},{day + base}.5\n"
    for name, base in (("AAA", 0), ("BBB", 10))
    for day in (1, 2, 3)
)
QUARTERS = "Year,Q1,Q2,Q3,Q4\n2001,1.5,2.5,3.5,4.5\n2002,5.5,6.5,7.5,8.5\n"
OWN_DATES = "Date,A,Date,B\n2021-03-01,1.5,2020-01-01,7.5\n2021-03-02,2.5,2020-01-02,6.5\n"


def test_columns_are_the_measured_ones_in_the_order_of_the_file():
    assert load_table(RIVERS.encode()).columns == ("Volume", "Rhine", "Elbe")
    assert load_table(QUARTERS.encode()).columns == ("Q1–Q4", "Q1", "Q2", "Q3", "Q4")


def test_choices_are_columns_or_stacked_tickers():
    rivers, stacked = load_table(RIVERS.encode()), load_table(STACKED.encode())
    assert list(rivers.choices().items()) == [
        (name, {"column": name}) for name in ("Rhine", "Elbe", "Volume")
    ]
    assert stacked.choices() == {name: {"ticker": name} for name in ("AAA", "BBB")}
    assert (rivers.choice_needed, stacked.choice_needed) == ("column", "ticker")
    assert not load_table(QUARTERS.encode()).choice_needed


def test_a_table_without_numbers_offers_nothing():
    empty = load_table(dated(["", "NA"]).encode())
    assert (empty.columns, empty.choices(), empty.choice_needed) == ((), {}, None)
    with pytest.raises(DataError, match="holds no values"):
        empty.pick()


def test_every_series_is_offered_however_many():
    wide = pd.DataFrame({f"s{n}": [1.5, 0.5, 2.5] for n in range(70)})
    long = wide.set_axis(pd.date_range("2021", periods=3)).stack(future_stack=True)
    for frame in (wide, long.rename_axis(["date", "ticker"]).to_frame("close")):
        table = load_table(frame)
        assert len(table.choices()) == 70
        with pytest.raises(ChoiceNeeded) as raised:
            table.pick()
        assert len(raised.value.choices) == 60


@pytest.mark.parametrize("text", [RIVERS, STACKED, QUARTERS, OWN_DATES])
def test_picks_equal_loads_in_any_order_and_thread(text):
    table = load_table(text.encode(), name="a.csv")
    asked = list(table.choices().values()) * 4
    with ThreadPoolExecutor(4) as pool:
        picked = list(pool.map(lambda keywords: table.pick(**keywords), asked))
    for keywords, series in zip(asked, picked, strict=True):
        loaded = hv.load(text.encode(), name="a.csv", **keywords)
        pd.testing.assert_series_equal(series, loaded)
        assert series.attrs == loaded.attrs


def test_a_pick_leaves_nothing_to_the_next():
    table = load_table(RIVERS.encode())
    first = table.pick("Elbe")
    assert "-999" in notes(first)
    first.iloc[0] = 0
    assert "-999" not in notes(table.pick("Rhine"))
    assert table.pick("Elbe").tolist() == [0.7, 0.8]


def test_a_file_is_dated_once_and_parsed_only_when_picked(monkeypatch):
    table = load_table(dated(["1.5;2.5", "2.5;1.5", "oops;3.5"], "date;a;b").encode())
    monkeypatch.setattr(files, "open_table", None)
    monkeypatch.setattr(dataset, "find_time", None)
    with monkeypatch.context() as unparsed:
        unparsed.setattr(numbers, "choose_decimal", None)
        assert list(table.choices()) == ["a", "b"]
    with pytest.raises(ChoiceNeeded, match="oops"):
        table.pick("a")
    assert table.pick("b").tolist() == [2.5, 1.5, 3.5]


def test_load_table_takes_every_kind_of_file(tmp_path):
    path = tmp_path / "stacked.csv"
    path.write_text(STACKED)
    for source in (path, str(path), io.StringIO(STACKED), STACKED.encode(), pd.read_csv(path)):
        assert load_table(source).pick(ticker="BBB").tolist() == [11.5, 12.5, 13.5]


def test_load_table_refuses_what_belongs_to_one_series():
    for source in ("nile", "yahoo:AAPL"):
        with pytest.raises(DataError, match="one series"):
            load_table(source)
    for option in ("column", "ticker", "start"):
        with pytest.raises(OptionError, match=f"no option {option}"):
            load_table(RIVERS.encode(), **{option: "Rhine"})
    with pytest.raises(OptionError, match="column must be"):
        load_table(RIVERS.encode()).pick(1.5)


def test_the_docstring_of_load_is_complete_and_true():
    assert [option for option in READ_OPTIONS if f" {option} : " not in hv.load.__doc__] == []
    failed, attempted = doctest.testmod(import_module("hurstviz.sources.load"))
    assert failed == 0 < attempted
