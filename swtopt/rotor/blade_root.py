"""The root: a round or rectangular shank inside the first station, which blends into the first aerofoil."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.cross_section import SECTION_X
from swtopt.runtime.numerics import Array, Broadcast, Numeric

_STRAIGHT = 0.35  # of the root's length
_BLEND = np.arange(6) / 6
_PLACES = np.concatenate([[0], _STRAIGHT + (1 - _STRAIGHT) * _BLEND])


def blend_share(places: np.ndarray) -> np.ndarray:
    """The share of a section that is the first aerofoil's, at these fractions of the root's length."""
    return (np.maximum(places - _STRAIGHT, 0) / (1 - _STRAIGHT)) ** 2


ROOT_BLEND = blend_share(_PLACES)
ROOT_SECTIONS = len(_PLACES)

_ROUND, _RECTANGULAR = np.sqrt(SECTION_X * (1 - SECTION_X)), 0.5 * (SECTION_X > 0)
_ROUND_DRAG, _RECTANGULAR_DRAG = 1.2, 2.0  # typical of a cylinder below its drag crisis, and of a square bar
_FINE = np.linspace(0, 1, 101)
# A quarter of the way to the aerofoil a section is about twice as long as thick, and such an ellipse has half the drag.
_BLUFFNESS = (1 - np.interp(_FINE, [*_PLACES, 1], [*ROOT_BLEND, 1])) ** 2
_DRAG_MOMENTS = [np.trapezoid(_BLUFFNESS * _FINE**power, _FINE) for power in range(3)]


class BladeRoot(NamedTuple):
    """The blade root, between the hub and the first aerofoil section. Lengths are in m."""

    start: Numeric
    """Distance from the rotor's axis to the root's inner end, where it is clamped."""
    width: Numeric
    """Width, in the rotor's plane."""
    depth: Numeric
    """Depth, along the shaft."""
    rectangular: Numeric = 0.0
    """1 for a rectangular section, and 0 for a round one."""

    def with_depth(self, depth: Numeric) -> "BladeRoot":
        """The root with this depth, in the same proportions."""
        return self._replace(width=self.width * depth / self.depth, depth=depth)


class Sections(NamedTuple):
    """A blade, section by section from the inside out."""

    radius: Array
    chord: Array
    twist: Array
    """Degrees."""
    sides: Array
    """(sections, 2, len(SECTION_X)): the upper and lower ordinates, at unit chord."""


def with_root(root: BladeRoot, blade: Sections) -> Sections:
    """The root's `ROOT_SECTIONS` sections, and then the blade's. A rectangular root lies flat in the rotor's plane."""
    radius, chord, twist, sides = (values[0] for values in blade)
    share = ROOT_BLEND[:, None, None]
    own = root.depth * (_ROUND + root.rectangular * (_RECTANGULAR - _ROUND)) * np.array([[1], [-1]])
    chords = root.width + ROOT_BLEND * (chord - root.width)
    inner = Sections(
        root.start + _PLACES * (radius - root.start),
        chords,
        twist * (1 - root.rectangular * (1 - ROOT_BLEND)),
        ((1 - share) * own + share * chord * sides) / chords[:, None, None],
    )
    return Sections._make(jnp.concatenate(pair) for pair in zip(inner, blade, strict=True))


def root_drag(root: BladeRoot, end: Numeric) -> Broadcast:
    """∫ Cd × breadth × r² dr, m⁴, out to the first station at `end`. The blend's drag fades, and it gives no lift."""
    drag, length = _ROUND_DRAG + root.rectangular * (_RECTANGULAR_DRAG - _ROUND_DRAG), end - root.start
    terms = (root.start**2, 2 * root.start * length, length**2)
    return drag * (root.width + root.depth) / 2 * length * sum(a * b for a, b in zip(terms, _DRAG_MOMENTS, strict=True))
