"""The mean wind's growth with height."""

import math
from collections.abc import Sequence

from swtopt.runtime.numerics import Broadcast, Numeric

STEEPEST_SHEAR = 0.6


def power_law(speed: Numeric, reference_height: Numeric, height: Numeric, shear: Numeric) -> Broadcast:
    """The wind at `height`, given `speed` at `reference_height`."""
    return speed * (height / reference_height) ** shear


def shear_between(speeds: Sequence[float], heights: Sequence[float]) -> float:
    """The exponent of the power law through two mean speeds."""
    return math.log(speeds[1] / speeds[0]) / math.log(heights[1] / heights[0])


def is_usual_shear(exponent: float) -> bool:
    return 0 <= exponent <= STEEPEST_SHEAR
