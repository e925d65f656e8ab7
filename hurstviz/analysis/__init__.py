"""One series to one answer; rolling windows and comparisons beside it."""
