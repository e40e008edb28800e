"""The weights that make one likelihood serve every way of sampling."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast

import numpy as np

from stress_strength.arrays import Array
from stress_strength.core.families.base import Family, Kind
from stress_strength.core.families.expansions import Expansion

Term = Kind | Literal["hazard_below", "hazard_above"]
# These terms are ln(-ln F) and ln(-ln S), which a record brings if those before it went unseen.
TAIL_OF: dict[Term, Kind] = {"hazard_below": "below", "hazard_above": "above"}
TERMS: tuple[Term, ...] = ("density", "below", "above", *TAIL_OF)


@dataclass(frozen=True)
class Weights:
    """ln L is the sum of density * ln f(x) + below * ln F(x) + above * ln S(x) over the values,
    and of the two hazards' weights times ln(-ln F(x)) and ln(-ln S(x)).

    Each is a number, an array of shape (n,) or (replications, n), or None for zero throughout.
    """

    density: Any = 1.0
    below: Any = None
    above: Any = None
    hazard_below: Any = None
    hazard_above: Any = None

    @classmethod
    def of(cls, censored: Array | None = None, counts: Array | None = None) -> "Weights":
        """For values that may be right-censored, and may each stand for several units."""
        each = 1.0 if counts is None else np.asarray(counts, dtype=float)
        if censored is None:
            return cls(each)
        return cls(each * ~censored, None, each * censored)

    @classmethod
    def tried(cls, failed: Array, counts: Array) -> "Weights":
        """For a pass-fail test, in which a unit that failed lies somewhere at or below its load."""
        return cls(None, 1.0 * counts * failed, 1.0 * counts * ~failed)

    @property
    def pass_fail(self) -> bool:
        """Whether no value was seen exactly."""
        return self.density is None

    @property
    def has_hazards(self) -> bool:
        return self.hazard_below is not None or self.hazard_above is not None

    @property
    def complete(self) -> bool:
        """Whether each value is one unit, seen exactly."""
        tails = self.below is not None or self.above is not None or self.has_hazards
        return not tails and not np.ndim(self.density)

    def terms(self) -> Iterator[tuple[Term, Any]]:
        return ((term, weight) for term in TERMS if (weight := getattr(self, term)) is not None)

    def take(self, rows: Any) -> "Weights":
        weights = (getattr(self, term) for term in TERMS)
        return Weights(*(one[rows] if np.ndim(one) == 2 else one for one in weights))


COMPLETE = Weights()


def term_of(family: Family, term: Term, x: Array, values: Sequence[Any]) -> Array:
    if term in TAIL_OF:
        return np.log(-family.log(TAIL_OF[term], x, values))
    return family.log(cast(Kind, term), x, values)


def expanded_term(
    family: Family, term: Term, x: Array, values: Sequence[Any], free: Sequence[int]
) -> Expansion:
    """`term_of`, with its derivatives by the `free` parameters."""
    if term not in TAIL_OF:
        return family.derivatives(cast(Kind, term), x, values, free)
    tail = family.derivatives(TAIL_OF[term], x, values, free)
    return tail.through(np.log(-tail.value), 1 / tail.value, -1 / tail.value**2)
