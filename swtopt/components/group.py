"""The group that joins shape, blade, band and turbulence-weighted Cp."""

from typing import Any

import openmdao.api as om

from swtopt.components.aerofoil import AerofoilPolar, AerofoilShape, LiftToDrag
from swtopt.components.blade import BladeSpline, GlauertSizing, Planform
from swtopt.components.rotor import ROTOR_OPTIONS, declare_rotor_options
from swtopt.components.simulated import SimulatedEnergy
from swtopt.components.turbulent import SPEED_MODELS, TurbulentCp

_SOURCES = ("glauert", "spline", "input")


class TurbulentRotor(om.Group):
    """A rotor at a turbulent site, from its aerofoil's shape to `turbulent_cp`. Every variable is promoted.

    Chord and twist each come from Glauert's sizing (at `design_alpha` and `design_reynolds`), from a spline (through
    `chord_points` or `twist_points`), or straight from the inputs `chord` and `twist`.
    """

    def initialize(self) -> None:
        declare_rotor_options(self.options)
        self.options.declare("chord", default="glauert", values=_SOURCES, desc="Where the chord comes from")
        self.options.declare("twist", default="glauert", values=_SOURCES, desc="Where the twist comes from")
        self.options.declare("model", default="inertia", values=SPEED_MODELS, desc="How the rotor follows the wind")
        self.options.declare("wind", default=None, recordable=False, desc="A wind field, to add `simulated_cp`")
        self.options.declare("control_points", default=7, types=int, lower=4, desc="Of each spline")
        self.options.declare("thickness_stations", default=(0.1, 0.3, 0.5, 0.7, 0.9), desc="x/c of `local_thickness`")

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: self.options[name] for name in names}

    def _add_blade(self) -> None:
        sized = [name for name in ("chord", "twist") if self.options[name] == "glauert"]
        if sized:
            point = [("alpha", "design_alpha"), ("cl", "design_cl"), ("cd", "design_cd")]
            shape = ["cst"] if self.options["polars"] is None else []
            polar = AerofoilPolar(**self._given("transition", "polars"))
            self.add_subsystem("design_polar", polar, promotes=[*shape, *point, ("reynolds", "design_reynolds")])
            sizing = GlauertSizing(**self._given("num_stations", "blades"))
            self.add_subsystem("glauert", sizing, promotes_inputs=[*point, "*"], promotes_outputs=sized)
        for name in ("chord", "twist"):
            if self.options[name] == "spline":
                spline = BladeSpline(quantity=name, **self._given("num_stations", "control_points"))
                self.add_subsystem(f"{name}_spline", spline, promotes=["*"])
        self.add_subsystem("blade_area", Planform(**self._given("num_stations")), promotes=["*"])

    def setup(self) -> None:
        if self.options["polars"] is None:
            self.add_subsystem("shape", AerofoilShape(stations=self.options["thickness_stations"]), promotes=["*"])
        self._add_blade()
        rotor = self._given(*ROTOR_OPTIONS)
        self.add_subsystem("response", TurbulentCp(**rotor, **self._given("model")), promotes=["*"])
        if self.options["wind"] is not None:
            self.add_subsystem("simulation", SimulatedEnergy(**rotor, **self._given("wind")), promotes=["*"])
        self.add_subsystem("lift_to_drag", LiftToDrag(**self._given("transition", "polars")), promotes=["*"])
