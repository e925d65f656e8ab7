"""The three estimators of Weron (2002), R/S, DFA and GPH, and its published null bands."""
