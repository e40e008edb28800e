"""Posteriors against closed forms, dense grids and a Markov chain."""

import numpy as np
from scipy import stats

import stress_strength as ss
from stress_strength.bayes.estimators import bayes_estimators
from stress_strength.simulation.draw import Draw


def test_the_mean_of_exponential_samples_matches_the_closed_form():
    scenario = ss.Scenario("a", strength=ss.exponential(scale=3), stress=ss.exponential(scale=1))
    draw = Draw(scenario, (10, 12), 1, 0, 5)
    x, y = (one.values.sum(axis=1) for one in draw.samples)
    b = stats.beta(12, 10).ppf((np.arange(2000) + 0.5) / 2000)[:, None]
    exact = b / y / (b / y + (1 - b) / x)
    error = bayes_estimators()[0](draw) - exact.mean(axis=0)
    assert (np.abs(error) < exact.std(axis=0) / 20).all()
