"""The rules that judge printed numbers and claims."""

import pandas as pd
import pytest

from stress_strength.papers import agreement, claims


@pytest.mark.parametrize(
    ("printed", "mcse", "verdict"),
    [
        # Ours of 3,000 replications against theirs of 1,000: 4 combined errors are 8 of ours.
        ("0.5080", 0.001, "agrees"),
        ("0.5081", 0.001, "differs"),
        ("0.4919", 0.001, "differs"),
        ("0.51", 0.001, "agrees"),
        ("0.5100", 0.001, "differs"),
        ("0.5100", 0.04, "uninformative"),
        ("0.9000", 0.04, "differs"),
        ("", 0.001, ""),
    ],
)
def test_the_agreement_rule_at_its_edges(printed, mcse, verdict):
    low, high = agreement.limits(0.5, mcse, ours=3000, theirs=1000)
    cells = pd.DataFrame([{"value": 0.5, "low": low, "high": high, "printed": printed}])
    assert agreement.judge(cells).verdict.item() == verdict


@pytest.mark.parametrize(
    ("counts", "mostly", "verdict"),
    [
        ((9, 1, 0), False, "holds"),
        ((9, 0, 1), False, "partly"),
        ((9, 0, 1), True, "holds"),
        ((0, 10, 0), False, "partly"),
        ((4, 0, 6), True, "fails"),
    ],
)
def test_a_claims_verdict(counts, mostly, verdict):
    assert claims.judge("", *counts, "", mostly=mostly).verdict == verdict


def test_a_claim_with_no_case_is_not_judged():
    assert claims.each("", [], "") is None
