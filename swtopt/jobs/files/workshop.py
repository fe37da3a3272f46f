"""A turbine's blade as a sheet for the workshop."""

from collections.abc import Sequence

import numpy as np

from swtopt.aerofoil.thickening import is_thickened
from swtopt.entries import Json
from swtopt.formats.export.workshop import WorkshopSheet
from swtopt.rotor.loft import Loft
from swtopt.structure.reserve import shown_reserve
from swtopt.turbine.turbine import Turbine

UNCHECKED = (
    "This sheet gives the shape alone. Before you build the blade, check that it holds: run swtopt serve, and open the "
    "rotor in the Explore tab."
)


def reason_to_wait(converged: bool, xfoil: str | None) -> str:
    """The end of a sentence on why a design should not be built yet. Empty if there is none."""
    if not converged:
        return "the optimisation did not converge"
    return "XFOIL does not confirm its aerofoil" * (xfoil == "disagrees")


def not_yet(reason: str) -> list[str]:
    return [f"Do not build this blade yet: {reason}."] * bool(reason)


def known_faults(summary: Json, name: str) -> list[str]:
    """What the look, design or comparison with this `summary` found against building the rotor `name`."""
    is_design = any(one.get("role") == "design" and one.get("name") == name for one in summary.get("rotors", ()))
    doubt = reason_to_wait(summary.get("converged", True), summary.get("xfoil")) if is_design else ""
    reserve = known_reserve(summary, name)
    if reserve is None or reserve >= 1:
        return not_yet(doubt)
    weak = f"Do not build this blade: its safety reserve is {shown_reserve(reserve):.2f}, and 1 is needed."
    return [weak, *not_yet(doubt)]


def known_reserve(summary: Json, name: str) -> float | None:
    """None if the strength of the rotor `name` was not checked."""
    checks = [summary.get("strength")]
    if summary.get("kind") in ("design", "compare"):
        rotors = [*summary.get("rotors", ()), summary.get("catalogue") or {}]
        checks = [one.get("structure") for one in rotors if one.get("name") == name]
    return min((one["reserve"] for one in checks if one and one.get("reserve") is not None), default=None)


def _aerofoil_names(turbine: Turbine) -> list[str]:
    """From the root outwards. Thickened copies of the first aerofoil go by its name."""
    first = turbine.aerofoils[0]
    shapes = [turbine.aerofoils[index] for index in dict.fromkeys(map(int, turbine.uncorrected.aerofoil))]
    if len(shapes) > 1 and all(is_thickened(one.cst, first.cst) for one in shapes):
        return [f"{first.name}, with its thickness scaled to that of each station"]
    names = list(dict.fromkeys(one.name for one in shapes))
    return names if len(names) <= 4 else [f"{len(names)} shapes, from {names[0]} to {names[-1]} at the tip"]


def workshop_sheet(turbine: Turbine, surface: Loft, notices: Sequence[str]) -> WorkshopSheet:
    """`surface` is the turbine's `loft`."""
    if surface.wall is None and turbine.structure and turbine.structure.wall is not None:
        beam = turbine.beam()
        surface = surface.with_wall(np.asarray(beam.radius), np.asarray(beam.wall))
    root = turbine.root if surface.root_sections else None
    names = _aerofoil_names(turbine)
    return WorkshopSheet(turbine.name, int(turbine.blades), surface, root, turbine.structure, names, notices)
