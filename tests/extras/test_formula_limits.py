"""Every formula gives a family or a refusal, whatever SymPy does with it."""

import os
from functools import partial

import pytest

import stress_strength as ss
from stress_strength.extras.formulas import rehearsal


@pytest.mark.parametrize(
    "cdf",
    [
        "1-exp(-a*((((1+x)^100+x)^100+x)^100-1))",
        "1-exp(-a*x)+exp(-exp(exp(exp(exp(exp(x+1))))))",
    ],
)
def test_a_formula_that_runs_away_is_refused(cdf, monkeypatch):
    monkeypatch.setattr(rehearsal, "SECONDS", 1)
    with pytest.raises(ss.InputError, match="cdf: the formula of 'f' cannot be worked out"):
        ss.Family.from_formula("f", cdf=cdf, parameters=["a"])


@pytest.mark.parametrize("tried", [rehearsal.is_feasible, rehearsal._ends_in_a_new_python])
def test_memory_and_crashes_are_kept_from_the_caller_on_every_platform(tried):
    assert tried(partial(bytearray, 10**6))
    assert not tried(partial(bytearray, 2 * rehearsal.MORE_BYTES))
    assert not tried(partial(os._exit, 9))
