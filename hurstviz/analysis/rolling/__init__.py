"""Estimates of H in rolling windows, and the ranges expected of them without long memory."""
