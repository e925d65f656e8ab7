"""Every row and claim of the manual's page "Coming from another package"."""

import re
import warnings

import antropy
import hurst
import numpy as np
import pytest
from arch.unitroot import VarianceRatio
from MFDFA import MFDFA

import hurstviz as hv
from tests.harness import ROOT

with warnings.catch_warnings(action="ignore"):  # it imports the deprecated pkg_resources
    import nolds

PAGE = (ROOT / "docs/how-to/other-packages.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| (.+) \| .*`(.+)`.* \| `(.+)` \| (0\.\d+) \|$", PAGE, re.MULTILINE)
# What the programs that the tests cannot run gave for these returns.
RECORDED = {
    "hurst(x)": 0.459434198,
    "dfa(x, 10)": 0.450399539,
    "computeFlucVec(sizes)": 0.502123319,
    "hurstexp(x)$Hal": 0.459434198,
    "hurstexp(x)$He": 0.492186929,
    "fdGPH(x)$d + 0.5": 0.344698287,
}


def mfdfa_slope(x, lag, q):
    sizes, fluctuations = MFDFA(x, lag=lag, q=q)
    return np.polyfit(np.log(sizes), np.log(fluctuations[:, 0]), 1)[0]


@pytest.fixture(scope="module")
def names():
    names = {"nolds": nolds, "antropy": antropy, "MFDFA": mfdfa_slope}
    names["VarianceRatio"] = VarianceRatio
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    return names


def test_every_row_of_the_table_is_read():
    assert len(ROWS) == PAGE.count("\n| ") - 1


@pytest.mark.parametrize(("package", "their_call", "our_call", "shown"), ROWS)
def test_our_call_gives_their_number(names, package, their_call, our_call, shown):
    theirs = RECORDED.get(their_call) or eval(their_call, names)
    assert eval(our_call, names) == pytest.approx(theirs, abs=1e-9)
    assert f"{theirs:.6f}" == shown


@pytest.mark.parametrize(
    ("absolute", "min_scale", "expected"),
    [
        (False, 10, 0.450399539),
        (False, 50, 0.419538977),
        (True, 10, 0.781224128),
        (True, 50, 0.908035232),
    ],
)
def test_ddof_gives_the_values_of_the_authors_program(djia_returns, absolute, min_scale, expected):
    values = djia_returns.abs() if absolute else djia_returns
    found = hv.dfa(values, scales="divisors", min_scale=min_scale, ddof=1)
    assert found.h == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("transform", "printed"), [("log returns", "0.4195"), ("absolute returns", "0.9080")]
)
def test_ddof_gives_the_papers_table_5(transform, printed):
    table = hv.analyze("djia", transform, preset="paper", ddof=1, paths=99).to_frame()
    assert f"{table.loc['dfa', 'h']:.4f}" == printed


def test_ddof_moves_the_points_the_null_and_rolling_windows_alike(names):
    plain, authors = (hv.dfa(names["x"], ddof=ddof) for ddof in (0, 1))
    assert authors.y == pytest.approx(plain.y * np.sqrt(plain.x / (plain.x - 1)))
    before, after = (estimate.null_test(paths=199) for estimate in (plain, authors))
    assert after.pvalue == before.pvalue
    assert after.low - before.low == pytest.approx(authors.h - plain.h, abs=1e-6)
    windows = hv.rolling(names["x"], window=500, step=1, ddof=1, paths=99)
    assert windows["h"].iloc[-1] == pytest.approx(hv.dfa(names["x"][-500:], ddof=1).h)


def test_the_box_sizes_are_those_of_nolds(names):
    length = len(names["x"])
    assert names["middle"] == list(nolds.logmid_n(length, ratio=0.25, nsteps=15))
    assert list(names["sizes"]) == nolds.logarithmic_n(4, length / 10, 1.2)


def test_the_package_hurst_is_biased_on_white_noise_as_the_page_says():
    noise = np.random.default_rng(0).normal(size=(200, 2500))
    means = [np.mean([hv.rs(path).h for path in noise])]
    for simplified in (True, False):
        found = [hurst.compute_Hc(path, "change", simplified=simplified)[0] for path in noise]
        means.append(np.mean(found))
    assert means == pytest.approx([0.50, 0.52, 0.55], abs=0.01)
