"""The Monte Carlo engine and its performance measures."""
