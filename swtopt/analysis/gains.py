"""Turbines simulated in the same winds, and what one gains over another."""

from collections.abc import Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from swtopt.entries import Entry
from swtopt.problem.brief import Brief
from swtopt.problem.winds import scaled
from swtopt.rotor.dynamics import Control, watched_radius
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.simulation import Simulator, Statistics, default_step
from swtopt.runtime.threads import in_threads
from swtopt.turbine.value import Turbine
from swtopt.wind.field import WindField

CONFIDENCE = 0.95
TURBULENCE_LEVELS = (0.0, 0.1, 0.2, 0.3)

Runs = Sequence[Statistics]
"""One rotor's statistics, seed by seed."""


class Gain(Entry):
    """A gain as a share of the baseline's energy, with the ends of its interval over the wind fields."""

    value: float
    low: float
    high: float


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
    def of(cls, brief: Brief) -> "SimulationPlan":
        seeds, duration = tuple(brief.winds.check_seeds), brief.problem.simulation.duration
        return cls(turbulence=brief.site.turbulence, seeds=seeds, duration=duration, confidence=CONFIDENCE)


class Trial(NamedTuple):
    """A turbine in the site's wind fields, and at other levels of turbulence."""

    simulated: Simulated
    over_turbulence: OverTurbulence


def yaw_errors(spread: float, count: int) -> list[float | None]:
    """An angle for each of `count` runs, degrees: even quantiles of a normal distribution, with just this `spread`."""
    if not spread:
        return [None] * count
    quantiles = ndtri((np.arange(count) + 0.5) / count) if count > 1 else np.ones(1)
    return list(spread * quantiles / np.sqrt(np.mean(quantiles**2)))


def simulate_rotors(
    brief: Brief, turbines: Sequence[Turbine], seeds: Sequence[int], turbulences: Sequence[float], wake_lag: bool = True
) -> list[list[Runs]]:
    """Statistics by turbulence, rotor and seed. Each seed's gusts are the same at every level, but for their size."""
    site, radii = brief.site, [float(turbine.tip_radius) for turbine in turbines]
    placed = [turbine._replace(hub_height=brief.problem.rotor.hub_height) for turbine in turbines]
    control = Control(wake_lag=1.0 if wake_lag else 1e-6)
    simulators = in_threads(
        lambda one: Simulator(one.solved, one.generator, site.wind_speed, site.air, one.control(control), one.rotor),
        placed,
    )
    step = brief.problem.simulation.time_step or default_step(min(radii), site.wind_speed)

    def in_one_wind(unit: WindField, yaw: float | None) -> list[list[Statistics]]:
        winds = (scaled(unit, turbulence) for turbulence in turbulences)
        return [
            [each.run(field, step=step, yaw=yaw).statistics(site.coverage) for each in simulators] for field in winds
        ]

    yaws, batches = iter(yaw_errors(site.yaw_error, len(seeds))), brief.winds.batches(seeds, max(radii))
    by_seed = [found for winds in batches for found in in_threads(in_one_wind, winds, yaws)]
    return [list(zip(*level, strict=True)) for level in zip(*by_seed, strict=True)]


def mean_of(runs: Runs, rotor: Rotor) -> Simulated:
    known = [one.name for one in fields(Statistics) if getattr(runs[0], one.name) is not None]
    means = {name: np.mean([getattr(run, name) for run in runs], axis=0) for name in known}
    powers = np.array([run.mean_power for run in runs])
    means["cp_energy"] = means["mean_power"] / np.mean(powers / [run.cp_energy for run in runs])
    return Simulated(**means, seed_power=powers, alpha_radius=watched_radius(rotor))


def gain(better: Runs, worse: Runs, whole: Runs | None = None) -> Gain:
    """`gain_in` the energy that the rotors take from the air."""
    return gain_in(*(np.array([run.mean_power for run in runs]) for runs in (better, worse, whole or worse)))


def gain_in(high: np.ndarray, low: np.ndarray, base: np.ndarray) -> Gain:
    """What the energies `high` add to `low`, over `base`, with its interval.

    All met the same winds, so the interval comes from the seed-by-seed differences, by Student's t.
    """
    value = (high - low).sum() / base.sum()
    error = np.std(high - low - value * base, ddof=1) / base.mean() / np.sqrt(len(base))
    reach = stdtrit(len(base) - 1, (1 + CONFIDENCE) / 2) * error
    return Gain(value=value, low=value - reach, high=value + reach)


def try_at_site(brief: Brief, turbines: Sequence[Turbine]) -> list[Trial]:
    seeds, trials = brief.winds.check_seeds, []
    (at_site,) = simulate_rotors(brief, turbines, seeds, [brief.site.turbulence])
    by_level = simulate_rotors(brief, turbines, seeds[:2], TURBULENCE_LEVELS)
    for index, (turbine, runs) in enumerate(zip(turbines, at_site, strict=True)):
        levels = [mean_of(level[index], turbine) for level in by_level]
        curves = {
            key: np.array([getattr(one, key) for one in levels]) for key in ("cp_energy", "cp_mean", "mean_power")
        }
        over = OverTurbulence(turbulence=np.array(TURBULENCE_LEVELS), **curves)
        trials.append(Trial(mean_of(runs, turbine), over))
    return trials
