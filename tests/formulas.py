"""Families from formulas, each with true parameters and the same family as SciPy has it."""

import numpy as np
from scipy import stats

import stress_strength as ss


class LindleyGenerator(stats.rv_continuous):
    def _logpdf(self, x, theta):
        return 2 * np.log(theta) + np.log1p(x) - theta * x - np.log1p(theta)

    def _pdf(self, x, theta):
        return np.exp(self._logpdf(x, theta))

    def _cdf(self, x, theta):
        return (theta * stats.expon.cdf(theta * x) + stats.gamma.cdf(theta * x, 2)) / (1 + theta)

    def _sf(self, x, theta):
        return (theta * stats.expon.sf(theta * x) + stats.gamma.sf(theta * x, 2)) / (1 + theta)


class KumaraswamyGenerator(stats.rv_continuous):
    def _pdf(self, x, a, b):
        return stats.beta.pdf(x**a, 1, b) * a * x ** (a - 1)

    def _cdf(self, x, a, b):
        return stats.beta.cdf(x**a, 1, b)

    def _sf(self, x, a, b):
        return stats.beta.sf(x**a, 1, b)


lindley, kumaraswamy = LindleyGenerator(a=0), KumaraswamyGenerator(a=0, b=1)
LINE = [-np.inf, np.inf]
# name: (the formula, true parameters, SciPy's distribution, other arguments)
CASES = {
    "generalized_exponential": (
        "(1 - exp(-lambda * x))^alpha",
        {"alpha": 3, "lambda": 0.5},
        lambda a, rate: stats.exponweib(a, 1, scale=1 / rate),
        {},
    ),
    "burr_xii": ("1 - (1 + x**c)**(-k)", {"c": 2.5, "k": 1.5}, stats.burr12, {}),
    "lomax": (
        "1 - (1 + x / beta)^-alpha",
        {"alpha": 1.2, "beta": 40},
        lambda a, b: stats.lomax(a, scale=b),
        {},
    ),
    "gompertz": (
        "1 - exp(-gamma * (exp(b * x) - 1))",
        {"gamma": 0.2, "b": 0.01},
        lambda c, b: stats.gompertz(c, scale=1 / b),
        {},
    ),
    "lindley": ("1 - (1 + θ * x / (1 + θ)) * e^(-θ * x)", {"θ": 0.7}, lindley, {}),
    "kumaraswamy": ("1 - [1 - x^a]^b", {"a": 2, "b": 3}, kumaraswamy, {"support": [0, 1]}),
    "weibull_by_rate": (
        "1 - exp(-rate * x^k)",
        {"rate": 350.0**-9, "k": 9},
        lambda rate, k: stats.weibull_min(k, scale=rate ** (-1 / k)),
        {},
    ),
    "logistic": (
        "1 / (1 + exp(-(x - m) / s))",
        {"m": 5000, "s": 30},
        stats.logistic,
        {"support": LINE, "parameters": [{"m": LINE}, "s"]},
    ),
    "log_normal": (
        "Phi((ln(x) - mu) / sigma)",
        {"mu": -3, "sigma": 0.4},
        lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
        {"parameters": {"mu": LINE, "sigma": None}},
    ),
    "half_normal": (
        "2 * Phi(x / s) - 1",
        {"s": 50},
        lambda s: stats.halfnorm(scale=s),
        {},
    ),
    "cauchy": (
        "1 / 2 + atan((x - m) / s) / pi",
        {"m": -3, "s": 2},
        stats.cauchy,
        {"support": LINE, "parameters": [{"m": LINE}, "s"]},
    ),
    "nakagami": (
        "gammainc(m, m * x^2 / omega)",
        {"m": 2, "omega": 9},
        lambda m, omega: stats.nakagami(m, scale=np.sqrt(omega)),
        {},
    ),
}


def family(name):
    text, true, _, options = CASES[name]
    return ss.Family.from_formula(name, cdf=text, **{"parameters": list(true)} | options)


def true_member(name):
    return family(name)(**CASES[name][1])


def in_scipy(name, values=None):
    return CASES[name][2](*(CASES[name][1].values() if values is None else values))
