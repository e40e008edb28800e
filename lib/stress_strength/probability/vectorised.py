"""System probabilities for whole arrays of members of the lib's families."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from stress_strength.arrays import Array
from stress_strength.probability import adaptive
from stress_strength.probability.closed_forms import closed_form, pair_up
from stress_strength.probability.families import Distribution
from stress_strength.probability.systems import ONE_COMPONENT, Cascade, SOutOfK, System, UnitChances
from stress_strength.probability.trapezoid import STRICT, Accuracy, expectation, natural_step


@np.errstate(all="ignore")
def probabilities(
    strengths: Sequence[Distribution],
    stresses: Sequence[Distribution],
    system: System,
    *,
    failure: bool,
    accuracy: Accuracy = STRICT,
) -> Array:
    """P(fails) or P(holds), shape (rows,); NaN where a row's parameters are not valid."""
    everyone = [*strengths, *stresses]
    valid = np.ones(1, dtype=bool)
    for member in everyone:
        valid = valid & np.isfinite(member.location + member.spread) & (member.spread > 0)
    values = closed_form(strengths, stresses, system, failure)
    if values is not None:
        return np.where(valid, np.minimum(values, 1.0), np.nan)

    rows = np.flatnonzero(valid)
    everyone = [_rows_of(member, len(valid), rows) for member in everyone]
    strengths, stresses = everyone[: len(strengths)], everyone[len(strengths) :]
    if isinstance(system, Cascade):
        units = [_unit(x, y, system, accuracy) for x, y in pair_up(strengths, stresses)]
        found = system.combine(units)[failure]
    else:
        found = _s_out_of_k(strengths[0], stresses, system, failure, accuracy)
    for row in np.flatnonzero(np.isnan(found)):
        found[row] = adaptive.probability(
            [x.take(row) for x in strengths],
            [y.take(row) for y in stresses],
            system,
            failure=failure,
        )
    values = np.full(len(valid), np.nan)
    values[rows] = np.minimum(found, 1.0)
    return values


def _rows_of(member: Distribution, count: int, rows: Array) -> Distribution:
    zeros = np.zeros(count)
    return Distribution(member.family, member.location + zeros, member.spread + zeros).take(rows)


def _s_out_of_k(
    strength: Distribution,
    stresses: Sequence[Distribution],
    system: SOutOfK,
    failure: bool,
    accuracy: Accuracy,
) -> Array:
    def given_strength(*standard: Array) -> Array:
        """Whether some stress exceeds the system's strength, summed by which does so first."""
        laws = [stress.family.law for stress in stresses]
        chance = laws[0].sf(standard[0]) if failure else laws[0].cdf(standard[0])
        for law, z in zip(laws[1:], standard[1:], strict=True):
            chance = law.sf(z) + law.cdf(z) * chance if failure else law.cdf(z) * chance
        return chance

    def given_stress(z: Array) -> Array:
        law = strength.family.law
        return (system.fails if failure else system.holds)(law.sf(z), law.cdf(z))

    # Integrating over the narrower variable leaves a gentle integrand.
    stress, over_stress = stresses[0], np.zeros(len(strength.spread), dtype=bool)
    if len(stresses) == 1 and stress.family.logarithmic != strength.family.logarithmic:
        over_stress[:] = stress.family.logarithmic
    elif len(stresses) == 1:
        stress_width = stress.spread * natural_step(stress.family.law, ONE_COMPONENT)
        strength_width = strength.spread * natural_step(strength.family.law, system)
        over_stress = 1.5 * stress_width < strength_width
    values = np.empty(len(over_stress))
    if over_stress.any():
        x, y = strength.take(over_stress), stress.take(over_stress)
        values[over_stress] = _average(y, ONE_COMPONENT, [x], system, given_stress, accuracy)
    if not over_stress.all():
        x, ys = strength.take(~over_stress), [y.take(~over_stress) for y in stresses]
        values[~over_stress] = _average(x, system, ys, ONE_COMPONENT, given_strength, accuracy)
    return values


def _unit(
    strength: Distribution, stress: Distribution, system: Cascade, accuracy: Accuracy
) -> UnitChances:
    trio = (strength, strength.times(system.standby_ratio), stress)
    alike = strength.family.logarithmic == stress.family.logarithmic
    narrow = alike & (8 * np.maximum(strength.spread, trio[1].spread) < stress.spread)
    chances = np.empty((3, len(narrow)))
    for rows, integrate in ((narrow, _unit_over_strengths), (~narrow, _unit_over_stress)):
        if rows.any():
            chances[:, rows] = integrate(*(one.take(rows) for one in trio), accuracy=accuracy)
    return UnitChances(*chances)


def _unit_over_stress(*trio: Distribution, accuracy: Accuracy) -> list[Array]:
    """The chances that a unit holds, is rescued and is lost, from (strength, standby, stress)."""
    law = trio[0].family.law
    chances = (
        lambda unit, _: law.sf(unit),
        lambda unit, standby: law.cdf(unit) * law.sf(standby),
        lambda unit, standby: law.cdf(unit) * law.cdf(standby),
    )
    return [_average(trio[2], ONE_COMPONENT, trio[:2], ONE_COMPONENT, f, accuracy) for f in chances]


def _unit_over_strengths(*trio: Distribution, accuracy: Accuracy) -> list[Array]:
    """The same for a wide stress, split by which of the two strengths is the larger."""
    (strength, standby, stress), own, load = trio, trio[0].family.law, trio[2].family.law

    def over_each(chance: Callable[[Array, Array], Array]) -> list[Array]:
        return [
            _average(one, ONE_COMPONENT, [other, stress], ONE_COMPONENT, chance, accuracy)
            for one, other in ((strength, standby), (standby, strength))
        ]

    holds, standby_holds = over_each(lambda _, y: load.cdf(y))
    fails, _ = over_each(lambda _, y: load.sf(y))
    lost = np.add(*over_each(lambda other, y: own.cdf(other) * load.sf(y)))
    both_hold = np.add(*over_each(lambda other, y: own.sf(other) * load.cdf(y)))
    # Either difference gives the rescue; the one between the smaller numbers loses nothing.
    rescued = np.where(fails < 0.5, fails - lost, standby_holds - both_hold)
    return [holds, np.maximum(rescued, 0.0), lost]


def _average(
    base: Distribution,
    base_system: SOutOfK,
    others: Sequence[Distribution],
    their_system: SOutOfK,
    chance: Callable[..., Array],
    accuracy: Accuracy,
) -> Array:
    """The mean over the base variable of a chance that depends on its place among the others."""
    steps = np.full(len(base.spread), np.inf)
    for other in others:
        step = natural_step(other.family.law, their_system) * other.spread / base.spread
        if base.family.logarithmic and not other.family.logarithmic:
            reach = np.abs(other.location) + 4 * other.spread
            step = step / np.minimum(reach, base.value_at(base.family.law.isf(1e-30)))
        elif other.family.logarithmic and not base.family.logarithmic:
            step = step * np.exp(other.location)
            # The logarithm's kink at zero spoils geometric convergence.
            accuracy = replace(accuracy, power=1)
        steps = np.minimum(steps, step)

    places = [_restandardiser(base, other) for other in others]

    def integrand(rows: Array, z: Array) -> Array:
        return chance(*(place(rows, z) for place in places))

    return expectation(base.family.law, base_system, integrand, steps, accuracy)


def _restandardiser(base: Distribution, other: Distribution) -> Callable[[Array, Array], Array]:
    """From rows and standard values of the base, to the other's standard values: (rows, nodes)."""
    if base.family.logarithmic != other.family.logarithmic:
        return lambda rows, z: other.take((rows, None)).standardise(
            base.take((rows, None)).value_at(z)
        )
    lines = (np.array([base.spread, base.location - other.location]) / other.spread).T.copy()
    # A product of matrices is several times quicker than broadcasting along a short axis.
    return lambda rows, z: lines.take(rows, axis=0) @ np.array([z, np.ones(len(z))])
