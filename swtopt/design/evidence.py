"""Rotors simulated in the same winds, and what one gains over another."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import t as student

from swtopt.design.setting import Setting
from swtopt.numerics import cores
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.simulation import Simulator, default_step

CONFIDENCE = 0.95
TURBULENCE_LEVELS = (0.0, 0.1, 0.2, 0.3)
_MOST_THREADS = 4  # each holds a wind field

Runs = list[dict[str, Any]]
"""One rotor's statistics, seed by seed."""


def simulate_rotors(
    setting: Setting,
    rotors: Sequence[Rotor],
    seeds: Sequence[int],
    turbulences: Sequence[float],
    threads: int = _MOST_THREADS,
) -> list[list[Runs]]:
    """Statistics by turbulence, rotor and seed. Each seed's gusts are the same at every level, but for their size."""
    problem, reach = setting.problem, max(float(rotor.tip_radius) for rotor in rotors)
    placed = [rotor._replace(hub_height=problem.rotor.hub_height) for rotor in rotors]
    simulators = [Simulator(rotor, problem.site.wind_speed, setting.air) for rotor in placed]

    smallest = min(float(rotor.tip_radius) for rotor in rotors)
    step = problem.simulation.time_step or default_step(smallest, problem.site.wind_speed)

    def in_one_wind(seed: int) -> list[list[dict[str, Any]]]:
        unit = setting.unit_wind(seed, reach)
        mean = unit.velocity.mean(axis=0)
        fields = (unit._replace(velocity=mean + turbulence * (unit.velocity - mean)) for turbulence in turbulences)
        return [
            [each.run(field, step=step).statistics(problem.site.coverage) for each in simulators] for field in fields
        ]

    with ThreadPoolExecutor(min(cores(), threads)) as pool:
        by_seed = list(pool.map(in_one_wind, seeds))
    return [[list(runs) for runs in zip(*level, strict=True)] for level in zip(*by_seed, strict=True)]


def mean_of(runs: Runs) -> dict[str, Any]:
    """Means over the seeds, with `cp_energy` as all the energy over all that was available."""
    means = {key: np.mean([run[key] for run in runs], axis=0) for key in runs[0]}
    available = np.mean([run["mean_power"] / run["cp_energy"] for run in runs])
    return means | {"cp_energy": means["mean_power"] / available, "seed_power": [run["mean_power"] for run in runs]}


def gain(better: Runs, worse: Runs, whole: Runs | None = None) -> dict[str, float]:
    """The energy that `better` adds to `worse`, over that of `whole` (by default `worse`), with its interval.

    Both met the same winds, so the interval comes from the seed-by-seed differences, by Student's t.
    """
    high, low, base = (np.array([run["mean_power"] for run in runs]) for runs in (better, worse, whole or worse))
    value = (high - low).sum() / base.sum()
    error = np.std(high - low - value * base, ddof=1) / base.mean() / np.sqrt(len(base))
    reach = student.ppf((1 + CONFIDENCE) / 2, len(base) - 1) * error
    return {"value": value, "low": value - reach, "high": value + reach}


class Check(NamedTuple):
    """One rotor's runs in the check's winds."""

    at_site: Runs
    by_level: list[Runs]
    """At each of `TURBULENCE_LEVELS`, in the first two winds."""


def check_rotors(setting: Setting, rotors: Sequence[Rotor], threads: int = _MOST_THREADS) -> list[Check]:
    """Rotors of one size meet the same winds whether they are checked together or apart."""
    (at_site,) = simulate_rotors(setting, rotors, setting.check_seeds, [setting.turbulence], threads)
    curves = simulate_rotors(setting, rotors, setting.check_seeds[:2], TURBULENCE_LEVELS, threads)
    return [Check(runs, [level[index] for level in curves]) for index, runs in enumerate(at_site)]


def add_simulations(entries: Sequence[dict[str, Any]], checks: Sequence[Check]) -> None:
    """Put each rotor's check into its entry of the result, with its gain over the first."""
    for index, (entry, check) in enumerate(zip(entries, checks, strict=True)):
        entry["simulated"] = mean_of(check.at_site)
        if index:
            entry["gain"] = gain(check.at_site, checks[0].at_site)
        levels = [mean_of(runs) for runs in check.by_level]
        curves = {key: [level[key] for level in levels] for key in ("cp_energy", "cp_mean", "mean_power")}
        entry["over_turbulence"] = {"turbulence": TURBULENCE_LEVELS} | curves


def simulation_summary(setting: Setting) -> dict[str, Any]:
    return {
        "turbulence": setting.turbulence,
        "seeds": setting.check_seeds,
        "duration": setting.problem.simulation.duration,
        "confidence": CONFIDENCE,
    }
