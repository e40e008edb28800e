"""One look for every figure, safe for colour-blind readers, and files that do not vary by run."""

import io
import math
import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from PIL import Image

from stress_strength.running.display import fonts
from stress_strength.running.display.text import as_label

# Okabe and Ito's palette. Markers repeat the distinction for readers who see no colour at all.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, "#CC79A7", "#56B4E9", "#000000")
MARKERS = "os^Dv<P>X*h"
GREY = "#767676"
WIDTH = 8.0
DOTS_PER_INCH = 130


def use_style() -> None:
    mpl.rcdefaults()
    mpl.rcParams.update(
        {
            "font.size": 9.5,
            "axes.titlesize": 10,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.prop_cycle": cycler(color=COLOURS),
            "grid.color": "#e6e6e6",
            "lines.linewidth": 1.3,
            "lines.markersize": 4,
            "legend.frameon": False,
            "figure.dpi": DOTS_PER_INCH,
        }
    )


def series(index: int, **more: Any) -> dict[str, Any]:
    """The colour and marker of a series, as keywords for Matplotlib.

    Parameters
    ----------
    index : int
        The series, counted from 0.
    **more
        Further keywords to pass on.

    Examples
    --------
    >>> series(1, linestyle="--")
    {'color': '#D55E00', 'marker': 's', 'linestyle': '--'}
    """
    return dict(color=COLOURS[index % len(COLOURS)], marker=MARKERS[index % len(MARKERS)], **more)


def panels(
    count: int = 1, *, columns: int = 4, height: float = 2.6, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of the standard width, and the list of its panels.

    Parameters
    ----------
    count : int, default 1
        The number of panels.
    columns : int, default 4
        The most in one row.
    height : float, default 2.6
        That of each row, in inches.
    **shared
        For `Figure.subplots`, such as ``sharey=True``.

    Examples
    --------
    >>> figure, (left, right) = panels(2, sharey=True)
    """
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, 0.7 + height * rows), layout="constrained")
    grid = figure.subplots(rows, math.ceil(count / rows), squeeze=False, **shared).ravel()
    for spare in grid[count:]:
        spare.remove()
    return figure, list(grid[:count])


def title(axes: Axes, text: object, across: int = 1) -> None:
    """A panel's title, wrapped to share the figure's width with `across` panels in all."""
    lines = textwrap.wrap(str(text), 84 // across, max_lines=4, placeholder="…")
    axes.set_title(as_label("\n".join(lines)))


def log_ticks(axis: Axis) -> None:
    """Put plain numbers on a logarithmic axis.

    Parameters
    ----------
    axis : matplotlib.axis.Axis
        With its data already drawn.

    Examples
    --------
    >>> figure, (axes,) = panels()
    >>> lines = axes.semilogy([0.01, 0.1, 1])
    >>> log_ticks(axes.yaxis)
    >>> axes.yaxis.get_major_formatter()(0.01)
    '0.01'
    """
    low, high = sorted(axis.get_view_interval())
    if high / low < 4:
        axis.set_major_locator(ticker.MaxNLocator(4))
    else:
        marks = (1, 2, 5) if high / low < 60 else (1,)
        axis.set_major_locator(ticker.LogLocator(subs=marks, numticks=7))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))


def legend(figure: Figure) -> None:
    """Put one legend above the panels, with each label once.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        As `panels` gives it, with its series drawn.

    Examples
    --------
    >>> figure, both = panels(2)
    >>> lines = [axes.plot([1, 2], label="ML") for axes in both]
    >>> legend(figure)
    >>> [text.get_text() for text in figure.legends[0].texts]
    ['ML']
    """
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    longest = max(map(len, entries), default=1)
    columns = max(1, min(len(entries), 90 // (longest + 6)))
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)


def find_fonts(figure: Figure) -> None:
    """Give each text the installed fonts that its script needs."""
    for text in figure.findobj(Text):
        needed = set(map(fonts.family_for, text.get_text())) - {fonts.OWN}
        if others := sorted(filter(None, needed - set(text.get_fontfamily()))):
            text.set_fontfamily([*text.get_fontfamily(), *others])


def save(figure: Figure, stem: Path) -> bytes:
    """Write the PNG and the PDF, and return the PNG."""
    find_fonts(figure)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    figure.set_layout_engine("none")  # the layout is settled; solving it again doubles the time
    image = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
    png = io.BytesIO()
    # A palette makes the file a third of the size, with no visible change.
    image.convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        png, "PNG"
    )
    Path(f"{stem}.png").write_bytes(png.getvalue())
    with Path(f"{stem}.pdf").open("wb") as file:
        figure.canvas.print_figure(file, format="pdf", metadata={"CreationDate": None})
    return png.getvalue()
