"""Formula, gamma and SciPy families against SciPy and mpmath, and the formulas that we refuse."""

import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

import stress_strength as ss
from formulas import CASES, family, in_scipy, true_member
from stress_strength.core.families import expansions
from stress_strength.core.families.base import Family
from stress_strength.core.families.catalogue import as_member

TAILS = np.array([1e-12, 1e-5, 0.01, 0.3, 0.5])
OTHERS = [
    (ss.gamma(shape=2.5, scale=3), stats.gamma(2.5, scale=3)),
    (ss.gumbel(location=-2, scale=3), stats.gumbel_r(-2, 3)),
    (ss.weibull(shape=2.5, scale=3), stats.weibull_min(2.5, scale=3)),
    (ss.rayleigh(scale=3), stats.weibull_min(2, scale=3)),
    (ss.lognormal(mu=1, sigma=0.3), stats.lognorm(0.3, scale=np.e)),
    (ss.Family.named("Burr12")(c=2, d=3, scale=4), stats.burr12(2, 3, scale=4)),
]


@pytest.fixture(params=[*CASES, *range(len(OTHERS))])
def pair(request):
    name = request.param
    return (true_member(name), in_scipy(name)) if name in CASES else OTHERS[name]


def test_both_tails_and_the_density_match_scipy(pair):
    ours, theirs = pair
    low, high = ours.ppf(TAILS), ours.isf(TAILS[1:])
    assert theirs.cdf(low) == pytest.approx(TAILS, rel=1e-9, abs=0)
    assert theirs.sf(high) == pytest.approx(TAILS[1:], rel=1e-9, abs=0)
    x = np.concatenate([low, high])
    for method in ("cdf", "sf", "pdf"):
        assert getattr(ours, method)(x) == pytest.approx(
            getattr(theirs, method)(x), rel=1e-9, abs=0
        )


def test_the_ends_of_the_support(pair):
    ours, theirs = pair
    assert ours.ppf(np.array([0.0, 1.0])).tolist() == list(theirs.support())
    ends = np.array([-np.inf, theirs.support()[0] - 1, theirs.support()[1] + 1, np.inf])
    assert [ours.cdf(ends).tolist(), ours.sf(ends).tolist()] == [[0, 0, 1, 1], [1, 1, 0, 0]]
    assert not ours.pdf(ends).any()


@pytest.mark.parametrize("kind", ["density", "below", "above"])
def test_derivatives_match_differences(pair, kind):
    ours = pair[0]
    x, free = ours.ppf(np.array([[0.02, 0.4, 0.97]])), range(len(ours.values))
    with np.errstate(all="ignore"):
        exact, stepped = (
            expansion(ours.family, kind, x, ours.values, free)
            for expansion in (type(ours.family).expansion, Family.expansion)
        )
    # The reference is a second difference of ln F, where F = 2 Phi - 1 may be as low as 0.02.
    noise = 4 * 2 * np.finfo(float).eps / 0.02 / expansions.STEP**2
    for one, other in zip(exact.parts(), stepped.parts(), strict=True):
        assert one + 0 * x == pytest.approx(other, rel=1e-4, abs=1e-6 * np.abs(other).max() + noise)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("(1 - exp(-x))^a", lambda x, a: (1 - mpmath.exp(-x)) ** a),
        ("1 - (1 - (1 - exp(-x))^a)^2", lambda x, a: 1 - (1 - (1 - mpmath.exp(-x)) ** a) ** 2),
        ("1 - (1 + ln(1 + x^2))^-a", lambda x, a: 1 - (1 + mpmath.log(1 + x * x)) ** -a),
        ("(a^(1 - exp(-x)) - 1) / (a - 1)", lambda x, a: (a ** (1 - mpmath.exp(-x)) - 1) / (a - 1)),
        (
            "(1 - exp(-x)) / (1 + a * exp(-x))",
            lambda x, a: -mpmath.expm1(-x) / (1 + a / mpmath.exp(x)),
        ),
        ("(exp(a * x) - 1) / exp(a * x)", lambda x, a: 1 - mpmath.exp(-a * x)),
    ],
)
def test_far_tails_match_mpmath(text, exact):
    member = ss.Family.from_formula("f", cdf=text, parameters=["a"])(a=2.5)
    with mpmath.workdps(200):
        for x in map(mpmath.mpf, (1e-20, 1e-6, 0.5, 8, 60)):
            density = mpmath.diff(lambda t: exact(t, mpmath.mpf(2.5)), x)
            cdf = exact(x, mpmath.mpf(2.5))
            assert member.cdf(float(x)) == pytest.approx(float(cdf), rel=1e-10, abs=0)
            assert member.pdf(float(x)) == pytest.approx(float(density), rel=1e-9, abs=0)
            assert member.sf(float(x)) == pytest.approx(float(1 - cdf), rel=1e-9, abs=0)


@given(st.floats(-8, 8), st.floats(-40, 40))
def test_a_numerical_quantile_inverts_the_cdf(log_theta, logit):
    member = family("lindley").member([np.exp(log_theta)])
    x = member.quantile(logit)
    assert member.logcdf(x) - member.logsf(x) == pytest.approx(logit, abs=1e-8)


def test_a_survival_function_gives_the_same_family():
    member = ss.Family.from_formula("f", survival="exp(−(x/b)^a)", parameters=["a", "b"])(a=2, b=3)
    assert pickle.loads(pickle.dumps(member)).cdf(3.0) == pytest.approx(1 - np.exp(-1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').getcwd()", "only numbers, names"),
        ("x.real * a", "only numbers, names"),
        ("open(x) * a", "unknown function 'open'"),
        ("1 - exp(-alpah * x)", "unknown name 'alpah'"),
        ("1 - exp(-a x)", "write \\* for each product"),
        ("1 - exp(-a(x))", "write a \\* "),
        ("1 - exp(-a * x²)", "cannot hold '²'"),
        ("a * x + " * 100 + "1", "too long"),
        ("exp(" * 30 + "a * x" + ")" * 30, "too deeply"),
        ("a * x * 9^9^9^9", "exponent"),
        ("a * x * gamma(10^12)", "not a finite"),
        ("a * x / 0", "not a finite"),
        ("1 - exp(-x)", "does not depend on its parameter 'a'"),
        ("1 - exp(-a)", "does not depend on x"),
        ("exp(-a * x)", "is it a survival function"),
        ("a * x", "the CDF is"),
        ("exp(-a * x) - 1", "the CDF is -"),
        ("0.999 * (1 - exp(-a * x))", "ends at 0.999"),
        ("1 - exp(-a * (x + 1))", "starts at"),
        ("1 - exp(-a * x) * cos(x)^2", "falls"),
        ("1 - (1 - x)^a", "no real value above"),
        ("(1 + a) * (1 - exp(-x)) - a * (1 - exp(-x))^2", "not a distribution"),
    ],
)
def test_a_bad_formula_is_refused_with_its_cause(text, cause):
    with pytest.raises(ss.InputError, match=cause):
        ss.Family.from_formula("mine", cdf=text, parameters=["a"])


@pytest.mark.parametrize(
    "frozen",
    [
        *(stats.weibull_min(2, scale=3), stats.rayleigh(scale=2), stats.lognorm(0.5, scale=2)),
        *(
            stats.gumbel_r(1, 2),
            stats.gamma(2, 1, 3),
            stats.expon(),
            stats.fisk(c=3),
            stats.norm(1, 2),
        ),
    ],
)
def test_a_frozen_distribution_is_a_member(frozen):
    assert as_member(frozen).ppf(TAILS) == pytest.approx(frozen.ppf(TAILS))


@pytest.mark.skipif(not hasattr(stats, "Logistic"), reason="this SciPy has no such law")
def test_a_law_in_scipys_newer_style():
    log_logistic = ss.Family.from_scipy("log_logistic", stats.Logistic(), logarithmic=True)
    assert log_logistic(shape=4, scale=2).isf(TAILS) == pytest.approx(
        stats.fisk(4, 0, 2).isf(TAILS)
    )
    for law in (stats.t, stats.poisson(2), stats.expon(), stats.Logistic, "logistic"):
        with pytest.raises(ss.InputError, match="law of the family"):
            ss.Family.from_scipy("mine", law, logarithmic=True)


@pytest.mark.parametrize(
    "call",
    [
        "weibull(shape=2.5, scale=450)",
        "rayleigh(scale=300000000)",
        "lognormal(mu=-1, sigma=0.25)",
        "gamma(shape=3, scale=0.1)",
        "normal(mean=array([1., 2.]), sd=3)",
        "Family.named('scipy.burr12')(c=2, d=3, loc=0, scale=1.5)",
    ],
)
def test_a_distribution_prints_as_the_call_that_makes_it(call):
    names = {name: getattr(ss, name) for name in ss.__all__} | {"array": np.array}
    assert repr(eval(call, names)) == call
