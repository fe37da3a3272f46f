"""How a problem's blades are built: the rules that they keep, and what may be sized to keep them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from swtopt.aerofoil.cross_section import cst_sides
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.thickening import STEPS, blade_fractions, name_with_thickness, ramps, scaled_thickness
from swtopt.errors import ComputationError
from swtopt.problem.machine import machine_of, protection_of
from swtopt.problem.schema import CoreProblem
from swtopt.problem.site import Site
from swtopt.rotor.blade_root import BladeRoot
from swtopt.rotor.kinematics import RPM
from swtopt.runtime.last_result import keeps_last
from swtopt.structure.beam import Beam, Structure
from swtopt.structure.reserve import LoadRules, LoadSpeeds, utilisation
from swtopt.structure.simplified_loads import WindClass
from swtopt.structure.sizing import Build, least_build
from swtopt.turbine.fatigue import FatigueEstimate, MeanWinds, site_fatigue
from swtopt.turbine.generator import NO_LIMIT
from swtopt.turbine.load_speeds import load_speeds
from swtopt.turbine.turbine import Turbine

_MARGIN = 1.001  # over the reserve, since a thicker blade runs at a slightly different speed
_FATIGUE_MARGIN = 1.01
_HARMFUL_MEAN = 0.8  # of the greatest mean stress: about that in the winds that do most damage
_UNSTRESSED = 0.05  # near the tip both stresses vanish, and their ratio means nothing
_ROOT_DEPTHS = (0.005, 0.2)  # of the tip radius
_WALLS, _THINNEST_WALL, _TAPERS = (0.001, 0.01), 0.001, (0.4, 1.0)  # of the tip radius; m; tip over root


@dataclass(frozen=True, eq=False)
class Construction:
    problem: CoreProblem
    site: Site
    reserve: float
    """That every blade keeps. At 0 nothing is sized."""
    lasts: bool
    """Whether every blade must also last `structure.life` in the site's own winds."""
    may_thicken: bool

    @cached_property
    def wind_class(self) -> WindClass:
        return self.problem.structure.class_at(self.site.mean_when_windy, self.problem.site.storm_wind)

    def rules(self, turbine: Turbine | None = None) -> LoadRules:
        """For the problem's own rotor, or for a turbine that may have another size and material."""
        keys = self.problem.structure
        if turbine is None:
            return keys.rules(self.wind_class, self.problem.rotor.tip_radius, keys.value.material)
        return keys.rules(self.wind_class, float(turbine.tip_radius), (turbine.structure or Structure()).material)

    @cached_property
    def root(self) -> BladeRoot | None:
        """Its shape and proportions. There is none if nothing gives it a size."""
        problem = self.problem
        sized = self.reserve or problem.root.depth or problem.structure.plank
        return problem.root.value(problem.rotor.hub_radius, problem.structure.value) if sized else None

    def thickens(self, measured: bool, family: bool = False) -> bool:
        """A family has its own thick sections, and `measured` polars hold for no other shape."""
        return bool(self.reserve) and self.may_thicken and not measured and not family

    def bounds(self, thickens: bool) -> tuple[Build, Build]:
        """The least and the greatest build. They are equal in all that is given, or that the blade does not have."""
        problem, tip = self.problem, self.problem.rotor.tip_radius
        depths = [share * tip for share in _ROOT_DEPTHS]
        given = problem.structure.plank[1] if problem.structure.plank else problem.root.depth
        if self.root is None or given:
            depths = [given or depths[0]] * 2
        root_wall, tip_wall = problem.structure.value.wall_ends or (_THINNEST_WALL, _THINNEST_WALL)
        walls, tapers = [root_wall] * 2, [tip_wall / root_wall] * 2
        if problem.structure.wall == "sized":
            walls = [max(share * tip, _THINNEST_WALL / _TAPERS[0]) for share in _WALLS]
            tapers = list(_TAPERS)
        steps = np.zeros(STEPS), np.full(STEPS, 3.0 * thickens)
        low, high = map(Build, steps, depths, walls, tapers)
        return low, high

    def parts(self, build: Build) -> tuple[Structure, BladeRoot | None]:
        structure = self.problem.structure.value
        if self.problem.structure.wall == "sized":
            structure = structure._replace(wall=(build.wall, build.wall * build.wall_taper))
        return structure, self.root and self.root.with_depth(build.root_depth)

    @keeps_last
    def speeds(self, turbine: Turbine) -> LoadSpeeds:
        """Under its own generator and protection, or else the problem's."""
        rotor, machine = turbine.solved, machine_of(self.problem, turbine)
        brake_speed = RPM * (protection_of(self.problem, turbine).brake_rpm or NO_LIMIT)
        found = load_speeds(rotor, machine, self.wind_class.design_wind, brake_speed, self.site.air)
        if not np.isfinite(np.array(found)).all():
            raise ComputationError(f"{turbine.name} has no steady speed in the load cases. Check its polars.")
        return found

    def utilisation(self, turbine: Turbine, beam: Beam, speeds: LoadSpeeds) -> np.ndarray:
        """Of `beam` as this turbine's blade, by case and station."""
        case = (float(turbine.blades), speeds, self.rules(turbine), self.site.air.density)
        return np.asarray(utilisation(beam, *case))

    def reserve_of(self, turbine: Turbine) -> float:
        return float(1 / self.utilisation(turbine, turbine.beam(), self.speeds(turbine)).max())

    def fatigue(self, turbine: Turbine, beam: Beam) -> tuple[MeanWinds, FatigueEstimate]:
        site, rotor, machine = self.site, turbine.solved, machine_of(self.problem, turbine)
        case = (rotor, beam, machine, site.climate, site.gusts, self.rules(turbine), site.air)
        winds, found = site_fatigue(*case)
        if not np.isfinite(found.ratio).all():
            raise ComputationError(f"{turbine.name}: its fatigue has no solution. Check its polars.")
        return winds.merged, found

    @keeps_last
    def holds(self, turbine: Turbine) -> bool:
        """Whether it keeps the rules. A rotor with no shapes cannot be said to break them."""
        if not self.reserve or not turbine.aerofoils:
            return True
        strong = self.reserve_of(turbine) >= self.reserve
        return strong and (not self.lasts or bool(self.fatigue(turbine, turbine.beam())[1].ratio.max() <= 1))

    def _fatigue_factors(self, turbine: Turbine) -> np.ndarray:
        """At each section of its beam, the factor on case A's utilisation that keeps the life at the site.

        They hold for blades near this one. The site's own stresses are taken to change in step with case A's, and
        their mean counts by Goodman's rule. A Glauert blade is so sized without solving its aerodynamics anew.
        """
        beam = turbine.beam()
        used, found = self.utilisation(turbine, beam, self.speeds(turbine))[0] + 1e-12, self.fatigue(turbine, beam)[1]
        mean = _HARMFUL_MEAN * min(float(found.mean_share), 0.8) * np.sqrt(found.ratio / found.ratio.max())
        factors = _FATIGUE_MARGIN * (found.ratio * (1 - mean) + mean) / used
        return np.where(used > _UNSTRESSED * used.max(), factors, 0.0)

    def strengthened(self, turbine: Turbine, build: Build, thickens: bool) -> Build:
        """The least build that keeps the rules or comes nearest. The `turbine` has `build`."""
        speeds, sections, shape = self.speeds(turbine), turbine.sections(), turbine.aerofoils[0]
        # Far from holding, a blade's fatigue says little of the sized blade's.
        near = self.reserve_of(turbine) > 0.9 * self.reserve
        fatigue = self._fatigue_factors(turbine) if near and self.lasts else 0.0
        radius = np.asarray(turbine.radius)
        steps = [np.interp(sections.radius, radius, ramp) for ramp in ramps(blade_fractions(radius)).T]
        per_factor = np.asarray(cst_sides(scaled_thickness(shape.cst, 2.0) - shape.cst))

        def demand(tried: Build) -> np.ndarray:
            added = ((tried.thickening - build.thickening) @ steps)[:, None, None] * per_factor
            structure, root = self.parts(tried)
            beam = turbine._replace(structure=structure, root=root).beam(
                sections._replace(sides=sections.sides + added)
            )
            used = self.utilisation(turbine, beam, speeds)
            return np.append(_MARGIN * self.reserve * used.max(axis=0), fatigue * used[0])

        room = max(self.problem.limits.max_section_thickness / shape.thickness - 1, 0.0)
        return least_build(demand, *self.bounds(thickens), room)


def thickened_sections(
    shape: Aerofoil, radius: np.ndarray, thickening: np.ndarray
) -> tuple[list[Aerofoil], np.ndarray]:
    """`shape` itself and one for each station that thickening can reach, and each station's index into them.

    Their number does not depend on `thickening`, so that all of a problem's rotors share their compiled code.
    """
    weights = ramps(blade_fractions(radius))
    reached = weights.any(axis=1)
    shapes = {1.0: shape}
    for factor in (factors := 1 + weights[reached] @ thickening):
        if factor not in shapes:
            cst = scaled_thickness(shape.cst, factor)
            shapes[factor] = Aerofoil.from_cst(name_with_thickness(shape.name, factor * shape.thickness), cst)
    return [shape, *(shapes[factor] for factor in factors)], np.cumsum(reached) * reached
