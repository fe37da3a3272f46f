"""One aerofoil in the flow that it meets."""

from typing import Any, NamedTuple

import numpy as np

from swtopt.aerofoil.behaviour import SCANNED, behaviour, rough
from swtopt.aerofoil.lift_to_drag import band_angles, band_lift_to_drag
from swtopt.aerofoil.panel import PANEL_X, surface_velocity
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.soundness import curvature, reversal_positions, trailing_edge_angle
from swtopt.aerofoil.source import PolarSource
from swtopt.aerofoil.table import PolarTable, lookup
from swtopt.aerofoil.tabulate import shape_table
from swtopt.entries import Entry, Json
from swtopt.runtime.numerics import as_floats

_ANGLES = np.arange(-8, 18.05, 0.1)
_CURVATURE_X = np.linspace(0.01, 0.999, 120)


class WorkingPoint(NamedTuple):
    """Degrees, except for the Reynolds number and the band's coverage."""

    alpha: float
    reynolds: float
    band_low: float
    band_high: float
    coverage: float


class Curves(Entry):
    alpha: np.ndarray
    cl: np.ndarray
    cd: np.ndarray
    cm: np.ndarray


class PolarFigures(Entry):
    """The two coefficients are in the middle of the band."""

    lift_coefficient: float
    moment_coefficient: float
    peak_lift_to_drag: float
    band_lift_to_drag: float
    polar: Curves


class SectionFigures(PolarFigures):
    """At `alpha` degrees in the mean wind, with the `band` about that."""

    alpha: float
    reynolds: float
    band: np.ndarray

    @classmethod
    def from_summary(cls, data: Json, **given: Any) -> Any:
        kind = ShapeFigures if cls is SectionFigures and "cst" in data else cls
        return super(SectionFigures, kind).from_summary(data, **given)


class OnSides(Entry):
    """Values on the upper and the lower side at `x`, for each of the angles `alpha` if they depend on that."""

    alpha: np.ndarray | None = None
    x: np.ndarray
    sides: np.ndarray


class XfoilCheck(Entry):
    """XFOIL's converged angles. `difference` is NeuralFoil's band-weighted L/D over XFOIL's, less 1."""

    alpha: np.ndarray | None = None
    cl: np.ndarray | None = None
    cd: np.ndarray | None = None
    cm: np.ndarray | None = None
    unconverged: tuple[float, ...] | None = None
    band_lift_to_drag: float | None = None
    difference: float | None = None
    error: str | None = None
    network: Curves | None = None
    """NeuralFoil's own polar over those angles, with no calibration."""


class Outlined(SectionFigures):
    """Of an aerofoil whose shape is known. Lengths are fractions of the chord."""

    name: str
    thickness: float
    camber: float
    cst: np.ndarray
    coordinates: np.ndarray


class ShapeFigures(Outlined):
    nose_radius: float
    trailing_edge_angle: float
    reversals: tuple[int, ...]
    best_lift: float | None
    stall_margin: float | None
    """Each is None if the polar has no such peak."""
    bubble_length: float
    rough: PolarFigures
    curvature: OnSides
    velocity: OnSides
    span: float | None = None
    """Of a family's member: its radius over the tip's."""
    xfoil: XfoilCheck | None = None

    def warnings(self) -> list[str]:
        missing = [
            (self.best_lift, "L/D", "lift at peak L/D", "0"),
            (self.stall_margin, "lift", "stall margin", "the angle at which the lift curve flattens"),
        ]
        return [
            f"At Re {round(self.reynolds, -3):,.0f} the {curve} of {self.name} has no clear peak from {SCANNED[0]:g}° "
            f"to {SCANNED[1]:g}°, so no {figure} is given. A limit on it takes {stand_in}."
            for value, curve, figure, stand_in in missing
            if value is None
        ]


def polar_figures(table: PolarTable, point: WorkingPoint, index: int = 0) -> PolarFigures:
    angles = np.append(_ANGLES, band_angles(point.alpha, point.band_low, point.band_high))
    (cl, band_cl), (cd, band_cd), (cm, _) = (
        np.split(np.asarray(values), [len(_ANGLES)]) for values in lookup(table, angles, float(point.reynolds), index)
    )
    return PolarFigures(
        lift_coefficient=np.interp(point.alpha, _ANGLES, cl),
        moment_coefficient=np.interp(point.alpha, _ANGLES, cm),
        peak_lift_to_drag=np.max(cl / cd),
        band_lift_to_drag=float(band_lift_to_drag(band_cl, band_cd, point.coverage)),
        polar=Curves(alpha=_ANGLES, cl=cl, cd=cd, cm=cm),
    )


def section_figures(table: PolarTable, point: WorkingPoint, index: int = 0) -> SectionFigures:
    figures, band = vars(polar_figures(table, point, index)), np.array([point.band_low, point.band_high])
    return SectionFigures(**figures, alpha=point.alpha, reynolds=point.reynolds, band=band)


def outlined(section: SectionFigures, shape: Aerofoil) -> Outlined:
    geometry = {name: getattr(shape, name) for name in ("name", "thickness", "camber", "cst", "coordinates")}
    return Outlined(**vars(section), **geometry)


def shape_figures(section: SectionFigures, shape: Aerofoil, point: WorkingPoint, source: PolarSource) -> ShapeFigures:
    """With what the source of polars and the panel method add for a known `shape`."""
    manner = behaviour(shape.cst, point.alpha, point.band_low, point.band_high, point.reynolds, as_floats(source))
    angles = point.alpha + np.array([point.band_low, 0, point.band_high])
    return ShapeFigures(
        **vars(outlined(section, shape)),
        nose_radius=shape.nose_radius,
        trailing_edge_angle=float(trailing_edge_angle(shape.cst)),
        reversals=tuple(len(side) for side in reversal_positions(shape.cst)),
        best_lift=float(manner.best_lift) if manner.has_best_lift else None,
        stall_margin=float(manner.stall_margin) if manner.has_stall else None,
        bubble_length=np.max(np.asarray(manner.bubble_length)),
        rough=polar_figures(shape_table(shape.cst, rough(source)), point),
        curvature=OnSides(x=_CURVATURE_X, sides=np.asarray(curvature(shape.cst, _CURVATURE_X))),
        velocity=OnSides(alpha=angles, x=PANEL_X, sides=np.asarray(surface_velocity(shape.cst, angles))),
    )
