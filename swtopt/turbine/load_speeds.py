"""The speeds at which a turbine meets the load cases. They come from its generator and its protection."""

import jax.numpy as jnp
import numpy as np

from swtopt.rotor.geometry import Rotor
from swtopt.rotor.load import Generator
from swtopt.runtime.numerics import Array, Numeric, largest, maximum, minimum
from swtopt.runtime.stages import stage
from swtopt.structure.reserve import LoadSpeeds
from swtopt.turbine.generator import fault_torque
from swtopt.turbine.machine import Machine
from swtopt.turbine.operating_point import OperatingPoint, operating_points
from swtopt.wind.air import Air

_WINDS = np.linspace(0, 1, 61)
_UP_TO_RUNAWAY = np.geomspace(0.02, 1, 32)
_CREEPING = 1e-3  # rad/s: the cases divide by the speed of a rotor, which may stand


@stage(light=True)
def case_winds(machine: Machine, design_wind: Numeric) -> Array:
    """The design wind, and the strongest along the shaft in steady wind up to cut-out, m/s."""
    winds = _WINDS * jnp.asarray(machine.cut_out)
    return jnp.stack([design_wind, largest(winds * jnp.cos(jnp.radians(machine.furl_angle(winds))))])


@stage(light=True)
def _case_speeds(points: OperatingPoint, generator: Generator, brake_speed: Numeric) -> LoadSpeeds:
    design, working = maximum(points.speed, _CREEPING)
    unloaded = maximum(minimum(points.runaway[1], brake_speed), working)
    short_circuit = fault_torque(generator, _UP_TO_RUNAWAY * unloaded)
    return LoadSpeeds(design, points.shaft_power[0] / design, working, unloaded, short_circuit)


def load_speeds(rotor: Rotor, machine: Machine, design_wind: Numeric, brake_speed: Numeric, air: Air) -> LoadSpeeds:
    """No tail has turned yet in the `design_wind`. With the load lost, a brake trips at `brake_speed`, rad/s."""
    common = machine.in_common_form()
    winds = case_winds(common._replace(generator=None), design_wind)  # type: ignore[arg-type]
    points = operating_points(rotor, machine._replace(furling=None), winds, air)
    return _case_speeds(points, common.generator, brake_speed)
