"""Numbers in, an Estimate out: box sizes, kernels and one file for each method."""
