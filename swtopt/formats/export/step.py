"""One blade as a STEP solid, in millimetres: a few B-spline faces through the sections of its loft."""

import tempfile
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline

from swtopt.errors import ComputationError, InputError
from swtopt.rotor.loft import POINTS_PER_SIDE, Loft

_THINNEST_EDGE = 0.02  # mm, so that a sharp trailing edge and a round root have that face too
_TOLERANCE = 0.03  # mm, by which a face may miss a point of a section
_POLE_COUNTS = (26, 34, 51)
_KNOTS_PER_INTERVAL, _FOR_A_SLOPE = 2, 20


def _with_open_edge(loft: Loft) -> Loft:
    gap = loft.outlines[:, 0, 1] - loft.outlines[:, -1, 1]
    opening = np.maximum(_THINNEST_EDGE / 1000 / loft.chord - gap, 0)
    side = np.sign(POINTS_PER_SIDE - 1 - np.arange(loft.outlines.shape[1]))
    outlines = loft.outlines.copy()
    outlines[..., 1] += opening[:, None] / 2 * side * outlines[..., 0]
    return replace(loft, outlines=outlines)


def _along_span(loft: Loft) -> tuple[np.ndarray, np.ndarray]:
    """Poles (n, points, 3) and knots of the cubics that have the surface's places and slopes at its sections.

    A spline with continuous curvature would swing where the root meets the blade, and fold the trailing edge over.
    """
    fine = loft.refined(_KNOTS_PER_INTERVAL * _FOR_A_SLOPE)
    span, points = 1000 * fine.radius, 1000 * fine.points
    slopes = np.gradient(points, span, axis=0)[::_FOR_A_SLOPE]
    span, points = span[::_FOR_A_SLOPE], points[::_FOR_A_SLOPE]
    thirds = np.diff(span)[:, None, None] / 3
    inner = np.stack([points[:-1] + thirds * slopes[:-1], points[1:] - thirds * slopes[1:]], axis=1)
    poles = np.concatenate([points[:1], inner.reshape(-1, *points.shape[1:]), points[-1:]])
    return poles, np.pad(np.repeat(span, 2), 2, mode="edge")


def _around(points: np.ndarray) -> Any:
    """The spline with fewest poles that follows these `points` (n, count, 3) along their second axis."""
    count = points.shape[1]
    lengths = np.linalg.norm(np.diff(points[[0, -1]], axis=1), axis=-1).cumsum(axis=1)
    places = np.append(0, np.mean(lengths / lengths[:, -1:], axis=0))  # between the root's and the tip's arc length
    for poles in (*(one for one in _POLE_COUNTS if one < count), count):
        kept = np.linspace(0, count - 1, poles).round().astype(int)
        spline = make_interp_spline(places[kept], points[:, kept], k=min(3, count - 1), axis=1)
        if np.abs(spline(places) - points).max() < _TOLERANCE:
            break
    return spline


def patches(loft: Loft) -> Iterator[NdBSpline]:
    """The upper side, the lower side and the trailing edge. A root with corners adds a face between its front two.

    The poles of each are (along the span, around the section, 3), mm.
    """
    poles, knots = _along_span(_with_open_edge(loft))
    nose, last = POINTS_PER_SIDE - 1, poles.shape[1] - 1
    ends = [0, nose - 1, nose + 1, last] if loft.has_corners else [0, nose, last]
    for strip in (*(poles[:, first : end + 1] for first, end in pairwise(ends)), poles[:, [last, 0]]):
        spline = _around(strip)
        yield NdBSpline((knots, spline.t), spline.c.swapaxes(0, 1), (3, spline.k))


def _filled(array: Any, values: np.ndarray) -> Any:
    for place, value in enumerate(values.tolist(), start=1):
        array.SetValue(place, value)
    return array


def _surface(patch: NdBSpline) -> Any:
    from OCP.collections import Array1_double, Array1_int, Array2_gp_Pnt
    from OCP.Geom import Geom_BSplineSurface
    from OCP.gp import gp_Pnt

    rows, columns, _ = patch.c.shape
    poles = Array2_gp_Pnt(1, rows, 1, columns)
    for row, column in np.ndindex(rows, columns):
        poles.SetValue(row + 1, column + 1, gp_Pnt(*patch.c[row, column]))
    distinct = [np.unique(knots, return_counts=True) for knots in patch.t]
    knots = [_filled(Array1_double(1, len(values)), values) for values, _ in distinct]
    repeats = [_filled(Array1_int(1, len(counts)), counts) for _, counts in distinct]
    return Geom_BSplineSurface(poles, *knots, *repeats, *map(int, patch.k))


def _solid(surfaces: Sequence[Any], breaks: Sequence[float]) -> Any:
    """Its faces are divided at the radii `breaks`, mm, and a flat face closes each end."""
    from OCP import BRepBuilderAPI as build
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.ShapeFix import ShapeFix_Solid
    from OCP.TopoDS import TopoDS

    sewing = build.BRepBuilderAPI_Sewing(1e-4)
    for surface, (inner, outer) in product(surfaces, pairwise(breaks)):
        part = surface.Copy()
        part.Segment(inner, outer, 0.0, 1.0)
        sewing.Add(build.BRepBuilderAPI_MakeFace(part, 1e-7).Face())
    for end in (breaks[0], breaks[-1]):
        outline = build.BRepBuilderAPI_MakeWire()
        for surface in surfaces:
            outline.Add(build.BRepBuilderAPI_MakeEdge(surface.UIso(end)).Edge())
        sewing.Add(build.BRepBuilderAPI_MakeFace(outline.Wire(), True).Face())
    sewing.Perform()
    solid = None if sewing.NbFreeEdges() else ShapeFix_Solid().SolidFromShell(TopoDS.Shell(sewing.SewedShape()))
    if solid is None or not BRepCheck_Analyzer(solid).IsValid():
        raise ComputationError("The blade's faces do not close into a solid. Check that no aerofoil crosses itself.")
    return solid


def _step_bytes(solid: Any, description: Sequence[str]) -> bytes:
    from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
    from OCP.Message import Message, Message_Gravity
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
    from OCP.TCollection import TCollection_HAsciiString

    for printer in Message.DefaultMessenger_s().Printers():  # or its statistics would stand in the command's JSON
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    writer = STEPControl_Writer()
    writer.Transfer(solid, STEPControl_AsIs)
    text = textwrap.shorten(" ".join(description), 250, placeholder=" ...").encode("ascii", "replace").decode()
    APIHeaderSection_MakeHeader(writer.Model()).SetDescriptionValue(1, TCollection_HAsciiString(text))
    with tempfile.TemporaryDirectory() as folder:
        writer.Write(str(path := Path(folder, "blade.step")))
        return path.read_bytes()


def step_files(loft: Loft, notices: Sequence[str] = ()) -> dict[str, bytes]:
    """Its header has room for the start of the `notices`. A hollow blade gives its outer surface, as for a mould."""
    try:
        import OCP  # noqa: F401
    except ImportError:
        raise InputError(
            'A STEP file needs OpenCASCADE. Install it from the folder of swtopt with: pip install ".[cad]"'
        ) from None
    if not loft.chord.min() > 0:
        raise InputError("A solid cannot end in a point. Give the blade's last station a chord, such as 5 mm.")
    # The shank and the blend get faces of their own: CAD programs misjudge the volume under one that changes so fast.
    breaks = np.unique(1000 * loft.radius[[0, min(1, loft.root_sections), loft.root_sections, -1]])
    solid = _solid([_surface(patch) for patch in patches(loft)], breaks.tolist())
    return {"blade.step": _step_bytes(solid, ["swtopt blade, millimetres.", *notices])}
