"""A rotor that turns out of strong wind. Angles are degrees."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.errors import InputError
from swtopt.runtime.numerics import Array, Numeric

_FURLED = np.linspace(0, 80, 33)


class Furling(NamedTuple):
    """Yaw against wind speed. It is linear between the points, and holds past the last."""

    wind_speed: Array
    """Wind speeds, m/s, increasing."""
    yaw: Array
    lag: Numeric
    """Time constant with which the tail vane follows the wind, s."""
    thrust: Numeric | None = None
    """N. If it is given, the winds are stretched for each rotor, so that furling starts at this thrust."""

    @classmethod
    def beyond(cls, wind_speed: float, lag: float) -> "Furling":
        """It turns just so far that the wind along the shaft stays at `wind_speed`."""
        return cls(wind_speed / np.cos(np.radians(_FURLED)), _FURLED, lag)

    @classmethod
    def never(cls) -> "Furling":
        """No furling, in a form that shares its compiled code with that of `beyond`."""
        return cls.beyond(1.0, 1.0)._replace(yaw=0 * _FURLED)

    def angle(self, wind_speed: Numeric) -> Array:
        if self.thrust is not None:
            raise InputError("A tail that yields to thrust needs its rotor. Give it as the turbine's protection.")
        return jnp.interp(wind_speed, self.wind_speed, self.yaw)
