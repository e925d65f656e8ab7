"""Time single estimates of H against other Python packages, on the same data and box sizes."""

import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import antropy
import fathon
import numpy as np
import pandas as pd
from arch.unitroot import VarianceRatio
from MFDFA import MFDFA

import hurstviz as hv
from benchmarks.report import Row, medians

with warnings.catch_warnings(action="ignore"):  # it imports the deprecated pkg_resources
    import nolds

sys.path.append(str(Path(sys.prefix) / "apart"))  # where run.py puts whittlehurst


def _antropys_sizes(length: int) -> np.ndarray:
    return np.array(nolds.logarithmic_n(4, length / 10, 1.2))


def _dfa_against_antropy(length: int, target: str) -> Row:
    values, sizes = hv.simulate("white", length), _antropys_sizes(length)

    def ours() -> float:
        return hv.dfa(values, scales=sizes, average="pooled").h

    def theirs() -> float:
        return float(antropy.detrended_fluctuation(values))

    np.testing.assert_allclose(theirs(), ours(), atol=1e-10)
    mine, peer = medians(ours, theirs, repeats=25, calls=max(3, 50_000 // length))
    work = f"One DFA on antropy's boxes, L = {length:,}"
    return work, target, f"{peer / mine:.1f}× antropy ({1000 * mine:.3f} ms)"


def _many_against_antropy() -> Row:
    table, sizes = hv.simulate("white", 250, paths=5000), _antropys_sizes(250)
    rows = np.ascontiguousarray(table.T)

    def ours() -> Any:
        return hv.estimate(table, "dfa", axis=0, scales=sizes, average="pooled")

    def theirs() -> list[float]:
        return [antropy.detrended_fluctuation(row) for row in rows]

    np.testing.assert_allclose(theirs(), ours(), atol=1e-10)
    mine, peer = medians(ours, theirs, repeats=15)
    work = "`hv.estimate`, DFA of 5,000 series of 250"
    return work, "8× antropy", f"{peer / mine:.1f}× antropy ({1000 * mine:.0f} ms)"


def _rolling_against_antropy() -> Row:
    windows, sizes = pd.Series(hv.simulate("white", 1250)).rolling(250), _antropys_sizes(250)

    def ours() -> pd.Series:
        return windows.apply(hv.dfa, kwargs={"scales": sizes, "average": "pooled"})

    def theirs() -> pd.Series:
        return windows.apply(antropy.detrended_fluctuation)

    np.testing.assert_allclose(theirs(), ours(), atol=1e-10)
    mine, peer = medians(ours, theirs, repeats=15)
    work = "`series.rolling(250).apply(hv.dfa)`, 1,001 windows"
    return work, "", f"{peer / mine:.1f}× antropy ({1000 * mine:.0f} ms)"


def _variance_ratio() -> Row:
    """Time the test on new returns each time, since its simulation is cached."""
    rng, horizons = np.random.default_rng(0), [2**power for power in range(1, 8)]

    def ours() -> float:
        return hv.variance_ratio(rng.normal(size=2500), horizons).pvalue

    def theirs() -> list[float]:
        walk = rng.normal(size=2501).cumsum()
        return [VarianceRatio(walk, lags=horizon).pvalue for horizon in horizons]

    mine, peer = medians(ours, theirs, repeats=15)
    work = "The variance ratio test at 7 horizons, L = 2,500"
    return work, "", f"{peer / mine:.2f}× arch ({1000 * mine:.0f} ms)"


def _dcca() -> Row:
    rng, sizes = np.random.default_rng(0), np.array([10, 20, 50, 100, 250])

    def ours(pair: np.ndarray) -> pd.Series:
        return hv.dcca(*pair, scales=sizes).to_frame()["rho"]

    def theirs(pair: np.ndarray) -> np.ndarray:
        return fathon.DCCA(*map(fathon.fathonUtils.toAggregated, pair)).computeRho(sizes)[1]

    pair = rng.normal(size=(2, 2500))
    np.testing.assert_allclose(theirs(pair), ours(pair), atol=1e-10)
    mine, peer = medians(lambda: ours(rng.normal(size=(2, 2500))), lambda: theirs(pair), repeats=15)
    work = "`dcca` with its test, at 5 box sizes, L = 2,500"
    return work, "", f"{peer / mine:.2f}× fathon ({1000 * mine:.0f} ms)"


def _dfa(length: int, target: str) -> Row:
    values = hv.simulate("white", length)
    sizes = hv.dfa(values, scales="dyadic").x.astype(np.int64)

    def slope(fluctuations: np.ndarray) -> float:
        return float(np.polyfit(np.log(sizes), np.log(fluctuations), 1)[0])

    def ours() -> float:
        return hv.dfa(values, scales="dyadic", average="pooled").h

    def by_mfdfa() -> float:
        return slope(MFDFA(values, lag=sizes, q=2, order=1)[1][:, 0])

    def by_fathon() -> float:
        walk = fathon.fathonUtils.toAggregated(values)
        return slope(fathon.DFA(walk).computeFlucVec(sizes, polOrd=1)[1])

    np.testing.assert_allclose([by_mfdfa(), by_fathon()], ours(), atol=1e-10)
    mine, first, second = medians(ours, by_mfdfa, by_fathon, repeats=15, calls=10)
    measured = f"{first / mine:.0f}× MFDFA, {second / mine:.0f}× fathon ({1000 * mine:.2f} ms)"
    return f"One DFA, L = {length:,}", f"{target} the faster peer", measured


def _rs(length: int) -> Row:
    values = hv.simulate("white", length)
    sizes = hv.rs(values, scales="dyadic").x.astype(int).tolist()

    def ours() -> float:
        return hv.rs(values, scales="dyadic", correction=None).h

    def theirs() -> float:
        return float(nolds.hurst_rs(values, nvals=sizes, fit="poly", corrected=False))

    np.testing.assert_allclose(theirs(), ours(), atol=1e-10)
    mine, peer = medians(ours, theirs, repeats=15, calls=10)
    return f"One R/S, L = {length:,}", "5× nolds", f"{peer / mine:.1f}× ({1000 * mine:.2f} ms)"


def _against(
    title: str,
    ours: Callable[[np.ndarray], hv.Estimate],
    package: str,
    theirs: Callable[[Any, np.ndarray], float],
    tolerance: float,
) -> Row:
    """Time one of our estimators against a peer package, and return a row of the table.

    `theirs` is the function that computes H with the imported peer package.
    """
    values = hv.simulate("white", 65_536)
    row = f"One {title}, L = {len(values):,}", f"10× {package}"
    try:
        peer = import_module(package)
    except ImportError as error:
        return *row, f"skipped: {error}"
    np.testing.assert_allclose(theirs(peer, values), ours(values).h, rtol=0, atol=tolerance)
    mine, other = medians(lambda: ours(values), lambda: theirs(peer, values), repeats=9, calls=3)
    return *row, f"{other / mine:.0f}× {package} ({1000 * mine:.2f} ms)"


def _by_whittlehurst(peer: Any, values: np.ndarray) -> float:
    return float(peer.whittle(values))


def _by_pyelw(peer: Any, values: np.ndarray) -> float:
    return 0.5 + float(peer.TwoStepELW().fit(values).d_hat_)


def _by_pymultifracs(peer: Any, values: np.ndarray) -> float:
    details = peer.wavelet_analysis(values, wt_name="db3")
    how = {"weighted": "Nj", "q": np.array([2.0]), "estimates": "s", "check_regularity": False}
    return 1 + np.asarray(peer.mfa(details, [(2, 6)], **how).structure.H).item()


def _wavelet(values: np.ndarray) -> hv.Estimate:
    return hv.wavelet(values, min_scale=2**2, max_scale=2**6, weighting="counts")


def run() -> list[Row]:
    return [
        *map(_dfa_against_antropy, (100, 250, 2048, 65_536), ("–", "0.8×", "3×", "9×")),
        *(_many_against_antropy(), _rolling_against_antropy(), _variance_ratio(), _dcca()),
        *(_dfa(65_536, "20×"), _dfa(2048, "10×"), _rs(65_536), _rs(2048)),
        _against("Whittle", hv.whittle, "whittlehurst", _by_whittlehurst, 5e-5),
        _against("exact local Whittle", hv.exact_local_whittle, "pyelw", _by_pyelw, 1e-6),
        _against("wavelet estimate", _wavelet, "pymultifracs", _by_pymultifracs, 1e-8),
    ]
