"""One estimate against the peers, on the same data and box sizes."""

import warnings

import fathon
import numpy as np
from MFDFA import MFDFA

import hurstviz as hv
from benchmarks.report import Row, medians

with warnings.catch_warnings(action="ignore"):  # it imports the deprecated pkg_resources
    import nolds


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


def run() -> list[Row]:
    return [_dfa(65_536, "20×"), _dfa(2048, "10×"), _rs(65_536), _rs(2048)]
