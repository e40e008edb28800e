"""Fisher information, and the variance of R that follows from it."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from stress_strength.arrays import Array
from stress_strength.estimation.likelihood import negative_log_likelihood
from stress_strength.estimation.sample import Assumptions, Sample
from stress_strength.probability.families import Distribution
from stress_strength.probability.laws import Law

# Information is in (location, spread), both measured in units of the spread itself.


@cache
def expected_information(law: Law, censoring: float = 0.0) -> Array:
    """The information in one value, when this share of values is censored at a fixed limit."""
    nodes, weights = np.polynomial.legendre.leggauss(400)
    # Integrating in the logit of F serves light and heavy tails alike.
    top = np.log((1 - censoring) / censoring) if censoring else 32.0
    logit = (top - 32) / 2 + (top + 32) / 2 * nodes
    tail = 1 / (1 + np.exp(np.abs(logit)))
    z = np.where(logit < 0, law.ppf(tail), law.isf(tail))
    score = law.score(z)[0]
    scores = np.stack([score, 1 + z * score])
    information = scores * ((top + 32) / 2 * weights * tail * (1 - tail)) @ scores.T
    if censoring:
        limit = law.isf(censoring)
        information += law.pdf(limit) ** 2 / censoring * np.outer([1, limit], [1, limit])
    return information


def observed_information(sample: Sample, fit: Distribution) -> Array:
    """The information in each replication at its ML fit, shape (replications, 2, 2)."""
    ones = np.ones((sample.rows, 1))
    *_, slopes, mixed, offsets = negative_log_likelihood(
        sample.about(fit), np.arange(sample.rows), ones, 0 * ones
    )
    return np.stack([offsets, -mixed, -mixed, slopes], axis=1).reshape(-1, 2, 2)


def free_parameters(told: Sequence[Assumptions], common_shape: bool) -> Array:
    """Which (location, spread) of each sample each free parameter moves: (free, samples, 2)."""
    moves = []
    for i, assumptions in enumerate(told):
        for role, known in enumerate((assumptions.location, assumptions.spread)):
            shared = common_shape and role == 1
            if known is None and not (shared and i > 0):
                move = np.zeros((len(told), 2))
                move[slice(None) if shared else i, role] = 1
                moves.append(move)
    return np.array(moves)


def covariance(informations: Sequence[Array], moves: Array) -> Array:
    """The free parameters' large-sample covariance, from the information in each sample."""
    joint = np.sum([moves[:, i] @ own @ moves[:, i].T for i, own in enumerate(informations)], 0)
    # A row with no fit must not stop the others; its result is NaN through the fit itself.
    usable = np.isfinite(joint).all(axis=(-1, -2), keepdims=True)
    return np.linalg.inv(np.where(usable, joint, np.eye(len(moves))))


def delta_variance(
    function: Callable[[list[Distribution]], Array],
    fits: Sequence[Distribution],
    informations: Sequence[Array],
    moves: Array,
) -> Array:
    """The large-sample variance of function(fits): the Cramér-Rao bound, at the true fits."""

    def nudged(move: Array) -> Array:
        pairs = zip(fits, move, strict=True)
        return function([fit.moved(by, np.exp(log_times)) for fit, (by, log_times) in pairs])

    step = 1e-3
    slopes = [(nudged(step * move) - nudged(-step * move)) / (2 * step) for move in moves]
    gradient = np.stack(slopes, axis=1)
    return np.vecdot(gradient, (covariance(informations, moves) @ gradient[:, :, None])[:, :, 0])
