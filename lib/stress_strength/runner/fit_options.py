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
            f"--{role}", required=True, action="append", metavar="COL",
            help=f"column (or group) of the {plural}; repeat it for several",
        )  # fmt: skip
    fit.add_argument("--json", action="store_true", help="print the answer as JSON")
    fit.add_argument("--page", type=Path, metavar="FILE.html", help="write a page with the plots")
    model = fit.add_argument_group("the model").add_argument
    model("--family", help="weibull (default), rayleigh, exponential, inverse_weibull, "
          "inverse_rayleigh, lognormal or normal")  # fmt: skip
    model("--shape", help="separate (default), common, a known value, or two: STRENGTH:STRESS")
    model("--system", help="parallel:R, series:R, s_out_of_k:S:K or cascade:ACTIVE:M:K, where the "
          "standby has M times the strength and K times the stress")  # fmt: skip
    interval = fit.add_argument_group("the interval").add_argument
    interval("--interval", help="auto (default), exact, pivotal, delta or bootstrap")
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
    file("--count", nargs="+", metavar="COL", help="columns of how many units a row stands for")
    file("--censored-values", nargs="+", metavar="COL", help="columns of right-censored values")
    file("--where", nargs="+", action="extend", metavar="COL=VALUE", help="use only such rows")
    file("--rows", metavar="2-11,15", help="use only these rows, numbered as in your editor")
    file("--sheet", nargs="+", action="extend", help="sheet of a workbook; or one for each side")
    file("--decimal", help="the decimal mark, '.' or ','")
    file("--encoding", help="text encoding, such as cp1251")
