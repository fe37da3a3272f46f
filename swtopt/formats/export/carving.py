"""A blade's dimensions as a carver marks them out, in millimetres.

The blank lies with its upwind face on top. Its front edge is the one on the side of the leading edge.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from swtopt.formats.export.stl import SECTIONS_PER_INTERVAL
from swtopt.rotor import plank
from swtopt.rotor.loft import Loft

_MOST_INTERVALS = 12
_ROUND_STEPS = np.array([1, 2, 2.5, 5, 10])
_FIT = 0.1  # mm
_TOO_CLOSE = 0.1  # of a step, between a round station and an end


@dataclass(frozen=True, eq=False)
class Carving:
    """Each array has one value for each station, from the first aerofoil to the tip."""

    radius: np.ndarray
    """From the rotor's axis."""
    chord: np.ndarray
    twist: np.ndarray
    """Degrees between the chord line and the rotor's plane, with the pitch."""
    thickness: np.ndarray
    """The greatest, at right angles to the chord line."""
    width: np.ndarray
    """Of the whole section, in the rotor's plane."""
    drop: np.ndarray
    """Of the trailing edge below the leading edge, which is chord × sin(twist); or in a plank, below its top."""
    setback: np.ndarray
    """From the blank's front edge to the section."""
    nose_depth: np.ndarray
    """Of the leading edge below the blank's upwind face."""
    wall: np.ndarray | None
    """Of a hollow blade."""
    blank: tuple[float, float, float]
    """The length, width and thickness of the least box that holds the blade with its root."""
    axis_place: tuple[float, float]
    """The setback and the depth of the line about which the sections twist, on which a root is centred."""


def round_stations(first: float, last: float) -> np.ndarray:
    """Both ends, and between them the multiples of a round step."""
    least = (last - first) / _MOST_INTERVALS
    steps = _ROUND_STEPS * 10 ** np.floor(np.log10(least))
    step = steps[steps >= least * (1 - 1e-9)][0]
    inner = step * np.arange(np.ceil(first / step + _TOO_CLOSE), np.floor(last / step - _TOO_CLOSE) + 1)
    return np.array([first, *inner, last])


def _plank_stations(loft: Loft) -> np.ndarray:
    own = 1000 * loft.at_stations().radius[loft.root_sections :]
    return own if len(own) <= plank.MOST_STATIONS else np.linspace(own[0], own[-1], plank.STATIONS)


def carving(loft: Loft) -> Carving:
    """Measured on the surface that the STL has."""
    fine = loft.refined(SECTIONS_PER_INTERVAL)
    span, surface = 1000 * fine.radius, 1000 * fine.points
    radius = _plank_stations(loft) if loft.plank else round_stations(span[fine.root_sections], span[-1])

    def at_stations(values: np.ndarray) -> np.ndarray:
        return make_interp_spline(span, values, k=1)(radius)

    face, edge, _ = surface.min(axis=(0, 1))
    thickness, width, length = np.ptp(surface, axis=(0, 1))
    across = at_stations(surface[..., 1])
    nose, tail = at_stations(1000 * fine.placed(np.array([[[0, 0], [1, 0]]]))[..., 0]).T
    ordinates = at_stations(1000 * fine.chord[:, None] * fine.outlines[..., 1])
    return Carving(
        radius=radius,
        chord=at_stations(1000 * fine.chord),
        twist=at_stations(fine.twist),
        thickness=np.max(ordinates - ordinates[:, ::-1], axis=1),
        width=np.ptp(across, axis=1),
        drop=at_stations(surface[:, -1, 0]) + 500 * loft.plank[1] if loft.plank else tail - nose,
        setback=across.min(axis=1) - edge,
        nose_depth=nose - face,
        wall=None if loft.wall is None else 1000 * np.interp(radius, 1000 * loft.radius, loft.wall),
        blank=(float(length), float(width), float(thickness)),
        axis_place=(float(-edge), float(-face)),
    )


def plank_warnings(loft: Loft) -> list[str]:
    """One, if the blade is to be carved from a plank that is too small for it."""
    if loft.plank is None:
        return []
    needed = np.array(carving(loft).blank[1:])
    if np.all(needed <= 1000 * np.array(loft.plank) + _FIT):
        return []
    width, thickness = np.ceil(needed.round(6))
    return [
        f"The blade does not fit into its plank. It needs a width and thickness of {width:.0f} × {thickness:.0f} mm."
    ]
