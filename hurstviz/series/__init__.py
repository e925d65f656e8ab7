"""Turn the user's data into the values to analyse: clean, resample, transform and detrend them.

Each step is recorded in a note for the user.
"""
