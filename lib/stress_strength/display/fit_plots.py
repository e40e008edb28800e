"""Figures of measurements and the distributions fitted to them."""

import numpy as np
from matplotlib.figure import Figure

from stress_strength.arrays import Array
from stress_strength.display import style
from stress_strength.display.text import as_label
from stress_strength.inference.answer import Answer, SampleFit
from stress_strength.inference.resampling import kaplan_meier

MOST_POINTS = 1000
PERCENTS = np.array([0.001, 0.1, 1, 5, 20, 50, 80, 95, 99.9])


def _roles(answer: Answer) -> list[tuple[str, SampleFit, str]]:
    """Each sample's label, fit and colour."""
    sides = (
        ("Strength", answer.strengths, style.BLUE),
        ("Stress", answer.stresses, style.VERMILION),
    )
    return [
        (f"{role}: {fit.measurements.name}", fit, colour)
        for role, fits, colour in sides
        for fit in fits
    ]


def _thinned(count: int) -> Array:
    """Indices that keep both tails whole, where single values show."""
    even = np.linspace(0, count - 1, min(count, MOST_POINTS)).astype(int)
    tail = np.arange(min(count, 100))
    return np.unique(np.concatenate([tail, even, count - 1 - tail]))


def probability_plots(answer: Answer) -> Figure:
    """Each sample on the family's probability paper, where a good fit is a straight line."""
    samples = _roles(answer)[:12]
    figure, panels = style.panels(len(samples), columns=3, height=3.0)
    for axes, (label, fit, colour) in zip(panels, samples, strict=True):
        own, family = fit.measurements, fit.distribution.family
        order = np.lexsort((own.censored, own.values))
        failed = ~own.censored[order]
        after = kaplan_meier(failed)
        positions = 1 - (after + np.append(1.0, after[:-1])) / 2
        shown = _thinned(failed.sum())
        x, z = own.values[order][failed][shown], family.law.ppf(positions[failed][shown])
        axes.plot(x, z, "o", color=colour, markersize=3, fillstyle="none")
        ends = np.array([own.values.min(), own.values.max()])
        axes.plot(ends, fit.distribution.standardise(ends), color="black", linewidth=1)
        if not failed.all():
            cut = np.unique(own.values[own.censored])
            cut, edge = cut[_thinned(len(cut))], axes.get_xaxis_transform()
            axes.plot(cut, np.full(len(cut), 0.03), "k>", transform=edge, label="censored")
        if family.logarithmic:
            axes.set_xscale("log")
            style.log_ticks(axes.xaxis)
        limits = axes.get_ylim()
        axes.set_yticks(family.law.ppf(PERCENTS / 100), [f"{p:g}" for p in PERCENTS])
        axes.set_ylim(limits)
        style.title(axes, label, across=min(len(samples), 3))
    figure.supxlabel("Measured value", size=10)
    figure.supylabel("Per cent at or below", size=10)
    if any(fit.measurements.censored.any() for _, fit, _ in samples):
        style.legend(figure)
    return figure


def interference_plot(answer: Answer) -> Figure:
    """The fitted densities over the data, with their overlap shaded."""
    figure, (axes,) = style.panels(1, height=3.0)
    samples = _roles(answer)
    ends = np.array([fit.distribution.ppf(np.array([0.002, 0.995])) for _, fit, _ in samples])
    logarithmic = answer.strength.distribution.family.logarithmic and ends.max() > 300 * ends.min()
    spacing = np.geomspace if logarithmic else np.linspace
    x = np.sort(np.concatenate([spacing(a, b, 300) for a, b in [*ends, (ends.min(), ends.max())]]))
    densities = [fit.distribution.pdf(x) * (x if logarithmic else 1) for _, fit, _ in samples]
    for i, ((label, fit, colour), density) in enumerate(zip(samples, densities, strict=True)):
        axes.plot(
            x, density, color=colour, linestyle=("-", "--", "-.", ":")[i % 4], label=as_label(label)
        )
        values = np.sort(fit.measurements.values[~fit.measurements.censored])
        values = values[_thinned(len(values))]
        height = np.full(len(values), -0.05 * (i + 1) * np.max(densities))
        axes.plot(values, height, "|", color=colour, markersize=6, markeredgewidth=0.7)
    split = len(answer.strengths)
    overlap = np.minimum(np.max(densities[:split], axis=0), np.max(densities[split:], axis=0))
    axes.fill_between(x, overlap, color="#dddddd", label="interference")
    axes.set(
        xlabel="Measured value", ylabel="Density of ln x" if logarithmic else "Density", yticks=[]
    )
    if logarithmic:
        axes.set_xscale("log")
        style.log_ticks(axes.xaxis)
    style.legend(figure)
    return figure
