"""A section as it lies in the plank from which it is carved.

The plank's upwind face is on top. Every section touches its front edge, so the leading edge is straight. The flat face
runs from the top of that edge down to the trailing edge.
"""

from typing import NamedTuple

from swtopt.aerofoil.cross_section import SECTION_X
from swtopt.aerofoil.flat_face import face_angle
from swtopt.runtime.arrays import namespace
from swtopt.runtime.numerics import Array

STATIONS = 6
"""At which a blade from a plank is marked out. It is straight between them."""
MOST_STATIONS = 8
"""A blade that has no more than these is marked out at its own."""


class InPlank(NamedTuple):
    """In metres, for each section."""

    width: Array
    drop: Array
    """Of the trailing edge below the upwind face."""
    depth: Array
    """That it takes from the upwind face."""
    nose: Array
    """(sections, 2): how far the chord line's front end lies below that face, and behind the front edge."""


def _greatest(values: Array) -> Array:
    xp = namespace(values)
    return xp.take_along_axis(values, xp.argmax(values, axis=-1, keepdims=True), axis=-1)[..., 0]


def in_plank(chord: Array, twist: Array, sides: Array) -> InPlank:
    """For `twist` in degrees, and `sides` (sections, 2, len(SECTION_X)) at unit chord.

    A section lies deeper than its flat face asks if it would otherwise stand out of the top.
    """
    xp = namespace(chord, twist, sides)
    sin, cos = (turn(xp.radians(twist))[:, None, None] for turn in (xp.sin, xp.cos))
    down, back = (
        (chord[:, None, None] * one).reshape(len(chord), -1)
        for one in (SECTION_X * sin + sides * cos, SECTION_X * cos - sides * sin)
    )
    front, tail = _greatest(-back), down[:, -1]
    width = front + _greatest(back)
    face_drop = width * xp.tan(xp.radians(twist + face_angle(sides[:, 1])))
    top = _greatest(xp.concatenate([-down, (face_drop - tail)[:, None]], axis=1))
    return InPlank(width, top + tail, top + _greatest(down), xp.stack([top, front], axis=-1))
