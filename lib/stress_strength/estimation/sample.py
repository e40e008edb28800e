"""Replicated samples, as the estimators see them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from stress_strength.arrays import Array
from stress_strength.errors import InputError
from stress_strength.probability.families import Distribution, Family
from stress_strength.probability.laws import ExtremeValue

T = TypeVar("T")


@dataclass(frozen=True)
class Assumptions:
    """What an estimator is told: the family, any known parameter, and a guess at the location."""

    family: Family
    location: float | None = None
    spread: float | None = None
    guess: float | None = None

    @classmethod
    def knowing(cls, family: Family, **known: float) -> "Assumptions":
        """From parameters under the family's own names, such as ``shape=2``."""
        converted = {name: family.convert(name, value) for name, value in known.items()}
        values = {family.roles[name]: value for name, value in converted.items()}
        return cls(family, values.get("location"), values.get("spread", family.fixed_spread))

    @property
    def unknowns(self) -> int:
        return (self.location is None) + (self.spread is None)


class Sample:
    """An array of shape (replications, n), with the forms of it that estimators share.

    Values are held standardised by a `frame`, which takes any known parameter as its own.
    That spares a simulation two transforms a value, and makes every fit free of the unit.

    >>> from stress_strength import weibull
    >>> Sample.of([[3.0, 1.0, 2.0]], weibull).values.round(12).tolist()
    [[3.0, 1.0, 2.0]]
    """

    # What `assuming` replaces. All else is in __dict__, which its copies share.
    __slots__ = ("__dict__", "_results", "assumptions")

    def __init__(
        self,
        assumptions: Assumptions,
        frame: Distribution,
        *,
        standard: Array | None = None,
        hazards: Array | None = None,
        censored: Array | None = None,
    ) -> None:
        self.assumptions, self.frame, self.family = assumptions, frame, assumptions.family
        self.censored = censored
        if standard is not None:
            self.standard = standard
        if hazards is not None:
            self.hazards = hazards
        self.rows, self.n = (self.standard if hazards is None else hazards).shape
        self._results: dict[Any, Any] = {}

    @classmethod
    def of(cls, values: Any, family: Family, *, censored: Any = None, **known: float) -> "Sample":
        """From measurements of shape (n,) or (replications, n); keywords give known parameters."""
        x = np.atleast_2d(np.asarray(values, dtype=float))
        if x.ndim != 2 or x.size == 0 or not np.isfinite(x).all():
            raise InputError("values must be finite numbers, of shape (n,) or (replications, n)")
        if family.logarithmic and (x <= 0).any():
            raise InputError(f"values must be positive for the {family.name} family")
        told, t = Assumptions.knowing(family, **known), family.straighten(x)
        width = t.std(axis=1)
        spread = np.where(width > 0, width, 1.0) if told.spread is None else told.spread
        # Measuring from the far end keeps the hazards from overflowing.
        end = t.min(axis=1) if family.law == ExtremeValue(-1) else t.max(axis=1)
        frame = Distribution(family, end if told.location is None else told.location, spread)
        column = frame.take((slice(None), None))
        flags = None if censored is None else np.broadcast_to(np.asarray(censored, bool), x.shape)
        return cls(
            told,
            frame,
            standard=(t - column.location) / column.spread,
            censored=flags if flags is not None and flags.any() else None,
        )

    @property
    def sign(self) -> int:
        """+1 for the Weibull families and -1 for their inverses."""
        if not isinstance(self.family.law, ExtremeValue):
            raise InputError(f"{self.family.name} is neither Weibull nor inverse Weibull")
        return self.family.law.sign

    @cached_property
    def standard(self) -> Array:
        """The straightened values, less the frame's location, over its spread."""
        logs = np.log(self.hazards)
        return logs if self.sign > 0 else -logs

    @cached_property
    def hazards(self) -> Array:
        """(x / scale)^±shape in the frame: exponential, if the frame's shape is right."""
        return np.exp(self.sign * self.standard)

    @cached_property
    def values(self) -> Array:
        """The values in their own unit."""
        return self.frame.take((slice(None), None)).value_at(self.standard)

    @cached_property
    def ordered(self) -> Array:
        """`standard`, ascending along each row."""
        return np.sort(self.standard, axis=1)

    @cached_property
    def ordered_hazards(self) -> Array:
        # Positive floats have the order of their bits, and integers sort more quickly.
        return np.sort(self.hazards.view(np.int64), axis=1).view(float)

    @cached_property
    def total_hazard(self) -> Array:
        return self.hazards @ np.ones(self.n)

    def once(self, function: Callable[["Sample"], T]) -> T:
        """`function(self)`, computed on first use only."""
        result = self._results[function] if function in self._results else function(self)
        if result is not self:  # a cycle would hold the arrays until the collector next ran
            self._results[function] = result
        return result

    def fitted(self, location: Any, spread: Any = 1.0) -> Distribution:
        """The members that have this location and spread in the frame."""
        return self.frame.moved(location, spread)

    def fitted_rate(self, rate: Array) -> Distribution:
        """The members under which `hazards` is exponential with this rate."""
        return self.fitted(-self.sign * np.log(rate))

    def with_hazards(self, hazards: Array) -> "Sample":
        """Other values in the same frame."""
        return Sample(self.assumptions, self.frame, hazards=hazards)

    def about(self, fit: Distribution) -> "Sample":
        """The same values, standardised by one fit for each replication."""
        slope = np.reshape(self.frame.spread / fit.spread, (-1, 1))
        offset = np.reshape((fit.location - self.frame.location) / fit.spread, (-1, 1))
        standard = slope * self.standard - offset
        return Sample(self.assumptions, fit, standard=standard, censored=self.censored)

    def assuming(self, **changes: float | None) -> "Sample":
        """The same values with another guess, or with a known parameter forgotten (None)."""
        if any(changes.get(role) is not None for role in ("location", "spread")):
            raise InputError("assuming can forget a known parameter, but not declare one")
        other = object.__new__(Sample)
        other.__dict__, other._results = self.__dict__, {}
        other.assumptions = replace(self.assumptions, **changes)  # type: ignore[arg-type]
        return other
