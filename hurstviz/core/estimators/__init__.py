"""The estimators of the Hurst exponent H.

`classical` holds the three of Weron (2002), R/S, DFA and GPH, and the tables that it publishes.
`modern` holds the Whittle and wavelet estimators, and `kernels` the compiled code that they share.
"""
