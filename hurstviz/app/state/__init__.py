"""The dashboard's state: the user's settings, the data they select, and cached results."""
