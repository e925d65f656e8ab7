"""Numerical routines that the estimators share, most of them compiled with Numba.

They work on plain arrays and numbers, and do not depend on the estimator classes.
"""
