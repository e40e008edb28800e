"""`fit` on hard data against `fit` on easy data, with all its checks."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import stress_strength as ss
from benchmarks.measuring import Ratio, quickest


def _compared(work: str, hard: partial, easy: partial, goal: float) -> Ratio:
    slow, quick = quickest(hard, easy, rounds=3)
    return Ratio(work, slow / quick, goal, at_most=True, detail=f"{slow:.2f} s and {quick:.2f} s")


def fitting() -> Iterator[Ratio]:
    rng = np.random.default_rng(1)
    strengths, stresses = 2 * rng.weibull(3, 4000), rng.weibull(2, 30)
    fit = partial(ss.fit, stress=stresses)

    limit = np.quantile(strengths, 0.01)
    # Units that entered service at different times are each stopped at a limit of their own.
    for name, limits in (("one limit", limit), ("4,000 limits", 1.6 * limit * rng.random(4000))):
        cut = {"strength": np.minimum(strengths, limits), "strength_censored": strengths > limits}
        work = f"`fit` on 4,000 values 99% censored at {name}, over complete ones"
        yield _compared(work, partial(fit, **cut), partial(fit, strength=strengths), 5)

    rows = partial(fit, strength=np.sort(strengths[:30]), strength_censored=np.arange(30) == 29)
    million, one = (partial(rows, strength_count=[1] * 29 + [count]) for count in (10**6, 1))
    # Nothing grows with the count, but fits so far from the data take more Newton steps.
    yield _compared("`fit` with a count of a million, over a count of one", million, one, 2)

    for name, system, units in (("one component", None, 1), ("a cascade of 4", ss.Cascade(4), 4)):
        x, y = list(2 * rng.weibull(3, (units, 30))), list(rng.weibull(2, (units, 30)))
        own = partial(ss.fit, strength=x, stress=y, system=system)
        root, pivotal = (partial(own, interval=one) for one in ("likelihood", "pivotal"))
        yield _compared(f"`fit` with `likelihood` over `pivotal`, {name}", root, pivotal, 3)
