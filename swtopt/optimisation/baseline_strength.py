"""A baseline that holds, and what is asked of a design where none does."""

from contextlib import suppress

import numpy as np

from swtopt.analysis.setting import with_best_setting
from swtopt.entries import Json
from swtopt.errors import InputError, warn
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.geometry import planform_area
from swtopt.structure.materials import MATERIALS

_RATIO_STEP, _WITHIN_REACH = 0.5, 0.6
_AS_STRONG = 0.995  # so that the blade itself keeps the margin that the optimiser adds


def _strong_variant(basis: DesignBasis) -> DesignBasis | None:
    """Itself if its baseline holds, or else the same with the first slower and wider Glauert blade that does."""
    problem, tuning = basis.problem, basis.rotors.tuning
    if basis.construction.holds(basis.reference.turbine):
        return basis
    may_be_wider = "tip_speed_ratio" in problem.variables.free or problem.generator
    slowest = problem.limits.tip_speed_ratio[0] if may_be_wider else tuning.tip_speed_ratio
    for ratio in np.arange(tuning.tip_speed_ratio - _RATIO_STEP, slowest - 1e-9, -_RATIO_STEP):
        with suppress(InputError):  # the rotor settles nowhere
            slower = basis.tuned(tuning._replace(tip_speed_ratio=float(ratio)))
            area = planform_area(slower.rotors.radius, slower.reference.turbine.chord)
            if area > (problem.limits.max_planform or np.inf):
                return None
            slower = with_best_setting(slower, finely=False) if problem.generator else slower
            if slower.construction.holds(slower.reference.turbine):
                return slower
    return None


def _why_none_holds(basis: DesignBasis) -> str:
    problem, limits = basis.problem, basis.problem.limits
    against = [f"limits.max_section_thickness {limits.max_section_thickness:g}"]
    against.append(f"limits.max_planform {limits.max_planform:g}" if limits.max_planform else "limits.tip_speed_ratio")
    others: dict[str, Json] = {f'structure.material = "{name}"': {"structure.material": name} for name in MATERIALS}
    hollow: Json = {"structure.wall": "sized"}
    if not problem.structure.plank:  # which is solid
        if problem.structure.value.material != MATERIALS["timber"]:
            others['structure.wall = "sized"'] = hollow
        strongest = hollow | {"structure.material": "glass_unidirectional"}
        others['structure.material = "glass_unidirectional" and wall = "sized"'] = strongest
    if not problem.protection or problem.protection.kind == "none":
        others['protection.kind = "furling" and furl_wind = 10'] = {"protection": {"kind": "furling", "furl_wind": 10}}
    enough = [
        text
        for text, changes in others.items()
        if (other := problem.changed(changes)).model_dump() != problem.model_dump()
        and _strong_variant(DesignBasis(other, basis.aerofoils.source).tuned(basis.rotors.tuning))
    ]
    return (
        f"In {problem.structure.described}, no Glauert blade of this size keeps limits.min_reserve "
        f"{limits.min_reserve:g} within {' and '.join(against)}."
    ) + f" One does with {', or with '.join(enough)}." * bool(enough)


def with_strong_baseline(basis: DesignBasis) -> DesignBasis:
    """If no Glauert blade holds but one comes near, an optimised blade still may."""
    tuning, found = basis.rotors.tuning, _strong_variant(basis)
    if found is None:
        basis = basis.tuned(tuning := tuning._replace(lasts=False))
        if found := _strong_variant(basis):
            warn(
                f"No Glauert blade lasts the {basis.problem.structure.life:g} years of structure.life at this site, so "
                "the life is not limited. Furl or stop in a lower wind, or choose a stronger material."
            )
    if found:
        if found.rotors.tuning.tip_speed_ratio != tuning.tip_speed_ratio and not basis.problem.generator:
            warn(
                f"No Glauert blade for tip speed ratio {tuning.tip_speed_ratio:g} holds, so the baseline is the wider "
                f"one for {found.rotors.tuning.tip_speed_ratio:g}."
            )
        return found
    warn(_why_none_holds(basis))
    within_reach = basis.construction.reserve_of(basis.reference.turbine) > _WITHIN_REACH * basis.construction.reserve
    return basis if within_reach else no_weaker_than_baseline(basis) or basis


def with_rules_for_own_blade(basis: DesignBasis) -> DesignBasis:
    """Its sections are thickened only for a new outline, and only if it does not hold or must fit into a plank."""
    if "chord" not in basis.problem.variables.free:
        return no_weaker_than_baseline(basis) or basis
    is_needed = bool(basis.problem.structure.plank) or not basis.construction.holds(basis.reference.turbine)
    return basis.tuned(basis.rotors.tuning._replace(thickens_own=is_needed))


def no_weaker_than_baseline(basis: DesignBasis) -> DesignBasis | None:
    """With the plain baseline's reserve in place of 1. None if that holds, or if the problem asks for its own."""
    if "min_reserve" in basis.problem.limits.model_dump(exclude_defaults=True) or basis.rotors.tuning.reserve:
        return None
    if basis.construction.holds(basis.reference.turbine):
        return None
    if basis.aerofoils.own:
        warn(
            "Your blade does not hold, and no blade that was tried with what is free does. So the design is only kept "
            "no weaker than yours."
        )
        reserve = min(_AS_STRONG * basis.construction.reserve_of(basis.reference.turbine), basis.construction.reserve)
        return basis.tuned(basis.rotors.tuning._replace(reserve=reserve, lasts=False))
    warn(
        "No blade that was tried keeps a safety reserve of 1, so the design is only kept no weaker than a Glauert "
        "blade whose sections are not thickened."
    )
    return basis.tuned(basis.rotors.tuning._replace(reserve=basis.rotors.unthickened_reserve(basis.reference)))
