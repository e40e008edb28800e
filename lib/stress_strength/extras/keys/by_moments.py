"""The member of a built-in family that has a given mean and standard deviation."""

import math

import numpy as np

from stress_strength.core.estimation.moments import spread_with
from stress_strength.core.families.base import Family, Member
from stress_strength.core.families.built_in import (
    gamma,
    gumbel,
    inverse_weibull,
    lognormal,
    weibull,
)
from stress_strength.core.families.location_scale import Distribution
from stress_strength.errors import InputError

TAKE_MOMENTS = (weibull, inverse_weibull, lognormal, gamma, gumbel)
# Between these, the shape of each family keeps its digits.
VARIATION = (1e-12, 100.0)


def with_moments(family: Family, mean: float, sd: float) -> Member:
    """
    >>> print(with_moments(gamma, mean=100, sd=10))
    gamma(shape 100, scale 1)
    """
    if sd <= 0:
        raise InputError(f"sd must be positive, not {sd:g}")
    if family == gumbel:
        scale = sd * math.sqrt(6) / math.pi
        return gumbel(location=mean - np.euler_gamma * scale, scale=scale)
    if mean <= 0:
        raise InputError(f"mean must be positive in the {family.name} family, not {mean:g}")
    if not VARIATION[0] <= sd / mean <= VARIATION[1]:
        raise InputError("sd must be from {:g} to {:g} times the mean".format(*VARIATION))
    if family == gamma:
        return gamma(shape=(mean / sd) ** 2, scale=sd * (sd / mean))
    law = family.law  # type: ignore[attr-defined]
    with np.errstate(all="ignore"):
        spread = spread_with(law, np.log1p([(sd / mean) ** 2]))
    found = Distribution(family, math.log(mean) - law.log_moment(spread), spread)  # type: ignore[arg-type]
    return family(**{name: value.item() for name, value in found.parameters.items()})
