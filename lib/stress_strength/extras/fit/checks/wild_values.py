"""Values that lie far apart from the rest, as a code such as 999 or a slipped decimal point does.

No family is assumed, or a wrong one would make true extremes look wild. If a tail is exponential,
the i-th gap from its end, times i, has the same exponential law for each i. Positive values are
taken in logarithms, which allows even for tails that fall as a power.
"""

import re
from collections.abc import Iterator

import numpy as np

from stress_strength.arrays import Array
from stress_strength.extras.data_files.doubts import Doubt, Effect, in_brief
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.obstacles import how_to_skip

# The chance of a gap so wide after the first, second and third distinct value; and after a code.
LEVELS, OF_A_CODE = (0.002, 0.0003, 0.0003), 0.1
FEWEST_GAPS, MOST_GAPS = 3, 20
_CODE = re.compile(r"-?(?:99+\.?9*|9\.99+|8888+)|0|-1|-9")


class WildValues(Doubt):
    """The warning that some values lie far apart."""


def about_wild_values(sample: Measurements) -> Iterator[Doubt]:
    exact = ~sample.censored | sample.pass_fail  # a survivor may well lie far from the failures
    distinct = np.unique(sample.values[exact])
    wild = np.concatenate([_set_apart(distinct), _set_apart(distinct[::-1])])
    places = np.flatnonzero(np.isin(sample.values, wild) & exact)
    if not 0 < 2 * sample.counts[places].sum() < sample.counts[exact].sum():
        return
    rest = distinct[~np.isin(distinct, wild)]
    word = f"{'row' if sample.source else 'value'}{'s' * (len(places) > 2)}"
    again = f" (see also {word} {in_brief(sample.rows[places[1:]])})" * (len(places) > 1)
    cause = (
        f"{in_brief(f'{value:.15g}' for value in wild)}{again} lie{'s' * (len(wild) == 1)} far "
        f"from the other values, which run from {rest[0]:g} to {rest[-1]:g}. If that is a slip, "
        f"correct it; if it stands for no value, {how_to_skip(sample, wild)}; if it is real, it "
        "must stay."
    )
    yield WildValues.of(sample.error(cause, places[0]), Effect.ROWS, sample.rows[places])


def _set_apart(from_the_end: Array) -> Array:
    """The first few of these distinct values, if a gap that is too wide follows them."""
    for count in range(len(LEVELS), 0, -1):
        gaps = min(MOST_GAPS, max(2 * len(from_the_end) // 3, FEWEST_GAPS + 1) - count)
        tail = from_the_end[count - 1 : count + gaps + 1]
        if gaps < FEWEST_GAPS or len(tail) < gaps + 2:
            continue
        widths = np.abs(np.diff(np.log(tail) if (tail > 0).all() else tail))
        widths *= count + np.arange(len(widths))
        chance = (1 + widths[0] / widths[1:].sum()) ** -gaps
        is_code = all(_CODE.fullmatch(f"{value:.15g}") for value in from_the_end[:count])
        if chance < (OF_A_CODE if is_code else LEVELS[count - 1]):
            return from_the_end[:count]
    return from_the_end[:0]
