"""The groups that join shape, blade, band and turbulence-weighted Cp."""

from typing import Any

import numpy as np
import openmdao.api as om

from swtopt.components import variables as v
from swtopt.components.aerofoil import (
    AerofoilBehaviour,
    DesignPoint,
    LiftToDrag,
    declare_offsets,
    declare_polar_options,
    polar_source,
    takes_shape,
)
from swtopt.components.blade import BladeSpline, GlauertSizing, Planform
from swtopt.components.machine import MACHINE_OPTIONS, SteadyOperation, declare_machine, takes_gain
from swtopt.components.rotor import ROTOR_OPTIONS, declare_rotor_options
from swtopt.components.shape import AerofoilShape, declare_thickness_stations
from swtopt.components.simulated import SimulatedEnergy
from swtopt.components.turbulent import TurbulentCp, declare_wind_options

_SOURCES = ("glauert", "spline", "input")
_POLAR_OPTIONS = ("transition", "source", "polars", "polars_shape")
_SECTION_OPTIONS = (*_POLAR_OPTIONS, "thickness_stations", "offsets", "behaviour")


def _declare_section_options(options: om.OptionsDictionary) -> None:
    declare_thickness_stations(options)
    declare_offsets(options)
    options.declare("behaviour", default=False, types=bool, desc="Add the outputs of `AerofoilBehaviour`")


class _Group(om.Group):
    def _given(self, *names: str) -> dict[str, Any]:
        """Its sections and its rotor get one source of polars, whatever their own defaults are."""
        return {name: polar_source(self.options) if name == "source" else self.options[name] for name in names}


class AerofoilInBand(_Group):
    """An aerofoil's geometry, and how it does over a band of angles. Every variable is promoted."""

    def initialize(self) -> None:
        declare_polar_options(self.options)
        _declare_section_options(self.options)

    def setup(self) -> None:
        ratios = LiftToDrag(**self._given(*_POLAR_OPTIONS, "offsets"))
        self.add_subsystem("lift_to_drag", ratios, promotes=["*"])
        if takes_shape(self.options):
            self.add_subsystem("shape", AerofoilShape(**self._given("thickness_stations")), promotes=["*"])
            if self.options["behaviour"]:
                self.add_subsystem(
                    "behaviour", AerofoilBehaviour(**self._given("transition", "source")), promotes=["*"]
                )


class TurbulentRotor(_Group):
    """A rotor at a turbulent site, from its aerofoil's shape to `turbulent_cp`. Every variable is promoted.

    Chord and twist each come from Glauert's sizing (at `design_alpha` and `design_reynolds`), from a spline (through
    `chord_points` or `twist_points`), or straight from the inputs `chord` and `twist`. With a `family`, they cannot be
    Glauert's, and the outputs of each shape stay under `member_0`, `member_1` and so on.

    With a `machine` that `generator_setting` sets, its generator gives `operating_ratio`, and `tip_speed_ratio` only
    sizes a Glauert blade. The stations, the hub, the inertia and `design_reynolds` follow `tip_radius` until you set
    them.
    """

    def initialize(self) -> None:
        declare_rotor_options(self.options)
        self.options.declare("chord", default="glauert", values=_SOURCES, desc="Where the chord comes from")
        self.options.declare("twist", default="glauert", values=_SOURCES, desc="Where the twist comes from")
        declare_wind_options(self.options)
        declare_machine(self.options)
        self.options.declare("wind", default=None, recordable=False, desc="A wind field, to add `simulated_cp`")
        self.options.declare(
            "control_points", default=7, types=int, lower=4, desc="Number of control points of each spline"
        )
        self.options.declare(
            "splines", default={}, recordable=False, desc='The option `spline` of `BladeSpline`, by "chord" and "twist"'
        )
        _declare_section_options(self.options)

    def _add_blade(self) -> None:
        sized = [name for name in ("chord", "twist") if self.options[name] == "glauert"]
        if sized and self.options["family"] is not None:
            raise ValueError(f"{self.msginfo}: with a family, set chord and twist to 'spline' or 'input'.")
        if sized:
            point = [("alpha", "design_alpha"), ("cl", "design_cl"), ("cd", "design_cd")]
            self.add_subsystem("design_polars", DesignPoint(**self._given(*_POLAR_OPTIONS)), promotes=["*"])
            sizing = GlauertSizing(**self._given("num_stations", "blades"))
            self.add_subsystem("glauert_sizing", sizing, promotes_inputs=[*point, "*"], promotes_outputs=sized)
        for name in ("chord", "twist"):
            if self.options[name] == "spline":
                own = self.options["splines"].get(name)
                spline = BladeSpline(quantity=name, spline=own, **self._given("num_stations", "control_points"))
                self.add_subsystem(f"{name}_spline", spline, promotes=["*"])
        self.add_subsystem("blade_area", Planform(**self._given("num_stations")), promotes=["*"])

    def _section(self, kind: type[AerofoilInBand] = AerofoilInBand) -> AerofoilInBand:
        return kind(**self._given(*_SECTION_OPTIONS))

    def _add_members(self, count: int) -> None:
        for variable in (v.CST, v.REVERSALS):
            self.set_input_defaults(variable.name, np.broadcast_to(variable.default, (count, *variable.shape)).copy())
        for index in range(count):
            name = f"member_{index}"
            self.add_subsystem(name, self._section(), promotes_inputs=["coverage"])
            for variable in (v.CST, v.REVERSALS):
                self.promotes(
                    name, inputs=[variable.name], src_indices=om.slicer[index, ...], src_shape=(count, *variable.shape)
                )
            for output in ("alpha", "reynolds", "band_low", "band_high"):
                self.connect(output, f"{name}.{output}", src_indices=[index], flat_src_indices=True)

    def setup(self) -> None:
        self._add_blade()
        rotor, machine, ratio = self._given(*ROTOR_OPTIONS, *MACHINE_OPTIONS), self.options["machine"], []
        if not takes_gain(machine):
            facing = SteadyOperation(**rotor | {"machine": machine._replace(furling=None)})
            self.add_subsystem("steady_bem", facing, promotes=["*"])
            ratio.append(("tip_speed_ratio", "operating_ratio"))
        response = TurbulentCp(**rotor, **self._given("model", "standard", "yaw_error"))
        self.add_subsystem("band_and_cp", response, promotes=[*ratio, "*"])
        if self.options["wind"] is not None:
            self.add_subsystem("simulation", SimulatedEnergy(**rotor, **self._given("wind")), promotes=["*"])
        if self.options["family"] is None:
            self.add_subsystem("aerofoil", self._section(), promotes=["*"])
        else:
            self._add_members(len(self.options["family"]))
