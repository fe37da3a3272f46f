"""Components that lay out a blade."""

from typing import Any

from swtopt import defaults
from swtopt.aerofoil.measured import changed_table
from swtopt.aerofoil.tabulate import shape_table
from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.aerofoil import PolarComponent
from swtopt.components.base import CheckedComponent, Outputs, PureComponent, Values, Variable
from swtopt.components.bounds import NOT_NEGATIVE, POSITIVE, POSITIVE_FRACTION, PROPER_FRACTION
from swtopt.components.options import Option
from swtopt.rotor.geometry import planform_area, station_fractions, station_radii
from swtopt.rotor.glauert import LEAST_LIFT, glauert_blade
from swtopt.rotor.sizing import Rating, size_rotor
from swtopt.rotor.spline import Spline, usual_spline
from swtopt.runtime.numerics import maximum
from swtopt.wind.air import Air

CONTROL_POINTS = Option("control_points", 7, "Number of control points", int, lower=4)


class BladeStations(PureComponent):
    """`radius` from the hub and tip radius, crowded towards the tip."""

    declared_options = (o.NUM_STATIONS,)

    def declare(self) -> None:
        self.constants["fractions"] = station_fractions(self.options["num_stations"])
        self.takes(v.HUB_RADIUS, v.TIP_RADIUS)
        self.gives(v.output(v.blade_variables(self.options["num_stations"])[0]))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {"radius": station_radii(x.hub_radius, x.tip_radius, len(x.fractions))}


class GlauertSizing(PureComponent):
    """Chord and twist of Glauert's optimum blade. The first and last `radius` are the hub and the tip.

    No blade is optimal without lift, yet an optimiser may try that. So any `cl` below 0.1 gets the blade for 0.1.
    """

    declared_options = (o.NUM_STATIONS, o.BLADES)

    def declare(self) -> None:
        radius, chord, twist = v.blade_variables(self.options["num_stations"])
        ratio, wind = (given.within(NOT_NEGATIVE) for given in (v.TIP_SPEED_RATIO, v.WIND_SPEED))
        self.takes(radius, v.HUB_RADIUS, v.TIP_RADIUS, ratio, v.ALPHA, v.CL, v.CD, wind, v.VISCOSITY)
        self.gives(
            v.output(chord, *v.STATIONS, "tip_speed_ratio", "cl", "cd"),
            v.output(twist, *v.STATIONS, "tip_speed_ratio", "alpha"),
            Variable("span_reynolds", None, "Reynolds number at the stations", shape=chord.shape),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        cl = maximum(x.cl, LEAST_LIFT)
        blade = glauert_blade(x.radius, x.blades, x.tip_speed_ratio, x.alpha, cl, x.cd, x.wind_speed, x.viscosity)
        return {"chord": blade.chord, "twist": blade.twist, "span_reynolds": blade.reynolds}


class BladeSpline(CheckedComponent):
    """Smooth chord or twist at the stations, from the control points `chord_points` or `twist_points`."""

    declared_options = (
        o.NUM_STATIONS,
        Option("quantity", "chord", "What the spline gives", values=("chord", "twist")),
        CONTROL_POINTS,
        Option("spline", None, "A basis and an offset, in place of the cubic B-spline", Spline, recordable=False),
    )

    def setup(self) -> None:
        stations, points, name = (self.options[key] for key in ("num_stations", "control_points", "quantity"))
        variable = next(variable for variable in v.blade_variables(stations) if variable.name == name)
        self._spline = spline = self.options["spline"] or usual_spline(name, stations, points)
        start = spline.fitted(variable.default)
        self._points = Variable(f"{name}_points", variable.units, f"B-spline control points of the {name}")
        self.add_input(self._points.name, start, units=variable.units, desc=self._points.desc)
        self.add_output(name, shape=stations, units=variable.units, desc=variable.desc)
        rows, cols = spline.basis.nonzero()
        self.declare_partials(name, self._points.name, rows=rows, cols=cols, val=spline.basis[rows, cols])

    def compute(self, inputs: Any, outputs: Any) -> None:
        self.refuse_impossible([self._points], inputs)
        outputs[self.options["quantity"]] = self._spline.offset + self._spline.basis @ inputs[self._points.name]


class Planform(PureComponent):
    """A blade's area, and how its chord and twist change from station to station."""

    declared_options = (o.NUM_STATIONS,)

    def declare(self) -> None:
        stations = self.options["num_stations"]
        steps, outer_steps = (stations - 1,), (stations - 1 - stations // 4,)
        chord_step = "Rise of chord to the next station, outside the root"
        self.takes(*v.blade_variables(stations), v.HUB_RADIUS, v.TIP_RADIUS)
        self.gives(
            Variable("planform", "m**2", "Area of one blade", depends_on=(*v.STATIONS, "chord")),
            Variable("root_chord", "m", "Chord at the first station", depends_on=("chord",)),
            Variable("twist_step", "deg", "Rise of twist to the next station", shape=steps, depends_on=("twist",)),
            Variable("chord_step", "m", chord_step, shape=outer_steps, depends_on=("chord",)),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {
            "planform": planform_area(x.radius, x.chord),
            "root_chord": x.chord[0],
            "twist_step": x.twist[1:] - x.twist[:-1],
            "chord_step": (x.chord[1:] - x.chord[:-1])[len(x.chord) // 4 :],
        }


class RotorSizing(PolarComponent):
    """Radius, chord and twist of the rotor that gives `rated_power`, with each station laid out at its own Re."""

    declared_options = (
        *o.OF_POLARS,
        o.NUM_STATIONS,
        o.BLADES,
        Option("blade", "glauert", "The blade's layout", values=("glauert", "closed-form")),
    )

    def declare(self) -> None:
        super().declare()
        stations = self.options["num_stations"]
        self.constants |= {"closed_form": self.options["blade"] == "closed-form", "span": station_fractions(stations)}
        self.takes(
            Variable("rated_power", "W", "Electrical power in the rated wind", 3000.0, bounds=POSITIVE),
            Variable("rated_wind", "m/s", "Wind speed in which the rotor gives its rated power", 9.0, bounds=POSITIVE),
            Variable("efficiency", None, "Electrical power over shaft power", 1.0, bounds=POSITIVE_FRACTION),
            Variable("hub_fraction", None, "Hub radius over tip radius", defaults.HUB_FRACTION, bounds=PROPER_FRACTION),
        )
        self.takes(v.TIP_SPEED_RATIO, v.DENSITY, v.VISCOSITY)
        self.gives(v.TIP_RADIUS, v.output(v.HUB_RADIUS), *map(v.output, v.blade_variables(stations)))
        self.gives(
            Variable("rated_cp", None, "Power coefficient in the rated wind"),
            Variable("tip_reynolds", None, "Reynolds number of the tip's chord, before tip loss"),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        polars = shape_table(x.cst, x.source) if x.polars is None else x.polars
        if x.polars is not None and x.polars_shape is not None:
            polars = changed_table(polars, x.polars_shape[None], x.cst[None], x.source)
        shaft_power, air = x.rated_power / x.efficiency, Air(x.density, x.viscosity)
        rating = Rating(shaft_power, x.rated_wind, x.tip_speed_ratio, x.blades, x.hub_fraction, x.closed_form, air)
        sized = size_rotor(polars, rating, len(x.span))
        kept = ("tip_radius", "hub_radius", "radius", "chord", "twist", "tip_reynolds")
        return {name: getattr(sized, name) for name in kept} | {"rated_cp": sized.cp}
