"""Values that are not sizes seen exactly: loads with a minus sign, and loads that were tried."""

from collections.abc import Iterator

import numpy as np

from stress_strength.core.names import SIDES
from stress_strength.core.probability.systems import Between
from stress_strength.extras.data_files.doubts import Doubt, Effect, in_brief
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.obstacles import MOSTLY, are_mostly_negative
from stress_strength.extras.data_files.scores import are_set_loads
from stress_strength.extras.fit.question import Question

MOST_UNEVEN_LOADS = 10


def about_signs(question: Question) -> Iterator[Doubt]:
    negative = [
        repr(one.name)
        if isinstance(one, Measurements)
        else f"the known {SIDES[i >= question.strengths]}"
        for i, one in enumerate(question.sides)
        if (
            are_mostly_negative(one.values)
            if isinstance(one, Measurements)
            else one.ppf(MOSTLY) < 0
        )
    ]
    # A value that must stay between two limits has its sign for a reason.
    if negative and not isinstance(question.system, Between):
        swapped = len(negative) == len(question.sides) and question.is_one_pair
        yield Doubt.of(
            f"The values of {in_brief(dict.fromkeys(negative))} are negative, and were taken with "
            "their sign, so that -50 is less than -40. If the sign only marks compression, "
            + ("R and the failure probability change places" if swapped else "this answer is wrong")
            + ": give every value without it.",
            Effect.MEANING,
        )


def looks_pass_fail(sample: Measurements) -> bool:
    """A life test stops its survivors at a few limits. Set loads leave some at each low one."""
    survived, values, counts = sample.censored, sample.values, sample.counts
    if sample.pass_fail or sample.design or survived.all() or not survived.any():
        return False
    if not are_set_loads(values, sample.units):
        return False
    ranks = np.unique(values, return_inverse=True)[1]
    mean_ranks = [np.average(ranks[part], weights=counts[part]) for part in (survived, ~survived)]
    tried = np.bincount(ranks, counts)
    # Many levels are set loads only if they were used about equally, as rounded lives are not.
    if len(tried) > MOST_UNEVEN_LOADS and tried.max() > 3 * tried.min():
        return False
    left_at = np.unique(ranks[survived])
    is_spread = 2 * len(left_at) > left_at[-1] + 1 and counts[survived].sum() > 1
    return bool(mean_ranks[0] < mean_ranks[1] and is_spread)


def about_set_loads(sample: Measurements) -> Iterator[Doubt]:
    if looks_pass_fail(sample):
        how = "pass_fail to the column of results (--pass-fail COLUMN), in place of the flag"
        cause = (
            f"these look like pass-fail tests at {len(np.unique(sample.values))} set loads, yet "
            "each failure was read as an exact strength. If a unit that failed may have been "
            "weaker than its load, R is far too high: set "
            + (how if sample.source else "pass_fail=True")
        )
        yield Doubt.of(f"{sample.error(cause)}.", Effect.MEANING)
