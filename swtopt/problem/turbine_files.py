"""A turbine from a rotor file, and back."""

import re
from contextlib import suppress
from pathlib import Path

import jax
import numpy as np

from swtopt import defaults
from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.source import SOLVERS, PolarSource
from swtopt.aerofoil.table import stack_tables
from swtopt.aerofoil.tabulate import polars_from_table, shape_table, table_from_polars, with_source_confidence
from swtopt.errors import InputError, warn
from swtopt.formats.core.confinement import is_permitted
from swtopt.formats.core.json import read_json
from swtopt.formats.core.toml import FORMAT, validate
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.formats.machine.protection import ProtectionKeys
from swtopt.formats.rotor_file import RotorDescription, RotorFile, ServiceKeys, read_rotor, rotor_texts
from swtopt.formats.structure_keys import RootKeys, StructureKeys
from swtopt.problem.site_keys import SiteKeys
from swtopt.rotor.blade import Blade
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.validity import checked_rotor
from swtopt.turbine.control import with_generator
from swtopt.turbine.generator import Inverter
from swtopt.turbine.turbine import Turbine
from swtopt.wind.air import Air

_NUMBERS = ("hub_radius", "tip_radius", "pitch", "hub_height", "inertia", "torque_gain")
_WITHIN_RESULT = re.compile(r"(optimised-)?baseline|catalogue|rotor-\d+")


def turbine_from(described: RotorDescription, source: PolarSource | None = None) -> Turbine:
    """`source`, or else the file's solver, gives the polars of shapes that come without any.

    A file with polars and shapes that names no solver has that which gives its polars, if either does.
    """
    solver = described.settings.solver
    first, *others = [source] if source else [kind() for name, kind in SOLVERS.items() if solver in (None, name)]
    turbine = _turbine_with(described, first)
    if others and described.polars and described.aerofoils and not turbine.has_computed_polars:
        other = _turbine_with(described, others[0])
        return other if other.has_computed_polars else turbine
    return turbine


def _turbine_with(described: RotorDescription, source: PolarSource) -> Turbine:
    given, blade = described.settings, described.blade
    source = source._replace(transition=Transition(given.ncrit, given.trip_upper, given.trip_lower))
    shaped = zip(described.polars, described.aerofoils, strict=False)
    sections = [with_source_confidence(polars, shape.cst, source) for polars, shape in shaped] or described.polars
    tables = [table_from_polars(polars) for polars in sections]
    polars = stack_tables(tables or [shape_table(aerofoil.cst, source) for aerofoil in described.aerofoils])
    stations = (blade.radius, blade.chord, blade.twist, blade.aerofoil)
    turbine = Turbine.of(
        Rotor(*stations, polars, float(given.blades), **given.model_dump(include=set(_NUMBERS))),
        not tables if given.rotational_correction is None else given.rotational_correction,
        name=described.name,
        aerofoils=tuple(described.aerofoils),
        polar_source=source,
        structure=given.structure and given.structure.value,
        root=given.root and given.root.value(given.hub_radius, (given.structure or StructureKeys()).value),
        tip_speed_ratio=given.tip_speed_ratio,
        protection=given.protection and given.protection.value,
        service=given.service and given.service.value,
    )
    return turbine if given.generator is None else _with_given_generator(turbine, given.generator)


def _with_given_generator(turbine: Turbine, keys: GeneratorKeys) -> Turbine:
    """An inverter that has no gain takes the rotor's, or that which holds its tip speed ratio in the usual wind."""
    generator = keys.value()
    if isinstance(generator, Inverter) and generator.torque_gain is None:
        gain = turbine.torque_gain or with_generator(turbine, defaults.WIND_SPEED, Air()).torque_gain
        generator = generator._replace(torque_gain=gain)
    return turbine._replace(generator=generator, resistance=keys.losses)


def load_rotor(path: str | Path) -> Turbine:
    """Read a rotor file, or the one in a result folder."""
    described = read_rotor(Path(path))
    try:
        turbine = turbine_from(described)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return turbine if turbine.service else _with_service_of_result(turbine, Path(path))


def _with_service_of_result(turbine: Turbine, path: Path) -> Turbine:
    """Rotor files of version 0.2 have no `[service]`, but the result that holds one has its problem."""
    folder = (path if path.is_dir() else path.parent).absolute()
    for holder in [folder, *[folder.parent] * bool(_WITHIN_RESULT.fullmatch(folder.name))]:
        if is_permitted(file := holder / "result.json") and file.is_file():
            from swtopt.problem.service import as_in_result  # few rotors need the time that its imports take

            with suppress(InputError, KeyError, TypeError, AttributeError):  # another kind of result, or a damaged one
                return as_in_result(turbine, read_json(file))
    return turbine


def own_air(turbine: Turbine, density: float | None = None, viscosity: float | None = None) -> Air:
    """That of the turbine's site, or else the usual air, in all that is not given."""
    site = turbine.service.tables.get("site", {}) if turbine.service else {}
    own = validate(site, SiteKeys, f"{turbine.name}: service.site").air
    return Air(density or own.density, viscosity or own.viscosity)


def as_turbine(given: Rotor | str | Path) -> Turbine:
    """What a job was given. A bare `Rotor` has its polars and no shapes."""
    return load_rotor(given) if isinstance(given, str | Path) else Turbine.of(checked_rotor(given))


def _without_repeats(turbine: Turbine) -> Turbine:
    """A designed blade has a polar for each inner station, so that all compile alike. A file needs each one once."""
    shapes, tables = turbine.aerofoils, np.asarray(turbine.polars.forces)
    first = [
        next(at for at, other in enumerate(shapes) if other is shape and np.array_equal(tables[at], tables[index]))
        for index, shape in enumerate(shapes)
    ]
    kept, renumbered = np.unique(first, return_inverse=True)
    if len(kept) == len(shapes):
        return turbine
    return turbine._replace(
        polars=jax.tree.map(lambda field: np.asarray(field)[kept], turbine.polars),
        aerofoil=renumbered[np.asarray(turbine.aerofoil)],
        aerofoils=tuple(shapes[index] for index in kept),
    )


def describe(turbine: Turbine) -> RotorDescription:
    """The turbine as the file writers take it."""
    generator = None
    if turbine.generator is not None and (turbine.torque_gain is None or turbine.resistance is not None):
        generator = GeneratorKeys.of(turbine.generator, turbine.resistance)
        if generator is None:
            warn(f"{turbine.name}: a file cannot hold a generator of your own class, so this rotor's is left out.")
    rotor = _without_repeats(turbine)
    numbers = {name: getattr(rotor, name) for name in (*_NUMBERS, "tip_speed_ratio")}
    numbers |= {"torque_gain": None} if generator else {}
    numbers |= turbine.polar_source.transition._asdict()
    settings = {name: float(value) for name, value in numbers.items() if value is not None} | {
        "format": FORMAT,
        "name": turbine.name,
        "blades": int(rotor.blades),
        "rotational_correction": turbine.rotational_correction,
        "structure": turbine.structure and StructureKeys.of(turbine.structure),
        "root": turbine.root and RootKeys.of(turbine.root),
        "generator": generator,
        "protection": turbine.protection and ProtectionKeys.of(turbine.protection),
        "service": turbine.service and ServiceKeys.of(turbine.service),
    }
    return RotorDescription(
        name=turbine.name,
        settings=validate(settings, RotorFile, turbine.name),
        blade=Blade(*(np.asarray(values) for values in (rotor.radius, rotor.chord, rotor.twist, rotor.aerofoil))),
        polars=[polars_from_table(rotor.polars, index) for index in range(rotor.polars.aerofoil_count)],
        aerofoils=list(rotor.aerofoils),
    )


def turbine_texts(turbine: Turbine) -> dict[str, str]:
    """rotor.toml, and the blade, aerofoils and polars that it names, by file name."""
    return rotor_texts(describe(turbine))
