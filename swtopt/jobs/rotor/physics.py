"""The public forms of the compiled functions. They take lists too, and check the numbers unless JAX is tracing them."""

from typing import Any

import numpy as np

from swtopt.aerofoil import network
from swtopt.aerofoil.network import Coefficients, Transition
from swtopt.aerofoil.shape import CST_SIZE, Aerofoil
from swtopt.errors import InputError, warn
from swtopt.problem.service import as_whole_machine
from swtopt.rotor import bem, kinematics
from swtopt.rotor.bem import Performance
from swtopt.rotor.dynamics import Control
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.simulation import Simulation, Simulator, check_steps, default_step, with_seed_axis
from swtopt.rotor.spin import Resistance
from swtopt.rotor.validity import checked_rotor
from swtopt.runtime.numerics import Broadcast, Numeric, is_traced, unlisted
from swtopt.turbine.control import with_generator
from swtopt.turbine.machine import Machine
from swtopt.turbine.steady_loads import behind_its_tail
from swtopt.turbine.turbine import Turbine
from swtopt.wind import air as atmosphere
from swtopt.wind.air import Air
from swtopt.wind.field import WindField

_HOTTEST = 150.0  # °C


def analyse(cst: Numeric, alpha: Numeric, reynolds: Numeric, transition: Transition = Transition()) -> Coefficients:
    """Coefficients of an `Aerofoil`, or of shapes `cst` (..., 18), at `alpha` (degrees). All arguments broadcast."""
    cst = cst.cst if isinstance(cst, Aerofoil) else unlisted(cst)
    if np.shape(cst)[-1:] != (CST_SIZE,):
        raise InputError(f"A shape is {CST_SIZE} CST numbers, or an aerofoil. Take one from `read_aerofoil`.")
    return network.analyse(cst, unlisted(alpha), unlisted(reynolds), Transition(*map(unlisted, transition)))


def performance(
    rotor: Rotor,
    wind_speed: Numeric,
    rpm: Numeric,
    pitch: Numeric | None = None,
    air: Air = Air(),
    shear: Numeric | None = None,
    yaw: Numeric | None = None,
) -> Performance:
    """Loads in steady wind (m/s at the hub). `wind_speed`, `rpm` and `pitch` (degrees) broadcast together.

    `pitch` replaces the rotor's own. With a power-law exponent `shear`, or one `yaw` in degrees, the results are
    means around the rotor.
    Results by station are at the rotor's own stations; the totals do not depend on how many those are.
    """
    turbine = Turbine.of(checked_rotor(rotor))
    point = unlisted(wind_speed), unlisted(rpm), unlisted(pitch), air, shear, yaw
    if turbine.shares is not None:
        return bem.performance(turbine.solved, *point)
    return bem.reported(turbine.solved, turbine.rotor, *point)


def rpm_at(tip_speed_ratio: Numeric, wind_speed: Numeric, tip_radius: Numeric) -> Broadcast:
    """The rotor speed at a tip speed ratio, in wind of m/s, for a radius in m."""
    return kinematics.rpm_at(*map(unlisted, (tip_speed_ratio, wind_speed, tip_radius)))


def air_at(altitude: Numeric = 0.0, temperature: Numeric | None = None) -> Air:
    """Dry air at the standard atmosphere's pressure for `altitude` (m), at `temperature` (°C; else the standard's)."""
    if temperature is not None and not is_traced(temperature) and (hottest := np.max(temperature)) > _HOTTEST:
        warn(f"The temperature {hottest:g} is taken as °C. If it is in kelvin, subtract 273.15.")
    return atmosphere.air_at(unlisted(altitude), unlisted(temperature))


def _with_tail(turbine: Turbine, control: Control, wind_speed: float, air: Air) -> Control:
    """With the winds in which a tail that yields to thrust furls this rotor."""
    if control.furling is None or control.furling.thrust is None:
        return control
    generator, _ = with_generator(turbine, wind_speed, air).drive
    machine = Machine(generator, Resistance(control.cogging, control.friction), control.furling)
    return control._replace(furling=behind_its_tail(turbine.solved, machine, air).furling)


def simulate_seeds(
    rotor: Rotor,
    field: WindField,
    *,
    air: Air = Air(),
    control: Control = Control(),
    duration: float | None = None,
    step: float | None = None,
) -> list[Simulation]:
    """A run for each of the field's seeds, over `duration` seconds (by default the field's), in steps of `step`."""
    turbine, velocities = as_whole_machine(Turbine.of(checked_rotor(rotor))), with_seed_axis(field).velocity
    step = step or default_step(turbine.tip_radius, field.mean_speed)
    check_steps(len(velocities), duration or field.usable_duration, step)
    control = _with_tail(turbine, turbine.control(control), float(field.mean_speed), air)
    simulator = Simulator(turbine.solved, turbine.generator, field.mean_speed, air, control, turbine.rotor)
    return [simulator.run(field._replace(velocity=velocity), duration, step) for velocity in velocities]


def simulate(rotor: Rotor, field: WindField, **options: Any) -> Simulation:
    """The run in a field of one seed. The options are those of `simulate_seeds`."""
    if field.velocity.ndim > 4 and len(field.velocity) > 1:
        raise InputError(f"This field holds {len(field.velocity)} seeds. Run it with `simulate_seeds`.")
    return simulate_seeds(rotor, field, **options)[0]
