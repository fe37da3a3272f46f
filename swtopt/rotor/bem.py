"""Steady performance by blade-element momentum theory."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.errors import ComputationError, InputError
from swtopt.rotor.geometry import Rotor, layout, required
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.section import (
    CASES_AT_ONCE,
    Flow,
    Loads,
    equilibrium_flow,
    section_loads,
    section_reynolds,
    thrust_and_torque,
)
from swtopt.rotor.yaw import skewed, yawed_wind
from swtopt.runtime.numerics import Array, Numeric, as_floats, outer
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import as_rows, broadcast, from_rows, joined, shape_of
from swtopt.runtime.threads import in_threads
from swtopt.wind.air import Air, available_power
from swtopt.wind.profile import power_law

_POINTS_FOR_A_THREAD = 4 * CASES_AT_ONCE
_AZIMUTHS = (np.arange(4) + 0.5) * np.pi / 4  # The free flow is the same left and right, so half a turn is enough.
_WHOLE_TURN = (np.arange(8) + 0.5) * np.pi / 4


class Performance(NamedTuple):
    """One value for each operating point; `sections`, `reynolds` and `residual` add an axis of stations."""

    cp: Array
    ct: Array
    power: Array
    """Shaft power, W."""
    torque: Array
    """Shaft torque, N m."""
    thrust: Array
    """Rotor thrust, N."""
    sections: Loads
    reynolds: Array
    residual: Array
    converged: Array
    """False where a section has no solution. That point's figures are then NaN."""


class _Points(NamedTuple):
    """Each (points,)."""

    wind_speed: Array
    rpm: Array
    yaw: Array | None


@stage(batch=CASES_AT_ONCE)
def _free_flow(points: _Points, rotor: Rotor, air: Air, shear: Numeric | None) -> tuple[Flow, Array]:
    """The flow without induction and its Reynolds number, each (points, azimuths, stations)."""
    profile, azimuth = np.ones((1, len(rotor.radius))), _AZIMUTHS
    if shear is not None:
        height = required(rotor, "hub_height")
        profile = power_law(1, height, height + outer(np.cos(azimuth), rotor.radius), shear)
    axial, tangential = points.wind_speed[:, None, None] * profile, points.rpm[:, None, None] * RPM * rotor.radius
    if points.yaw is not None:
        wind = yawed_wind(axial, 0.0, 0.0, points.yaw[:, None, None], azimuth[:, None])
        axial, tangential = wind.axial, wind.tangential + tangential
    free = Flow(*jnp.broadcast_arrays(axial, tangential))
    return free, section_reynolds(rotor, air, free)


@stage(batch=CASES_AT_ONCE)
def _all_round(yawed: tuple[Array, Flow, Flow, Array], rotor: Rotor) -> tuple[Flow, Array]:
    """The flow and its Reynolds number round the whole turn. Only the wake's skew tells left from right."""
    yaw, (free, flow, reynolds) = yawed[0], jax.tree.map(lambda half: jnp.hstack([half, half[:, ::-1]]), yawed[1:])
    induced = skewed(rotor, free, flow.axial - free.axial, yaw[:, None, None], _WHOLE_TURN[:, None])
    return flow._replace(axial=free.axial + induced), reynolds


@stage(batch=CASES_AT_ONCE)
def _totals(solved: tuple[Array, Array, Loads, Array, Array], rotor: Rotor, air: Air) -> Performance:
    wind_speed, rpm, around, reynolds, residual = solved
    loads = Loads._make(values.mean(axis=1) for values in around)
    thrust, torque = thrust_and_torque(rotor, loads)
    power, available = torque * rpm * RPM, available_power(air, rotor.tip_radius, wind_speed)
    return Performance(
        cp=power / available,
        ct=thrust * wind_speed / available,
        power=power,
        torque=torque,
        thrust=thrust,
        sections=loads,
        reynolds=reynolds.mean(axis=1),
        residual=jax.lax.stop_gradient(jnp.abs(residual).max(axis=1)),
        converged=jnp.isfinite(torque),
    )


def performance(
    rotor: Rotor,
    wind_speed: Numeric,
    rpm: Numeric,
    pitch: Numeric | None = None,
    air: Air = Air(),
    shear: Numeric | None = None,
    yaw: Numeric | None = None,
) -> Performance:
    """Loads in steady wind (m/s at the hub). `wind_speed`, `rpm`, `pitch` and `yaw` (degrees) broadcast together.

    `pitch` replaces the rotor's own. With a power-law exponent `shear`, or a `yaw`, the results are means around the
    rotor, and the coefficients are on the whole wind at the hub.
    Each section's Re is that of its flow without induction, as in CCBlade and in OpenFAST's search for the root.
    """
    if shear is not None and rotor.hub_height is None:
        raise InputError("Shear needs the rotor's height. Give it `hub_height`, in m.")
    pitch, air = rotor.pitch if pitch is None else pitch, as_floats(air)
    shape = shape_of(wind_speed, rpm, pitch, yaw)
    points = as_rows(_Points(wind_speed, rpm, yaw), shape)  # type: ignore[arg-type]
    pitched = rotor._replace(pitch=broadcast(pitch, shape).reshape((-1, 1, 1)))
    blade = layout(rotor)._replace(hub_height=None)

    free, reynolds = _free_flow(points, blade if shear is None else layout(rotor), air, shear)
    flow, residual = equilibrium_flow(pitched, free, reynolds)
    if points.yaw is not None:
        flow, reynolds = _all_round((points.yaw, free, flow, reynolds), blade)
    loads = section_loads(pitched, air, flow, reynolds)
    return from_rows(_totals((points.wind_speed, points.rpm, loads, reynolds, residual), blade, air), shape)


def reported(solved: Rotor, given: Rotor, *point: Any) -> Performance:
    """`performance` of `solved`, with its results by station from `given`: the same rotor on its user's stations."""
    whole, local = performance(solved, *point), performance(given, *point)
    converged = whole.converged & local.converged
    return whole._replace(
        sections=local.sections, reynolds=local.reynolds, residual=local.residual, converged=converged
    )


def solve_points(
    rotor: Rotor,
    wind_speed: Numeric,
    rpm: Numeric,
    pitch: Numeric | None = None,
    air: Air = Air(),
    shear: Numeric | None = None,
    yaw: Numeric | None = None,
) -> Performance:
    """`performance` of any number of points, shared among the cores and with little memory.

    Raises ComputationError at a point that has no solution.
    """
    points = np.array(np.broadcast_arrays(wind_speed, rpm, rotor.pitch if pitch is None else pitch), dtype=float)
    flat = points.reshape(3, -1)
    parts = [flat[:, start : start + _POINTS_FOR_A_THREAD] for start in range(0, flat.shape[1], _POINTS_FOR_A_THREAD)]
    result = joined(in_threads(lambda part: performance(rotor, part[0], part[1], part[2], air, shear, yaw), parts))
    if not result.converged.all():
        failed = np.argmin(result.converged)
        radius = np.asarray(rotor.radius)[np.isnan(result.sections.normal[failed])]
        raise ComputationError(
            "The BEM equations have no solution at {:g} m/s, {:g} rpm and {:g}° pitch, ".format(*flat[:, failed])
            + f"at radius {', '.join(f'{value:.3g}' for value in radius)} m. "
            "Check the polars there: drag must be positive."
        )
    return from_rows(result, points.shape[1:])
