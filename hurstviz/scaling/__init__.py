"""Scaling analyses that go beyond a single Hurst exponent.

They are multifractal detrended fluctuation analysis (MFDFA), a test for a change of slope in DFA (a
crossover), the two DFA exponents of heart-rate variability, Lo's test and Qu's test.
"""
