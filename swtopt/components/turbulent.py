"""Components for the rotor in turbulent wind."""

from typing import Any

import jax

from swtopt.components import variables as v
from swtopt.components.base import NodeComponent, Outputs, Values, Variable
from swtopt.components.rotor import declare_rotor_options, rotor_and_air, rotor_constants, rotor_inputs
from swtopt.rotor.fixed_speed import fixed_speed_band, fixed_speed_response
from swtopt.rotor.geometry import REFERENCE_SPAN
from swtopt.wind.band import wind_band


class FixedSpeedBand(NodeComponent):
    """The paper's band of wind speed and of angle of attack, for a rotor that does not follow the wind."""

    def declared_inputs(self) -> list[Variable]:
        span = Variable("span_fraction", None, "Radius of the section over the tip radius", REFERENCE_SPAN)
        return [v.WIND_SPEED.at_nodes(), v.TURBULENCE.at_nodes(), v.TIP_SPEED_RATIO.at_nodes(), span, v.COVERAGE]

    def declared_outputs(self) -> list[Variable]:
        wind, angle = (
            ("wind_speed", "turbulence", "coverage"),
            ("turbulence", "coverage", "tip_speed_ratio", "span_fraction"),
        )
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


class FixedSpeedCp(NodeComponent):
    """Turbulence-weighted Cp of a rotor whose speed stays fixed, at `num_nodes` conditions."""

    derivative = staticmethod(jax.jacrev)

    def initialize(self) -> None:
        super().initialize()
        declare_rotor_options(self.options)

    def declared_inputs(self) -> list[Variable]:
        at_nodes = [v.WIND_SPEED.at_nodes(), v.TURBULENCE.at_nodes(), v.TIP_SPEED_RATIO.at_nodes()]
        return [*rotor_inputs(self.options), *at_nodes, v.COVERAGE]

    def declared_outputs(self) -> list[Variable]:
        return [
            Variable("turbulent_cp", None, "Mean power over mean available power"),
            Variable("alpha", "deg", "Angle of attack at 75 % radius, in the mean wind"),
            Variable("reynolds", None, "Reynolds number at 75 % radius, in the mean wind"),
        ]

    def constants(self) -> dict[str, Any]:
        return rotor_constants(self.options)

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        found = fixed_speed_response(rotor, x.wind_speed, x.tip_speed_ratio, x.turbulence, x.coverage, air)
        return {"turbulent_cp": found.cp, "alpha": found.alpha, "reynolds": found.reynolds}
