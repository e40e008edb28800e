"""`fit`: from measurements to R, its interval and the checks on the model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stress_strength.core.families.base import Family, Member
from stress_strength.core.names import fold
from stress_strength.core.probability.systems import (
    ONE_COMPONENT,
    System,
    check_counts,
)
from stress_strength.errors import InputError
from stress_strength.extras.data_files.doubts import Doubt, Effect
from stress_strength.extras.data_files.measurements import (
    Measurements,
    check_units,
)
from stress_strength.extras.fit.answer import Answer
from stress_strength.extras.fit.assumed import Shape, assumed
from stress_strength.extras.fit.checks.findings import checked
from stress_strength.extras.fit.designs import for_each_side, taken_by
from stress_strength.extras.fit.fitted_answer import Methods, by_maximum_likelihood
from stress_strength.extras.fit.progress import reported
from stress_strength.extras.fit.question import (
    Question,
    check_target,
    side_of,
    sought_side,
    stand_in,
)
from stress_strength.extras.fit.unfitted import is_proof_test, of_a_proof_test, of_known_sides
from stress_strength.extras.intervals.choice import check_level
from stress_strength.extras.keys.priors import Priors
from stress_strength.extras.keys.systems import system_from
from stress_strength.running.parameters.problems import at_argument


def fit(
    *,
    strength: Any = None,
    stress: Any = None,
    strength_censored: Any = None,
    stress_censored: Any = None,
    strength_count: Any = None,
    stress_count: Any = None,
    known_strength: Any = None,
    known_stress: Any = None,
    family: str | Family | Sequence[str | Family] = "weibull",
    families: Sequence[Family] = (),
    shape: Shape = "separate",
    known: Mapping[str, Any] | Sequence[str] | None = None,
    shared: Sequence[str] = (),
    system: System | str | Mapping[str, Any] | None = None,
    target: float | None = None,
    interval: str = "auto",
    level: float = 0.95,
    resamples: int = 9999,
    rng: int | np.random.Generator | None = 1,
    progress: Callable[[int, int], None] | None = None,
    sampling: Any = None,
    prior: Mapping[str, Any] | None = None,
    estimators: Sequence[Any] = (),
    intervals: Sequence[Any] = (),
    test_rivals: bool = False,
    pass_fail: bool = False,
) -> Answer:
    """Estimate R from measurements by maximum likelihood, with an interval and checks.

    The parameters maximise the sum of ln f over the failures and ln S over the censored values,
    and R is that of the fitted distributions. Give each side either as measurements or as known.
    With a `target`, leave one out to find the allowable stress or the required strength. A proof
    test with no failure gets the binomial bound.

    Parameters
    ----------
    strength, stress : array, pandas column, CensoredData or Measurements, optional
        The measurements, or a list of samples where the system takes several.
    strength_censored, stress_censored : array of bool, optional
        True for each value that is known only to be exceeded. Several samples take a list.
    strength_count, stress_count : array of int, optional
        The units behind each value. Several samples take a list.
    known_strength, known_stress : float, distribution or str, or a list of those, optional
        A side that is given and not measured, such as 350 or "normal(mean=350, sd=50)". In such
        a text, every built-in family with two parameters takes `mean` and `sd`.
    family : str or Family, or a pair of them, default "weibull"
        A built-in family, one of SciPy's by name, or your own. A pair, or "lognormal:gumbel",
        gives the strength's and the stress's.
    families : list of Family, optional
        Your own families, which `family` may then name, and which join the ranking by AIC.
    shape : {"separate", "common"}, float or pair, default "separate"
        Whether each sample has its own shape; or its known value; or the strength's and the
        stress's, as (3, 2) or "3:2". For the normal, lognormal and Gumbel it means the spread.
    known : dict or list of str, optional
        Parameters that are not estimated, as ``{"stress.sd": 50}`` or ``["stress.sd=50"]``. A bare
        name is for both sides. ``{"loc": "free"}`` estimates one that a SciPy family would hold.
    shared : list of str, optional
        Parameters with one value for all the samples.
    system : SOutOfK, Parallel, Series, Between, Cascade, str or dict, optional
        Also as the command or a file writes it: "parallel:3", or ``{"kind": "parallel", "r": 3}``.
        The default is one component.
    target : float, optional
        A reliability. The answer then has the largest factor on the stress at which the lower
        bound still meets it.
    interval : str, default "auto"
        "exact", "pivotal", "likelihood", "profile", "delta", "wald", "bootstrap", "bootstrap_t",
        "bca", "nonparametric", "credible" or "hpd". "auto" picks one that covers well; see
        docs/intervals.md.
    level : float, default 0.95
        The confidence level of the interval, and of the one-sided bound.
    resamples : int, default 9999
        The draws behind a pivotal or bootstrap interval.
    rng : int, Generator or None, default 1
        The seed or generator of those draws, and of the test of fit.
    progress : callable, optional
        It is told the work done and its total. Without it, a slow fit draws a bar on stderr.
    sampling : Progressive, Records, RankedSet, RecordRankedSet or dict, or a pair, optional
        How both sides were sampled, or the strength and the stress, with None for a plain sample.
        A life test lists only its failures. A dict has a parameter file's keys, such as
        ``{"kind": "type_2", "units": 30}``.
    prior : dict, optional
        For Bayes estimators and credible intervals, such as ``{"stress.scale": ss.gamma(...)}``.
        A bare name is for both sides.
    estimators : list of str, Estimator or dict, optional
        Further estimates of R, listed as in a study. They become the answer's `estimates`.
    intervals : list of str, Interval or dict, optional
        Further intervals, listed in the same way. They become its `intervals`.
    test_rivals : bool, default False
        Whether to test the fit of every rival family too, which takes a few seconds.
    pass_fail : bool, default False
        Whether `strength` lists the loads of a pass-fail test, and `strength_censored` marks the
        units that survived theirs. A sample from `read_measurements` says this itself.

    Returns
    -------
    Answer
        R and the failure probability with their limits, the fits, and any warnings.

    Raises
    ------
    InputError
        If the data give no estimate, or the interval does not apply to them.

    Examples
    --------
    >>> answer = fit(strength=[3.0, 5.0, 4.0], stress=[0.5, 1.5], family="exponential")
    >>> round(answer.reliability, 6), answer.method
    (0.8, 'exact')
    >>> answer = fit(strength=[96, 104, 99, 101], known_stress=80, family="normal", target=0.9)
    >>> answer.target.met, round(answer.target.allowable_stress)
    (True, 86)
    """
    if not all(isinstance(one, Family) for one in families):
        raise InputError("families must be a list of families, such as Family.from_formula gives")
    defined = {one.name: one for one in families}
    given = [
        side_of("strength", strength, strength_censored, strength_count, known_strength, defined),
        side_of("stress", stress, stress_censored, stress_count, known_stress, defined),
    ]
    if pass_fail:
        given[0] = _as_tried(given[0])
    with at_argument("sampling"):
        designs = for_each_side(sampling)
    sought = sought_side([*map(len, given)], target)
    strengths, stresses = (
        [one if isinstance(one, Member) else taken_by(one, design) for one in side]
        or [stand_in([*given[0], *given[1]])]
        for side, design in zip(given, designs, strict=True)
    )
    if isinstance(system, str | Mapping):
        system = system_from(system)
    system = ONE_COMPONENT if system is None else system
    check_counts(system, len(strengths), len(stresses))
    check_level(level)
    if target is not None:
        check_target(target, system)
    question = Question([*strengths, *stresses], len(strengths), system, level, target, sought)
    check_units([*question.data.values()])
    question, doubts = checked(question)
    if question.data:
        roles = [*question.roles.values()]
        unknowns = assumed(roles, family, defined, shape, known, shared)
        with at_argument("prior"):
            stated = Priors.of(prior or {}, defined)
            priors = stated.placed(roles, unknowns.assumptions, unknowns.shared)
        question = replace(
            question,
            assumptions=dict(zip(question.data, unknowns.assumptions, strict=True)),
            priors=dict(zip(question.data, priors, strict=True)),
            shared=unknowns.shared,
        )
    if not question.data or is_proof_test(question):
        if estimators or intervals or prior or fold(interval) != "auto":
            unused = "Nothing was fitted, so the methods that were asked for went unused."
            doubts += (Doubt.of(unused, Effect.INTERVAL),)
        return (of_a_proof_test if question.data else of_known_sides)(question, doubts)
    methods = Methods(interval, resamples, rng, estimators, intervals, defined, test_rivals)
    with reported(progress) as work:
        return by_maximum_likelihood(question, methods, doubts, work)


def _as_tried(strengths: Sequence[Measurements | Member]) -> list[Measurements]:
    if not (tried := [one for one in strengths if isinstance(one, Measurements)]):
        raise InputError("pass_fail needs the loads that were tried, as strength")
    return [replace(one, pass_fail=True) for one in tried]
