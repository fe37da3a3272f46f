"""Where a turbine settles in steady wind, with any generator."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.rotor.bem import performance
from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import rotor_speed, rpm_at
from swtopt.rotor.load import Generator, stable_intervals
from swtopt.rotor.roots import find_roots
from swtopt.rotor.section import CASES_AT_ONCE
from swtopt.runtime.numerics import Array, Numeric, maximum
from swtopt.runtime.stages import is_tracing, stage
from swtopt.runtime.tape import broadcast, joined, shape_of, value_of
from swtopt.turbine.machine import Machine
from swtopt.turbine.torque_map import RATIOS, at_ratio
from swtopt.wind.air import Air

_SCANNED = np.linspace(0, RATIOS[-1], 1400)  # finely, since an induction machine's whole range is a few per cent
_WINDS_AT_ONCE = CASES_AT_ONCE // len(RATIOS)


class OperatingPoint(NamedTuple):
    """Speeds are in rad/s. Each is zero for a rotor that stands."""

    speed: Array
    """Of a running rotor, as the wind rises slowly."""
    from_rest: Array
    """Where it ends if it starts in this wind. If that is lower, it is the stalled branch."""
    runaway: Array
    """Rotor speed after a loss of load."""
    best: Array
    """Of the most shaft power. Neither this nor `best_power` has derivatives."""
    shaft_power: Array
    """W, as are the next two."""
    best_power: Array
    """The most that the rotor could give in this wind."""
    power: Array
    """Electrical."""
    yaw: Array
    """Degrees, from furling."""


@stage(batch=_WINDS_AT_ONCE, light=True)
def _scan(wind_speed: Array, furling: Furling, tip_radius: Numeric) -> tuple[Array, Array, Array]:
    """The yaw, the wind along the shaft, and the rpm at each of `RATIOS` in that."""
    yaw = furling.angle(wind_speed)
    axial = wind_speed * jnp.cos(jnp.radians(yaw))
    return yaw, axial, rpm_at(RATIOS, axial[:, None], tip_radius)


@stage(batch=_WINDS_AT_ONCE)
def _balances(scans: tuple[Array, ...], generator: Generator, friction: Numeric, tip_radius: Numeric) -> OperatingPoint:
    def balance(yaw: Array, axial: Array, loaded: Array, unloaded: Array) -> OperatingPoint:
        per_ratio = rotor_speed(1.0, axial, tip_radius)
        speeds, driving = _SCANNED * per_ratio, at_ratio(loaded, _SCANNED)
        working = stable_intervals(speeds, driving, generator.torque(speeds) + friction)
        free = stable_intervals(speeds, at_ratio(unloaded, _SCANNED), friction + 0 * speeds)[0]
        cells, is_loaded = jnp.stack([*working, free]), np.array([True, True, False])

        def shortfall(ratio: Array) -> Array:
            load = is_loaded * generator.torque(ratio * per_ratio) + friction
            return load - jnp.where(is_loaded, at_ratio(loaded, ratio), at_ratio(unloaded, ratio))

        low = maximum(cells, 0) * _SCANNED[1]
        ratios = jnp.where(cells < 0, 0.0, find_roots(shortfall, low, low + _SCANNED[1], low + _SCANNED[1] / 2))
        speed, from_rest, runaway = ratios * per_ratio + 0 * loaded.sum()  # a point with no solution must show
        powers = jax.lax.stop_gradient(driving * speeds)
        return OperatingPoint(
            speed=speed,
            from_rest=from_rest,
            runaway=runaway,
            best=jax.lax.stop_gradient(speeds)[jnp.argmax(powers)],
            shaft_power=at_ratio(loaded, ratios[0]) * speed,
            best_power=powers.max(),
            power=generator.power(speed),
            yaw=yaw,
        )

    return jax.vmap(balance)(*scans)


def operating_points(rotor: Rotor, machine: Machine, wind_speeds: Array, air: Air = Air()) -> OperatingPoint:
    """In each of `wind_speeds`, m/s. The BEM is solved at `RATIOS`, and the balance found on a spline through those."""
    common = machine.in_common_form()

    def in_few_winds(winds: Array) -> OperatingPoint:
        yaw, axial, rpm = _scan(winds, common.furling, rotor.tip_radius)  # type: ignore[arg-type]
        # Near runaway the induction is so great that the skewed wake's correction fails, so only the axial wind counts.
        loaded = unloaded = performance(rotor, axial[:, None], rpm, air=air).torque
        # A yawed rotor is solved all round its turn, which is several times the work.
        if machine.furling is not None and (is_tracing() or value_of(yaw).any()):
            loaded = performance(rotor, winds[:, None], rpm, air=air, yaw=yaw[:, None]).torque
        return _balances((yaw, axial, loaded, unloaded), common.generator, common.resistance.friction, rotor.tip_radius)

    winds = broadcast(wind_speeds, shape_of(wind_speeds))
    together = _WINDS_AT_ONCE if machine.furling else 4 * _WINDS_AT_ONCE  # whose gradients then share a batch
    return joined([in_few_winds(winds[at : at + together]) for at in range(0, len(winds), together)])
