"""Hourly prices as exchanges and grid operators export them, with made-up numbers."""

import io

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.app.navigation.actions import apply
from hurstviz.app.state.session import State
from hurstviz.app.state.settings import Settings
from hurstviz.cli import main
from hurstviz.sources.load import load
from hurstviz.sources.provenance import provenance_of
from tests.sources.files.support import dated, notes, question, read

HOUR = pd.Timedelta("1h")


def clock(first="2023-10-28", step="h", zone="Europe/Berlin"):
    last = pd.Timestamp(first) + pd.Timedelta(days=3)
    return pd.date_range(first, last, freq=step, tz=zone, inclusive="left")


def period(t, minutes=60):
    """Counted from 1 since midnight, so that a long day has 25 hours."""
    return (t - t.normalize()) // pd.Timedelta(minutes=minutes) + 1


def repeats(t):
    return t.hour == (t - HOUR).hour


def export(header, row, times):
    prices = (40 + 25 * np.sin(np.arange(len(times)) / 4)).round(2).tolist()
    return "\n".join([header, *map(row, times, prices)]) + "\n", prices


EXPORTS = {
    "intervals": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|XX"',
        lambda t, p: f'"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}","{p}","EUR"',
    ),
    "intervals with zones": (
        "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)",
        lambda t, p: f"{t:%d/%m/%Y %T (%Z)} - {t + HOUR:%d/%m/%Y %T (%Z)},BZN|XX,Without,{p},",
    ),
    "tight intervals": ("Time,Price", lambda t, p: f"{t:%F %H:%M}-{t + HOUR:%H:%M},{p}"),
    "from and to": (
        "Datum von;Datum bis;Nordland [€/MWh] Originalauflösungen",
        lambda t, p: f"{t:%d.%m.%Y %H:%M};{t + HOUR:%d.%m.%Y %H:%M};{str(p).replace('.', ',')}",
    ),
    "date, start and end": (
        "Datum;Anfang;Ende;Nordland [€/MWh]",
        lambda t, p: f"{t:%d.%m.%Y;%H:%M};{t + HOUR:%H:%M};{p}",
    ),
    "ranges under a title": (
        "Spot prices in EUR/MWh;;\nData was last updated 31-12-2023;;\n;Hours;SYS",
        lambda t, p: f"{t:%d-%m-%Y;%H}\u00a0-\u00a0{(t.hour + 1) % 24:02};{p}",
    ),
    "ranges with minutes": (
        "Date,Delivery,Price",
        lambda t, p: f"{t:%F,%H:%M}-{t + HOUR:%H:%M},{p}",
    ),
    "a row of units": (
        'Date (GMT+1),Day Ahead Auction\n,"Price (EUR/MWh, EUR/tCO2)"',
        lambda t, p: f"{t.isoformat(timespec='minutes')},{p}",
    ),
    "hours counted on": ("Date,Hour,Price", lambda t, p: f"{t:%F},{period(t)},{p}"),
    "calendar parts": (
        "Year,Month,Day,Hour,Price",
        lambda t, p: f"{t:%Y,%m,%d},{period(t)},{p}",
    ),
    "hour 25 in its place": (
        "OPR_DT,OPR_HR,LMP",
        lambda t, p: f"{t:%F},{25 if repeats(t) else t.hour + 1},{p}",
    ),
    "a lettered hour": (
        "Date,Hour Ending,LMP",
        lambda t, p: f"{t:%F},{t.hour + 1:02}{'X' * repeats(t)},{p}",
    ),
    "hour ending as a time": (
        "Delivery Date,Hour Ending,Repeated Hour Flag,Settlement Point,Settlement Point Price",
        lambda t, p: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{'NY'[repeats(t)]},HUB,{p}",
    ),
}


@pytest.mark.parametrize(
    "times",
    [clock(), clock("2023-03-25"), clock("2023-11-04", zone="America/Chicago")],
    ids=["autumn", "spring", "American autumn"],
)
@pytest.mark.parametrize("name", EXPORTS)
def test_every_hour_is_read_in_order_as_a_price(name, times):
    text, prices = export(*EXPORTS[name], times)
    series = read(text, dayfirst=name != "hour ending as a time")
    assert series.tolist() == prices
    assert series.index.is_unique
    assert abs(series.index - times.tz_localize(None)).max() <= 2 * HOUR
    assert provenance_of(series).holds == "prices"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Start,Price", lambda t, p: f"{t:%F %H:%M},{p}"),
        ("PRICES;", lambda t, p: f"{t:%Y;%m;%d};{period(t, 15)};{p};"),
        ("Date,Settlement Period,Price", lambda t, p: f"{t:%F},{period(t, 15)},{p}"),
        (
            "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Price",
            lambda t, p: f"{t:%F},{t.hour + 1},{t.minute // 15 + 1},{'NY'[repeats(t)]},{p}",
        ),
    ],
)
def test_quarters_of_an_hour(header, row):
    times = clock(step="15min")
    text, prices = export(header, row, times)
    series = read(text)
    assert series.tolist() == prices
    assert abs(series.index - times.tz_localize(None)).max() <= HOUR
    assert "summer time repeats an hour" in notes(series)


def test_the_repeated_hour_keeps_its_date_also_when_newest_come_first():
    text, prices = export(*EXPORTS["intervals"], clock()[::-1])
    series = read(text)
    assert series.tolist() == prices[::-1]
    assert len(series["2023-10-29"]) == 25
    assert list(series["2023-10-29 02"].index.minute) == [0, 30]


@pytest.mark.parametrize("mark", ["", "n/e", "-", "N/A"])
def test_the_row_for_the_hour_that_spring_lacks(mark):
    header, row = EXPORTS["intervals"]
    times = pd.date_range("2023-03-25", periods=72, freq="h")
    text, prices = export(header, lambda t, p: row(t, mark if t == times[26] else p), times)
    assert read(text).tolist() == prices[:26] + prices[27:]


@pytest.mark.parametrize("again", ["2023-10-28 02:00", "2023-10-29 14:00"])
def test_any_other_repeated_hour_is_still_a_question(again):
    times = pd.date_range("2023-10-28", periods=72, freq="h").insert(0, pd.Timestamp(again))
    text, _ = export(*EXPORTS["intervals"], times.sort_values())
    assert question(text).option == "duplicates"


def test_a_frame_with_typed_dates_and_a_column_of_hours():
    text, prices = export(*EXPORTS["hours counted on"], clock())
    assert hv.load(pd.read_csv(io.StringIO(text), parse_dates=["Date"])).tolist() == prices


def test_hours_of_sunshine_are_no_time():
    assert read(dated([3, 4, 5, 6, 2], "date;sun hours")).tolist() == [3, 4, 5, 6, 2]


def test_groups_of_ages_are_no_hours():
    rows = (f"2021-03-0{day},{age}-{age + 4},{age}.{day}" for day in (1, 2, 3) for age in (10, 15))
    assert question("\n".join(["date,age,value", *rows])).option == "ticker"


def test_a_price_that_is_mostly_negative():
    values = (20 * np.sin(np.arange(200) / 4) - 10).round(2)
    assert hv.explain(read(dated(values, "date;Price"))).data.transform.name == "differences"
    assert hv.explain(pd.Series(values, name="price")).data.transform.name == "differences"


@pytest.fixture
def twice():
    values = np.random.default_rng(0).normal(size=400).round(3)
    return dated(values) + "2021-03-05;0.25\n"


def test_duplicates_that_were_kept_are_not_asked_about_again(twice):
    data = hv.explain(read(twice, duplicates="keep")).data
    assert len(data.original) == 401
    assert sum("every row was kept" in note for note in data.description.notes) == 1


@pytest.mark.parametrize(("rule", "count"), [("keep", 401), ("mean", 400)])
def test_the_command_hands_duplicates_to_the_reader(twice, rule, count, tmp_path, capsys):
    (path := tmp_path / "twice.csv").write_text(twice)
    assert main(["analyze", str(path), "--duplicates", rule]) == 0
    assert f"{count} values" in capsys.readouterr().out


def test_a_long_name_is_accepted_as_offered_and_as_shown():
    text = dated(["1.5;2.5", "0.5;4.5"], f"date;North {'x' * 600};South {'x' * 600}")
    asked = question(text)
    offered = list(asked.choices.values())[1]
    shown = str(asked).rpartition(", ")[2].removesuffix(".")
    on_page = dict(apply(State(Settings()), {"read.column": offered}).reading)["column"]
    for name in (offered, shown, on_page):
        assert read(text, column=name).tolist() == [2.5, 4.5]


def test_a_stacked_series_is_accepted_as_shown():
    text = "date,ticker,close\n2021-03-01,A,1.5\n2021-03-01,B,2.5\n2021-03-02,B,3.5\n"
    assert read(text, ticker=list(question(text).choices)[1]).tolist() == [2.5, 3.5]


def test_the_name_of_a_stacked_series_may_say_that_it_is_a_price():
    rows = (f"2021-03-0{day},{kind},{day}.5" for day in (1, 2, 3) for kind in ("LMP", "LOAD"))
    text = "\n".join(["date,type,MW", *rows])
    assert provenance_of(read(text, ticker="LMP")).holds == "prices"
    assert provenance_of(read(text, ticker="LOAD")).holds == "measurements"


@pytest.mark.parametrize(
    ("names", "first"),
    [
        ([f"Hour {h + 1}" for h in range(24)], "01:00"),
        ([f"{h:02}:00" for h in range(24)], "00:00"),
        ([f"{h:02} - {(h + 1) % 24:02}" for h in range(24)], "00:00"),
    ],
)
def test_a_column_for_each_hour(names, first):
    values = np.random.default_rng(0).uniform(20, 90, (40, 24)).round(2)
    frame = pd.DataFrame(values, pd.date_range("2023-01-01", periods=40, name="Date"), names)
    content = frame.assign(Mean=values.mean(axis=1)).to_csv().encode()
    series = load(content)
    assert series.tolist() == values.ravel().tolist()
    assert series.index[0] == pd.Timestamp(f"2023-01-01 {first}")
    assert load(content, every="day").tolist() == pytest.approx(values.mean(axis=1))
    assert load(content, names[5]).tolist() == values[:, 5].tolist()


def test_a_column_for_the_repeated_hour():
    names = ["H1", "H2", "H3A", "H3B", *(f"H{h}" for h in range(4, 25))]
    values = np.random.default_rng(0).uniform(20, 90, (7, 25)).round(2)
    values[np.arange(7) != 3, 3] = np.nan
    frame = pd.DataFrame(values, pd.date_range("2023-10-26", periods=7, name="Date"), names)
    for rows in (frame, frame[::-1]):
        assert load(rows.to_csv().encode()).tolist() == values[~np.isnan(values)].tolist()
