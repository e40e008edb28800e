"""Replicated samples as the estimators see them: plain, or framed for the fast path."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from stress_strength.arrays import Array
from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.families.base import Family, Member
from stress_strength.core.families.laws import ExtremeValue
from stress_strength.core.families.location_scale import Distribution, LocationScale
from stress_strength.core.sampling.design import Design, Plain
from stress_strength.core.sampling.weights import COMPLETE, Weights
from stress_strength.errors import InputError

T = TypeVar("T")


class Sample:
    """What an estimator is given: one sample for each replication, and what is assumed of them.

    A simulation makes these itself. To try an estimator on values of your own, use `Sample.of`.

    Parameters
    ----------
    assumptions : Assumptions
        The family, with any known parameters, guess and priors.
    values : array of shape (replications, n)
        One sample to a row.
    weights : Weights, optional
        Each value's weights on ln f, ln F and ln S in the log likelihood. By default every value
        is one unit, seen exactly.

    Attributes
    ----------
    family : Family
        The family to fit.
    known : dict
        The parameters that are not to be estimated, with their values.
    rows, n : int
        The shape of `values`.
    ascending : array
        `values`, sorted along each row.
    censored : array of bool, or None
        True for each value at which nothing failed.
    failures : array
        How many units were seen exactly, in each replication.
    weights : Weights
        Its `density`, `below` and `above` are those weights, with None for zero. So in a life
        test, `above` counts the units withdrawn at each value.
    design, size
        How a simulated sample was drawn, and at what sample size. Otherwise they are None.

    Examples
    --------
    >>> import stress_strength as ss
    >>> sample = ss.Sample.of([[3, 1, 2], [6, 5, 4]], ss.weibull)
    >>> sample.ascending.round(6).tolist()
    [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]
    """

    # What `with_assumptions` replaces. All else is in __dict__, which its copies share.
    __slots__ = ("__dict__", "_results", "assumptions")
    design: Design | None = None
    size: int | None = None
    frame: Any = None

    def __init__(
        self, assumptions: Assumptions, values: Array, weights: Weights = COMPLETE
    ) -> None:
        self.assumptions, self.values, self.weights = assumptions, values, weights
        self.rows, self.n = values.shape
        self._results: dict[Any, Any] = {}

    @classmethod
    def of(
        cls, values: Any, family: Family, *, censored: Any = None, counts: Any = None, **known: Any
    ) -> Any:
        """A sample from measurements.

        Parameters
        ----------
        values : array of shape (n,) or (replications, n)
            Finite, and within the family's range.
        family : Family
            The family to fit.
        censored : array of bool, optional
            True for each value that is known only to be exceeded.
        counts : array, optional
            The units behind each value.
        **known : float
            Parameters that are not to be estimated, under the family's names.

        Returns
        -------
        Sample

        Examples
        --------
        >>> import stress_strength as ss
        >>> sample = ss.Sample.of([4, 5, 6], ss.weibull, censored=[0, 0, 1], shape=2)
        >>> sample.known, sample.failures.tolist()
        ({'shape': 2}, [2.0])
        """
        x = np.atleast_2d(np.asarray(values, dtype=float))
        if x.ndim != 2 or x.size == 0 or not np.isfinite(x).all():
            raise InputError("values must be finite numbers, of shape (n,) or (replications, n)")
        if not family.domain.contains(x).all():
            within = str(family.domain).replace("a positive number", "positive")
            raise InputError(f"values must be {within} for the {family.name} family")
        flags = None if censored is None else np.broadcast_to(np.asarray(censored, bool), x.shape)
        if counts is not None:
            counts = np.broadcast_to(np.asarray(counts, float), x.shape)
            if not (np.isfinite(counts) & (counts > 0)).all():
                raise InputError("counts must be positive numbers")
        weights = Weights.of(
            flags if flags is not None and flags.any() else None,
            counts if counts is not None and (counts != 1).any() else None,
        )
        return cls.weighted(Assumptions.knowing(family, **known), x, weights)

    @staticmethod
    def weighted(told: Assumptions, values: Array, weights: Weights = COMPLETE) -> "Sample":
        """From unchecked values, on the fast path if the family has one."""
        return _kind_for(told.family)._of_values(told, values, weights)

    @staticmethod
    def drawn(
        told: Assumptions,
        true: Member,
        design: Design,
        rng: Generator,
        rows: int,
        size: int,
    ) -> "Sample":
        """Simulated from one true member, or from one for each row."""
        sample = _kind_for(true.family)._of_design(told, true, design, rng, (rows, size))
        sample.design, sample.size = design, size
        return sample

    @classmethod
    def _of_values(cls, assumed: Assumptions, values: Array, weights: Weights) -> "Sample":
        return Sample(assumed, values, weights)

    @classmethod
    def _of_design(
        cls, assumed: Assumptions, true: Any, design: Design, rng: Generator, shape: tuple[int, int]
    ) -> "Sample":
        if design == Plain():
            return Sample(assumed, true.column.draw(rng, shape))
        logits, weights = design.draw(true, rng, *shape)
        return Sample(assumed, true.column.quantile(logits), weights)

    @classmethod
    def of_standard(
        cls, assumed: Assumptions, true: Any, standard: Array, weights: Weights
    ) -> "Sample":
        """From values that were drawn from the `standard_law` of the `true` members."""
        return Sample(assumed, standard, weights)

    def about(self, fit: Any) -> Any:
        """The same values, standardised by one fit for each replication if the family can be."""
        return self

    @property
    def standard(self) -> Array:
        """The values as they are worked with. Only a frame changes them."""
        return self.values

    def standard_law(self, fit: Member) -> Any:
        """The distribution of the `standard` values, in a sample that is `about` this fit."""
        return fit.column

    @property
    def family(self) -> Any:
        return self.assumptions.family

    @property
    def known(self) -> Mapping[str, Any]:
        """The parameters that are not to be estimated."""
        return self.assumptions.known

    @cached_property
    def censored(self) -> Any:
        """True for each value at which nothing failed; None for a design that has no such value."""
        if self.weights.above is None or not np.ndim(self.weights.density):
            return None
        return np.broadcast_to(self.weights.density == 0, (self.rows, self.n))

    @cached_property
    def failures(self) -> Array:
        """How many units were seen exactly, or failed a pass-fail test, in each replication."""
        density = self.weights.below if self.weights.pass_fail else self.weights.density
        return np.full(self.rows, density.sum(axis=-1) if np.ndim(density) else self.n * density)

    @cached_property
    def ascending(self) -> Array:
        """`values`, sorted along each row."""
        return np.sort(self.values, axis=1)

    def in_order(self) -> "Sample":
        """With each row ascending. A life test's values are so already, beside their weights."""
        return Sample(self.assumptions, self.ascending) if self.weights.complete else self

    def once(self, function: Callable[[Any], T]) -> T:
        """`function(self)`, computed on first use only."""
        result = self._results[function] if function in self._results else function(self)
        if result is not self:  # a cycle would hold the arrays until the collector next ran
            self._results[function] = result
        return result

    def take(self, rows: Any) -> "Sample":
        """Some of the replications, by their numbers or a slice."""
        taken = Sample(self.assumptions.take(rows), self.values[rows], self.weights.take(rows))
        taken.design, taken.size = self.design, self.size
        return taken

    def with_assumptions(self, **changes: Any) -> Any:
        """The same values under other assumptions, such as ``known={}``."""
        other = object.__new__(type(self))
        other.__dict__, other._results = self.__dict__, {}
        other.assumptions = replace(self.assumptions, **changes)
        return other


class FramedSample(Sample):
    """The fast path: values of a location-scale family, standardised by a `frame`.

    The frame is a member that has any known parameter. It spares a simulation two transforms a
    value, and makes every fit free of the unit.
    """

    __slots__ = ()

    def __init__(
        self,
        assumptions: Assumptions,
        frame: Distribution,
        *,
        standard: Array | None = None,
        hazards: Array | None = None,
        censored: Array | None = None,
        weights: Weights | None = None,
    ) -> None:
        self.assumptions, self.frame = assumptions, frame
        self.weights, self._given_as_hazards = weights or Weights.of(censored), standard is None
        if standard is not None:
            self.standard = standard
        if hazards is not None:
            self.hazards = hazards
        self.rows, self.n = (self.standard if hazards is None else hazards).shape
        self._results = {}

    @classmethod
    def _of_values(cls, assumed: Assumptions, values: Array, weights: Weights) -> Sample:
        family = assumed.family
        t = family.straighten(values)
        width = t.std(axis=1)
        spread = np.where(width > 0, width, 1.0) if assumed.spread is None else assumed.spread
        # Measuring from the far end keeps the hazards from overflowing.
        end = t.min(axis=1) if family.law == ExtremeValue(-1) else t.max(axis=1)
        frame = Distribution(family, end if assumed.location is None else assumed.location, spread)
        standard = (t - frame.column.location) / frame.column.spread
        return cls(assumed, frame, standard=standard, weights=weights)

    @classmethod
    def _of_design(
        cls, assumed: Assumptions, true: Any, design: Design, rng: Generator, shape: tuple[int, int]
    ) -> Sample:
        law = true.family.law
        if not isinstance(design, Plain):
            logits, weights = design.draw(true, rng, *shape)
            return cls(assumed, true, standard=law.quantile(logits), weights=weights)
        if isinstance(law, ExtremeValue) and not design.censoring:
            return cls(assumed, true, hazards=rng.standard_exponential(shape))
        z = law.draw(rng, shape)
        if not design.censoring:
            return cls(assumed, true, standard=z)
        limit = law.isf(design.censoring)
        return cls(assumed, true, standard=np.minimum(z, limit), censored=z > limit)

    @classmethod
    def of_standard(
        cls, assumed: Assumptions, true: Any, standard: Array, weights: Weights
    ) -> Sample:
        return cls(assumed, true, standard=standard, weights=weights)

    def standard_law(self, fit: Member) -> Any:
        return self.family.law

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
    def values(self) -> Array:  # type: ignore[override]
        frame = self.frame.column
        if self.family.fixed_spread == 0.5 and self._given_as_hazards:
            roots = np.sqrt(self.hazards)  # a twentieth of the cost of a logarithm and its inverse
            return np.exp(frame.location) * (roots if self.sign > 0 else 1 / roots)
        return frame.value_at(self.standard)

    @cached_property
    def ordered(self) -> Array:
        """`standard`, ascending along each row."""
        return np.sort(self.standard, axis=1)

    @cached_property
    def ordered_hazards(self) -> Array:
        return np.sort(self.hazards, axis=1)

    @cached_property
    def total_hazard(self) -> Array:
        return self.hazards @ np.ones(self.n)

    def fitted(self, location: Any, spread: Any = 1.0) -> Distribution:
        """The members that have this location and spread in the frame."""
        return self.frame.moved(location, spread)

    def fitted_rate(self, rate: Array) -> Distribution:
        """The members under which `hazards` is exponential with this rate."""
        return self.fitted(-self.sign * np.log(rate))

    def _like(self, frame: Distribution, standard: Array, weights: Weights) -> "FramedSample":
        other = FramedSample(self.assumptions, frame, standard=standard, weights=weights)
        other.design, other.size = self.design, self.size
        return other

    def in_order(self) -> "FramedSample":
        return self._like(self.frame, self.ordered, self.weights) if self.weights.complete else self

    def take(self, rows: Any) -> "FramedSample":
        return self._like(self.frame.take(rows), self.standard[rows], self.weights.take(rows))

    def about(self, fit: Any) -> "FramedSample":
        slope = np.reshape(self.frame.spread / fit.spread, (-1, 1))
        offset = np.reshape((fit.location - self.frame.location) / fit.spread, (-1, 1))
        return self._like(fit, slope * self.standard - offset, self.weights)

    def in_standard_units(self) -> Sample:
        """The standard values as a sample of their own, whose fits `fitted` takes back."""
        assumed = self.assumptions
        known = {"location": (assumed.location, 0.0), "spread": (assumed.spread, 1.0)}
        line = LocationScale("standard", self.family.law, False, ("location", "spread"))
        held = {name: value for name, (stated, value) in known.items() if stated is not None}
        return Sample(Assumptions(line, held), self.standard, self.weights)


def _kind_for(family: Family) -> type[Sample]:
    return FramedSample if family.is_location_scale else Sample


def in_one_frame(group: Sequence[Any], shared: Sequence[str]) -> list[FramedSample] | None:
    """The samples with a common spread in their frames, if the fast path can fit them together."""
    first, *rest = group
    if not all(one.frame for one in group):
        return None
    roles = [first.family.roles.get(name) for name in shared]
    if rest and (roles != ["spread"] or any(one.family != first.family for one in rest)):
        return None
    return [first, *(one.about(replace(one.frame, spread=first.frame.spread)) for one in rest)]
