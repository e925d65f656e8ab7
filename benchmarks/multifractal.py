"""Time `hv.mfdfa` against the package MFDFA, on the same data, box sizes and moments."""

import numpy as np
from MFDFA import MFDFA

import hurstviz as hv
from benchmarks.report import Row, medians

LENGTH = 65_536


def _against_peer(name: str, q: list[int], **boxes: object) -> Row:
    values = hv.simulate("white", LENGTH)
    sizes = hv.mfdfa(values, q, **boxes).sizes.astype(np.int64)

    def ours() -> np.ndarray:
        return hv.mfdfa(values, q, **boxes).h

    def theirs() -> np.ndarray:
        fluctuations = MFDFA(values, lag=sizes, q=np.array(q), order=1)[1]
        return np.polyfit(np.log(sizes), np.log(fluctuations), 1)[0]

    np.testing.assert_allclose(theirs(), ours(), atol=1e-10)
    mine, peer = medians(ours, theirs, repeats=15, calls=3)
    measured = f"{peer / mine:.0f}× ({1000 * mine:.2f} ms)"
    return f"One MFDFA, L = {LENGTH:,}, {name}", "10× MFDFA", measured


def run() -> list[Row]:
    return [
        _against_peer("6 sizes, 4 q", [-4, -2, 2, 4], scales=[16, 32, 64, 128, 256, 512]),
        _against_peer("default sizes, 8 q", [-4, -3, -2, -1, 1, 2, 3, 4]),  # the peer has no q = 0
    ]
