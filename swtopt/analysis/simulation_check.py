"""Turbines put to the proof: simulated in the design wind and over the year, with their gains."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from swtopt.analysis.assessment import Assessment, SimulatedRotor
from swtopt.analysis.expectation import Lives, draw_lives
from swtopt.analysis.gains import (
    DesignWindRuns,
    SimulationPlan,
    gain,
    gain_in,
    mean_of,
    over_turbulence,
)
from swtopt.analysis.year_check import SimulatedYear, simulated_years
from swtopt.errors import InputError, warn
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.turbine import Turbine


class SimulationCheck(NamedTuple):
    rotors: tuple[SimulatedRotor, ...]
    plan: SimulationPlan
    energies: list[np.ndarray]
    """What the simulated gains are in, for each rotor and seed."""
    lives: Lives


def _years(basis: DesignBasis, turbines: Sequence[Turbine], why_none: str = "") -> list[SimulatedYear]:
    years = simulated_years(basis, turbines)
    if not years[0].energy > 0:
        raise InputError(f"{turbines[0].name} yields no energy, so the others cannot be compared with it. {why_none}")
    return years


def expected_lives(basis: DesignBasis, turbines: Sequence[Turbine], years: Sequence[SimulatedYear] = ()) -> Lives:
    """With only the simulations that correct them, which are run here unless their `years` are given."""
    years = years or _years(basis, turbines)
    given = [turbine.name for turbine in turbines if not turbine.has_computed_polars]
    if given:
        warn(
            f"{given[0]} has given polars, which cannot be made rough. So the expected gain covers the error of "
            "pitch, the wind fields and the wake, but not the surface, the shape or the polars."
        )
    return draw_lives(basis, turbines, years, computed=not given)


def check_in_design_wind(
    basis: DesignBasis, turbines: Sequence[Turbine], assessed: Sequence[Assessment]
) -> list[SimulatedRotor]:
    """Each rotor with its gain in shaft energy over the first. An aerofoil study also gets that with no lag."""
    simulated = DesignWindRuns(basis, turbines)
    runs, levels = simulated.run(), over_turbulence(simulated)
    settled = simulated.run(wake_lag=False) if basis.problem.is_aerofoil_study else None
    return [
        SimulatedRotor(
            **vars(one),
            simulated=mean_of(runs[index], turbines[index]),
            gain=gain(runs[index], runs[0]) if index else None,
            gain_without_lag=gain(settled[index], settled[0]) if settled and index else None,
            over_turbulence=levels[index],
        )
        for index, one in enumerate(assessed)
    ]


def check_by_simulation(
    basis: DesignBasis, turbines: Sequence[Turbine], assessed: Sequence[Assessment]
) -> SimulationCheck:
    """Under a real generator, simulated gains are in the year's electrical energy: the design wind would mislead.

    Under a bare torque gain they are in the design wind's shaft energy.
    """
    years, plan = _years(basis, turbines, " ".join(assessed[0].warnings[:1])), SimulationPlan.of(basis)
    simulated, lives = check_in_design_wind(basis, turbines, assessed), expected_lives(basis, turbines, years)
    energies = [one.simulated.seed_power for one in simulated]
    if any(turbine.torque_gain is None for turbine in turbines):
        energies, plan = [year.seed_energy for year in years], replace(plan, gain_in="yearly_energy")
    designed = [one for one in simulated if one.role == "design"]
    best = max(designed or simulated, key=lambda one: one.disciplines["energy"].overall_cp)
    rotors = []
    for one, energy, year, expected in zip(simulated, energies, years, lives.rotors, strict=True):
        doubts = one.disciplines["energy"].beside_tested() if one is best else []
        warnings = (*one.warnings, *(f"{one.name}: {text}" for text in (*doubts, *year.warnings(plan.duration))))
        gained = None if one is simulated[0] else gain_in(energy, energies[0], energies[0])
        rotors.append(replace(one, gain=gained, simulated_year=year, expected=expected, warnings=warnings))
    return SimulationCheck(tuple(rotors), plan, energies, lives)
