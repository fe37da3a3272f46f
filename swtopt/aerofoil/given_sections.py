"""The sections of an existing blade, as a design changes them."""

from typing import NamedTuple

from swtopt.aerofoil.cross_section import cst_sides
from swtopt.aerofoil.thickening import scaled_thickness
from swtopt.runtime.numerics import Array
from swtopt.runtime.stages import stage


class GivenSections(NamedTuple):
    """The design's `cst` stands for the first section. Its change from that is added to each of the others."""

    shapes: Array
    """(sections, 18)."""
    follows: Array
    """(sections,): 1 for an aerofoil, and 0 for a round section, which stays as it is."""
    thickening_shares: Array
    """(sections, STEPS): how much of each element of `thickening` is added to a section's factor on thickness."""
    blend: Array
    """(stations, sections): each section's share in the beam at each station."""
    misfit: Array
    """(sections, 2, len(SECTION_X)): its own ordinates, less those of its CST form."""


@stage(light=True)
def changed_shapes(given: GivenSections, cst: Array, thickening: Array | None) -> Array:
    shapes = given.shapes + given.follows[:, None] * (cst - given.shapes[0])
    return shapes if thickening is None else scaled_thickness(shapes, 1 + given.thickening_shares @ thickening)


@stage(light=True)
def changed_sides(given: GivenSections, cst: Array, thickening: Array | None) -> Array:
    """(stations, 2, len(SECTION_X))."""
    sides = cst_sides(changed_shapes(given, cst, thickening)) + given.misfit
    return (given.blend @ sides.reshape(len(sides), -1)).reshape(-1, *sides.shape[1:])
