"""Turbines simulated in the same winds, and what one gains over another."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from swtopt.entries import Entry
from swtopt.problem.basis import DesignBasis
from swtopt.problem.machine import machine_of
from swtopt.rotor.dynamics import Control, watched_radius
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.simulation import Simulator, Statistics, default_step
from swtopt.runtime.threads import in_threads
from swtopt.turbine.generator import in_common_form
from swtopt.turbine.turbine import Turbine

CONFIDENCE = 0.95
NO_LAG = 1e-6
"""A `wake_lag` with which the wake is always in equilibrium."""
TURBULENCE_LEVELS = (0.0, 0.1, 0.2, 0.3)
_STEADY_DURATION = 120.0  # s, in which a rotor settles and turns many times

Runs = Sequence[Statistics]
"""One rotor's statistics, seed by seed."""


class Gain(Entry):
    """A gain as a share of the baseline's energy, with the ends of its interval over the wind fields."""

    value: float
    low: float
    high: float


class Gains(Entry):
    """The design's, over the baseline on its Glauert blade: the `blade`'s part and the `aerofoil`'s add up to it."""

    total: Gain
    blade: Gain
    aerofoil: Gain

    @classmethod
    def of(cls, glauert: np.ndarray, optimised: np.ndarray, design: np.ndarray) -> "Gains":
        """From each rotor's energy, seed by seed."""
        return cls(
            total=gain_in(design, glauert, glauert),
            blade=gain_in(optimised, glauert, glauert),
            aerofoil=gain_in(design, optimised, glauert),
        )


class Simulated(Statistics):
    """Means over the seeds, with `cp_energy` as all the energy over all that was available."""

    seed_power: np.ndarray
    alpha_radius: float | None = None
    """Where the angle of attack is taken, m. The earliest results of format 1 do not say."""


class OverTurbulence(Entry):
    turbulence: np.ndarray
    cp_energy: np.ndarray
    cp_mean: np.ndarray
    mean_power: np.ndarray


class SimulationPlan(Entry):
    turbulence: float
    seeds: tuple[int, ...]
    duration: float
    confidence: float
    gain_in: str | None = None
    """Is yearly_energy if gains are in annual electrical energy, and not in the design wind's shaft energy."""

    @classmethod
    def of(cls, basis: DesignBasis) -> "SimulationPlan":
        seeds, duration = tuple(basis.winds.check_seeds), basis.problem.simulation.duration
        return cls(turbulence=basis.site.turbulence, seeds=seeds, duration=duration, confidence=CONFIDENCE)


def yaw_errors(spread: float, count: int) -> list[float]:
    """An angle for each of `count` runs, degrees: even quantiles of a normal distribution, with just this `spread`.

    Those nearest to one deviation come first, so that the first few runs can stand for all.
    """
    quantiles = ndtri((np.arange(count) + 0.5) / count) if count > 1 else np.ones(1)
    angles = sorted(quantiles / np.sqrt(np.mean(quantiles**2)), key=lambda angle: round(abs(abs(angle) - 1), 9))
    return [float(spread * angle) for angle in angles]


def running_simulator(
    basis: DesignBasis, turbine: Turbine, wind_speed: float, moments_about: ArrayLike = ()
) -> Simulator:
    """Under the generator and the protection that the turbine has in the problem.

    An aerofoil study has no machine, so there the speed is fixed if its model of the speed says so.
    """
    generator, resistance, furling, *_ = machine_of(basis.problem, turbine)
    control, air = Control(friction=resistance.friction, furling=furling), basis.site.air
    if basis.problem.is_aerofoil_study and basis.problem.objective.model == "fixed_speed":
        control = Control(fixed_rpm=rpm_at(turbine.drive[1], wind_speed, turbine.tip_radius))
    return Simulator(turbine.solved, in_common_form(generator), wind_speed, air, control, turbine.rotor, moments_about)


class DesignWindRuns:
    """Turbines that are simulated in the same gusts, about the design wind."""

    def __init__(self, basis: DesignBasis, turbines: Sequence[Turbine], seeds: Sequence[int] = ()) -> None:
        self._basis, self._seeds = basis, seeds or basis.winds.check_seeds
        self._radii, wind = [float(turbine.tip_radius) for turbine in turbines], basis.site.wind_speed
        placed = [turbine._replace(hub_height=basis.problem.rotor.hub_height) for turbine in turbines]
        self._simulators = in_threads(lambda turbine: running_simulator(basis, turbine, wind), placed)
        self._step = basis.problem.simulation.time_step or default_step(min(self._radii), wind)

    def run(self, count: int | None = None, turbulence: float | None = None, wake_lag: bool = True) -> list[Runs]:
        """Statistics by rotor, for the first `count` seeds. Only the gusts' size follows `turbulence`."""
        site, winds = self._basis.site, self._basis.winds
        turbulence = site.turbulence if turbulence is None else turbulence
        duration = None if turbulence else min(_STEADY_DURATION, self._basis.problem.simulation.duration)

        def in_one_wind(seed: int, yaw: float) -> list[Statistics]:
            field, lag = winds.field(seed, turbulence, max(self._radii)), 1.0 if wake_lag else NO_LAG
            runs = in_threads(lambda one: one.run(field, duration, self._step, yaw=yaw, wake_lag=lag), self._simulators)
            return [run.statistics(site.coverage) for run in runs]

        by_seed = in_threads(in_one_wind, self._seeds[:count], yaw_errors(site.yaw_error, len(self._seeds)))
        return list(zip(*by_seed, strict=True))


def mean_of(runs: Runs, rotor: Rotor) -> Simulated:
    known = [one.name for one in fields(Statistics) if getattr(runs[0], one.name) is not None]
    means = {name: np.mean([getattr(run, name) for run in runs], axis=0) for name in known}
    powers = np.array([run.mean_power for run in runs])
    means["cp_energy"] = means["mean_power"] / np.mean(powers / [run.cp_energy for run in runs])
    return Simulated(**means, seed_power=powers, alpha_radius=watched_radius(rotor))


def gain(better: Runs, worse: Runs) -> Gain:
    """`gain_in` the energy that the rotors take from the air."""
    high, low = (np.array([run.mean_power for run in runs]) for runs in (better, worse))
    return gain_in(high, low, low)


def gain_in(high: np.ndarray, low: np.ndarray, base: np.ndarray) -> Gain:
    """What the energies `high` add to `low`, over `base`, with its interval.

    All met the same winds, so the interval comes from the seed-by-seed differences, by Student's t.
    """
    value = (high - low).sum() / base.sum()
    error = np.std(high - low - value * base, ddof=1) / base.mean() / np.sqrt(len(base))
    reach = stdtrit(len(base) - 1, (1 + CONFIDENCE) / 2) * error
    return Gain(value=value, low=value - reach, high=value + reach)


def over_turbulence(simulated: DesignWindRuns) -> list[OverTurbulence]:
    """For each rotor, in the first seed."""
    by_level = [[runs[0] for runs in simulated.run(1, level)] for level in TURBULENCE_LEVELS]
    return [
        OverTurbulence(
            turbulence=np.array(TURBULENCE_LEVELS),
            cp_energy=np.array([run.cp_energy for run in runs]),
            cp_mean=np.array([run.cp_mean for run in runs]),
            mean_power=np.array([run.mean_power for run in runs]),
        )
        for runs in zip(*by_level, strict=True)
    ]
