"""The location-scale families, under the path that released notebooks import."""

from stress_strength.families.location_scale import (
    Distribution,
    exponential,
    inverse_rayleigh,
    inverse_weibull,
    lognormal,
    normal,
    rayleigh,
    weibull,
)
from stress_strength.families.location_scale import LocationScale as Family

__all__ = ["FAMILIES", "Distribution", "Family"]

FAMILIES = (weibull, rayleigh, exponential, inverse_weibull, inverse_rayleigh, lognormal, normal)
