"""A study of a family that is given by its formula: its speed, its memory and its scaling."""

from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np
from scipy import integrate, stats

import stress_strength as ss
from benchmarks.measuring import Ratio, python, quickest
from benchmarks.speed import require_close, study

TRUE = [(3.0, 0.5), (1.5, 1.0)]
STUDY = "from benchmarks.formulas import *; study(scenario(), 30, ['ML'], {})"


def scenario() -> ss.Scenario:
    family = ss.Family.from_formula("GE", cdf="(1 - exp(-rate * x))^a", parameters=["a", "rate"])
    strength, stress = (family(a=a, rate=rate) for a, rate in TRUE)
    return ss.Scenario("generalized exponential", strength=strength, stress=stress)


def scipy_estimate(strengths: np.ndarray, stresses: np.ndarray) -> float:
    x, y = (stats.exponweib.fit(values, fc=1, floc=0) for values in (strengths, stresses))

    def integrand(t: float) -> float:
        return stats.exponweib.sf(t, *x) * stats.exponweib.pdf(t, *y)

    return integrate.quad(integrand, 0, np.inf)[0]


def formula_study() -> Iterator[Ratio]:
    pair, rng, ours, theirs = scenario(), np.random.default_rng(1), 40_000, 15

    def samples() -> list[np.ndarray]:
        return [stats.exponweib.rvs(a, 1, scale=1 / b, size=30, random_state=rng) for a, b in TRUE]

    x, y = samples()
    answer = ss.fit(strength=x, stress=y, family=pair.distributions[0].family, interval="delta")
    require_close("SciPy", scipy_estimate(x, y), answer.reliability)
    own, peer = quickest(
        lambda: study(pair, 30, ["ML"], ours),
        lambda: [scipy_estimate(*samples()) for _ in range(theirs)],
        rounds=3,
    )
    own, peer = own / ours, peer / theirs
    detail = f"{own * 1e6:.1f} µs against {peer * 1e3:.0f} ms a replication"
    work = "Formula ML study, n = 30: speed over SciPy `fit` and `quad`"
    yield Ratio(work, peer / own, 1000, detail=detail)


def formula_scaling() -> Iterator[Ratio]:
    pair, count = scenario(), 8 * 131_072
    (_, small), (_, large) = (python(["-c", STUDY.format(n)]) for n in (count // 8, count))
    detail = f"{large:.0f} MB against {small:.0f} MB"
    work = "Formula study, eight times the replications: peak memory"
    yield Ratio(work, large / small, 1.2, True, detail)

    def seconds(**options: object) -> float:
        analyse, given = ss.analysis(["ML"]), {"seed": 1, "replications": count} | options
        return quickest(lambda: ss.simulate([pair], [30], analyse, **given), rounds=1)[0]

    one, times = seconds(workers=1), {"two workers": seconds(workers=2)}
    if find_spec("distributed"):
        from distributed import LocalCluster

        local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
        local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
        with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
            times["two Dask workers"] = seconds(scheduler=cluster.scheduler_address)
    for name, two in times.items():
        detail = f"{two:.1f} s against {one:.1f} s"
        yield Ratio(f"Formula study on {name}: speed over one", one / two, 1.4, detail=detail)
