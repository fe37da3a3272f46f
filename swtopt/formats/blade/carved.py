"""A blade from a carver's table, once its aerofoils are known."""

from dataclasses import replace

import numpy as np

from swtopt.aerofoil.flat_face import face_angle
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.thickening import name_with_thickness, scaled_thickness
from swtopt.formats.core.assumptions import assume
from swtopt.rotor.blade import Blade
from swtopt.rotor.loft import outline_of, reshaped, sides_of


def with_thickness(blade: Blade, aerofoils: list[Aerofoil], thickness: np.ndarray) -> tuple[Blade, list[Aerofoil]]:
    """Each station gets its own aerofoil, with the same mean line and its `thickness` over the chord."""
    assume("Each aerofoil is scaled to the thickness of its station.")
    scaled = []
    for index, share in zip(blade.aerofoil, thickness, strict=True):
        shape = aerofoils[index]
        cst = scaled_thickness(shape.cst, share / shape.thickness)
        scaled.append(reshaped(shape, name_with_thickness(shape.name, share), cst))
    return replace(blade, aerofoil=np.arange(len(scaled))), scaled


def with_twist_of_chord(blade: Blade, aerofoils: list[Aerofoil]) -> Blade:
    """From the twist of its flat face."""
    angles = face_angle(sides_of(np.array([outline_of(one) for one in aerofoils]))[:, 1])[blade.aerofoil]
    assume(f"The drop is that of the flat face, which lies {angles.min():.1f}° to {angles.max():.1f}° from the chord.")
    return replace(blade, twist=blade.twist - angles)
