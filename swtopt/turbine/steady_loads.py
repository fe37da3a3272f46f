"""The loads on a turbine that runs in steady wind, and the wind in which a tail yields to them."""

from functools import cache
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from scipy.optimize import brentq

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.rotor.bem import performance
from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import Rotor, layout
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.moments import bending_moments
from swtopt.runtime.numerics import Array, Numeric, as_floats
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import broadcast, held_fixed, take
from swtopt.turbine.load_speeds import case_winds
from swtopt.turbine.machine import Machine
from swtopt.turbine.operating_point import operating_points
from swtopt.wind.air import Air

_SEARCHED = np.array([1.0, 6.0, 9.0, 12.0, 16.0, 22.0, defaults.STRONGEST_WIND])  # m/s
_STEP = 1e-3  # m/s, for the slope of the thrust


class SteadyLoads(NamedTuple):
    thrust: Array
    """Of the rotor, N."""
    root_moment: Array
    """Of one blade, out of the rotor's plane and about the hub radius, N m."""
    power: Array
    """Electrical, W."""


def steady_loads(rotor: Rotor, machine: Machine, wind_speed: Numeric, air: Air) -> SteadyLoads:
    """Of a rotor that faces one `wind_speed`, m/s, at the speed that its generator holds."""
    wind = broadcast(wind_speed, (1,))
    point = operating_points(rotor, machine._replace(furling=None), wind, air)
    found = performance(rotor, wind, point.speed / RPM, air=air)
    flap, _ = bending_moments(layout(rotor), found.sections, as_floats(rotor.hub_radius))
    return take(SteadyLoads(found.thrust, flap, point.power), 0)


def peak_loads(rotor: Rotor, machine: Machine, air: Air) -> SteadyLoads:
    """In the strongest steady wind along the shaft that its protection lets it meet."""
    winds = case_winds(machine.in_common_form()._replace(generator=None), 0.0)  # type: ignore[arg-type]
    return steady_loads(rotor, machine, winds[1], air)


@stage(light=True)
def _starting_at(furling: Furling, wind: Numeric, thrust: Array, slope: Numeric) -> Furling:
    """One step of Newton's method from the root gives its derivatives, by the implicit function theorem."""
    start = wind - (thrust - jnp.asarray(furling.thrust)) / slope
    return Furling(furling.wind_speed * start / furling.wind_speed[0], furling.yaw, furling.lag)


def behind_its_tail(rotor: Rotor, machine: Machine, air: Air) -> Machine:
    """A tail that yields to a thrust starts to furl in the lowest wind in which this rotor has that thrust."""
    furling = machine.furling
    if furling is None or furling.thrust is None:
        return machine
    fixed, most = held_fixed((rotor, machine, air)), float(furling.thrust)

    @cache
    def excess(wind: float) -> float:
        return float(steady_loads(fixed[0], fixed[1], wind, fixed[2]).thrust) - most

    reached = next((at for at, wind in enumerate(_SEARCHED) if excess(wind) > 0), None)
    if reached is None:
        return machine._replace(furling=None)
    if reached == 0:
        raise InputError(f"protection.furl_thrust = {most:g} would furl the rotor in under 1 m/s. Give it in N.")
    wind = brentq(excess, *_SEARCHED[reached - 1 : reached + 1], xtol=1e-5)
    slope = (excess(wind + _STEP) - excess(wind - _STEP)) / (2 * _STEP)
    thrust = steady_loads(rotor, machine, wind, air).thrust
    return machine._replace(furling=_starting_at(as_floats(furling), wind, thrust, slope))
