"""The same work done with other tools. Each gives its answer, to be checked against ours."""

import contextlib
import io

import numpy as np
from scipy import integrate, stats

from stress_strength.arrays import Array

ShapeAndScale = tuple[float, float]


def scipy_estimate(strengths: Array, stresses: Array) -> float:
    (a, _, b), (c, _, d) = (stats.weibull_min.fit(x, floc=0) for x in (strengths, stresses))

    def integrand(y: float) -> float:
        return stats.weibull_min.sf(y, a, scale=b) * stats.weibull_min.pdf(y, c, scale=d)

    return integrate.quad(integrand, 0, np.inf)[0]


def _openturns_failure(strength: object, stress: object) -> float:
    return (strength - stress).computeCDF(0.0)


def openturns_failure(strength: ShapeAndScale, stress: ShapeAndScale) -> float:
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    return _openturns_failure(*(ot.WeibullMin(scale, shape) for shape, scale in (strength, stress)))


def openturns_estimate(strengths: Array, stresses: Array) -> float:
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    factory = ot.MaximumLikelihoodFactory(ot.WeibullMin())
    factory.setKnownParameter([2], [0.0])
    factory.setOptimizationBounds(ot.Interval([1e-3, 1e-3], [1e3, 1e3]))
    return 1 - _openturns_failure(
        *(factory.build(ot.Sample(x[:, None])) for x in (strengths, stresses))
    )


def reliability_package_failure(strength: ShapeAndScale, stress: ShapeAndScale) -> float:
    from reliability.Distributions import Weibull_Distribution
    from reliability.Other_functions import stress_strength

    x, y = (Weibull_Distribution(alpha=scale, beta=shape) for shape, scale in (strength, stress))
    with contextlib.redirect_stdout(io.StringIO()):
        return stress_strength(stress=y, strength=x, show_plot=False, print_results=False)
