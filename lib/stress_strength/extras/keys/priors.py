"""Priors that are named apart from any scenario: `shape` for both sides, `stress.shape` for one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.families.base import Family, Fixed, Member
from stress_strength.core.names import SIDES, spelt
from stress_strength.core.simulation.draw import Draw
from stress_strength.core.simulation.scenario import Scenario
from stress_strength.errors import InputError, suggestion
from stress_strength.extras.keys.distributions import member_from
from stress_strength.running.parameters.problems import KeyProblem, at_key


@dataclass(frozen=True)
class Priors:
    """Each entry is a side, or "" for both, with a parameter's name and its distribution."""

    entries: tuple[tuple[str, str, Member], ...] = ()

    @classmethod
    def of(cls, given: Any, families: Mapping[str, Family]) -> "Priors":
        if not isinstance(given, Mapping):
            raise InputError("must be parameters' names, each with a distribution")
        stated: list[Any] = []
        for key, value in given.items():
            if spelt(key, SIDES) and isinstance(value, Mapping):
                stated += [((key, name), f"{key}.{name}", one) for name, one in value.items()]
            else:
                stated.append(((key,), str(key), value))
        entries = []
        for path, key, value in stated:
            side, _, name = key.rpartition(".")
            if side and not spelt(side, SIDES):
                raise KeyProblem(f"{side!r} is not a side; {suggestion(side, SIDES)}", *path)
            with at_key(*path):
                if isinstance(member := member_from(value, families), Fixed):
                    raise InputError("must be a distribution, such as gamma(shape=2, scale=1)")
            entries.append((spelt(side, SIDES) or "", name, member))
        return cls(tuple(sorted(entries, key=lambda entry: entry[:2])))

    def placed(
        self, sides: Sequence[str], assumed: Sequence[Assumptions], shared: Sequence[str]
    ) -> list[dict[str, Member]]:
        """Each sample's priors, with these in place of any that it had."""
        found, on_shared = [dict(one.prior) for one in assumed], dict[str, Member]()
        for side, key, member in self.entries:
            free = [[one.family.names[j] for j in one.free] for one in assumed]
            meant = [names for names, own in zip(free, sides, strict=True) if side in ("", own)]
            if not (name := spelt(key, (one for names in meant for one in names))):
                hint = suggestion(key, [one for names in meant for one in names])
                raise InputError(f"{side or 'neither side'} has {'no' if side else 'an'} unknown "
                                 f"parameter {key!r}" + f"; {hint}" * any(meant))  # fmt: skip
            if name in shared and on_shared.setdefault(name, member) != member:
                raise InputError(f"{name!r} is shared, so it takes only one prior")
            for priors, names, own in zip(found, free, sides, strict=True):
                if name in names and (side in ("", own) or name in shared):
                    priors[name] = member
        return found

    def obstacle(self, scenario: Scenario) -> str | None:
        try:
            self.on(scenario)
        except InputError as error:
            return f"a prior that suits the scenario, but {error}"
        return None

    def on(self, scenario: Scenario) -> Scenario:
        split, populations = len(scenario.strengths), scenario.populations
        sides = [SIDES[i >= split] for i in range(len(populations))]
        priors = self.placed(sides, scenario.unknowns.assumptions, scenario.shared)
        told = [replace(one, prior=prior) for one, prior in zip(populations, priors, strict=True)]
        return Scenario(
            scenario.name, strength=told[:split], stress=told[split:],
            system=scenario.system, shared=scenario.shared,
        )  # fmt: skip

    def __call__(self, draw: Draw) -> Draw:
        """The same samples under these priors. Through `Draw.once`, equal priors share one."""
        scenario = self.on(draw.scenario)
        pairs = zip(draw.samples, scenario.populations, strict=True)
        return draw.holding(
            [one.with_assumptions(prior=dict(p.prior)) for one, p in pairs], scenario
        )

    def __str__(self) -> str:
        return "; ".join(f"{side} {name} ~ {one}".strip() for side, name, one in self.entries)
