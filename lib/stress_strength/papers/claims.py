"""Verdicts on a paper's conclusions. Each judge returns None if the study cannot test the claim."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stress_strength.display.text import listed
from stress_strength.simulation.results import SETTING, TIE, Results

RULE = (
    "A claim **holds** if no case contradicts it and most support it, **fails** if most "
    "contradict it, and otherwise holds **partly**. A claim about most cases needs only most. "
    f"Estimators are compared on the same samples, and a difference under {TIE:g} standard errors "
    "is a tie."
)


@dataclass(frozen=True)
class Claim:
    claim: str
    verdict: str
    evidence: str


def judge(
    claim: str, support: int, ties: int, against: int, evidence: str, *, mostly: bool = False
) -> Claim | None:
    """The verdict from the numbers of cases for, undecided and against."""
    total = support + ties + against
    if not total:
        return None
    if 2 * support > total and (mostly or not against):
        return Claim(claim, "holds", evidence)
    return Claim(claim, "fails" if 2 * against > total else "partly", evidence)


def each(claim: str, outcomes: Iterable[bool], evidence: str) -> Claim | None:
    """A claim checked case by case; `evidence` is what a case that supports it shows."""
    checks = [bool(outcome) for outcome in outcomes]
    evidence = f"{evidence} in {sum(checks)} of {len(checks)} cases."
    return judge(claim, sum(checks), 0, len(checks) - sum(checks), evidence)


def best(
    claim: str,
    results: Results,
    favoured: str | Sequence[str],
    among: Sequence[str],
    *,
    where: pd.DataFrame | None = None,
    losses: Sequence[str] = ("mse",),
    mostly: bool = False,
) -> Claim | None:
    """That a method, or one of several, has the lowest loss; `where` picks out settings."""
    names = {favoured} if isinstance(favoured, str) else set(favoured)
    table = pd.concat(results.best(among, loss) for loss in losses)
    winners = (table if where is None else table.merge(where.drop_duplicates())).best
    alone = sum(bool(best) and set(best) <= names for best in winners)
    beaten = [best for best in winners if not names & set(best)]
    ties = len(winners) - alone - len(beaten)
    evidence = (
        f"Of {len(winners)} comparisons by {listed(map(str.upper, losses))}, "
        f"{' or '.join(sorted(names))} wins {alone}, ties {ties} and loses {len(beaten)}"
    )
    rivals = pd.Series([best[0] for best in beaten if best]).value_counts()
    if len(rivals):
        evidence += f" (lowest there: {listed(f'{name} in {n}' for name, n in rivals.items())})"
    return judge(claim, alone, ties, len(beaten), evidence + ".", mostly=mostly)


def falls_with_size(
    claim: str,
    results: Results,
    methods: Sequence[str],
    *,
    losses: Sequence[str] = ("mse",),
    fixed: str | None = None,
    mostly: bool = False,
) -> Claim | None:
    """That the loss falls at each step up in size, with the size named `fixed` held."""
    table = pd.concat(results.measure(loss, methods) for loss in losses).sort_values(SETTING)
    scores = []
    for _, rows in table.groupby(["scenario", "method", "measure", *filter(None, [fixed])]):
        grew = (rows.n_strength.diff() >= 0) & (rows.n_stress.diff() >= 0)
        scores += list((rows.value.diff() / np.hypot(rows.mcse, rows.mcse.shift()))[grew])
    falls, rises = sum(z < -TIE for z in scores), sum(z > TIE for z in scores)
    ties = len(scores) - falls - rises
    evidence = (
        f"Of {len(scores)} steps up in size, the {' or '.join(map(str.upper, losses))} "
        f"clearly falls in {falls} and rises in {rises}; {ties} are within Monte Carlo error."
    )
    return judge(claim, falls, ties, rises, evidence, mostly=mostly)


def in_words(judged: Sequence[Claim]) -> str:
    verdicts = [claim.verdict for claim in judged]
    wordings = {"holds": "hold{}", "partly": "hold{} in part", "fails": "fail{}"}
    counted = [
        f"{count} {wording.format('s' * (count == 1))}"
        for verdict, wording in wordings.items()
        if (count := verdicts.count(verdict))
    ]
    return f"Of the paper's {len(verdicts)} conclusions, {listed(counted)}." if judged else ""
