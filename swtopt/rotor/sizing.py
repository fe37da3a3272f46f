"""The rotor that gives a rated power: the loop of Satpathy et al., as nested roots around the one BEM."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.table import PolarTable, lookup
from swtopt.rotor.bem import reported
from swtopt.rotor.geometry import Rotor, station_radii
from swtopt.rotor.glauert import glauert_blade, optimum_flow
from swtopt.rotor.kinematics import relative_speed, rpm_at
from swtopt.rotor.roots import find_roots
from swtopt.rotor.section import prandtl_loss, speed
from swtopt.rotor.stations import on_own_stations
from swtopt.runtime.numerics import Array, Broadcast, Numeric, maximum
from swtopt.wind.air import BETZ, Air, available_power

LOWEST_CP = 0.05
"""No radius is sought beyond the one that this power coefficient asks for."""
POWER_TOLERANCE = 1e-3
"""The root is exact, unless a station's Re has two solutions and the power steps across its target between them."""

_ANGLES = np.arange(-6, 16.1, 0.25)
_SHARPNESS = 50


class Rating(NamedTuple):
    """What a rotor is sized for. It is a JAX pytree."""

    power: Numeric
    """At the shaft, W."""
    wind_speed: Numeric
    """m/s."""
    tip_speed_ratio: Numeric
    blades: Numeric = 3.0
    hub_fraction: Numeric = 0.15
    """Hub radius over tip radius."""
    closed_form: Numeric = False
    """`closed_form_blade` in place of Glauert's."""
    air: Air = Air()


class Sized(NamedTuple):
    """Lengths in m, angles in degrees, and one value for each station from `radius` to `reynolds`."""

    tip_radius: Numeric
    hub_radius: Numeric
    radius: Array
    chord: Array
    twist: Array
    alpha: Array
    """The angle that each station is laid out for."""
    reynolds: Array
    tip_reynolds: Array
    """Of the closed-form chord at the tip, for either blade: tip loss takes Glauert's chord to zero there."""
    cp: Array
    power: Array
    """At the shaft, W."""

    def rotor(self, polars: PolarTable, blades: Numeric) -> Rotor:
        aerofoil = np.zeros(len(self.radius), dtype=int)
        return Rotor(self.radius, self.chord, self.twist, aerofoil, polars, blades, self.hub_radius, self.tip_radius)


def closed_form_blade(
    radius: Array, speed_ratio: Numeric, blades: Numeric, alpha: Numeric, cl: Array
) -> tuple[Broadcast, Array]:
    """Chord (m) and twist (degrees) at `radius` and the local speed ratio λr: equations 9 and 10 of Satpathy et al.

    With a = 1/3 and no swirl, drag or tip loss, tan φ = 2 / (3 λr), and thrust balances at
    B c cl W λr V / 2 = 8 π r V² / 9. Equation 9 then takes W as λr V, which widens the root.
    """
    chord = 16 * np.pi * radius / (9 * blades * cl * speed_ratio**2)
    return chord, jnp.degrees(jnp.arctan2(2, 3 * speed_ratio)) - alpha


def design_angle(polars: PolarTable, reynolds: Numeric) -> Array:
    """The middle of the peak of L/D, degrees: the mean of the angles, weighted by (L/D)⁵⁰.

    The highest point itself leaps between the humps of a flat peak, which would put steps in blade and gradient.
    """
    cl, cd, _ = lookup(polars, _ANGLES, jnp.asarray(reynolds)[..., None])
    return jax.nn.softmax(_SHARPNESS * jnp.log(maximum(cl / cd, 1e-9))) @ _ANGLES


def rotor_of_radius(polars: PolarTable, rating: Rating, tip_radius: Numeric, stations: int = 22) -> Sized:
    """The blade of this radius, each station laid out at the Re that its own chord gives it, and its power.

    Only the angle is chosen at the Re before tip and hub loss narrow the chord. Else the twist would follow the peak
    of L/D through several degrees in the last few centimetres.
    """
    hub_radius, ratio = rating.hub_fraction * tip_radius, rating.tip_speed_ratio
    radius = station_radii(hub_radius, tip_radius, stations)
    # Glauert's end stations repeat their neighbours. One more section, always closed-form, gives the tip's Re.
    inner = radius[np.clip(np.arange(stations), 1, stations - 2)]
    laid_at = jnp.append(jnp.where(rating.closed_form, radius, inner), tip_radius)
    speed_ratio = ratio * laid_at / tip_radius
    reynolds_per_chord = rating.wind_speed * relative_speed(speed_ratio) / rating.air.viscosity  # as the BEM takes it
    flow = optimum_flow(ratio * inner / tip_radius)
    loss = prandtl_loss(inner, hub_radius, tip_radius, rating.blades, flow.axial / speed(flow))
    narrowing = jnp.append(jnp.where(rating.closed_form, 1.0, loss), 1.0)

    def sections(alpha: Array, reynolds: Array) -> tuple[Array, Array]:
        cl, cd, _ = lookup(polars, alpha, reynolds)
        chord, twist = closed_form_blade(laid_at, speed_ratio, rating.blades, alpha, cl)
        glauert = glauert_blade(radius, rating.blades, ratio, alpha[:-1], cl[:-1], cd[:-1])
        chord = chord.at[:-1].set(jnp.where(rating.closed_form, chord[:-1], glauert.chord))
        return chord, jnp.where(rating.closed_form, twist[:-1], glauert.twist)

    def own_reynolds(chord_at: Callable[[Array], Array]) -> Array:
        guess = jnp.full(stations + 1, np.log(2e5))
        return jnp.exp(find_roots(lambda x: x - jnp.log(chord_at(jnp.exp(x)) * reynolds_per_chord), 0.0, 30.0, guess))

    alpha = design_angle(polars, own_reynolds(lambda re: sections(design_angle(polars, re), re)[0] / narrowing))
    chord, twist = sections(alpha, own_reynolds(lambda re: sections(alpha, re)[0]))
    tip_reynolds = chord[-1] * reynolds_per_chord[-1]
    unsolved = np.array(np.nan)
    laid = Sized(
        tip_radius, hub_radius, radius, chord[:-1], twist, alpha[:-1], unsolved, tip_reynolds, unsolved, unsolved
    )
    rpm = rpm_at(ratio, rating.wind_speed, tip_radius)
    rotor = laid.rotor(polars, rating.blades)
    solved = reported(on_own_stations(rotor), rotor, rating.wind_speed, rpm, None, rating.air)
    return laid._replace(reynolds=solved.reynolds, cp=solved.cp, power=solved.power)


def size_rotor(polars: PolarTable, rating: Rating, stations: int = 22) -> Sized:
    """The rotor that gives the rated power. All is NaN if none does with Cp over `LOWEST_CP`.

    Derivatives pass through the radius, each station's Re and the BEM by the implicit function theorem.
    """

    def log_radius_at(cp: float) -> Array:
        return jnp.log(rating.power / (cp * available_power(rating.air, 1.0, rating.wind_speed))) / 2

    def surplus(log_radius: Array) -> Array:
        return rotor_of_radius(polars, rating, jnp.exp(log_radius), stations).power / rating.power - 1

    log_radius = find_roots(surplus, log_radius_at(BETZ), log_radius_at(LOWEST_CP), log_radius_at(0.45))
    sized = rotor_of_radius(polars, rating, jnp.exp(log_radius), stations)
    found = jnp.abs(sized.power / rating.power - 1) < POWER_TOLERANCE
    return jax.tree.map(lambda values: jnp.where(found, values, jnp.nan), sized)
