"""The functions of the core that users call: each estimator, its result, and its plots."""
