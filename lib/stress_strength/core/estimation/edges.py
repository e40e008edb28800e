"""An unknown end of the support, measured by its gap from the data.

The logarithm of that gap is a coordinate in which no step can cut a value off, and in which both
an end that touches the data and one that runs off to infinity are approached in a straight line.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.estimation.sample import Sample
from stress_strength.core.estimation.unknowns import Unknowns
from stress_strength.core.families.base import Family, Kind, Member
from stress_strength.core.families.expansions import Expansion, pairs
from stress_strength.core.families.parameter import Parameter, Range
from stress_strength.core.sampling.weights import Weights

# Logarithms of gaps: one that is closing, the smallest to search, and one that is closed. A search
# that starts from a closed gap opens it again.
CLOSING, SMALLEST, CLOSED, REOPENED = np.log([1e-5, 1e-11, 1e-15, 1e-2])
USUAL_GAP = 0.1
TAILS = ("below", "above")


def free_edges(assumed: Assumptions) -> dict[str, int]:
    """The unknown parameters that are an end of the support: 0 for the lower, 1 for the upper."""
    return {name: side for name, side in assumed.family.edges.items() if name not in assumed.known}


@dataclass(frozen=True, repr=False)
class Gapped(Family):
    """The `base` family with a gap for each parameter in `gaps`.

    Two known parameters follow for each: the value that the end must stay clear of, and the width
    of the data.
    """

    base: Family
    gaps: tuple[str, ...]

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.base.name

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        gapped = (Parameter(p.name) if p.name in self.gaps else p for p in self.base.parameters)
        more = (Parameter(f"({name} {what})") for name in self.gaps for what in ("bar", "width"))
        return (*gapped, *more)

    @property
    def domain(self) -> Range:
        return self.base.domain

    def _span(self, name: str, values: Mapping[str, Any]) -> tuple[Any, Any, bool]:
        """The value with no gap; how far it goes, at most or for a gap of 1; and if at most."""
        bar, limits = values[f"({name} bar)"], self.base.parameter(name).range
        sign, far = (1, limits.high) if self.base.edges[name] else (-1, limits.low)
        near = np.clip(self.base.reaching(name, bar, values), limits.low, limits.high)
        if math.isfinite(far):
            return near, far - near, True
        moved = self.base.reaching(name, bar + sign * values[f"({name} width)"], values)
        return near, moved - self.base.reaching(name, bar, values), False

    def plain(self, values: Sequence[Any]) -> list[Any]:
        """The parameters of the base family."""
        named = dict(zip(self.names, values, strict=True))
        for name in self.gaps:
            (near, span, bounded), gap = self._span(name, named), named[name]
            far = near + span
            named[name] = (
                np.where(gap < 1, near + span * gap / (1 + gap), far - span / (1 + gap))
                if bounded
                else near + span * gap
            )
        return [named[name] for name in self.base.names]

    def gapped(self, values: Sequence[Any], known: Mapping[str, Any]) -> list[Any]:
        """The inverse of `plain`. An end that cuts into the data gets the usual gap."""
        named = {**known, **dict(zip(self.base.names, values, strict=True))}
        found = dict(named)
        for name in self.gaps:
            near, span, bounded = self._span(name, named)
            share = (named[name] - near) / span
            gap = share / (1 - share) if bounded else share
            usual = USUAL_GAP * np.minimum(
                1, known[f"({name} width)"] / np.abs(span) if bounded else 1
            )
            found[name] = np.where((gap > 0) & (gap < np.inf), gap, usual)
        return [found[name] for name in self.names]

    def log(self, kind: Kind, x: Array, values: Sequence[Any]) -> Array:
        return self.base.log(kind, x, self.plain(values))

    def quantile(self, logit: Array, values: Sequence[Any]) -> Array:
        return self.base.quantile(logit, self.plain(values))

    def support(self, values: Sequence[Any]) -> tuple[Any, Any]:
        return self.base.support(self.plain(values))

    def units(self, values: Sequence[Any]) -> list[Any]:
        base_units = zip(self.base.names, self.base.units(self.plain(values)), strict=True)
        return [1.0 if name in self.gaps else unit for name, unit in base_units]

    def expansion(
        self, kind: Kind, x: Array, values: Sequence[Any], free: Sequence[int]
    ) -> Expansion:
        if not self.base.has_exact_derivatives(kind, free):
            return super().expansion(kind, x, values, free)
        plain, named = self.plain(values), dict(zip(self.names, values, strict=True))
        expansion = self.base.expansion(kind, x, plain, free)
        rates: list[Any] = [1.0] * len(free)
        bends: list[Any] = [0.0] * len(free)
        for k, j in enumerate(free):
            if (name := self.names[j]) in self.gaps:
                (_, span, bounded), gap = self._span(name, named), values[j]
                limits = self.base.parameters[j].range
                rates[k] = span * gap / (1 + gap * bounded) ** 2 / limits.rate(plain[j])
                curved = (1 - gap * bounded) / (1 + gap * bounded)
                bends[k] = rates[k] * (curved - rates[k] * limits.bend(plain[j]))
        second = [
            one * (rates[a] * rates[b]) + (expansion.first[a] * bends[a] if a == b else 0.0)
            for one, (a, b) in zip(expansion.second, pairs(len(free)), strict=True)
        ]
        return Expansion(
            expansion.value,
            [one * rate for one, rate in zip(expansion.first, rates, strict=True)],
            second,
        )

    def guesses(self, landmarks: Array, known: Mapping[str, Any]) -> Iterator[list[Any]]:
        base_known = {name: value for name, value in known.items() if name in self.base.names}
        return (self.gapped(guess, known) for guess in self.base.guesses(landmarks, base_known))


def without_gaps(member: Member) -> Member:
    family = member.family
    return family.base.member(family.plain(member.values)) if isinstance(family, Gapped) else member


def point_of(unknowns: Unknowns, fits: Sequence[Any]) -> Array:
    """That of fits which have no gaps, among unknowns that may."""
    members = [fit.exact for fit in fits]
    for i, assumed in enumerate(unknowns.assumptions):
        if isinstance(assumed.family, Gapped):
            members[i] = assumed.family.member(
                assumed.family.gapped(members[i].values, assumed.known)
            )
    return unknowns.point(members)


def extreme(sample: Sample, side: int) -> Array:
    """The value that an end of the support must stay clear of, in each row.

    A unit that is only known to lie above some value says nothing against a higher lower end.
    """
    idle, farther = (("above", np.fmin), ("below", np.fmax))[side]
    bars = [np.where(w > 0, sample.values, np.nan) for k, w in sample.weights.terms() if k != idle]
    return farther.reduce(np.hstack(bars), axis=1, initial=np.nan)


def _bar(
    group: Sequence[Sample], sample: Sample, name: str, shared: Sequence[str], side: int
) -> Array:
    holders = [one for one in group if name in one.family.edges] if name in shared else [sample]
    return (np.fmax if side else np.fmin).reduce([extreme(one, side) for one in holders])


def _width(x: Array) -> Array:
    """Between the quartiles, or else between the extremes, or else the size of the values."""
    least, low, high, most = np.quantile(x, [0, 0.25, 0.75, 1], axis=1)
    return np.select([high > low, most > least], [high - low, most - least], np.abs(most))


def with_gaps(group: Sequence[Sample], shared: Sequence[str], *, inside: bool) -> list[Sample]:
    """The samples with a gap for each unknown end, from the nearest value if all must be `inside`.

    If they need not be, an end without bounds is measured from the farthest value.
    """
    found = []
    for sample in group:
        family, known, gaps = sample.family, dict(sample.known), []
        for name, side in free_edges(sample.assumptions).items():
            # SciPy's scale is an end only together with a loc, which the others may not share.
            alone = np.isfinite(family.reaching(name, np.ones(1), sample.known)).all()
            if (inside or not family.parameter(name).range.bounded) and (
                alone or name not in shared
            ):
                gaps.append(name)
                x = np.hstack([one.values for one in (group if name in shared else [sample])])
                known[f"({name} bar)"] = _bar(
                    group, sample, name, shared, side if inside else 1 - side
                )
                known[f"({name} width)"] = _width(x)
        found.append(
            sample.with_assumptions(family=Gapped(family, tuple(gaps)), known=known)
            if gaps
            else sample
        )
    return found


def are_gaps(unknowns: Unknowns) -> Array:
    """One flag for each coordinate."""
    families = [(unknowns.assumptions[i].family, j) for i, j in unknowns.owners]
    return np.array(
        [isinstance(family, Gapped) and family.names[j] in family.gaps for family, j in families]
    )


def with_extremes_censored(
    group: Sequence[Sample], shared: Sequence[str], *, both: bool = False
) -> list[Sample]:
    """The failures next to each unknown end, taken only to lie at their value or nearer that end.

    Their density may grow without bound as the end closes in, while that probability falls to
    zero. With `both`, one unit at each other extreme is treated alike, if no unit lies beyond it.
    """
    found = []
    for sample in group:
        if sample.weights.pass_fail:  # no value is exact to begin with
            found.append(sample)
            continue
        weights = {"below": 0.0, "above": 0.0} | dict(sample.weights.terms())
        bars = {
            s: _bar(group, sample, n, shared, s) for n, s in free_edges(sample.assumptions).items()
        }
        # With one more unknown, an end that could touch the data takes away the bias alone.
        others = np.full((sample.rows, 1), both)
        for side, bar in () if sample.assumptions.may_have_ridges else bars.items():
            beyond = (sample.values == bar[:, None]) * weights[TAILS[side]]
            others &= (beyond > 0).any(axis=1, keepdims=True)
        for side, tail in enumerate(TAILS):
            bar = extreme(sample, side)
            at_bar = sample.values == bar[:, None]
            moved = at_bar * weights["density"]
            one_unit = moved / np.maximum(moved.sum(axis=1, keepdims=True), 1)
            one_unit *= others & ~(at_bar * weights[tail] > 0).any(axis=1, keepdims=True)
            moved = np.where((bar == bars.get(side, np.nan))[:, None], moved, one_unit)
            weights |= {"density": weights["density"] - moved, tail: weights[tail] + moved}
        kept = Weights(
            **{k: w if k == "density" or np.any(w) else None for k, w in weights.items()}
        )
        found.append(Sample(sample.assumptions, sample.values, kept))
    return found
