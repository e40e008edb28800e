"""Figures of measurements and the distributions fitted to them."""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from stress_strength.arrays import Array
from stress_strength.core.families.base import Fixed
from stress_strength.core.sampling.records import Records
from stress_strength.errors import InputError, suggestion
from stress_strength.extras.data_files.scores import MOST_SET_LOADS
from stress_strength.extras.fit.answer import Answer, Known, SampleFit
from stress_strength.extras.fit.binomial import lower_limit
from stress_strength.running.display import style
from stress_strength.running.display.text import as_label

MOST_POINTS = 1000
MOST_PANELS = 12
PERCENTS = np.append(10.0 ** np.arange(-11, 1), [5, 20, 50, 80, 95, 99, 99.9])
COLOURS = {"strength": style.BLUE, "stress": style.VERMILION}


class ShownFigure(Figure):
    """Jupyter draws a plain figure only once pyplot has been started."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=style.DOTS_PER_INCH)
        return image.getvalue()


def plot(answer: Answer, kind: str = "both") -> ShownFigure:
    """The interference plot, the probability plots, or one above the other."""
    kinds = ("both", "interference", "probability")
    if kind not in kinds:
        raise InputError(f"kind: {kind!r} is not known; {suggestion(str(kind), kinds)}")
    if not answer.measured and kind == "probability":
        raise InputError("kind: both sides are known, so there is no probability plot")
    kind, count = (
        kind if answer.measured else "interference",
        min(len(answer.measured), MOST_PANELS),
    )
    rows = math.ceil(count / 3)
    heights = [3.4] * (kind != "probability") + [0.6 + 2.9 * rows] * (kind != "interference")
    figure = ShownFigure(figsize=(style.WIDTH, sum(heights)), layout="constrained")
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    if kind != "probability":
        (_interference if answer.method != "binomial" else _proof_test)(answer, parts[0].subplots())
        style.legend(parts[0])
    if kind != "interference":
        grid = parts[-1].subplots(rows, math.ceil(count / rows), squeeze=False).ravel()
        for spare in grid[count:]:
            spare.remove()
        _probability_papers(answer, parts[-1], grid[:count])
    style.find_fonts(figure)
    return figure


def interference_plot(answer: Answer) -> Figure:
    """The fitted densities over the data, with their overlap shaded."""
    return plot(answer, "interference")


def probability_plots(answer: Answer) -> Figure:
    """Each sample on its family's probability paper, where a good fit is a straight line."""
    return plot(answer, "probability")


def _label(role: str, one: SampleFit | Known) -> str:
    name = str(one) if isinstance(one, Known) else one.measurements.name
    return role.capitalize() + f": {name}" * (name.casefold() != role)


def _axis_label(answer: Answer) -> str:
    unit = next(filter(None, (fit.measurements.unit for _, fit in answer.measured)), "")
    return as_label("Measured value" + f" ({unit})" * bool(unit))


def _thinned(count: int) -> Array:
    """Indices that keep both tails whole, where single values show."""
    even = np.linspace(0, count - 1, min(count, MOST_POINTS)).astype(int)
    tail = np.arange(min(count, 100))
    return np.unique(np.concatenate([tail, even, count - 1 - tail]))


def _probability_papers(answer: Answer, figure: Any, panels: Sequence[Axes]) -> None:
    for axes, (role, fit) in zip(panels, answer.measured, strict=False):
        is_counted = fit.measurements.pass_fail or not fit.distribution
        (_shares_failed if is_counted else _probability_paper)(axes, fit, COLOURS[role])
        style.title(axes, f"{_label(role, fit)} ({fit.family})", across=min(len(panels), 3))
    figure.supxlabel(_axis_label(answer), size=10)
    figure.supylabel("Per cent at or below", size=10)


def _probability_paper(axes: Axes, fit: SampleFit, colour: str) -> None:
    ordered, fitted = fit.measurements.ordered(), fit.distribution
    logarithmic = fitted.family.domain.low == 0 and fitted.family.domain.high > 1

    def height(share: Array) -> Array:
        """The paper on which the fitted distribution is a straight line."""
        x = fitted.quantile(special.logit(share))
        return np.log(x) if logarithmic else x

    after, failed = ordered.survival, ordered.failed > 0
    positions = 1 - (after + np.append(1.0, after[:-1])) / 2
    if isinstance(design := fit.measurements.design, Records):
        # The i-th record belongs where minus the log of its tail is the median of a gamma(i).
        tails = np.exp(-special.gammaincinv(np.arange(len(failed)) + 1, 0.5))
        positions = (1 - tails if design.side == "upper" else tails).clip(1e-300, 1 - 1e-16)
        ordered = ordered._replace(values=fit.measurements.values)
    shown = _thinned(failed.sum())
    x, z = ordered.values[failed][shown], height(positions[failed][shown])
    axes.plot(x, z, "o", color=colour, markersize=3, fillstyle="none")
    ends = np.array([ordered.values.min(), ordered.values.max()])
    line = np.log(ends) if logarithmic else ends
    axes.plot(ends, line, color="black", linewidth=1)
    if not failed.all():
        cut = np.unique(ordered.values[~failed])
        cut, edge = cut[_thinned(len(cut))], axes.get_xaxis_transform()
        axes.plot(cut, np.full(len(cut), 0.03), "k>", transform=edge, label="censored")
        axes.legend(loc="upper left", handletextpad=0)
    if logarithmic:
        axes.set_xscale("log")
        style.log_ticks(axes.xaxis)
    limits = axes.get_ylim()
    ticks: dict[float, str] = {}
    for percent, at in zip(PERCENTS[::-1], height(PERCENTS / 100)[::-1], strict=True):
        if np.isfinite(at) and at < min(ticks, default=np.inf) - np.ptp(limits) / 16:
            ticks[at] = f"{percent:g}"
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylim(limits)


def _shares_failed(axes: Axes, fit: SampleFit, colour: str) -> None:
    """At each load, or at neighbouring loads together, with its exact 95% interval."""
    loads, tried, failed = fit.measurements.by_load()
    if fit.distribution:
        reach = np.ptp(loads) / 4 or abs(loads[0]) / 10
        x = np.linspace(loads[0] - reach, loads[-1] + reach, 200)
        axes.plot(x, 100 * fit.distribution.cdf(x), color="black", linewidth=1)
    if len(loads) > MOST_SET_LOADS:
        classes = (10 * (np.cumsum(tried) - tried) / tried.sum()).astype(int)
        classes = np.unique(classes, return_inverse=True)[1]
        loads, tried, failed = (np.bincount(classes, x) for x in (loads * tried, tried, failed))
        loads = loads / tried
    low, high = (np.vectorize(lower_limit)(k, tried, 0.025) for k in (failed, tried - failed))
    axes.vlines(loads, 100 * low, 100 * (1 - high), color=colour, linewidth=1)
    axes.plot(
        loads, 100 * failed / tried, "o", color=colour, markersize=4, label="share that failed"
    )
    axes.set_ylim(-3, 103)


def _proof_test(answer: Answer, axes: Axes) -> None:
    _shares_failed(axes, answer.strength, COLOURS["strength"])
    label = as_label(_label("stress", answer.stress))
    axes.axvline(
        answer.stress.distribution.value,
        color=COLOURS["stress"],
        label=label,
        zorder=0,
        linestyle=":",
    )
    axes.set(xlabel=_axis_label(answer), ylabel="Per cent failed, with 95% interval")


def _grid(sides: Sequence[SampleFit | Known]) -> tuple[Array, bool]:
    """Where to draw the densities, and whether on a logarithmic axis."""
    ends = np.array([one.distribution.ppf(np.array([0.002, 0.995])) for one in sides])
    for pair, one in zip(ends, sides, strict=True):
        if isinstance(one, SampleFit):
            # Where few units failed, most of the fitted density lies far beyond the data.
            low, high = one.measurements.values.min(), one.measurements.values.max()
            pair[:] = min(pair[0], low), min(pair[1], 3 * high - 2 * low if low < high else np.inf)
        elif isinstance(one.distribution, Fixed):
            pair += np.minimum(np.ptp(ends) / 10, abs(pair) / 2) * [-1, 1]
    logarithmic = bool(0 < 300 * ends.min() < ends.max())
    spacing = np.geomspace if logarithmic else np.linspace
    x = [spacing(a, b, 300) for a, b in [*ends, (ends.min(), ends.max())]]
    return np.unique(np.concatenate(x)), logarithmic


def _interference(answer: Answer, axes: Axes) -> None:
    listed = [(role, one) for role, side in answer.sides.items() for one in side]
    x, logarithmic = _grid([one for _, one in listed])
    # A fixed value overlaps all that lies on its failing side.
    highest = {role: np.zeros(len(x)) for role in COLOURS}
    top, rugs = 0.0, []
    for i, (role, one) in enumerate(listed):
        given, label = one.distribution, as_label(_label(role, one))
        if answer.target and answer.target.sought == role:
            label = "{}: {:.5g}".format(*answer.target.limit).capitalize()
        look: dict[str, Any] = {"color": COLOURS[role], "linestyle": ("-", "--", "-.", ":")[i % 4]}
        if isinstance(given, Fixed):
            axes.axvline(given.value, label=label, **look)
            is_floor = role == "stress" and not (
                answer.system.count("between") and one is listed[-1][1]
            )
            density = np.where(x <= given.value if is_floor else x >= given.value, np.inf, 0.0)
        else:
            density = given.pdf(x) * (x if logarithmic else 1)
            axes.plot(x, density, label=label, **look)
            top = max(top, density.max())
        highest[role] = np.maximum(highest[role], density)
        if isinstance(one, SampleFit) and not one.measurements.pass_fail:
            rugs.append((np.sort(one.measurements.values[~one.measurements.censored]), role))
    for i, (values, role) in enumerate(rugs):
        values = values[_thinned(len(values))]
        height = np.full(len(values), -0.05 * (i + 1) * top)
        axes.plot(values, height, "|", color=COLOURS[role], markersize=6, markeredgewidth=0.7)
    axes.fill_between(x, np.minimum(*highest.values()), color="#dddddd", label="interference")
    target = answer.target
    if target and target.bound_holds and not target.sought and target.limit_key != "stress_factor":
        axes.axvline(target.limit[1], color=style.GREEN, label=target.limit[0])
    density_of = "Density of ln x" if logarithmic else "Density"
    axes.set(xlabel=_axis_label(answer), ylabel=density_of, yticks=[])
    if logarithmic:
        axes.set_xscale("log")
        style.log_ticks(axes.xaxis)
