"""Generators: each is a value that gives its torque and its electrical power at any speed.

Speeds are in rad/s, torques in N m and powers in W. `scaled` gives the same machine at another setting, which is the
number that a design chooses; 1 leaves it as it is. A generator's first field is in proportion to its setting.
"""

from typing import Any, NamedTuple, Protocol, Self

import jax.numpy as jnp
import numpy as np

from swtopt import defaults
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.load import Generator
from swtopt.runtime.numerics import Array, Broadcast, Numeric, as_floats, largest, maximum, minimum
from swtopt.runtime.stages import stage

NO_LIMIT = 1e12
_SHORT = 1e-6  # V, and not 0, at which the current of a rotor at rest would be 0 / 0
_INDUCTION_EFFICIENCY = 0.85
_GOVERNED, _GOVERNING_TORQUE = 0.03, 10.0


class Adjustable(Generator, Protocol):
    def scaled(self, setting: Numeric) -> Self: ...


class SquareLaw(NamedTuple):
    """Torque that goes with the square of the speed, which holds one tip speed ratio in any steady wind."""

    gain: Numeric
    """Torque gain, N m s²."""

    def torque(self, speed: Numeric) -> Broadcast:
        return self.gain * speed * abs(speed)  # type: ignore[operator]

    def power(self, speed: Numeric) -> Broadcast:
        return defaults.EFFICIENCY * self.torque(speed) * speed

    def scaled(self, setting: Numeric) -> "SquareLaw":
        return SquareLaw(self.gain * setting)

    @classmethod
    def through(cls, torque: Numeric, speed: Numeric) -> "SquareLaw":
        """The one that has `torque` at `speed`."""
        return cls(torque / cls(1.0).torque(speed))


class Inverter(NamedTuple):
    """A tracking inverter: the square law, up to its rating. Its setting is the gain.

    Over the last 3 % below `max_rpm` it brakes hard, and what passes the rating goes to a dump load. It never takes
    more than `max_torque`, which is the limit of the generator's current.
    """

    torque_gain: Broadcast
    """Torque gain, N m s². None if it is not chosen yet."""
    efficiency: Numeric = defaults.EFFICIENCY
    rated_power: Numeric = NO_LIMIT
    max_rpm: Numeric = NO_LIMIT
    max_torque: Numeric = NO_LIMIT
    standby_power: Numeric = 0.0
    """Standby power, which it draws at all times, W."""

    def torque(self, speed: Numeric) -> Array:
        law, size, top = SquareLaw(self.torque_gain), jnp.abs(speed), self.max_rpm * RPM
        tracking = minimum(law.torque(size), self.rated_power / self.efficiency / maximum(size, 1e-6))
        braking = _GOVERNING_TORQUE * law.torque(top) * maximum(1 + (size / top - 1) / _GOVERNED, 0)
        return jnp.sign(speed) * minimum(tracking + braking, self.max_torque)

    def power(self, speed: Numeric) -> Array:
        return minimum(self.efficiency * self.torque(speed) * speed, self.rated_power) - self.standby_power

    def scaled(self, setting: Numeric) -> "Inverter":
        return self._replace(torque_gain=self.torque_gain * setting)


class Battery(NamedTuple):
    """A three-phase permanent-magnet machine that charges a battery through a rectifier. Its setting is the winding.

    On the DC side E² = (V + R I)² + (X I)² + D, with V the battery's voltage and the rectifier's drop. X = √3 ω L gives
    the true current into a short circuit. D is the commutation's: see `current`.
    """

    volts_per_rpm: Numeric
    """Open-circuit DC voltage over rotor speed, V per rpm."""
    resistance: Numeric
    """Resistance of generator and cable on the DC side, Ω."""
    battery_voltage: Numeric
    rectifier_drop: Numeric = defaults.RECTIFIER_DROP
    cable_resistance: Numeric = 0.0
    """The part of `resistance` that does not change with the winding, Ω."""
    inductance: Numeric = 0.0
    """Inductance of one phase, H."""
    poles: Numeric = 0.0
    iron_drag: Numeric = 0.0
    """Eddy-current torque, N m for each rpm."""

    def current(self, speed: Numeric) -> Array:
        """Current into the battery, A.

        While the current passes from one diode to the next, the voltage drops by (3 / π) ω L I, so D is 2 V times that.
        Once all three phases always conduct, D stays at V² / 3, times the inductance's share of the impedance's square.
        """
        back, resistance = self.battery_voltage + self.rectifier_drop, self.resistance
        of_one_phase = self.poles / 2 * speed * self.inductance
        impedance_squared = resistance**2 + 3 * of_one_phase**2
        surplus = (self.volts_per_rpm * speed / RPM) ** 2 - back**2

        def root(linear: Numeric, constant: Numeric) -> Array:
            """Of impedance² I² + 2 `linear` I = `constant`."""
            constant = maximum(constant, 0)
            return constant / (linear + jnp.sqrt(linear**2 + impedance_squared * constant))

        commutating = root(back * (resistance + 3 / np.pi * jnp.abs(of_one_phase)), surplus)
        continuous = root(back * resistance, surplus - (back * of_one_phase) ** 2 / impedance_squared)
        return maximum(commutating, continuous)

    def torque(self, speed: Numeric) -> Array:
        current = self.current(speed)
        converted = (self.battery_voltage + self.rectifier_drop + self.resistance * current) * current
        return converted / jnp.where(current > 0, speed, 1.0) + self.iron_drag * speed / RPM

    def power(self, speed: Numeric) -> Array:
        return self.battery_voltage * self.current(speed)

    @property
    def shorted(self) -> "Battery":
        """With the winding's own terminals joined, as by a brake switch or a fault."""
        winding = self.resistance - self.cable_resistance
        return self._replace(resistance=winding, cable_resistance=0.0, battery_voltage=_SHORT, rectifier_drop=0.0)

    def scaled(self, setting: Numeric) -> "Battery":
        """More turns of thinner wire in the same amount of copper: resistance and inductance go with their square."""
        winding = (self.resistance - self.cable_resistance) * setting**2
        return self._replace(
            volts_per_rpm=self.volts_per_rpm * setting,
            resistance=winding + self.cable_resistance,
            inductance=self.inductance * setting**2,
        )


class Induction(NamedTuple):
    """An induction machine on the grid, by Kloss's formula. Its setting is the speed, as through a gearbox.

    It is connected only above its synchronous speed, so it never motors. Of its losses at the rating, slip takes its
    own share, and the rest is half constant and half in step with the square of the torque.
    """

    synchronous_rpm: Numeric
    """Synchronous speed at the rotor's shaft, rpm."""
    rated_power: Numeric
    """Rated electrical power, W."""
    slip: Numeric = 0.03
    """Slip at rated power, as a fraction."""
    pull_out: Numeric = 2.5
    """Pull-out (maximum) torque over rated torque."""
    efficiency: Numeric = _INDUCTION_EFFICIENCY
    """Efficiency at rated power, including the gearbox."""

    @property
    def rated_torque(self) -> Numeric:
        return self.rated_power / self.efficiency / (self.synchronous_rpm * RPM * (1 + self.slip))

    def torque(self, speed: Numeric) -> Array:
        at_pull_out = self.slip * (self.pull_out + jnp.sqrt(self.pull_out**2 - 1))
        share = maximum(speed / (self.synchronous_rpm * RPM) - 1, 0) / at_pull_out
        return self.pull_out * self.rated_torque * 2 * share / (1 + share**2)

    def power(self, speed: Numeric) -> Array:
        load, across_gap = self.torque(speed) / self.rated_torque, self.rated_torque * self.synchronous_rpm * RPM
        return maximum(load * across_gap - (across_gap - self.rated_power) * (1 + load**2) / 2, 0)

    def scaled(self, setting: Numeric) -> "Induction":
        return self._replace(synchronous_rpm=self.synchronous_rpm * setting)


class _AnyKind(NamedTuple):
    """One generator of each kind, side by side. All but one are idle. A design moves only their `setting`."""

    inverter: Inverter = Inverter(0.0)
    battery: Battery = Battery(0.0, 1.0, 1.0)
    induction: Induction = Induction(NO_LIMIT, 1.0)
    setting: Numeric = 1.0

    def torque(self, speed: Numeric) -> Array:
        return _summed("torque", self, speed)

    def power(self, speed: Numeric) -> Array:
        return _summed("power", self, speed)


@stage(static=(0,), light=True)
def _summed(quantity: str, generators: _AnyKind, speed: Numeric) -> Array:
    inverter, battery, induction = (getattr(one.scaled(generators.setting), quantity)(speed) for one in generators[:3])
    return inverter + battery + induction


def fault_torque(generator: Generator, speeds: Array) -> Array:
    """The greatest with which it can brake at any of the `speeds`, N m. Zero where that is unknown, as for an inverter.

    The generator is in its common form.
    """
    if not isinstance(generator, _AnyKind):
        return largest(generator.torque(speeds))
    battery, induction = generator.battery.scaled(generator.setting), generator.induction.scaled(generator.setting)
    return largest(battery.shorted.torque(speeds)) + induction.pull_out * induction.rated_torque


@stage(light=True)
def scaled(generator: Adjustable, setting: Numeric) -> Adjustable:
    return generator.scaled(setting)


def setting_of(generator: Any, given: Any) -> float:
    """The setting at which `given` becomes `generator`."""
    return float(np.max(generator[0]) / np.max(given[0]))


def in_common_form(generator: Any, setting: Numeric | None = None) -> Generator:
    """The same generator, perhaps at another `setting`, in a form whose compiled code serves every kind.

    A table or a user's own generator has no such form.
    """
    if type(generator) is SquareLaw:
        generator = Inverter(generator.gain)
    kind = {Inverter: "inverter", Battery: "battery", Induction: "induction"}.get(type(generator))
    if kind is None:
        return generator if setting is None else scaled(generator, setting)
    return _AnyKind(**{kind: as_floats(generator)}, setting=1.0 if setting is None else setting)


class MeasuredGenerator(NamedTuple):
    """A bench test, linear between its rows and from rest to the first. Past the last, torque and power hold.

    Its setting is the speed, as through a gearbox.
    """

    rpm: Array
    torques: Array
    powers: Array

    def _at(self, speed: Numeric, values: Array) -> Array:
        return jnp.interp(speed / RPM, jnp.pad(self.rpm, (1, 0)), jnp.pad(values, (1, 0)))

    def torque(self, speed: Numeric) -> Array:
        return self._at(speed, self.torques)

    def power(self, speed: Numeric) -> Array:
        return self._at(speed, self.powers)

    def scaled(self, setting: Numeric) -> "MeasuredGenerator":
        return self._replace(rpm=self.rpm * setting, torques=self.torques / setting)


class TorqueTable(NamedTuple):
    """Torque at increasing, positive rpm. The square law's gain is linear between them, and holds outside."""

    rpm: Array
    torques: Array

    def _law(self, speed: Numeric) -> SquareLaw:
        return SquareLaw(jnp.interp(speed, self.rpm * RPM, SquareLaw.through(self.torques, self.rpm * RPM).gain))

    def torque(self, speed: Numeric) -> Array:
        return self._law(speed).torque(speed)

    def power(self, speed: Numeric) -> Array:
        return self._law(speed).power(speed)
