"""Components for the blade as a beam."""

from collections.abc import Sequence

import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt.aerofoil.cross_section import cst_sides
from swtopt.aerofoil.given_sections import changed_sides
from swtopt.aerofoil.shape import CST_SIZE
from swtopt.aerofoil.thickening import blade_fractions, scaled_thickness, thickness_factors
from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.base import Outputs, PureComponent, StagedComponent, Values, Variable
from swtopt.components.bounds import NOT_NEGATIVE, POSITIVE
from swtopt.components.jacobian import LIGHT
from swtopt.components.options import Option
from swtopt.components.rotor import RotorComponent, member_weights, root_of, rotor_and_air, shape_input, take_sections
from swtopt.rotor.blade_root import ROOT_SECTIONS, Sections
from swtopt.rotor.plank import in_plank
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage
from swtopt.structure.beam import SOLID, Beam, blade_mass, make_beam
from swtopt.structure.loading import loaded_blade
from swtopt.structure.materials import MATERIALS, Material

_TIMBER = MATERIALS["timber"]
_MATERIAL_DENSITY = Variable(
    "material_density", "kg/m**3", "Density of the blade's material", _TIMBER.density, bounds=POSITIVE
)
MODULUS = Variable("modulus", "Pa", "Young's modulus along the span", _TIMBER.modulus, bounds=POSITIVE)
_WALL = [
    Variable("wall", "m", "Thickness of the shell at the first station", 0.003, bounds=POSITIVE),
    Variable("wall_taper", None, "Shell thickness at the tip over that at the first station", 1.0, bounds=POSITIVE),
]


def take_beam(component: PureComponent) -> None:
    """A component adds the pitch, and those of the material's other properties, if it needs them."""
    options = component.options
    component.takes(shape_input(options), *v.blade_variables(options["num_stations"]))
    component.takes(v.HUB_RADIUS, v.TIP_RADIUS, _MATERIAL_DENSITY)
    take_sections(component)
    if options["shell"]:
        component.takes(*_WALL)


def root_sections(options: om.OptionsDictionary) -> int:
    """How many sections a beam has before those at the stations."""
    return 0 if options["root"] is None else ROOT_SECTIONS


@stage(light=True)
def _sides(cst: Array, radius: Array, weights: Array | None, thickening: Array | None) -> Array:
    shapes = cst if weights is None else weights @ cst
    if thickening is not None:
        shapes = scaled_thickness(shapes, thickness_factors(blade_fractions(radius), thickening))
    return cst_sides(jnp.broadcast_to(shapes, (len(radius), CST_SIZE)))


@stage(light=True)
def _wall_ends(wall: Numeric, taper: Numeric) -> Array:
    return jnp.stack([wall, wall * taper])


def _sections_of(x: Values) -> Sections:
    if x.given_sections is not None:
        sides = changed_sides(x.given_sections, x.cst, x.thickening)
    else:
        weights = None if x.family is None else member_weights(x.radius, x.tip_radius, x.family)
        sides = _sides(x.cst, x.radius, weights, x.thickening)
    return Sections(x.radius, x.chord, x.twist + getattr(x, "pitch", 0.0), sides)


def beam_of(x: Values) -> Beam:
    material = Material(x.material_density, *(getattr(x, name, np.nan) for name in Material._fields[1:]))
    wall = _wall_ends(x.wall, x.wall_taper) if hasattr(x, "wall") else SOLID
    return make_beam(_sections_of(x), material, wall, root_of(x))


class BeamComponent(PureComponent):
    """A component that takes the blade as a beam, and no polars."""

    _compiled = LIGHT
    declared_options: Sequence[Option] = (*o.OF_BLADE, o.SHELL)


class BladeMass(BeamComponent, StagedComponent):
    """A blade's mass from its real sections, and the rotor's inertia."""

    def declare(self) -> None:
        take_beam(self)
        meaning = "Moment of inertia of the hub and the generator"
        self.takes(Variable("hub_inertia", "kg*m**2", meaning, 0.0, bounds=NOT_NEGATIVE))
        self.gives(v.BLADE_MASS, v.CENTRE_OF_MASS, v.BLADE_INERTIA, v.output(v.INERTIA))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        mass, centre, inertia = blade_mass(beam_of(x))
        return {
            "blade_mass": mass,
            "centre_of_mass": centre,
            "blade_inertia": inertia,
            "inertia": x.blades * inertia + x.hub_inertia,
        }


class BladeBlank(BeamComponent):
    """What each section takes of a plank, with a straight leading edge and its flat face upwards."""

    def declare(self) -> None:
        stations = self.options["num_stations"]
        self.takes(shape_input(self.options), *v.blade_variables(stations), v.HUB_RADIUS, v.TIP_RADIUS, v.PITCH)
        take_sections(self)
        self.gives(
            Variable("blank_width", "m", "Width of each section in the rotor's plane", shape=(stations,)),
            Variable("blank_depth", "m", "Depth that each section takes, from the upwind face", shape=(stations,)),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        found = in_plank(*_sections_of(x)[1:])
        return {"blank_width": found.width, "blank_depth": found.depth}


class BladeStrength(RotorComponent, StagedComponent):
    """Stress, deflection and flap frequency in steady `load_wind`, at the design tip speed ratio or the speed cap."""

    declared_options = (*o.OF_ROTOR, o.SHELL)

    def declare(self) -> None:
        super().declare()
        take_beam(self)
        self.takes(v.TIP_SPEED_RATIO, v.MAX_TIP_SPEED, MODULUS)
        self.takes(Variable("load_wind", "m/s", "The steady wind of the load case", 11.0, bounds=POSITIVE))
        self.takes(v.DENSITY.within(NOT_NEGATIVE))  # without air, the spin's stress is left
        stress = "Largest stress in each section, from bending and centrifugal force"
        self.gives(
            Variable("stress", "MPa", stress, shape=(self.options["num_stations"],)),
            Variable("tip_deflection", "m", "Deflection of the tip, downwind"),
            Variable("flap_frequency", "Hz", "First out-of-plane frequency, at this speed"),
            Variable("frequency_ratio", None, "Flap frequency over the frequency at which the blades pass the tower"),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        found = loaded_blade(rotor, beam_of(x), x.tip_speed_ratio, x.max_tip_speed, x.load_wind, air)
        return found._asdict() | {"stress": found.stress[-len(x.radius) :]}
