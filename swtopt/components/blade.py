"""Components that lay out a blade."""

from typing import Any

import openmdao.api as om

from swtopt.components import variables as v
from swtopt.components.base import CheckedComponent, Outputs, PureComponent, Values, Variable
from swtopt.components.bounds import NOT_NEGATIVE
from swtopt.rotor.geometry import planform_area, station_fractions, station_radii
from swtopt.rotor.glauert import LEAST_LIFT, glauert_blade
from swtopt.rotor.spline import Spline, usual_spline
from swtopt.runtime.numerics import maximum


def declare_stations(options: om.OptionsDictionary) -> None:
    options.declare("num_stations", default=22, types=int, lower=4, desc="Number of stations along the blade")


def declare_blades(options: om.OptionsDictionary) -> None:
    options.declare("blades", default=3, types=int, lower=1, desc="Number of blades")


class BladeStations(PureComponent):
    """`radius` from the hub and tip radius, crowded towards the tip."""

    def initialize(self) -> None:
        declare_stations(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [v.HUB_RADIUS, v.TIP_RADIUS]

    def declared_outputs(self) -> list[Variable]:
        return [v.output(v.blade_variables(self.options["num_stations"])[0])]

    def constants(self) -> dict[str, Any]:
        return {"fractions": station_fractions(self.options["num_stations"])}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {"radius": station_radii(x.hub_radius, x.tip_radius, len(x.fractions))}


class GlauertSizing(PureComponent):
    """Chord and twist of Glauert's optimum blade. The first and last `radius` are the hub and the tip.

    No blade is optimal without lift, yet an optimiser may try that. So any `cl` below 0.1 gets the blade for 0.1.
    """

    def initialize(self) -> None:
        declare_stations(self.options)
        declare_blades(self.options)

    def declared_inputs(self) -> list[Variable]:
        radius = v.blade_variables(self.options["num_stations"])[0]
        ratio, wind = (given.within(NOT_NEGATIVE) for given in (v.TIP_SPEED_RATIO, v.WIND_SPEED))
        return [radius, v.HUB_RADIUS, v.TIP_RADIUS, ratio, v.ALPHA, v.CL, v.CD, wind, v.VISCOSITY]

    def declared_outputs(self) -> list[Variable]:
        _, chord, twist = v.blade_variables(self.options["num_stations"])
        return [
            v.output(chord, *v.STATIONS, "tip_speed_ratio", "cl", "cd"),
            v.output(twist, *v.STATIONS, "tip_speed_ratio", "alpha"),
            Variable("span_reynolds", None, "Reynolds number at the stations", shape=chord.shape),
        ]

    def constants(self) -> dict[str, Any]:
        return {"blades": float(self.options["blades"])}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        cl = maximum(x.cl, LEAST_LIFT)
        blade = glauert_blade(x.radius, x.blades, x.tip_speed_ratio, x.alpha, cl, x.cd, x.wind_speed, x.viscosity)
        return {"chord": blade.chord, "twist": blade.twist, "span_reynolds": blade.reynolds}


class BladeSpline(CheckedComponent):
    """Smooth chord or twist at the stations, from the control points `chord_points` or `twist_points`."""

    def initialize(self) -> None:
        declare_stations(self.options)
        self.options.declare("quantity", default="chord", values=("chord", "twist"), desc="What the spline gives")
        self.options.declare("control_points", default=7, types=int, lower=4, desc="Number of control points")
        self.options.declare(
            "spline", default=None, types=Spline, allow_none=True, recordable=False,
            desc="A basis and an offset, in place of the cubic B-spline",
        )  # fmt: skip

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

    def initialize(self) -> None:
        declare_stations(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [*v.blade_variables(self.options["num_stations"]), v.HUB_RADIUS, v.TIP_RADIUS]

    def declared_outputs(self) -> list[Variable]:
        stations = self.options["num_stations"]
        steps, outer_steps = (stations - 1,), (stations - 1 - stations // 4,)
        return [
            Variable("planform", "m**2", "Area of one blade", depends_on=(*v.STATIONS, "chord")),
            Variable("root_chord", "m", "Chord at the first station", depends_on=("chord",)),
            Variable("twist_step", "deg", "Rise of twist to the next station", shape=steps, depends_on=("twist",)),
            Variable(
                "chord_step",
                "m",
                "Rise of chord to the next station, outside the root",
                shape=outer_steps,
                depends_on=("chord",),
            ),
        ]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {
            "planform": planform_area(x.radius, x.chord),
            "root_chord": x.chord[0],
            "twist_step": x.twist[1:] - x.twist[:-1],
            "chord_step": (x.chord[1:] - x.chord[:-1])[len(x.chord) // 4 :],
        }
