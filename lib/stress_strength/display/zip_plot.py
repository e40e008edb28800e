"""The zip plot, which shows on which side intervals miss."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from scipy.special import logit

from stress_strength.arrays import Array
from stress_strength.display import style


def zip_plot(intervals: Mapping[str, Array], truth: float, level: float) -> Figure:
    """Each method's intervals, shape (2, replications), stacked from best centred to worst."""
    figure, panels = style.panels(len(intervals), height=3.2, sharex=True, sharey=True)
    for axes, (method, ends) in zip(panels, intervals.items(), strict=True):
        low, high = ends[:, np.isfinite(ends).all(axis=0)]
        below, above = logit(np.clip([low, high], 1e-300, 1 - 1e-16)) - logit(truth)
        order = np.argsort(np.abs(below + above) / np.maximum(above - below, 1e-300), kind="stable")
        low, high, centile = low[order], high[order], 100 * (np.arange(len(low)) + 0.5) / len(low)
        covers = (low <= truth) & (truth <= high)
        for rows, colour, label in (
            (covers, "#56B4E9", "covers"),
            (~covers, style.VERMILION, "misses"),
        ):
            axes.hlines(centile[rows], low[rows], high[rows], colour, linewidth=0.6, label=label)
        axes.axvline(truth, color="black", linewidth=1, label="true R")
        axes.axhline(100 * level, color="black", linestyle="--", linewidth=1, label="stated level")
        axes.grid(visible=False)
        axes.set_title(method)
    figure.supxlabel("Interval for R", size=10)
    figure.supylabel("Centile of distance from the true R", size=10)
    style.legend(figure)
    return figure
