"""Turbulence where none was measured, estimated from the height and the roughness of the ground."""

import math
from typing import NamedTuple

from swtopt.errors import InputError, setting
from swtopt.wind.profile import STEEPEST_SHEAR

TERRAINS = {"sea": 0.003, "flat": 0.01, "open": 0.03, "farmland": 0.05, "suburb": 0.3, "forest": 0.3, "city": 1.0}
"""Roughness lengths, m: EN 1991-1-4's table 4.1, and for "open" TurbSim's default and a class of the wind atlases."""
_IN_ATLAS = TERRAINS | {"sea": 0.0002, "farmland": 0.1, "suburb": 0.5, "forest": 1.5}
"""A wind atlas is made with other lengths for the same ground, as in the land cover tables of DTU's windkit."""
ROUGHNESS_LENGTHS = (1e-4, 3.0)
_LEAST_HEIGHT = 10
"""In roughness lengths. It is the table's least height in a city; lower down, the wind has no logarithmic profile."""


def roughness_length(terrain: str | float, in_atlas: bool = False) -> float:
    """m, of a terrain given by its name or by that length."""
    low, high = ROUGHNESS_LENGTHS
    try:
        length = (_IN_ATLAS if in_atlas else TERRAINS).get(str(terrain).strip().lower()) or float(terrain)
    except (TypeError, ValueError):
        length = math.nan
    if not low <= length <= high:
        raise InputError(
            f"The terrain {terrain!r} is not known. Give one of {', '.join(TERRAINS)}, "
            f"or a roughness length from {low:g} to {high:g} m."
        )
    return length


class TurbulenceEstimate(NamedTuple):
    """The mean turbulence intensity at `height` over ground of `roughness_length`, both in m."""

    turbulence: float
    height: float
    roughness_length: float

    @property
    def basis(self) -> str:
        return f"from a height of {self.height:.4g} m and a roughness length of {self.roughness_length:g} m"


def estimate_turbulence(height: float, terrain: str | float) -> TurbulenceEstimate:
    """I = 1 / ln(z / z₀): EN 1991-1-4, for neutral air over level ground, with its turbulence factor at 1."""
    roughness = roughness_length(terrain)
    if height < _LEAST_HEIGHT * roughness:
        raise InputError(
            f"At {height:.4g} m the wind is among the obstacles of a terrain whose roughness length is {roughness:g} "
            f"m, so its turbulence cannot be estimated. Go above {_LEAST_HEIGHT * roughness:g} m, or give "
            "site.turbulence as a number."
        )
    return TurbulenceEstimate(1 / math.log(height / roughness), height, roughness)


def terrain_shear(terrain: str | float, height: float, other_height: float) -> float:
    """The exponent of the power law that follows the logarithmic profile between two heights, in m.

    The profile's own exponent is 1 / ln(z / z₀), and this is that at their geometric mean.
    """
    middle, roughness = math.sqrt(height * other_height), roughness_length(terrain)
    if math.log(middle / roughness) < 1 / STEEPEST_SHEAR:
        raise InputError(
            f"At {min(height, other_height):.4g} m the wind is among the obstacles of a terrain whose roughness length "
            f"is {roughness:g} m, so its shear cannot be estimated. Give it with {setting('--shear', 'site.shear')}."
        )
    return 1 / math.log(middle / roughness)
