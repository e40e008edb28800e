"""Intervals against closed forms, against each other, and by their coverage."""

import numpy as np
import pytest
from scipy import optimize, stats

import stress_strength as ss
from stress_strength.inference import goodness, resampling
from stress_strength.inference.coverage import Coverage
from stress_strength.inference.distribution_free import distribution_free
from stress_strength.inference.measurements import Measurements

X, Y = 2 * np.random.default_rng(4).weibull(2, 6), np.random.default_rng(5).weibull(2, 25)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize(("family", "power"), [("rayleigh", 2), ("inverse_rayleigh", -2)])
def test_the_exact_interval_inverts_the_f_distribution(family, power):
    answer = ss.fit(strength=X, stress=Y, family=family)
    ratio = np.mean(X**power) / np.mean(Y**power)

    def limit(tail):
        def gap(r):
            true_ratio = (r / (1 - r)) ** np.sign(power)
            law = stats.f(2 * len(X), 2 * len(Y))
            return (law.sf if power > 0 else law.cdf)(ratio / true_ratio) - tail

        return optimize.brentq(gap, 1e-9, 1 - 1e-9)

    assert answer.method == "exact"
    assert [*answer.interval, answer.lower_bound] == pytest.approx(
        list(map(limit, (0.025, 0.975, 0.05)))
    )


@pytest.mark.parametrize("family", ["weibull", "inverse_weibull", "lognormal", "normal"])
def test_with_a_known_shape_the_pivotal_interval_is_the_exact_one(family):
    given = {"strength": X, "stress": Y, "family": family, "shape": 2, "system": ss.SOutOfK(2, 3)}
    exact, pivotal = (
        ss.fit(**given, interval=name, resamples=99999) for name in ("exact", "pivotal")
    )
    assert pivotal.interval == pytest.approx(exact.interval, abs=0.004)


def test_the_delta_interval_in_closed_form():
    answer = ss.fit(strength=X, stress=Y, family="rayleigh", interval="delta")
    odds = np.log(np.mean(X**2) / np.mean(Y**2))
    ends = stats.norm(odds, np.sqrt(1 / len(X) + 1 / len(Y))).interval(0.95)
    assert answer.interval == pytest.approx(stats.logistic.cdf(ends), rel=1e-6)


def test_the_bootstrap_against_a_plain_one(rng):
    x, y = (rng.normal(v.mean(), v.std(), (50_000, len(v))) for v in (X, Y))
    plain = stats.norm.cdf((x.mean(1) - y.mean(1)) / np.hypot(x.std(1), y.std(1)))
    answer = ss.fit(strength=X, stress=Y, family="normal", interval="bootstrap", resamples=49999)
    assert answer.interval == pytest.approx(np.quantile(plain, [0.025, 0.975]), abs=0.008)


@pytest.mark.parametrize("shape", ["separate", "common"])
def test_in_large_samples_the_intervals_meet(shape, rng):
    x, y = 2 * rng.weibull(2, 3000), rng.weibull(2, 2500)
    given = {"strength": np.minimum(x, 2), "strength_censored": x > 2, "stress": y, "shape": shape}
    pivotal, delta = (ss.fit(**given, interval=name).interval for name in ("pivotal", "delta"))
    assert pivotal == pytest.approx(delta, abs=0.03 * (delta[1] - delta[0]))


@pytest.mark.parametrize("censoring", [0, 0.3])
def test_the_default_covers_and_the_bootstrap_does_not(censoring):
    strength = ss.Population(ss.weibull(shape=3, scale=5), censoring=censoring)
    scenario = ss.Scenario("hard", strength=strength, stress=ss.weibull(shape=2, scale=1))
    coverage = Coverage(["exact", "pivotal", "bootstrap"], 0.95, 199)
    results = ss.simulate(
        [scenario], [10], coverage, seed=1, replications=2500, workers=1, block_rows=100
    )
    found = coverage.summary(results).set_index("method").lowest
    assert list(found.index) == ["pivotal", "bootstrap"]
    assert 0.935 <= found["pivotal"] <= 0.975
    assert found["bootstrap"] < 0.92


def test_resamples_are_censored_like_the_data(rng):
    """With limits that vary, a resample should lose the same share of values as the data did."""
    z, limits = rng.standard_normal((2, 3, 500))
    sample = ss.Sample.of(np.minimum(z, limits), ss.normal, censored=z > limits)
    (drawn,) = resampling.resamples(sample.about(ss.normal(mean=0, sd=1)), rng, 40, 500, 40)
    assert drawn.censored.mean() == pytest.approx(0.5, abs=0.03)
    assert drawn.standard.mean() == pytest.approx(-1 / np.sqrt(np.pi), abs=0.05)


def test_the_goodness_of_fit_test_keeps_its_level_under_censoring(monkeypatch, rng):
    monkeypatch.setattr(goodness, "RESAMPLES", 99)
    samples = (
        ss.Sample.of(np.minimum(x, 1), ss.weibull, censored=x > 1)
        for x in rng.weibull(2, (400, 30))
    )
    p_values = np.array([goodness.fit_test(sample, rng)[1] for sample in samples])
    assert 0.05 < np.mean(p_values <= 0.1) < 0.15


@pytest.mark.parametrize("limit", [np.inf, 8])
def test_the_distribution_free_interval_covers(limit, rng):
    def sample(scale):
        values, limits = rng.exponential(scale, 30), limit * rng.exponential(1, 30)
        return Measurements.of("", np.minimum(values, limits), values > limits)

    ends = np.array([distribution_free(sample(3), sample(1), 0.95).interval for _ in range(1500)])
    assert 0.93 < np.mean((ends[:, 0] < 0.75) & (ends[:, 1] > 0.75)) < 0.98
