"""The models that measurements can be given: the chosen one, and its rivals."""

from collections.abc import Iterator, Sequence
from numbers import Real

import numpy as np

from stress_strength.errors import InputError
from stress_strength.estimation.sample import Sample
from stress_strength.estimation.unknowns import shape_name
from stress_strength.inference import goodness
from stress_strength.inference.answer import Candidate
from stress_strength.inference.measurements import Measurements
from stress_strength.inference.model import Model
from stress_strength.probability.families import FAMILIES, Family
from stress_strength.probability.systems import System

Shape = str | float | Sequence[float]


def model_of(
    data: list[Measurements], strengths: int, system: System, family: Family, shape: Shape
) -> Model:
    known: list[dict[str, float]] = [{}, {}]
    if not isinstance(shape, str):
        name = next((name for name, role in family.roles.items() if role == "spread"), None)
        if name is None:
            raise InputError(f"shape: the {family.name} family has a fixed shape; leave it out")
        values = np.ravel(shape).tolist()
        if len(values) not in (1, 2) or not all(isinstance(value, Real) for value in values):
            raise InputError("shape: give 'separate', 'common', a number, or a pair of numbers")
        known = [{name: values[0]}, {name: values[-1]}]
    shape_known = bool(known[0] or family.fixed_spread)
    for own in data:
        if error := own.obstacle(family, shape_known):
            raise error
    samples = [
        Sample.of(own.values, family, censored=own.censored, **known[i >= strengths])
        for i, own in enumerate(data)
    ]
    common = isinstance(shape, str) and shape == "common" and not shape_known
    return Model(samples, strengths, system, [shape_name(family) or ""] * common)


def treatment_of_shape(model: Model) -> str:
    if model.samples[0].assumptions.spread is not None:
        return "known"
    return "common" if model.shared else "separate"


def candidates(data: list[Measurements], chosen: Model) -> Iterator[Candidate]:
    """The chosen model, and each built-in family that can be fitted with separate shapes."""
    models, own_family = [chosen], chosen.samples[0].family
    for family in FAMILIES:
        if family == own_family and (
            family.fixed_spread or treatment_of_shape(chosen) == "separate"
        ):
            continue
        if not any(own.obstacle(family, bool(family.fixed_spread)) for own in data):
            models.append(model_of(data, chosen.strengths, chosen.system, family, "separate"))
    for model in models:
        pairs = zip(model.fits, data, strict=True)
        likelihood = sum(
            goodness.log_likelihood(fit, own.values, own.censored) for fit, own in pairs
        )
        count = model.unknowns.count
        if np.isfinite(likelihood) or model is chosen:
            yield Candidate(
                family=model.samples[0].family.name,
                shape=treatment_of_shape(model),
                aic=2 * count - 2 * likelihood,
                log_likelihood=likelihood,
                parameters=count,
                failure_probability=model.probability(model.fits, failure=True).item(),
                chosen=model is chosen,
            )
