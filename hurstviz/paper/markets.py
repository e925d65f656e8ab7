"""Table 5: the paper's estimates for four markets."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from hurstviz.analysis.analyze import analyze
from hurstviz.analysis.prepare import prepare
from hurstviz.analysis.recipe import Recipe
from hurstviz.analysis.result import Analysis
from hurstviz.estimators.scales import divisors
from hurstviz.paper.printed import TABLE_5, TABLE_5_METHODS
from hurstviz.values import one_of

MARKETS = tuple(dict.fromkeys(market for market, _ in TABLE_5))
_SMALLEST_BOX = 50


def market_table(prices: Mapping[str, Any]) -> pd.DataFrame:
    """Our stars come from white noise simulated at each series' own length and box sizes."""
    for market in prices:
        one_of(market, "A market of Table 5", MARKETS)
    available = {"DJIA": "djia", **prices}
    rows = []
    for (market, quantity), printed in TABLE_5.items():
        ours = {}
        if market in available:
            analysis = _analyze(market, quantity, available[market])
            ours = {row["method"]: row for row in analysis.rows()}
        for (method, label), (h, stars) in zip(TABLE_5_METHODS.items(), printed, strict=True):
            own = ours.get(method, {})
            source = f"computed from {own['length']:,} values" if own else "published only"
            rows.append(
                {
                    "series": f"{market} {quantity}",
                    "method": label,
                    "H": own.get("h", math.nan),
                    "H printed": h,
                    "p": own.get("pvalue", math.nan),
                    "stars": own.get("stars", ""),
                    "stars printed": stars,
                    "source": source,
                }
            )
    return pd.DataFrame(rows)


def _analyze(market: str, quantity: str, prices: Any) -> Analysis:
    returns = prepare(prices, Recipe("log returns")).series.to_numpy()
    values = abs(returns) if quantity == "absolute returns" else returns
    if market == "CalPX":  # the paper kept all 728 returns, where its own rule would keep 720
        boxes = [size for size in divisors(len(values)) if size >= _SMALLEST_BOX]
        return analyze(values, "as is", null="white", scales=boxes)
    return analyze(values, "as is", null="white", preset="paper")
