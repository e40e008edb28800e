"""Families as location-scale laws after a transform, and their members."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.errors import InputError, suggestion
from stress_strength.probability.laws import ExtremeValue, Gaussian, Law, SciPyLaw

SHAPE_AND_SCALE = {"shape": "spread", "scale": "location"}


@dataclass(frozen=True)
class Family:
    """Variables with X (or ln X) = location + spread * Z, where Z follows a standard law.

    Calling a family gives a member. Shape is 1 / spread and scale is exp(location).

    >>> float(weibull(shape=2, scale=3).cdf(3.0).round(4))
    0.6321
    """

    name: str
    law: Law
    logarithmic: bool = True
    direct_names: tuple[str, str] | None = None  # for location and spread, if not scale and shape
    fixed_spread: float | None = None

    @classmethod
    def from_scipy(cls, name: str, law: Any, *, logarithmic: bool) -> "Family":
        """A family from the frozen SciPy distribution of Z, which must cover the real line.

        Its parameters are shape and scale if logarithmic, and otherwise location and scale.
        """
        if tuple(law.support()) != (-np.inf, np.inf):
            raise InputError(f"law of the family {name!r} must cover the whole real line")
        return cls(name, SciPyLaw(law), logarithmic, None if logarithmic else ("location", "scale"))

    @property
    def roles(self) -> dict[str, str]:
        """Each parameter's name, and whether it sets the "location" or the "spread"."""
        if self.direct_names:
            return dict(zip(self.direct_names, ("location", "spread"), strict=True))
        return {"scale": "location"} if self.fixed_spread else SHAPE_AND_SCALE

    def convert(self, name: str, value: Any) -> Any:
        """The location or spread that one parameter's value stands for."""
        if name not in self.roles:
            raise InputError(f"{self.name} has no {name!r}; {suggestion(name, self.roles)}")
        if np.ndim(value) == 0:
            signed = self.direct_names and self.roles[name] == "location"
            if not np.isfinite(value) or not (signed or value > 0):
                kind = "finite" if signed else "positive"
                raise InputError(f"{name} must be a {kind} number, not {value}")
        if self.direct_names:
            return value
        return 1 / value if name == "shape" else np.log(value)

    def __call__(self, **parameters: Any) -> "Distribution":
        converted = {name: self.convert(name, value) for name, value in parameters.items()}
        if missing := [name for name in self.roles if name not in parameters]:
            raise InputError(f"{self.name} needs {' and '.join(missing)}")
        values = {role: converted[name] for name, role in self.roles.items()}
        return Distribution(self, values["location"], values.get("spread", self.fixed_spread))

    def straighten(self, x: Any) -> Array:
        """The transform under which the family is location-scale."""
        if not self.logarithmic:
            return np.asarray(x)
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x, 0.0))

    def unstraighten(self, t: Any) -> Array:
        return np.exp(t) if self.logarithmic else np.asarray(t)


@dataclass(frozen=True)
class Distribution:
    """A member of a family, or one member per replication when location and spread are arrays."""

    family: Family
    location: Any
    spread: Any

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters under the family's own names."""
        if self.family.direct_names:
            return dict(zip(self.family.direct_names, (self.location, self.spread), strict=True))
        values = {"shape": 1 / self.spread, "scale": np.exp(self.location)}
        return {name: values[name] for name in self.family.roles}

    def times(self, factor: float) -> "Distribution":
        """The distribution of factor * X."""
        if self.family.logarithmic:
            return replace(self, location=self.location + np.log(factor))
        return replace(self, location=self.location * factor, spread=self.spread * factor)

    def moved(self, by: Any, times: Any = 1.0) -> "Distribution":
        """With the location shifted `by` spreads, and the spread multiplied by `times`."""
        return Distribution(self.family, self.location + self.spread * by, self.spread * times)

    def take(self, rows: Any) -> "Distribution":
        """Some of the members."""
        location, spread = (
            value[rows] if np.ndim(value) else value for value in (self.location, self.spread)
        )
        return Distribution(self.family, location, spread)

    def standardise(self, x: Any) -> Array:
        return (self.family.straighten(x) - self.location) / self.spread

    def value_at(self, z: Any) -> Array:
        return self.family.unstraighten(self.location + self.spread * z)

    @np.errstate(over="ignore")
    def cdf(self, x: Any) -> Array:
        return self.family.law.cdf(self.standardise(x))

    @np.errstate(over="ignore")
    def sf(self, x: Any) -> Array:
        return self.family.law.sf(self.standardise(x))

    @np.errstate(all="ignore")
    def logpdf(self, x: Any) -> Array:
        z = self.standardise(x)
        jacobian = self.family.straighten(x) if self.family.logarithmic else 0.0
        log_density = self.family.law.logpdf(z) - np.log(self.spread) - jacobian
        return np.where(np.isfinite(z), log_density, -np.inf)

    def pdf(self, x: Any) -> Array:
        return np.exp(self.logpdf(x))

    def ppf(self, p: Any) -> Array:
        return self.value_at(self.family.law.ppf(p))

    def isf(self, p: Any) -> Array:
        return self.value_at(self.family.law.isf(p))

    def support(self) -> tuple[float, float]:
        return (0.0 if self.family.logarithmic else -np.inf, np.inf)

    def __str__(self) -> str:
        if np.ndim(self.location) or np.ndim(self.spread):
            return f"{self.family.name} distributions"
        values = ", ".join(f"{name} {value:.6g}" for name, value in self.parameters.items())
        return f"{self.family.name}({values})"


weibull = Family("weibull", ExtremeValue(+1))
rayleigh = Family("rayleigh", ExtremeValue(+1), fixed_spread=0.5)
exponential = Family("exponential", ExtremeValue(+1), fixed_spread=1.0)
inverse_weibull = Family("inverse_weibull", ExtremeValue(-1))
inverse_rayleigh = Family("inverse_rayleigh", ExtremeValue(-1), fixed_spread=0.5)
lognormal = Family("lognormal", Gaussian(), direct_names=("mu", "sigma"))
normal = Family("normal", Gaussian(), logarithmic=False, direct_names=("mean", "sd"))

FAMILIES = (weibull, rayleigh, exponential, inverse_weibull, inverse_rayleigh, lognormal, normal)
