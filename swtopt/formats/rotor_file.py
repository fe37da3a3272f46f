"""The rotor file, which ties a blade to its polars and aerofoils."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from swtopt.aerofoil.polar import Polar
from swtopt.aerofoil.shape import Aerofoil
from swtopt.entries import Json
from swtopt.errors import InputError, warn
from swtopt.formats.aerofoil.coordinates import read_aerofoil, selig_text
from swtopt.formats.blade.carved import with_thickness, with_twist_of_chord
from swtopt.formats.blade.files import read_blade_file
from swtopt.formats.blade.lengths import Span
from swtopt.formats.blade.names import matched
from swtopt.formats.blade.table import blade_csv_text
from swtopt.formats.blade.twist import doubt_about
from swtopt.formats.core.json import read_json
from swtopt.formats.core.naming import TableName, table_file
from swtopt.formats.core.text import portable, read_start, read_text
from swtopt.formats.core.toml import Section, read_toml, write_toml
from swtopt.formats.core.workbook import is_workbook
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.formats.machine.protection import ProtectionKeys
from swtopt.formats.polar.aerodyn import aerodyn_polar_text
from swtopt.formats.polar.files import PolarNames, find_polar_sections
from swtopt.formats.structure_keys import RootKeys, StructureKeys
from swtopt.rotor.blade import Blade, overruns, span_fault
from swtopt.turbine.plausible import implausible_sizes
from swtopt.turbine.service import Doubt, Service


class ServiceKeys(Section):
    """Each of its tables has the keys of a problem file's table of that name, and is checked as one when it is used."""

    doubts: tuple[Doubt, ...] | None = None
    site: Json | None = None
    operation: Json | None = None
    conditions: Json | None = None
    structure: Json | None = None
    simulation: Json | None = None
    noise: Json | None = None

    @field_validator("site")
    @classmethod
    def _names_no_file(cls, site: Json | None) -> Json | None:
        if "record" in (site or {}):
            raise ValueError("a rotor file names no wind record. Paste the lines that `swtopt site` prints for it")
        return site

    @property
    def value(self) -> Service:
        return Service(self.model_dump(exclude={"doubts"}, exclude_none=True), self.doubts or ())

    @classmethod
    def of(cls, service: Service) -> Self:
        return cls.model_validate({"doubts": service.doubts or None, **service.tables})


class RotorFile(Section):
    """The keys of a rotor file. Lengths in m, pitch in degrees, inertia in kg m², torque gain in N m s²."""

    format: Literal[1] = 1
    name: str | None = None
    blades: int = Field(ge=1, le=100)
    hub_radius: float = Field(ge=0)
    tip_radius: float = Field(gt=0, le=500)
    blade: TableName = "blade.csv"
    polars: list[PolarNames] = Field(default_factory=list)
    aerofoils: list[str] = Field(default_factory=list)
    pitch: float = Field(default=0.0, ge=-180, le=180)
    hub_height: float | None = Field(default=None, gt=0)
    inertia: float | None = Field(default=None, gt=0)
    torque_gain: float | None = Field(default=None, ge=0)
    tip_speed_ratio: float | None = Field(default=None, gt=0)
    ncrit: float = Field(default=9.0, ge=0, le=18)
    trip_upper: float = Field(default=1.0, ge=0, le=1)
    trip_lower: float = Field(default=1.0, ge=0, le=1)
    solver: Literal["calibrated", "neuralfoil"] | None = None
    rotational_correction: bool | None = None
    structure: StructureKeys | None = None
    root: RootKeys | None = None
    generator: GeneratorKeys | None = None
    protection: ProtectionKeys | None = None
    service: ServiceKeys | None = None

    @field_validator("polars", "aerofoils", mode="before")
    @classmethod
    def _one_name_as_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str | dict) else value

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        tip = f"tip_radius = {self.tip_radius:g}"
        if self.hub_radius >= self.tip_radius:
            raise ValueError(f"hub_radius = {self.hub_radius:g} must be less than {tip}. Both are in metres.")
        if self.hub_height is not None and self.hub_height <= self.tip_radius:
            raise ValueError(f"hub_height = {self.hub_height:g} must be more than {tip}, or the blades hit the ground.")
        if self.structure and self.structure.wall == "sized":
            raise ValueError('structure.wall = "sized" is for a problem file. Give a rotor its wall in metres.')
        if self.root and self.root.shape != "none":
            if self.root.depth is None or not self.hub_radius:
                raise ValueError("a root needs its depth, and a hub_radius above 0 to lie in. Give both, in metres.")
            self.root.check_start(self.hub_radius)
        return self


@dataclass(frozen=True, eq=False)
class RotorDescription:
    """A rotor file and all that it names. Where it has both, polars give the forces and aerofoils the shapes."""

    name: str
    settings: RotorFile
    blade: Blade
    polars: list[list[Polar]]
    """One list for each aerofoil number, by rising Reynolds number; empty if the file names none."""
    aerofoils: list[Aerofoil]
    """One for each aerofoil number; empty if the file names none."""


def _rotor_file_in(folder: Path) -> Path:
    """A result that has none at its top says where a rotor is to be had."""
    file = folder / "rotor.toml"
    if file.is_file() or not (folder / "result.json").is_file():
        return file
    if read_json(folder / "result.json").get("kind") == "aerofoil":
        raise InputError(
            f"{folder}: this is a design for operating points, which has an aerofoil and no rotor. Make one with "
            f"`swtopt size --aerofoil {folder / 'aerofoil.dat'}`, or name that file as baseline.aerofoil in a problem."
        )
    if inner := sorted(folder.glob("*/rotor.toml")):
        raise InputError(f"{folder}: this result has its rotors in folders. Name one, such as {inner[0].parent}.")
    raise InputError(f"{folder}: this result holds no rotor. Give a rotor file, or the result of `design` or `size`.")


def read_rotor(path: Path) -> RotorDescription:
    """The rotor in a rotor file, or in a folder that holds rotor.toml."""
    if path.is_dir():
        path = _rotor_file_in(path)
    elif path.name == "result.json":
        path = _rotor_file_in(path.parent)
    if _is_problem(read_text(path)):
        raise InputError(
            f"{path}: this is a problem file, and a rotor is needed. Run `swtopt design` on it, and give that result."
        )
    settings, folder = read_toml(path, RotorFile), path.parent
    if "blade" not in settings.model_fields_set:
        raise InputError(f'{path}: blade is missing. Add, for example, blade = "blade.csv".')
    key = "blade"
    try:
        named = table_file(settings.blade)
        span = Span(settings.hub_radius, settings.tip_radius)
        found = read_blade_file(folder / portable(named.file), span, named.naming)
        if settings.polars or settings.aerofoils:
            key = "polars"
            polars = find_polar_sections(settings.polars, folder)
            key = "aerofoils"
            aerofoils = [read_aerofoil(portable(name), folder) for name in settings.aerofoils]
        else:
            polars, aerofoils = found.sections()
        key = "generator.file"
        settings = with_bench_test(settings, folder)
    except InputError as error:
        raise InputError(f"{path}, key {key}: {error}") from None
    blade = found.blade
    if found.names and (settings.polars or settings.aerofoils):
        blade = matched(blade, found.names, _entries(settings, len(polars) or len(aerofoils)), str(path))
    name = settings.name or (folder.resolve().name if path.stem == "rotor" else path.stem)
    rotor = checked_description(RotorDescription(name, settings, blade, polars, aerofoils), str(path), named.file)
    return _as_carved(rotor, found.thickness, named.file) if found.is_carved else rotor


def _as_carved(rotor: RotorDescription, thickness: np.ndarray | None, blade_name: str) -> RotorDescription:
    blade, aerofoils = rotor.blade, rotor.aerofoils
    if not aerofoils:
        warn(
            f"{rotor.name}: the drop in {blade_name} is taken for that of the chord, and no thickness is used, since "
            "the aerofoils' shapes are not known. Add aerofoils to the rotor file."
        )
        return rotor
    polars = rotor.polars
    if thickness is not None:
        if polars:
            warn(f"{rotor.name}: the thickness in {blade_name} counts for strength, but the given polars ignore it.")
            polars = [polars[index] for index in blade.aerofoil]
        blade, aerofoils = with_thickness(blade, aerofoils, thickness)
    return replace(rotor, blade=with_twist_of_chord(blade, aerofoils), polars=polars, aerofoils=aerofoils)


def with_bench_test(settings: RotorFile, folder: Path) -> RotorFile:
    """With the rows of its generator's file, if it names one, in place of the name."""
    if (keys := settings.generator) is None or keys.file is None:
        return settings
    return settings.model_copy(update={"generator": GeneratorKeys.of(keys.value(folder), keys.losses)})


def _entries(settings: RotorFile, count: int) -> list[list[str]]:
    """What the rotor file calls each of its `count` sections."""
    entries: list[list[str]] = [[f"number {at + 1}"] for at in range(count)]
    for given in (settings.polars, settings.aerofoils):
        if len(given) == count:
            for own, entry in zip(entries, given, strict=True):
                own[:0] = [getattr(one, "file", one) for one in (entry if isinstance(entry, list | tuple) else [entry])]
    return entries


def checked_description(rotor: RotorDescription, source: str, blade_name: str, base: int = 1) -> RotorDescription:
    """The rotor, if its parts fit together. Messages begin with `source`, and count aerofoils from `base`."""
    _check_sections(rotor, source, blade_name, base)
    given = rotor.settings
    blade = _within_span(rotor.blade, given, f"{source}: the stations of {blade_name}")
    if given.torque_gain is not None and (keys := given.generator) and (keys.kind != "inverter" or keys.torque_gain):
        warn(f"{source}: torque_gain at the top has no effect, since [generator] sets the load. Leave it out.")
    wall = given.structure.value.wall if given.structure else None
    for text in implausible_sizes(blade.radius, blade.chord, given.blades, given.inertia, wall):
        warn(f"{rotor.name}: {text}")
    return replace(rotor, blade=blade)


def _is_problem(text: str) -> bool:
    return bool(re.search(r"(?m)^\s*\[rotor\]", text)) and not re.search(r"(?m)^\s*blade\s*=", text)


def _check_sections(rotor: RotorDescription, source: str, blade_name: str, base: int) -> None:
    blade, polars, aerofoils = rotor.blade, len(rotor.polars), len(rotor.aerofoils)
    count, as_one_set = polars or aerofoils, 'Files of one aerofoil go in a list of their own: [["a.txt", "b.txt"]].'
    if not count:
        raise InputError(f'{source}: no sections are named. Add polars = ["polar.dat"] or aerofoils = ["sg6043"].')
    if aerofoils not in (0, count):
        raise InputError(
            f"{source}: polars lists {polars} and aerofoils {aerofoils}. "
            f"Give one of each for every aerofoil number, or leave one list out. {as_one_set}"
        )
    if blade.aerofoil.max() >= count:
        raise InputError(
            f"{source}: {blade_name} uses aerofoil number {blade.aerofoil.max() + base}, but "
            f"{'polars' if polars else 'aerofoils'} lists only {count}. List one for each number, from {base}."
        )
    if count > 1 and not blade.aerofoil.any():
        mend = "Number them in the blade's column 'aerofoil'." + f" {as_one_set}" * (len(rotor.settings.polars) > 1)
        warn(f"{source}: only the first of {count} sections is used. {mend}")


def _within_span(blade: Blade, settings: RotorFile, stations: str) -> Blade:
    hub, tip = settings.hub_radius, settings.tip_radius
    radius = np.clip(blade.radius, hub, tip)
    # Sums such as 0.495 + 2.805 can end a hair inside the tip.
    for end in (hub, tip):
        radius[np.abs(radius - end) < 1e-9 * tip] = end
    fault = span_fault(blade.radius, hub, tip)
    if overruns(blade.radius, hub, tip) or np.any(np.diff(radius) <= 0):
        mend = ""
        if "blade" in settings.model_fields_set:
            mend = (
                f" Or state their unit, as in blade = {table_file(settings.blade).naming.how(units={'radius': 'mm'})}."
            )
        fault = fault or "pile up just outside the hub or the tip"
        raise InputError(f"{stations} {fault}. Correct the radii, which are in metres from the rotor's axis.{mend}")
    if fault:
        warn(f"{stations} {fault}. Check that both are radii in metres from the rotor's axis.")
    return replace(blade, radius=radius)


def rotor_texts(description: RotorDescription) -> dict[str, str]:
    """rotor.toml and the files that it names, by name."""
    shapes = {_numbered("aerofoil", i): selig_text(aerofoil) for i, aerofoil in enumerate(description.aerofoils)}
    names = [aerofoil.name for aerofoil in description.aerofoils] or [description.name] * len(description.polars)
    polars = {_numbered("polar", i): aerodyn_polar_text(names[i], one) for i, one in enumerate(description.polars)}
    is_strange = doubt_about(description.blade.radius, description.blade.twist)
    keys: dict[str, Any] = description.settings.model_dump() | {
        "name": description.name,
        "blade": {"file": "blade.csv", "units": {"twist": "deg"}} if is_strange else "blade.csv",
        "polars": list(polars) or None,
        "aerofoils": list(shapes) or None,
    }
    if keys["structure"] and not keys["structure"]["hub_inertia"]:
        del keys["structure"]["hub_inertia"]  # or it could be taken for the rotor's `inertia`
    return {"rotor.toml": write_toml(keys), "blade.csv": blade_csv_text(description.blade), **shapes, **polars}


def _numbered(stem: str, index: int) -> str:
    return f"{stem}-{index + 1}.dat" if index else f"{stem}.dat"


def is_rotor(path: Path) -> bool:
    """Whether `path` is meant as a rotor: a folder, or a file that ends in .toml or sets a tip radius."""
    if path.is_dir() or path.suffix.lower() == ".toml":
        return True
    return (
        path.is_file()
        and not is_workbook(read_start(path))
        and re.search(r"(?m)^\s*tip_radius\s*=", read_text(path)) is not None
    )
