"""The power curve, and the year's electrical energy."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from swtopt import defaults
from swtopt.disciplines.base import Discipline, Inputs, Output, from_polars_alone
from swtopt.disciplines.energy.figures import EnergyFigures, energy_figures, must_hold_stall
from swtopt.disciplines.energy.in_conditions import energies, in_conditions
from swtopt.disciplines.energy.parts import YEAR_ROWS, budget_parts, year_panels
from swtopt.errors import InputError
from swtopt.formats.core.document import Part, by_column
from swtopt.formats.core.fields import Positive, key
from swtopt.formats.core.toml import Section
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Limit
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.conditions import Condition, Life
from swtopt.turbine.turbine import Turbine


class PowerLimitKeys(Section):
    min_power_at: tuple[tuple[Positive, Positive], ...] = key(
        (), "Minimum power curve: pairs of steady wind speed, m/s, and electrical power, W", max_length=20
    )
    max_generator_load: Positive = key(
        1.0,
        "With stall protection: maximum rotor torque over the generator's rated torque, in steady wind up to cut-out",
    )


def _power_limits(problem: Any) -> tuple[tuple[float, float], ...]:
    return problem.limits.min_power_at


def stall_limits(basis: DesignBasis) -> list[Limit]:
    """The baselines keep this too: it is a rule of the machine, and not of the blade."""
    limits: Any = basis.problem.limits
    if not must_hold_stall(basis, basis.reference.turbine):
        return []
    return [Limit("max_generator_load", "generator_load", "max", limits.max_generator_load, 0.1)]


def _baseline_energies(basis: DesignBasis, life: Life) -> np.ndarray:
    turbine = basis.reference.turbine
    return np.maximum(energies(basis, in_conditions(turbine, life.conditions, not basis.aerofoils.measured)), 1e-3)


_PARTS = {"yearly_energy": "year", "expected_energy": "expected", "rough_energy": "rough_year", "steady_power": "curve"}
_ROUGH: Output[EnergyFigures] = Output(
    "rough_energy",
    "kWh",
    "Annual electrical energy with leading-edge roughness",
    0.01,
    "min_rough_energy",
    lambda f: f.rough_energy,
)


class Energy(Discipline[EnergyFigures]):
    name, LimitKeys, Figures = "energy", PowerLimitKeys, EnergyFigures
    outputs: Sequence[Output[EnergyFigures]] = (
        Output(
            "yearly_energy", "kWh", "Annual electrical energy", 0.01, "min_yearly_energy", lambda f: f.yearly_energy
        ),
        Output("expected_energy", "kWh", "Mean annual electrical energy over the problem's `[conditions]`", 0.01),
        _ROUGH,
        Output(
            "steady_power",
            "W",
            "Electrical power at the wind speeds of `min_power_at`, or else in the design wind",
            0.01,
        ),
        Output(
            "generator_load", "", "With stall protection: torque over rated torque, at rising wind speeds (an array)"
        ),
    )
    headline = (("Annual electrical energy when clean, kWh", lambda f: f.yearly_energy, "{:,.0f}"),)

    def check(self, problem: CoreProblem) -> None:
        keys = problem.operation
        cut_out = keys.cut_out or defaults.STRONGEST_WIND
        for wind, power in _power_limits(problem):
            if not keys.cut_in < wind < cut_out or power > (keys.rated_power or power):
                raise InputError(
                    f"the least power in {wind:g} m/s (limits.min_power_at) contradicts the turbine's running range or "
                    "its rated power (cut_in, cut_out and rated_power in [operation]). Change one of them",
                    "limits.min_power_at",
                )

    def wanted(self, problem: CoreProblem) -> set[str]:
        stalls = problem.protection.kind == "stall" if problem.protection else problem.generator is not None
        tunes_on_year = problem.generator and "expected_energy" not in problem.objective.names
        needs = {"steady_power": _power_limits(problem), "yearly_energy": tunes_on_year, "generator_load": stalls}
        return super().wanted(problem) | {name for name, needed in needs.items() if needed}

    def limits(self, basis: DesignBasis) -> list[Limit]:
        at_winds = [
            Limit(f"min_power_at {wind:g}", "steady_power", "min", power, 0.01 * power, "W", (index,))
            for index, (wind, power) in enumerate(_power_limits(basis.problem))
        ]
        return super().limits(basis) + at_winds + stall_limits(basis)

    def turbine_options(self, basis: DesignBasis, wanted: Collection[str], fixed_polars: bool) -> Inputs:
        if "rough_energy" in wanted and basis.aerofoils.measured:
            raise from_polars_alone(basis, _ROUGH)
        parts = [part for output, part in _PARTS.items() if output in wanted]
        if "generator_load" in wanted and stall_limits(basis):
            parts.append("overload")
        winds = [wind for wind, _ in _power_limits(basis.problem)] or [basis.site.wind_speed]
        return {"parts": parts, "life": basis.design_life(not fixed_polars), "curve_winds": winds}

    def add_to(self, group: Any, basis: DesignBasis, wanted: Collection[str], rotor: Mapping[str, Any]) -> Inputs:
        inputs = {"curve_winds": group.options["curve_winds"]} if "steady_power" in wanted else {}
        if "expected_energy" in wanted:
            life, weight = group.options["life"], basis.problem.objective.worst_weight
            reference = _baseline_energies(basis, life) if weight else 1.0
            inputs |= {"condition_share": life.shares, "worst_weight": weight, "reference_energy": reference}
            inputs |= {
                f"condition_{name}": [getattr(one, name) for one in life.conditions] for name in Condition._fields
            }
        return inputs

    def assess(self, basis: DesignBasis, turbine: Turbine) -> EnergyFigures:
        return energy_figures(basis, turbine)

    def report(self, problem: CoreProblem, rotors: Sequence[Any], found: Sequence[EnergyFigures | None]) -> list[Part]:
        names, years = [rotor.name for rotor in rotors], [one for one in found if one]
        losses = [
            f"{100 * (1 - year.cut_in_cp / rotor.steady_cp):.1f} % ({rotor.name})"
            for rotor, year in zip(rotors, years, strict=True)
            if rotor.generator is None
        ]
        text = [
            (
                f"The turbine runs from a mean wind speed of {problem.operation.cut_in:g} m/s. Solid lines show the "
                "mean power in turbulence, and dotted lines the power in steady wind. A dotted speed is the stalled "
                "branch, on which a rotor stays if it starts from rest in that wind."
            )
        ]
        if losses:
            text += [f"At cut-in, the lower Reynolds number reduces the steady Cp by: {'; '.join(losses)}."]
        table = by_column(names, years, YEAR_ROWS)
        return [Part("Annual energy production", text, [table], panels=year_panels(years)), *budget_parts(names, years)]
