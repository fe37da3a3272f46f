"""The groups that join shape, blade, band and turbulence-weighted Cp."""

from collections.abc import Sequence

import numpy as np
import openmdao.api as om

from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.aerofoil import OFFSETS, AerofoilBehaviour, DesignPoint, LiftToDrag
from swtopt.components.blade import CONTROL_POINTS, BladeSpline, GlauertSizing, Planform
from swtopt.components.machine import SteadyOperation, takes_gain
from swtopt.components.options import Option, SharingGroup, takes_shape
from swtopt.components.power import SPEED_MODEL, SimulatedEnergy, TurbulentCp
from swtopt.components.shape import THICKNESS_STATIONS, AerofoilShape

_SOURCES = ("glauert", "spline", "input")
_OF_SECTION = (THICKNESS_STATIONS, OFFSETS, Option("behaviour", False, "Add the outputs of `AerofoilBehaviour`", bool))


class AerofoilInBand(SharingGroup):
    """An aerofoil's geometry, and how it does over a band of angles. Every variable is promoted."""

    declared_options = (*o.OF_POLARS, *_OF_SECTION)

    def setup(self) -> None:
        self._add("lift_to_drag", LiftToDrag)
        if takes_shape(self.options):
            self._add("shape", AerofoilShape)
            if self.options["behaviour"]:
                self._add("behaviour", AerofoilBehaviour)


class TurbulentRotor(SharingGroup):
    """A rotor at a turbulent site, from its aerofoil's shape to `turbulent_cp`. Every variable is promoted.

    Chord and twist each come from Glauert's sizing (at `design_alpha` and `design_reynolds`), from a spline (through
    `chord_points` or `twist_points`), or straight from the inputs `chord` and `twist`. With a `family`, they cannot be
    Glauert's, and the outputs of each shape stay under `member_0`, `member_1` and so on.

    With a `machine` that `generator_setting` sets, its generator gives `operating_ratio`, and `tip_speed_ratio` only
    sizes a Glauert blade. The stations, the hub, the inertia and `design_reynolds` follow `tip_radius` until you set
    them.
    """

    declared_options: Sequence[Option] = (
        *o.OF_MACHINE,
        *o.OF_GUSTS,
        *_OF_SECTION,
        Option("chord", "glauert", "Where the chord comes from", values=_SOURCES),
        Option("twist", "glauert", "Where the twist comes from", values=_SOURCES),
        SPEED_MODEL,
        Option("wind", None, "A wind field, to add `simulated_cp`", recordable=False),
        CONTROL_POINTS._replace(desc="Number of control points of each spline"),
        Option("splines", {}, 'The option `spline` of `BladeSpline`, by "chord" and "twist"', recordable=False),
    )

    def _add_blade(self) -> None:
        sized = [name for name in ("chord", "twist") if self.options[name] == "glauert"]
        if sized and self.options["family"] is not None:
            raise ValueError(f"{self.msginfo}: with a family, set chord and twist to 'spline' or 'input'.")
        if sized:
            point = [("alpha", "design_alpha"), ("cl", "design_cl"), ("cd", "design_cd")]
            self._add("design_polars", DesignPoint)
            sizing = self._part(GlauertSizing)
            self.add_subsystem("glauert_sizing", sizing, promotes_inputs=[*point, "*"], promotes_outputs=sized)
        for name in ("chord", "twist"):
            if self.options[name] == "spline":
                self._add(f"{name}_spline", BladeSpline, quantity=name, spline=self.options["splines"].get(name))
        self._add("blade_area", Planform)

    def _section(self, kind: type[AerofoilInBand] = AerofoilInBand) -> AerofoilInBand:
        return self._part(kind)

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
        machine = self.options["machine"]
        if takes_gain(machine):
            self._add("band_and_cp", TurbulentCp)
        else:
            self._add("steady_bem", SteadyOperation, machine=machine._replace(furling=None))
            self._add("band_and_cp", TurbulentCp, ("tip_speed_ratio", "operating_ratio"))
        if self.options["wind"] is not None:
            self._add("simulation", SimulatedEnergy)
        if self.options["family"] is None:
            self.add_subsystem("aerofoil", self._section(), promotes=["*"])
        else:
            self._add_members(len(self.options["family"]))
