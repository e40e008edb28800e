"""The options of `stress-strength fit`. It imports nothing heavy, so that --help is quick."""

import argparse


def add_fit_options(fit: argparse.ArgumentParser) -> None:
    fit.add_argument("file", metavar="FILE", help="a CSV, TSV or xlsx file")
    for role, plural in (("strength", "strengths"), ("stress", "stresses")):
        fit.add_argument(
            f"--{role}", required=True, action="append", metavar="COL",
            help=f"column (or group) of the {plural}; repeat it for several",
        )  # fmt: skip
    fit.add_argument("--json", action="store_true", help="print the answer as JSON")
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
    file = fit.add_argument_group("the file").add_argument
    file("--value", metavar="COL", help="column of the values, when a group column labels them")
    file("--group", metavar="COL", help="column of those labels")
    for flag, meaning in (("censored", "a censored value"), ("observed", "a failure")):
        file(f"--{flag}", nargs="+", metavar="COL", help=f"columns in which 1 marks {meaning}")
    file("--sheet", help="sheet of a workbook")
    file("--decimal", help="the decimal mark, '.' or ','")
    file("--encoding", help="text encoding, such as cp1251")
