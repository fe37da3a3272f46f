"""One look for every figure. Matplotlib loads when the first is drawn, so a command that only prints stays quick."""

import io
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec

import numpy as np

from swtopt.formats.core.output import csv_text, write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure
else:
    Figure = Any

COLOURS = ("#7a7f87", "#e08a00", "#0068b3", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#222222")
"""Grey, orange and blue are the two baselines and the design. All differ for colour-blind readers."""

_STYLE: Any = {
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "grid.color": "#e4e6ea",
    "legend.frameon": False,
    "lines.linewidth": 1.7,
    "lines.markersize": 4,
    "svg.hashsalt": "swtopt",
    "svg.fonttype": "none",  # the viewer's fonts then draw a name in any script
    "text.parse_math": False,  # names are text, even with $ in them
    "axes.formatter.useoffset": False,
}
_FOR_OTHER_SCRIPTS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),  # Windows
    *("Arial Unicode MS", "Hiragino Sans GB"),  # macOS
    *("Noto Sans CJK JP", "WenQuanYi Zen Hei", "Droid Sans Fallback"),
)

P = ParamSpec("P")


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def _our_style() -> Any:
    from matplotlib import font_manager, rc_context

    installed = {font.name for font in font_manager.fontManager.ttflist}
    others = [name for name in _FOR_OTHER_SCRIPTS if name in installed]
    return rc_context(_STYLE | {"font.family": ["DejaVu Sans", *others, "sans-serif"]})


def styled(draw: Callable[P, Figure]) -> Callable[P, Figure]:
    """Draw in our style, and leave the user's matplotlib settings alone."""

    @wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Figure:
        with _our_style():
            return draw(*args, **kwargs)

    return wrapper


def panels(*labels: tuple[str, str], columns: int | None = None, height: float = 3.3) -> tuple[Figure, list[Any]]:
    """A figure with one panel for each pair of axis labels."""
    from matplotlib.figure import Figure

    columns = columns or len(labels)
    rows = -(-len(labels) // columns)
    figure = Figure(figsize=(9.6, height * rows), layout="constrained")
    axes = [figure.add_subplot(rows, columns, number, xlabel=x, ylabel=y) for number, (x, y) in enumerate(labels, 1)]
    return figure, axes


def plain_log_axis(axis: Any) -> None:
    """Label a logarithmic axis with ordinary numbers."""
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter("")


def add_legend(figure: Figure, axes: Any = None) -> Figure:
    """Name the labelled lines of `axes` (by default the first panel's) in a row above the figure."""
    handles, labels = (axes or figure.axes[0]).get_legend_handles_labels()
    short = [label.strip() if len(label) <= 45 else label[:44].strip() + "…" for label in labels]
    figure.legend(handles, short, loc="outside upper center", ncols=min(len(labels), 3 if len(labels) != 4 else 4))
    return figure


def label(name: str) -> str:
    """A user's name as a legend entry; matplotlib would drop one that starts with an underscore."""
    return f" {name}"


def plotted_data(figure: Figure) -> str:
    """Every point of its lines, as CSV. A line with no label of its own goes by that of one with its colour."""
    from matplotlib.colors import to_hex

    lines = [(axes, line) for axes in figure.axes for line in axes.lines]
    labelled = [line for _, line in reversed(lines) if not re.match("_child|_nolegend", str(line.get_label()))]
    by_colour = {to_hex(line.get_color()): line for line in labelled}
    rows = []
    for axes, line in lines:
        named = line if line in labelled else by_colour.get(to_hex(line.get_color()))
        about = axes.get_xlabel(), axes.get_ylabel(), str(named.get_label()).lstrip("_ ") if named else ""
        panel = figure.axes.index(axes) + 1, list(axes.lines).index(line) + 1
        rows += [(*panel, *about, *point) for point in np.asarray(line.get_xydata()).tolist()]
    columns = ("panel", "line", "x_axis", "y_axis", "name", "x", "y")
    return csv_text({name: [row[at] for row in rows] for at, name in enumerate(columns)})


def rendered(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    with _our_style():
        if layout := figure.get_layout_engine():  # left to `savefig`, it would draw the whole figure twice
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(
            buffer, format=kind, dpi=130, metadata={"Date": None, "Creator": None} if kind == "svg" else None
        )
    return buffer.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    write_bytes(path, rendered(figure, path.suffix.lstrip(".")))
