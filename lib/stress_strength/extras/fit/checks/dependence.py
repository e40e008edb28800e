"""Rows that depend on each other: pairs, repeats and consecutive readings."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.extras.data_files.doubts import Doubt, Effect, in_brief
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.scores import is_sorted, normal_scores
from stress_strength.extras.fit.binomial import share_of
from stress_strength.extras.fit.distribution_free import DistributionFree
from stress_strength.extras.fit.question import Question
from stress_strength.running.display.numbers import probability

# How often each check may raise a false alarm, over all the samples of a fit.
OF_PAIRS, OF_READINGS, OF_REPEATS = 0.01, 0.005, 0.002
# In a large file, a correlation may be certain and yet change nothing.
SLIGHT = 0.1
FEWEST_PAIRS, FEWEST_READINGS, FEWEST_REPEATED = 5, 10, 4


def _is_listed(sample: Measurements) -> bool:
    """Whether each row is one unit, seen as it was, in an order that no design has set."""
    return not (sample.design or sample.pass_fail) and sample.units == len(sample.values)


def _side_by_side(one: Measurements, other: Measurements) -> tuple[Array, Array]:
    """The places of the values that share a row, or else a place in two lists of one length."""
    _, mine, theirs = np.intersect1d(one.rows, other.rows, return_indices=True)
    if one.source and one.source == other.source and len(mine):
        is_whole = 2 * len(mine) > min(len(one.rows), len(other.rows))
        return (mine, theirs) if is_whole else (mine[:0], theirs[:0])
    if not one.source and not other.source and one.rows[-1] == other.rows[-1]:
        return mine, theirs
    alike = np.arange(len(one.values) * (len(one.values) == len(other.values)))
    return alike, alike


def correlated(samples: Sequence[Measurements]) -> list[tuple[Measurements, Measurements, float]]:
    listed = [one for one in samples if _is_listed(one) and len(one.values) >= FEWEST_PAIRS]
    tested = []
    for one, other in itertools.combinations(listed, 2):
        mine, theirs = _side_by_side(one, other)
        x, y = one.values[mine], other.values[theirs]
        if len(x) < FEWEST_PAIRS or (x == y).all() or not (np.ptp(x) and np.ptp(y)):
            continue
        if not (is_sorted(x[~one.censored[mine]]) and is_sorted(y[~other.censored[theirs]])):
            r = np.corrcoef(normal_scores(x), normal_scores(y))[0, 1]
            tested.append((one, other, r, special.betainc(len(x) / 2 - 1, 0.5, max(1 - r * r, 0))))
    return [
        (one, other, float(r))
        for one, other, r, p_value in tested
        if p_value * len(tested) < OF_PAIRS and abs(r) > SLIGHT
    ]


def rows_that_hold(question: Question) -> DistributionFree | None:
    """For one strength and one stress that come in correlated pairs."""
    if not question.is_one_pair or not correlated([*question.data.values()]):
        return None
    strength, stress = question.data.values()
    mine, theirs = _side_by_side(strength, stress)
    x, x_open = strength.values[mine], strength.censored[mine]
    y, y_open = stress.values[theirs], stress.censored[theirs]
    held, failed = ~y_open & ((x > y) | (x_open & (x == y))), ~x_open & (x <= y)
    return share_of(int(held.sum()), int(failed.sum()), len(x), question.level)


def about_dependence(question: Question) -> Iterator[Doubt]:
    samples = [*question.data.values()]
    pairs = correlated(samples)
    if pairs:
        yield _about_pairs(question, pairs)
    # Sorting by one of a pair puts the other in order too.
    ordered = [
        a for one, other, _ in pairs for a, b in ((one, other), (other, one)) if is_sorted(b.values)
    ]
    for sample in filter(_is_listed, samples):
        if times := _times_repeated(sample.values[~sample.censored], OF_REPEATS / len(samples)):
            cause = (
                f"each value seems to be repeated on {times} rows. If those are one specimen, the "
                "bound is too hopeful: keep one row for each, with where or rows."
            )
            yield Doubt.of(sample.error(cause), Effect.DEPENDENCE)
        elif not any(sample is one for one in ordered):
            yield from _about_readings(sample, OF_READINGS / len(samples))


def _about_pairs(
    question: Question, pairs: Sequence[tuple[Measurements, Measurements, float]]
) -> Doubt:
    named = in_brief((f"{a.name!r} with {b.name!r} ({r:.2f})" for a, b, r in pairs), most=3)
    text = (
        f"The values come in correlated pairs: {named}. R treats them as independent, which is "
        "right only if any part may meet any load."
    )
    if share := rows_that_hold(question):
        low, high = map(probability, share.interval)
        text += (
            f" If each meets the load in its own row, go by the share of the {share.units:,} rows "
            f"that hold: {probability(share.reliability)}, with exact interval {low} to {high}."
        )
    return Doubt.of(text, Effect.MEANING)


def _times_repeated(values: Array, level: float) -> int:
    """How many rows each value fills, if that is too regular for ties from rounding; else 0."""
    often = np.unique(values, return_counts=True)[1]
    if len(often) < FEWEST_REPEATED:
        return 0
    for times in sorted({2, int(np.bincount(often).argmax())} - {1}, reverse=True):
        # By chance, at most one in so many of the distinct values fills a multiple of that.
        multiples = (often % times == 0).sum()
        if special.bdtrc(multiples - 1, len(often), 1 / times) < level:
            return times
        if multiples == len(often):
            in_turn, pasted = values.reshape(-1, times).T, values.reshape(times, -1)
            copies = any((one == one[0]).all() for one in (in_turn, pasted))
            if (copies and not is_sorted(values)) or (often == times).sum() > FEWEST_REPEATED:
                return times
    return 0


def _about_readings(sample: Measurements, level: float) -> Iterator[Doubt]:
    values = sample.values[~sample.censored]
    if (n := len(values)) < FEWEST_READINGS or is_sorted(values):
        return
    scores = normal_scores(values)
    # Batches have had their own warning, so only what is left within them counts.
    groups = np.zeros(n, int) if sample.batches is None else sample.batches[~sample.censored]
    scores -= (np.bincount(groups, scores) / np.bincount(groups).clip(1))[groups]
    r = scores[1:] @ scores[:-1] / max(scores @ scores, 1e-9)
    # The mean and the spread of r when the order is random.
    if r > SLIGHT and special.ndtr(-(r + 1 / n) * n * (n - 1) ** 0.5 / (n - 2)) < level:
        cause = (
            f"consecutive values are alike (correlation {r:.2f}), as in a time record or in "
            f"batches. If so, these {n:,} are worth about {max(n * (1 - r) / (1 + r), 2):,.0f} "
            "independent ones, and the bound is too hopeful. From a record, fit the peak of each "
            "period, such as a year's; R is otherwise for one instant."
        )
        yield Doubt.of(sample.error(cause), Effect.DEPENDENCE)
