"""The noise of a whole rotor in steady running."""

from typing import Literal, NamedTuple, get_args

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.shape import TRAILING_EDGE
from swtopt.aerofoil.soundness import trailing_edge_angle
from swtopt.rotor.geometry import Rotor, required, span_weights, span_weights_at
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.section import Loads
from swtopt.runtime.numerics import Array, Numeric, clip, maximum, minimum
from swtopt.runtime.stages import stage
from swtopt.turbine.noise.boundary_layer import Displacement, correlated_displacement, network_displacement
from swtopt.turbine.noise.inflow import compact_share, eddy_length, inflow_noise
from swtopt.turbine.noise.levels import BANDS, a_weighting
from swtopt.turbine.noise.radiation import reach
from swtopt.turbine.noise.section import SectionFlow
from swtopt.turbine.noise.trailing_edge import STALL_ANGLE, STALL_ONSET, stalled_share, trailing_edge_noise
from swtopt.turbine.noise.vortices import WIDEST_WEDGE, bluntness_noise, laminar_noise, tip_noise
from swtopt.wind.air import Air

Layer = Literal["tripped", "untripped", "network"]
LAYERS: tuple[Layer, ...] = get_args(Layer)
MECHANISMS = ("trailing_edge", "separation", "laminar", "bluntness", "tip", "inflow")
WIND, DISTANCE = 8.0, 60.0
"""The usual wind at the hub, m/s, and the usual distance from the tower, m."""

_TIP_SPAN = 0.95  # further out, Prandtl's loss takes away the lift that feeds the vortex
_LIFT_SLOPE = 2 * np.pi * np.pi / 180
_DEEPEST_STALL = 25.0  # degrees. The fits end about here, and beyond it they grow without bound.
_LEAST_CHORD = 1e-4  # m. A pointed tip is silent, but the fits need a Reynolds number.
_GROUND = 2.0  # hard ground sends the lower half of the sound back up


class Surface(NamedTuple):
    """What noise needs of a blade beside its rotor."""

    cst: Array | None = None
    """(stations, 18). Without shapes the edge has no thickness of its own, and the wedge of NACA 0012."""
    edge_thickness: Numeric = 0.0
    """m. The trailing edge is built no thinner than this."""
    transition: Transition = Transition()
    """For NeuralFoil's boundary layer."""


class Running(NamedTuple):
    wind_speed: Numeric
    """Along the shaft, m/s."""
    rpm: Numeric
    deviation: Numeric
    """The wind's standard deviation, m/s."""
    sections: Loads
    """From the BEM, at that wind and speed."""


class Sound(NamedTuple):
    """A-weighted energies (`MECHANISMS`, `BANDS`). Add them, and then take `decibels`."""

    power: Array
    """Over 1 pW: of a point at the hub that would be as loud, one hub height and one radius downwind."""
    pressure: Array
    """Over (20 µPa)², at the distance."""


def relative_speed(rotor: Rotor, running: Running) -> Array:
    """(stations,), m/s. Lift induces a velocity square to the flow, so this is the free flow's part along it."""
    inflow = jnp.radians(running.sections.alpha + rotor.twist + rotor.pitch)
    return jnp.abs(running.wind_speed * jnp.sin(inflow) + running.rpm * RPM * rotor.radius * jnp.cos(inflow))


def _displacement(layer: Layer, flow: SectionFlow, alpha: Array, surface: Surface) -> Displacement:
    fitted = correlated_displacement(flow.reynolds, flow.alpha, layer != "untripped")
    if layer != "network":
        return fitted
    assert surface.cst is not None
    # NeuralFoil knows little of stall, so the fits take over there.
    last, stalled = STALL_ANGLE + STALL_ONSET, stalled_share(flow.alpha)
    own = network_displacement(surface.cst, flow.reynolds, clip(alpha, -last, last), surface.transition)
    return Displacement(*(side ** (1 - stalled) * fit**stalled for side, fit in zip(own, fitted, strict=True)))


def _edge(chord: Array, surface: Surface) -> tuple[Numeric, Numeric]:
    """The trailing edge's thickness, m, and its wedge, degrees, within the range that was measured."""
    if surface.cst is None:
        return surface.edge_thickness, WIDEST_WEDGE
    wedge = jax.vmap(trailing_edge_angle)(surface.cst)
    return maximum(surface.cst[:, TRAILING_EDGE] * chord, surface.edge_thickness), clip(wedge, 0, WIDEST_WEDGE)


@stage(static=(0,), light=True)
def rotor_sound(layer: Layer, rotor: Rotor, surface: Surface, running: Running, air: Air, distance: Numeric) -> Sound:
    """The sum over sections, blades and a turn, for a listener `distance` m downwind of the tower.

    Angles of attack are from the chord. The rotor's polars are not used.
    """
    alpha, chord, bands = running.sections.alpha, maximum(rotor.chord, _LEAST_CHORD), BANDS[:, None]
    speed, height = relative_speed(rotor, running), required(rotor, "hub_height")
    flow = SectionFlow(chord, speed, minimum(jnp.abs(alpha), _DEEPEST_STALL), air.viscosity)
    displacement = _displacement(layer, flow, alpha, surface)
    edge, attached = trailing_edge_noise(bands, flow, displacement), 1 - stalled_share(flow.alpha)
    inflow = inflow_noise(bands, flow, running.deviation, eddy_length(height), air.density)
    compact = compact_share(bands, flow)
    at_tip = span_weights_at(rotor.radius, _TIP_SPAN * rotor.tip_radius)
    tip = SectionFlow(at_tip @ chord, speed[-1], jnp.abs(at_tip @ running.sections.cl) / _LIFT_SLOPE)

    standard = height + rotor.tip_radius
    heard, spans = reach(rotor, flow.mach, jnp.stack([standard, distance])), span_weights(rotor)
    from_edge, from_chord = (heard.edge * spans).T, (heard.chord * spans).T
    laminar = laminar_noise(bands, flow) if layer == "untripped" else jnp.zeros_like(inflow)
    found = {
        "trailing_edge": (edge.pressure_side + edge.suction_side) @ from_edge,
        "separation": edge.separation @ from_edge + edge.stall @ from_chord,
        "laminar": attached * laminar @ from_edge,
        "bluntness": attached * bluntness_noise(bands, flow, displacement, *_edge(chord, surface)) @ from_edge,
        "tip": tip_noise(bands, tip) * heard.edge[:, -1],
        "inflow": (1 - compact) * inflow @ from_edge + compact * inflow @ from_chord,
    }
    total = rotor.blades * a_weighting(bands) * jnp.stack([found[name] for name in MECHANISMS])
    return Sound(4 * np.pi * (standard**2 + height**2) * total[..., 0], _GROUND * total[..., 1])
