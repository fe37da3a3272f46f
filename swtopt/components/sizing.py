"""The component that sizes a rotor for a rated power."""

from typing import Any

from swtopt import defaults
from swtopt.aerofoil.tabulate import shape_table
from swtopt.components import variables as v
from swtopt.components.aerofoil import declare_polar_options, polar_constants, polar_inputs
from swtopt.components.base import Outputs, PureComponent, Values, Variable
from swtopt.components.blade import declare_blades, declare_stations
from swtopt.components.bounds import POSITIVE, POSITIVE_FRACTION, PROPER_FRACTION
from swtopt.rotor.geometry import station_fractions
from swtopt.rotor.sizing import Rating, size_rotor
from swtopt.wind.air import Air


class RotorSizing(PureComponent):
    """Radius, chord and twist of the rotor that gives `rated_power`, with each station laid out at its own Re."""

    def initialize(self) -> None:
        declare_stations(self.options)
        declare_blades(self.options)
        declare_polar_options(self.options)
        self.options.declare("blade", default="glauert", values=("glauert", "closed-form"), desc="The blade's layout")

    def declared_inputs(self) -> list[Variable]:
        return [
            *polar_inputs(self.options),
            Variable("rated_power", "W", "Electrical power in the rated wind", 3000.0, bounds=POSITIVE),
            Variable("rated_wind", "m/s", "Wind speed in which the rotor gives its rated power", 9.0, bounds=POSITIVE),
            Variable("efficiency", None, "Electrical power over shaft power", 1.0, bounds=POSITIVE_FRACTION),
            Variable("hub_fraction", None, "Hub radius over tip radius", defaults.HUB_FRACTION, bounds=PROPER_FRACTION),
            v.TIP_SPEED_RATIO,
            v.DENSITY,
            v.VISCOSITY,
        ]

    def declared_outputs(self) -> list[Variable]:
        return [
            v.TIP_RADIUS,
            v.output(v.HUB_RADIUS),
            *map(v.output, v.blade_variables(self.options["num_stations"])),
            Variable("rated_cp", None, "Power coefficient in the rated wind"),
            Variable("tip_reynolds", None, "Reynolds number of the tip's chord, before tip loss"),
        ]

    def constants(self) -> dict[str, Any]:
        return polar_constants(self.options) | {
            "blades": float(self.options["blades"]),
            "closed_form": self.options["blade"] == "closed-form",
            "span": station_fractions(self.options["num_stations"]),
        }

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        polars = shape_table(x.cst, x.source) if x.polars is None else x.polars
        shaft_power, air = x.rated_power / x.efficiency, Air(x.density, x.viscosity)
        rating = Rating(shaft_power, x.rated_wind, x.tip_speed_ratio, x.blades, x.hub_fraction, x.closed_form, air)
        sized = size_rotor(polars, rating, len(x.span))
        kept = ("tip_radius", "hub_radius", "radius", "chord", "twist", "tip_reynolds")
        return {name: getattr(sized, name) for name in kept} | {"rated_cp": sized.cp}
