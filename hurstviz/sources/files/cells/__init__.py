"""Parse the text of table cells as numbers, dates, flags and missing values."""
