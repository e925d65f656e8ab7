"""Model selection by BIC, which decides whether a series has long memory.

Each model is a deterministic part (trend, change points and cycles) plus a stochastic noise model.
The `fitting` module fits them all. The `evidence` module compares the best model with long memory
(the "fractional" model) with the best model without it (the "rival"), and grades the evidence. This
package works on arrays and numbers; it reads no data and writes no sentences.
"""
