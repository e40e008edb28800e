"""A system, as parameter files and the command line describe it."""

from typing import Annotated

from stress_strength.parameters.fields import Count, Positive, one_of
from stress_strength.parameters.schema import KeyProblem, Section, means
from stress_strength.probability.systems import (
    ONE_COMPONENT,
    Cascade,
    Parallel,
    Series,
    SOutOfK,
    System,
)

# Each kind's builder, required keys and optional keys.
KINDS = {
    "single": (lambda: ONE_COMPONENT, (), ()),
    "parallel": (Parallel, ("r",), ()),
    "series": (Series, ("r",), ()),
    "s_out_of_k": (SOutOfK, ("s", "k"), ()),
    "cascade": (Cascade, ("active",), ("strength_factor", "stress_factor")),
}


class SystemSection(Section):
    kind: Annotated[str, one_of(*KINDS)] = means(", ".join(KINDS))
    r: Count | None = means("parallel, series: components", default=None)
    s: Count | None = means("s_out_of_k: components that must hold", default=None)
    k: Count | None = means("s_out_of_k: components in all", default=None)
    active: Count | None = means("cascade: active units", default=None)
    strength_factor: Positive | None = means(
        "cascade: the standby's strength over the failed unit's (default 1)", default=None
    )
    stress_factor: Positive | None = means(
        "cascade: the standby's stress over the failed unit's (default 1)", default=None
    )

    def check(self) -> None:
        self.build()

    def build(self) -> System:
        make, required, optional = KINDS[self.kind]
        given = self.model_dump(exclude={"kind"}, exclude_none=True)
        for key in given:
            if key not in required + optional:
                takes = ", ".join(required + optional) or "no other key"
                raise KeyProblem(
                    f"does not apply to a {self.kind} system, which takes {takes}", key
                )
        for key in required:
            if key not in given:
                raise KeyProblem(f"is required for a {self.kind} system", key)
        return make(**given)  # type: ignore[operator]
