"""The blade-element and momentum equations of one section. Steady and turbulent models all call these.

Arrays end in an axis of stations. `axial` is the air's speed through the rotor's plane and `tangential` its speed
against the blade's motion, in m/s. Inflow angles are radians from the rotor's plane.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.rotational import snel_share, with_stall_delay
from swtopt.aerofoil.table import attached_lift_at, interpolate, locate
from swtopt.rotor.geometry import Rotor, layout, span_weights
from swtopt.rotor.roots import search_roots, with_derivatives
from swtopt.runtime.elementary import arctan2
from swtopt.runtime.loops import small_steps
from swtopt.runtime.numerics import Array, Numeric, as_floats, clip, maximum
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import as_rows, from_rows, held_fixed, shape_of
from swtopt.wind.air import Air

RESIDUAL_TOLERANCE = 1e-9
CASES_AT_ONCE = 128
_ROOT_PLACE = 0.65  # of the hub radius: about where the drag of a root acts
_EDGE, _RIGHT_ANGLE = 1e-10, np.tan(np.pi / 8)  # as tan(φ / 4), which runs from 0 to 1


class Flow(NamedTuple):
    """The air's velocity relative to the sections."""

    axial: Array
    tangential: Array


class Loads(NamedTuple):
    normal: Array
    """N/m, downwind."""
    driving: Array
    """N/m, in the direction of rotation."""
    alpha: Array
    """Degrees."""
    cl: Array
    cd: Array


def speed(flow: Flow) -> Array:
    """The flow's magnitude, with a finite derivative in still air."""
    return jnp.sqrt(flow.axial**2 + flow.tangential**2 + 1e-200)


def section_reynolds(rotor: Rotor, air: Air, flow: Flow) -> Array:
    return speed(flow) * rotor.chord / air.viscosity


def carries_load(rotor: Rotor) -> Array:
    """False at stations at the hub or the tip, where Prandtl's circulation is zero.

    The margin keeps an end station unloaded through rounding in a file and through a finite-difference step.
    """
    margin = 2e-5 * rotor.tip_radius
    return (rotor.radius > rotor.hub_radius + margin) & (rotor.radius < rotor.tip_radius - margin)


def _cosine_and_sine(exponent: Array) -> tuple[Array, Array]:
    cosine = jnp.exp(-exponent)
    return cosine, jnp.sqrt((1 - cosine) * (1 + cosine))


@jax.custom_jvp
def _end_loss(exponent: Array) -> Array:
    """2 / π arccos(exp(−f)). Its slope is written out, since the search for a root spends most of its time here."""
    cosine, sine = _cosine_and_sine(exponent)
    return 2 / np.pi * arctan2(sine, cosine)


_end_loss.defjvps(lambda change, _, exponent: 2 / np.pi * jnp.divide(*_cosine_and_sine(exponent)) * change)


def prandtl_loss(radius: Array, hub_radius: Numeric, tip_radius: Numeric, blades: Numeric, sin_inflow: Array) -> Array:
    """Tip loss times hub loss, for radii strictly between the two."""
    per_distance = blades / 2 / sin_inflow
    tip, hub = (tip_radius - radius) / radius, (radius - hub_radius) / maximum(hub_radius, 1e-12)
    return _end_loss(per_distance * tip) * _end_loss(per_distance * hub)


def rotor_axes(cl: Array, cd: Array, sin_inflow: Array, cos_inflow: Array) -> tuple[Array, Array]:
    """Force coefficients normal to the rotor's plane and in it (the turbulent-inflow study's equations 3 and 4)."""
    return cl * cos_inflow + cd * sin_inflow, cl * sin_inflow - cd * cos_inflow


class _Cases(NamedTuple):
    """Each (cases, stations)."""

    flow: Flow
    reynolds: Array
    pitch: Array


class _Polars:
    """The sections' polars at their Reynolds numbers. They stay the same while an angle is searched for."""

    def __init__(self, cases: _Cases, rotor: Rotor) -> None:
        self.rotor, self.pitch = rotor, cases.pitch
        self.place = locate(rotor.polars, cases.reynolds, rotor.aerofoil)
        if rotor.stall_delay is not None:
            self.restored_share = rotor.stall_delay * snel_share(rotor.chord, rotor.radius)
            self.attached_lift = attached_lift_at(rotor.polars, self.place)

    def at(self, inflow: Array) -> tuple[Array, Array, Array]:
        """The angle of attack in degrees, cl and cd."""
        alpha = jnp.degrees(inflow) - self.rotor.twist - self.pitch
        cl, cd = interpolate(self.rotor.polars.forces, self.place, alpha)
        if self.rotor.stall_delay is not None:
            cl, cd = with_stall_delay(cl, cd, alpha, self.attached_lift, self.restored_share)
        return alpha, cl, cd


def _root_drag_share(rotor: Rotor, flow: Flow) -> Array:
    """Cd for each m⁴ of `root_drag`. The innermost sections carry it, at the same torque and with no change of wake."""
    near = jnp.exp(-20 * (rotor.radius - rotor.hub_radius) / (rotor.tip_radius - rotor.hub_radius))
    at_root = flow._replace(tangential=flow.tangential * _ROOT_PLACE * rotor.hub_radius / rotor.radius)
    carrying = jnp.sum(near * carries_load(rotor) * span_weights(rotor) * rotor.chord * rotor.radius**2)
    return near / carrying * speed(at_root) / speed(flow)


def _as_cases(rotor: Rotor, flow: Flow, reynolds: Numeric) -> tuple[_Cases, Rotor, tuple[int, ...]]:
    """The rows for a stage, all else that it needs of the rotor, and the axes that the rows stand for."""
    shape = shape_of(*flow, reynolds, rotor.pitch, rotor.radius)
    cases = as_rows(_Cases(flow, reynolds, rotor.pitch), shape, shape[-1:])  # type: ignore[arg-type]
    forces = rotor.polars._replace(extras=None)  # type: ignore[arg-type]
    sections = layout(rotor)._replace(aerofoil=rotor.aerofoil, polars=forces, hub_height=None)
    return cases, sections._replace(stall_delay=rotor.stall_delay), shape[:-1]


@stage(batch=CASES_AT_ONCE)
def _loads(cases: _Cases, rotor: Rotor, root_drag: Numeric | None, density: Numeric) -> Loads:
    flow = cases.flow
    magnitude = speed(flow)
    inflow = arctan2(flow.axial, jnp.where(magnitude < 1e-50, 1.0, flow.tangential))
    alpha, cl, cd = _Polars(cases, rotor).at(inflow)
    drag = cd if root_drag is None else cd + root_drag * _root_drag_share(rotor, flow)
    normal, driving = rotor_axes(cl, drag, flow.axial, flow.tangential)
    scale = carries_load(rotor) * density / 2 * magnitude * rotor.chord
    return Loads(scale * normal, scale * driving, alpha, cl, cd)


def section_loads(rotor: Rotor, air: Air, flow: Flow, reynolds: Numeric) -> Loads:
    """Loads in a `flow` that includes the induced velocities."""
    cases, sections, axes = _as_cases(rotor, flow, reynolds)
    return from_rows(_loads(cases, sections, rotor.root_drag, as_floats(air.density)), axes)


def rotor_torque(rotor: Rotor, driving: Array) -> Array:
    """N m, if every blade carries the `driving` load, N/m."""
    return jnp.sum(driving * (rotor.blades * span_weights(rotor) * rotor.radius), axis=-1)


def thrust_and_torque(rotor: Rotor, loads: Loads) -> tuple[Array, Array]:
    """Of the rotor, N and N m, if every blade carries `loads`."""
    return jnp.sum(loads.normal * (rotor.blades * span_weights(rotor)), axis=-1), rotor_torque(rotor, loads.driving)


def _sin_and_cos(quarter: Array) -> tuple[Array, Array]:
    """Of the angle φ with tan(φ / 4) = `quarter`. Searching in that variable needs no sine, which is slow."""
    square = quarter**2
    return 4 * quarter * (1 - square) / (1 + square) ** 2, 1 - 8 * square / (1 + square) ** 2


class _Balance:
    """The balance of momentum and load at each section, as a function of tan(φ / 4)."""

    def __init__(self, cases: _Cases, rotor: Rotor) -> None:
        free = cases.flow
        self.rotor, self.magnitude = rotor, speed(free)
        self.side = jnp.where(free.axial < 0, -1.0, 1.0)
        self.through = jnp.where(self.magnitude < 1e-50, 1.0, self.side * free.axial / self.magnitude)
        self.along = free.tangential / self.magnitude
        self.polars = _Polars(cases, rotor)

    def momentum(self, quarter: Array) -> tuple[Array, Array]:
        """The free stream's axial and tangential speed, over W / sin φ, that momentum asks for at φ.

        These are Ning's sin²φ / (1 − a) and sin φ cos φ / (1 + a′), in which nothing is singular. `side` is −1 in wind
        from behind, which is the mirror image. Past a = 0.4 Buhl's parabola replaces the momentum thrust.
        """
        rotor, side = self.rotor, self.side
        radius = jnp.where(carries_load(rotor), rotor.radius, (rotor.hub_radius + rotor.tip_radius) / 2)
        sin, cos = _sin_and_cos(quarter)
        _, cl, cd = self.polars.at(side * 4 * arctan2(quarter, 1.0))
        normal, driving = rotor_axes(side * cl, cd, sin, cos)
        loss = prandtl_loss(radius, rotor.hub_radius, rotor.tip_radius, rotor.blades, sin)
        loading = carries_load(rotor) * rotor.blades * rotor.chord / (8 * np.pi * radius * loss)
        heavy = loading * normal > 2 / 3 * sin**2
        discriminant = jnp.where(heavy, loss * (sin**2 * (loss - 4 / 3) + 2 * loading * normal), 1.0)
        axial = jnp.where(heavy, sin**2 * (5 / 3 - loss) + sin * jnp.sqrt(discriminant), sin**2 + loading * normal)
        return axial, sin * cos - loading * driving

    def residual(self, quarter: Array) -> Array:
        axial, tangential = self.momentum(quarter)
        return self.along * axial - self.through * tangential


def _roots_of_case(case: _Cases, rotor: Rotor) -> Array:
    balance = _Balance(case, rotor)
    stall_angle = jnp.asarray(rotor.polars.stall_angle).ravel()[balance.polars.place.row]
    stall = jnp.tan(jnp.radians(clip(balance.side * (rotor.twist + case.pitch) + stall_angle, 0.5, 90)) / 4)
    attached, forward = balance.residual(jnp.stack([stall, jnp.full_like(stall, _RIGHT_ANGLE)])) > 0
    low = jnp.where(attached, _EDGE, jnp.where(forward, stall, _RIGHT_ANGLE))
    high = jnp.where(attached, stall, jnp.where(forward, _RIGHT_ANGLE, 1 - _EDGE))
    guess = arctan2(balance.through, balance.along) / 4 * jnp.where(attached, 0.75, 0.95)
    return search_roots(balance.residual, low, high, clip(guess, low + 0.05 * (high - low), high))


@stage(batch=CASES_AT_ONCE)
def _inflow_roots(cases: _Cases, rotor: Rotor) -> Array:
    """One case after another. Side by side, all would take as many steps as the slowest, which is twice the usual."""
    return small_steps(lambda _, case: (None, _roots_of_case(case, rotor)), None, cases)[1]


@stage(batch=CASES_AT_ONCE)
def _flow_at_roots(solved: tuple[_Cases, Array], rotor: Rotor) -> tuple[Flow, Array]:
    cases, roots = solved
    balance = _Balance(cases, rotor)
    quarter = with_derivatives(balance.residual, roots)
    (sin, cos), (axial, tangential) = _sin_and_cos(quarter), balance.momentum(quarter)
    error = jax.lax.stop_gradient(balance.along * axial - balance.through * tangential)
    projection = (balance.through * axial + balance.along * tangential) / (axial**2 + tangential**2)
    relative = balance.magnitude * sin * projection
    relative = jnp.where((jnp.abs(error) < RESIDUAL_TOLERANCE) & (relative >= 0), relative, jnp.nan)
    loaded = carries_load(rotor)
    flow = Flow(
        jnp.where(loaded, balance.side * relative * sin, cases.flow.axial),
        jnp.where(loaded, relative * cos, cases.flow.tangential),
    )
    return flow, jnp.where(loaded, error, 0.0)


def equilibrium_flow(rotor: Rotor, free: Flow, reynolds: Numeric) -> tuple[Flow, Array]:
    """The flow at the sections with the wake in balance with their loads, and the residual of that balance.

    `free` is the flow without induction. Where roots are several, an attached one is taken before a stalled one, and
    one below 90° before one above. Where there is none the flow is NaN.
    """
    cases, sections, axes = _as_cases(rotor, free, reynolds)
    roots = _inflow_roots(*held_fixed((cases, sections)))
    return from_rows(_flow_at_roots((cases, roots), sections), axes)
