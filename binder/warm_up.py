"""Call every Numba kernel once, so that it is compiled into the image and no visitor waits."""

import hurstviz as hv

PATHS = 100
METHODS = ["rs", "dfa", "gph", "local_whittle"]

for process in ("white", "fgn", "ar1", "garch", "t", "arma"):
    hv.study([256], PATHS, process=process, progress=False)

prices = hv.load("djia")
for null in ("white", "shuffle", "sign-flip", "ar1"):
    hv.analyze(prices, null=null, methods=METHODS, paths=PATHS)
hv.analyze(prices, order=2, average="pooled", paths=PATHS)
hv.dfa(hv.simulate("fgn", 256)).confidence_interval(paths=PATHS)
hv.rolling(prices, step=100, transform="auto", paths=PATHS)
