"""The options of `stress-strength fit`. It imports nothing heavy, so that --help is quick."""

import argparse
from pathlib import Path


def add_fit_options(fit: argparse.ArgumentParser) -> None:
    fit.add_argument(
        "file", nargs="*", metavar="FILE",
        help="a CSV, text or xlsx file; or two, the strengths' and then the stresses'",
    )  # fmt: skip
    for role, plural in (("strength", "strengths"), ("stress", "stresses")):
        fit.add_argument(
            f"--{role}", action="append", metavar="COL",
            help=f"column (or group) of the {plural}; repeat it for several",
        )  # fmt: skip
        fit.add_argument(
            f"--known-{role}", action="append", metavar="VALUE",
            help=f"in place of --{role}: a number, or a distribution: 'gumbel(mean=350, sd=50)'",
        )  # fmt: skip
    fit.add_argument(
        "--target", metavar="R",
        help="find the largest factor on the stress at which the lower bound still meets R; with "
        "one side left out, the allowable stress or the required strength",
    )  # fmt: skip
    fit.add_argument("--json", action="store_true", help="print the answer as JSON")
    fit.add_argument("--page", type=Path, metavar="FILE.html", help="write a page with the plots")
    model = fit.add_argument_group("the model").add_argument
    model("--family", help="weibull (default), rayleigh, exponential, inverse_weibull, "
          "inverse_rayleigh, lognormal, normal, gamma, gumbel or a continuous family of "
          "scipy.stats; or two: STRENGTH:STRESS")  # fmt: skip
    model("--shape", help="separate (default), common, a known value, or two: STRENGTH:STRESS")
    model("--known", nargs="+", action="extend", metavar="NAME=VALUE", help="parameters that are "
          "not to be estimated, such as stress.sd=50; loc=free estimates a loc")  # fmt: skip
    model("--shared", nargs="+", action="extend", metavar="NAME",
          help="parameters with one value for all the samples")  # fmt: skip
    model("--system", help="parallel:R, series:R, s_out_of_k:S:K, between, or cascade:ACTIVE:M:K, "
          "where a standby has M times the strength and K times the stress")  # fmt: skip
    model("--standbys", metavar="N", help="standbys in a cascade (default: 1)")
    model("--sampling", nargs="+", action="extend", metavar="DESIGN", help="for both sides, or one "
          "for each: records, records:side=lower, type_2:units=30, progressive:removals=2,0,3, "
          "ranked_set:set_size=3, record_ranked_set or complete")  # fmt: skip
    more = fit.add_argument_group("further methods").add_argument
    for name in ("estimators", "intervals"):
        more(f"--{name}", nargs="+", action="extend", metavar="NAME", help=f"{name} to tabulate")
    more("--prior", nargs="+", action="extend", metavar="NAME=DISTRIBUTION",
         help="for Bayes, such as 'stress.scale=gamma(shape=2, scale=200)'")  # fmt: skip
    more("--code", metavar="FILE.py", help="run this file, and offer its methods by name")
    interval = fit.add_argument_group("the interval").add_argument
    interval("--interval", help="auto (default), exact, pivotal, likelihood, profile, delta, "
             "wald, bootstrap, bootstrap_t, bca, nonparametric, credible or hpd")  # fmt: skip
    interval("--level", help="confidence level (default: 0.95)")
    interval("--resamples", metavar="N", help="draws behind the interval (default: 9999)")
    interval("--seed", metavar="N", help="seed of those draws (default: 1)")
    file = fit.add_argument_group(
        "the file",
        "An option that takes columns takes one for each sample, strengths first, with 'none' for "
        "a sample that has no such column.",
    ).add_argument
    file("--value", metavar="COL", help="column of the values, when a group column labels them")
    file("--group", metavar="COL", help="column of those labels")
    for flag, meaning in (("censored", "a censored value"), ("observed", "a failure")):
        file(f"--{flag}", nargs="+", metavar="COL", help=f"columns in which 1 marks {meaning}")
    file("--pass-fail", nargs="+", metavar="COL", help="columns of the results of a pass-fail "
         "test at the loads given; 1 marks a failure")  # fmt: skip
    file("--count", nargs="+", metavar="COL", help="columns of how many units a row stands for")
    file("--censored-values", nargs="+", metavar="COL", help="columns of right-censored values")
    file("--censored-count", nargs="+", metavar="COL", help="columns of how many were censored")
    file("--missing", nargs="+", action="extend", metavar="CODE", help="codes for no value: 999 MM")
    file("--ignore", nargs="+", action="extend", metavar="COL", help="they are no flags or counts")
    file("--where", nargs="+", action="extend", metavar="COL=VALUE", help="use only such rows")
    file("--rows", metavar="2-11,15", help="use only these rows, numbered as in your editor")
    file("--sheet", nargs="+", action="extend", help="sheet of a workbook; or one for each side")
    file("--decimal", help="the decimal mark, '.' or ','")
    file("--encoding", help="text encoding, such as cp1251")
