"""Ten minutes of a running turbine in each of many mean winds at once, with the rotor's speed as the only state.

The wind is the mean over the disc, made from its spectrum with fixed phases. The rest of the turbulence, and the shear,
act through their variance. Four runs a quarter of a period apart cancel most of what the choice of phases would add.
"""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero
from scipy.interpolate import CubicSpline

from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import REFERENCE_SPAN
from swtopt.rotor.gust_response import disc_coherence
from swtopt.rotor.kinematics import rotor_speed
from swtopt.rotor.load import Generator, stable_intervals
from swtopt.rotor.spin import Resistance, Spin, spin
from swtopt.runtime.loops import small_steps
from swtopt.runtime.numerics import Array, Numeric, maximum
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import held_fixed, take
from swtopt.turbine.climate import mean_winds
from swtopt.turbine.torque_map import TorqueMap, torque_at
from swtopt.wind.spectra import Eddies, kaimal

INTERVAL = 600.0
"""s, over which a mean wind holds."""
_STEPS, _RUN_IN = 768, 96
_STEP = INTERVAL / _STEPS
_FREQUENCY = np.arange(1, 3001) / INTERVAL  # turbulence is stated at 10 Hz
_RESOLVED = slice(_STEPS // 2 - 1)
_QUARTERS = np.array([[0, 2], [1, 3]])  # of a period, by pair and run
_PHASES = np.random.default_rng(0).uniform(0, 2 * np.pi, _STEPS // 2 - 1) + _QUARTERS[..., None] * np.pi / 2
_SIDES = np.array([[1, -1], [-1, 1]])  # of the yaw error
_LEAST_WIND = 0.05  # m/s: the map holds no wind from behind
_STEPPED = np.array([0, 5, 7, 9, 11, 13, 16, 19, 22, 26, 33, 47])  # of the year's mean winds, in a quick year
_PLACES = np.asarray(mean_winds(0.0, 1.0)[0])
_BETWEEN = CubicSpline(_PLACES[_STEPPED], np.eye(len(_STEPPED)))(_PLACES)
_PAIRS_AT_ONCE = 12
_SCANNED = np.linspace(0, 16, 161)


class Gusts(NamedTuple):
    """What the wind does at one site, apart from its mean."""

    shear: Numeric
    yaw: Numeric
    """The one angle, in degrees, that stands for the spread of the yaw error."""
    eddies: Eddies


class DiscWind(NamedTuple):
    """The wind's mean over the disc. Each is one value for each mean wind at the hub, in m/s unless it says so."""

    mean: Array
    deviation: Array
    frequency: Array
    """Hz, at which it rises through its mean."""
    variance: Array
    """m²/s², of what the mean over the disc leaves out."""
    cube: Array
    """The mean cube of the wind, m³/s³."""
    axial_cube: Array
    """That of its part along the shaft."""


class Runs(NamedTuple):
    """Pairs of opposite runs, as (pairs, 2, steps): first one pair for every mean wind, and then a second."""

    axial: Array
    """The wind along the shaft, m/s."""
    variance: Array


class Means(NamedTuple):
    """Over ten minutes, for each mean wind."""

    shaft_power: Array
    """W, as are the next two."""
    friction: Array
    power: Array
    """Electrical, without the standby power."""
    speed: Array
    """rad/s."""


def disc_wind(
    tip_radius: Numeric, height: Numeric, furling: Furling, mean: Array, deviation: Array, gusts: Gusts
) -> tuple[DiscWind, Runs]:
    """For a hub at `height`, in `mean` winds with the standard `deviation` at a point in each."""
    frequency = _FREQUENCY[_RESOLVED]
    point = kaimal(_FREQUENCY, mean[:, None], height, 0, gusts.eddies)
    coherence = disc_coherence(frequency, mean[:, None], tip_radius, height, gusts.eddies)
    shares = point[:, _RESOLVED] * coherence / point.sum(axis=1, keepdims=True)
    waves = jnp.sqrt(2 * shares)[:, None] * np.exp(1j * _PHASES[:, None]) * _STEPS / 2
    unit = jnp.fft.irfft(jnp.pad(waves, [(0, 0), (0, 0), (0, 0), (1, 1)]), _STEPS)
    height_ratio, resolved = tip_radius / height, shares.sum(axis=1)
    over_disc = 1 + gusts.shear * (gusts.shear - 1) / 8 * height_ratio**2
    series = maximum((mean * over_disc)[:, None, None] + deviation[:, None, None] * unit, _LEAST_WIND)
    sheared = (gusts.shear * REFERENCE_SPAN * height_ratio * mean) ** 2 / 2
    variance = deviation**2 * (1 - resolved) + sheared

    lag = 1 + 2j * np.pi * np.fft.rfftfreq(_STEPS, _STEP) * furling.lag
    angle = gusts.yaw * _SIDES[:, None, :, None] + furling.angle(jnp.fft.irfft(jnp.fft.rfft(series) / lag, _STEPS))
    share = maximum(jnp.cos(jnp.radians(angle)), 0.01)
    cube = series**3 + 3 * series * variance[:, None, None]
    wind = DiscWind(
        mean=series.mean(axis=(0, 2, 3)),
        deviation=deviation * jnp.sqrt(resolved),
        frequency=jnp.sqrt(shares @ frequency**2 / resolved),
        variance=variance,
        cube=cube.mean(axis=(0, 2, 3)),
        axial_cube=(cube * share**3).mean(axis=(0, 2, 3)),
    )
    runs = Runs(series * share, variance[:, None, None] * share**2)
    return wind, Runs._make(part.reshape(-1, 2, _STEPS) for part in runs)


class Drive(NamedTuple):
    """All that sets the rotor's speed, besides the wind."""

    table: TorqueMap
    inertia: Numeric
    generator: Generator
    resistance: Resistance

    def step(self, speed: Array, wind: Runs, change: Array | None = None) -> Spin:
        driving = partial(torque_at, self.table, wind.axial, variance=wind.variance)
        torque, slope = jax.jvp(driving, (speed,), (jnp.ones_like(speed),))
        resistance = self.resistance._replace(cogging=0.0)  # it is running
        return spin(self.generator, resistance, speed, torque, maximum(-slope, 0), _STEP / self.inertia, change)

    def settled(self, wind_speed: Array) -> Array:
        speeds = rotor_speed(_SCANNED, wind_speed, self.table.tip_radius)
        load = self.generator.torque(speeds) + self.resistance.friction
        return speeds[maximum(stable_intervals(speeds, torque_at(self.table, wind_speed, speeds), load)[0], 0)]


def _with_run_in(runs: Runs) -> Runs:
    """Each run goes round the end of its series first."""
    return Runs._make(jnp.concatenate([part[..., -_RUN_IN:], part], axis=-1) for part in runs)


class _Steps(NamedTuple):
    """Each (pairs, 2, steps), rad/s."""

    before: Array
    change: Array
    working: Array
    """The speed at which the generator works during the step."""


@stage(batch=_PAIRS_AT_ONCE)
def _steps(runs: Runs, drive: Drive) -> _Steps:
    """A run starts where a running rotor settles in its mean wind."""

    def step(speed: Array, wind: Runs) -> tuple[Array, _Steps]:
        found = drive.step(speed, wind)
        return maximum(speed + found.change, 0), _Steps(speed, found.change, found.speed)

    start = jnp.repeat(jax.vmap(drive.settled)(runs.axial.mean(axis=(1, 2))), 2)
    winds = Runs._make(part.reshape(len(start), -1).T for part in _with_run_in(runs))
    return _Steps._make(part.T.reshape(len(runs.axial), 2, -1) for part in small_steps(step, start, winds, drive)[1])


@jax.custom_jvp
def _working_speed(steps: _Steps, runs: Runs, drive: Drive) -> Array:
    """That of the `steps`, with derivatives by the wind and the drive."""
    return steps.working


@partial(_working_speed.defjvp, symbolic_zeros=True)
def _(primals: tuple[Any, ...], tangents: tuple[Any, ...]) -> tuple[Array, Array]:
    # All steps are known, so they are differentiated side by side. Only a linear sum then runs through time.
    steps, leaves = primals[0], jax.tree.leaves(primals[1:])
    moved = {place: one for place, one in enumerate(jax.tree.leaves(tangents[1:])) if not isinstance(one, SymbolicZero)}

    def step(speed: Array, changed: dict[int, Array]) -> tuple[Array, Array]:
        runs, drive = jax.tree.unflatten(
            jax.tree.structure(primals[1:]), [changed.get(*one) for one in enumerate(leaves)]
        )
        found = drive.step(speed, _with_run_in(runs), steps.change)
        return maximum(speed + found.change, 0), found.speed

    def gather(carried: Any, now: tuple[Any, Any]) -> tuple[Any, Any]:
        return now[0] * carried + now[1], carried

    given = {place: leaves[place] for place in moved}
    memory, effect = jax.jvp(lambda speed: step(speed, given), (steps.before,), (jnp.ones_like(steps.before),))[1]
    after, during = jax.jvp(partial(step, steps.before), (given,), (moved,))[1]
    _, before = jax.lax.scan(gather, jnp.zeros(memory.T.shape[1:]), (memory.T, after.T))
    return steps.working, during + effect * before.T


@stage(batch=_PAIRS_AT_ONCE)
def _mean_powers(stepped: tuple[_Steps, Runs], drive: Drive) -> Means:
    speed, generator = _working_speed(*stepped, drive)[..., _RUN_IN:], drive.generator
    lost = drive.resistance.friction * jnp.abs(speed)
    series = generator.torque(speed) * speed + lost, lost, generator.power(speed) - generator.power(0.0), speed
    return Means._make(part.mean(axis=(1, 2)) for part in series)


@stage(light=True)
def _of_both_pairs(means: Means) -> Means:
    return Means._make(part.reshape(2, -1).mean(axis=0) for part in means)


@stage(light=True)
def _between_winds(means: Means, wind_speed: Array) -> Means:
    scales = Means(wind_speed**3, wind_speed, wind_speed**3, wind_speed)
    return Means._make(_BETWEEN @ (part / scale[_STEPPED]) * scale for part, scale in zip(means, scales, strict=True))


def in_gusts(drive: Drive, wind: DiscWind, runs: Runs, quick: bool) -> Means:
    """For the year's `mean_winds`. If `quick`, at an eighth of the work: one pair of runs in 12 winds, and splines."""
    if quick:
        runs = take(runs, _STEPPED)
    steps = _steps(*held_fixed((runs, drive)))
    means = _mean_powers((steps, runs), drive)
    return _between_winds(means, wind.mean) if quick else _of_both_pairs(means)
