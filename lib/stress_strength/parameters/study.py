"""The schema of a study: any scenarios, estimators and intervals."""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from stress_strength.files.yaml_reader import fold
from stress_strength.inference import coverage
from stress_strength.inference.intervals import EXACT_NEEDS, METHODS, RESAMPLED, check_resamples
from stress_strength.parameters.fields import (
    Distinct,
    Level,
    Listed,
    Name,
    Number,
    Positive,
    Resamples,
    Several,
    one_of,
    pick,
)
from stress_strength.parameters.schema import KeyProblem, Section, SimulationParameters, means
from stress_strength.parameters.systems import SystemSection
from stress_strength.probability.families import FAMILIES, Family
from stress_strength.probability.systems import ONE_COMPONENT
from stress_strength.simulation.catalogue import DISTINCT, ESTIMATORS, Estimator
from stress_strength.simulation.population import Population
from stress_strength.simulation.scenario import Scenario


def _pick_at(value: str, choices: Sequence[str], *key: str | int) -> str:
    try:
        return pick(value, choices)
    except ValueError as error:
        raise KeyProblem(str(error), *key) from None


class PopulationSection(Section):
    family: Name = means(", ".join(family.name for family in FAMILIES) + ", or one of your own")
    shape: Positive | None = means("weibull, inverse_weibull", default=None)
    scale: Positive | None = means(
        "those two and their special cases; F = 1 - exp(-(x / scale)^shape)", default=None
    )
    mu: Number | None = means("lognormal: mean of ln x", default=None)
    sigma: Positive | None = means("lognormal: standard deviation of ln x", default=None)
    mean: Number | None = means("normal", default=None)
    sd: Positive | None = means("normal", default=None)
    location: Number | None = means("a family of your own that is not logarithmic", default=None)
    known: Listed[Name] = means("parameters that are not estimated", default=[])
    guess: Positive | None = means("prior guess at the scale, for shrinkage", default=None)
    censoring: Annotated[Number, Field(ge=0, le=0.95)] = means(
        "expected share of values censored at a fixed upper limit", default=0.0
    )

    def build(self, families: dict[str, Family]) -> Population:
        family = families[_pick_at(self.family, list(families), "family")]
        given = self.model_dump(
            exclude={"family", "known", "guess", "censoring"}, exclude_none=True
        )
        for name, value in given.items():
            if name not in family.roles:
                cause = f"{family.name} takes {' and '.join(family.roles)}, not {name} = {value:g}"
                raise KeyProblem(cause, name)
        known = map(fold, self.known)
        return Population(family(**given), known=known, guess=self.guess, censoring=self.censoring)


class ScenarioSection(Section):
    name: Name | None = means("names the results and their random streams", default=None)
    strength: Several[PopulationSection] = means("a distribution; for a cascade, one or one a unit")
    stress: Several[PopulationSection] = means("as strength, with its keys; several act at once")
    system: SystemSection | None = means("default: one component", default=None)
    common_shape: bool = means("estimate one shape for all samples (ML only)", default=False)

    def build(self, families: dict[str, Family]) -> Scenario:
        populations: dict[str, list[Population]] = {"strength": [], "stress": []}
        for role, built in populations.items():
            for i, section in enumerate(getattr(self, role)):
                try:
                    built.append(section.build(families))
                except ValueError as error:
                    raise KeyProblem(str(error), role, i, *getattr(error, "key", ())) from None
        system = self.system.build() if self.system else ONE_COMPONENT
        sides = (" and ".join(map(str, built)) for built in populations.values())
        name = self.name or f"{system}: " + " against ".join(sides)
        return Scenario(name, system=system, common_shape=self.common_shape, **populations)


class StudyParameters(SimulationParameters):
    families_offered: ClassVar[dict[str, Family]] = {family.name: family for family in FAMILIES}
    estimators_offered: ClassVar[dict[str, Estimator]] = ESTIMATORS

    title: Name | None = means("heading of the study in the report")
    scenarios: Several[ScenarioSection] = means("the systems to simulate")
    estimators: Distinct[Name] = means("names of estimators, or 'all' for each that applies")
    intervals: Distinct[Annotated[str, one_of(*METHODS)]] | None = means(
        "intervals to measure: " + ", ".join(METHODS)
    )
    level: Level = means("confidence level of the intervals")
    resamples: Resamples = means("draws behind each pivotal or bootstrap interval")

    @classmethod
    def offering(
        cls, *, estimators: Sequence[Estimator] = (), families: Sequence[Family] = ()
    ) -> type[Self]:
        """This schema, with your own estimators and families for parameter files to name."""
        names = [fold(name) for name in (*cls.estimators_offered, *cls.families_offered)]
        for name in [own.name for own in estimators] + [own.name for own in families]:
            if fold(name) in names:
                raise ValueError(f"the name {name!r} is taken")
        extended: Any = type("Parameters", (cls,), {"__module__": cls.__module__})
        extended.estimators_offered = cls.estimators_offered | {e.name: e for e in estimators}
        extended.families_offered = cls.families_offered | {f.name: f for f in families}
        return extended

    def built_scenarios(self) -> list[Scenario]:
        built: list[Scenario] = []
        for i, section in enumerate(self.scenarios):
            try:
                scenario = section.build(self.families_offered)
                scenario.require_estimable()
            except ValueError as error:
                raise KeyProblem(str(error), "scenarios", i, *getattr(error, "key", ())) from None
            if any(scenario.name == other.name for other in built):
                raise KeyProblem(f"{scenario.name!r} is listed twice", "scenarios", i, "name")
            built.append(scenario)
        return built

    def chosen_estimators(self) -> list[Estimator]:
        scenarios, chosen = self.built_scenarios(), dict[str, Estimator]()
        for i, given in enumerate(self.estimators):
            name = _pick_at(given, [*self.estimators_offered, "all"], "estimators", i)
            if name == "all":
                chosen |= {e.name: e for e in DISTINCT if not all(map(e.obstacle, scenarios))}
                continue
            chosen[name] = estimator = self.estimators_offered[name]
            if all(map(estimator.obstacle, scenarios)):
                cause = (
                    f"{name} applies to no scenario: it needs {estimator.obstacle(scenarios[0])}"
                )
                raise KeyProblem(cause, "estimators", i)
        return list(chosen.values())

    def check(self) -> None:
        scenarios, estimators = self.built_scenarios(), self.chosen_estimators()
        for i, scenario in enumerate(scenarios):
            usable = [estimator for estimator in estimators if not estimator.obstacle(scenario)]
            if not usable:
                raise KeyProblem("none of the estimators applies to it; ML would", "scenarios", i)
            for role, populations in enumerate((scenario.strengths, scenario.stresses)):
                for estimator in usable:
                    fewest = max(estimator.fewest_values(one.assumptions) for one in populations)
                    self.require_sample_sizes(fewest, estimator.name, (role,))
        for i, method in enumerate(self.intervals or ()):
            self.require_sample_sizes(2, "an interval")
            if not any(coverage.applies(method, one) for one in scenarios):
                cause = f"{method} applies to no scenario: it needs {EXACT_NEEDS}"
                raise KeyProblem(cause, "intervals", i)
            if method in RESAMPLED:
                check_resamples(self.resamples, self.level)
