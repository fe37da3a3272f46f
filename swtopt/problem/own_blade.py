"""The sections of a blade that exists, for the model and for the blades that are designed from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from swtopt.aerofoil.cross_section import SECTION_X, cst_sides
from swtopt.aerofoil.given_sections import GivenSections
from swtopt.aerofoil.measured import changed_table
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import PolarSource
from swtopt.aerofoil.table import PolarTable
from swtopt.aerofoil.tabulate import shape_tables
from swtopt.aerofoil.thickening import STEPS, blade_fractions, name_with_thickness, ramps, scaled_thickness
from swtopt.rotor.geometry import reference_station
from swtopt.rotor.loft import outline_of, reshaped, sides_of
from swtopt.rotor.spline import linear_basis
from swtopt.runtime.numerics import as_arrays
from swtopt.runtime.tape import take
from swtopt.turbine.turbine import Turbine

_THICKEST_AEROFOIL = 0.6


def _round_section() -> Aerofoil:
    half = np.sqrt(SECTION_X * (1 - SECTION_X))
    around = np.append(SECTION_X[::-1], SECTION_X[1:]), np.append(half[::-1], -half[1:])
    return Aerofoil.from_coordinates("Round", np.column_stack(around))


@dataclass(frozen=True, eq=False)
class OwnBlade:
    turbine: Turbine
    is_measured: bool
    """Whether its polars are given, and not computed from its shapes."""

    @classmethod
    def of(cls, turbine: Turbine, source: PolarSource, shape: Aerofoil | None) -> "OwnBlade":
        """Computed polars come from `source` again. A turbine without shapes gets `shape` wherever it gives lift."""
        if turbine.has_computed_polars:
            return cls(turbine.with_polars_from(source), is_measured=False)
        if shape and not turbine.aerofoils:
            circle = _round_section()
            turbine = turbine._replace(aerofoils=tuple(shape if lifts else circle for lifts in turbine.polars.lifts))
        return cls(turbine._replace(polar_source=source), is_measured=True)

    @cached_property
    def main(self) -> int:
        """The index of the aerofoil at 75 % radius, for which the design's `cst` stands."""
        return int(self.turbine.aerofoil[reference_station(self.turbine)])

    @cached_property
    def lifts(self) -> np.ndarray:
        """For each aerofoil. The others are round sections, which no design changes."""
        is_slender = [one.thickness < _THICKEST_AEROFOIL for one in self.turbine.aerofoils]
        return self.turbine.polars.lifts & np.array(is_slender or True)

    @cached_property
    def _thickening_shares(self) -> np.ndarray:
        """(stations, STEPS). Each element thickens only the stations near its knot, since the root may be thick."""
        steps = ramps(blade_fractions(np.asarray(self.turbine.radius)))
        return np.diff(steps, prepend=0) * self.lifts[self.turbine.aerofoil, None]

    def _for_model(self, thickened: bool) -> tuple[np.ndarray, np.ndarray]:
        """The aerofoil of each of the model's sections, with the main one first, and the section of each station."""
        own = np.asarray(self.turbine.aerofoil)
        if thickened:
            return np.append(self.main, own), 1 + np.arange(len(own))
        order = list(dict.fromkeys([self.main, *own]))
        return np.array(order), np.array([order.index(one) for one in own])

    @cached_property
    def measured(self) -> PolarTable | None:
        """By the model's sections."""
        return as_arrays(take(self.turbine.polars, self._for_model(False)[0])) if self.is_measured else None

    def sections_at(self, radius: np.ndarray, thickened: bool) -> tuple[np.ndarray, GivenSections | None]:
        """For a model with these stations: the section of each, and those sections if their shapes are known."""
        order, of_stations = self._for_model(thickened)
        between = linear_basis(radius, np.asarray(self.turbine.radius))
        index = of_stations[between.argmax(axis=1)]
        if not self.turbine.aerofoils:
            return index, None
        shapes = [self.turbine.aerofoils[at] for at in order]
        cst, shares = np.array([one.cst for one in shapes]), np.zeros((len(order), STEPS))
        if thickened:
            shares[1:] = self._thickening_shares
        misfit = sides_of(np.array([outline_of(one) for one in shapes])) - np.asarray(cst_sides(cst))
        return index, GivenSections(
            cst, 1.0 * self.lifts[order], shares, between @ np.eye(len(order))[of_stations], misfit
        )

    def changed(self, main: Aerofoil, thickening: np.ndarray) -> Turbine:
        """With `main` at 75 % radius, the same change of shape at the other stations, and this `thickening`."""
        turbine, factors = self.turbine, 1 + self._thickening_shares @ thickening
        if not turbine.aerofoils:
            return turbine
        shapes, index = list(turbine.aerofoils), np.array(turbine.aerofoil)
        change = main.cst - shapes[self.main].cst
        for at in np.flatnonzero(self.lifts & change.any()):
            name = main.name if at == self.main else f"{main.name}, from {shapes[at].name}"
            shapes[at] = reshaped(shapes[at], name, shapes[at].cst + change)
        for station in np.flatnonzero(factors > 1):
            shape, factor = shapes[index[station]], factors[station]
            name = name_with_thickness(shape.name, factor * shape.thickness)
            index[station] = len(shapes)
            shapes.append(reshaped(shape, name, scaled_thickness(shape.cst, factor)))
        if tuple(shapes) == turbine.aerofoils:
            return turbine
        old, new = (np.array([one.cst for one in each]) for each in (turbine.aerofoils, shapes))
        source = turbine.polar_source
        polars = changed_table(turbine.polars, old, new, source) if self.is_measured else shape_tables(new, source)
        return turbine._replace(polars=polars, aerofoils=tuple(shapes), aerofoil=index)
