"""How much of one given rotor's gain over another is due to its generator's setting, its blade and its aerofoil."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swtopt.analysis.expectation import GainParts, same_aerofoil
from swtopt.disciplines.energy.in_conditions import energies, in_conditions, peak_of
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.turbine import Turbine

_SETTINGS, _PITCHES = (np.log(0.4), np.log(2.5)), (-7.0, 7.0)


def _as_set_and_best(
    basis: DesignBasis, turbine: Turbine, computed: bool, repitch: bool = False
) -> tuple[float, float]:
    """Its mean annual energy over the conditions, as it is and at the best setting, kWh."""
    life, generator = basis.life(computed), turbine.drive[0]
    states = in_conditions(turbine, life.conditions, computed)

    def energy(setting: float = 0.0, pitch: float = 0.0) -> float:
        scalable: Any = generator
        changes = {"generator": scalable.scaled(np.exp(setting))} if setting else {}
        return float(energies(basis, states, pitch=turbine.pitch + pitch, **changes) @ life.shares)

    as_set = energy()
    pitch, best = peak_of(lambda pitch: energy(pitch=pitch), _PITCHES, 0.2) if repitch else (0.0, as_set)
    if hasattr(generator, "scaled"):
        best = max(best, peak_of(lambda setting: energy(setting, pitch), _SETTINGS, 0.04)[1])
    return as_set, best


def gain_parts(
    basis: DesignBasis, turbines: Sequence[Turbine], gains: Sequence[float], computed: bool
) -> list[GainParts]:
    """For each rotor after the first, whose expected `gains` these are.

    The setting's part is what goes if both get their best settings. The aerofoil's is what goes if the blade then gets
    the first one's aerofoil, at the pitch that suits that. The rest is the blade's.
    """
    first, found = turbines[0], []
    base, best_base = _as_set_and_best(basis, first, computed)
    for turbine, gain in zip(turbines[1:], gains, strict=True):
        as_set, best = _as_set_and_best(basis, turbine, computed)
        setting, aerofoil = as_set / base - best / best_base, 0.0
        if computed and not same_aerofoil(turbine, first):
            swapped = turbine._replace(aerofoils=first.aerofoils[:1] * len(turbine.aerofoils))
            aerofoil = (best - _as_set_and_best(basis, swapped, computed, repitch=True)[1]) / best_base
        found.append(GainParts(setting=setting, blade=gain - setting - aerofoil, aerofoil=aerofoil))
    return found
