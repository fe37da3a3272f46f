"""What one part of the page shows. A script places it, and sets every string as text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

from swtopt.entries import Json
from swtopt.formats.core.document import Table
from swtopt.page.form import in_labels

OURS, PINNED = "#0068b3", "#7a7f87"
COLOURS = (PINNED, "#e08a00", OURS, "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#222222")
MARGIN = {"l": 56, "r": 16, "t": 8, "b": 42}
"""Pixels. The style sheet has the same, to set handles on a plot."""


@dataclass(frozen=True)
class Plot:
    """A Plotly figure."""

    name: str
    title: str
    data: list[Json]
    layout: Json


@dataclass
class View:
    """Its answer and its warnings call a problem's keys as the form does."""

    answer: str = ""
    tables: Sequence[Table] = ()
    legend: Sequence[tuple[str, str]] = ()
    """Names and their colours."""
    plots: Sequence[Plot] = ()
    note: str = ""
    warnings: Sequence[str] = ()
    code: str = ""
    """The command or the Python that does the same."""
    more: Json = field(default_factory=dict)
    """For the script of one tab."""

    def __post_init__(self) -> None:
        self.answer, self.warnings = in_labels(self.answer), [in_labels(text) for text in self.warnings]


def split(headline: Iterable[str | Table]) -> tuple[str, list[Table]]:
    """A result's sentences, and its tables."""
    blocks = list(headline)
    return " ".join(one for one in blocks if isinstance(one, str)), [one for one in blocks if isinstance(one, Table)]


def numbers(values: Any) -> list[Any]:
    return np.asarray(values, dtype=float).round(5).tolist()


def line(x: Any, y: Any, colour: str, name: str = "", dash: str = "solid", mode: str = "lines") -> Json:
    """Plotly reads markup in a name, so that is escaped."""
    style = {"line": {"color": colour, "dash": dash, "width": 2}, "marker": {"color": colour, "size": 8}}
    return {"x": numbers(x), "y": numbers(y), "mode": mode, "name": escape(name, quote=False)} | style


def plot(name: str, title: str, titles: tuple[str, str], data: list[Json], **y: Any) -> Plot:
    """`titles` are those of the axes, and `y` the other settings of the second."""

    def axis(text: str, more: Json) -> Json:
        return {"title": {"text": text, "standoff": 4}, "fixedrange": True, "gridcolor": "#e4e6ea"} | more

    axes = {"xaxis": axis(titles[0], {}), "yaxis": axis(titles[1], y)}
    return Plot(name, title, data, axes | {"margin": MARGIN, "showlegend": False, "font": {"size": 12}})


def aerofoil_plot(outlines: Iterable[tuple[Any, str, str]]) -> Plot:
    """From each one's coordinates, colour and name."""
    data = [line(points[:, 0], points[:, 1], colour, name) for points, colour, name in outlines]
    return plot("aerofoil", "Aerofoil", ("x / c", "y / c"), data, scaleanchor="x")


def blade_plots(blades: Sequence[tuple[Any, str, str]]) -> list[Plot]:
    """From each one's colour and name, and anything that has its `radius`, `chord` and `twist`."""
    return [
        plot(
            key,
            key.capitalize(),
            ("Radius, m", f"{key.capitalize()}, {unit}"),
            [line(one.radius, getattr(one, key), colour, name) for one, colour, name in blades],
            rangemode="tozero",
        )
        for key, unit in (("chord", "m"), ("twist", "degrees"))
    ]
