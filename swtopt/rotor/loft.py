"""The blade's surface, as sections in space.

x points downwind, y lies in the rotor's plane towards the trailing edge, and z runs along the span from the axis. Seen
from upwind the rotor turns clockwise. Lengths are in metres.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.interpolate import PchipInterpolator

from swtopt.aerofoil.shape import Aerofoil, cosine_spacing, outline
from swtopt.rotor.blade_root import ROOT_BLEND, ROOT_SECTIONS, Sections, blend_share
from swtopt.rotor.plank import in_plank

POINTS_PER_SIDE = 101
_EASED = 0.5  # of the way between two stations, over which one aerofoil turns into the next


def sides_of(outlines: np.ndarray) -> np.ndarray:
    """(sections, 2, POINTS_PER_SIDE): the upper and the lower ordinates of even outlines, from nose to tail."""
    nose = POINTS_PER_SIDE - 1
    return np.stack([outlines[:, nose::-1, 1], outlines[:, nose:, 1]], axis=1)


@dataclass(frozen=True, eq=False)
class Loft:
    radius: np.ndarray
    chord: np.ndarray
    twist: np.ndarray
    """Degrees, with the pitch."""
    outlines: np.ndarray
    """(sections, points, 2): each at unit chord, in Selig order."""
    axis: np.ndarray
    """For each section, the x/c on its chord line about which it twists."""
    wall: np.ndarray | None = None
    """For each section of a hollow blade."""
    root_sections: int = 0
    """How many of the first sections are the root's."""
    stations: np.ndarray | None = None
    """The indices of the sections that describe the blade, if others only fill in between them."""
    plank: tuple[float, float] | None = None
    """Width and depth. The sections then lie in that plank, which is centred on the span's axis."""

    def placed(self, chordwise: np.ndarray) -> np.ndarray:
        """Unit-chord points (sections or 1, points, 2) as (sections, points, 3) in space."""
        if self.plank is None:
            return self._about_axis(chordwise)
        noses = in_plank(self.chord, self.twist, sides_of(self.outlines)).nose - np.array(self.plank[::-1]) / 2
        shift = noses - self._about_axis(np.zeros((1, 1, 2)))[:, 0, :2]
        shift[: self.root_sections] = 0  # `blended_in_plank` has placed these
        return self._about_axis(chordwise) + np.pad(shift, ((0, 0), (0, 1)))[:, None]

    def blended_in_plank(self) -> "Loft":
        """With each point of the root between its first section and the first aerofoil, and so within the plank."""
        if self.plank is None or not (count := self.root_sections):
            return self
        block, aerofoil = self.points[[0, count], :, 1::-1] / self.chord[0] + [0.5, 0]
        share = blend_share((self.radius[:count] - self.radius[0]) / (self.radius[count] - self.radius[0]))
        chord, twist, outlines, axis = map(np.array, (self.chord, self.twist, self.outlines, self.axis))
        chord[:count], twist[:count], axis[:count] = self.chord[0], 0.0, 0.5
        outlines[:count] = block + share[:, None, None] * (aerofoil - block)
        return replace(self, chord=chord, twist=twist, outlines=outlines, axis=axis)

    def _about_axis(self, chordwise: np.ndarray) -> np.ndarray:
        angle = np.radians(self.twist)[:, None]
        chord = self.chord[:, None]
        along, up = chord * (chordwise[..., 0] - self.axis[:, None]), chord * chordwise[..., 1]
        x, y = along * np.sin(angle) + up * np.cos(angle), along * np.cos(angle) - up * np.sin(angle)
        return np.stack(np.broadcast_arrays(x, y, self.radius[:, None]), axis=-1)

    @property
    def points(self) -> np.ndarray:
        return self.placed(self.outlines)

    @property
    def has_corners(self) -> bool:
        """Whether its first section is a rectangle, whose full depth is reached at the point beside the nose."""
        ordinates = self.outlines[0, :, 1]
        return bool(self.root_sections and np.isclose(ordinates[POINTS_PER_SIDE - 2], ordinates.max()))

    def at_stations(self) -> "Loft":
        """Without the sections that only fill in."""
        if (kept := self.stations) is None:
            return self
        shape = (values[kept] for values in (self.radius, self.chord, self.twist, self.outlines, self.axis))
        radius, chord, twist, outlines, axis = shape
        wall = None if self.wall is None else self.wall[kept]
        return Loft(radius, chord, twist, outlines, axis, wall, self.root_sections, plank=self.plank)

    def refined(self, steps: int) -> "Loft":
        """The outer surface with `steps` sections to each interval, on shape-preserving cubics through these."""
        count = len(self.radius)
        radius = np.interp(np.arange((count - 1) * steps + 1) / steps, np.arange(count), self.radius)

        def between(values: np.ndarray) -> np.ndarray:
            return PchipInterpolator(self.radius, values)(radius)

        chord, root_sections = between(self.chord), self.root_sections * steps
        if root_sections:
            # In the blend the chord grows as the relative thickness falls, and a product of two cubics would ripple.
            outlines = between(self.chord[:, None, None] * self.outlines) / chord[:, None, None]
            axis = between(self.chord * self.axis) / chord
        else:
            outlines, axis = between(self.outlines), between(self.axis)
        fine = Loft(radius, chord, between(self.twist), outlines, axis, root_sections=root_sections, plank=self.plank)
        return fine.blended_in_plank()

    def with_wall(self, radius: np.ndarray, wall: np.ndarray) -> "Loft":
        """Hollow, with a wall that is linear between these radii."""
        return replace(self, wall=np.interp(self.radius, radius, wall))


def even_outline(coordinates: np.ndarray) -> np.ndarray:
    """The aerofoil's own coordinates, not its CST form, on one cosine spacing for every section."""
    nose, x = np.argmin(coordinates[:, 0]), cosine_spacing(POINTS_PER_SIDE)
    sides = []
    for side in (coordinates[nose::-1], coordinates[nose:]):
        share = (side[:, 0] - side[0, 0]) / (side[-1, 0] - side[0, 0])
        share, kept = np.unique(np.maximum.accumulate(share), return_index=True)
        sides.append(np.column_stack([x, PchipInterpolator(np.sqrt(share), side[kept, 1])(np.sqrt(x))]))
    return np.concatenate([sides[0][::-1], sides[1][1:]])


@lru_cache(maxsize=64)
def outline_of(aerofoil: Aerofoil) -> np.ndarray:
    """Its `even_outline`, which is kept since a blade is sized or changed many times."""
    return even_outline(aerofoil.coordinates)


def reshaped(aerofoil: Aerofoil, name: str, cst: np.ndarray) -> Aerofoil:
    """With this CST form. Its own coordinates move as far as that form does."""
    coordinates = outline_of(aerofoil) + outline(cst - aerofoil.cst, POINTS_PER_SIDE) * [0, 1]
    return Aerofoil(name, coordinates, np.asarray(cst), aerofoil.fit_error)


def rooted_loft(sections: Sections, stations: np.ndarray, axis: float) -> Loft:
    """From the `sections` of `with_root`, among which the blade was given at the radii `stations`.

    The root is centred on the pitch axis, and the blend moves from there to `axis` as it becomes the aerofoil.
    """
    radius, chord, twist, sides = (np.array(values, dtype=float) for values in sections)
    given = np.abs(radius[:, None] - stations).argmin(axis=0)
    kept = np.unique([*range(ROOT_SECTIONS), *given, len(radius) - 1])
    sides[ROOT_SECTIONS:] = _eased(radius[ROOT_SECTIONS:], sides[ROOT_SECTIONS:], radius[kept[ROOT_SECTIONS:]])
    axes = np.full(len(radius), axis, dtype=float)
    nose = (1 - ROOT_BLEND) * chord[0] / 2 + ROOT_BLEND * axis * chord[ROOT_SECTIONS]
    axes[:ROOT_SECTIONS] = nose / chord[:ROOT_SECTIONS]
    x = cosine_spacing(POINTS_PER_SIDE)
    around = np.broadcast_arrays(np.append(x[::-1], x[1:]), np.hstack([sides[:, 0, ::-1], sides[:, 1, 1:]]))
    return Loft(radius, chord, twist, np.stack(around, axis=-1), axes, root_sections=ROOT_SECTIONS, stations=kept)


def _eased(radius: np.ndarray, sides: np.ndarray, stations: np.ndarray) -> np.ndarray:
    """Filled-in sections change aerofoil in one step. Spread evenly to both sides, the step keeps its volume."""
    middle, steps = (radius[1:] + radius[:-1]) / 2, np.diff(sides, axis=0)
    room = np.abs(middle[:, None] - stations).min(axis=1)
    width = np.maximum(2 * _EASED * room, np.diff(radius))
    shares = np.clip((radius[:, None] - middle) / width + 0.5, 0, 1)
    return sides[0] + np.tensordot(shares, steps, axes=1)
