"""`python -m benchmarks [NAME ...]` prints each ratio beside its goal."""

import os
import sys
from importlib.util import find_spec

from threadpoolctl import threadpool_limits

from benchmarks import bayes, checks, fitting, formulas, scale, speed

PARTS = {
    part.__name__: part
    for part in (
        *(speed.weibull_study, speed.rayleigh_study, speed.single_calls),
        *(formulas.formula_study, formulas.formula_scaling),
        *(fitting.fitting, fitting.families),
        *(checks.false_alarms, checks.pass_fail),
        bayes.bayes,
        *(scale.workers, scale.replications, scale.rows, scale.reproduce),
    )
}


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in PARTS]:
        sys.exit(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(PARTS)}")
    for peer in ("openturns", "reliability"):
        if not find_spec(peer):
            print(f"{peer} is not installed, so its rows are left out.")
    os.environ.setdefault("OPENTURNS_NUM_THREADS", "1")
    print("| Work | Measured | Goal | | Detail |\n|---|---|---|---|---|")
    missed = 0
    with threadpool_limits(1):
        for name in names or PARTS:
            for ratio in PARTS[name]():
                print(ratio, flush=True)
                missed += not ratio.met
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
