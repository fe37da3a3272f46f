"""The flat face of a carved blade, which is the aerofoil's lower side."""

import numpy as np

from swtopt.aerofoil.cross_section import SECTION_X
from swtopt.runtime.arrays import Array, namespace

_WIDTHS = np.gradient(SECTION_X)
_FROM_MIDDLE = SECTION_X - 0.5
_SLOPE = _WIDTHS * _FROM_MIDDLE / (_WIDTHS @ _FROM_MIDDLE**2)


def face_angle(lower: Array) -> Array:
    """Degrees by which the straight line that best fits the `lower` side (..., len(SECTION_X)) adds to the twist."""
    xp = namespace(lower)
    return xp.degrees(xp.arctan(lower @ _SLOPE))
