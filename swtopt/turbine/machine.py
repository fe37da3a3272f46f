"""All that loads a rotor and protects it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from swtopt import defaults
from swtopt.rotor.furling import Furling
from swtopt.rotor.load import Generator
from swtopt.rotor.spin import Resistance
from swtopt.runtime.numerics import Array, Numeric, as_floats
from swtopt.turbine.generator import in_common_form

ProtectionKind = Literal["furling", "stall", "brake", "none"]
LEAST_FURL_WIND = 3.0


@dataclass(frozen=True)
class Protection:
    """What keeps the rotor safe in strong wind.

    It may furl. It may be held in stall by its generator's torque. A brake may stop it above the cut-out wind, alone
    or beside either of those. Or it has none.
    """

    kind: ProtectionKind
    furl_wind: float | None = None
    """Wind speed at which furling starts, m/s. Above it, the wind along the shaft stays at this speed."""
    yaw: tuple[tuple[float, float], ...] = ()
    """Pairs of wind speed, m/s, and yaw angle, degrees, in place of `furl_wind`."""
    furl_time: float = defaults.FURL_TIME
    brake_rpm: float | None = None
    """Rotor speed at which a brake trips after a loss of load, rpm."""
    cut_out: float | None = None
    """Mean wind speed above which it is stopped, m/s. Without one, only the kind "brake" is ever stopped."""
    furl_thrust: float | None = None
    """Rotor thrust at which furling starts, N, in place of `furl_wind`. The winds of `yaw` are stretched to suit."""

    @property
    def furling(self) -> Furling | None:
        if self.yaw:
            wind_speed, yaw = np.transpose(self.yaw)
            return Furling(wind_speed, yaw, self.furl_time, self.furl_thrust)
        if self.furl_thrust is not None:
            return Furling.beyond(1.0, self.furl_time)._replace(thrust=self.furl_thrust)
        return None if self.furl_wind is None else Furling.beyond(self.furl_wind, self.furl_time)

    @property
    def stopped_above(self) -> float | None:
        return self.cut_out or (defaults.CUT_OUT if self.kind == "brake" else None)

    @property
    def described(self) -> str:
        """As the end of a sentence, after "with"."""
        parts = []
        if self.furl_thrust:
            parts.append(f"furling from a thrust of {self.furl_thrust:,.0f} N")
        elif self.kind == "furling":
            parts.append(f"furling from {self.furl_wind or self.yaw[0][0]:g} m/s")
        if self.kind == "stall":
            parts.append("stall under its generator")
        if self.brake_rpm:
            parts.append(f"a brake that trips at {self.brake_rpm:,.0f} rpm")
        if self.stopped_above:
            return " and ".join([*parts, f"a stop in mean winds above {self.stopped_above:g} m/s"])
        return f"{' and '.join(parts)} but no stop in strong wind" if parts else "no protection in strong wind"


class Machine(NamedTuple):
    """The turbine's generator and protection, in the form that the physics functions take. It is a JAX pytree."""

    generator: Generator
    resistance: Resistance = Resistance()
    furling: Furling | None = None
    cut_in: Numeric = defaults.CUT_IN
    """The lowest ten-minute mean wind in which it runs, m/s."""
    cut_out: Numeric = defaults.STRONGEST_WIND

    def in_common_form(self) -> "Machine":
        """With every choice as numbers, so that all machines share their compiled code."""
        uniform = self._replace(generator=in_common_form(self.generator), furling=self.furling or Furling.never())
        return as_floats(uniform)

    def furl_angle(self, wind_speed: Numeric) -> Array:
        """Degrees, in a steady wind of m/s."""
        return (self.furling or Furling.never()).angle(wind_speed)
