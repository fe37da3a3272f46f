"""Components for a rotor on a real machine: its steady speed, its generator's load, and its start."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import openmdao.api as om

from swtopt.components import variables as v
from swtopt.components.base import (
    Outputs,
    StagedComponent,
    Values,
    Variable,
    declare_nodes,
)
from swtopt.components.bounds import NOT_NEGATIVE, POSITIVE
from swtopt.components.rotor import (
    RotorComponent,
    declare_rotor_options,
    rotor_and_air,
    shear_input,
)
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

MACHINE_OPTIONS = ("machine", "tip_speed_limit")
SITE_OPTIONS = ("standard", "yaw_error", "deviations")


def declare_machine(options: om.OptionsDictionary, default: Machine | None = None) -> None:
    options.declare(
        "machine",
        default=default,
        types=Machine,
        allow_none=True,
        recordable=False,
        desc="A `Machine`, set by `generator_setting`. None, or an inverter with no gain, is set by `torque_gain`",
    )
    options.declare(
        "tip_speed_limit", default=None, desc="Tip speed, m/s, that sets `max_rpm` of an inverter with no gain"
    )


def declare_gusts(options: om.OptionsDictionary) -> None:
    options.declare(
        "standard", default="61400-1", values=tuple(EDDIES), desc="Length scales of the wind's spectrum and coherence"
    )
    options.declare("yaw_error", default=0.0, lower=0, upper=30, desc="The default of the input `yaw_error`, degrees")


def declare_deviations(options: om.OptionsDictionary) -> None:
    options.declare(
        "deviations",
        default=None,
        desc="Mean wind speeds and the standard deviation at each; by default the slope of IEC 61400-2",
    )


def takes_gain(machine: Machine | None) -> bool:
    """Whether its generator is set by `torque_gain`, and not by `generator_setting`."""
    return machine is None or (isinstance(machine.generator, Inverter) and machine.generator.torque_gain is None)


def gust_inputs(options: om.OptionsDictionary) -> list[Variable]:
    return [shear_input(options), replace(v.YAW_ERROR, default=options["yaw_error"])]


def gusts_at(x: Values) -> Gusts:
    return Gusts(x.shear, equivalent_yaw(x.yaw_error), x.eddies)


@stage(light=True)
def _top_rpm(tip_speed: Numeric, tip_radius: Numeric) -> Array:
    return rpm_at(1.0, tip_speed, tip_radius)


def machine_at(x: Values, with_setting: Callable[[Any, Numeric], Any] = in_common_form) -> Machine:
    """The option's machine, with its generator as the inputs set it."""
    machine: Any = as_floats(x.machine or Machine(Inverter(None)))
    if not takes_gain(machine):
        return machine._replace(generator=with_setting(machine.generator, x.generator_setting))
    generator = machine.generator._replace(torque_gain=1.0)
    if x.tip_speed_limit is not None:
        generator = generator._replace(max_rpm=_top_rpm(float(x.tip_speed_limit), x.tip_radius))
    return machine._replace(generator=with_setting(generator, x.torque_gain))


def whole_turbine(x: Values, condition: Condition | None = None) -> tuple[Rotor, Machine, Air]:
    """With the machine as it works with this rotor."""
    rotor, air = rotor_and_air(x, condition=condition)
    return rotor, behind_its_tail(rotor, machine_at(x), air), air


class MachineComponent(RotorComponent, StagedComponent):
    """A component that takes a rotor with its generator and protection."""

    def initialize(self) -> None:
        super().initialize()
        declare_machine(self.options)

    def declared_inputs(self) -> list[Variable]:
        setting = v.TORQUE_GAIN if takes_gain(self.options["machine"]) else v.GENERATOR_SETTING
        return [*super().declared_inputs(), setting]

    def constants(self) -> dict[str, Any]:
        return super().constants() | {name: self.options[name] for name in MACHINE_OPTIONS}


class SiteComponent(MachineComponent):
    """A component that also takes a year's winds."""

    def initialize(self) -> None:
        super().initialize()
        declare_gusts(self.options)
        declare_deviations(self.options)

    def declared_inputs(self) -> list[Variable]:
        climate = [v.WIND_SPEED, v.TURBULENCE, v.WEIBULL_SHAPE, v.WEIBULL_SCALE, v.CALM_SHARE, v.PERSISTENCE]
        return [*super().declared_inputs(), v.INERTIA, *climate, *gust_inputs(self.options)]

    def constants(self) -> dict[str, Any]:
        given = self.options["deviations"]
        deviations = None if given is None else np.array(given, float)
        return super().constants() | {"eddies": EDDIES[self.options["standard"]], "deviations": deviations}


def climate_at(x: Values) -> Climate:
    return Climate(*(getattr(x, name) for name in Climate._fields))


@stage(light=True)
def _tip_speed_ratio(speed: Array, tip_radius: Numeric, wind_speed: Numeric) -> Array:
    return speed * tip_radius / wind_speed


class SteadyOperation(MachineComponent):
    """Where a running rotor settles under its generator, in `num_nodes` steady winds."""

    def initialize(self) -> None:
        super().initialize()
        declare_nodes(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [*super().declared_inputs(), v.WIND_SPEED.at_nodes()]

    def declared_outputs(self) -> list[Variable]:
        return [
            Variable("operating_ratio", None, "Tip speed ratio at the steady operating point"),
            Variable("rpm", "rpm", "Rotor speed at the steady operating point"),
            Variable("electrical_power", "W", "Electrical power at the terminals"),
            Variable("runaway_rpm", "rpm", "Runaway speed after a loss of load"),
            v.output(v.FURL_ANGLE),
        ]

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


class PeakLoads(MachineComponent):
    """The loads in the strongest steady wind along the shaft that the protection lets a running rotor meet."""

    def _charges_battery(self) -> bool:
        return isinstance(getattr(self.options["machine"], "generator", None), Battery)

    def declared_outputs(self) -> list[Variable]:
        outputs = [
            Variable("peak_thrust", "N", "Rotor thrust"),
            Variable("peak_root_moment", "N*m", "Flap moment of one blade, about the hub radius"),
        ]
        if self._charges_battery():
            outputs.append(Variable("peak_current", "A", "Current into the battery"))
        return outputs

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        thrust, moment, power = peak_loads(*whole_turbine(x))
        voltage = getattr(x.machine and x.machine.generator, "battery_voltage", 1.0)
        return {"peak_thrust": thrust, "peak_root_moment": moment, "peak_current": power / voltage}


class GeneratorLoad(MachineComponent):
    """For a generator that must hold its rotor in stall. Keep `generator_load` at 1 or less.

    Polars from a shape are taken at the high side of their 90 % interval in stall.
    """

    def initialize(self) -> None:
        declare_rotor_options(self.options)
        declare_machine(self.options, Machine(Induction(100.0, 8000.0)))

    def declared_outputs(self) -> list[Variable]:
        if not holds_a_speed(self.options["machine"] and self.options["machine"].generator):
            raise InputError(f"{self.msginfo}: give an Induction, or an Inverter with max_rpm and a rating.")
        meaning = "The rotor's torque over the rated torque, at rated speed, in steady winds up to cut-out"
        return [Variable("generator_load", None, meaning, shape=WINDS.shape)]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x, condition=Condition(x.source.transition.ncrit, stall=HIGH_SIDE))
        return {"generator_load": generator_load(rotor, behind_its_tail(rotor, machine_at(x, scaled), air), air)}


class StartUp(MachineComponent):
    """Starting from rest. Limit `start_rate`, not its inverse: it stays finite for a rotor that does not start."""

    def declared_inputs(self) -> list[Variable]:
        return [
            *super().declared_inputs(),
            v.INERTIA,
            Variable("start_wind", "m/s", "The steady wind in which the start is timed", 5.0, bounds=POSITIVE),
            Variable(
                "cogging_torque", "N*m", "Cogging torque, which holds the rotor at rest", 2.0, bounds=NOT_NEGATIVE
            ),
            Variable(
                "friction_torque", "N*m", "Friction torque, which resists at every speed", 0.5, bounds=NOT_NEGATIVE
            ),
        ]

    def declared_outputs(self) -> list[Variable]:
        rate = "One over the time from rest to tip speed ratio 1; negative if it never gets there"
        return [
            Variable("starting_torque", "N*m", "Torque of the rotor at rest, in start_wind"),
            Variable("lowest_wind", "m/s", "Wind speed that overcomes cogging and friction"),
            Variable("start_rate", "1/s", rate),
        ]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        found = start_up(rotor, machine_at(x).generator, x.start_wind, x.cogging_torque, x.friction_torque, air)
        return {"starting_torque": found.torque, "lowest_wind": found.lowest_wind, "start_rate": found.rate}
