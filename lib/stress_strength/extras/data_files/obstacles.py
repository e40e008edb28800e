"""Why a sample plainly has no fit: the cause in words, and the index of the value at fault."""

from typing import TYPE_CHECKING

import numpy as np

from stress_strength.arrays import Array
from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.estimation.edges import free_edges
from stress_strength.core.families.base import Family
from stress_strength.core.families.parameter import POSITIVE
from stress_strength.extras.data_files.doubts import in_brief
from stress_strength.extras.data_files.samples.missing import option_for
from stress_strength.extras.data_files.scores import normal_scores

if TYPE_CHECKING:
    from stress_strength.extras.data_files.measurements import Measurements

Obstacle = tuple[str, int | None]
MOSTLY = 0.8


def are_mostly_negative(values: Array) -> bool:
    return bool((values < 0).sum() >= max(MOSTLY * np.count_nonzero(values), 1))


def how_to_skip(sample: "Measurements", values: Array) -> str:
    codes = [f"{value:.15g}" for value in np.unique(values)]
    return f"set missing ({option_for(codes)})" if sample.source else "leave it out"


def in_the_values(sample: "Measurements", family: Family) -> Obstacle | None:
    values = sample.values
    for index in np.flatnonzero(~np.isfinite(values))[:1]:
        return f"{values[index]} is not a finite number", index
    if not len(outside := np.flatnonzero(~family.domain.contains(values))):
        return None
    first, fault, taken = outside[0], "out of range", f"values {family.domain}"
    if family.domain == POSITIVE:
        fault, taken = "negative" if values[first] else "zero", "positive values"
    cause = f"{values[first]:g} is {fault}, and the {family.name} family takes only {taken}"
    if family.domain.low >= 0 and are_mostly_negative(values):
        return (
            f"{cause}. Compression machines write loads so; give every value, and any known load, "
            "without its minus sign"
        ), first
    if len(outside) > 1:
        places = f"{'row' if sample.source else 'value'}{'s' * (len(outside) > 2)}"
        cause += f" (see also {places} {in_brief(sample.rows[outside[1:]])})"
    if len(np.unique(values[outside])) > 2:
        return f"{cause}; if such values are real, choose a family such as normal", first
    return (
        f"{cause}. If it stands for no value, {how_to_skip(sample, values[outside])}. If it is "
        f"real, the family does not suit, and R would ignore {sample.counts[outside].sum():,} of "
        f"the {sample.units:,} units"
    ), first


def to_an_estimate(sample: "Measurements", assumed: Assumptions) -> Obstacle | None:
    values, failed = sample.values, sample.values[~sample.censored]
    if not len(values):
        return "there are no values, so there is no estimate", None
    if not len(failed):
        return (
            "every value is censored; with no failure there is no estimate, and only one component "
            "against a fixed value has a bound"
        ), None
    if sample.pass_fail:
        return (cause, None) if (cause := _of_a_pass_fail_test(sample, assumed)) else None
    if assumed.unknowns < 2 or failed.min() < values.max():
        return None
    advice = "; if that side is a fixed value, give it as known_stress or known_strength"
    if sample.units == 1:
        cause = "there is only one value"
    elif values.min() == values.max():
        cause = f"all {sample.units} values are equal"
    else:
        cause, advice = "the only failures are at the largest value", ""
    return f"{cause}, which shows no scatter, so there is no estimate of the shape{advice}", None


def _of_a_pass_fail_test(sample: "Measurements", assumed: Assumptions) -> str:
    loads, counts, survived = sample.values, sample.counts, sample.censored
    if assumed.unknowns > 2 or free_edges(assumed):
        return "a pass-fail test can fix at most two parameters, and no end of the support"
    if not survived.any():
        return "every unit failed, so there is no estimate"
    if assumed.unknowns < 2:
        return ""
    if loads[survived].max() <= loads[~survived].min():
        return (
            "no unit survived a higher load than one at which another failed, so the scatter has "
            "no estimate; give a known shape"
        )
    scores = normal_scores(loads, counts)
    if np.average(scores[~survived], weights=counts[~survived]) <= np.average(
        scores, weights=counts
    ):
        return (
            "failures are no commoner at the higher loads, so there is no estimate; if the flags "
            "were read the wrong way round, set pass_fail to COLUMN=FLAG with the flag of a failure"
        )
    return ""
