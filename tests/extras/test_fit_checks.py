"""Rows that are not independent, exact specimens are named, and clean ones are left in peace."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from benchmarks.checks import alarms
from scipy import signal, stats

import stress_strength as ss
from stress_strength.cli import main

QUICK = {"family": "normal", "resamples": 199}
# CMH-17-1G, section 8.3.11.1.1, condition ETW2, as cmstatr's validation vignette lists it.
HANDBOOK = [
    [99.02, 103.34, 100.30, 98.46, 92.26, 103.49, 113.73],
    [108.17, 108.43, 116.26, 121.05, 111.22, 104.57, 103.22],
    [99.39, 87.34, 102.73, 96.37, 99.59, 97.07],
]
POOLED, BATCH = np.concatenate(HANDBOOK), np.repeat([1, 2, 3], [7, 7, 6])
# Normal quantiles in an order that has no pattern.
CLEAN = (450 + 40 * stats.norm.ppf((np.arange(30) * 11 % 30 + 0.5) / 30)).round(1)


@pytest.fixture
def saved(tmp_path):
    def saved(**columns):
        pd.DataFrame({k: pd.Series(v) for k, v in columns.items()}).to_csv(path, index=False)
        return path

    path = tmp_path / "data.csv"
    return saved


def answer_to(path, stress=370, read=None, **options):
    (strength,) = ss.read_measurements(path, ["x"], **read or {})
    return ss.fit(strength=strength, known_stress=stress, **QUICK | options)


def only_warning(answer):
    (warning,) = (one for one in answer.warnings if "tails" not in one and "badly" not in one)
    return warning


@pytest.mark.parametrize(
    "labels",
    [
        BATCH,
        [f"Los {n}" for n in BATCH],
        [f"2024-03-0{n}" for n in BATCH],
        [f"P{n}-{i}" for i, n in enumerate(BATCH)],
        np.where(np.diff(BATCH, prepend=0), [f"heat {n}" for n in BATCH], ""),
    ],
)
@pytest.mark.parametrize("unit", [1, 3e6])
def test_the_handbooks_batches_are_no_basis_value_under_any_labels(saved, labels, unit):
    answer = answer_to(saved(q=labels, who=["A", "B"] * 10, x=POOLED * unit), None, target=0.9)
    assert answer.target.allowable_stress == pytest.approx(87.7 * unit, rel=1e-3)
    assert re.search("groups of 'q' .*too hopeful.*CMH-17.*cmstatr", answer.warnings[0])
    assert answer.target.basis is None
    assert "B-basis" not in str(answer)
    assert len(answer.warnings) == 1


def test_batches_that_agree_keep_the_name(saved):
    answer = answer_to(saved(q=np.arange(30) // 10, x=CLEAN), None, target=0.9)
    assert (answer.target.basis, answer.warnings) == ("B", ())


def test_the_batch_test_is_an_analysis_of_variance_that_shares_its_level(saved):
    scores = stats.norm.ppf(stats.rankdata(POOLED) / 21)
    p_value = stats.f_oneway(*(scores[n == BATCH] for n in (1, 2, 3))).pvalue
    for others in (0, 4):
        more = {f"c{i}": np.arange(20) % (i + 2) + 5 for i in range(others)}
        warning = answer_to(saved(q=BATCH, **more, x=POOLED), 90).warnings[0]
        assert f"(p = {p_value * (others + 1):.1g})" in warning


def test_batches_show_in_counts_and_in_pass_fail_results(saved):
    table = saved(q=[*"aaabbb"], x=[400, 450, 500] * 2, k=[20, 9, 2, 3, 10, 19])
    assert "groups of 'q'" in answer_to(table, read={"count": "k"}).warnings[0]
    table = saved(q=[*"aaabbb"], x=[400, 450, 500] * 2, k=[20] * 6, lost=[0, 2, 9, 8, 15, 19])
    assert "groups of 'q'" in answer_to(table, read={"count": "k", "pass_fail": "lost"}).warnings[0]


def test_a_column_that_restates_the_values_or_is_another_sorted_sample_is_no_batch(saved):
    coarse = np.sort(CLEAN.round(-1))
    assert not answer_to(saved(x=coarse, ksi=(coarse / 6.895).round(1))).warnings
    assert not answer_to(saved(x=np.sort(CLEAN), y=np.sort(CLEAN // 50 * 50))).warnings


@pytest.mark.parametrize(
    "sides",
    [
        {"strength": -CLEAN, "known_stress": -370},
        {"strength": -CLEAN, "known_stress": 370},
        {"strength": CLEAN, "known_stress": "normal(mean=-370, sd=9)"},
        {"known_strength": 530, "stress": -CLEAN},
    ],
)
def test_negative_loads_come_first(sides):
    assert "are negative" in ss.fit(**sides, **QUICK).warnings[0]


def test_a_refusal_of_negative_loads_does_not_lead_to_the_normal_family():
    with pytest.raises(ss.InputError, match="without its minus sign") as error:
        ss.fit(strength=-CLEAN, known_stress=-370)
    assert "normal" not in str(error.value)
    with pytest.raises(ss.InputError, match=r"no positive stress.*are negative"):
        ss.fit(strength=-CLEAN, target=0.9, **QUICK)


@pytest.mark.parametrize("order", [slice(None), np.argsort(CLEAN)], ids=["as tested", "sorted"])
def test_pairs_get_the_share_of_rows_that_hold(order):
    loads = CLEAN - 12 + 10 * np.sin(np.arange(30) ** 2) + 9 * (np.arange(30) % 7 == 0)
    answer = ss.fit(strength=CLEAN[order], stress=loads[order], **QUICK)
    exact = stats.binomtest(held := int((loads < CLEAN).sum()), 30).proportion_ci()
    assert 20 < held < 30
    assert answer.paired.reliability == held / 30
    assert answer.paired.interval == pytest.approx(exact)
    assert "correlated pairs" in only_warning(answer)


def test_pairs_are_found_across_gaps_and_in_the_long_layout(saved):
    loads = (0.9 * CLEAN + 5 * np.sin(np.arange(30))).round(1)
    wide = ss.read_measurements(saved(x=CLEAN, y=[None, *loads[1:]]), ["x", "y"])
    path = saved(g=["x", "y"] * 30, v=np.ravel([CLEAN, loads], order="F"))
    for (x, y), rows in ((wide, 29), (ss.read_measurements(path, ["x", "y"]), 30)):
        assert ss.fit(strength=x, stress=y, **QUICK).paired.units == rows


@pytest.mark.parametrize(
    "arranged",
    [
        np.sort,
        lambda x: np.sort(x)[::-1],
        lambda x: np.sort(x.reshape(3, 10)).ravel(),
        lambda x: np.roll(np.sort(x), 1),
    ],
)
def test_sorted_columns_raise_no_alarm(arranged):
    answer = ss.fit(strength=arranged(CLEAN), stress=arranged(np.roll(CLEAN, 4) - 90), **QUICK)
    assert (answer.warnings, answer.paired) == ((), None)


@pytest.mark.parametrize(
    ("values", "times"),
    [
        (np.repeat(CLEAN, 2), 2),
        (np.repeat(CLEAN[:5], 3), 3),
        (np.tile(CLEAN[:6], 2), 2),
        (np.sort(np.tile(CLEAN, 2)), 2),
        (np.repeat(CLEAN, 2)[1:], 2),
    ],
)
def test_repeated_specimens(values, times):
    answer = ss.fit(strength=values, target=0.9, **QUICK)
    assert f"repeated on {times} rows" in only_warning(answer)
    assert answer.target.basis is None


def test_consecutive_readings_of_a_record():
    noise = np.random.default_rng(1).normal(size=400)
    for record in (signal.lfilter([1], [1, -0.7], noise), np.sin(np.arange(400) / 9) + noise / 50):
        answer = ss.fit(known_strength=3.3e8, stress=3e8 + 1e7 * record, **QUICK)
        assert "consecutive" in answer.warnings[0]


@pytest.mark.parametrize("family", ["weibull", "normal"])
@pytest.mark.parametrize("wild", [[999], [4512], [45.1], [9999, 9999], [999, 9999]])
def test_a_wild_value_is_named_with_its_effect_and_its_option_settles_it(saved, wild, family):
    path = saved(x=[*CLEAN[:7], *wild, *CLEAN[7:]])
    (warning,) = (one for one in answer_to(path, family=family).warnings if "tails" not in one)
    clean = ss.fit(strength=CLEAN, known_stress=370, family=family, resamples=199)
    assert f"row 9, 'x': {wild[0]}" in warning
    assert f"probability is {clean.failure_probability:.3g}, not" in warning
    codes = re.search(r"--missing (.*?)\)", warning)[1].split()
    mended = answer_to(path, read={"missing": codes}, family=family)
    assert mended.failure_probability == pytest.approx(clean.failure_probability)


def test_a_late_survivor_is_not_wild():
    flags = np.arange(31) == 30
    answer = ss.fit(strength=[*CLEAN, 9999], strength_censored=flags, known_stress=370, **QUICK)
    assert not any("far from" in one for one in answer.warnings)


@pytest.mark.parametrize("code", ["0", "-999", "-1e+30"])
def test_values_that_a_family_cannot_take_are_named_with_an_option_that_works(saved, code, capsys):
    command = ["fit", str(saved(x=[*CLEAN[:3], code, *CLEAN[3:], code])), "--strength", "x"]
    command += ["--known-stress", "370", "--resamples", "199"]
    assert main(command) == 2
    error = capsys.readouterr().err
    assert re.search("row 5.*see also row 33.*2 of the 32 units", error)
    assert main([*command, *shlex.split(re.search(r"\((--missing.*?)\)", error)[1])]) == 0
    assert "30 values read" in capsys.readouterr().out


def test_codes_are_numbers_or_words_however_written(tmp_path):
    (path := tmp_path / "a.csv").write_text("x;y\nMM;1\n999,0;999\n4,5;3\n-99,9;4\n mm ;5\n5,5;6\n")
    (x,) = ss.read_measurements(path, ["x"], missing=[999, -99.9, "MM"], ignore="y")
    assert (x.values.tolist(), x.unit) == ([4.5, 5.5], "")
    assert "skipped 4 missing values" in x.notes[-2]


@pytest.mark.parametrize("label", ["X 5", "x5", "5*", "(5)", "5 void", "#5"])
def test_a_struck_out_row_is_named_with_its_effect(saved, label):
    path = saved(nr=[*range(1, 5), label, *range(6, 31)], x=CLEAN)
    without = ss.fit(strength=np.delete(CLEAN, 4), known_stress=370, **QUICK).failure_probability
    warning = only_warning(answer_to(path))
    assert f"row 6: {label!r} looks struck out" in warning
    assert f"--rows 2-5,7-31). Without it, the failure probability is {without:.3g}" in warning


def test_a_retest_is_not_struck_out(saved):
    assert not answer_to(saved(nr=[*range(1, 5), "4b", *range(6, 31)], x=CLEAN)).warnings


def test_the_tails_are_judged_at_the_allowable_and_each_family_has_its_own():
    options = {"strength": CLEAN[:18], "known_stress": 430, "target": 0.999999}
    answer = ss.fit(**options, family="weibull")
    (warning,) = answer.warnings
    assert "allowable stress rests on tails" in warning
    for one in (one for one in answer.families if one.family in ("weibull", "normal", "lognormal")):
        alone = ss.fit(**options, family=one.family).target.allowable_stress
        assert one.allowable_stress == pytest.approx(alone)
        assert f"{alone:.5g}" in str(answer)
    assert not ss.fit(**options | {"target": 0.9}, **QUICK).warnings


def test_a_file_of_many_columns_draws_one_note_and_the_warning_that_matters_first(saved):
    rng = np.random.default_rng(1)
    columns = {f"knot {i}": rng.poisson(4, 30) for i in range(4)}
    columns |= {
        f"wind {i}": np.roll([*"WWEWEEEWWE"] * 3, i).astype(object) + "SW" for i in range(4)
    }
    answer = answer_to(saved(**columns, x=[*CLEAN[:-1], 9999]))
    assert "9999" in answer.warnings[0]
    assert not any("may be" in one for one in answer.warnings)
    (note,) = answer.notes
    assert all(repr(name) in note for name in columns)


def test_several_columns_stop_once_and_one_option_settles_all(saved, capsys):
    flags = np.arange(30) % 4 == 1
    path = saved(
        x=CLEAN,
        **{"pith in": flags * 1, "dry": np.where(flags, "no", "yes"), "qty": [2, 3, 1] * 10},
    )
    command = ["fit", str(path), "--strength", "x", "--known-stress", "370", "--resamples", "199"]
    assert main(command) == 2
    error = capsys.readouterr().err
    assert re.search(
        "'pith in' looks like a censoring flag.*'dry'.*'qty' looks like a count", error
    )
    assert main([*command, *shlex.split(re.search(r"\((--ignore.*)\)", error)[1])]) == 0
    assert main([*command, "--ignore", "dyr"]) == 2
    assert "did you mean 'dry'" in capsys.readouterr().err


def test_a_first_column_of_names_holds_no_summaries(saved):
    values = np.array([*CLEAN[:11], np.median(CLEAN[:11:3].tolist()), *CLEAN[11:]])
    (x,) = ss.read_measurements(saved(who=(["Ann", "Bo", "Cy"] * 11)[:31], x=values), ["x"])
    assert len(x.values) == 31


@pytest.mark.parametrize("rule", ["------,-----", "=====,=====", ":---:,---:", "______,"])
def test_a_rule_under_the_header_or_at_the_foot(tmp_path, rule):
    (path := tmp_path / "a.csv").write_text(f"x,y\n{rule}\n4.5,1\n5.5,2.5\n{rule}\n")
    x, y = ss.read_measurements(path, ["x", "y"])
    assert (x.values.tolist(), y.rows.tolist(), x.notes) == ([4.5, 5.5], [3, 4], ())


def test_clean_files_seldom_draw_an_alarm():
    assert 0 < alarms(200)["any"] < 20
