"""Values from R, from the literature and from other Python packages."""

import warnings

import numpy as np
import pandas as pd
import pytest
from MFDFA import MFDFA

import hurstviz as hv
from hurstviz.core.estimators.classical.box_sizes import divisors
from hurstviz.core.estimators.classical.rescaled_range import expected_rs

with warnings.catch_warnings(action="ignore"):  # it imports the deprecated pkg_resources
    import nolds

SIZES = [8, 12, 30, 64, 120, 320, 384, 960]
NOISE = hv.simulate("fgn", 1920, h=0.65, seed=4)


def values_of(shared, name):
    return pd.read_csv(shared / f"series/{name}.csv")["value"].to_numpy()


def test_against_pracma_on_djia(djia_returns):
    plain = hv.rs(djia_returns, scales="divisors", correction=None)
    assert plain.h == pytest.approx(0.492186929, abs=1e-8)
    assert hv.rs(djia_returns, scales="divisors").h == pytest.approx(0.459434198, abs=1e-8)


def test_against_pracma_on_wig20(shared):
    returns = np.diff(np.log(values_of(shared, "wig20")))
    assert hv.rs(returns, scales="divisors", correction=None).h == pytest.approx(
        0.539879776, abs=1e-8
    )
    assert hv.rs(returns, scales="divisors").h == pytest.approx(0.505230028, abs=1e-8)


def test_against_fracdiff_on_djia(djia_returns):
    estimate = hv.gph(djia_returns)
    assert (estimate.h, estimate.standard_error) == pytest.approx(
        (0.344698287, 0.103048931), abs=1e-8
    )


def test_against_fracdiff_and_pyelw_on_nile_minima(shared):
    minima = values_of(shared, "nile_minima")
    estimate = hv.gph(minima)
    assert (estimate.h, estimate.standard_error) == pytest.approx(
        (1.00382937, 0.15701674), abs=1e-8
    )
    assert hv.local_whittle(minima, k=68).h == pytest.approx(0.909044, abs=1e-5)
    assert hv.local_whittle(minima).estimator.cutoff == 68


def table5_row(returns):
    sizes = [n for n in divisors(len(returns)) if n >= 50]
    ranges = [hv.rs(returns, scales=sizes, correction=c).h for c in (None, "anis-lloyd", "ratio")]
    return [*ranges, hv.dfa(returns, scales=sizes).h, hv.gph(returns).h]


@pytest.mark.parametrize(
    ("transform", "expected"),
    [
        ("log returns", [0.492187, 0.459434, 0.458484, 0.422373, 0.355994]),
        ("absolute returns", [0.816652, 0.779510, 0.782949, 0.910869, 0.835830]),
    ],
)
def test_against_table5_on_djia(djia_returns, transform, expected):
    returns = djia_returns.abs() if transform == "absolute returns" else djia_returns
    assert table5_row(returns[:2520]) == pytest.approx(expected, abs=1e-6)
    analysis = hv.analyze(hv.load("djia"), transform, preset="paper", paths=99)
    assert list(analysis.to_frame()["h"]) == pytest.approx([expected[1], *expected[3:]], abs=1e-6)
    assert set(analysis.to_frame()["length"]) == {2520}


def test_against_every_row_of_table5(shared):
    table = pd.read_csv(shared / "reference/table5.csv")
    assert len(table) == 5
    for row in table.itertuples():
        returns = np.diff(np.log(values_of(shared, row.series)))[: row.used]
        found = table5_row(abs(returns) if "absolute" in row.transform else returns)
        assert found == pytest.approx([row.rs, row.rs_al, row.rs_ratio, row.dfa, row.gph], abs=1e-6)


@pytest.mark.parametrize(("correction", "corrected"), [(None, False), ("ratio", True)])
def test_against_nolds(correction, corrected):
    theirs = nolds.hurst_rs(NOISE, nvals=SIZES, fit="poly", corrected=corrected)
    assert hv.rs(NOISE, scales=SIZES, correction=correction).h == pytest.approx(theirs, abs=1e-10)


@pytest.mark.parametrize("n", [4, 50, 340, 341, 5000])
def test_against_nolds_expected_rs(n):
    assert expected_rs(n) == pytest.approx(nolds.expected_rs(n), rel=1e-10)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize(("average", "q"), [("mean", 1), ("pooled", 2)])
def test_against_mfdfa(order, average, q):
    _, theirs = MFDFA(NOISE, lag=np.array(SIZES), q=q, order=order)
    ours = hv.dfa(NOISE, scales=SIZES, order=order, average=average)
    assert ours.y == pytest.approx(theirs[:, 0], rel=1e-10)
    assert ours.h == pytest.approx(np.polyfit(np.log(SIZES), np.log(theirs[:, 0]), 1)[0], abs=1e-10)
