"""How sure can one be: simulated processes, nulls, intervals, published bands, the study."""
