"""Two tests of a fit, which allow for the way of sampling and for the estimated parameters.

Anderson and Darling (1952), Asymptotic theory of certain "goodness of fit" criteria based on
    stochastic processes, Annals of Mathematical Statistics 23, 193-212.
The p-value: Stute, González Manteiga and Presedo Quindimil (1993), Bootstrap based
    goodness-of-fit-tests, Metrika 40, 243-256.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.estimation.data_unit import in_data_unit
from stress_strength.core.estimation.edges import free_edges
from stress_strength.core.estimation.likelihood import maximum_likelihood
from stress_strength.core.estimation.sample import Sample
from stress_strength.core.families.base import Member
from stress_strength.core.sampling.ranked_sets import RankedSet
from stress_strength.core.sampling.records import Records
from stress_strength.core.sampling.weights import COMPLETE, Weights
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.intervals import resampling
from stress_strength.extras.kaplan_meier import Ordered

# There are fewer resamples where each fit is costly, and fewer still with three unknowns or more.
RESAMPLES, COSTLY_RESAMPLES, FEWEST_RESAMPLES = 1999, 499, 199
# With this many failures, the statistic's distribution has all but reached its limit.
ENOUGH_FAILURES = 500
FEWEST_FAILURES = 3
# With fewer units at each load, the deviance is far from its chi-square limit.
FEWEST_TRIED = 10
MOST_LIMITS = 40
# Up to this many units, counts give the very p-value of a file with a row for each unit.
MOST_REPEATED = 100
LOG_OF_ZERO = np.log(1e-300)


def is_tabulated(measured: Measurements) -> bool:
    """Whether so many failures share each row that the test would see nothing but the ties."""
    return measured.failures > max(ENOUGH_FAILURES, 5 * (~measured.censored).sum())


class Tests(NamedTuple):
    """Anderson and Darling's A², Kolmogorov and Smirnov's D, and their p-values."""

    anderson_darling: float | None = None
    p_value: float | None = None
    kolmogorov_smirnov: float | None = None
    ks_p_value: float | None = None


def tests_of_fit(
    measured: Measurements,
    assumed: Assumptions,
    rng: np.random.Generator,
    fit: Any = None,
    most: int = RESAMPLES,
) -> Tests:
    """From at `most` this many resamples, each fitted again; all None if there is no test.

    `fit` is that of this sample alone, if it is at hand.
    """
    if measured.failures < FEWEST_FAILURES or measured.pass_fail or is_tabulated(measured):
        return Tests()
    if measured.units <= MOST_REPEATED:
        measured = measured.repeated()
    sample = measured.sample(assumed)
    fit = fit or maximum_likelihood(sample)
    if not np.isfinite(found := _statistics(sample, fit)).all():
        return Tests()
    n = min(measured.units, ENOUGH_FAILURES * measured.units // measured.failures)
    count = min(most, FEWEST_RESAMPLES if assumed.may_have_ridges else COSTLY_RESAMPLES)
    assumed = in_data_unit([sample], ())[0].assumptions.take(0)
    drawn: Iterable[Sample]
    if design := measured.design:
        drawn = [Sample.drawn(assumed, fit.take(0), design, rng, count, measured.units)]
    elif sample.frame and measured.units == sample.n and n <= resampling.LARGEST_REDRAWN:
        per_slab = max(1, resampling.VALUES_PER_SLAB // n)
        drawn = resampling.resamples(sample.about(fit), rng, most, n, per_slab)
    else:
        drawn = _counted_resamples(measured, assumed, fit.take(0), rng, n, count)
    # The statistics hardly change along a ridge, so a rough fit serves there.
    null = np.hstack(
        [_statistics(one, *resampling.refitted([one], (), [fit], 0.003)) for one in drawn]
    )
    if np.isfinite(null).mean() < 0.2:
        return Tests()
    p_values = (1 + (null >= found).sum(axis=1)) / (1 + np.isfinite(null).sum(axis=1))
    distance = found[1].item() / measured.units**0.5
    return Tests(found[0].item(), p_values[0].item(), distance, p_values[1].item())


@np.errstate(all="ignore")
def _statistics(sample: Any, fit: Any) -> Array:
    """A² and √n D, between the fit F and Kaplan and Meier's estimate G; shape (2, rows).

    A² is n times the integral of (G - F)² / (F (1 - F)) dF, which ends at the largest value if that
    is censored. D is the largest gap. Without censoring these are the usual statistics.
    """
    ordered, below, log_above = _along_the_sample(sample, fit)
    above, units = ordered.survival, ordered.at_risk[:, 0]
    before = np.pad(above[:, :-1], ((0, 0), (1, 0)), constant_values=1.0)
    gap = np.maximum(np.abs(1 - above - below), np.abs(1 - before - below)).max(axis=1)
    if free_edges(sample.assumptions):
        below, log_above = _clear_of_the_end(below), np.log(_clear_of_the_end(np.exp(log_above)))
    log_below = np.maximum(np.log(below), LOG_OF_ZERO)
    steps = (1 - above[:, :-1]) ** 2 * np.diff(log_below) - above[:, :-1] ** 2 * np.diff(log_above)
    last = np.where(above[:, -1] > 0, below[:, -1], 1 + log_below[:, -1])
    return np.array([units * (steps.sum(axis=1) - log_above[:, 0] - last), np.sqrt(units) * gap])


def _along_the_sample(sample: Any, fit: Any) -> tuple[Ordered, Array, Array]:
    """The values in order, with the fit's F and ln S at each."""
    if isinstance(design := sample.design, Records):
        # Records are no sample of F, but the fit turns them into one of the uniform law.
        shares = design.uniforms(-fit.column.log(design.tail, sample.values))
        ordered = Ordered.of(shares, COMPLETE)
        shares = _clear_of_the_end(ordered.values)  # tied records leave no step
        return ordered, shares, np.maximum(np.log1p(-shares), LOG_OF_ZERO)
    # Whole cycles of ranked sets, taken together, follow F.
    weights = COMPLETE if isinstance(design, RankedSet) else sample.weights
    ordered, law = Ordered.of(sample.about(fit).standard, weights), sample.standard_law(fit)
    log_above = np.nan_to_num(law.logsf(ordered.values), nan=np.nan, neginf=LOG_OF_ZERO)
    return ordered, law.cdf(ordered.values), log_above


def _clear_of_the_end(tail: Array) -> Array:
    """A value that a fitted end touches has no tail, which would swamp the statistic."""
    touched = tail < 1e-9
    return np.where(touched, np.where(touched, 1.0, tail).min(axis=1, keepdims=True) / 2, tail)


def _counted_resamples(
    measured: Measurements,
    assumed: Assumptions,
    fit: Member,
    rng: np.random.Generator,
    n: int,
    count: int,
) -> Iterator[Sample]:
    """Resamples of n units in which only the failures are drawn; the survivors are counted."""
    if not measured.censored.any():
        yield Sample.weighted(assumed, fit.draw(rng, (count, n)), COMPLETE)
        return
    shares, failing = _limits(measured.ordered(), fit)
    outcomes = np.concatenate([shares * failing, shares * (1 - failing)])
    failed, survived = np.hsplit(rng.multinomial(n, outcomes / outcomes.sum(), count), 2)
    filled = np.arange(max(failed.sum(axis=1).max(), 1)) < failed.sum(axis=1, keepdims=True)
    reach = np.repeat(np.tile(failing, count), failed.ravel())
    below = np.full(filled.shape, 0.5)
    below[filled] = reach * (1 - rng.random(len(reach)))
    x = np.hstack([fit.ppf(below), np.broadcast_to(fit.ppf(failing), survived.shape)])
    failures = np.hstack([filled, 0.0 * survived])
    survivors = np.hstack([0.0 * filled, survived])
    # A place that a row does not need repeats its first value, with no weight.
    x = np.where(failures + survivors > 0, x, x[:, :1])
    yield Sample.weighted(assumed, x, Weights(failures, None, survivors))


def _limits(ordered: Ordered, fit: Member) -> tuple[Array, Array]:
    """The share of the units that is stopped at each of a few limits, and their chance to fail.

    The shares are Kaplan and Meier's. The last is of the units that are never stopped.
    """
    uncut = ordered.uncensored
    shares, failing = -np.diff(uncut, prepend=1.0), fit.cdf(ordered.values)
    # Neighbouring limits merge into classes, each with an equal part of the failures.
    expected = np.cumsum(shares * failing)
    classes = np.ceil(MOST_LIMITS * expected / max(expected[-1], 1e-300)).astype(int)
    merged, failures = np.bincount(classes, shares), np.bincount(classes, shares * failing)
    used = merged > 0
    return np.append(merged[used], uncut[-1]), np.append(failures[used] / merged[used], 1.0)


def deviance_test(measured: Measurements, fit: Member, unknowns: int) -> float | None:
    """For a pass-fail test: the fit against a share of its own for each load, if few are thin."""
    loads, tried, failed = measured.by_load()
    if len(loads) <= unknowns or np.median(tried) < FEWEST_TRIED:
        return None
    expected = tried * np.array([fit.cdf(loads), fit.sf(loads)])
    gain = special.rel_entr([failed, tried - failed], expected).sum()
    return likelihood_ratio_test(gain, len(loads) - unknowns)


def likelihood_ratio_test(gain: float, more_parameters: int) -> float:
    """The large-sample p-value of a gain in log likelihood."""
    return float(special.chdtrc(more_parameters, max(2 * gain, 0.0)))
