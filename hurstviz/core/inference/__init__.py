"""The uncertainty of an estimate of H: ranges expected under a null, p-values and intervals."""
