"""`fit`: from measurements to R, its interval and the checks on the model."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit
from scipy.stats import CensoredData

from stress_strength.errors import InputError, suggestion
from stress_strength.inference import cautions, goodness
from stress_strength.inference.answer import Answer, SampleFit
from stress_strength.inference.candidates import Shape, candidates, model_of, treatment_of_shape
from stress_strength.inference.distribution_free import distribution_free
from stress_strength.inference.interval_cautions import about_the_interval
from stress_strength.inference.intervals import (
    Intervals,
    choose,
)
from stress_strength.inference.measurements import Measurements, check_units
from stress_strength.probability.families import FAMILIES, Family
from stress_strength.probability.systems import ONE_COMPONENT, SOutOfK, System, check_counts


def fit(
    *,
    strength: Any,
    stress: Any,
    strength_censored: Any = None,
    stress_censored: Any = None,
    strength_count: Any = None,
    stress_count: Any = None,
    family: str | Family = "weibull",
    shape: Shape = "separate",
    system: System | None = None,
    interval: str = "auto",
    level: float = 0.95,
    resamples: int = 9999,
    rng: int | np.random.Generator | None = 1,
) -> Answer:
    """Estimate R from measurements by maximum likelihood, with an interval and checks.

    `strength` and `stress` are each an array of shape (n,), a sample from `read_measurements`,
    or a list of those where the system takes several. A true `*_censored` flag marks a value
    known only to be exceeded. `shape` is "separate", "common", a known value, or a known pair
    (strength, stress); for the normal and lognormal families it means sd and sigma. `interval` is
    "exact", "pivotal", "delta", "bootstrap", or "auto": exact where it exists, else pivotal.

    >>> answer = fit(strength=[3.0, 5.0, 4.0], stress=[0.5, 1.5], family="exponential")
    >>> round(answer.reliability, 12), answer.method
    (0.8, 'exact')
    """
    strengths = _samples("strength", strength, strength_censored, strength_count)
    data = strengths + _samples("stress", stress, stress_censored, stress_count)
    check_units(data)
    data = [own.repeated() for own in data]
    system = ONE_COMPONENT if system is None else system
    check_counts(system, len(strengths), len(data) - len(strengths))
    if not isinstance(family, Family):
        by_name = {one.name: one for one in FAMILIES}
        family = by_name[_choice("family", family, list(by_name))]
    shape = _choice("shape", shape, ["separate", "common"]) if isinstance(shape, str) else shape
    model = model_of(data, len(strengths), system, family, shape)
    method = choose(model, interval, level, resamples)

    for_interval, for_tests = np.random.default_rng(rng).spawn(2)
    intervals = Intervals(model, level, resamples, for_interval)
    low, high, bound = intervals.limits(method)[:, 0]
    holds, fails = (model.probability(model.fits, failure=f).item() for f in (False, True))
    if not np.isfinite(low + high + holds):
        raise InputError(
            f"the {family.name} family gives no estimate with an interval for these data"
        )
    fits = tuple(
        SampleFit(own, _scalar(fitted), *(goodness.fit_test(sample, for_tests) or (None, None)))
        for own, sample, fitted in zip(data, model.samples, model.fits, strict=True)
    )
    ranked = sorted(candidates(data, model), key=lambda one: one.aic)
    one_pair = isinstance(system, SOutOfK) and system.k == 1 and len(data) == 2
    return Answer(
        reliability=holds,
        interval=(float(expit(low)), float(expit(high))),
        lower_bound=float(expit(bound)),
        failure_probability=fails,
        failure_interval=(float(expit(-high)), float(expit(-low))),
        failure_upper_bound=float(expit(-bound)),
        level=float(level),
        method=method,
        system=str(system),
        family=family.name,
        shape=treatment_of_shape(model),
        strengths=fits[: len(strengths)],
        stresses=fits[len(strengths) :],
        families=tuple(ranked),
        distribution_free=distribution_free(data[0], data[1], level) if one_pair else None,
        warnings=(
            *dict.fromkeys(warning for own in data for warning in own.warnings),
            *cautions.about_the_fit(fits, ranked),
            *about_the_interval(intervals, method, min(holds, fails)),
        ),
    )


def _scalar(fitted: Any) -> Any:
    return replace(
        fitted, location=np.ravel(fitted.location).item(), spread=np.ravel(fitted.spread).item()
    )


def _choice(argument: str, given: object, choices: list[str]) -> str:
    name = str(given).strip().casefold().replace("-", "_").replace(" ", "_")
    if name not in choices:
        raise InputError(f"{argument}: {given!r} is not known; {suggestion(name, choices)}")
    return name


def _samples(role: str, given: Any, censored: Any, counts: Any) -> list[Measurements]:
    several = (
        isinstance(given, list | tuple)
        and given
        and (isinstance(given[0], Measurements | CensoredData) or np.ndim(given[0]) > 0)
    )
    listed, beside = given if several else [given], {}
    for name, one in ((f"{role}_censored", censored), (f"{role}_count", counts)):
        beside[name] = [None] * len(listed) if one is None else one if several else [one]
        if len(beside[name]) != len(listed):
            raise InputError(f"{name} must have one list, or None, for each {role}")
    samples = []
    for i, (one, *own) in enumerate(zip(listed, *beside.values(), strict=True)):
        if not isinstance(one, Measurements):
            one = Measurements.of(f"{role}[{i}]" if several else role, one, *own)
        elif named := [name for name in beside if beside[name][i] is not None]:
            raise InputError(f"{named[0]} cannot be given for a sample read from a file")
        samples.append(one)
    return samples
