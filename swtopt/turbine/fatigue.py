"""The blade's fatigue over a site's winds, without time stepping. It is smooth, and nothing in it is fitted.

In each mean wind the stress is a normal process and a sine wave. The process comes from secants of the stress against
the wind, and from the wind's spectrum as a turning blade meets it. docs/explanation/fatigue.md has the equations.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.special import gammaln

from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import Rotor, layout, required, span_weights
from swtopt.rotor.gust_response import disc_coherence
from swtopt.rotor.moments import bending_moments
from swtopt.rotor.section import Flow, Loads, equilibrium_flow, section_loads, section_reynolds, thrust_and_torque
from swtopt.rotor.yaw import skewed, yawed_wind
from swtopt.runtime.numerics import Array, Numeric, as_floats, clip, largest, maximum, minimum
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import held_fixed, take
from swtopt.structure.beam import Beam, flap_mode
from swtopt.structure.fatigue import UnitStresses, fatigue_ratio, goodman_factor, mean_share, unit_stresses
from swtopt.structure.materials import Material
from swtopt.structure.reserve import YEAR, LoadRules
from swtopt.turbine.climate import Climate, deviation_at, time_shares
from swtopt.turbine.gusts import INTERVAL, Gusts
from swtopt.turbine.machine import Machine
from swtopt.turbine.operating_point import operating_points
from swtopt.turbine.resonance import Flapping, WindBands, flapping, resonant_moment
from swtopt.wind.air import Air
from swtopt.wind.profile import power_law
from swtopt.wind.spectra import DEVIATION_RATIOS, coherence_decay, kaimal

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
MEAN_WINDS = 4 * len(_NODES)
_USUAL_KNEE = 12.0  # m/s, for a rotor that does not furl
_INTERVALS_IN_A_LIFE = 20 * YEAR / INTERVAL
_YAW_SIDES = np.repeat([-1, 1], MEAN_WINDS)
_SPEED_GRID = np.linspace(0.2, 1, 12) ** 2
_EDGES = np.geomspace(0.5 / INTERVAL, 5, 33)
_FREQUENCY = np.sqrt(_EDGES[1:] * _EDGES[:-1])
_ALONG = (np.arange(6) + 0.5) / 6
_APART = np.abs(_ALONG[:, None] - _ALONG).ravel()
_PAIRS = np.outer(_ALONG**2, _ALONG**2).ravel() / np.sum(_ALONG**2) ** 2  # a section's load times its arm
_AZIMUTHS = np.arange(4)[:, None, None, None] * np.pi / 2
_SIDES = np.array([-1, 1])[:, None]
_REACH, _MOST_REACH = 2.0, 0.9  # of a secant: in deviations, and at most over the mean wind
_MOST_YAW = 85.0  # degrees: a rotor that is furled further has no wind through it
_CALM = 1e-3  # m/s, so that secants stay defined in steady wind


class MeanWinds(NamedTuple):
    """As in `FatigueWinds`, with each wind once."""

    mean: Array
    share: Array
    deviation: Array


class FatigueWinds(NamedTuple):
    """Mean winds from cut-in to cut-out, in m/s, and how the turbine stands in each.

    Each comes twice, with the yaw error to either side: an error against the furling turns the rotor back to the wind.
    """

    mean: Array
    share: Array
    """Of all time."""
    deviation: Array
    yaw: Array
    """Degrees: furling and the yaw error."""
    reach: Array
    """Of a gust and a lull from the mean, for secants."""
    furled_slope: Array
    """Of the wind along the shaft against the wind, once the tail has followed."""
    furl_time: Numeric
    steady: Array
    """The winds along the shaft in which the estimate needs the rotor's steady speed."""

    @property
    def merged(self) -> "MeanWinds":
        return MeanWinds(self.mean[:MEAN_WINDS], 2 * self.share[:MEAN_WINDS], self.deviation[:MEAN_WINDS])

    @property
    def facing(self) -> Array:
        return jnp.cos(jnp.radians(self.yaw))


def _quadrature(machine: Machine, climate: Climate) -> tuple[Array, Array]:
    """Mean winds, and the width that each stands for, m/s: Gauss's rule on four ranges.

    The damage rises steeply up to the wind in which the rotor furls, and has a kink there. So two ranges meet at it.
    Winds that come less than once in a blade's life give no cycles to add up: they are the load cases' concern.
    """
    furling, low = machine.furling or Furling.never(), machine.cut_in
    rarest = climate.weibull_scale * np.log(_INTERVALS_IN_A_LIFE) ** (1 / climate.weibull_shape)
    high = minimum(machine.cut_out, maximum(rarest, 1.1 * low))
    knee = jnp.where(furling.yaw[-1] > 0, furling.wind_speed[0], _USUAL_KNEE)
    knee = clip(knee, low + 0.1 * (high - low), low + 0.85 * (high - low))
    edges = jnp.stack([low, (low + 2 * knee) / 3, knee, minimum(1.5 * knee, (knee + high) / 2), high])
    half = jnp.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()


@stage(light=True, keep=2)
def fatigue_winds(machine: Machine, climate: Climate, gusts: Gusts) -> FatigueWinds:
    """They do not depend on the machine's generator."""
    mean, width = (jnp.tile(part, 2) for part in _quadrature(machine, climate))
    share = time_shares(climate, mean, width) / 2
    deviation = jnp.hypot(deviation_at(climate, mean), _CALM)
    reach = minimum(_REACH * deviation, _MOST_REACH * mean)
    levels = mean + np.array([-1, 0, 1])[:, None] * reach
    yaw = minimum(machine.furl_angle(levels) + _YAW_SIDES * gusts.yaw, _MOST_YAW)
    facing = jnp.cos(jnp.radians(yaw))
    lull, _, gust = levels * facing
    steady = _SPEED_GRID * largest((mean + reach) * facing[1])
    lag = (machine.furling or Furling.never()).lag
    return FatigueWinds(mean, share, deviation, yaw[1], reach, (gust - lull) / (2 * reach), lag, steady)


class FatigueEstimate(NamedTuple):
    """At the worst point of each of the beam's sections. Only `ratio` has derivatives."""

    ratio: Array
    """(stations,): as `fatigue_ratio`."""
    point: Array
    """(stations,): its index round the outline."""
    ranges: Array
    """(MEAN_WINDS, stations), Pa: equivalent at 1 Hz about zero, in each mean wind."""
    amplification: Array
    """Those `ranges`, over those of a rigid blade."""
    mean_share: Array
    """The greatest steady stress anywhere, over the strength with its factor."""


@stage(light=True)
def _gusts_and_lulls(rotor: Rotor, winds: FatigueWinds, speeds: Array, air: Air) -> tuple[Flow, Array, Array]:
    """Free flows and Reynolds numbers (5, winds, stations), and the rotor's speed in each of the 19 probes.

    They are the mean wind; a lull and a gust that the rotor has followed; and two of half that size that it has not.
    """
    axial, reach = winds.mean * winds.facing, _SIDES * winds.reach * winds.facing
    levels = jnp.concatenate([axial[None], axial + reach, axial + reach / 2])
    speed = jnp.interp(levels[:3], winds.steady, speeds)[np.array([0, 1, 2] + 4 * [0] + 4 * [0, 1, 2])]
    free = Flow(levels[..., None] + 0 * rotor.radius, speed[:5, :, None] * rotor.radius)
    return free, section_reynolds(rotor, air, free), speed


@stage(light=True)
def _probes(
    rotor: Rotor, winds: FatigueWinds, free: Flow, settled: Flow, reynolds: Array, shear: Numeric
) -> tuple[Flow, Array]:
    """Flows and Reynolds numbers (19, winds, stations). The first five are those of `_gusts_and_lulls`.

    With the wake frozen follow the last two of those again, and the first three at four azimuths in shear and yaw.
    """
    induced, height, yaw = (settled.axial - free.axial)[:3], required(rotor, "hub_height"), winds.yaw[:, None]
    at_hub = free.axial[:3] / winds.facing[:, None]
    sheared = power_law(at_hub, height, height + rotor.radius * np.cos(_AZIMUTHS), shear)
    around = yawed_wind(sheared, 0.0, 0.0, yaw, _AZIMUTHS)
    through = settled.axial, free.axial[3:] + induced[0], around.axial + skewed(rotor, around, induced, yaw, _AZIMUTHS)
    along = settled.tangential, settled.tangential[np.array([0, 0])], settled.tangential[:3] + around.tangential
    flow = Flow(*(jnp.concatenate([jnp.reshape(x, (-1, *x.shape[-2:])) for x in parts]) for parts in (through, along)))
    return flow, reynolds[np.array([0, 1, 2, 3, 4, 3, 4] + 4 * [0, 1, 2])]


def _flapping(rotor: Rotor, beam: Beam, winds: FatigueWinds, speed: Array, loads: Loads) -> Flapping:
    """A blade that bends downwind meets less wind, too quickly for its wake to follow."""
    mode = flap_mode(beam, 0.0)
    per_wind = (loads.normal[6] - loads.normal[5]) / (winds.reach * winds.facing)[:, None]
    air_damping = per_wind @ (jnp.interp(rotor.radius, mode.radius, mode.shape) ** 2 * span_weights(rotor))
    spread = (speed[2] - speed[1]) / (2 * winds.reach) * winds.deviation
    return flapping(mode, jnp.hypot(speed[0], 2 * np.pi / INTERVAL), spread, air_damping)


def _spectral_weights(
    rotor: Rotor, winds: FatigueWinds, gusts: Gusts, flap: Flapping, rotor_time: Array, exponent: Numeric
) -> tuple[Array, Array]:
    """(4, winds): ∫ f^(2/m) G df of four parts of the wind along the shaft. And what resonance adds to the third.

    They are the disc's mean that the rotor follows, that which it does not, and the uneven wind, which a blade meets
    once a turn. The last is the disc's mean again, as it swells the cycle that comes once a turn.
    """
    mean, height, turns = winds.mean[:, None], required(rotor, "hub_height"), flap.turns
    point = kaimal(_FREQUENCY, mean, height, 0, gusts.eddies) * np.diff(_EDGES)
    point *= (winds.deviation**2 / point.sum(axis=1))[:, None]
    decay = coherence_decay(_FREQUENCY, mean, height, gusts.eddies)
    disc = disc_coherence(_FREQUENCY, mean, rotor.tip_radius, height, gusts.eddies)
    blade = jnp.exp(-decay[..., None] * _APART * rotor.tip_radius) @ _PAIRS
    facing, omega = winds.facing[:, None], 2 * np.pi * _FREQUENCY
    side = DEVIATION_RATIOS[1] ** 2 * (1 - facing**2)
    # Through a first-order lag the square of an answer passes from its slow to its fast value by this share.
    furled, followed = (1 / (1 + (omega * time) ** 2) for time in (winds.furl_time, rotor_time[:, None]))
    axial = facing**2 + (winds.furled_slope[:, None] ** 2 - facing**2) * furled + side
    even = point * disc * axial * _FREQUENCY ** (2 / exponent)
    uneven = point * (blade - disc) * (facing**2 + side) * (_FREQUENCY**2 + turns[:, None] ** 2) ** (1 / exponent)
    swelling = point * disc * axial * turns[:, None] ** (2 / exponent)
    rigid = jnp.stack([even * followed, even * (1 - followed), uneven, swelling]).sum(axis=-1)
    bands = WindBands(_FREQUENCY, np.diff(_EDGES), point * (facing**2 + side), decay * rotor.tip_radius)
    return rigid, resonant_moment(bands, flap, exponent)


class _Response(NamedTuple):
    """How the blade's loads answer to the wind. It is the same for all points of a section."""

    state: Array
    """(probes, 3, winds, stations): the flap and the edge moment, and the square of the speed."""
    weights: Array
    """Those of `_spectral_weights`, as is `resonant`."""
    resonant: Array
    turns: Array
    """(winds,), Hz."""


@stage(light=True)
def _response(rotor: Rotor, beam: Beam, winds: FatigueWinds, speed: Array, loads: Loads, gusts: Gusts) -> _Response:
    flap, edge = bending_moments(rotor, loads, beam.radius)
    state = jnp.stack(jnp.broadcast_arrays(flap, edge, speed[..., None] ** 2), axis=1)
    # A gust's surplus torque brings the rotor to its new speed in about this time.
    torque = thrust_and_torque(rotor, loads)[1]
    surplus = jnp.hypot(torque[4] - torque[3], 1e-3 * (torque[4] + torque[3]))
    rotor_time = required(rotor, "inertia") * (speed[2] - speed[1]) / 2 / surplus
    motion = _flapping(rotor, beam, winds, speed, loads)
    weights = _spectral_weights(rotor, winds, gusts, motion, rotor_time, beam.material.fatigue_exponent)
    return _Response(state, *weights, motion.turns)


@stage()
def _estimate(
    unit: UnitStresses, response: _Response, winds: FatigueWinds, material: Material, rules: LoadRules
) -> FatigueEstimate:
    (state, weights, resonant, turns), exponent = response, material.fatigue_exponent
    reach = winds.reach * winds.facing
    per_unit = jnp.stack([unit.flap, unit.edge, unit.spin])

    def stress(change: Array) -> Array:
        """(winds, stations, points), of a change in the two moments and the square of the speed."""
        return jnp.sum(change[..., None] * per_unit[:, None], axis=0)

    # Once a turn, in the mean wind, the lull and the gust. The 1 Pa is for the tip, which has no stress.
    top, down, bottom, up = state[7:].reshape(4, 3, *state.shape[1:]) / 2
    swing = [
        jnp.sqrt(stress(c) ** 2 + (stress(s) + unit.weight) ** 2 + 1)
        for c, s in zip(top - bottom, down - up, strict=True)
    ]
    followed, unfollowed, frozen = (stress(state[lull + 1] - state[lull]) for lull in (1, 3, 5))
    slopes = jnp.stack([followed / 2, unfollowed, frozen, (swing[2] - swing[1]) / 2]) / reach[:, None, None]

    rigid = jnp.sum(weights[..., None, None] * slopes**2, axis=0)
    periodic = swing[0] ** 2 * turns[:, None, None] ** (2 / exponent)
    means = mean_share(stress(state[0]), material, rules)

    def equivalent_ranges(moment: Array) -> Array:
        # Amplitudes at 1 Hz, squared: Rayleigh's for the process, and the sine wave of weight, shear and yaw.
        random = 2 * jnp.exp(2 / exponent * gammaln(1 + exponent / 2)) * moment
        return (jnp.sqrt(periodic) + jnp.sqrt(periodic + 4 * random)) * goodman_factor(means)

    ranges = equivalent_ranges(rigid + resonant[:, None, None] * slopes[2] ** 2)
    whole = jnp.tensordot(winds.share, (ranges / material.strength) ** exponent, 1)
    point = jnp.argmax(whole, axis=-1)
    equivalent = largest(whole) ** (1 / exponent) * material.strength

    def at_point(every: Array) -> Array:
        to_each_side = jnp.take_along_axis(every, point[None, :, None], axis=-1).reshape(2, MEAN_WINDS, -1)
        return jnp.mean(to_each_side**exponent, axis=0) ** (1 / exponent)

    worst = at_point(ranges)
    shown = jax.lax.stop_gradient((worst, worst / at_point(equivalent_ranges(rigid)), means.max()))
    return FatigueEstimate(fatigue_ratio(equivalent, material, rules), point, *shown)


def site_fatigue(
    rotor: Rotor, beam: Beam, machine: Machine, climate: Climate, gusts: Gusts, rules: LoadRules, air: Air
) -> tuple[FatigueWinds, FatigueEstimate]:
    """For a rotor with `inertia` and `hub_height`, at the speeds that the machine holds; and the winds that it sums."""
    blade, gusts = layout(rotor), as_floats(gusts)
    protection = machine.in_common_form()._replace(generator=None)  # type: ignore[arg-type]
    winds = fatigue_winds(protection, as_floats(climate), gusts)
    speeds = operating_points(rotor, machine._replace(furling=None), winds.steady, air).speed
    free, reynolds, speed = _gusts_and_lulls(blade, winds, speeds, air)
    settled, _ = equilibrium_flow(rotor, free, reynolds)
    loads = section_loads(rotor, air, *_probes(blade, winds, free, settled, reynolds, gusts.shear))
    unit = unit_stresses(beam)
    response = _response(blade._replace(inertia=rotor.inertia), beam, winds, speed, loads, gusts)
    rest = response, winds, beam.material, as_floats(rules)
    found = _estimate(*held_fixed((unit, *rest)))
    # Only each section's worst point counts, so the derivatives need no other.
    at_worst = take(unit, (np.arange(len(found.point))[:, None], found.point[:, None]))
    return winds, found._replace(ratio=_estimate(at_worst, *rest).ratio)
