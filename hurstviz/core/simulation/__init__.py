"""Simulation: processes with known properties, null hypotheses, and a cache of the results."""
