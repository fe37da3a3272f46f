"""Speeds of a rotor and of the air that it meets."""

import numpy as np

from swtopt.runtime.numerics import Broadcast, Numeric

RPM = np.pi / 30
"""rad/s in one revolution per minute."""


def rotor_speed(tip_speed_ratio: Numeric, wind_speed: Numeric, tip_radius: Numeric) -> Broadcast:
    """rad/s, in wind of m/s, for a radius in m."""
    return tip_speed_ratio * wind_speed / tip_radius


def rpm_at(tip_speed_ratio: Numeric, wind_speed: Numeric, tip_radius: Numeric) -> Broadcast:
    """The rotor speed at a tip speed ratio, in wind of m/s, for a radius in m."""
    return rotor_speed(tip_speed_ratio, wind_speed, tip_radius) / RPM


def relative_speed(speed_ratio: Numeric) -> Broadcast:
    """What a section meets without induction, over the wind speed, at the local speed ratio λ r / R."""
    return (1 + speed_ratio**2) ** 0.5
