"""Why a model has no maximum-likelihood estimate, in terms that its user can act on."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stress_strength.errors import InputError
from stress_strength.statistics.estimation import information
from stress_strength.statistics.families.catalogue import BUILT_IN
from stress_strength.statistics.inference.measurements import Measurements
from stress_strength.statistics.inference.model import Model


@np.errstate(all="ignore")
def check_estimable(
    model: Model, data: Mapping[int, Measurements], roles: Mapping[int, str]
) -> None:
    """`data` and `roles` are those of the measured samples, by their places in the model."""
    typical = list(model.fits)
    for place, own in data.items():
        if not typical[place].valid.all():
            typical[place] = _likeliest_guess(model.samples[place], own)
    is_built_in = all(model.samples[place].family in BUILT_IN for place in data)
    if not is_built_in and (surplus := information.redundant(model.unknowns, typical)):
        names = list(dict.fromkeys(f"{roles[place]}.{name}" for place, name in surplus))
        raise InputError(
            f"the {model.samples[surplus[0][0]].family.name} family has redundant parameters, "
            f"which no data can tell apart; set known to a value of {' and '.join(names)}"
        )
    for place, own in data.items():
        if not model.fits[place].valid.all():
            told = model.samples[place].assumptions
            free = ", ".join(told.family.names[i] for i in told.free)
            raise own.error(
                f"the likelihood of the {told.family.name} family has no maximum that we can "
                f"find; choose another family, or set known to the value of one of {free}"
            )


def _likeliest_guess(sample: Any, own: Measurements) -> Any:
    """A member to stand for a failed fit. It is an error if none of them can hold the values."""
    family, landmarks = sample.family, np.quantile(own.values, np.linspace(0, 1, 5))[:, None]
    guesses = [family.member(values) for values in family.guesses(landmarks, sample.known)]
    densities = np.array([one.logpdf(own.values) for one in guesses])
    for index in np.flatnonzero((densities == -np.inf).all(axis=0) & ~own.censored)[:1]:
        held = " and ".join(f"{name} = {value:g}" for name, value in sample.known.items())
        raise own.error(
            f"{own.values[index]:g} is outside the range of the {family.name} family"
            + f" with {held}; set known to other values, or to 'free'" * bool(held),
            index,
        )
    return guesses[np.nan_to_num(densities.sum(axis=1), nan=-np.inf).argmax()]
