"""P(strength > stress) with no family assumed: Mann and Whitney's estimate, allowing censoring.

Mann and Whitney (1947), On a test of whether one of two random variables is stochastically larger
    than the other, Annals of Mathematical Statistics 18, 50-60.
As an estimate of R: Birnbaum (1956), On a use of the Mann-Whitney statistic, Proceedings of the
    Third Berkeley Symposium on Mathematical Statistics and Probability 1, 13-17.
With censoring: Efron (1967), The two sample problem with censored data, Proceedings of the Fifth
    Berkeley Symposium on Mathematical Statistics and Probability 4, 831-853.
The variance: Brunner and Munzel (2000), The nonparametric Behrens-Fisher problem: asymptotic theory
    and a small-sample approximation, Biometrical Journal 42, 17-25.
The variance with censoring: Greenwood (1926), The natural duration of cancer, Reports on Public
    Health and Medical Subjects 33, 1-26.
The interval where the samples do not overlap: Wilson (1927), Probable inference, the law of
    succession, and statistical inference, Journal of the American Statistical Association 22,
    209-212.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.extras.data_files.measurements import Measurements


@dataclass(frozen=True)
class DistributionFree:
    """`undecided` is the share of pairs that censoring leaves open.

    The estimate counts those pairs, and ties, as a half. The interval allows them to go either way.
    """

    reliability: float
    interval: tuple[float, float]
    undecided: float
    # These two are for a count of units, as against a fixed value.
    lower_bound: float | None = None
    units: int | None = None


def _hazards(sample: Measurements, times: Array) -> tuple[Array, Array]:
    """The share of the values at risk that fail at each time, and the number at risk."""
    order = np.argsort(sample.values)
    values, counts = sample.values[order], sample.counts[order].astype(float)
    passed, failed = (
        np.append(0, np.cumsum(n)) for n in (counts, counts * ~sample.censored[order])
    )
    before, after = np.searchsorted(values, times), np.searchsorted(values, times, "right")
    at_risk = passed[-1] - passed[before]
    return (failed[after] - failed[before]) / at_risk, at_risk


def distribution_free(
    strength: Measurements, stress: Measurements, level: float
) -> DistributionFree:
    """Follow a pair upwards until one of the two is reached: the strength wins if it outlasts."""
    times = np.unique(np.concatenate([strength.values, stress.values]))
    times = times[times <= min(strength.values.max(), stress.values.max())]
    (x, x_risk), (y, y_risk) = _hazards(strength, times), _hazards(stress, times)
    after = np.cumprod((1 - x) * (1 - y))
    before = np.concatenate([[1.0], after[:-1]])
    wins, undecided = before * y * (1 - x / 2), float(after[-1])
    later_wins = np.append(np.cumsum(wins[:0:-1])[::-1], 0.0)
    sizes = np.array([strength.units, stress.units], dtype=float)

    def end(credit: float, side: int) -> float:
        onward = (later_wins + credit * undecided) / np.where(after > 0, after, 1.0)
        by_x, by_y = before * (y / 2 + (1 - y) * onward), before * (1 - x / 2 - (1 - x) * onward)
        # Greenwood's variances, which without censoring are those of Brunner and Munzel.
        variances = np.array([by_x**2 @ (x * (1 - x) / x_risk), by_y**2 @ (y * (1 - y) / y_risk)])
        return _limit(wins.sum() + credit * undecided, variances, sizes, level, side)

    return DistributionFree(
        min(float(wins.sum()) + undecided / 2, 1.0), (end(0, -1), end(1, +1)), undecided
    )


def _limit(share: float, variances: Array, sizes: Array, level: float, side: int) -> float:
    share = min(share, 1.0)
    if sizes.min() < 2 or variances.sum() < 1e-24 or not 0 < share < 1:
        # With no scatter to go by, use the largest variance there can be: R (1 - R) / min(n, m).
        reach = special.ndtri((1 + level) / 2) ** 2 / sizes.min()
        half = np.sqrt(reach * share * (1 - share) + reach**2 / 4)
        return float(np.clip((share + reach / 2 + side * half) / (1 + reach), 0, 1))
    variances = variances * sizes / (sizes - 1)
    freedom = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
    reach = special.stdtrit(freedom, (1 + level) / 2) * np.sqrt(variances.sum())
    return float(special.expit(special.logit(share) + side * reach / (share * (1 - share))))
