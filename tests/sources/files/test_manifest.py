import csv

import pandas as pd
import pytest

from hurstviz.sources.files import read_file
from hurstviz.sources.provenance import provenance_of


def test_against_the_manifest_of_real_exports(shared):
    with (shared / "files" / "MANIFEST.tsv").open(encoding="utf-8") as manifest:
        entries = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert entries
    for entry in entries:
        series = read_file(shared / "files" / entry["file"])
        assert series.dtype == "float64"
        assert len(series) == int(entry["valid_count"]), entry["file"]
        for end, position in (("earliest", 0), ("latest", -1)):
            assert series.iloc[position] == float(entry[f"{end}_value"]), entry["file"]
            if entry[f"{end}_date"]:
                assert series.index[position] == pd.Timestamp(entry[f"{end}_date"]), entry["file"]
            else:
                assert isinstance(series.index, pd.RangeIndex)


@pytest.mark.parametrize(
    ("file", "holds"),
    [
        ("french_momentum_daily.CSV", "returns"),
        ("binance_klines_15m.csv", "prices"),
        ("investing_pt_ibovespa.csv", "prices"),
        ("gistemp_nh.csv", "unknown"),
        ("physionet_rr_007.txt", "unknown"),
    ],
)
def test_what_real_exports_hold(shared, file, holds):
    assert provenance_of(read_file(shared / "files" / file)).holds == holds


def test_other_columns_of_real_exports(shared):
    several = shared / "files" / "yfinance_multi.csv"
    assert "TSLA" in provenance_of(read_file(several)).notes[0]
    assert read_file(several, column="TSLA").name == "Close / TSLA"
    annual = read_file(shared / "files" / "gistemp_nh.csv", column="J-D")
    assert (len(annual), annual.index[0], annual.index[-1]) == (145, 1880, 2024)
