"""The commands that give a row for each result."""

import io
import json

import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.cli import main
from tests.app.test_report import sheets_of
from tests.browser.checks import bars_csv, dated_csv

FILE = dated_csv(Rhine=hv.simulate("white", 200, seed=1), Elbe=hv.simulate("white", 200, seed=2))
RIVERS = {name: hv.load(FILE, name) for name in ("Rhine", "Elbe")}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.csv").write_bytes(FILE)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(FILE)))
    return lambda line: (main([*line.split(), "--paths", "199"]), *capsys.readouterr())


def test_compare_gives_the_librarys_rows_in_each_format(run):
    expected = hv.compare(RIVERS, paths=199, cutoffs={"dfa": 20})
    assert run("compare two.csv --cutoff dfa=20") == (0, f"{expected}\n", "")
    assert run("compare - --cutoff dfa=20 --csv") == (0, expected.to_csv(), "")
    rows = json.loads(run("compare two.csv --cutoff dfa=20 --json")[1])
    assert [row["dfa"] for row in rows] == list(expected.to_frame()["dfa"])


def test_compare_goes_on_after_a_bad_source_and_writes_a_report(run, tmp_path):
    status, out, error = run("compare no.csv nile two.csv --no-absolute --csv --report r.html")
    table = pd.read_csv(io.StringIO(out))
    assert list(table["series"]) == ["nile", "two.csv: Rhine", "two.csv: Elbe", "no.csv"]
    assert (status, list(table["error"].notna())) == (1, [False] * 3 + [True])
    assert error.startswith("hurstviz: no.csv: There is no file")
    assert "Nile" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["compare --no-absolute", "rolling --window 250 --step 99"])
@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("", ["Close / A", "Close / B"]),
        ("--column high", ["High / A", "High / B"]),
        *((flags, ["bars.csv"]) for flags in ("--ticker B", "--column 3", "--column B")),
    ],
)
def test_a_file_of_bars_gives_every_close(run, tmp_path, command, flags, names):
    (tmp_path / "bars.csv").write_bytes(bars_csv("A", "B"))
    status, out, _ = run(f"{command} bars.csv --csv {flags}")
    assert (status, list(pd.read_csv(io.StringIO(out))["series"])) == (0, names)


def test_rolling_gives_a_row_for_each_window_of_each_series(run):
    flags = "--window 100D --step 20 --method rs --min-scale 10"
    expected = hv.rolling(RIVERS, "100D", 20, "rs", min_scale=10, paths=199)
    table = pd.read_csv(io.StringIO(run(f"rolling two.csv {flags} --csv")[1]), parse_dates=["end"])
    for field in ("h", "simultaneous_high"):
        found = table.pivot(index="end", columns="series", values=field)[list(RIVERS)]
        assert found.to_numpy() == pytest.approx(expected[field].to_numpy())
        assert list(found.index) == list(expected.index)
    assert len(json.loads(run(f"rolling - {flags} --json")[1])) == len(table)
    status, out, _ = run(
        f"rolling two.csv nile --column Elbe {flags} --no-simultaneous --all-windows"
    )
    assert (status, "simultaneous" in out) == (1, False)  # the Nile has years, not dates
    assert f"{expected['h']['Elbe'].iloc[-1]:.3f}" in out


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("rolling nile", 1, "longer than"),
        ("rolling djia --window 1Y", 2, "fixed duration"),
        ("rolling djia --method best", 2, "method must be"),
        ("rolling two.csv --column Oder", 1, "no column"),
        ("compare nile --min-scale 60", 1, "two box sizes"),
        ("compare two.csv --report two.csv", 2, "overwrite"),
    ],
)
def test_failures_name_their_cause(run, line, status, cause):
    found, out, error = run(line)
    assert (found, out) == (status, "")
    assert cause in error


def test_analyze_prints_the_rival_nulls_on_request(run):
    assert "a fitted AR(1)" not in run("analyze nile")[1]
    assert "a fitted AR(1)" in run("analyze nile --rivals")[1]


def test_rolling_prints_its_conclusion_and_writes_it_to_a_report(run, tmp_path):
    status, out, _ = run("rolling djia --step 50 --report r.html")
    headline = out.splitlines()[1]
    assert (status, len(out.splitlines()) < 15) == (0, True)
    assert headline.startswith("No sign that H changes in DJIA daily returns")
    assert headline in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_report_of_a_comparison_is_what_was_printed(run, tmp_path):
    _, out, _ = run("compare djia nile treering --paths 199 --report r.html")
    (sheet,) = sheets_of((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert out.splitlines()[0] in sheet["parts"]["answer"]["html"]
    assert sheet["parts"]["table"]["html"].count("<tr>") == 4


def test_a_course_report_has_each_series_and_each_volatility(run, tmp_path):
    assert run("analyze djia nile --with-volatility --paths 199 --report r.html")[0] == 0
    (menu,) = sheets_of((tmp_path / "r.html").read_text(encoding="utf-8"))[0]["parts"]["sheets"][
        "controls"
    ]
    titles = [title for _, title in menu["options"]]
    assert titles == ["DJIA daily returns", "DJIA absolute daily returns", "Nile flow"]
