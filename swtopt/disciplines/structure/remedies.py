"""What would be enough for a blade that does not hold."""

import numpy as np

from swtopt.problem.construction import Construction
from swtopt.problem.machine import protection_of
from swtopt.structure.beam import Structure
from swtopt.structure.materials import MATERIALS
from swtopt.structure.reserve import LoadSpeeds
from swtopt.turbine.turbine import Turbine

_WALL_FACTORS = np.geomspace(1.05, 40, 60)


def _rounded_up(value: float) -> float:
    """To two figures."""
    unit = 10 ** (np.floor(np.log10(value)) - 1)
    return float(np.ceil(value / unit) * unit)


def remedies(construction: Construction, turbine: Turbine, speeds: LoadSpeeds) -> str:
    """A sentence. Each remedy is tried on the same outline, with its own weight and safety factors."""
    own, sections = turbine.structure or Structure(), turbine.sections()

    def used(structure: Structure) -> float:
        other = turbine._replace(structure=structure)
        return float(construction.utilisation(other, other.beam(sections), speeds).max())

    found = [f"a material {_rounded_up(used(own)):g} times as strong"]
    if ends := own.wall_ends:
        walls = (_rounded_up(max(ends) * factor) for factor in _WALL_FACTORS)
        if wall := next((wall for wall in walls if used(own._replace(wall=wall)) <= 1), None):
            found.append(f"a wall of {1000 * wall:g} mm")
    for name, material in MATERIALS.items():
        if material == own.material:
            continue
        words = name.replace("_", " ")
        if own.wall is not None and used(own._replace(material=material)) <= 1:
            found.append(f"{words} with the same wall")
        elif used(own._replace(material=material, wall=None)) <= 1:
            found.append(f"solid {words}")
    comma = "," if len(found) > 1 else ""
    enough = f"For this shape, {', or '.join(found)}{comma} would be enough."
    if protection_of(construction.problem, turbine).kind != "none":
        return enough
    return f"{enough} If the turbine furls or is stopped in strong wind, say so under [protection]."
