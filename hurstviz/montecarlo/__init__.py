"""The Monte Carlo study of Hurst estimators in Weron (2002).

This package runs the study, loads a precomputed copy of it, and derives the power of the tests.
"""
