"""A turbine as one value: rotor, shapes, generator and structure."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import jax
import numpy as np

from swtopt import defaults
from swtopt.aerofoil.calibrated import CalibratedPolars
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import PolarSource, source_text
from swtopt.aerofoil.table import lookup
from swtopt.aerofoil.tabulate import shape_table, shape_tables
from swtopt.errors import InputError
from swtopt.rotor.blade_root import BladeRoot, Sections, root_drag
from swtopt.rotor.dynamics import Control
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.load import Generator
from swtopt.rotor.loft import Loft, outline_of, rooted_loft, sides_of
from swtopt.rotor.spin import Resistance
from swtopt.rotor.spline import linear_basis
from swtopt.rotor.stations import filled_in, on_own_stations
from swtopt.runtime.numerics import as_arrays, as_floats, check_model, is_traced
from swtopt.runtime.tape import take
from swtopt.structure.beam import SOLID, Beam, Structure, blade_mass, make_beam
from swtopt.turbine.conditions import Condition, as_built, exposed
from swtopt.turbine.generator import Inverter, SquareLaw
from swtopt.turbine.machine import Protection
from swtopt.turbine.service import Doubt, Service

_LABELS = ("name", "aerofoils", "polar_source", "structure", "tip_speed_ratio", "protection", "service")
_NUMBERS = ("_generator", "resistance", "root")


@dataclass(frozen=True)
class _Labels:
    """What JAX carries beside a turbine's numbers. Shapes and sources may hold arrays, so those count by identity."""

    values: tuple[Any, ...] = field(compare=False)
    key: Hashable


def _as_key(value: Any) -> Hashable:
    if isinstance(value, tuple):
        return type(value), *map(_as_key, value)
    return value if isinstance(value, Hashable) else id(value)


@jax.tree_util.register_pytree_node_class
class Turbine(Rotor):
    """A `Rotor` that also has its name, its aerofoils' shapes, its generator and its structure.

    `_replace` changes any of these or of the rotor's fields, and keeps the rest. It is a JAX pytree, whose leaves
    are the numbers of its rotor, its generator and its root. All else passes through JAX unchanged.
    """

    name: str = "Given rotor"
    aerofoils: tuple[Aerofoil, ...] = ()
    """One for each aerofoil number. Empty if only the polars are known."""
    polar_source: PolarSource = CalibratedPolars()
    """What gives the polars of these shapes, with their Ncrit and trips."""
    structure: Structure | None = None
    tip_speed_ratio: float | None = None
    """The tip speed ratio at which it is meant to run."""
    resistance: Resistance | None = None
    """Its generator's cogging and friction."""
    protection: Protection | None = None
    root: BladeRoot | None = None
    """The blade root, inside the first station. Its drag and mass count."""
    service: Service | None = None
    """The site and the rules for which it was designed or last judged."""
    _generator: Generator | None = None

    @classmethod
    def of(cls, rotor: Rotor, rotational_correction: bool = False, **details: Any) -> "Turbine":
        """`rotor` with these details. With `rotational_correction`, its polars are two-dimensional and get that."""
        turbine = (rotor if isinstance(rotor, Turbine) else cls(*_bare(rotor)))._replace(**details)
        return turbine._replace(stall_delay=1.0) if rotational_correction else turbine

    def _replace(self, **changes: Any) -> "Turbine":
        """`torque_gain` is short for a `SquareLaw`.

        New `polars` that come without `aerofoils` are taken as they are: the shapes and the stall delay are dropped.
        """
        details = dict(vars(self))
        if "polars" in changes and "aerofoils" not in changes:
            changes = {"aerofoils": (), "stall_delay": None} | changes
        if "generator" in changes:
            if (generator := changes.pop("generator")) is not None:
                check_model(generator, "generator", "torque", "power")
            if isinstance(generator, Inverter) and generator.torque_gain is None:
                raise InputError("The inverter has no torque_gain. Give it one, in N m s².")
            square = type(generator) is SquareLaw  # a subclass may have another torque
            changes["torque_gain"], details["_generator"] = (generator.gain, None) if square else (None, generator)
        elif "torque_gain" in changes:
            details["_generator"] = None
        if "root" in changes:
            changes["root_drag"] = None
        details |= {name: changes.pop(name) for name in _LABELS + _NUMBERS if name in changes}
        return _made(Rotor(*self)._replace(**changes), details)

    __replace__ = _replace

    def tree_flatten(self) -> tuple[tuple[Any, ...], "_Labels"]:
        numbers = tuple(getattr(self, name) for name in _NUMBERS)
        labels = tuple(getattr(self, name) for name in _LABELS)
        return (Rotor(*self), *numbers), _Labels(labels, _as_key(labels))

    @classmethod
    def tree_unflatten(cls, labels: "_Labels", parts: tuple[Any, ...]) -> "Turbine":
        rotor, *numbers = parts
        return _made(rotor, dict(zip(_LABELS + _NUMBERS, [*labels.values, *numbers], strict=True)))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A turbine does not change. Take a new one from `_replace({name}=...)`.")

    def __repr__(self) -> str:
        shapes = ", ".join(aerofoil.name for aerofoil in self.aerofoils) or "polars alone"
        return f"<Turbine {self.name!r}: {self.blades} blades, radius {self.tip_radius} m, {shapes}>"

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """What stands against building it, apart from its strength."""
        return self.service.doubts if self.service else ()

    @property
    def rotor(self) -> Rotor:
        """The rotor's fields alone. Solve it for what happens at its own stations, and `solved` for all else."""
        drag = self.root_drag if self.root is None else root_drag(self.root, self.radius[0])
        return _bare(Rotor(*self)._replace(root_drag=drag))

    @property
    def solved(self) -> Rotor:
        """For the physics: on the stations that resolve the tip and the root."""
        return on_own_stations(self.rotor)

    def filled_in(self) -> "Turbine":
        """With enough stations for a beam, or for a program that solves on the stations that it is given."""
        return _made(filled_in(self.rotor), vars(self))

    @property
    def generator(self) -> Generator | None:
        return self._generator if self.torque_gain is None else SquareLaw(self.torque_gain)

    @property
    def drive(self) -> tuple[Generator, float]:
        """The generator and the tip speed ratio that it holds, of a turbine that was given both."""
        assert self.generator is not None and self.tip_speed_ratio is not None
        return self.generator, self.tip_speed_ratio

    def control(self, given: Control = Control()) -> Control:
        """`given`, with this turbine's cogging, friction and furling wherever it sets none."""
        own, furling = self.resistance or Resistance(), self.protection.furling if self.protection else None
        return given._replace(
            cogging=given.cogging or own.cogging,
            friction=given.friction or own.friction,
            furling=given.furling or furling,
        )

    @property
    def rotational_correction(self) -> bool:
        """Whether rotation delays the stall of its `polars`."""
        return self.stall_delay is not None

    def _shapes(self) -> tuple[Aerofoil, ...]:
        if not self.aerofoils:
            raise InputError(f"{self.name} has polars alone, and this needs shapes. Give it its `aerofoils`.")
        return self.aerofoils

    def _outlines(self) -> np.ndarray:
        return np.array([outline_of(aerofoil) for aerofoil in self._shapes()])[self.aerofoil]

    @property
    def has_computed_polars(self) -> bool:
        """Whether its polars are what `polar_source` gives for its shapes, and not measured or from elsewhere."""
        if not self.aerofoils:
            return False
        angles, reynolds = np.array([0.0, 3.0, 6.0]), np.array([[2e5], [6e5]])
        own = lookup(take(self.polars, slice(1)), angles, reynolds)[:2]
        computed = lookup(shape_table(self.aerofoils[0].cst, self.polar_source), angles, reynolds)[:2]
        return bool(np.allclose(own, computed, rtol=5e-3, atol=np.array([3e-3, 0])[:, None, None]))

    @property
    def polars_text(self) -> str:
        """Where its polars come from, to stand beside its figures."""
        source = source_text(self.polar_source) if self.has_computed_polars else "given polars"
        return f"{source}, with stall delay" if self.rotational_correction else source

    def with_polars_from(self, source: PolarSource) -> "Turbine":
        """The same shapes in another flow, such as with a rough leading edge."""
        polars = shape_tables([aerofoil.cst for aerofoil in self._shapes()], source)
        return self._replace(polars=polars, aerofoils=self.aerofoils, polar_source=source)

    def in_condition(self, condition: Condition) -> "Turbine":
        """With the polars that its shapes have in that condition, and with its error of pitch."""
        source, condition = as_floats((self.polar_source, condition))
        shapes = as_built(np.array([one.cst for one in self._shapes()]), condition)
        polars = shape_tables(shapes, exposed(source, condition), error=condition.polar_error)
        return self._replace(polars=polars, aerofoils=self.aerofoils, pitch=self.pitch + condition.pitch)

    def with_stall_error(self, deviations: float) -> "Turbine":
        """With so many standard deviations more power in stall. Given polars have no known error, and stay."""
        if not self.has_computed_polars:
            return self
        return self.in_condition(Condition(self.polar_source.transition.ncrit, stall=deviations))

    def sections(self) -> Sections:
        """One blade without its root, from the aerofoils' own coordinates. Its twist holds the pitch."""
        blade = filled_in(self.rotor)
        weights = linear_basis(np.asarray(blade.radius), np.asarray(self.radius))
        sides = np.tensordot(weights, sides_of(self._outlines()), axes=1)
        return as_arrays(Sections(blade.radius, blade.chord, blade.twist + blade.pitch, sides))

    def beam(self, sections: Sections | None = None) -> Beam:
        """One blade with its root, from its own `sections` or from others. Without a structure it is solid timber."""
        structure = self.structure or Structure()
        wall = SOLID if structure.wall is None else np.array(structure.wall_ends)
        return make_beam(sections or self.sections(), as_floats(structure.material), wall, as_floats(self.root))

    def loft(self, axis: float = defaults.PITCH_AXIS, root: bool = True) -> Loft:
        """One blade's surface, twisted about the x/c `axis`. With its `root`, it is the one that `beam` describes."""
        radius, chord, twist = map(np.asarray, (self.radius, self.chord, self.twist))
        plank = self.structure.plank if self.structure else None
        axes = np.full(len(radius), axis)
        surface = Loft(radius, chord, twist + float(self.pitch), self._outlines(), axes, plank=plank)
        rooted = root and self.root is not None
        hollow = self.structure is not None and self.structure.wall is not None
        if not (rooted or hollow):
            return surface
        beam = self.beam()
        if rooted:
            surface = rooted_loft(Sections(beam.radius, beam.chord, beam.twist, beam.sides), radius, axis)
            surface = replace(surface, plank=plank).blended_in_plank()
        return surface.with_wall(np.asarray(beam.radius), np.asarray(beam.wall)) if hollow else surface

    def built_inertia(self) -> float:
        """Of the blades, hub and generator as they are built, kg m²."""
        return float(self.blades * blade_mass(self.beam()).inertia) + (self.structure or Structure()).hub_inertia


def _bare(rotor: Rotor) -> Rotor:
    """Of arrays, so that the physics compiles once for all rotors of one size."""
    return jax.tree.map(lambda leaf: leaf if is_traced(leaf) else np.asarray(leaf), Rotor(*rotor))


def _made(rotor: Rotor, details: dict[str, Any]) -> Turbine:
    turbine = Turbine(*rotor)
    vars(turbine).update(details)
    return turbine
