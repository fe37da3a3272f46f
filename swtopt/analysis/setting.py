"""The generator's setting at which a Glauert baseline does best, and what another setting asks of its owner."""

from contextlib import suppress
from typing import Any

import numpy as np

from swtopt.disciplines.energy import stall_limits
from swtopt.disciplines.energy.figures import greatest_load, year_of
from swtopt.disciplines.energy.in_conditions import energies, in_conditions, peak_of
from swtopt.errors import InputError, warn
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.control import gain_for_ratio
from swtopt.turbine.generator import setting_of
from swtopt.turbine.mismatch import setting_text
from swtopt.turbine.turbine import Turbine

_TRIED, _RETREATS = 13, 3


def _best_setting(basis: DesignBasis, low: float, high: float) -> float:
    """By a scan: a generator that is far off gives no power, and so no gradient to follow."""
    limit, ranks = min((one.limit for one in stall_limits(basis)), default=np.inf), {}
    for setting in np.geomspace(low, high, _TRIED):
        with suppress(InputError):  # the rotor settles nowhere
            turbine = basis.rotors.equipped(basis.reference.turbine, setting)
            excess = max((greatest_load(basis, turbine) or 0) - limit, 0)
            ranks[float(setting)] = (-excess, float(year_of(basis, turbine, quick=True).budget.terminals))
    if not ranks:
        warn(f"{basis.reference.turbine.name} runs at none of limits.generator_setting, so its generator is not tuned.")
    return max(ranks, key=ranks.__getitem__, default=1.0)


def _with_best_gain(basis: DesignBasis) -> DesignBasis:
    """Under a bare torque gain: the same blade, at the tip speed ratio that is best for the problem's objective.

    In gusts that is above the ratio that it was drawn for.
    """
    problem, turbine, site = basis.problem, basis.reference.turbine, basis.site
    computed, names = not basis.aerofoils.is_measured(basis.reference.cst), problem.objective.names
    life = basis.design_life(computed)
    states = in_conditions(turbine, life.conditions, computed) if "expected_energy" in names else [turbine]

    def merit(ratio: float) -> float:
        held: dict[str, Any] = {
            "torque_gain": gain_for_ratio(turbine.solved, site.wind_speed, ratio, site.air),
            "tip_speed_ratio": ratio,
        }
        if "expected_energy" in names:
            return float(energies(basis, states, **held) @ life.shares)
        return float(
            energies(basis, states, **held)[0]
            if "yearly_energy" in names
            else basis.response(turbine._replace(**held)).cp
        )

    drawn, (slowest, fastest) = basis.rotors.tuning.tip_speed_ratio, problem.limits.tip_speed_ratio
    ratio, _ = peak_of(merit, (max(0.85 * drawn, min(slowest, drawn)), min(1.4 * drawn, max(fastest, drawn))), 0.05)
    for tried in np.linspace(ratio, drawn, _RETREATS, endpoint=False):
        tuned = basis.tuned(basis.rotors.tuning._replace(running_ratio=float(tried)))
        if tuned.construction.holds(tuned.reference.turbine) or not basis.construction.holds(turbine):
            break
    else:
        tried, tuned = drawn, basis
    if tried != ratio:
        warn(
            f"{turbine.name} would yield most at tip speed ratio {ratio:.2f}, but does not hold there. It runs at "
            f"{tried:.2f}, so a gain over it is partly one of strength."
        )
    return tuned


def with_best_setting(basis: DesignBasis, finely: bool = True) -> DesignBasis:
    """If the problem does not free the speed, no rotor is tuned. Before an optimiser, `finely` is not needed."""
    problem = basis.problem
    if "tip_speed_ratio" not in problem.variables.free:
        return basis
    if problem.generator is None:
        return _with_best_gain(basis)
    low, high = problem.limits.generator_setting
    setting, step = _best_setting(basis, low, high), (high / low) ** (1 / (_TRIED - 1))
    if finely:
        setting = _best_setting(basis, max(setting / step, low), min(setting * step, high))
    return basis.tuned(basis.rotors.tuning._replace(setting=setting))


def generator_change(given: DesignBasis, turbine: Turbine) -> str | None:
    """What must be done to the generator that the problem gives, if the turbine has it at another setting."""
    keys, generator = given.problem.generator, turbine.drive[0]
    if keys is None or not keys.is_set:
        return None
    setting = setting_of(generator, given.rotors.generator)
    if round(100 * setting) == 100:
        return None
    return f"This rotor needs a change to the generator that you gave. {setting_text(generator, setting)}."
