"""Fit a study's quantiles with the functional forms of the paper's Tables 2–4."""

import math
from collections.abc import Collection

import numpy as np
import pandas as pd

from hurstviz.inference.published import PRINTED, form_of

QUANTILES = {"q005": 0.005, "q025": 0.025, "q05": 0.05, "q95": 0.95, "q975": 0.975, "q995": 0.995}
BOUNDS = {0.90: ("q05", "q95"), 0.95: ("q025", "q975"), 0.99: ("q005", "q995")}
_FIELDS = ["method", "level", "bound", "x", "slope", "intercept", "r2"]


def fit_quantiles(summary: pd.DataFrame, printed: Collection[str]) -> pd.DataFrame:
    """Regress the log distance of each quantile from 0.5 on its function of N = log₂ L.

    A bound that crosses 0.5, or has fewer than three lengths, cannot be fitted and is NaN.
    """
    rows = []
    for method in summary["method"].unique():
        if method == "rs":  # the paper fits no band to the uncorrected statistic
            continue
        form, results = form_of(method), summary[summary["method"] == method]
        for level, names in BOUNDS.items():
            for side, name in enumerate(names):
                used = results
                if side and method in ("rsal", "dfa50"):  # as in the paper, these start at 512
                    used = results[results["length"] > 256]
                x = [form.x(length) for length in used["length"]]
                distance = (used[name].to_numpy() - 0.5) * (1 if side else -1)
                fitted = [math.nan] * 3
                if len(x) >= 3 and (distance > 0).all():
                    y = np.log(distance)
                    fitted = [*np.polyfit(x, y, 1), np.corrcoef(x, y)[0, 1] ** 2]
                theirs = PRINTED[method][level][side] if method in printed else (math.nan,) * 2
                bound = ("lower", "upper")[side]
                rows.append((method, level, bound, form.formula, *fitted, *theirs))
    return pd.DataFrame(rows, columns=[*_FIELDS, "printed_slope", "printed_intercept"])
