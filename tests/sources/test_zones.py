"""One instant is the same instant in every time zone, however a series states its zone."""

import json

import pandas as pd
import pytest

import hurstviz as hv

FEW = {"paths": 199}
FIRST, NOISE = hv.simulate("white", 600, paths=2).T
SECOND = 0.6 * FIRST + 0.8 * NOISE
# Within each stretch the clocks change, in London a week or more before or after New York.
STRETCHES = ["2021-03-08", "2021-10-20"]


def hourly(values, start, zone):
    hours = pd.date_range(start, periods=len(values), freq="h", tz="UTC", name="time")
    return pd.Series(values, hours.tz_convert(zone), name="returns")


def written(series, path, stamps):
    pd.DataFrame({"time": stamps, "returns": series.to_numpy()}).to_csv(path, index=False)
    return hv.load(path)


def stored_and_reopened(series, path):
    loaded = hv.load(series)
    loaded.attrs = json.loads(json.dumps(loaded.attrs))
    return loaded


FORMS = {
    "a Series": lambda series, path: series,
    "a loaded Series": stored_and_reopened,
    "offsets": lambda series, path: written(series, path, series.index.astype(str)),
    "names": lambda series, path: written(series, path, series.index.strftime("%F %H:%M %Z")),
    "Z": lambda s, path: written(s, path, s.index.tz_convert("UTC").strftime("%FT%TZ")),
    "Unix time": lambda s, path: written(s, path, s.index.as_unit("s").astype("int64")),
}


@pytest.fixture(params=FORMS)
def stated(request, tmp_path):
    return lambda series: FORMS[request.param](series, tmp_path / "series.csv")


@pytest.mark.parametrize("start", STRETCHES)
def test_two_series_are_matched_by_instant(stated, start):
    first = stated(hourly(FIRST, start, "America/New_York"))
    second = FORMS["a loaded Series"](hourly(SECOND, start, "Europe/London"), None)
    result = hv.dcca(first, second, [10, 40], **FEW)
    assert result.rho == pytest.approx(hv.dcca(FIRST, SECOND, [10, 40], **FEW).rho)
    assert any(note.startswith("Times were matched in UTC") for note in result.notes)

    difference = hv.h_difference(first, second, **FEW)
    assert difference.pvalue == hv.h_difference(first, first * 0 + SECOND, **FEW).pvalue
    assert "shared at their 600 common times" in difference.notes[-1]

    table = hv.rolling({"a": first, "b": second}, 200, 100, common_dates=True, **FEW)
    assert table["h", "b"].tolist() == pytest.approx(hv.rolling(SECOND, 200, 100)["h"].tolist())


@pytest.mark.parametrize("start", STRETCHES)
def test_a_bound_with_a_zone_is_an_instant(stated, start):
    series = hourly(FIRST, start, "America/New_York")
    early, late = series.index[[100, 500]].tz_convert("Asia/Tokyo")
    given = stated(series)
    assert hv.load(given, start=early, end=str(late)).tolist() == pytest.approx(FIRST[100:501])
    assert len(hv.h_difference(given, split=late, **FEW).sides[0].series) == 500


def test_a_date_is_of_the_series_own_calendar():
    days = pd.Series(FIRST, pd.date_range("2020", periods=len(FIRST), tz="America/New_York"))
    assert hv.load(days, end=pd.Timestamp("2020-01-31", tz="UTC")).size == 31


def test_times_without_a_zone_are_matched_as_written_with_a_note(tmp_path):
    first = hourly(FIRST, "2021", "Asia/Tokyo")
    second = pd.Series(SECOND, first.index.tz_localize(None))
    second = written(second, tmp_path / "plain.csv", second.index.strftime("%d %b %Y %H:%M"))
    result = hv.dcca(first, second, [10, 40], **FEW)
    assert result.rho == pytest.approx(hv.dcca(FIRST, SECOND, [10, 40], **FEW).rho)
    assert any("no time zone is known for plain" in note for note in result.notes)
    table = hv.rolling({"a": first, "b": second}, 200, 100, common_dates=True, **FEW)
    assert "no time zone is known for b" in table.attrs["notes"][-1]


def test_times_that_the_user_converted_are_not_converted_again():
    first = hv.load(hourly(FIRST, "2021", "Asia/Tokyo")).shift(-9, "h")
    result = hv.dcca(first, hourly(SECOND, "2021", "UTC"), [10, 40], **FEW)
    assert result.rho == pytest.approx(hv.dcca(FIRST, SECOND, [10, 40], **FEW).rho)
