"""A replication's cells laid out as the paper's numbered tables."""

from collections.abc import Iterator

import pandas as pd

from stress_strength.display.comparison import MEASURES
from stress_strength.display.layouts import by_method
from stress_strength.papers.replication import Replication
from stress_strength.simulation.results import SETTING


def best_methods(replication: Replication, reading: str) -> pd.DataFrame:
    """For each setting and loss, the best of the paper's own estimators; "=" joins those tied."""
    readings = replication.readings
    on = readings.everything if reading == "as_run" else frozenset()
    methods = {readings.label(method, on): method for method in readings.corrected}
    losses = [measure for measure in replication.measures if measure != "mean"]
    best = pd.concat(
        replication.results.best(list(methods), loss).assign(measure=loss) for loss in losses
    )
    return best.assign(best=[" = ".join(map(methods.__getitem__, labels)) for labels in best.best])


def simulation_tables(replication: Replication, reading: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table's number, and its rows: a setting and measure, with a column for each method."""
    cells, order = replication.cells, pd.DataFrame({"measure": replication.measures})
    cells = cells[(cells.reading == reading) & cells.measure.isin(order.measure)]
    # Revised cells are not the tallied ones, so the paired comparison says nothing of them.
    revised = reading == "as_run" and replication.revise
    best = None if revised else best_methods(replication, reading)
    for number, own in cells.groupby("table", sort=False):
        rows = own[SETTING].drop_duplicates().merge(order, how="cross")
        table = by_method(rows.merge(own), [*SETTING, "measure"])
        if best is not None and set(own.measure) != {"mean"}:
            table = table.merge(best, how="left").fillna({"best": ""})
        yield number, table.assign(measure=table.measure.map(MEASURES))
