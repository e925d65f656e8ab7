"""Error bars, the risk of a sum, forecasts and fractional differences, from a fitted model."""
