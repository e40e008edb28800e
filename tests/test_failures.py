"""Replications that fail or run to a limit: how a study counts them, and what it then says."""

from dataclasses import dataclass

import numpy as np
import pytest

import stress_strength as ss
from stress_strength import notebook as nb
from stress_strength.statistics.families.base import GeneralMember

GAMMAS = {"strength": ss.gamma(shape=4, scale=1), "stress": ss.gamma(shape=2, scale=1)}
RAYLEIGHS = {"strength": ss.rayleigh(scale=2), "stress": ss.rayleigh(scale=1)}


@pytest.fixture
def experiment(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return nb.Experiment("study")


@dataclass(frozen=True)
class Marked(GeneralMember):
    at_limit: object = False


def by_moments(x):
    """The shape and scale, whether they count as a limit, and whether they count as a failure."""
    mean, variance = x.mean(axis=-1), x.var(axis=-1)
    return mean**2 / variance, variance / mean, x[..., 0] > 1.4 * mean, x[..., 1] > 2 * mean


def marking(sample):
    shape, scale, at_limit, failed = by_moments(sample.values)
    return Marked(sample.family, (np.where(failed, np.nan, shape), scale), at_limit)


def with_limits(scenarios=None, parameters=True, **options):
    analyse = ss.analysis([ss.Estimator("marking", marking), "MO"], parameters=parameters)
    options |= {"seed": 1, "replications": 200, "workers": 1, "block_rows": 5}
    return ss.simulate(scenarios or [ss.Scenario("a", **GAMMAS)], [8], analyse, **options)


def test_a_fit_at_a_limit_gives_r_and_is_left_out_only_of_its_own_parameters():
    results = with_limits()
    samples = np.array([results.replication("a", 8, i) for i in range(200)])
    shape, scale, at_limit, failed = by_moments(samples)
    kept = ~failed.any(axis=1)
    assert (at_limit.any(axis=1) & ~kept).any()
    assert results.measure("failed").value.tolist() == [(~kept).sum(), 0]
    assert results.measure("at_limit").value.tolist() == [at_limit[kept].any(axis=1).sum(), 0]
    x, y = (ss.gamma(shape=shape[kept, i], scale=scale[kept, i]) for i in (0, 1))
    estimates = results.settings[0].scenario.reliability_under([x, y])
    assert results.measure("mean").value.iloc[0] == pytest.approx(estimates.mean())
    table = results.parameters.query("method == 'marking'").set_index(["parameter", "measure"])
    for i, side in enumerate(GAMMAS):
        used = kept & ~at_limit[:, i]
        assert table.value[f"{side} shape", "mean"] == pytest.approx(shape[used, i].mean())
        assert table.value[f"{side} scale", "left_out"] == (~used).sum()


def test_limits_are_counted_without_parameters_and_from_checkpoints(tmp_path):
    for _ in ("saved", "recalled"):
        results = with_limits(parameters=False, checkpoints=tmp_path)
        assert results.table.equals(with_limits().table)
        assert results.parameters.empty
    assert list(tmp_path.rglob("*.npz"))


def test_location_scale_families_have_no_count_of_limits():
    scenarios = [
        ss.Scenario("gammas", **GAMMAS),
        ss.Scenario("rayleighs", **RAYLEIGHS),
        ss.Scenario("fixed", strength=ss.rayleigh(scale=2), stress=1.0),
    ]
    results = ss.simulate(scenarios, [8], ss.analysis(["ML"]), seed=1, replications=20)
    assert results.measure("at_limit").scenario.tolist() == ["gammas"]


def test_limits_are_reported_in_words(experiment):
    results = with_limits()
    count = results.measure("at_limit").value.iloc[0]
    assert f"at infinity: {count:.0f} for marking." in nb.report_failures(experiment, results)
