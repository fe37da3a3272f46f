"""The blade's structure under the rotor's own loads."""

from typing import NamedTuple

from swtopt.rotor.bem import performance
from swtopt.rotor.geometry import Rotor, layout
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.section import Loads
from swtopt.runtime.numerics import Array, Numeric, minimum
from swtopt.runtime.stages import stage
from swtopt.structure.beam import Beam, blade_strength, flap_frequency
from swtopt.wind.air import Air


class LoadedBlade(NamedTuple):
    rpm: Array
    stress: Array
    """(stations,), MPa."""
    tip_deflection: Array
    root_moment: Array
    flap_frequency: Array
    """Hz, stiffened by the spin."""
    frequency_ratio: Array
    """Over the frequency at which the blades pass the tower: 3P for three blades."""


@stage(light=True)
def _capped_rpm(tip_radius: Numeric, tip_speed_ratio: Numeric, max_tip_speed: Numeric, wind_speed: Numeric) -> Array:
    """Variable speed, up to the cap."""
    tip_speed = minimum(tip_speed_ratio * wind_speed, max_tip_speed)  # capped first: the cap may be infinite
    return tip_speed / tip_radius / RPM


@stage(light=True)
def _under_loads(rotor: Rotor, beam: Beam, rpm: Array, loads: Loads) -> LoadedBlade:
    frequency = flap_frequency(beam, rpm * RPM)
    stress, deflection, moment = blade_strength(beam, loads.normal, loads.driving, rpm * RPM, rotor.radius)
    return LoadedBlade(rpm, stress / 1e6, deflection, moment, frequency, frequency / (rotor.blades * rpm / 60))


def loaded_blade(
    rotor: Rotor, beam: Beam, tip_speed_ratio: Numeric, max_tip_speed: Numeric, wind_speed: Numeric, air: Air
) -> LoadedBlade:
    """In steady wind, at the design tip speed ratio or the cap on tip speed. The blade's bending does not feed back."""
    rpm = _capped_rpm(rotor.tip_radius, tip_speed_ratio, max_tip_speed, wind_speed)
    return _under_loads(layout(rotor), beam, rpm, performance(rotor, wind_speed, rpm, air=air).sections)
