"""Annual electrical energy, and where the rest of the wind's goes."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import Rotor, required
from swtopt.rotor.kinematics import rotor_speed
from swtopt.runtime.numerics import Array, Numeric, as_floats, largest
from swtopt.runtime.stages import stage
from swtopt.turbine.climate import HOURS, Climate, deviation_at, mean_winds, time_shares, weibull_share
from swtopt.turbine.gusts import DiscWind, Drive, Gusts, Means, Runs, disc_wind, in_gusts
from swtopt.turbine.machine import Machine
from swtopt.turbine.stops import running_share, wind_chain
from swtopt.turbine.torque_map import torque_at, torque_map
from swtopt.wind.air import BETZ, Air, available_power

_RATIOS = np.linspace(1, 14, 66)


class Budget(NamedTuple):
    """kWh a year that are left after each loss in turn."""

    wind: Array
    """Through the swept area, in all weather."""
    betz: Array
    in_range: Array
    """From cut-in to cut-out."""
    running: Array
    """Without the time that it waits to start."""
    facing: Array
    """After yaw error and furling."""
    best_cp: Array
    """What this rotor would give if it always ran at its best speed."""
    shaft: Array
    """At the speeds that it really runs at."""
    after_friction: Array
    generated: Array
    terminals: Array
    """After standby."""


class Year(NamedTuple):
    """Against the ten-minute mean wind, from cut-in to cut-out."""

    wind_speed: Array
    hours: Array
    """That each wind stands for."""
    running_power: Array
    """Electrical, W: the mean in turbulence while it runs."""
    running: Array
    """The share of the time that it does."""
    power: Array
    """The mean over all the time."""
    energy_density: Array
    """kWh a year, per m/s."""
    budget: Budget


def _wind_cube(climate: Climate) -> Array:
    """The year's mean cube of the wind, gusts included, m³/s³."""
    mean, widths = mean_winds(0.0, climate.weibull_scale * 30 ** (1 / climate.weibull_shape))
    cubes = mean**3 + 3 * mean * deviation_at(climate, mean) ** 2
    return time_shares(climate, mean, widths) @ cubes


class _Winds(NamedTuple):
    """A year's winds, as a rotor of one size meets them. They do not depend on its blades."""

    mean: Array
    width: Array
    hours: Array
    disc: DiscWind
    came_from: Array
    cube: Array


@stage(keep=4, light=True)
def _winds(
    size: tuple[Numeric, Numeric], furling: Furling, running: tuple[Numeric, Numeric], climate: Climate, gusts: Gusts
) -> tuple[_Winds, Runs]:
    """For a rotor whose `size` is its radius and hub height, and that is `running` from cut-in to cut-out."""
    weibull = climate.weibull_shape, climate.weibull_scale
    mean, widths = mean_winds(*running)
    shares = time_shares(climate, mean, widths)
    disc, runs = disc_wind(*size, furling, mean, deviation_at(climate, mean), gusts)
    ends = weibull_share(jnp.stack(running), *weibull)
    came_from = wind_chain(weibull_share(mean, *weibull), shares, ends, climate.persistence)
    return _Winds(mean, widths, HOURS * shares, disc, came_from, _wind_cube(climate)), runs


@stage(light=True)
def _summed(winds: _Winds, drive: Drive, means: Means, air: Air) -> Year:
    running = running_share(drive, winds.disc, means.speed, winds.came_from)
    standby, per_cube = -drive.generator.power(0.0), available_power(air, drive.table.tip_radius, 1.0)
    axial = jnp.cbrt(winds.disc.axial_cube)[:, None]
    speeds = rotor_speed(_RATIOS, axial, drive.table.tip_radius)

    def while_running(power: Array) -> Array:
        return power @ (running * winds.hours) / 1000

    whole = HOURS / 1000 * per_cube * winds.cube
    budget = Budget(
        wind=whole,
        betz=BETZ * whole,
        in_range=BETZ * per_cube * winds.disc.cube @ winds.hours / 1000,
        running=while_running(BETZ * per_cube * winds.disc.cube),
        facing=while_running(BETZ * per_cube * winds.disc.axial_cube),
        best_cp=while_running(largest(torque_at(drive.table, axial, speeds) * speeds)),
        shaft=while_running(means.shaft_power),
        after_friction=while_running(means.shaft_power - means.friction),
        generated=while_running(means.power),
        terminals=while_running(means.power) - HOURS / 1000 * standby,
    )
    power = running * means.power - standby
    density = winds.hours / winds.width * power / 1000
    found = jax.lax.stop_gradient(Year(winds.mean, winds.hours, means.power - standby, running, power, density, budget))
    return found._replace(budget=found.budget._replace(terminals=budget.terminals))


def year(rotor: Rotor, machine: Machine, climate: Climate, gusts: Gusts, air: Air = Air(), quick: bool = False) -> Year:
    """For a rotor with `inertia` and `hub_height`. Only the year's energy, `budget.terminals`, has derivatives.

    A `quick` year solves fewer points and steps through fewer gusts, for an optimiser that needs many years.
    """
    machine, inertia = machine.in_common_form(), required(rotor, "inertia")
    size, running = (rotor.tip_radius, required(rotor, "hub_height")), (machine.cut_in, machine.cut_out)
    winds, runs = _winds(*as_floats((size, machine.furling or Furling.never(), running, climate, gusts)))
    drive = Drive(torque_map(rotor, air, quick), inertia, machine.generator, machine.resistance)
    return _summed(winds, drive, in_gusts(drive, winds.disc, runs, quick), air)
