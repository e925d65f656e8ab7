"""Does this time series have long memory?"""
