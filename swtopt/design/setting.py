"""A problem with its files read and its defaults worked out."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from swtopt.aerofoil.lift_to_drag import best_angle
from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.shape import TRAILING_EDGE, Aerofoil
from swtopt.aerofoil.table import PolarTable, lookup
from swtopt.design.candidate import Candidate, shape_table
from swtopt.design.problem import Problem
from swtopt.errors import InputError
from swtopt.formats.coordinates import read_aerofoil
from swtopt.rotor.bem import holding_gain
from swtopt.rotor.fixed_speed import fixed_speed_band
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor, planform_area, station_radii
from swtopt.rotor.glauert import glauert_blade
from swtopt.wind.air import Air

_REYNOLDS_PASSES = 4


@dataclass(frozen=True, eq=False)
class GlauertDesign:
    """An aerofoil on the Glauert blade made for it, and the point that the blade was sized at."""

    candidate: Candidate
    alpha: float
    reynolds: float


class Setting:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.air = Air(problem.site.density, problem.site.viscosity)
        self.transition = Transition(problem.site.ncrit, problem.aerofoil.trip_upper, problem.aerofoil.trip_lower)
        self.radius = station_radii(problem.rotor.hub_radius, problem.rotor.tip_radius, problem.rotor.stations)
        self.baseline = self.aerofoil(problem.baseline.aerofoil, "baseline.aerofoil")
        start = problem.aerofoil.start
        self.start = self.baseline if start is None else self.aerofoil(start, "aerofoil.start")

    def aerofoil(self, source: str, key: str) -> Aerofoil:
        """The aerofoil named at `key`, with its trailing edge opened to the limit, as it would be built."""
        try:
            aerofoil = read_aerofoil(source, self.problem.source.parent)
        except InputError as error:
            raise InputError(f"{self.problem.source}: {key}: {error}") from None
        return self.buildable(aerofoil)

    def buildable(self, aerofoil: Aerofoil) -> Aerofoil:
        cst = aerofoil.cst.copy()
        cst[TRAILING_EDGE] = max(cst[TRAILING_EDGE], self.problem.limits.min_trailing_edge)
        return Aerofoil.from_cst(aerofoil.name, cst)

    def candidate(
        self,
        name: str,
        aerofoil: Aerofoil,
        table: PolarTable,
        chord: np.ndarray,
        twist: np.ndarray,
        tip_speed_ratio: float,
    ) -> Candidate:
        """The problem's rotor with this blade, and the torque gain that holds its tip speed ratio in steady wind."""
        given = self.problem.rotor
        rotor = Rotor(
            *(self.radius, np.array(chord), np.array(twist), np.zeros(given.stations, dtype=int), table),
            *(float(given.blades), given.hub_radius, given.tip_radius, 0.0, given.hub_height, given.inertia),
        )
        candidate = Candidate(name, rotor, (aerofoil,), self.transition, tip_speed_ratio, given.rotational_correction)
        gain = holding_gain(candidate.rotor, self.problem.site.wind_speed, tip_speed_ratio, self.air)
        return replace(candidate, plain_rotor=rotor._replace(torque_gain=gain))

    def glauert(self, aerofoil: Aerofoil, alpha: float | None = None) -> GlauertDesign:
        """Sized at `alpha`, or else at peak L/D; at the problem's Re, or else at the blade's own at 75 % radius."""
        given, wind = self.problem.rotor, self.problem.site.wind_speed
        table = shape_table(aerofoil, self.transition)
        reynolds = 3e5
        for _ in range(_REYNOLDS_PASSES):
            reynolds = self.problem.aerofoil.reynolds or reynolds
            angle = float(best_angle(table, reynolds)) if alpha is None else alpha
            cl, cd, _ = lookup(table, angle, reynolds)
            if cl < 0.1:
                raise InputError(f"{aerofoil.name} gives no useful lift (cl {cl:.2f} at {angle:.1f}°). Choose another.")
            blade = glauert_blade(
                self.radius, given.blades, given.tip_speed_ratio, angle, cl, cd, wind, self.air.viscosity
            )
            reynolds = float(np.interp(REFERENCE_SPAN * given.tip_radius, self.radius, blade.reynolds))
        name = f"{aerofoil.name}, Glauert blade"
        candidate = self.candidate(name, aerofoil, table, blade.chord, blade.twist, given.tip_speed_ratio)
        return GlauertDesign(candidate, angle, self.problem.aerofoil.reynolds or reynolds)

    @cached_property
    def reference(self) -> GlauertDesign:
        """The baseline aerofoil on its Glauert blade."""
        return self.glauert(self.baseline)

    @cached_property
    def max_planform(self) -> float:
        return self.problem.limits.max_planform or float(
            planform_area(self.radius, self.reference.candidate.rotor.chord)
        )

    def band_of(self, candidate: Candidate) -> tuple[float, float]:
        """The band of angle of attack at 75 % radius, in degrees from its middle."""
        site = self.problem.site
        assert candidate.tip_speed_ratio is not None
        low, high = fixed_speed_band(candidate.tip_speed_ratio * REFERENCE_SPAN, site.turbulence, site.coverage)
        return float(low), float(high)

    @cached_property
    def band(self) -> tuple[float, float]:
        """The band that L/D objectives use."""
        given = self.problem.aerofoil.band
        return self.band_of(self.reference.candidate) if given is None else (-given, given)
