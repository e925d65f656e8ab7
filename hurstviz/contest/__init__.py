"""Models with and without long memory compete for a series. Numbers in, numbers out."""
