import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import hurstviz as hv
from hurstviz import paper

ROOT = Path(__file__).parents[2]
AGREEING = ["R/S-AL", "DFA 10", "GPH"]


@pytest.fixture(scope="module")
def other_study():
    """Nothing in it is the paper's, and its DFA cutoff of 128 does not fit the shortest length."""
    cutoffs = {"rs_min_scale": 16, "dfa_min_scales": (8, 128), "k_exponent": 0.6}
    return hv.study([256, 512, 1024, 3000], 200, process="fgn", h=0.8, **cutoffs)


def traces(number, study=None):
    return {trace.name: trace for trace in paper.figure(number, study).data}


def test_against_table_1():
    table = paper.table(1)
    assert len(table) == 18
    for method in AGREEING:
        assert (table[method] / table[f"{method} printed"]).between(0.94, 1.06).all()


def test_the_printed_dfa_50_column_is_half_of_ours():
    table = paper.table(1)
    assert (table["DFA 50"] / table["DFA 50 printed"]).between(1.85, 2.15).all()


def test_only_the_published_dfa_50_band_misses_its_level():
    rates = paper.rejection_rates().set_index("length")
    assert (rates["DFA 50 rejected"] > 0.3).all()
    for method in AGREEING:
        assert rates.loc[512:, f"{method} rejected"].between(0.04, 0.06).all()


@pytest.mark.parametrize(
    ("number", "methods"), [(2, ["R/S-AL"]), (3, ["DFA 10", "DFA 50"]), (4, ["GPH"])]
)
def test_against_tables_2_to_4(number, methods):
    table = paper.table(number)
    assert table["method"].tolist() == np.repeat(methods, 6).tolist()
    np.testing.assert_allclose(table["slope"], table["slope printed"], rtol=0.1)
    assert (table["R²"] > 0.99).all()
    assert table["R² printed"].notna().equals(table["level"] == "95%")


def test_against_the_djia_in_table_5():
    table = paper.table(5)
    djia = table["series"].str.startswith("DJIA")
    np.testing.assert_allclose(table.loc[djia, "H"], table.loc[djia, "H printed"], atol=0.005)
    differing = table[djia & (table["stars"] != table["stars printed"])]
    assert differing[["series", "method"]].to_numpy().tolist() == [["DJIA returns", "DFA 50"]]
    assert table.loc[~djia, "H"].isna().all()
    assert set(table.loc[~djia, "source"]) == {"published only"}


def test_against_the_reference_for_supplied_files(shared):
    files = {"WIG20": shared / "series/wig20.csv", "CalPX": shared / "series/calpx.csv"}
    ours = paper.table(5, prices=files).dropna(subset="H")
    reference = pd.read_csv(shared / "reference/table5.csv")
    for column, names in {
        "H": ["rs_al", "dfa", "gph"],
        "H printed": ["paper_rs_al", "paper_dfa", "paper_gph"],
    }.items():
        np.testing.assert_allclose(ours[column], reference[names].to_numpy().ravel(), atol=1e-6)


def test_calpx_keeps_all_its_returns_and_other_markets_follow_the_divisor_rule():
    prices = hv.simulate("spiky", 729)
    table = paper.table(5, prices={"CalPX": prices, "Entergy": prices})
    sources = dict(zip(table["series"], table["source"], strict=True))
    assert sources["CalPX returns"] == "computed from 728 values"
    assert sources["Entergy returns"] == "computed from 720 values"


def test_against_table_6():
    table = paper.table(6)
    agreeing = table[table["method"].isin(AGREEING)]
    assert len(agreeing) == 6
    for end in ("low", "high"):
        np.testing.assert_allclose(table[f"{end} by formula"], table[f"{end} printed"], atol=5e-5)
        np.testing.assert_allclose(agreeing[end], agreeing[f"{end} printed"], atol=0.01)


@pytest.mark.parametrize("number", range(1, 12))
def test_every_figure_follows_its_study(number, other_study):
    shipped, other = paper.figure(number), paper.figure(number, other_study)
    assert isinstance(shipped, go.Figure)
    assert f"Figure {number}." in shipped.layout.title.text
    assert [trace.y for trace in shipped.data] != [trace.y for trace in other.data]
    assert "published" not in [trace.name for trace in other.data]


def test_figures_draw_the_studys_numbers():
    summary = hv.shipped_study().to_frame().query("method == 'dfa50'")
    np.testing.assert_allclose(traces(2)["DFA, n ≥ 50"].y, summary["mean"])
    quantiles = [y for y in traces(3)["DFA, n ≥ 50"].y if y is not None]
    np.testing.assert_allclose(quantiles, [*summary["q025"], *summary["q975"]], atol=0.003)
    lower = paper.figure(8).data[0]
    np.testing.assert_allclose(lower.x, np.log(np.arange(8, 17)))
    np.testing.assert_allclose(0.5 - np.exp(lower.y), summary["q025"])
    assert traces(9)["published"].y[0] == hv.published_band("dfa", 256, min_scale=50)[0]
    assert "rule of thumb" in traces(5)
    assert "asymptotic" in traces(10).keys() & traces(11).keys()


def test_other_cutoffs_are_not_set_beside_printed_values(other_study):
    assert not any("printed" in name for name in paper.table(1, other_study))
    for number in (2, 3, 4):
        assert paper.table(number, other_study).filter(like="printed").isna().all(axis=None)
    assert paper.table(6, other_study)["low printed"].notna().sum() == 3  # the asymptotic rows
    assert paper.rejection_rates(other_study).empty


def test_a_study_too_short_for_a_method_says_so():
    short = hv.study([64], 100)
    assert paper.table(2, short).empty
    with pytest.raises(hv.DataError, match="too short"):
        paper.figure(5, short)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.figure(12), "Figures 1 to 11"),
        (lambda: paper.figure(0), "number"),
        (lambda: paper.table(7), "Tables 1 to 6"),
        (lambda: paper.table(5, prices={"FTSE": "djia"}), "WIG20"),
        (lambda: paper.table(1, prices={"WIG20": "djia"}), "Only Table 5"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(hv.DataError, match=message):
        call()


def test_the_doc_holds_the_commands_tables():
    command = [sys.executable, "-X", "utf8", "-m", "hurstviz.paper"]
    output = subprocess.check_output(command, encoding="utf-8")
    doc = (ROOT / "docs/reproduction.md").read_text(encoding="utf-8")

    def tables(text):
        return [set(block.splitlines()) for block in text.split("\n\n") if block.startswith("|")]

    assert len(tables(output)) == 7
    assert [len(rows) for rows in tables(doc)] == [7, 7, 8]
    assert all(any(rows <= printed for printed in tables(output)) for rows in tables(doc))
