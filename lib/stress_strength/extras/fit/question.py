"""What `fit` is asked: the two sides, what is assumed of them, and any target."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.estimation.sample import Sample
from stress_strength.core.families.base import Family, Fixed, Member
from stress_strength.core.names import SIDES
from stress_strength.core.probability.systems import Between, SOutOfK, System
from stress_strength.errors import InputError
from stress_strength.extras.data_files.measurements import Measurements, measurements_of
from stress_strength.extras.fit.answer import Known
from stress_strength.extras.fit.assumed import known_side
from stress_strength.extras.intervals.model import Model


@dataclass(frozen=True)
class Question:
    """The first `strengths` of the `sides` are strengths. The mappings are by place among them.

    A side that is `sought` was not given, and a fixed value stands in for it.
    """

    sides: Sequence[Measurements | Member]
    strengths: int
    system: System
    level: float
    target: float | None
    sought: str | None
    assumptions: Mapping[int, Assumptions] = field(default_factory=dict)
    priors: Mapping[int, Mapping[str, Member]] = field(default_factory=dict)
    shared: Sequence[str] = ()

    @cached_property
    def data(self) -> dict[int, Measurements]:
        return {i: one for i, one in enumerate(self.sides) if isinstance(one, Measurements)}

    @property
    def roles(self) -> dict[int, str]:
        return {place: SIDES[place >= self.strengths] for place in self.data}

    @cached_property
    def samples(self) -> dict[int, Sample]:
        return {place: one.sample(self.assumptions[place]) for place, one in self.data.items()}

    @cached_property
    def model(self) -> Model:
        given: list[Any] = list(self.sides)
        for place, sample in self.samples.items():
            prior = self.priors.get(place)
            given[place] = sample.with_assumptions(prior=prior) if prior else sample
        return Model(given, self.strengths, self.system, self.shared)

    @property
    def is_one_pair(self) -> bool:
        """Whether one component meets one stress, and any sample is a plain one."""
        alone = isinstance(self.system, SOutOfK) and self.system.k == 1 and len(self.sides) == 2
        return alone and not any(one.design for one in self.data.values())

    def of_side(self, role: str) -> Sequence[Measurements | Member]:
        return self.sides[: self.strengths] if role == "strength" else self.sides[self.strengths :]

    def fixed(self, role: str) -> float | None:
        """The value of a side that is one fixed number."""
        first, *others = self.of_side(role)
        return float(first.value) if isinstance(first, Fixed) and not others else None

    def at(self, value: float) -> "Question":
        """With this value for the side that is sought."""
        place = 0 if self.sought == "strength" else self.strengths
        return self.with_sides({place: Fixed(value)})

    def with_sides(self, changed: Mapping[int, Measurements | Member]) -> "Question":
        return replace(self, sides=[changed.get(i, one) for i, one in enumerate(self.sides)])

    def as_stated(self) -> dict[str, Any]:
        """The fields of an answer that only repeat the question."""
        known = (tuple(Known(x) for x in self.of_side(r) if isinstance(x, Member)) for r in SIDES)
        stated = dict(zip(("known_strengths", "known_stresses"), known, strict=True))
        return stated | {"level": float(self.level), "system": str(self.system)}


def side_of(
    role: str, measured: Any, censored: Any, counts: Any, known: Any, defined: Mapping[str, Family]
) -> list[Any]:
    """A side's `Measurements`, or the distributions that it is known to have, or nothing."""
    if measured is not None and known is not None:
        raise InputError(f"give either {role} or known_{role}, not both")
    if measured is not None:
        return measurements_of(role, measured, censored, counts)
    if censored is not None or counts is not None:
        raise InputError(f"known_{role} takes no censoring flags or counts")
    return known_side(role, known, defined)


def sought_side(counts: Sequence[int], target: float | None) -> str | None:
    """The side that was left out, so that the target may set it."""
    lacking = [role for role, count in zip(SIDES, counts, strict=True) if not count]
    if len(lacking) > (target is not None):
        what = "allowable stress" if lacking[0] == "stress" else "required strength"
        raise InputError(
            f"give either {lacking[0]} or known_{lacking[0]}"
            + f", or a target to find the {what}" * (len(lacking) == 1)
        )
    return lacking[0] if lacking else None


def stand_in(others: Sequence[Measurements | Member]) -> Fixed:
    """A positive value of the other side's size, from which to search."""
    first = others[0]
    values = first.values if isinstance(first, Measurements) else first.ppf([0.25, 0.75])
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return Fixed(float(np.median(sizes)) if len(sizes) else 1.0)


def check_target(target: Any, system: System) -> None:
    if isinstance(target, bool) or not isinstance(target, Real) or not 0 < float(target) < 1:
        raise InputError(f"target must be a reliability between 0 and 1, not {target!r}")
    if isinstance(system, Between):
        raise InputError(
            "target: between two stresses, a smaller stress also lowers the upper limit, "
            "so there is no largest factor to look for"
        )
