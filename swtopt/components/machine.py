"""Components for a rotor on a real machine: its steady speed, its generator's load, and its start."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import openmdao.api as om

from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.base import Outputs, StagedComponent, Values, Variable
from swtopt.components.bounds import NOT_NEGATIVE, POSITIVE
from swtopt.components.options import Option
from swtopt.components.rotor import RotorComponent, rotor_and_air, shear_input
from swtopt.errors import InputError
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import RPM, rpm_at
from swtopt.rotor.yaw import equivalent_yaw
from swtopt.runtime.numerics import Array, Numeric, as_floats
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import take
from swtopt.turbine.climate import Climate
from swtopt.turbine.conditions import Condition
from swtopt.turbine.generator import Battery, Induction, Inverter, in_common_form, scaled
from swtopt.turbine.gusts import Gusts
from swtopt.turbine.machine import Machine
from swtopt.turbine.operating_point import operating_points
from swtopt.turbine.overload import HIGH_SIDE, WINDS, generator_load, holds_a_speed
from swtopt.turbine.starting import start_up
from swtopt.turbine.steady_loads import behind_its_tail, peak_loads
from swtopt.wind.air import Air
from swtopt.wind.spectra import EDDIES


def takes_gain(machine: Machine | None) -> bool:
    """Whether its generator is set by `torque_gain`, and not by `generator_setting`."""
    return machine is None or (isinstance(machine.generator, Inverter) and machine.generator.torque_gain is None)


def gust_inputs(options: om.OptionsDictionary) -> list[Variable]:
    return [shear_input(options), replace(v.YAW_ERROR, default=options["yaw_error"])]


def gusts_at(x: Values) -> Gusts:
    return Gusts(x.shear, equivalent_yaw(x.yaw_error), EDDIES[x.standard])


@stage(light=True)
def _top_rpm(tip_speed: Numeric, tip_radius: Numeric) -> Array:
    return rpm_at(1.0, tip_speed, tip_radius)


def machine_at(x: Values, with_setting: Callable[[Any, Numeric], Any] = in_common_form) -> Machine:
    """The option's machine, with its generator as the inputs set it."""
    machine: Any = x.machine or as_floats(Machine(Inverter(None)))
    if not takes_gain(machine):
        return machine._replace(generator=with_setting(machine.generator, x.generator_setting))
    generator = machine.generator._replace(torque_gain=1.0)
    if x.tip_speed_limit is not None:
        generator = generator._replace(max_rpm=_top_rpm(x.tip_speed_limit, x.tip_radius))
    return machine._replace(generator=with_setting(generator, x.torque_gain))


def whole_turbine(x: Values, condition: Condition | None = None) -> tuple[Rotor, Machine, Air]:
    """With the machine as it works with this rotor."""
    rotor, air = rotor_and_air(x, condition=condition)
    return rotor, behind_its_tail(rotor, machine_at(x), air), air


class MachineComponent(RotorComponent, StagedComponent):
    """A component that takes a rotor with its generator and protection."""

    declared_options: Sequence[Option] = o.OF_MACHINE

    def declare(self) -> None:
        super().declare()
        self.takes(v.TORQUE_GAIN if takes_gain(self.options["machine"]) else v.GENERATOR_SETTING)


class SiteComponent(MachineComponent):
    """A component that also takes a year's winds."""

    declared_options: Sequence[Option] = o.OF_SITE

    def declare(self) -> None:
        super().declare()
        climate = [v.WIND_SPEED, v.TURBULENCE, v.WEIBULL_SHAPE, v.WEIBULL_SCALE, v.CALM_SHARE, v.PERSISTENCE]
        self.takes(v.INERTIA, *climate, *gust_inputs(self.options))


def climate_at(x: Values) -> Climate:
    return Climate(*(getattr(x, name) for name in Climate._fields))


@stage(light=True)
def _tip_speed_ratio(speed: Array, tip_radius: Numeric, wind_speed: Numeric) -> Array:
    return speed * tip_radius / wind_speed


class SteadyOperation(MachineComponent):
    """Where a running rotor settles under its generator, in `num_nodes` steady winds."""

    declared_options = (*o.OF_MACHINE, o.NUM_NODES)

    def declare(self) -> None:
        super().declare()
        self.takes(v.WIND_SPEED.at_nodes())
        self.gives(
            Variable("operating_ratio", None, "Tip speed ratio at the steady operating point"),
            Variable("rpm", "rpm", "Rotor speed at the steady operating point"),
            Variable("electrical_power", "W", "Electrical power at the terminals"),
            Variable("runaway_rpm", "rpm", "Runaway speed after a loss of load"),
            v.output(v.FURL_ANGLE),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, machine, air = whole_turbine(x)
        point = take(operating_points(rotor, machine, x.wind_speed.reshape((1,)), air), 0)
        return {
            "operating_ratio": _tip_speed_ratio(point.speed, x.tip_radius, x.wind_speed),
            "rpm": point.speed / RPM,
            "electrical_power": point.power,
            "runaway_rpm": point.runaway / RPM,
            "furl_angle": point.yaw,
        }


def _charges_battery(machine: Machine | None) -> bool:
    return machine is not None and isinstance(machine.generator, Battery)


class PeakLoads(MachineComponent):
    """The loads in the strongest steady wind along the shaft that the protection lets a running rotor meet."""

    def declare(self) -> None:
        super().declare()
        self.gives(
            Variable("peak_thrust", "N", "Rotor thrust"),
            Variable("peak_root_moment", "N*m", "Flap moment of one blade, about the hub radius"),
        )
        if _charges_battery(self.options["machine"]):
            self.gives(Variable("peak_current", "A", "Current into the battery"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        thrust, moment, power = peak_loads(*whole_turbine(x))
        found = {"peak_thrust": thrust, "peak_root_moment": moment}
        if _charges_battery(x.machine):
            found["peak_current"] = power / x.machine.generator.battery_voltage
        return found


class GeneratorLoad(MachineComponent):
    """For a generator that must hold its rotor in stall. Keep `generator_load` at 1 or less.

    Polars from a shape are taken at the high side of their 90 % interval in stall.
    """

    def initialize(self) -> None:
        super().initialize()
        self.options["machine"] = Machine(Induction(100.0, 8000.0))

    def declare(self) -> None:
        super().declare()
        if not holds_a_speed(self.options["machine"] and self.options["machine"].generator):
            raise InputError(f"{self.msginfo}: give an Induction, or an Inverter with max_rpm and a rating.")
        meaning = "The rotor's torque over the rated torque, at rated speed, in steady winds up to cut-out"
        self.gives(Variable("generator_load", None, meaning, shape=WINDS.shape))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x, condition=Condition(x.source.transition.ncrit, stall=HIGH_SIDE))
        return {"generator_load": generator_load(rotor, behind_its_tail(rotor, machine_at(x, scaled), air), air)}


class StartUp(MachineComponent):
    """Starting from rest. Limit `start_rate`, not its inverse: it stays finite for a rotor that does not start."""

    def declare(self) -> None:
        super().declare()
        self.takes(
            v.INERTIA,
            Variable("start_wind", "m/s", "The steady wind in which the start is timed", 5.0, bounds=POSITIVE),
            Variable(
                "cogging_torque", "N*m", "Cogging torque, which holds the rotor at rest", 2.0, bounds=NOT_NEGATIVE
            ),
            Variable(
                "friction_torque", "N*m", "Friction torque, which resists at every speed", 0.5, bounds=NOT_NEGATIVE
            ),
        )
        rate = "One over the time from rest to tip speed ratio 1; negative if it never gets there"
        self.gives(
            Variable("starting_torque", "N*m", "Torque of the rotor at rest, in start_wind"),
            Variable("lowest_wind", "m/s", "Wind speed that overcomes cogging and friction"),
            Variable("start_rate", "1/s", rate),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        found = start_up(rotor, machine_at(x).generator, x.start_wind, x.cogging_torque, x.friction_torque, air)
        return {"starting_torque": found.torque, "lowest_wind": found.lowest_wind, "start_rate": found.rate}
