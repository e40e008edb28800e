"""A paper in one file: grids, labelled methods, a user's code, and the published designs."""

import textwrap

import numpy as np
import pandas as pd
import pytest

import stress_strength as ss
from conftest import ROOT, command
from stress_strength.core.simulation.draw import Draw
from stress_strength.errors import DesignWarning
from stress_strength.notebook import Coverage
from stress_strength.running.parameters.schema import CodeParameters, means, validate
from stress_strength.running.runner import jobs

PAIR = """
scenarios:
  - name: a
    strength: &x {family: weibull, shape: 2, scale: 900}
    stress: {<<: *x, scale: 450}
"""
CODE = """import numpy as np
import stress_strength as ss
from beside import SHARE

def pairs_won(data):
    x, y = (sample.values for sample in data.samples)
    return SHARE * (x[:, :, None] > y[:, None, :]).mean(axis=(1, 2))

def by_median(sample):
    return sample.family(shape=2.0, scale=np.median(sample.values, axis=1))

estimators = [ss.JointEstimator("pairs", pairs_won), ss.Estimator("median", by_median)]
intervals = [ss.Interval("upper half", lambda data, level: np.outer([0.5, 1], np.ones(data.rows)))]
families = [ss.Family.from_formula("rated", survival="exp(-l * x)", parameters=["l"])]
"""


@pytest.fixture
def load(tmp_path):
    def loaded(text, notebook="study", code=None):
        folder = tmp_path / "params" / notebook
        folder.mkdir(parents=True, exist_ok=True)
        if code is not None:
            (folder / "mine.py").write_text(code)
            (folder / "beside.py").write_text("SHARE = 1\n")
        (folder / "a.yaml").write_text(textwrap.dedent(text))
        return jobs.load(folder / "a.yaml")

    return loaded


def block(settings, rows=5):
    return Draw(settings.built_scenarios()[0], (10, 10), 1, 0, rows)


@pytest.mark.parametrize(("size", "failures"), [(10, 6), (30, 7), (9, 9), (100, 99), (7, 1)])
def test_even_removals_differ_by_at_most_one(size, failures):
    plan = ss.Progressive("evenly", failures=failures).plan(size)
    assert (len(plan), plan.sum()) == (failures, size - failures)
    assert np.abs(plan.cumsum() - np.arange(1, failures + 1) * plan.mean()).max() < 1


def test_every_warns_where_it_is_type_2_censoring():
    every = ss.Population(ss.rayleigh(scale=2), sampling=ss.Progressive("every", failures=6))
    pair, analyse = ss.Scenario("a", strength=every, stress=1), ss.analysis("ML")
    with pytest.warns(DesignWarning, match=r"10 units.*\(0\*5, 4\).*type II.*evenly") as caught:
        ss.simulate([pair], [10, 20, 6], analyse, seed=1, replications=2)
    assert len(caught) == 1


def test_vary_makes_a_grid_that_a_notebook_reads_back(load):
    job = load(PAIR + "    vary: {strength.scale: [450, 9e2, 1800], shape: [1, 2.5]}")
    built = job.settings.built_scenarios()
    assert built[3].name == "a, strength.scale = 900, shape = 2.5"
    expected = [r**k / (1 + r**k) for r in (1, 2, 4) for k in (1, 2.5)]
    assert [one.reliability for one in built] == pytest.approx(expected)
    again = validate(type(job.settings), jobs.schema_of(job.notebook)[1] | job.injected(), "")
    assert [(one.name, one) for one in again.built_scenarios()] == [(s.name, s) for s in built]
    assert [(p.base, p.varied) for p in again.varied_scenarios] == [
        (p.base, p.varied) for p in job.settings.varied_scenarios
    ]


def test_vary_works_in_a_paper_s_file(load):
    text = "scenarios: {k: 2, m: 0.2, beta: [1, 1], mu: [1, 1], vary: {m: [0.1, 0.3], mu.2: [5]}}"
    cases = load(text, "cascade_weibull").settings.scenarios
    assert [(one.m, one.mu) for one in cases] == [(0.1, [1, 5]), (0.3, [1, 5])]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("    vary: {stress.scale: [1, -1]}", r"line 5: .*stress.scale: must be.*scale = -1'"),
        ("    vary: {stress.scale: [1, 1.0]}", r"line 6: .*vary.stress.scale: .*different"),
        ("    vary: {strenght.scale: [1, 2]}", "did you mean 'strength'"),
        ("    vary: {stress.scael: [1, 2]}", "did you mean 'scale'"),
        ("    vary: [1, 2]", "line 6: .*vary: must be a set of keys"),
        (f"    vary: {{shape: {[*range(1, 41)]}, scale: {[*range(1, 41)]}}}", "1,600 scenarios"),
        ("    sample_sizes: [1]", r"line 6: scenarios\[0\].sample_sizes\[0\]: .*too small"),
        ("estimators: [Bayes, {method: bayes}]", r"estimators\[1\]: 'Bayes' is listed twice"),
        ("estimators: [{method: ML, constant: 2}]", "constant: ML takes none"),
        ("estimators: [{method: ML, prior: {shape: 'gamma(shape=2, scale=1)'}}]", "uses no prior"),
        ("estimators: [{method: Bayes, prior: {shap: 'gamma(shape=2, scale=1)'}}]", "'shape'"),
        ("estimators: [{method: Bayes, prior: {shape: 2}}]", "prior.shape: must be a distribution"),
        ("estimators: [{method: Bayes, lable: x}]", "did you mean 'label'"),
        ("code: absent.py", "line 6: code: there is no file"),
    ],
)
def test_a_mistake_is_traced_to_its_key(load, more, message):
    with pytest.raises(ss.InputError, match=message):
        load(PAIR + more)


def test_a_labelled_entry_is_the_estimator_under_its_own_prior_and_constant(load):
    prior = "{family: gamma, shape: 9, scale: 0.33}"
    listed = load(
        f"{PAIR}estimators: [Bayes, {{method: Bayes_entropy, constant: -1}},"
        f" {{method: Bayes, label: told, prior: {{strength.shape: {prior}}}}}]"
    ).settings
    found = ss.analysis(listed.chosen_estimators())(block(listed))
    stated = load(
        PAIR.replace("900}", f"900, prior: {{shape: {prior}}}}}").replace("450", "450, prior: {}")
    )
    assert found["told"] == pytest.approx(ss.analysis("Bayes")(block(stated.settings))["Bayes"])
    assert found["Bayes_entropy (-1)"] == pytest.approx(found["Bayes"], rel=1e-6)
    assert np.abs(found["told"] - found["Bayes"]).max() > 0.005
    scenario = listed.built_scenarios()[0]
    assert [one.is_informed(scenario) for one in listed.chosen_estimators()] == [False, False, True]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("def by_median(sample):", "def by_median(sample)", "mine.py, line 9: SyntaxError"),
        ("from beside", "from nowhere", "mine.py, line 3: ModuleNotFoundError"),
        ('ss.Estimator("median", by_median)', "by_median", "must be an ss.Estimator"),
        ('"median"', '"PAIRS"', "the name 'PAIRS' twice"),
        ("sample.values, axis=1", "sample.values, axis=2", "mine.py, line 10: AxisError"),
        (".mean(axis=(1, 2))", ".mean()", "mine.py, line 5: 'pairs' must return an array of R"),
    ],
)
def test_an_error_in_a_user_s_code_names_its_line(load, old, new, message):
    def run():
        text = PAIR + "code: mine.py\nestimators: [pairs, median]"
        settings = load(text, code=CODE.replace(old, new)).settings
        ss.analysis(settings.chosen_estimators())(block(settings))

    with pytest.raises(ss.InputError, match=message):
        run()


def test_a_user_s_code_gives_the_same_on_workers_and_on_dask(load):
    distributed = pytest.importorskip("distributed")
    settings = load(PAIR + "code: mine.py\nestimators: [pairs, median]", code=CODE).settings
    study = settings.built_scenarios(), [10], ss.analysis(settings.chosen_estimators())
    options = {"seed": 1, "replications": 400, "block_rows": 4}
    here = ss.simulate(*study, **options, workers=1)
    (bias,) = here.measure("bias", ["pairs"]).itertuples()
    assert abs(bias.value) < 4 * bias.mcse
    assert ss.simulate(*study, **options, workers=2).table.equals(here.table)
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        there = ss.simulate(*study, **options, scheduler=cluster.scheduler_address)
    assert there.table.equals(here.table)


def test_a_paper_s_file_may_name_a_user_s_estimator(load):
    job = load("code: mine.py\nestimators: [ML, Pairs]", "single_inverse_rayleigh", CODE)
    assert job.settings.chosen == ["ML", "pairs"]
    assert job.doubt.startswith("mine.py has code of your own")


def test_a_whole_study_is_rebuilt_when_its_code_changes(load, tmp_path):
    load(
        """
        title: Mine
        code: mine.py
        inputs: []
        replications: 50
        sample_sizes: [10]
        estimators: [ML, pairs]
        intervals: [upper half, {method: exact, label: by F}]
        scenarios:
          - strength: {family: rated, l: 1}
            stress: {family: rated, l: 2}
            vary: {stress.l: [0.5, 3]}
          - name: b
            sample_sizes: [[6, 8]]
            strength: {family: rated, l: 1, sampling: {kind: type_2, failures: 4}}
            stress: {family: rated, l: 2}
        """,
        code=CODE,
    )
    (tmp_path / "notebooks").mkdir()
    out = tmp_path / "outputs/study/a"
    command("all", cwd=tmp_path)
    first = pd.read_csv(out / "tables/bias_and_mse.csv")
    assert first[["n_strength", "n_stress"]].to_numpy().tolist() == [[10, 10], [10, 10], [6, 8]]
    assert list(first.scheme) == ["complete", "complete", "(0*3, 2); complete"]
    assert list(first.R) == pytest.approx([1 / 3, 3 / 4, 2 / 3])
    covered = pd.read_csv(out / "tables/coverage_and_length.csv")
    assert list(covered["upper half: coverage"]) == [0, 1, 1]
    assert (out / "figures/mse_against_stress_l.png").exists()
    assert ">Mine</h1>" in (out / "notebook.html").read_text()
    (tmp_path / "params/study/beside.py").write_text("SHARE = 0\n")
    assert "the modules changed" in command("all", cwd=tmp_path).stderr
    assert list(pd.read_csv(out / "tables/bias_and_mse.csv")["pairs: bias"]) == pytest.approx(
        -first.R
    )


@pytest.mark.parametrize("file", sorted(ROOT.glob("examples/study/*.yaml")), ids=lambda p: p.stem)
def test_each_published_design_gives_every_estimate_and_interval(file):
    settings = jobs.load(file).settings
    scenario = settings.built_scenarios()[-1]
    draw = Draw(scenario, settings.sample_sizes[-1], 1, 0, 2)
    with np.errstate(all="ignore"):
        found = ss.analysis(settings.chosen_estimators())(draw)
        estimates = [values for name, values in found.items() if "\t" not in name]
        assert np.abs(np.array(estimates) - scenario.reliability).max() < 0.45
        intervals = Coverage(settings.chosen_intervals(), 0.95, 199)(draw)
    widths = [intervals[f"{one.name} width"] for one in settings.chosen_intervals()]
    assert all(((width > 0) & (width < 1)).all() for width in widths)


def test_a_notebook_s_own_key_called_code_is_not_run():
    class Parameters(CodeParameters):
        code: str = means("the design code")

    assert validate(Parameters, {"code": "EN 1993"}, "").code == "EN 1993"
