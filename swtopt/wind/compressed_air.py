"""Dry air in a wind tunnel, from below one atmosphere to 240 bar."""

from typing import NamedTuple

import numpy as np

from swtopt.errors import InputError
from swtopt.runtime.numerics import Numeric
from swtopt.wind.air import ATMOSPHERE, Air, air_at

BAR = 1e5
PRESSURES = (0.3 * BAR, 240 * BAR)
TEMPERATURES = (-50.0, 100.0)
_IDEAL_UP_TO = 2 * BAR


class TunnelAir(NamedTuple):
    air: Air
    sound_speed: Numeric
    """m/s."""


def compressed_air(pressure: Numeric, temperature: Numeric) -> TunnelAir:
    """Dry air at absolute `pressure` (Pa) and `temperature` (°C), which broadcast together.

    It is an ideal gas with Sutherland's viscosity if no pressure is over 2 bar, and else CoolProp's real gas.
    """
    pressure, temperature = np.broadcast_arrays(pressure, temperature)
    if not np.all((pressure >= PRESSURES[0]) & (pressure <= PRESSURES[1])):
        low, high = PRESSURES
        raise InputError(f"Give an absolute pressure from {low / BAR:g} to {high / BAR:g} bar; from Python, in Pa.")
    if not np.all((temperature >= TEMPERATURES[0]) & (temperature <= TEMPERATURES[1])):
        raise InputError("Give a temperature from {:g} to {:g} °C.".format(*TEMPERATURES))
    if np.all(pressure <= _IDEAL_UP_TO):
        outside, ratio = air_at(0.0, temperature), pressure / ATMOSPHERE
        air = Air(outside.density * ratio, outside.viscosity / ratio)
        return TunnelAir(air, np.sqrt(1.4 * pressure / air.density))
    try:
        from CoolProp.CoolProp import PropsSI
    except ImportError:
        raise InputError(
            f"Air above {_IDEAL_UP_TO / BAR:g} bar is taken as a real gas, which needs CoolProp. "
            "Install swtopt's extra `tunnel`, or run: pip install CoolProp"
        ) from None
    state = ("P", pressure.ravel().astype(float), "T", temperature.ravel() + 273.15, "Air")
    density, viscosity, sound = (np.reshape(PropsSI(name, *state), pressure.shape)[()] for name in "DVA")
    return TunnelAir(Air(density, viscosity / density), sound)
