"""A sheet to print for the workshop, and its table of stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from swtopt.formats.core.document import Drawing, Table, filled_template
from swtopt.formats.core.output import csv_text
from swtopt.formats.export.carving import Carving, carving, plank_warnings
from swtopt.formats.export.drawings import measures_diagram, planform, plank_diagram, rotor_view
from swtopt.formats.structure_keys import RootKeys, StructureKeys
from swtopt.rotor.blade_root import BladeRoot
from swtopt.rotor.loft import Loft
from swtopt.structure.beam import Structure

_MEASURES = ("radius", "chord", "twist", "thickness", "width", "drop", "setback", "nose_depth")
_PLANK_MEASURES = ("radius", "width", "drop", "thickness")
_PLANK_DEFINITIONS = (
    "Lay the plank with its upwind face on top. Its front edge is the leading edge, and stays straight. The radius is "
    "measured from the rotor's axis.",
    "Mark the width from the front edge, and saw along those marks. On the sawn edge, mark the drop below the top. "
    "Carve a flat face from the top of the front edge down to that line.",
    "Carve the back until the blade has its thickness, at right angles to that face. Then shape the aerofoil. Join the "
    "marks of one station to those of the next by straight lines.",
)
_DEFINITIONS = (
    "Lay the blank with its upwind face on top. The radius is measured from the rotor's axis.",
    "The width is that of the whole section in the rotor's plane. The drop is how far the trailing edge lies below the "
    "leading edge, and not below the top; a negative drop is a rise. The twist includes the pitch.",
    (
        "The setback and the nose depth (the depth of the leading edge) place each section in the blank. The "
        "thickness is measured at right angles to the chord."
    ),
)


@dataclass(frozen=True, eq=False)
class WorkshopSheet:
    """For the blade whose surface is `loft`. `notices` stand at the top of the sheet."""

    name: str
    blades: int
    loft: Loft
    root: BladeRoot | None = None
    structure: Structure | None = None
    aerofoils: Sequence[str] = ()
    notices: Sequence[str] = ()

    @cached_property
    def stations(self) -> Carving:
        return carving(self.loft)

    @property
    def measures(self) -> tuple[str, ...]:
        return _PLANK_MEASURES if self.loft.plank else _MEASURES

    @property
    def definitions(self) -> tuple[str, ...]:
        return _PLANK_DEFINITIONS if self.loft.plank else _DEFINITIONS

    @property
    def diagram(self) -> Drawing:
        return plank_diagram() if self.loft.plank else measures_diagram()

    @property
    def blank(self) -> str:
        """Its length, width and thickness, each rounded up."""
        return " × ".join(f"{ceil(round(size, 6)):,}" for size in self.stations.blank) + " mm"

    @property
    def root_size(self) -> str:
        return RootKeys.of(self.root).described if self.root else ""

    def _walls(self) -> list[float | None]:
        """None where the two walls meet. Empty for a solid blade."""
        if (walls := self.stations.wall) is None:
            return []
        return [wall if 2 * wall < room else None for wall, room in zip(walls, self.stations.thickness, strict=True)]

    def _root_text(self) -> str:
        if self.root is None:
            return "None is given. The blade starts at the first station."
        start, straight, blended = 1000 * self.loft.radius[[0, 1, self.loft.root_sections]]
        if self.loft.plank:
            return (
                f"{self.root_size.capitalize()}. Leave it uncarved up to radius {straight:,.0f} mm, and blend it into "
                f"station 1 at {blended:,.0f} mm. Cut its inner end to a point of {360 / self.blades:.0f}° on the "
                f"axis, and clamp the blades between two plates of {straight:,.0f} mm radius. The plates and their "
                "bolts are not checked."
            )
        flat = " (width by thickness)" * bool(self.root.rectangular)
        return (
            f"{self.root_size.capitalize()}{flat}. It is straight from radius {start:,.0f} to "
            f"{straight:,.0f} mm, and blends into station 1 at {blended:,.0f} mm. Its centre has a setback of "
            "{:.0f} mm and a depth of {:.0f} mm. No bolt holes are shown.".format(*self.stations.axis_place)
        )

    def _blank_text(self) -> str:
        if self.loft.plank is None:
            start = 1000 * self.loft.radius[0]
            return (
                f"{self.blank} (length, width, thickness), with nothing to spare. It starts at radius {start:,.0f} mm."
            )
        sizes = 1000 * np.array([self.loft.radius[-1], *self.loft.plank])
        text = "A plank of {:,.0f} × {:.0f} × {:.0f} mm (length from the axis, width, thickness).".format(*sizes)
        return " ".join([text, *plank_warnings(self.loft)])

    def facts(self) -> list[tuple[str, str]]:
        count = f"{self.blades} blade{'s' * (self.blades != 1)}"
        found = {
            "Rotor": f"{count}. It turns clockwise, seen from upwind.",
            "Material": self.structure and f"{StructureKeys.of(self.structure).described.capitalize()}.",
            "Aerofoil": self.aerofoils and f"{', '.join(self.aerofoils)}.",
            "Blank": self._blank_text(),
            "Root": self._root_text(),
        }
        return [(title, str(words)) for title, words in found.items() if words]

    def table(self) -> Table:
        columns = {"Station": [str(number + 1) for number in range(len(self.stations.radius))]}
        for name in self.measures:
            values, unit = getattr(self.stations, name), "degrees" if name == "twist" else "mm"
            digits = int(name != "radius" or not np.allclose(values, values.round(), atol=0.05, rtol=0))
            title = "Drop from nose" if name == "drop" and not self.loft.plank else name.replace("_", " ").capitalize()
            columns[f"{title}, {unit}"] = [f"{one:z,.{digits}f}" for one in values]
        if walls := self._walls():
            columns["Wall, mm"] = ["solid" if wall is None else f"{wall:.1f}" for wall in walls]
        return Table(list(columns), list(zip(*columns.values(), strict=True)))

    def csv(self) -> str:
        columns: dict[str, Sequence[float | None]] = {"station": range(1, len(self.stations.radius) + 1)}
        for name in self.measures:
            columns[f"{name}_{'deg' if name == 'twist' else 'mm'}"] = getattr(self.stations, name).round(3) + 0.0
        if walls := self._walls():
            columns["wall_mm"] = [wall and round(wall, 3) for wall in walls]
        return csv_text(columns)

    def html(self) -> str:
        rotor, plan = rotor_view(self.loft, self.blades), planform(self.loft, self.stations)
        return filled_template("swtopt.formats.export", "workshop.html", sheet=self, rotor=rotor, planform=plan)


def workshop_files(sheet: WorkshopSheet) -> dict[str, str]:
    return {"workshop.html": sheet.html(), "stations.csv": sheet.csv()}
