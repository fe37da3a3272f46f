"""The blade of a windIO turbine file: version 1 (`outer_shape_bem`, radians) or 2 (`outer_shape`, degrees)."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from swtopt.errors import InputError, warn
from swtopt.formats.blade.blend import blend_polars, blend_shapes, shares_at
from swtopt.formats.blade.values import MAX_STATIONS, Measure, ReadStations, Sections, warn_if_curved
from swtopt.formats.blade.windio_aerofoils import WindioSection, curve, placed_sections
from swtopt.formats.core.text import Row
from swtopt.formats.core.yaml import Node, read_yaml

NAME = "windIO"
DESCRIPTION = "a windIO turbine file"
SIGNATURE = "Written by swtopt."
"""Opens the comments of a file whose grid is a rotor's own stations, however few."""

_FEW_STATIONS = 10
_SAME_THICKNESS = 1e-4

_Mixture = tuple[tuple[float, WindioSection], ...]


def recognises(rows: list[Row]) -> bool:
    return any(not row.is_comment and re.search(r"""\bouter_shape(_bem)?["']?\s*:""", row.text) for row in rows)


def _span(root: Node, shape: Node) -> np.ndarray:
    """The stations, from 0 at the root to 1 at the tip."""
    span = np.union1d(*(_spanwise(shape[key])[0] for key in ("chord", "twist")))
    comments = root.get("comments")
    if len(span) < _FEW_STATIONS and not (comments and (comments.text or "").startswith(SIGNATURE)):
        span = np.union1d(span, np.sin(np.linspace(0, np.pi / 2, 30)))
    span = span[np.diff(span, prepend=-1) > 1e-7]
    if len(span) > MAX_STATIONS:
        raise shape["chord"].error(f"and twist have {len(span)} stations. Give at most {MAX_STATIONS}.")
    return span


def _spanwise(node: Node) -> tuple[np.ndarray, np.ndarray]:
    grid, values = curve(node)
    if abs(grid[0]) > 1e-3 or abs(grid[-1] - 1) > 1e-3:
        raise node.error(f"has a grid from {grid[0]:g} to {grid[-1]:g}. It must run from 0 (root) to 1 (tip).")
    return grid, values


def _smooth(grid: np.ndarray, values: np.ndarray, span: np.ndarray) -> np.ndarray:
    """Shape-preserving cubics, rounded so that a value of 0 at the tip stays 0."""
    from scipy.interpolate import PchipInterpolator  # slow to import, and every other blade does without

    return PchipInterpolator(grid, values)(np.clip(span, grid[0], grid[-1])).round(12)


def read(rows: list[Row], hub_radius: float) -> ReadStations:
    """windIO measures from the blade's root, at `hub_radius`, or if that is 0 at the file's own hub radius."""
    source = rows[0].source
    root = read_yaml(Path(source))
    blade = root["components"]["blade"]
    old = blade.get("outer_shape_bem")
    shape, version = (old, 1) if old else (blade["outer_shape"], 2)
    span, axis = _span(root, shape), (old or blade)["reference_axis"]
    chord, twist, length = (_smooth(*_spanwise(node), span) for node in (shape["chord"], shape["twist"], axis["z"]))
    hub = root["components"].get("hub")
    diameter, cone = (hub and hub.get(key) for key in ("diameter", "cone_angle"))
    own_hub = diameter.number() / 2 if diameter else hub_radius
    if hub_radius and abs(own_hub - hub_radius) > 1e-3 * abs(length[-1]):
        warn(f"{source}: the hub's radius is {own_hub:g} m, but the blade is placed at hub_radius = {hub_radius:g}.")
    nodes = {"prebend": axis.get("x"), "sweep": axis.get("y")}
    offsets = {name: node["values"].numbers() for name, node in nodes.items() if node}
    warn_if_curved(source, offsets | {"cone": np.array(cone.number() if cone else 0)})
    mixtures = _mixtures(root, shape, version, span)
    numbers = {mixture: i + 1 for i, mixture in enumerate(dict.fromkeys(mixtures))}
    return ReadStations(
        [shape.row] * len(chord),
        Measure((hub_radius or own_hub) + length, "m"),
        Measure(chord, "m"),
        Measure(twist, "rad" if version == 1 else "deg"),
        np.array([numbers[mixture] for mixture in mixtures]),
        sections=partial(_sections, list(numbers), source),
    )


def _mixtures(root: Node, shape: Node, version: int, span: np.ndarray) -> list[_Mixture]:
    """The one or two sections, with weights, that make each station."""
    positions, sections = placed_sections(root, shape, version)
    given, known = shape.get("rthick"), [section.thickness or 0.0 for section in sections]
    thickness = None
    if len(set(sections)) == 1:
        return [((1.0, sections[0]),)] * len(span)
    if given and all(known):
        thickness = _smooth(*_spanwise(given), span)
    elif positions is None:
        raise shape.error("does not place its aerofoils. Give each a spanwise_position, or give rthick.")
    elif all(known):
        thickness = _smooth(positions, np.array(known), span)
    if thickness is not None and (miss := max(min(known) - thickness.min(), thickness.max() - max(known))) > 0.005:
        warn(f"{root.source}: rthick lies up to {miss:.3f} outside the aerofoils' own, so the nearest is used.")
    mixtures = []
    for i, place in enumerate(span):
        mixture = () if positions is None else tuple((w, sections[k]) for w, k in shares_at(place, positions))
        if thickness is not None:
            mixture = _by_thickness(thickness[i], mixture, sections)
        mixtures.append(((1.0, mixture[0][1]),) if mixture[0][1] is mixture[-1][1] else mixture)
    return mixtures


def _by_thickness(thickness: float, by_position: _Mixture, sections: list[WindioSection]) -> _Mixture:
    """Thickness governs, as windIO says. Position chooses among the sections that could give that thickness."""
    near = [section.thickness or 0.0 for _, section in by_position]
    if near and min(near) - _SAME_THICKNESS <= thickness <= max(near) + _SAME_THICKNESS:
        if max(near) - min(near) <= _SAME_THICKNESS:
            return by_position
        sections = [section for _, section in by_position]
    grid, first = np.unique([section.thickness or 0.0 for section in sections], return_index=True)
    return tuple((weight, sections[first[i]]) for weight, i in shares_at(thickness, grid))


def _sections(mixtures: list[_Mixture], source: str) -> Sections:
    """A section for each different mixture along the span."""
    used = dict.fromkeys(section for mixture in mixtures for _, section in mixture)
    polars = {section: tables for section in used if (tables := section.polars())}
    has_polars = len(polars) == len(used)
    try:
        shapes = {section: shape for section in used if (shape := section.shape())}
    except InputError as error:
        if not has_polars:
            raise
        warn(f"{error} Until this is corrected, the blade's shapes are unknown.")
        shapes = {}
    has_shapes = len(shapes) == len(used)
    if not has_polars:
        bare = next(section for section in used if section not in polars)
        if not has_shapes:
            raise bare.entry.error(f"gives no polars for {bare.name}. Give every aerofoil polars, or coordinates.")
        warn(f"{source}: {bare.name} has no polars, so all are computed from the aerofoils' coordinates.")
    return (
        [blend_polars([(w, polars[one]) for w, one in mixture], source) for mixture in mixtures if has_polars],
        [blend_shapes([(w, shapes[one]) for w, one in mixture]) for mixture in mixtures if has_shapes],
    )
