"""The Whittle, local Whittle, exact local Whittle and wavelet estimators of H."""
