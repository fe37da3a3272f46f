"""The aerofoils of a windIO turbine file, and where the blade places them."""

from dataclasses import dataclass, replace

import numpy as np

from swtopt.aerofoil.outline import unit_outline
from swtopt.aerofoil.polar import Polar
from swtopt.aerofoil.shape import Aerofoil
from swtopt.errors import did_you_mean, warn
from swtopt.formats.blade.blend import blend_polars
from swtopt.formats.blade.values import MAX_STATIONS
from swtopt.formats.core.output import one_line
from swtopt.formats.core.yaml import Node
from swtopt.formats.polar.sense import checked_polars
from swtopt.formats.polar.values import Run, checked_reynolds

MAX_POINTS = 5000
MAX_TABLES = 100
NOMINAL_SHAPE = "The shape is unknown, and these coordinates are a placeholder."
"""The `description` with which swtopt exports an aerofoil that has polars alone."""

_Settings = tuple[tuple[float, str], ...]


def curve(node: Node) -> tuple[np.ndarray, np.ndarray]:
    """The rising `grid` and its `values`."""
    grid, values = node["grid"].numbers(), node["values"].numbers()
    if len(grid) != len(values) or not 2 <= len(grid) <= MAX_POINTS:
        counts = f"{len(grid)} grid points and {len(values)} values"
        raise node.error(f"has {counts}. Give as many of each, from 2 to {MAX_POINTS}, with decimal points.")
    if np.any(np.diff(grid) < 1e-12):
        raise node.error(f"has a grid that does not rise after {grid[np.argmin(np.diff(grid))]:g}. Correct it.")
    return grid, values


@dataclass(frozen=True, eq=False)
class WindioSection:
    """An entry of `airfoils`, with the weight and name of each configuration of polars that the blade asks for."""

    name: str
    entry: Node
    settings: _Settings
    version: int

    @property
    def thickness(self) -> float | None:
        node = self.entry.get("rthick") or self.entry.get("relative_thickness")
        return node.number() if node else None

    def shape(self) -> Aerofoil | None:
        node, description = self.entry.get("coordinates"), self.entry.get("description")
        if node is None or (description and description.text == NOMINAL_SHAPE):
            return None
        x, y = node["x"].numbers(), node["y"].numbers()
        if len(x) != len(y) or len(x) > MAX_POINTS:
            raise node.error(f"has {len(x)} x and {len(y)} y. Give as many of each, at most {MAX_POINTS}.")
        source = f"{node.source}, aerofoil {self.name}"
        return Aerofoil.from_coordinates(self.name, unit_outline(np.column_stack([x, y]), source))

    def polars(self) -> list[Polar]:
        """By rising Re; empty if the entry has none."""
        node = self.entry.get("polars")
        if node is None:
            return []
        sets: dict[str, list[Node]] = {}
        for item in node.items():
            tag = item.get("configuration")
            tables = [item] if self.version == 1 else item["re_sets"].items()
            sets.setdefault(tag.name().lower() if tag else "default", []).extend(tables)
        if sum(map(len, sets.values())) > MAX_TABLES:
            raise node.error(f"of {self.name} has over {MAX_TABLES} tables. Remove some.")
        settings = self.settings or ((1.0, "default" if "default" in sets else next(iter(sets))),)
        if len(sets) > 1 and not self.settings:
            warn(f"{node.source}: of the {len(sets)} configurations of {self.name}, {settings[0][1]!r} is used.")
        if absent := [name for _, name in settings if name not in sets]:
            raise node.error(f"of {self.name} has no configuration {absent[0][:40]!r}, which the blade uses. Add it.")
        parts = [(weight, checked_polars([self._run(table) for table in sets[name]])) for weight, name in settings]
        return blend_polars(parts, node.source)

    def _run(self, node: Node) -> Run:
        lift, drag, moment = ("c_l", "c_d", "c_m") if self.version == 1 else ("cl", "cd", "cm")
        curves = [curve(one) for one in (node[lift], node[drag], node.get(moment)) if one]
        alpha = np.unique(np.concatenate([grid for grid, _ in curves]))
        alpha = alpha[np.all([(grid[0] <= alpha) & (alpha <= grid[-1]) for grid, _ in curves], axis=0)]
        if len(alpha) < 2:
            raise node.error(f"of {self.name}: lift, drag and moment have no angles in common. Correct the grids.")
        if self.version == 2 and np.allclose(alpha[[0, -1]], [-np.pi, np.pi], atol=0.01):
            raise node.error(f"of {self.name} has angles in radians. windIO 2 takes degrees.")
        if self.version == 1 and np.abs(alpha).max() > 3.15:
            raise node.error(f"of {self.name} has angles beyond π. windIO 1 takes radians.")
        row = replace(node.row, source=f"{node.source}, aerofoil {self.name}")
        reynolds = checked_reynolds(row, given.number()) if (given := node.get("re")) else None
        degrees = np.degrees(np.clip(alpha, -np.pi, np.pi)) if self.version == 1 else alpha
        values = np.column_stack([degrees, *(np.interp(alpha, *one) for one in curves)])
        return Run([row] * len(alpha), values, reynolds)


def placed_sections(root: Node, shape: Node, version: int) -> tuple[np.ndarray | None, list[WindioSection]]:
    """The rising span positions, or None if they are not all given, and the section at each."""
    if version == 1:
        node = shape["airfoil_position"]
        labels, places = node["labels"].items(), list[Node | None](node["grid"].items())
        settings: list[_Settings] = [()] * len(labels)
    else:
        node = shape["airfoils"]
        labels, places = [one["name"] for one in node.items()], [one.get("spanwise_position") for one in node.items()]
        settings = [_settings(one) for one in node.items()]
    if len(labels) != len(places) or len(labels) > MAX_STATIONS:
        raise node.error(f"has {len(labels)} names at {len(places)} positions. Give as many, at most {MAX_STATIONS}.")
    entries: dict[str, list[Node]] = {}
    for entry in root["airfoils"].items():
        entries.setdefault(entry["name"].name(), []).append(entry)
    distinct: dict[tuple[str, _Settings], WindioSection] = {}
    sections = []
    for label, setting in zip(labels, settings, strict=True):
        name = label.name()
        if len(found := entries.get(name, [])) != 1:
            mend = "" if found else did_you_mean(name[:40], entries)
            raise label.error(
                f"names {name[:40]!r}, which airfoils lists {len(found)} times.{mend or ' List it once.'}"
            )
        sections.append(distinct.setdefault((name, setting), WindioSection(one_line(name), found[0], setting, version)))
    if None in places:
        return None, sections
    positions = np.array([place.number() for place in places if place])
    order = np.argsort(positions)
    if np.any(np.diff(positions[order]) < 1e-12) or positions.min() < 0 or positions.max() > 1.001:
        raise node.error("has positions that are repeated or outside 0 to 1. Correct them.")
    return positions[order], [sections[i] for i in order]


def _settings(placement: Node) -> _Settings:
    tags, given = placement.get("configuration"), placement.get("weight")
    if tags is None:
        return ()
    names = [tag.name().lower() for tag in (tags.items() if tags.text is None else [tags])]
    weights = [one.number() for one in (given.items() if given.text is None else [given])] if given else [1.0]
    if len(weights) != len(names) or len(set(names)) < len(names) or min(weights) < 0 or abs(sum(weights) - 1) > 0.011:
        raise tags.error("needs one weight for each different name, and the weights must add up to 1. Correct them.")
    return tuple((weight / sum(weights), name) for weight, name in zip(weights, names, strict=True) if weight)
