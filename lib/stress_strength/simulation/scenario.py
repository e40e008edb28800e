"""What is simulated: a system, its true distributions, and what estimators are told of them."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np

from stress_strength.arrays import Array
from stress_strength.errors import InputError, suggestion
from stress_strength.estimation import information
from stress_strength.estimation.sample import Assumptions, Sample
from stress_strength.probability.families import Distribution
from stress_strength.probability.laws import ExtremeValue
from stress_strength.probability.systems import ONE_COMPONENT, System, check_counts
from stress_strength.probability.trapezoid import Accuracy
from stress_strength.probability.vectorised import probabilities

Sizes = tuple[int, int]
# Far below any Monte Carlo error, and several times quicker than full accuracy.
SIMULATION_TOLERANCE = 1e-7
# Closer to 0 or 1 than this, an estimate of R has too few digits left to measure its error.
SMALLEST_PROBABILITY = 1e-12


@dataclass(frozen=True)
class Population:
    """A true distribution, with the names of its known parameters.

    `guess` is a prior guess at the scale, for shrinkage. `censoring` is the expected share of
    values cut off by a fixed upper limit.
    """

    distribution: Distribution
    _: KW_ONLY
    known: Iterable[str] = ()
    guess: float | None = None
    censoring: float = 0.0

    def __post_init__(self) -> None:
        names = [self.known] if isinstance(self.known, str) else self.known
        object.__setattr__(self, "known", tuple(sorted(set(names))))
        family = self.distribution.family
        for name in self.known:
            if name not in family.roles and not (name == "shape" and family.fixed_spread):
                raise InputError(
                    f"{family.name} has no {name!r} to be known; {suggestion(name, family.roles)}"
                )

    @cached_property
    def assumptions(self) -> Assumptions:
        true, family = self.distribution, self.distribution.family
        roles = {family.roles.get(name) for name in self.known}
        return Assumptions(
            family,
            location=true.location if "location" in roles else None,
            spread=true.spread if "spread" in roles else family.fixed_spread,
            guess=None if self.guess is None else float(np.log(self.guess)),
        )

    def sample(self, rng: np.random.Generator, rows: int, n: int) -> Sample:
        true, law = self.distribution, self.distribution.family.law
        if isinstance(law, ExtremeValue) and not self.censoring:
            return Sample(self.assumptions, true, hazards=rng.standard_exponential((rows, n)))
        z = law.draw(rng, (rows, n))
        if not self.censoring:
            return Sample(self.assumptions, true, standard=z)
        limit = law.isf(self.censoring)
        return Sample(self.assumptions, true, standard=np.minimum(z, limit), censored=z > limit)

    def __str__(self) -> str:
        notes = [f"{name} known" for name in self.known]
        if self.guess is not None:
            notes.append(f"guess {self.guess:.6g}")
        if self.censoring:
            notes.append(f"{100 * self.censoring:g}% censored")
        return ", ".join([str(self.distribution), *notes])


Populations = Population | Distribution | Sequence[Population | Distribution]


def _populations(given: Populations) -> tuple[Population, ...]:
    listed = given if isinstance(given, Sequence) else [given]
    return tuple(one if isinstance(one, Population) else Population(one) for one in listed)


@dataclass(frozen=True, init=False)
class Scenario:
    """A named system with its strengths and stresses. Scenarios compare by all but the name.

    >>> from stress_strength import exponential
    >>> scenario = Scenario("a", strength=exponential(scale=3), stress=exponential(scale=1))
    >>> round(scenario.reliability, 12)
    0.75
    """

    name: str = field(compare=False)
    strengths: tuple[Population, ...]
    stresses: tuple[Population, ...]
    system: System
    common_shape: bool

    def __init__(
        self,
        name: str,
        *,
        strength: Populations,
        stress: Populations,
        system: System = ONE_COMPONENT,
        common_shape: bool = False,
    ) -> None:
        self.__dict__.update(
            name=name,
            strengths=_populations(strength),
            stresses=_populations(stress),
            system=system,
            common_shape=common_shape,
        )
        check_counts(system, len(self.strengths), len(self.stresses))
        if common_shape:
            if len({(d.family, d.spread) for d in self.distributions}) > 1:
                raise InputError("common_shape needs one family and one true shape throughout")
            if any(one.assumptions.spread is not None for one in self.populations):
                raise InputError("common_shape estimates the shape, so it cannot also be known")

    @property
    def populations(self) -> tuple[Population, ...]:
        return self.strengths + self.stresses

    @property
    def distributions(self) -> list[Distribution]:
        return [population.distribution for population in self.populations]

    def sample_sizes(self, sizes: Sizes) -> list[int]:
        return [sizes[0]] * len(self.strengths) + [sizes[1]] * len(self.stresses)

    def probability(
        self, fits: Sequence[Distribution], *, failure: bool, **options: Accuracy
    ) -> Array:
        """P(fails) or P(holds) under other distributions, strengths first."""
        split = len(self.strengths)
        return probabilities(fits[:split], fits[split:], self.system, failure=failure, **options)

    @cached_property
    def reliability(self) -> float:
        return self.probability(self.distributions, failure=False).item()

    @cached_property
    def failure_probability(self) -> float:
        return self.probability(self.distributions, failure=True).item()

    def require_estimable(self) -> None:
        """Refuse a scenario in which no error of estimation could be measured."""
        if not any(population.assumptions.unknowns for population in self.populations):
            raise InputError(f"in {self.name!r} every parameter is known: nothing is estimated")
        if not min(self.reliability, self.failure_probability) >= SMALLEST_PROBABILITY:
            raise InputError(
                f"in {self.name!r} R is within {SMALLEST_PROBABILITY:g} of {self.reliability:.0f}, "
                "too close for a simulation to measure its error"
            )

    def reliability_under(self, fits: Sequence[Distribution]) -> Array:
        """R for each replication's fits, accurate relative to the smaller of R and 1 - R."""
        smaller = min(self.reliability, self.failure_probability)
        accuracy = Accuracy(SIMULATION_TOLERANCE, floor=smaller, power=3)
        if self.reliability > 0.5:
            return 1 - self.probability(fits, failure=True, accuracy=accuracy)
        return self.probability(fits, failure=False, accuracy=accuracy)

    def cramer_rao_bound(self, sizes: Sizes) -> float:
        """The least variance that an unbiased estimator of R can have."""
        informations = [
            n * information.expected_information(one.distribution.family.law, one.censoring)
            for one, n in zip(self.populations, self.sample_sizes(sizes), strict=True)
        ]
        told = [population.assumptions for population in self.populations]
        return information.delta_variance(
            lambda fits: self.probability(fits, failure=self.reliability > 0.5),
            self.distributions,
            informations,
            information.free_parameters(told, self.common_shape),
        ).item()
