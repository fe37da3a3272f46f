"""A request for a rated power, and the search for the turbine that meets it."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from swtopt import defaults
from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import SOLVERS, PolarSource, Solver
from swtopt.aerofoil.table import PolarTable
from swtopt.analysis.strength import StrengthVerdict, strength_of
from swtopt.disciplines.schema import Problem
from swtopt.entries import Json
from swtopt.errors import InputError, warn
from swtopt.problem.basis import DesignBasis
from swtopt.problem.rotors import Outline
from swtopt.problem.schema import CoreProblem
from swtopt.problem.service import in_service
from swtopt.rotor import sizing
from swtopt.rotor.bem import solve_points
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.sizing import LOWEST_CP, Rating, Sized
from swtopt.runtime.numerics import as_arrays
from swtopt.runtime.stages import stage
from swtopt.structure.beam import Structure
from swtopt.structure.materials import named_material
from swtopt.turbine.control import with_generator
from swtopt.turbine.machine import LEAST_FURL_WIND
from swtopt.turbine.turbine import Turbine
from swtopt.wind.air import Air
from swtopt.wind.statistics import weibull_mean

RATIOS = np.arange(2.0, 14.5)
"""The tip speed ratios among which one is sought."""
_MAX_RADIUS = 100.0
_PASSES, _NEAR_RATING = 12, 0.002
_WITHIN_REACH = 0.5  # of the rating. A rotor that gives less only gets worse as it grows
_SLOWEST = 3.0  # tip speed ratio

_size_rotor: Callable[..., Sized] = stage()(sizing.size_rotor)


class SizingRequest(NamedTuple):
    """The arguments of `size_rotor`, with the aerofoil and the polars by name."""

    power: float
    wind: float
    blades: int = 3
    aerofoil: str | None = None
    polars: str | None = None
    tsr: float | None = None
    tip_reynolds: float | None = None
    blade: str = "glauert"
    efficiency: float = defaults.EFFICIENCY
    hub_fraction: float = defaults.HUB_FRACTION
    hub_height: float | None = None
    ncrit: float | None = None
    density: float = defaults.DENSITY
    viscosity: float = defaults.VISCOSITY
    material: str | None = None
    inertia: float | None = None
    name: str | None = None
    strength: bool = True
    solver: Solver = "calibrated"

    @property
    def air(self) -> Air:
        return Air(float(self.density), float(self.viscosity))

    @property
    def polar_source(self) -> PolarSource:
        return SOLVERS[self.solver](Transition() if self.ncrit is None else Transition(self.ncrit))

    @property
    def rating(self) -> str:
        return f"{self.power:,.10g} W at {self.wind:g} m/s"


def _at_ratio(request: SizingRequest, polars: PolarTable, ratio: float) -> Sized:
    numbers = (request.power / request.efficiency, request.wind, ratio, request.blades, request.hub_fraction)
    rating = Rating._make([*map(float, numbers), request.blade == "closed-form", request.air])
    return as_arrays(_size_rotor(*as_arrays((polars, rating))))


def _unreachable(request: SizingRequest, where: str, mend: str) -> InputError:
    return InputError(f"No rotor gives {request.rating} {where}: its Cp stays under {LOWEST_CP:g}. {mend}")


def _chosen_ratio(request: SizingRequest, polars: PolarTable) -> float:
    scan = {ratio: _at_ratio(request, polars, ratio) for ratio in RATIOS}
    scan = {ratio: sized for ratio, sized in scan.items() if np.isfinite(sized.cp)}
    span = f"at any tip speed ratio from {RATIOS[0]:g} to {RATIOS[-1]:g}"
    if not scan:
        raise _unreachable(request, span, "Choose an aerofoil or polars with more lift for their drag.")
    if (target := request.tip_reynolds) is None:
        best = max(scan, key=lambda ratio: float(scan[ratio].cp))
        bounds = max(best - 1, min(scan)), min(best + 1, max(scan))
        search = minimize_scalar(lambda x: -_at_ratio(request, polars, x).cp, bounds=bounds, options={"xatol": 0.01})
        return round(float(search.x), 2)
    for low, high in pairwise(scan):
        if (scan[low].tip_reynolds - target) * (scan[high].tip_reynolds - target) <= 0:
            return float(brentq(lambda x: _at_ratio(request, polars, x).tip_reynolds - target, low, high, xtol=1e-7))
    reached = [sized.tip_reynolds for sized in scan.values()]
    raise InputError(
        f"No rotor gives {request.rating} with a tip Reynolds number of {target:,.0f} {span}. Those that give this "
        f"power have {min(reached):,.0f} to {max(reached):,.0f}. Ask for a number between these, or give --tsr."
    )


def solve_request(request: SizingRequest, polars: PolarTable) -> tuple[float, Sized]:
    """The tip speed ratio, and the rotor sized for it."""
    ratio = _chosen_ratio(request, polars) if request.tsr is None else request.tsr
    sized = _at_ratio(request, polars, ratio)
    if not np.isfinite(sized.cp):
        raise _unreachable(request, f"at tip speed ratio {ratio:g}", "Lower --tsr, or leave it out.")
    needs = f"{request.rating} needs a radius of {sized.tip_radius:.3g} m"
    if sized.tip_radius > _MAX_RADIUS:
        raise InputError(f"{needs}, and the limit is {_MAX_RADIUS:g} m. Lower --power, which is in W, or raise --wind.")
    if request.hub_height is not None and request.hub_height <= sized.tip_radius:
        raise InputError(f"{needs}, so at --hub-height {request.hub_height:g} the blades hit the ground. Raise it.")
    return ratio, sized


def _rated_problem(request: SizingRequest, sized: Sized) -> CoreProblem:
    """Its design wind is the rated wind, and its year is that of the default site."""
    rotor: Json = {"tip_radius": float(sized.tip_radius), "hub_radius": float(sized.hub_radius)}
    rotor |= {"blades": request.blades, "stations": len(sized.radius)}
    rotor |= {name: value for name in ("hub_height", "inertia") if (value := getattr(request, name))}
    site: Json = {"wind_speed": request.wind, "weibull_scale": defaults.WIND_SPEED / weibull_mean(2.0, 1.0)}
    site |= {"turbulence": "iec", "ncrit": request.polar_source.transition.ncrit, **request.air._asdict()}
    operation = {"efficiency": request.efficiency}
    return Problem(rotor=rotor, site=site, aerofoil={"solver": request.solver}, operation=operation)


def _as_laid_out(
    request: SizingRequest, shapes: tuple[Aerofoil, ...], table: PolarTable, sized: Sized, ratio: float
) -> Turbine:
    turbine = Turbine.of(
        sized.rotor(table, float(request.blades)),
        rotational_correction=request.polars is None,
        name=request.name or request.rating,
        aerofoils=shapes,
        polar_source=request.polar_source,
        structure=Structure(named_material(request.material)) if request.material else None,
        hub_height=request.hub_height,
        tip_speed_ratio=ratio,
    )
    inertia = request.inertia or (turbine.built_inertia() if shapes else None)
    geared = with_generator(turbine._replace(inertia=inertia), request.wind, request.air)
    return in_service(geared, _rated_problem(request, sized))


def _made_strong(
    request: SizingRequest, shapes: tuple[Aerofoil, ...], sized: Sized, ratio: float
) -> tuple[Turbine, StrengthVerdict | None]:
    """It furls from its rated wind, and gets the root and the thicker sections that a design would get."""
    furling = {"kind": "furling", "furl_wind": max(request.wind, LEAST_FURL_WIND)}
    changes = {"protection": furling, "structure.material": request.material or "timber"}
    basis = DesignBasis(_rated_problem(request, sized).changed(changes))
    outline = Outline(request.name or request.rating, shapes, np.asarray(sized.chord), np.asarray(sized.twist), ratio)
    strong, _ = basis.rotors.sized(outline)
    return strong, strength_of(basis, strong)


def rated_turbine(
    request: SizingRequest, shapes: tuple[Aerofoil, ...], table: PolarTable
) -> tuple[float, Sized, Turbine, StrengthVerdict | None]:
    """A root and thicker sections cost power, so the rotor grows until it has its rating with them.

    Where no blade for the best tip speed ratio holds, a slower and wider one is taken.
    """
    asked = request
    is_ratio_free = request.tsr is None and request.tip_reynolds is None
    for _ in range(_PASSES):
        ratio, sized = solve_request(asked, table)
        if request.strength and request.polars is None:
            turbine, verdict = _made_strong(request, shapes, sized, ratio)
        else:
            turbine, verdict = _as_laid_out(request, shapes, table, sized, ratio), None
        rpm = rpm_at(ratio, request.wind, turbine.tip_radius)
        power = request.efficiency * float(solve_points(turbine.solved, request.wind, rpm, air=request.air).power)
        if verdict and not verdict.holds and is_ratio_free and ratio > _SLOWEST:
            asked = asked._replace(tsr=max(ratio - 1, _SLOWEST))
        elif abs(power / request.power - 1) < _NEAR_RATING:
            return ratio, sized, turbine, verdict
        elif power < _WITHIN_REACH * request.power:
            break
        else:
            kept_ratio = None if request.tip_reynolds else ratio
            asked = asked._replace(power=asked.power * request.power / power, tsr=kept_ratio)
    warn(
        f"It gives {power:,.0f} W and not {request.power:,.0f} W, because its sections must be so thick to bear the "
        "loads. Choose a stronger --material, or a lower --tsr."
    )
    return ratio, sized, turbine, verdict
