"""Where the order statistics of a sample are expected to fall, on the scale of F."""

import numpy as np

from stress_strength.arrays import Array


def mean_ranks(n: int) -> Array:
    """Plotting positions i / (n + 1)."""
    return np.arange(1, n + 1) / (n + 1)


def median_ranks(n: int) -> Array:
    """Plotting positions (i - 0.3) / (n + 0.4)."""
    return (np.arange(1, n + 1) - 0.3) / (n + 0.4)


def rank_weights(n: int) -> Array:
    """1 / Var F(X(i))."""
    p = mean_ranks(n)
    return (n + 2) / (p * (1 - p))
