"""Two rates of `fit`: false alarms on clean files, and the coverage of a pass-fail test."""

import itertools
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

import stress_strength as ss
from benchmarks.measuring import Ratio
from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.families.base import Fixed, Member
from stress_strength.core.probability.systems import ONE_COMPONENT, System
from stress_strength.core.sampling.weights import Weights
from stress_strength.extras.data_files.doubts import Effect, effect_of
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.fit.checks.findings import checked
from stress_strength.extras.fit.question import Question
from stress_strength.extras.intervals.limits import Intervals
from stress_strength.extras.intervals.model import Model

LAWS = [
    ss.normal(mean=450, sd=40),
    ss.weibull(shape=12, scale=3e8),
    ss.weibull(shape=1, scale=2000),
    ss.lognormal(mu=4, sigma=0.1),
    ss.lognormal(mu=10, sigma=1),
    ss.gumbel(location=70, scale=8),
    ss.inverse_weibull(shape=4, scale=0.03),
    ss.gamma(shape=3, scale=20),
]
SIZES = (6, 12, 30, 100, 500)


def clean_file(rng: np.random.Generator, law: Member, n: int) -> pd.DataFrame:
    """Independent values as people keep them: rounded, perhaps sorted or cut off, with labels."""
    step = (law.ppf(0.75) - law.ppf(0.25)) / rng.choice([5, 50, 5000])
    values = np.ceil(law.draw(rng, (2, n)) / step) * step
    if rng.random() < 0.25:
        values.sort()
    limit = law.ppf(0.7) if rng.random() < 0.25 else np.inf
    labels = {
        "nr": np.arange(n) + 1,
        "serie": np.arange(n) * 3 // n + 1,
        "wer": rng.choice(["Ann", "Bo", "Cy"], n),
        "wind": rng.choice(["NE", "SW"], n),
        "knot": rng.poisson(4, n),
    }
    frame = pd.DataFrame({name: one for name, one in labels.items() if rng.random() < 0.7})
    if (np.diff(values) >= 0).all():  # a block of sorted rows would be no label
        frame = frame.sample(frac=1, random_state=rng).reset_index(drop=True)
    written = [f"{x:.7g}" if x < limit else f">{limit:.7g}" for x in values[0]]
    return frame.assign(strength=written, load=[f"{y:.7g}" for y in values[1]])


def alarms(files: int, seed: int = 1) -> Counter[str]:
    """How many of so many clean files drew each kind of warning, any, or a stop."""
    rng, found = np.random.default_rng(seed), Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "clean.csv")
        for law, n in itertools.islice(itertools.cycle(itertools.product(LAWS, SIZES)), files):
            clean_file(rng, law, n).to_csv(path, index=False)
            names = ["strength", "load"][: rng.integers(1, 3)]
            try:
                samples = ss.read_measurements(path, names, decimal=".")
            except ss.InputError:
                found["stops"] += 1
                samples = ss.read_measurements(
                    path, names, decimal=".", rows="2-", ignore=_labels(path)
                )
            sides = [*samples, Fixed(1.0)][:2]
            doubts = checked(Question(sides, 1, ONE_COMPONENT, 0.95, None, None))[1]
            kinds = {kind for kind, words in KINDS.items() if any(words in one for one in doubts)}
            found.update([*kinds, *["any"] * bool(kinds)])
            found["guesses"] += any(effect_of(one) == Effect.GUESS for one in doubts)
    return found


def _labels(path: Path) -> list[str]:
    return list(pd.read_csv(path).columns[:-2])


KINDS = {
    "batches": "differ between the groups",
    "pairs": "correlated pairs",
    "repeats": "repeated on",
    "consecutive": "consecutive",
    "wild": "from the other values",
    "struck out": "struck out",
    "negative": "are negative",
    "pass-fail": "look like pass-fail",
}


def false_alarms() -> Iterator[Ratio]:
    found = alarms(files := 4000)
    each = ", ".join(f"{kind} {found[kind] / files:.1%}" for kind in (*KINDS, "guesses", "stops"))
    yield Ratio(
        "Clean files that draw an alarm, per cent", 100 * found["any"] / files, 10, True, each
    )


def coverage(
    true: Member, tried: np.ndarray, stress: Member, system: System, replications: int = 2000
) -> tuple[float, float, float]:
    """Of the interval and of the bound, among the tests that give a fit; and their share.

    So many units are `tried` at each of some loads, at which 10% to 90% fail.
    """
    rng, shares = np.random.default_rng(1), special.ndtr(np.linspace(-1.28, 1.28, len(tried)))
    failed = rng.binomial(tried, shares, (replications, len(tried)))
    loads, assumed = np.tile(true.ppf(shares), 2), Assumptions(true.family, true.family.held)
    # Equal outcomes are fitted once.
    outcomes, often = np.unique(np.hstack([failed, tried - failed]), axis=0, return_counts=True)
    survived = np.arange(len(loads)) >= len(tried)
    tests = (Measurements.of("x", loads, survived, one) for one in outcomes)
    fits = np.array([not replace(one, pass_fail=True).obstacle(assumed) for one in tests])
    weights = Weights.tried(~survived, outcomes[fits])
    sample = ss.Sample.weighted(assumed, np.tile(loads, (fits.sum(), 1)), weights)
    truth = ss.reliability(strength=true, stress=stress, system=system)
    intervals = Intervals(Model([sample, stress], 1, system), 0.95, 0, rng)
    root = intervals.root("likelihood", special.logit(truth))
    often = often[fits] * np.isfinite(root)
    held = np.abs(root) <= special.ndtri(0.975), root <= special.ndtri(0.95)
    return *(float(np.average(one, weights=often)) for one in held), often.sum() / replications


def pass_fail() -> Iterator[Ratio]:
    laws = [*LAWS[:2], LAWS[3], *LAWS[5:], ss.rayleigh(scale=450), ss.exponential(scale=450)]
    laws += [ss.inverse_rayleigh(scale=450), ss.Family.named("fisk")(c=10, scale=450)]
    for name, tried in {
        "5 loads of 4": np.full(5, 4),
        "5 loads of 7": np.full(5, 7),
        "3 loads of 20": np.full(3, 20),
        "40 loads of 1": np.full(40, 1),
    }.items():
        found = []
        for true in laws:
            low, middle = true.ppf([0.01, 0.1])
            random = ss.normal(mean=middle, sd=(middle - low) / 2)
            for stress, system in (
                *((Fixed(true.ppf(p)), ONE_COMPONENT) for p in (0.001, 0.06, 0.3)),
                (random, ONE_COMPONENT),
                (random, ss.SOutOfK(2, 4)),
                (random, ss.Cascade(1)),
            ):
                found.append(coverage(true, tried, stress, system))
        interval, bound, fitted = 100 * np.transpose(found)
        detail = (
            f"the interval covers {interval.min():.1f}% to {interval.max():.1f}%; "
            f"{fitted.min():.0f}% or more give a fit"
        )
        yield Ratio(
            f"Pass-fail, {name}: the bound holds, per cent", bound.min(), 93.5, False, detail
        )
