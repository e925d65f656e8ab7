"""The Compare view: up to 500 series, in a table that fills as their analyses finish."""
