"""Where series come from: examples, files and Yahoo, and how they become increments."""
