"""What `fit` returns."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from stress_strength.core.families.base import Fixed, Member
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.fit.distribution_free import DistributionFree

# What a target allows, in the terms that a user would rather have first.
LIMITS = ("allowable_stress", "required_strength", "stress_factor")


@dataclass(frozen=True)
class Candidate:
    """A family fitted to one sample or to all of them, for ranking by AIC.

    Only one sample's candidates have the tests, and its rivals only if they were asked for.
    Only those for all the samples say what a target allows.
    """

    family: str
    shape: str
    aic: float
    log_likelihood: float
    parameters: int
    failure_probability: float | None
    chosen: bool
    bic: float | None = None
    shared: tuple[str, ...] = ()
    anderson_darling: float | None = None
    p_value: float | None = None
    kolmogorov_smirnov: float | None = None
    ks_p_value: float | None = None
    stress_factor: float | None = None
    allowable_stress: float | None = None
    required_strength: float | None = None

    def allowing(self, target: "Target | None") -> "Candidate":
        """With what a target allows under this family."""
        if target is None or not target.bound_holds:
            return self
        return replace(self, **{name: getattr(target, name) for name in LIMITS})

    @property
    def assumed(self) -> str:
        """What is known or shared, in words."""
        if self.shared and (self.shape != "common" or len(self.shared) > 1):
            return "known shape, " * (self.shape == "known") + f"shared {' and '.join(self.shared)}"
        return self.shape + " shape" * (self.shape != "separate")


@dataclass(frozen=True)
class FittedParameter:
    """An ML estimate. Its error and interval are None where large-sample theory fails."""

    sample: str  # "strength", "stress 2", "shared" and so on
    name: str
    estimate: float
    standard_error: float | None
    interval: tuple[float, float] | None
    method: str | None


@dataclass(frozen=True)
class Known:
    """A strength or a stress that was given, not measured."""

    distribution: Member

    @property
    def parameters(self) -> dict[str, float]:
        fixed = self.distribution.family.fixed_spread
        named = ({"shape": 1 / fixed} if fixed else {}) | self.distribution.parameters
        return {name: float(value) for name, value in named.items()}

    @property
    def family(self) -> str:
        return self.distribution.family.name

    def __str__(self) -> str:
        given = self.distribution
        return f"{given.value:.6g}" if isinstance(given, Fixed) else str(given)

    def as_dict(self) -> dict[str, Any]:
        return _with_parameters({"known": True, "family": self.family}, self.parameters)


@dataclass(frozen=True)
class SampleFit:
    """One sample with its fit. The test is None where fewer than three values failed.

    In `families`, the failure probability is that with only this sample's family changed.
    """

    measurements: Measurements = field(repr=False)
    distribution: Any  # a Member, or None if nothing was fitted
    anderson_darling: float | None
    p_value: float | None
    families: tuple[Candidate, ...] = field(default=(), repr=False)  # the lowest AIC first
    held: tuple[str, ...] = ()  # the parameters that were known
    kolmogorov_smirnov: float | None = None
    ks_p_value: float | None = None

    @property
    def n(self) -> int:
        """The number of units, which without counts is the number of values."""
        return self.measurements.units

    @property
    def parameters(self) -> dict[str, float]:
        return Known(self.distribution).parameters if self.distribution else {}

    @property
    def family(self) -> str:
        return self.distribution.family.name if self.distribution else "none"

    def as_dict(self) -> dict[str, Any]:
        measured = self.measurements
        counts = {"name": measured.name, "n": self.n, "censored": self.n - measured.failures}
        unit = {"unit": measured.unit} if measured.unit else {}
        test = {"anderson_darling": self.anderson_darling, "p_value": self.p_value}
        test |= {"kolmogorov_smirnov": self.kolmogorov_smirnov, "ks_p_value": self.ks_p_value}
        design = measured.design and measured.design.scheme(self.n)
        stated = {
            "sampling": design,
            "held": list(self.held),
            "at_limit": bool(self.distribution and self.distribution.at_limit),
            "pass_fail": measured.pass_fail,
        }
        model = {"family": self.family} | {key: value for key, value in stated.items() if value}
        return _with_parameters(counts | unit | model | test, self.parameters)


def _with_parameters(keys: dict[str, Any], parameters: dict[str, float]) -> dict[str, Any]:
    """A formula's parameter may be called n, and must not hide the size of the sample."""
    taken = {*keys, "families", "role", "held", "unit", "at_limit", "sampling", "pass_fail"}
    return keys | {name + "_" * (name in taken): value for name, value in parameters.items()}


@dataclass(frozen=True)
class Target:
    """The largest factor on the stress at which the lower bound on R still meets `reliability`."""

    reliability: float
    met: bool  # with the stress as it is
    stress_factor: float | None  # None if there is no largest
    allowable_stress: float | None = None  # for one fixed stress
    bound_holds: bool = True  # if not, the method is known to fall short here, and nothing is met
    required_strength: float | None = None  # for one fixed strength
    basis: str | None = None  # "A" or "B", if the allowable stress may be called that basis value
    sought: str | None = None  # the side that was not given, and now stands where the target is met

    @property
    def limit_key(self) -> str:
        """Which of the `LIMITS` says best what the target allows."""
        if self.sought:
            return LIMITS[self.sought == "strength"]
        return next((name for name in LIMITS if getattr(self, name) is not None), LIMITS[-1])

    @property
    def limit(self) -> tuple[str, Any]:
        """That one in words, and its value."""
        return self.limit_key.replace("_", " "), getattr(self, self.limit_key)


@dataclass(frozen=True)
class Answer:
    """What `fit` found. Print it for a report, or show it in Jupyter for a table.

    Attributes
    ----------
    reliability : float
        The estimate of R.
    interval : (float, float)
        Its two-sided interval.
    lower_bound : float
        Its one-sided bound, at the same level.
    failure_probability, failure_interval, failure_upper_bound
        The same for 1 - R, each computed directly.
    level : float
        The confidence level.
    method : str
        The interval that was used, which is never "auto". It is "binomial" for a proof test, and
        "known" if both sides were given, when the interval is just R.
    system : str
        The system, in words.
    family : str
        Its name, or "lognormal:gumbel" if the sides differ, or "none" if nothing was fitted.
    shape : str
        "separate", "common" or "known".
    shared : tuple of str
        The parameters with one value for all the samples.
    strengths, stresses : tuple of SampleFit
        The measured samples. Each has `n`, `parameters`, the fitted `distribution`, the test's
        `anderson_darling` and `p_value`, and its own ranking of `families`.
    known_strengths, known_stresses : tuple of Known
        The sides that were given.
    strength, stress : SampleFit or Known
        The first of each side.
    families : tuple of Candidate
        The families for all the samples together, the lowest AIC first.
    estimates : dict
        R by each of the `estimators` that were asked for.
    intervals : dict
        The two ends of each of the `intervals` that were asked for.
    parameters : tuple of FittedParameter
        Each unknown's `sample`, `name`, `estimate`, `standard_error` and `interval`.
    distribution_free : DistributionFree or None
        For one sample against another or against a fixed value, `reliability` and `interval` with
        no family assumed. Against a value it also has a `lower_bound`.
    paired : DistributionFree or None
        If strengths and stresses come in correlated pairs, the same for the rows that hold.
    target : Target or None
        Whether the target is `met`, its `stress_factor`, and any `allowable_stress`,
        `required_strength` or `basis`.
    warnings : tuple of str
        Doubts about the answer, the gravest first.
    notes : list of str
        What the reader of the file decided by itself.

    Examples
    --------
    >>> import stress_strength as ss
    >>> answer = ss.fit(strength=[3.0, 5.0, 4.0], stress=[0.5, 1.5], family="exponential")
    >>> [round(end, 2) for end in answer.interval]
    [0.3, 0.96]
    >>> round(answer.strength.parameters["scale"], 6), answer.as_dict()["stress"]["n"]
    (4.0, 2)
    """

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
    strengths: tuple[SampleFit, ...] = field(repr=False)
    stresses: tuple[SampleFit, ...] = field(repr=False)
    families: tuple[Candidate, ...] = field(repr=False)
    distribution_free: DistributionFree | None = field(repr=False)
    warnings: tuple[str, ...]
    shared: tuple[str, ...] = ()
    known_strengths: tuple[Known, ...] = field(default=(), repr=False)
    known_stresses: tuple[Known, ...] = field(default=(), repr=False)
    target: Target | None = None
    estimates: dict[str, float] = field(default_factory=dict)
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    parameters: tuple[FittedParameter, ...] = field(default=(), repr=False)
    paired: DistributionFree | None = field(default=None, repr=False)

    @property
    def sides(self) -> dict[str, tuple[SampleFit | Known, ...]]:
        return {
            "strength": self.strengths or self.known_strengths,
            "stress": self.stresses or self.known_stresses,
        }

    @property
    def measured(self) -> list[tuple[str, SampleFit]]:
        """Each sample's role and fit."""
        sides = (("strength", self.strengths), ("stress", self.stresses))
        return [(role, fit) for role, fits in sides for fit in fits]

    @property
    def strength(self) -> Any:
        """The first strength: a `SampleFit`, or `Known`."""
        return self.sides["strength"][0]

    @property
    def stress(self) -> Any:
        """The first stress."""
        return self.sides["stress"][0]

    @property
    def notes(self) -> list[str]:
        """What the reader of the file decided by itself."""
        return list(dict.fromkeys(n for _, fit in self.measured for n in fit.measurements.notes))

    def as_dict(self) -> dict[str, Any]:
        """Plain values for JSON.

        Returns
        -------
        dict
            With the keys that docs/own-data.md lists. `strength` and `stress` are lists if there
            are several.
        """
        plain = {
            name: value
            for name, value in vars(self).items()
            if not name.endswith(("strengths", "stresses"))
        }
        for role, side in self.sides.items():
            listed = [one.as_dict() for one in side]
            for one, entry in zip(side, listed, strict=True):
                if isinstance(one, SampleFit):
                    entry["families"] = [asdict(candidate) for candidate in one.families]
            plain[role] = listed[0] if len(listed) == 1 else listed
        free = self.distribution_free
        return plain | {
            "families": [asdict(candidate) for candidate in self.families],
            "distribution_free": free and asdict(free),
            "paired": self.paired and asdict(self.paired),
            "target": self.target and asdict(self.target),
            "parameters": [asdict(one) for one in self.parameters],
            "notes": self.notes,
        }

    # The numerical modules load without Matplotlib and IPython, so these import when called.

    def plot(self, kind: str = "both") -> Any:
        """Draw the fits with the data.

        Parameters
        ----------
        kind : {"both", "interference", "probability"}, default "both"
            The fitted densities with their overlap, each sample on probability paper, or both.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from stress_strength.extras.fit.plots import plot

        return plot(self, kind)

    def __str__(self) -> str:
        """What `stress-strength fit` prints."""
        from stress_strength.extras.fit import answer_text

        return "\n".join(answer_text.report(self))

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        from stress_strength.extras.fit import answer_text

        printer.text("\n".join(answer_text.sentences(self)))

    def _repr_html_(self) -> str:
        from stress_strength.extras.fit.answer_tables import short_html

        return short_html(self)
