"""Components for the rotor in turbulent wind, without time stepping."""

from typing import Any

from openmdao.api import OptionsDictionary

from swtopt.components import variables as v
from swtopt.components.base import (
    Outputs,
    PureComponent,
    StagedComponent,
    Values,
    Variable,
    declare_nodes,
)
from swtopt.components.bounds import FRACTION, NOT_NEGATIVE
from swtopt.components.machine import declare_gusts, declare_machine, gust_inputs, gusts_at, machine_at, takes_gain
from swtopt.components.rotor import (
    RotorComponent,
    rotor_and_air,
)
from swtopt.rotor.fixed_speed import DesignWind, fixed_speed_band, fixed_speed_response
from swtopt.rotor.free_speed import free_speed_response
from swtopt.rotor.geometry import REFERENCE_SPAN
from swtopt.rotor.kinematics import rotor_speed
from swtopt.rotor.load import SQUARE_LOAD, load_curve
from swtopt.runtime.stages import stage
from swtopt.turbine.generator import SquareLaw
from swtopt.wind.band import wind_band
from swtopt.wind.spectra import EDDIES

SPEED_MODELS = ("inertia", "fixed_speed")


def declare_wind_options(options: OptionsDictionary) -> None:
    options.declare("model", default="inertia", values=SPEED_MODELS, desc="How the rotor follows the wind")
    declare_gusts(options)


class FixedSpeedBand(PureComponent):
    """The band of wind speed and of angle of attack, for a rotor that does not follow the wind.

    This is the model of the turbulent-inflow study: see docs/explanation/sources.md.
    """

    def initialize(self) -> None:
        declare_nodes(self.options)

    def declared_inputs(self) -> list[Variable]:
        span = Variable(
            "span_fraction", None, "Radius of the section over the tip radius", REFERENCE_SPAN, bounds=FRACTION
        )
        at_nodes = (v.WIND_SPEED, v.TURBULENCE, v.TIP_SPEED_RATIO)
        return [*(given.within(NOT_NEGATIVE).at_nodes() for given in at_nodes), span, v.COVERAGE]

    def declared_outputs(self) -> list[Variable]:
        wind = ("wind_speed", "turbulence", "coverage")
        angle = ("turbulence", "coverage", "tip_speed_ratio", "span_fraction")
        return [
            Variable("wind_low", "m/s", "The band's lowest wind speed", depends_on=wind),
            Variable("wind_high", "m/s", "The band's highest wind speed", depends_on=wind),
            v.output(v.BAND_LOW, *angle),
            v.output(v.BAND_HIGH, *angle),
        ]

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

    def initialize(self) -> None:
        super().initialize()
        for declare in (declare_nodes, declare_wind_options, declare_machine):
            declare(self.options)

    def declared_inputs(self) -> list[Variable]:
        at_nodes = [v.WIND_SPEED.at_nodes(), v.TURBULENCE.at_nodes(), v.TIP_SPEED_RATIO.at_nodes()]
        inputs = [*super().declared_inputs(), *at_nodes, v.COVERAGE]
        if self.options["model"] == "inertia":
            inputs += [v.INERTIA.within(NOT_NEGATIVE), *gust_inputs(self.options)]
        if not takes_gain(self.options["machine"]):
            inputs.append(v.GENERATOR_SETTING)
        return inputs

    def declared_outputs(self) -> list[Variable]:
        members = () if self.options["family"] is None else (len(self.options["family"]),)
        sections = [
            Variable("alpha", "deg", "Angle of attack in the mean wind, at 75 % radius or at the family's radii"),
            Variable("reynolds", None, "Reynolds number at the same radii"),
            v.BAND_LOW,
            v.BAND_HIGH,
        ]
        return [
            Variable("turbulent_cp", None, "Mean power over mean available power"),
            Variable("turbulent_power", "W", "Mean shaft power in the design wind, with its turbulence"),
            *(variable.sized(*members) for variable in sections),
            Variable("torque_gain", v.TORQUE_GAIN.units, "The gain that holds the tip speed ratio in the mean wind"),
        ]

    def constants(self) -> dict[str, Any]:
        own = {name: self.options[name] for name in ("model", "machine")}
        return super().constants() | own | {"eddies": EDDIES[self.options["standard"]]}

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
