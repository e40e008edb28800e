"""A paper's section on real data: designs, priors, every estimate, and the checks of fit."""

import json

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import stress_strength as ss
from stress_strength.cli import main
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.fit import goodness
from stress_strength.extras.fit.designs import taken_by
from stress_strength.notebook import answer_table

X, Y = np.array([310.0, 420, 480, 700, 1150]), np.array([60.0, 95, 210, 330])
RATED = ss.Family.from_formula("rated", survival="exp(-l * x)", parameters=["l"])
PLAN = [2, 0, 0, 1, 3]
# Each design, with the number of waits and the total time that it makes of X.
DESIGNS = [
    (None, 5, X.sum()),
    ("records", 5, X[-1]),
    (ss.RecordRankedSet(), 15, X.sum()),
    ({"kind": "type_2", "units": 8}, 5, X.sum() + 3 * X[-1]),
    ({"kind": "progressive", "removals": PLAN}, 5, X.sum() + X @ PLAN),
    (ss.Progressive(PLAN, adaptive=500.0), 5, X.sum() + X @ [2, 0, 0, 0, 4]),
]


@pytest.mark.parametrize(("design", "waits", "total"), DESIGNS)
def test_each_design_gives_the_exact_and_the_conjugate_results(design, waits, total):
    answer = ss.fit(
        strength=X,
        stress=Y,
        family=RATED,
        sampling=[design, None],
        prior={"l": ss.gamma(shape=2, scale=1 / 500), "stress.l": "gamma(shape=3, scale=0.002)"},
        estimators=["ML", "Bayes", {"method": "Bayes_entropy", "constant": 0, "label": "log"}],
        intervals=["exact", "credible"],
        interval="delta",
    )

    def r_at(share, waits, total, count, other):
        return 1 / (1 + waits / total / (count / other) * stats.f(2 * waits, 2 * count).isf(share))

    data, posterior = (waits, total, 4, Y.sum()), (waits + 2, total + 500, 7, Y.sum() + 500)
    assert answer.estimates["ML"] == pytest.approx(1 / (1 + waits / total * Y.mean()))
    assert answer.intervals["exact"] == pytest.approx(r_at([0.025, 0.975], *data), rel=1e-6)
    mean = integrate.quad(r_at, 0, 1, posterior)[0]
    log = integrate.quad(lambda share: np.log(r_at(share, *posterior)), 0, 1)[0]
    assert answer.estimates["Bayes"] == pytest.approx(mean, abs=3e-4)
    assert answer.estimates["log"] == pytest.approx(np.exp(log), abs=3e-4)
    assert answer.intervals["credible"] == pytest.approx(
        r_at([0.025, 0.975], *posterior), abs=0.005
    )
    rate = answer.parameters[0]
    assert rate.standard_error == pytest.approx(waits**0.5 / total, rel=1e-4)
    assert rate.interval == pytest.approx(stats.gamma(waits).ppf([0.025, 0.975]) / total, rel=1e-6)


def test_a_hybrid_test_censors_the_rest_at_its_time_limit():
    design = {"kind": "type_2", "units": 10, "failures": 8, "time_limit": 1200}
    answer = ss.fit(strength=X[::-1], known_stress=100, family="exponential", sampling=design)
    assert answer.strength.parameters["scale"] == pytest.approx((X.sum() + 5 * 1200) / 5)
    assert (answer.strength.n, answer.as_dict()["strength"]["censored"]) == (10, 5)


def test_ranked_sets_are_read_in_turn_and_a_sorted_list_is_doubted():
    x, keys = np.array([200.0, 400, 800, 90, 500, 700, 150, 300, 950]), {"family": "exponential"}
    ranks = np.arange(9) % 3

    def minus_log_likelihood(scale):
        law = stats.expon(scale=scale)
        return -(law.logpdf(x) + ranks * law.logcdf(x) + (2 - ranks) * law.logsf(x)).sum()

    best = optimize.minimize_scalar(minus_log_likelihood, bounds=(100, 2000)).x
    answer = ss.fit(strength=x, known_stress=10, sampling=ss.RankedSet(3), **keys)
    assert answer.strength.parameters["scale"] == pytest.approx(best, rel=1e-5)
    assert "rank by rank" not in str(answer)
    misread = ss.fit(strength=np.sort(x), known_stress=10, sampling=ss.RankedSet(3), **keys)
    assert "rank by rank" in str(misread)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sampling": ss.Records("lower")}, "strength, value 2: sampling: 420 is no lower record"),
        ({"sampling": ss.Progressive([1, 1])}, "waits for 2 failures, but 5 are listed"),
        ({"sampling": {"kind": "type_2", "failures": 5}}, "units: is required"),
        ({"sampling": ss.RankedSet(2)}, "a multiple of that, but it is 5"),
        ({"sampling": "records", "strength_censored": [0, 0, 0, 0, 1]}, "no flags or counts"),
        ({"sampling": "records", "estimators": ["MO"]}, "estimators: MO needs complete"),
        ({"strength_censored": [0, 0, 0, 0, 1], "estimators": ["LS"]}, "LS needs complete"),
        ({"prior": {"stress.scale": "gamma(shape=2, scale=1)"}}, "prior: stress has no unknown"),
        ({"intervals": ["exact"]}, "intervals: exact needs"),
    ],
)
def test_what_does_not_suit_the_data_is_refused(keys, message):
    with pytest.raises(ss.InputError, match=message):
        ss.fit(strength=X, known_stress=100, **keys)


@pytest.mark.parametrize("unit", [1, 3e8])
def test_standard_errors_are_those_of_the_normal_law_in_any_unit(unit):
    x = unit * X
    mean, sd = ss.fit(strength=x, known_stress=unit, family="normal").parameters
    errors = [mean.standard_error, sd.standard_error]
    assert errors == pytest.approx(x.std() / np.sqrt([5, 10]), rel=1e-4)
    powered = ss.Family.from_formula("w", survival="exp(-l * x^k)", parameters=["l", "k"])
    ours, built_in = (ss.fit(strength=x, known_stress=unit, family=f) for f in (powered, "weibull"))
    assert ours.parameters[1].interval == pytest.approx(built_in.parameters[0].interval, rel=1e-4)


def test_every_rival_gets_its_criteria_and_scipy_s_tests():
    x = np.random.default_rng(3).gamma(3, 150, 30)
    answer = ss.fit(strength=x, known_stress=100, test_rivals=True)
    normal = next(one for one in answer.strength.families if one.family == "normal")
    assert normal.bic == pytest.approx(
        2 * np.log(30) - 2 * stats.norm(x.mean(), x.std()).logpdf(x).sum()
    )
    assert normal.kolmogorov_smirnov == pytest.approx(
        stats.kstest(x, stats.norm(x.mean(), x.std()).cdf)[0]
    )
    for statistic, p_value in (("ks", normal.ks_p_value), ("ad", normal.p_value)):
        theirs = stats.goodness_of_fit(stats.norm, x, statistic=statistic, n_mc_samples=4000, rng=1)
        assert p_value == pytest.approx(theirs.pvalue, abs=0.08)


@pytest.mark.parametrize(
    "design",
    [ss.Progressive([1, 0] * 5), ss.Records(), ss.RecordRankedSet(), ss.RankedSet(3)],
    ids=str,
)
def test_the_p_values_are_uniform_under_each_design(design):
    true = ss.Population(ss.exponential(scale=450), sampling=design)
    samples = true.sample(np.random.default_rng(1), 60, 15).values
    assumed, rng = true.assumptions, np.random.default_rng(2)
    taken = (taken_by(Measurements.of("x", x, None), design) for x in samples)
    _, first, _, second = np.transpose(
        [goodness.tests_of_fit(x, assumed, rng, most=99) for x in taken]
    )
    assert min(stats.kstest(p, "uniform").pvalue for p in (first, second)) > 0.001


def test_a_shared_parameter_is_listed_as_shared():
    answer = ss.fit(strength=X, stress=Y, family="gamma", shared=["scale"])
    table, _ = answer_table(answer, "families")
    assert table[table.chosen == "yes"]["shape"].item() == "shared scale"
    assert [one.sample for one in answer.parameters] == ["strength", "shared", "stress"]


def test_the_command_takes_designs_and_lists_of_methods(tmp_path, capsys):
    (file := tmp_path / "a.csv").write_text("x,y\n310,330\n420,210\n480,95\n")
    options = "--family exponential --sampling progressive:removals=2,0,1 complete --json"
    more = "--estimators ML UMVUE --intervals exact wald"
    assert (
        main(["fit", str(file), "--strength", "x", "--stress", "y", *f"{options} {more}".split()])
        == 0
    )
    answer = json.loads(capsys.readouterr().out)
    assert answer["estimates"]["ML"] == pytest.approx(2310 / (2310 + 635))
    assert (list(answer["estimates"]), list(answer["intervals"])) == (
        ["ML", "UMVUE"],
        ["exact", "wald"],
    )
