"""Reports: the dashboard's own page in one HTML file, with Python's answers recorded in it."""
