"""What `fit` returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from stress_strength.inference.distribution_free import DistributionFree
from stress_strength.inference.measurements import Measurements
from stress_strength.probability.families import Distribution


@dataclass(frozen=True)
class SampleFit:
    """One sample with its fit. The test is None where fewer than three values failed."""

    measurements: Measurements = field(repr=False)
    distribution: Distribution
    anderson_darling: float | None
    p_value: float | None

    @property
    def n(self) -> int:
        return len(self.measurements.values)

    @property
    def parameters(self) -> dict[str, float]:
        fixed = self.distribution.family.fixed_spread
        named = ({"shape": 1 / fixed} if fixed else {}) | self.distribution.parameters
        return {name: float(value) for name, value in named.items()}

    def as_dict(self) -> dict[str, Any]:
        own = self.measurements
        counts = {"name": own.name, "n": self.n, "censored": int(own.censored.sum())}
        test = {"anderson_darling": self.anderson_darling, "p_value": self.p_value}
        return counts | self.parameters | test


@dataclass(frozen=True)
class Candidate:
    """One family fitted to all the samples, for ranking by AIC."""

    family: str
    shape: str
    aic: float
    log_likelihood: float
    parameters: int
    failure_probability: float
    chosen: bool


@dataclass(frozen=True)
class Answer:
    """R with its limits, and the same for the failure probability, each computed directly."""

    reliability: float
    interval: tuple[float, float]
    lower_bound: float
    failure_probability: float
    failure_interval: tuple[float, float]
    failure_upper_bound: float
    level: float
    method: str
    system: str
    family: str
    shape: str
    strengths: tuple[SampleFit, ...]
    stresses: tuple[SampleFit, ...]
    families: tuple[Candidate, ...]  # the lowest AIC first
    distribution_free: DistributionFree | None  # for one component under one stress
    warnings: tuple[str, ...]

    @property
    def strength(self) -> SampleFit:
        """The first strength, which is the only one outside a cascade."""
        return self.strengths[0]

    @property
    def stress(self) -> SampleFit:
        """The first stress."""
        return self.stresses[0]

    @property
    def notes(self) -> list[str]:
        """What the reader of the file decided by itself."""
        fits = (*self.strengths, *self.stresses)
        return list(dict.fromkeys(note for one in fits for note in one.measurements.notes))

    def __str__(self) -> str:
        """What `stress-strength fit` prints."""
        from stress_strength.display import answer_text

        return "\n".join([*answer_text.sentences(self), "", *answer_text.ranking(self)])

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        from stress_strength.display.answer_tables import short_html

        return short_html(self)

    def plot(self, kind: str = "both") -> Any:
        """A Matplotlib figure: "interference", "probability" paper, or "both"."""
        from stress_strength.display.fit_plots import plot

        return plot(self, kind)

    def as_dict(self) -> dict[str, Any]:
        """Plain values for JSON. `strength` and `stress` are lists if there are several."""
        plain = {
            name: value
            for name, value in vars(self).items()
            if name not in ("strengths", "stresses")
        }
        for role, fits in (("strength", self.strengths), ("stress", self.stresses)):
            plain[role] = fits[0].as_dict() if len(fits) == 1 else [one.as_dict() for one in fits]
        free = self.distribution_free
        return plain | {
            "families": [asdict(candidate) for candidate in self.families],
            "distribution_free": free and asdict(free),
            "notes": self.notes,
        }
