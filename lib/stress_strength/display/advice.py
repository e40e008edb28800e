"""Which estimator a simulation recommends, in words."""

from collections.abc import Sequence

from stress_strength.display.numbers import ratio
from stress_strength.simulation.results import Results

# A method's MSE leaves out its failures, so one that fails more often cannot be put first.
MOST_FAILING = 0.001


def recommendation(results: Results, among: Sequence[str] | None = None) -> tuple[str, str]:
    """The method with the lowest typical MSE among those that ran everywhere, and why."""
    ranking = results.ranking(among)
    ranking = ranking[ranking.settings == ranking.settings.max()]
    dependable = ranking[ranking.failed <= MOST_FAILING * results.replications * ranking.settings]
    first, *rest = (dependable if len(dependable) else ranking).itertuples()
    if not rest:
        return first.method, f"{first.method} has no dependable rival in all these settings."
    reason = f"It is best or tied for best in {first.unbeaten} of {first.settings} settings"
    if first.unbeaten < first.settings:
        reason += f", and its MSE is at worst {first.worst_mse:.2f} times the lowest"
    gap = rest[0].typical_mse / first.typical_mse - 1
    margin = f"an MSE typically {gap:.1%} higher" if gap >= 0.001 else "all but the same MSE"
    return first.method, f"{reason}. Next is {rest[0].method}, with {margin}."


def standings(results: Results, among: Sequence[str] | None = None) -> str:
    ratios = (
        f"{row.method} {ratio(row.typical_mse)}" for row in results.ranking(among).itertuples()
    )
    return f"Typical MSE, as a multiple of each setting's lowest: {'; '.join(ratios)}."
