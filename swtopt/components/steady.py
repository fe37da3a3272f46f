"""Components for the rotor in steady wind."""

from dataclasses import replace

from swtopt.components import variables as v
from swtopt.components.base import Outputs, Values, Variable, declare_nodes
from swtopt.components.bounds import FINITE
from swtopt.components.rotor import (
    RotorComponent,
    rotor_and_air,
    shear_input,
)
from swtopt.rotor.bem import reported


class RotorPerformance(RotorComponent):
    """Blade element momentum (BEM) loads at `num_nodes` operating points."""

    def initialize(self) -> None:
        super().initialize()
        declare_nodes(self.options)

    def declared_inputs(self) -> list[Variable]:
        wind = v.WIND_SPEED.within(FINITE)  # it may come from behind
        at_nodes = [wind.at_nodes(), v.RPM.at_nodes(), replace(v.PITCH, condition=False).at_nodes()]
        uneven = [replace(given, idle_at_zero=True) for given in (shear_input(self.options), v.YAW)]
        return [*super().declared_inputs(), *at_nodes, *uneven]

    def declared_outputs(self) -> list[Variable]:
        stations = (self.options["num_stations"],)
        return [
            Variable("cp", None, "Power coefficient"),
            Variable("ct", None, "Thrust coefficient"),
            Variable("power", "W", "Shaft power"),
            Variable("torque", "N*m", "Shaft torque"),
            Variable("thrust", "N", "Rotor thrust"),
            Variable("section_alpha", "deg", "Angle of attack at the stations", shape=stations),
            Variable("section_reynolds", None, "Reynolds number at the stations", shape=stations),
        ]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        result = reported(rotor, rotor_and_air(x, as_given=True)[0], x.wind_speed, x.rpm, None, air, x.shear, x.yaw)
        totals = {name: getattr(result, name) for name in ("cp", "ct", "power", "torque", "thrust")}
        return totals | {"section_alpha": result.sections.alpha, "section_reynolds": result.reynolds}
