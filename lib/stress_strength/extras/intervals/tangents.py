"""The exponential family that touches a model at its fit, whose parameter r* needs.

Each coordinate of that parameter is a weighted sum of ln f, ln F and ln S at some points. So it
is minus the log likelihood of a sample with odd weights, and needs no derivatives of its own.
"""

from typing import Any

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.core.estimation.criteria import as_columns
from stress_strength.core.estimation.sample import Sample
from stress_strength.core.families.base import Kind
from stress_strength.core.sampling.weights import Term, Weights
from stress_strength.extras.kaplan_meier import Ordered

LOGIT_STEP = 1e-3
# Gauss's rule over a stretch of the logit of F, which ends at the last limit or this far up.
NODES, STRETCH, HIGHEST_LOGIT = 32, 14.0, 10.0

# Points of shape (rows, n), and each kind's weights there, of shape (free, rows, n).
Terms = tuple[Array, dict[Term, Array]]


def tangents(sample: Sample, fit: Any) -> list[Sample]:
    """One such sample for each free parameter."""
    if not sample.assumptions.free:
        return []
    if sample.weights.pass_fail:
        return _by_outcomes(sample, fit)
    x, weights = _along_quantiles(sample, fit)
    if sample.censored is not None and (cut := is_cut_off(sample)).any():
        nodes, others = _by_covariance(sample, fit)
        x = np.hstack([np.where(cut, nodes[:, :1], x), nodes])
        weights = {
            kind: np.dstack([np.where(cut, 0.0, weight), np.where(cut, others[kind], 0.0)])
            for kind, weight in weights.items()
        }
    return [
        Sample(
            sample.assumptions, x, Weights(**{kind: weight[k] for kind, weight in weights.items()})
        )
        for k in range(sample.assumptions.unknowns)
    ]


def _scores(sample: Sample, fit: Any, kind: Kind, x: Array) -> Array:
    expansion = sample.family.expansion(kind, x, as_columns(fit.values), sample.assumptions.free)
    return np.array([np.broadcast_to(one, x.shape) for one in expansion.first])


def _by_outcomes(sample: Sample, fit: Any) -> list[Sample]:
    """Skovgaard's for a pass-fail test: each load's log odds, times the slope of its failures."""
    x, tried = sample.values, sample.weights.below + sample.weights.above
    slopes = np.nan_to_num(tried * fit.column.cdf(x) * _scores(sample, fit, "below", x))
    return [Sample(sample.assumptions, x, Weights(None, one, -one)) for one in slopes]


def _along_quantiles(sample: Sample, fit: Any) -> Terms:
    """Fraser, Reid and Wu's: the slope of ln L, as a parameter moves and each value keeps its F.

    It is a central difference, with each value a little higher and a little lower.
    """
    x, member = sample.values, fit.column
    shift = LOGIT_STEP * np.exp(member.logcdf(x) + member.logsf(x) - member.logpdf(x))
    shift = np.nan_to_num(shift, posinf=0.0)
    speed = _scores(sample, fit, "below", x) - _scores(sample, fit, "above", x)
    speed = np.where(shift > 0, speed / (2 * LOGIT_STEP), 0.0)
    weights = {
        kind: np.dstack([weight * speed, -weight * speed])
        for kind, weight in sample.weights.terms()
    }
    return np.hstack([x + shift, x - shift]), weights


def is_cut_off(sample: Sample) -> Array:
    """Whether a limit of its own censored any unit, and not the failure of another: (rows, 1)."""
    x, failed, censored = Ordered.of(sample.values, sample.weights)
    last_failure = np.maximum.accumulate(np.where(failed > 0, x, -np.inf), axis=1)
    return ((censored > 0) & (x > last_failure)).max(axis=1, keepdims=True)


def _by_covariance(sample: Sample, fit: Any) -> Terms:
    """Skovgaard's: the covariance of ln L with the score, over units censored like these.

    A limit does not follow its quantile. To treat it so would shift r* by half a failure.

    Skovgaard (1996), An explicit large-deviation approximation to one-parameter tests, Bernoulli 2,
        145-165.
    """
    ordered, member = Ordered.of(sample.values, sample.weights), fit.column
    x, units = ordered.values, ordered.at_risk[:, :1]
    uncut = np.pad(ordered.uncensored, ((0, 0), (1, 0)), constant_values=1.0)
    last = np.where(uncut[:, -1:] > 1e-12, np.inf, member.logcdf(x) - member.logsf(x))[:, -1:]
    top = np.minimum(last, HIGHEST_LOGIT)
    half, (roots, masses) = (STRETCH + top.clip(0)) / 2, special.roots_legendre(NODES)
    logits = top + half * (roots - 1)
    nodes = member.quantile(logits)
    passed = np.stack([(x < node[:, None]).sum(axis=1) for node in nodes.T], axis=1)
    failing = half * masses * special.expit(logits) * special.expit(-logits)
    failing = failing * np.take_along_axis(uncut, passed, 1)
    lasting = -np.diff(uncut, axis=1) * member.sf(x)

    mass = np.hstack([failing, lasting])
    scores = np.dstack([_scores(sample, fit, "density", nodes), _scores(sample, fit, "above", x)])
    scores = np.where(mass > 0, scores, 0.0)
    mean = np.vecdot(scores, mass)[..., None] / mass.sum(axis=1, keepdims=True)
    weights, is_node = -units * mass * (scores - mean), np.arange(mass.shape[1]) < NODES
    return np.hstack([nodes, x]), {"density": weights * is_node, "above": weights * ~is_node}
