"""Small files of simulated values in the shapes that engineers keep, each with its right result."""

import json

import pytest

from conftest import ROOT
from stress_strength.cli import main

FOLDER, MEANINGS = ROOT / "tests/extras/cases", ROOT / "tests/extras/meanings"
CASES, MEANT = (json.loads((one / "cases.json").read_text()) for one in (FOLDER, MEANINGS))


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["fit"]))
def test_the_answer_or_the_stop(case, capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    status = main(["fit", *case["fit"], "--json", "--resamples", "199"])
    printed = capsys.readouterr()
    if "stops_naming" in case:
        assert status == 2
        assert case["stops_naming"] in printed.err
        return
    assert status == 0, printed.err
    answer = json.loads(printed.out)
    assert answer["failure_probability"] == pytest.approx(case["failure_probability"], rel=1e-4)
    if "allowable_stress" in case:
        assert answer["target"]["allowable_stress"] == pytest.approx(case["allowable_stress"])


@pytest.mark.parametrize("case", MEANT, ids=lambda case: " ".join(case["fit"]))
def test_data_that_mean_something_else_and_everyday_questions(case, capsys, monkeypatch):
    monkeypatch.chdir(MEANINGS)
    assert main(["fit", *case["fit"], "--json", "--resamples", "199"]) == 0
    answer = json.loads(capsys.readouterr().out)
    found = answer | (answer["target"] or {})
    for key in case.keys() & {"failure_probability", "lower_bound", "allowable_stress"}:
        assert found[key] == pytest.approx(case[key], rel=1e-5)
    if "required_strength" in case:
        strength = answer["strength"]["value"]
        assert found["required_strength"] == pytest.approx(strength / found["stress_factor"])
    if "warns" in case:
        assert case["warns"] in answer["warnings"][0]
    elif "quiet" in case:
        assert not answer["warnings"]
    if "never_says" in case:
        main(["fit", *case["fit"]])
        assert case["never_says"] not in capsys.readouterr().out
