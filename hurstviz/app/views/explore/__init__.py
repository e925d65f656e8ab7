"""The Explore view: whether one series has long memory, with the supporting plots and tests."""
