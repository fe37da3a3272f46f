"""Components for a rotor's power: in steady wind, in turbulent wind without time stepping, and simulated."""

from dataclasses import replace

from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.base import Outputs, PureComponent, StagedComponent, Values, Variable
from swtopt.components.bounds import FINITE, FRACTION, NOT_NEGATIVE
from swtopt.components.machine import MachineComponent, gust_inputs, gusts_at, machine_at, takes_gain, whole_turbine
from swtopt.components.options import Option
from swtopt.components.rotor import RotorComponent, rotor_and_air, shear_input
from swtopt.rotor.bem import reported
from swtopt.rotor.dynamics import Control
from swtopt.rotor.fixed_speed import DesignWind, fixed_speed_band, fixed_speed_response
from swtopt.rotor.free_speed import free_speed_response
from swtopt.rotor.geometry import REFERENCE_SPAN
from swtopt.rotor.kinematics import rotor_speed, rpm_at
from swtopt.rotor.load import SQUARE_LOAD, load_curve
from swtopt.rotor.simulation import simulated_cp
from swtopt.runtime.stages import stage
from swtopt.turbine.generator import SquareLaw
from swtopt.wind.band import wind_band
from swtopt.wind.field import WindField
from swtopt.wind.synthesis import kaimal_field

SPEED_MODEL = Option(
    "model", "inertia", "How the rotor follows the wind", values=("inertia", "fixed_speed"), as_constant=str
)
_SAMPLING_TIP_SPEED_RATIO = 6.1


class RotorPerformance(RotorComponent):
    """Blade element momentum (BEM) loads at `num_nodes` operating points."""

    declared_options = (*o.OF_ROTOR, o.NUM_NODES)

    def declare(self) -> None:
        super().declare()
        wind = v.WIND_SPEED.within(FINITE)  # it may come from behind
        self.takes(wind.at_nodes(), v.RPM.at_nodes(), replace(v.PITCH, condition=False).at_nodes())
        self.takes(replace(shear_input(self.options), idle_at_zero=True), replace(v.YAW, idle_at_zero=True))
        stations = (self.options["num_stations"],)
        self.gives(
            Variable("cp", None, "Power coefficient"),
            Variable("ct", None, "Thrust coefficient"),
            Variable("power", "W", "Shaft power"),
            Variable("torque", "N*m", "Shaft torque"),
            Variable("thrust", "N", "Rotor thrust"),
            Variable("section_alpha", "deg", "Angle of attack at the stations", shape=stations),
            Variable("section_reynolds", None, "Reynolds number at the stations", shape=stations),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        result = reported(rotor, rotor_and_air(x, as_given=True)[0], x.wind_speed, x.rpm, None, air, x.shear, x.yaw)
        totals = {name: getattr(result, name) for name in ("cp", "ct", "power", "torque", "thrust")}
        return totals | {"section_alpha": result.sections.alpha, "section_reynolds": result.reynolds}


class FixedSpeedBand(PureComponent):
    """The band of wind speed and of angle of attack, for a rotor that does not follow the wind.

    This is the model of the turbulent-inflow study: see docs/explanation/sources.md.
    """

    declared_options = (o.NUM_NODES,)

    def declare(self) -> None:
        for given in (v.WIND_SPEED, v.TURBULENCE, v.TIP_SPEED_RATIO):
            self.takes(given.within(NOT_NEGATIVE).at_nodes())
        span = "Radius of the section over the tip radius"
        self.takes(Variable("span_fraction", None, span, REFERENCE_SPAN, bounds=FRACTION), v.COVERAGE)
        wind = ("wind_speed", "turbulence", "coverage")
        angle = ("turbulence", "coverage", "tip_speed_ratio", "span_fraction")
        self.gives(
            Variable("wind_low", "m/s", "The band's lowest wind speed", depends_on=wind),
            Variable("wind_high", "m/s", "The band's highest wind speed", depends_on=wind),
            v.output(v.BAND_LOW, *angle),
            v.output(v.BAND_HIGH, *angle),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        winds = wind_band(x.wind_speed, x.turbulence, x.coverage)
        angles = fixed_speed_band(x.tip_speed_ratio * x.span_fraction, x.turbulence, x.coverage)
        return dict(zip(("wind_low", "wind_high", "band_low", "band_high"), (*winds, *angles), strict=True))


_rotor_speed, _square_law_through = stage(light=True)(rotor_speed), stage(light=True)(SquareLaw.through)


class TurbulentCp(RotorComponent, StagedComponent):
    """Turbulence-weighted Cp and the band of angle of attack, at `num_nodes` conditions.

    With a `machine` that `generator_setting` sets, connect `tip_speed_ratio` to the `operating_ratio` of
    `SteadyOperation`. Otherwise the rotor runs under the square law, with the `torque_gain` that this gives.
    """

    declared_options = (*o.OF_MACHINE, *o.OF_GUSTS, o.NUM_NODES, SPEED_MODEL)

    def declare(self) -> None:
        super().declare()
        self.takes(v.WIND_SPEED.at_nodes(), v.TURBULENCE.at_nodes(), v.TIP_SPEED_RATIO.at_nodes(), v.COVERAGE)
        if self.options["model"] == "inertia":
            self.takes(v.INERTIA.within(NOT_NEGATIVE), *gust_inputs(self.options))
        if not takes_gain(self.options["machine"]):
            self.takes(v.GENERATOR_SETTING)
        members = () if self.options["family"] is None else (len(self.options["family"]),)
        alpha = "Angle of attack in the mean wind, at 75 % radius or at the family's radii"
        self.gives(
            Variable("turbulent_cp", None, "Mean power over mean available power"),
            Variable("turbulent_power", "W", "Mean shaft power in the design wind, with its turbulence"),
            Variable("alpha", "deg", alpha, shape=members),
            Variable("reynolds", None, "Reynolds number at the same radii", shape=members),
            v.BAND_LOW.sized(*members),
            v.BAND_HIGH.sized(*members),
            Variable("torque_gain", v.TORQUE_GAIN.units, "The gain that holds the tip speed ratio in the mean wind"),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        wind = DesignWind(x.wind_speed, x.turbulence, x.coverage, air)
        spans = REFERENCE_SPAN if x.family is None else x.family
        speed = _rotor_speed(x.tip_speed_ratio, x.wind_speed, x.tip_radius)
        if x.model == "inertia":
            load = SQUARE_LOAD if takes_gain(x.machine) else load_curve(machine_at(x).generator, speed)
            gusty = wind._replace(**gusts_at(x)._asdict())
            found = free_speed_response(rotor, load, gusty, x.tip_speed_ratio, spans)
        else:
            found = fixed_speed_response(rotor, wind, x.tip_speed_ratio, spans)
        gain = _square_law_through(found.torque, speed).gain
        return found._asdict() | {"turbulent_cp": found.cp, "turbulent_power": found.power, "torque_gain": gain}


class SimulatedEnergy(MachineComponent):
    """`cp_energy` of a free rotor simulated in the field `wind`, which must cover it, with exact gradients.

    The blades sweep the field at a steady `sampling_rpm`. If they swept it at their own speed, the least change of
    design would put them in other gusts by the run's end, and the gradient, though exact, would be noise.
    """

    declared_options = (
        *o.OF_MACHINE,
        Option(
            "wind", None, "Wind field of one seed or several; by default 130 s of the reference site", WindField,
            recordable=False,
        ),
        Option(
            "sampling_rpm",
            None,
            "Steady speed at which the blades sweep the wind field; by default that of a tip speed ratio near 6",
        ),
    )  # fmt: skip

    def declare(self) -> None:
        super().declare()
        site = (v.WIND_SPEED, v.TURBULENCE, v.TIP_RADIUS, v.HUB_HEIGHT)
        wind = self.options["wind"] or kaimal_field(*(variable.default for variable in site), duration=130.0)
        rpm = self.options["sampling_rpm"] or rpm_at(_SAMPLING_TIP_SPEED_RATIO, wind.mean_speed, wind.width / 2)
        self.constants |= {"wind": wind, "sampling_rpm": float(rpm)}
        self.takes(v.INERTIA, v.YAW)
        self.gives(Variable("simulated_cp", None, "Mean aerodynamic power over mean available power"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, (generator, resistance, furling, *_), air = whole_turbine(x)
        control = Control(friction=resistance.friction, sampling_rpm=x.sampling_rpm, yaw=x.yaw, furling=furling)
        return {"simulated_cp": simulated_cp(rotor, generator, air, x.wind, control, int(x.blades))}
