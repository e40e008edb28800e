"""A study with a family from a formula and each sampling design. Run, it prints its table."""

from scipy import stats

import stress_strength as ss

FORMULA = "(1 - exp(-lambda * x))^alpha"


def scenarios(formula=FORMULA, removals=(2, 0, 0, 1, 2), side="upper", set_size=2):
    family = ss.Family.from_formula("mine", cdf=formula, parameters=["alpha", "lambda"])
    strength, stress = (family(alpha=alpha, **{"lambda": 1}) for alpha in (3, 1.5))
    censored = ss.Population(strength, sampling=ss.Progressive(removals=removals))
    records = ss.Population(stats.gamma(4), sampling=ss.Records(side=side))
    ranked = ss.Population(stress, sampling=ss.RankedSet(set_size=set_size))
    return [
        ss.Scenario("shared", strength=censored, stress=stress, shared=["lambda"]),
        ss.Scenario("designs", strength=records, stress=ranked),
    ]


def table(analyse=None, **options):
    options |= {"seed": 1, "replications": 40}
    return ss.simulate(scenarios(), [10], analyse or ss.analysis(["ML"]), **options).table


if __name__ == "__main__":
    print(table(workers=2, checkpoints="ck").to_csv(), end="")
