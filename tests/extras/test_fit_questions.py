"""Pass-fail and proof tests, a side that is sought, and sides that are known."""

import numpy as np
import pytest
from benchmarks.checks import coverage
from hypothesis import given, settings, strategies as st
from scipy import optimize, special, stats

import stress_strength as ss
from conftest import ROOT, command
from stress_strength.cli import main
from stress_strength.extras.keys.distributions import member_from
from stress_strength.notebook import OwnDataParameters

LOADS, FAILED = np.array([280.0, 290, 300, 310, 320]), np.array([1, 2, 3, 7, 6])
X = [441.6, 485.4, 526.7, 369.2, 409.5, 553.1, 398.8, 453.5, 462.2, 508.3, 520.9, 414.4]
IN_SCIPY = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "inverse_weibull": lambda shape, scale: stats.invweibull(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "gumbel": lambda location, scale: stats.gumbel_r(location, scale),
    "normal": lambda mean, sd: stats.norm(mean, sd),
}


def tried(loads=LOADS, failed=FAILED, units=7):
    return {
        "strength": np.tile(loads, 2),
        "strength_censored": np.repeat([False, True], len(loads)),
        "strength_count": np.append(failed, units - np.array(failed)),
        "pass_fail": True,
    }


@pytest.mark.parametrize("family", IN_SCIPY)
def test_a_pass_fail_fit_has_the_highest_binomial_likelihood_in_any_unit(family):
    answer = ss.fit(**tried(), known_stress=275, family=family)
    found = np.array([*answer.strength.parameters.values()])

    def loss(factors):
        return -stats.binom.logpmf(FAILED, 7, IN_SCIPY[family](*found * factors).cdf(LOADS)).sum()

    assert optimize.minimize(loss, [1.02, 0.99], method="Nelder-Mead").fun > loss(1) - 1e-7
    assert answer.failure_probability == pytest.approx(IN_SCIPY[family](*found).cdf(275))
    large = ss.fit(**tried(1e6 * LOADS), known_stress=275e6, family=family)
    assert large.failure_interval == pytest.approx(answer.failure_interval, rel=5e-3)


def test_the_pass_fail_interval_covers():
    true, single = ss.lognormal(mu=5.7, sigma=0.05), ss.SOutOfK(1, 1)
    stress = member_from(float(true.ppf(0.06)), {})
    interval, bound, fitted = coverage(true, np.full(5, 7), stress, single)
    assert 0.935 < interval < 0.975
    assert bound > 0.935
    assert fitted > 0.98


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("x,r", lambda x, k: [f"{x},fail"] * k + [f"{x},pass"] * (7 - k), {}),
        ("x,r", lambda x, k: [f"{x},F"] * k + [f"{x},P"] * (7 - k), {}),
        ("x,r", lambda x, k: [f"{x},0"] * k + [f"{x},1"] * (7 - k), {"pass_fail": "r=0"}),
        ("x,r,n", lambda x, k: [f"{x},1,{k}", f"{x},0,{7 - k}"], {"count": "n"}),
        ("x,n,r", lambda x, k: [f"{x},7,{k}"], {"count": "n"}),
        ("x,r,s", lambda x, k: [f"{x},{k},{7 - k}"], {"censored_count": "s"}),
    ],
)
def test_each_way_to_write_a_pass_fail_test(tmp_path, header, rows, options):
    lines = [line for pair in zip(LOADS, FAILED, strict=True) for line in rows(*pair)]
    (path := tmp_path / "a.csv").write_text("\n".join([header, *lines]))
    with pytest.raises(ss.InputError, match="looks like"):
        ss.read_measurements(path, ["x"])
    (sample,) = ss.read_measurements(path, ["x"], **{"pass_fail": "r"} | options)
    assert sample.pass_fail
    assert np.array_equal(sample.by_load(), [LOADS, [7] * 5, FAILED])


def test_failures_that_are_counted_beside_the_units_tried_are_warned_of(tmp_path):
    rows = (f"{x},7,{k}" for x, k in zip(LOADS, FAILED, strict=True))
    (path := tmp_path / "a.csv").write_text("\n".join(["x,n,r", *rows]))
    assert "--pass-fail r --count n" in ss.read_measurements(path, ["x"], count="r")[0].warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,n,r\n1,7,0\n2,7,1\n", "row 3.*one of this row's"),
        ("x,n,r\n1,7,2\n2,7,8\n", "row 3.*of 7"),
    ],
)
def test_unclear_or_impossible_numbers_of_failures(tmp_path, text, cause):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.raises(ss.InputError, match=cause):
        ss.read_measurements(path, ["x"], pass_fail="r", count="n")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (tried(failed=[0, 0, 3, 7, 7]), "scatter has no estimate"),
        (tried(failed=FAILED[::-1]), "wrong way round"),
        (tried() | {"family": "gengamma"}, "at most two"),
        (tried() | {"interval": "bootstrap"}, "choose likelihood"),
        (tried() | {"estimators": ["MPS"]}, "only ML"),
    ],
)
def test_what_a_pass_fail_test_cannot_give(options, cause):
    with pytest.raises(ss.InputError, match=cause):
        ss.fit(**options, known_stress=275)


def test_a_pass_fail_test_read_as_exact_is_warned_of_and_a_life_table_is_not():
    assert "pass-fail" in ss.fit(**tried() | {"pass_fail": False}, known_stress=275).warnings[0]
    table = tried(failed=[2, 3, 5, 4, 1], units=np.array([2, 4, 7, 9, 25])) | {"pass_fail": False}
    assert "pass-fail" not in " ".join(ss.fit(**table, known_stress=275).warnings)


def test_many_survivors_at_a_low_limit_are_no_pass_fail_test():
    options = {"observed": "result", "count": "count"}
    (sample,) = ss.read_measurements(
        ROOT / "params/own_data/shackles.csv", ["load (kN)"], **options
    )
    answer = ss.fit(strength=sample, target=0.99)
    assert (answer.target.basis, answer.warnings) == ("A", ())


def test_warnings_name_a_file_as_the_parameters_do():
    settings = OwnDataParameters(file="batches.csv", strength="strength", known_stress=95)
    assert settings.answer(ROOT / "tests/extras/meanings").warnings[0].startswith("batches.csv: ")


def test_a_family_that_misses_the_shares_is_warned_of():
    answer = ss.fit(**tried(failed=[1, 19, 18, 20, 39], units=40), known_stress=275)
    assert "deviance" in answer.warnings[0]


@pytest.mark.parametrize("failed", [0, 1, 4])
def test_a_proof_test_gets_the_binomial_bound(failed):
    answer = ss.fit(**tried([1000.0], [failed], 29), known_stress=1000)
    exact = stats.binomtest(29 - failed, 29, alternative="greater").proportion_ci().low
    assert (answer.method, answer.lower_bound) == ("binomial", pytest.approx(exact))
    assert answer.reliability == 1 - answer.failure_probability == pytest.approx(1 - failed / 29)


def test_survivors_prove_only_the_loads_that_they_met():
    test = {
        "strength": [900, 1000, 1100],
        "strength_censored": [1] * 3,
        "strength_count": [9, 19, 10],
    }
    assert ss.fit(**test, known_stress=950).lower_bound == pytest.approx(0.05 ** (1 / 29))
    assert ss.fit(**test, target=0.9).target.allowable_stress == 1000
    with pytest.raises(ss.InputError, match="none was tried at 1200"):
        ss.fit(**test, known_stress=1200)
    with pytest.raises(ss.InputError, match="299 survivors"):
        ss.fit(**test, target=0.99)


def test_the_share_against_a_fixed_value_on_either_side_and_with_survivors():
    for sides, held in (
        ({"strength": X, "known_stress": 409.5}, 9),
        ({"known_strength": 520.9, "stress": X}, 9),
    ):
        free = ss.fit(**sides, family="normal").distribution_free
        assert free.reliability == pytest.approx(held / 12)
        assert free.interval == pytest.approx(stats.binomtest(held, 12).proportion_ci())
    flags = np.arange(12) == 6
    free = ss.fit(strength=X, strength_censored=flags, known_stress=420).distribution_free
    survival = stats.ecdf(stats.CensoredData.right_censored(X, flags)).sf.evaluate(420).item()
    assert (free.reliability, free.undecided) == pytest.approx((survival, 1 / 12))
    assert free.interval[0] == pytest.approx(stats.binomtest(8, 12).proportion_ci().low)


@pytest.mark.parametrize("unit", [1, 3e8 / 450])
def test_a_side_that_is_left_out_is_the_tolerance_bound(unit):
    x = np.multiply(X, unit)
    reach = x.std(ddof=1) * stats.nct.ppf(0.95, 11, special.ndtri(0.99) * 12**0.5) / 12**0.5
    allowed = ss.fit(strength=x, family="normal", target=0.99)
    needed = ss.fit(stress=x, family="normal", target=0.99)
    assert allowed.target.allowable_stress == pytest.approx(x.mean() - reach)
    assert needed.target.required_strength == pytest.approx(x.mean() + reach)
    assert "the A-basis value" in str(allowed)
    assert "basis" not in str(needed)
    assert "(the ML value)" in str(needed)


def test_the_allowable_does_not_depend_on_a_load_being_given():
    alone, given = (ss.fit(strength=X, known_stress=load, target=0.9) for load in (None, 100))
    assert alone.target.allowable_stress == pytest.approx(given.target.allowable_stress)
    assert alone.lower_bound == pytest.approx(0.9)
    with pytest.raises(ss.InputError, match="known to hold less often"):
        ss.fit(strength=X, target=0.9, interval="wald")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from([*IN_SCIPY]), st.floats(-3, 9), st.floats(-2.5, 0.3))
def test_a_known_side_has_the_moments_that_it_was_given(family, size, variation):
    mean, sd = 10**size, 10 ** (size + variation)
    found = IN_SCIPY[family](**member_from(f"{family}(mean={mean}, sd={sd})", {}).parameters)
    assert (found.mean(), found.std()) == pytest.approx((mean, sd), rel=1e-6)


@pytest.mark.parametrize("keys", ["mean=1, sigma=2", "mean=1", "mean=-1, sd=1", "mean=1, sd=0"])
def test_moments_that_give_no_distribution(keys):
    with pytest.raises(ss.InputError, match=r"known_stress: .*(mean|sd)"):
        ss.fit(strength=X, known_stress=f"lognormal({keys})")


def test_two_known_sides_and_a_target():
    answer = ss.fit(known_stress="gumbel(mean=350, sd=50)", target=0.98)
    law = IN_SCIPY["gumbel"](**answer.stress.parameters)
    assert answer.target.required_strength == pytest.approx(law.ppf(0.98))
    with pytest.raises(ss.InputError, match="fixed values alone"):
        ss.fit(known_strength=5, target=0.9)
    answer = ss.fit(known_strength="normal(mean=75, sd=20)", known_stress=50, system="parallel:2")
    assert answer.failure_probability == pytest.approx(stats.norm.cdf(-1.25) ** 2)


@pytest.mark.parametrize(
    "options",
    [
        "proof_test.csv --strength load --observed result --target 0.9",
        "levels.csv --strength load --pass-fail result --known-stress 275",
        "--known-strength normal(mean=75,sd=20) --known-stress 50 --target 0.9",
    ],
)
def test_each_new_answer_has_a_page(options, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT / "tests/extras/meanings")
    assert main(["fit", *options.split(), "--page", str(tmp_path / "a.html")]) == 0
    assert "<img" in (tmp_path / "a.html").read_text()


def test_a_notebook_finds_an_allowable_from_a_proof_test(tmp_path):
    (folder := tmp_path / "own_data").mkdir()
    (folder / "a.csv").write_text("load\n" + ">1000\n" * 29)
    (folder / "a.yaml").write_text("file: a.csv\nstrength: load\ntarget: 0.9\n")
    assert "allowable stress is 1000" in command("run", "own_data/a.yaml", cwd=tmp_path).stdout
