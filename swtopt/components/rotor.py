"""What the components that take a whole rotor share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt import defaults
from swtopt.aerofoil.family import blend_weights, distinct_blends
from swtopt.aerofoil.given_sections import changed_shapes
from swtopt.aerofoil.measured import changed_table
from swtopt.aerofoil.shape import CST_SIZE
from swtopt.aerofoil.table import blend_tables
from swtopt.aerofoil.tabulate import PolarError, reynolds_from, shape_tables
from swtopt.aerofoil.thickening import ZONE_EDGES, ZONE_RAMPS, blade_fractions, scaled_thickness
from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.aerofoil import PolarComponent
from swtopt.components.base import PureComponent, Values, Variable
from swtopt.components.options import Option
from swtopt.errors import InputError
from swtopt.rotor.blade import span_fault
from swtopt.rotor.blade_root import BladeRoot, root_drag
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.stations import on_own_stations
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import value_of
from swtopt.turbine.conditions import Condition, as_built, exposed
from swtopt.wind.air import Air

ROTOR_OPTIONS = tuple(option.name for option in o.OF_ROTOR)


def take_sections(component: PureComponent) -> None:
    """The inputs that thicken a blade and scale its root, if its options ask for them."""
    options = component.options
    if not options["thickened"]:
        component.constants["thickening"] = None
    elif any(name in options and options[name] is not None for name in ("family", "polars")):
        raise InputError("`thickened` needs one shape, `cst`. Leave out `family` and `polars`, or leave out that.")
    else:
        component.takes(v.THICKENING)
    if options["root"] is not None:
        component.takes(v.ROOT_DEPTH)


_with_depth, _root_drag = stage(light=True)(BladeRoot.with_depth), stage(light=True)(root_drag)


def root_of(x: Values) -> BladeRoot | None:
    return None if x.root is None else _with_depth(x.root, x.root_depth)


def shear_input(options: om.OptionsDictionary) -> Variable:
    return replace(v.SHEAR, default=options["shear"] or 0.0)


def shape_input(options: om.OptionsDictionary) -> Variable:
    return v.CST if options["family"] is None else v.CST.sized(len(options["family"]), CST_SIZE)


def _aerofoil_index(component: PureComponent) -> np.ndarray:
    """Compiled code would read an index that is past the table as its last aerofoil."""
    options = component.options
    stations, count = options["num_stations"], 1 if options["polars"] is None else options["polars"].aerofoil_count
    if options["given_sections"] is not None:
        count = len(options["given_sections"].shapes)
    index = np.zeros(stations) if options["aerofoil"] is None else np.asarray(options["aerofoil"])
    if index.shape != (stations,):
        raise InputError(
            f"{component.msginfo}: `aerofoil` has {index.size} values. Give one for each of {stations} stations."
        )
    if (wrong := np.setdiff1d(index, np.arange(count))).size:
        raise InputError(
            f"{component.msginfo}: `aerofoil` holds the index {wrong[-1]:g}, but there are polars for {count} "
            f"aerofoil(s). Count from 0, up to {count - 1}."
        )
    return index.astype(int)


class RotorComponent(PolarComponent):
    """A component that takes a whole rotor. Subclasses add to its options, inputs and constants."""

    declared_options: Sequence[Option] = o.OF_ROTOR

    def declare(self) -> None:
        super().declare()
        options = self.options
        if options["family"] is not None:
            self.takes(shape_input(options))
        self.takes(*v.blade_variables(options["num_stations"]), v.PITCH)
        take_sections(self)
        self.takes(v.HUB_RADIUS, v.TIP_RADIUS, v.HUB_HEIGHT, v.DENSITY, v.VISCOSITY)
        is_delayed = options["polars"] is None if options["stall_delay"] is None else options["stall_delay"]
        self.constants |= {
            "stall_delay": 1.0 if is_delayed else None,
            "own_stations": None if options["given_stations"] else 1.0,  # a trace can tell None from a number
            "aerofoil": _aerofoil_index(self),
            "table_reynolds": reynolds_from(options["least_reynolds"]),
        }

    def input_fault(self, inputs: Any) -> str:
        radius, hub, tip = inputs["radius"], inputs["hub_radius"].item(), inputs["tip_radius"].item()
        if np.isnan(radius).any():
            return ""
        fault = span_fault(radius, defaults.hub_radius(tip) if np.isnan(hub) else hub, tip)
        return fault and f"the stations in radius {fault}. Set all three for the same blade, or leave radius unset."


@stage(light=True, keep=2)
def _own_stations(blade: Rotor) -> tuple[Array, ...]:
    """Radii, shares and aerofoils, and the weights of the given stations in each. They need no chord and no twist."""
    each = np.eye(len(blade.radius))
    solved = on_own_stations(blade._replace(chord=each, twist=each))
    return solved.radius, solved.shares, solved.aerofoil, solved.chord  # type: ignore[return-value]


@stage(light=True, keep=2)
def _between_stations(chord: Array, twist: Array, weights: Array) -> tuple[Array, Array]:
    return chord @ weights, twist @ weights


@stage(light=True, keep=2)
def _zone_shapes(cst: Array, thickening: Array) -> Array:
    return scaled_thickness(cst, 1 + ZONE_RAMPS @ thickening)


@stage(light=True, keep=2)
def _zones(given: Array, radius: Array) -> Array:
    """The zone at each `radius` of a blade with the `given` stations."""
    return jnp.sum(blade_fractions(given, radius)[:, None] > ZONE_EDGES, axis=-1)


@stage(light=True)
def member_weights(radius: Array, tip_radius: Numeric, family: Array) -> Array:
    return blend_weights(radius / tip_radius, family)


_blended_shapes = stage(light=True)(jnp.matmul)


def with_station_shapes(x: Values) -> Values:
    """A family's blade as it is built, from blended shapes. Blended polars can miss its runaway speed by 0.5 %."""
    if x.family is None:
        return x
    weights = member_weights(x.radius, x.tip_radius, x.family)
    distinct, index = distinct_blends(value_of(weights))
    built = {"cst": _blended_shapes(weights[distinct], x.cst), "aerofoil": index, "family": None, "polars": None}
    return Values(**vars(x) | built)


def _shapes_for(x: Values, cst: Array) -> Array:
    """(n, 18): one for each given section, each zone of a thickened blade, or each member of a family."""
    if x.given_sections is not None:
        return changed_shapes(x.given_sections, cst, x.thickening)
    if x.thickening is not None:
        return _zone_shapes(cst, x.thickening)
    return cst.reshape((-1, CST_SIZE))


def station_shapes(x: Values, rotor: Rotor) -> Array | None:
    """(stations, 18), for the `rotor` that `rotor_and_air` gave. None if its polars are fixed."""
    if x.family is not None:
        return _blended_shapes(member_weights(rotor.radius, x.tip_radius, x.family), x.cst)
    return _shapes_for(x, x.cst)[rotor.aerofoil] if x.polars is None else None


def _with_polars(x: Values, blade: Rotor, condition: Condition | None) -> Rotor:
    """A thickened blade has a polar for each of three zones, and a family one for each station."""
    if x.polars is not None and x.family is None:
        if x.polars_shape is None:
            return blade._replace(polars=x.polars)
        old, new = (_shapes_for(x, cst) for cst in (x.polars_shape, x.cst))
        return blade._replace(polars=changed_table(x.polars, old, new, x.source))
    shapes, source, error = _shapes_for(x, x.cst), x.source, PolarError()
    if x.thickening is not None and x.given_sections is None:
        blade = blade._replace(aerofoil=_zones(x.radius, blade.radius))
    if condition is not None:
        shapes, source, error = as_built(shapes, condition), exposed(source, condition), condition.polar_error
    polars = shape_tables(shapes, source, x.table_reynolds, error)
    if x.family is None:
        return blade._replace(polars=polars)
    # Blending polars costs a call of NeuralFoil for each member, where blending shapes costs one for each station.
    blended = blend_tables(polars, member_weights(blade.radius, x.tip_radius, x.family))
    return blade._replace(polars=blended, aerofoil=np.arange(len(blade.radius)))


def rotor_and_air(x: Values, as_given: bool = False, condition: Condition | None = None) -> tuple[Rotor, Air]:
    """The rotor on the stations to solve, or else `as_given`, for results at its own."""
    unused: Any = None
    rotor = Rotor(x.radius, x.chord, x.twist, x.aerofoil, unused, x.blades, x.hub_radius, x.tip_radius)
    if not as_given and x.own_stations is not None:
        radius, shares, aerofoil, weights = _own_stations(rotor._replace(chord=unused, twist=unused))
        chord, twist = _between_stations(x.chord, x.twist, weights)
        rotor = rotor._replace(radius=radius, chord=chord, twist=twist, aerofoil=aerofoil, shares=shares)
    rotor = _with_polars(x, rotor, condition)._replace(stall_delay=x.stall_delay)
    if (root := root_of(x)) is not None:
        rotor = rotor._replace(root_drag=_root_drag(root, x.radius[0]))
    pitch = x.pitch if condition is None else x.pitch + condition.pitch
    rotor = rotor._replace(pitch=pitch, hub_height=x.hub_height, inertia=getattr(x, "inertia", None))
    return rotor, Air(x.density, x.viscosity)
