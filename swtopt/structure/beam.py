"""The blade as a beam, clamped at its inner end: mass, stress, deflection and its first flap frequency."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.cross_section import SECTION_X, CrossSection, cross_section
from swtopt.rotor.blade_root import ROOT_BLEND, ROOT_SECTIONS, BladeRoot, Sections, with_root
from swtopt.runtime.numerics import Array, Numeric, largest
from swtopt.runtime.stages import stage
from swtopt.structure.materials import MATERIALS, Material

SOLID = np.full(2, 1e3)
"""The ends of a wall so thick that it fills any section, m. A solid blade so needs no code of its own."""
_FINE = np.linspace(0, 1, 241)
_MOMENTS = np.polynomial.legendre.legvander(2 * _FINE - 1, 6).T


class Structure(NamedTuple):
    """How the blades are made."""

    material: Material = MATERIALS["timber"]
    wall: float | tuple[float, float] | None = None
    """Wall thickness of a hollow blade, m: one thickness, or those at the first station and at the tip. None is solid.
    """
    hub_inertia: float = 0.0
    """Moment of inertia of hub and generator, kg m²."""
    plank: tuple[float, float] | None = None
    """Width and depth of the plank from which a blade is carved, m."""

    @property
    def wall_ends(self) -> tuple[float, float] | None:
        return self.wall if self.wall is None or isinstance(self.wall, tuple) else (self.wall, self.wall)


class Beam(NamedTuple):
    radius: Array
    """(stations,), m from the axis."""
    chord: Array
    twist: Array
    """Degrees, with the pitch."""
    sides: Array
    """(stations, 2, len(SECTION_X)): each section's upper and lower ordinates, at unit chord."""
    material: Material
    wall: Array
    """m, at each station."""
    blade_start: Array
    """m from the axis, of the first aerofoil. The stations inside it are the root's."""
    sections: CrossSection


@stage()
def make_beam(blade: Sections, material: Material, wall_ends: Array = SOLID, root: BladeRoot | None = None) -> Beam:
    """The wall is linear between its two ends. A round root is a tube with the first, and a rectangular one solid."""
    start = blade.radius[0]
    wall = jnp.interp(blade.radius, blade.radius[np.array([0, -1])], wall_ends)
    if root is not None:
        blade = with_root(root, blade)
        plug = root.rectangular * (ROOT_BLEND == 0) * root.depth
        wall = jnp.concatenate([jnp.full(ROOT_SECTIONS, wall[0]) + plug, wall])
    return Beam(*blade, material, wall, start, cross_section(blade.sides, blade.chord, wall))


class Mass(NamedTuple):
    """Of one blade."""

    mass: Array
    """kg."""
    centre: Array
    """m from the axis."""
    inertia: Array
    """kg m², about the axis."""


class Strength(NamedTuple):
    stress: Array
    """(stations,), Pa: the largest anywhere on each section, from bending and spin."""
    tip_deflection: Array
    """m, downwind."""
    root_moment: Array
    """N m, out of the rotor's plane, at the first aerofoil."""


def on_fine_grid(beam: Beam, *quantities: Array) -> tuple[Array, ...]:
    """An even, fine grid of radii, and the quantities on it, linear between stations."""
    radius = beam.radius[0] + _FINE * (beam.radius[-1] - beam.radius[0])
    return radius, *(jnp.interp(radius, beam.radius, values) for values in quantities)


def outboard(values: Array, radius: Array) -> Array:
    """The integral from each radius to the tip."""
    inboard = _inboard(values, radius)
    return inboard[..., -1:] - inboard


def _inboard(values: Array, radius: Array) -> Array:
    pieces = (values[..., 1:] + values[..., :-1]) / 2 * jnp.diff(radius)
    return jnp.concatenate([0 * pieces[..., :1], jnp.cumsum(pieces, axis=-1)], axis=-1)


@stage(light=True)
def blade_mass(beam: Beam) -> Mass:
    radius, per_length = on_fine_grid(beam, beam.material.density * beam.sections.area)
    mass, first, second = (jnp.trapezoid(per_length * radius**power, radius) for power in range(3))
    return Mass(mass, first / mass, second)


def _strain_slopes(beam: Beam, out_of_plane: Numeric, in_plane: Numeric) -> tuple[Array, Array, Array]:
    """Compressive stress per metre of x and of y, and the curvature downwind, under moments of the loads' signs."""
    section, sin, cos = beam.sections, jnp.sin(jnp.radians(beam.twist)), jnp.cos(jnp.radians(beam.twist))
    along, up = out_of_plane * sin - in_plane * cos, out_of_plane * cos + in_plane * sin
    determinant = section.xx * section.yy - section.xy**2
    per_x = (along * section.yy - up * section.xy) / determinant
    per_y = (up * section.xx - along * section.xy) / determinant
    return per_x, per_y, (per_x * sin + per_y * cos) / beam.material.modulus


def bending_stress(beam: Beam, out_of_plane: Numeric, in_plane: Numeric) -> Array:
    """(stations, points around the outline), Pa, tension positive, under moments in N m at each station."""
    section, (per_x, per_y, _) = beam.sections, _strain_slopes(beam, out_of_plane, in_plane)
    x = (beam.chord[:, None] * SECTION_X - section.centroid_x[:, None])[:, None]
    y = beam.chord[:, None, None] * beam.sides - section.centroid_y[:, None, None]
    return -(per_x[:, None, None] * x + per_y[:, None, None] * y).reshape(len(x), -1)


@stage(light=True)
def blade_strength(beam: Beam, normal: Array, driving: Array, speed: Numeric, at: Array | None = None) -> Strength:
    """Under loads in N/m at the radii `at` (else the beam's), at `speed` rad/s. Spin only stretches the blade."""
    section = beam.sections
    radius, per_length = on_fine_grid(beam, beam.material.density * section.area)
    loaded, at = radius >= beam.blade_start, beam.radius if at is None else at
    loads = [loaded * jnp.interp(radius, at, load) for load in (normal, driving)]
    moments = [outboard(outboard(load, radius), radius) for load in loads]
    flap, edge, tension = (
        jnp.interp(beam.radius, radius, one) for one in (*moments, outboard(per_length * speed**2 * radius, radius))
    )
    stress = (tension / section.area)[:, None] + bending_stress(beam, flap, edge)
    _, *compliances = on_fine_grid(beam, _strain_slopes(beam, 1.0, 0.0)[2], _strain_slopes(beam, 0.0, 1.0)[2])
    curvature = moments[0] * compliances[0] + moments[1] * compliances[1]
    return Strength(
        largest(jnp.abs(stress)),
        jnp.trapezoid(curvature * (radius[-1] - radius), radius),
        jnp.interp(beam.blade_start, radius, moments[0]),
    )


class FlapMode(NamedTuple):
    """The first bending mode out of the rotor's plane."""

    radius: Array
    shape: Array
    """At each `radius`, with 1 at the tip."""
    mass: Array
    """kg."""
    stiffness: Array
    """N/m, at rest."""
    stiffening: Array
    """N/m more, for each (rad/s)² of spin."""

    def frequency(self, speed: Numeric) -> Array:
        """Hz, at `speed` rad/s. It is exact at the speed for which the mode was found, and else a little too high."""
        return jnp.sqrt((self.stiffness + self.stiffening * speed**2) / self.mass) / (2 * np.pi)


def flap_mode(beam: Beam, speed: Numeric) -> FlapMode:
    """At `speed` rad/s, by the Rayleigh-Ritz method."""
    radius, per_length, compliance = on_fine_grid(
        beam, beam.material.density * beam.sections.area, _strain_slopes(beam, 1.0, 0.0)[2]
    )
    # The trial shapes are those under smooth moments, since the curvature jumps where the root meets the blade.
    bend = compliance / compliance[0] * (1 - _FINE) * _MOMENTS
    slope = _inboard(bend, radius)
    shape = _inboard(slope, radius)

    def gram(weight: Numeric, functions: Array) -> Array:
        return jnp.trapezoid(weight * functions[:, None] * functions, radius)

    mass, stiffness = gram(per_length, shape), gram(1 / compliance, bend)
    stiffening = gram(outboard(per_length * radius, radius), slope)
    flexibility = jnp.linalg.solve(stiffness + stiffening * speed**2, mass)
    mode = jnp.linalg.matrix_power(flexibility / jnp.trace(flexibility), 32)[:, 0]
    mode /= mode @ shape[:, -1]
    return FlapMode(radius, mode @ shape, *(mode @ matrix @ mode for matrix in (mass, stiffness, stiffening)))


@stage(light=True)
def flap_frequency(beam: Beam, speed: Numeric) -> Array:
    """The first bending frequency out of the rotor's plane, Hz, at `speed` rad/s."""
    return flap_mode(beam, speed).frequency(speed)
