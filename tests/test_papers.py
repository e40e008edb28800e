"""The papers' notebooks, run at fewer replications, against what the papers printed."""

import json
import shutil

import pandas as pd
import pytest

from conftest import AWKWARD, PAPERS, ROOT, command

KEY = ["table", "scenario", "n_strength", "n_stress", "method", "measure"]
TABLES = {
    "cascade_weibull": 2,
    "four_stress_rayleigh": 7,
    "parallel_weibull_rayleigh": 8,
    "s_out_of_k_rayleigh_pareto": 3,
    "single_inverse_rayleigh": 8,
}


def read(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def verdicts(project, paper, reading):
    cells = read(project / "outputs" / paper / "paper/cells.csv")
    return cells.query("reading == @reading and printed != '' and measure != 'reliability'").verdict


@pytest.mark.parametrize("paper", PAPERS)
def test_every_printed_number_is_judged_under_both_readings(built, paper):
    cells = read(built / "outputs" / paper / "paper/cells.csv")
    published = read(ROOT / "params" / paper / "published.csv")
    assert list(cells) == [*KEY, "reading", "value", "mcse", "printed", "verdict"]
    for reading in ("corrected", "as_run"):
        judged = cells[(cells.reading == reading) & (cells.verdict != "")]
        assert len(judged) == len(published) == len(judged.merge(published))
        assert judged[["value", "mcse"]].astype(float).notna().all(axis=None)


def test_the_recipes_regenerate_the_printed_tables(built):
    found = pd.concat(verdicts(built, paper, "as_run") for paper in TABLES).value_counts()
    assert found.sum() == 1854
    assert found["differs"] <= 19
    assert found["agrees"] >= 1600


def test_the_corrected_four_stress_study_differs_from_print(built):
    assert set(verdicts(built, "four_stress_rayleigh", "corrected")) == {"differs"}
    assert "differs" not in set(verdicts(built, "cascade_weibull", "corrected"))


@pytest.mark.parametrize("paper", TABLES)
def test_all_tables_claims_and_evidence_are_written(built, paper):
    folder = built / "outputs" / paper / "paper"
    assert {path.name for path in folder.glob("tables/table_*")} == {
        f"table_{number}_{reading}.{suffix}"
        for number in range(1, TABLES[paper] + 1)
        for reading in ("corrected", "as_run")
        for suffix in ("csv", "tex")
    }
    claims = read(folder / "claims.csv")
    assert list(claims) == ["claim", "verdict", "evidence"]
    assert len(claims) >= 4
    assert set(claims.verdict) <= {"holds", "partly", "fails"}
    if paper != "cascade_weibull":
        evidence = pd.read_csv(folder / "tables/evidence.csv")
        assert (evidence["differ with all but this"].dropna() > evidence.differs.iloc[-1]).all()


def test_checks_that_the_notebooks_make_against_exact_answers(built):
    exact = pd.read_csv(built / "outputs/single_inverse_rayleigh/paper/tables/exact_check.csv")
    assert exact.z.abs().max() < 4.5
    physical = pd.read_csv(built / "outputs/cascade_weibull/paper/tables/physical_system.csv")
    assert list(physical["fresh strength"]) == pytest.approx(list(physical["eq. 18"]), abs=0.005)
    formulas = pd.read_csv(built / "outputs/s_out_of_k_rayleigh_pareto/paper/tables/formulas.csv")
    assert list(formulas.R[[0, 1, 4, 5]]) == pytest.approx([0.610961, 0.545095, 0.6, 0.5], abs=1e-6)


def test_print_is_compared_only_with_the_settings_it_was_printed_for(built):
    cells = read(built / "outputs/single_inverse_rayleigh/changed/cells.csv")
    compared = cells[cells.printed != ""]
    # The first scenario is the paper's third under another name; "1" is no longer the paper's.
    assert set(compared.scenario) == {"'" + AWKWARD}
    assert set(compared.table) == {"5", "6"}
    assert set(compared.n_strength) == {"", "10"}
    assert set(compared.method) == {"", "ML", "UB", "MO", "Sh", "MTSh"}
    assert set(cells[cells.printed == ""].verdict) == {""}


def test_a_perturbed_printed_value_is_caught_and_fails_reproduce(tmp_path):
    folder = tmp_path / "params/cascade_weibull"
    shutil.copytree(ROOT / "params/cascade_weibull", folder)
    (tmp_path / "notebooks").mkdir()
    (folder / "paper.yaml").write_text(
        "sample_sizes: [95]\nexpect_agreeing: 60\nexpect_differing: 0\n"
    )
    published = folder / "published.csv"
    published.write_text(published.read_text().replace("95,Pr,mean,0.3162", "95,Pr,mean,0.3362"))
    done = command("reproduce", cwd=tmp_path, expect=1)
    assert "1 differ, but" in done.stderr
    cells = read(tmp_path / "outputs/cascade_weibull/paper/cells.csv")
    assert set(cells.printed[cells.verdict == "differs"]) == {"0.3362"}
    provenance = json.loads(
        (tmp_path / "outputs/cascade_weibull/paper/provenance.json").read_text()
    )
    assert (provenance["seed"], provenance["format_version"]) == (1, 1)
    assert provenance["parameters"]["replications"] == 20000
