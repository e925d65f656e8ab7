"""Call every Numba kernel once, so that it is compiled while installing and no visitor waits."""

import hurstviz as hv
from hurstviz.core.estimators.registry import METHODS

PATHS = 100

for process in ("white", "fgn", "ar1", "garch", "t", "arma"):
    hv.study([256], PATHS, process=process, progress=False)

prices = hv.load("djia")
for null in ("white", "shuffle", "sign-flip", "ar1"):
    hv.analyze(prices, null=null, methods=list(METHODS), paths=PATHS)
hv.analyze(prices, order=2, average="pooled", overlap=0.5, paths=PATHS)
hv.dfa(hv.simulate("fgn", 256)).confidence_interval(paths=PATHS)
hv.rolling(prices, paths=PATHS)
hv.rolling(prices, step=100, transform="auto", paths=PATHS)
returns = prices.pct_change()
hv.mfdfa(returns).test(paths=PATHS)
hv.crossover(returns, paths=PATHS)
hv.qu_test(returns)
hv.variance_ratio(returns)
hv.explain(prices, "as is").forecast(1)
