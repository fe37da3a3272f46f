"""Where a problem's blades have their stations, and how chord and twist may vary between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from swtopt.aerofoil.thickening import blade_fractions
from swtopt.problem.own_blade import OwnBlade
from swtopt.problem.schema import CoreProblem
from swtopt.rotor import plank
from swtopt.rotor.geometry import station_radii
from swtopt.rotor.spline import Spline, cubic_basis, linear_basis, usual_spline
from swtopt.rotor.stations import filled_in
from swtopt.turbine.turbine import Turbine

_BESIDE_A_CHANGE = 1e-3  # of the way between two stations
_FIRST_MARK = 1 / (plank.STATIONS - 1) - 1e-9


@dataclass(frozen=True, eq=False)
class Layout:
    problem: CoreProblem
    own: OwnBlade | None

    @cached_property
    def stations(self) -> np.ndarray:
        """Of the finished blades, m."""
        given = self.problem.rotor
        usual = station_radii(given.hub_radius, given.tip_radius, given.stations)
        return np.asarray(self.own.turbine.radius if self.own else usual)

    @cached_property
    def radius(self) -> np.ndarray:
        """Of the model, m. A given blade gets its beam's stations, and two that mark each change of its sections."""
        if self.own is None:
            return self.stations
        beside = self.stations[:-1, None] + np.diff(self.stations)[:, None] * (
            0.5 + _BESIDE_A_CHANGE * np.array([-1, 1])
        )
        has_beam = bool(self.own.turbine.aerofoils)
        filled = np.asarray(filled_in(self.own.turbine.rotor).radius) if has_beam else self.stations
        if len(filled) == len(self.stations):
            return self.stations
        is_between = ((filled[:, None] > beside[:, 0]) & (filled[:, None] < beside[:, 1])).any(axis=1)
        return np.union1d(filled[~is_between], beside)

    def in_model(self, turbine: Turbine) -> tuple[np.ndarray, np.ndarray]:
        """Its chord and twist at `radius`."""
        chord, twist = (np.interp(self.radius, turbine.radius, one) for one in (turbine.chord, turbine.twist))
        return chord, twist

    def at_stations(self, values: np.ndarray) -> np.ndarray:
        """From those at `radius`."""
        return np.interp(self.stations, self.radius, values)

    def spline(self, quantity: str) -> Spline:
        """A blade from a plank is straight between its marks. A given one keeps whatever a spline cannot follow."""
        points = self.problem.variables.control_points
        marks = linear_basis(blade_fractions(self.stations), np.linspace(0, 1, plank.STATIONS))
        if self.own is None:
            return Spline(marks) if self.problem.structure.plank else usual_spline(quantity, len(self.radius), points)
        values, moves = np.asarray(getattr(self.own.turbine, quantity)), self.own.lifts[self.own.turbine.aerofoil]
        basis = np.eye(len(values))[:, moves]
        to_model = linear_basis(self.radius, self.stations)
        if moves.sum() > plank.MOST_STATIONS and self.problem.structure.plank:
            return Spline(to_model @ marks)
        if moves.sum() > max(plank.MOST_STATIONS, points):
            basis = basis @ cubic_basis(quantity, blade_fractions(self.stations[moves]), points)
        return Spline(to_model @ basis, to_model @ (values - basis @ Spline(basis).fitted(values)))

    def falling_steps(self, quantity: str) -> np.ndarray:
        """The steps from one `radius` to the next over which the chord or the twist may not rise.

        A plank flattens the first part of a blade. A given blade may go on rising where it does so now.
        """
        starts = self.stations[:-1]
        must_fall = np.full(len(starts), True)
        if self.problem.structure.plank:
            must_fall = blade_fractions(self.stations, starts) >= _FIRST_MARK
        if self.own:
            lifts = self.own.lifts[self.own.turbine.aerofoil]
            must_fall &= (np.diff(getattr(self.own.turbine, quantity)) <= 0) & lifts[:-1] & lifts[1:]
        lengths, interval = np.diff(self.radius), np.searchsorted(self.stations, self.radius[:-1], side="right") - 1
        return np.array([np.argmax(lengths * (interval == at)) for at in np.flatnonzero(must_fall)], dtype=int)
