"""The blade's surface, as sections in space.

x points downwind, y lies in the rotor's plane towards the trailing edge, and z runs along the span from the axis. Seen
from upwind the rotor turns clockwise. Lengths are in metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from swtopt import defaults
from swtopt.aerofoil.shape import Aerofoil, cosine_spacing
from swtopt.rotor.blade import Blade

POINTS_PER_SIDE = 101


@dataclass(frozen=True, eq=False)
class Loft:
    radius: np.ndarray
    chord: np.ndarray
    twist: np.ndarray
    """Degrees, with the pitch."""
    outlines: np.ndarray
    """(sections, points, 2): each at unit chord, in Selig order."""
    axis: float
    """The x/c on the chord line about which the sections twist."""

    def placed(self, chordwise: np.ndarray) -> np.ndarray:
        """Unit-chord points (sections or 1, points, 2) as (sections, points, 3) in space."""
        angle = np.radians(self.twist)[:, None]
        along, up = self.chord[:, None] * (chordwise[..., 0] - self.axis), self.chord[:, None] * chordwise[..., 1]
        x, y = along * np.sin(angle) + up * np.cos(angle), along * np.cos(angle) - up * np.sin(angle)
        return np.stack(np.broadcast_arrays(x, y, self.radius[:, None]), axis=-1)

    @property
    def points(self) -> np.ndarray:
        return self.placed(self.outlines)

    def refined(self, steps: int) -> "Loft":
        """With `steps` sections to each interval, on shape-preserving cubics through the given ones."""
        count = len(self.radius)
        radius = np.interp(np.arange((count - 1) * steps + 1) / steps, np.arange(count), self.radius)
        chord, twist, outlines = (
            PchipInterpolator(self.radius, one)(radius) for one in (self.chord, self.twist, self.outlines)
        )
        return Loft(radius, chord, twist, outlines, self.axis)


def even_outline(coordinates: np.ndarray) -> np.ndarray:
    """The aerofoil's own coordinates, not its CST form, on one cosine spacing for every section."""
    nose, x = np.argmin(coordinates[:, 0]), cosine_spacing(POINTS_PER_SIDE)
    sides = []
    for side in (coordinates[nose::-1], coordinates[nose:]):
        share = (side[:, 0] - side[0, 0]) / (side[-1, 0] - side[0, 0])
        share, kept = np.unique(np.maximum.accumulate(share), return_index=True)
        sides.append(np.column_stack([x, PchipInterpolator(np.sqrt(share), side[kept, 1])(np.sqrt(x))]))
    return np.concatenate([sides[0][::-1], sides[1][1:]])


def loft(blade: Blade, aerofoils: Sequence[Aerofoil], pitch: float = 0.0, axis: float = defaults.PITCH_AXIS) -> Loft:
    outlines = np.array([even_outline(aerofoil.coordinates) for aerofoil in aerofoils])
    return Loft(blade.radius, blade.chord, blade.twist + pitch, outlines[blade.aerofoil], axis)
