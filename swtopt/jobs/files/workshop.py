"""A turbine's blade as a sheet for the workshop."""

from collections.abc import Sequence

from swtopt.aerofoil.thickening import is_thickened, name_without_thickness
from swtopt.formats.export.workshop import WorkshopSheet
from swtopt.rotor.loft import Loft
from swtopt.turbine.turbine import Turbine


def _aerofoil_names(turbine: Turbine) -> list[str]:
    """From the root outwards. Thickened copies of the first aerofoil go by its name."""
    first = turbine.aerofoils[0]
    shapes = [turbine.aerofoils[index] for index in dict.fromkeys(map(int, turbine.aerofoil))]
    if len(shapes) > 1 and all(is_thickened(one.cst, first.cst) for one in shapes):
        return [f"{name_without_thickness(first.name)}, with its thickness scaled to that of each station"]
    names = list(dict.fromkeys(one.name for one in shapes))
    return names if len(names) <= 4 else [f"{len(names)} shapes, from {names[0]} to {names[-1]} at the tip"]


def workshop_sheet(turbine: Turbine, surface: Loft, notices: Sequence[str]) -> WorkshopSheet:
    """`surface` is the turbine's `loft`."""
    root = turbine.root if surface.root_sections else None
    names = _aerofoil_names(turbine)
    return WorkshopSheet(turbine.name, int(turbine.blades), surface, root, turbine.structure, names, notices)
