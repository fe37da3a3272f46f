"""A self-contained HTML page, made of sections of text, tables and figures. All text is escaped."""

import base64
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import chain, count
from typing import Literal

from swtopt import __version__
from swtopt.formats.core.document import Drawing, Part, filled_template
from swtopt.report.style import Figure, plotted_data, rendered

_LONGEST_UNBROKEN = 24  # characters of a cell that does not start with a number


@dataclass(frozen=True)
class Verdict:
    tone: Literal["good", "neutral", "doubt", "bad"]
    headline: str
    detail: str


@dataclass(frozen=True)
class Opening:
    """A first screen about one rotor, in place of a page's answer and warnings."""

    advice: Verdict
    reasons: Sequence[str]
    """A paragraph each."""
    subject: str
    """Names the rotor that the drawings, the strength and the facts are of."""
    drawings: Sequence[Drawing]
    strength: Verdict
    facts: Sequence[tuple[str, str]]
    warnings: Sequence[str]
    other_warnings: Sequence[str]
    """Of its rivals, folded away."""
    links: Mapping[str, str]
    """The titles of files beside the report, by their paths."""


def _may_wrap(cell: object) -> bool:
    """Words may run over several lines of a cell, but a number keeps its unit and its interval beside it."""
    text = str(cell)
    return len(text) > _LONGEST_UNBROKEN * (2 if text.lstrip("+-")[:1].isdigit() else 1)


@dataclass(frozen=True)
class Page:
    title: str
    answer: str
    """The finding, in a sentence or two."""
    parts: Sequence[Part]
    failure: str = ""
    """Shown above everything else."""
    warnings: Sequence[str] = ()
    pictures: Mapping[str, Figure] = field(default_factory=dict)
    """Figures that a result's folder also holds as files, by name."""
    opening: Opening | None = None
    """A page that has one also has a list of contents."""
    files_of_figures: bool = False
    """Whether a result's folder holds every figure, with its data."""

    @property
    def named_figures(self) -> dict[str, Figure]:
        """By the title of their part, as in "the-trade-off". A part's further figures end in "-2", "-3" and so on."""
        named: dict[str, Figure] = {}
        for part in self.parts:
            stem = "-".join(re.findall(r"[a-z0-9]+", part.title.lower()))[:60] or "figure"
            for figure in part.figures:
                names = chain([stem], (f"{stem}-{number}" for number in count(2)))
                named[next(name for name in names if name not in named)] = figure
        return named

    @property
    def chapters(self) -> dict[str, list[tuple[str, Part]]]:
        """The parts with their anchors, under each chapter in the order in which it first appears."""
        found: dict[str, list[tuple[str, Part]]] = {}
        for number, part in enumerate(self.parts, start=1):
            found.setdefault(part.chapter, []).append((f"part-{number}", part))
        return found

    @cached_property
    def _svg(self) -> Callable[[Figure], bytes]:
        """A figure is drawn once, for the page and for its file."""
        return cache(partial(rendered, kind="svg"))

    def _data_uri(self, figure: Figure) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self._svg(figure)).decode()

    def html(self, whole: bool = True) -> str:
        """A whole document, or else a piece for a notebook."""
        helpers = {"data_uri": self._data_uri, "may_wrap": _may_wrap}
        return filled_template("swtopt.report", "page.html", page=self, whole=whole, version=__version__, **helpers)

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield from ((name, rendered(figure, name.rpartition(".")[2])) for name, figure in self.pictures.items())
        for name, figure in self.named_figures.items() if self.files_of_figures else ():
            yield f"figures/{name}.svg", self._svg(figure)
            yield f"figures/{name}.csv", plotted_data(figure)
        yield "report.html", self.html()
