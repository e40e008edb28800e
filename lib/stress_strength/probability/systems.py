"""How components are arranged, and what that makes of their probabilities."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.errors import InputError

MOST_COMPONENTS = 1000
# Past this many terms the incomplete beta function is quicker than the binomial sum.
LONGEST_SUM = 24


def _check_count(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not 1 <= int(value) <= MOST_COMPONENTS:
        raise InputError(f"{name} must be between 1 and {MOST_COMPONENTS}, not {value}")


def _at_least(count: int, trials: int, chance: Array, complement: Array) -> Array:
    """A binomial tail as a sum of positive terms, which keeps tiny values accurate."""
    if trials > LONGEST_SUM:
        return special.betainc(count, trials - count + 1, chance)
    total, power = chance, complement
    for misses in range(1, trials - count + 1):
        total = total + math.comb(trials, misses) * power
        total *= chance
        if misses < trials - count:
            power = power * complement
    for _ in range(count - 1):
        total = total * chance
    return total


@dataclass(frozen=True)
class SOutOfK:
    """k like components under one common stress; the system holds if at least s of them do.

    >>> float(SOutOfK(2, 3).holds(np.float64(0.5), np.float64(0.5)))
    0.5
    """

    s: int
    k: int

    def __post_init__(self) -> None:
        _check_count("k", self.k)
        _check_count("s", self.s)
        if self.s > self.k:
            raise InputError(f"s = {self.s} exceeds k = {self.k}: s of the k components must hold")

    def holds(self, holding: Array, failing: Array) -> Array:
        """P(the system holds), given the chances that one component holds and fails."""
        return _at_least(self.s, self.k, holding, failing)

    def fails(self, holding: Array, failing: Array) -> Array:
        """P(the system fails), given the chances that one component holds and fails."""
        return _at_least(self.k - self.s + 1, self.k, failing, holding)

    def density_ratio(self, holding: Array, failing: Array) -> Array:
        """The density of the system's strength (the s-th largest) over that of one component."""
        ways = math.log(self.s * math.comb(self.k, self.s))
        return np.exp(
            ways + special.xlogy(self.s - 1, holding) + special.xlogy(self.k - self.s, failing)
        )

    def __str__(self) -> str:
        return "one component" if self.k == 1 else f"{self.s} out of {self.k}"


class Parallel(SOutOfK):
    """r like components under one common stress; the system holds if any of them does."""

    def __init__(self, r: int) -> None:
        _check_count("r", r)
        super().__init__(1, r)

    def __str__(self) -> str:
        return f"{self.k} in parallel"


class Series(SOutOfK):
    """r like components under one common stress; the system holds if all of them do."""

    def __init__(self, r: int) -> None:
        _check_count("r", r)
        super().__init__(r, r)

    def __str__(self) -> str:
        return f"{self.k} in series"


@dataclass(frozen=True)
class UnitChances:
    """The three fates of an active unit in a cascade, which sum to one."""

    holds: Array
    rescued: Array
    lost: Array


@dataclass(frozen=True)
class Cascade:
    """Active units, each under its own stress and all needed, with one standby.

    The standby replaces one failed unit. Its strength is a fresh draw, distributed as
    ``strength_factor`` times that unit's, and it meets ``stress_factor`` times the same stress.
    """

    active: int
    _: KW_ONLY
    strength_factor: float = 1.0
    stress_factor: float = 1.0

    def __post_init__(self) -> None:
        _check_count("active", self.active)
        for name in ("strength_factor", "stress_factor"):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"{name} must be a positive number, not {value!r}")

    @property
    def standby_ratio(self) -> float:
        """The standby holds when this multiple of a fresh strength exceeds the stress."""
        return self.strength_factor / self.stress_factor

    def combine(self, units: Sequence[UnitChances]) -> tuple[Array, Array]:
        """P(holds) and P(fails), each a sum of positive terms. One unit stands for like units."""
        intact, on_standby, down = np.array(1.0), np.array(0.0), np.array(0.0)
        for unit in list(units) * (self.active // len(units)):
            down = down + intact * unit.lost + on_standby * (unit.rescued + unit.lost)
            on_standby = on_standby * unit.holds + intact * unit.rescued
            intact = intact * unit.holds
        return intact + on_standby, down

    def __str__(self) -> str:
        return f"cascade of {self.active} + 1"


System = SOutOfK | Cascade
ONE_COMPONENT = SOutOfK(1, 1)


def check_counts(system: System, strengths: int, stresses: int) -> None:
    """Refuse numbers of strength and stress distributions that the system has no place for."""
    if not isinstance(system, SOutOfK | Cascade):
        raise InputError(f"system must be SOutOfK, Parallel, Series or Cascade, not {system!r}")
    for name, count in (("strength", strengths), ("stress", stresses)):
        if count == 0:
            raise InputError(f"{name} is an empty list")
        if isinstance(system, Cascade) and count not in (1, system.active):
            raise InputError(
                f"{name} lists {count} distributions for {system.active} active units: "
                "give one for all, or one for each"
            )
    if isinstance(system, SOutOfK) and strengths > 1:
        raise InputError("strength lists several distributions, which only a cascade takes")
