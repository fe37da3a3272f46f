"""What a file is, what swtopt reads in it, and what it assumes on the way."""

import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np

from swtopt.aerofoil.blunt_base import sides
from swtopt.aerofoil.outline import thickness_and_camber
from swtopt.entries import plain
from swtopt.errors import InputError, collecting_warnings, did_you_mean, warn
from swtopt.formats.aerofoil.coordinates import POOR_FIT, read_aerofoil
from swtopt.formats.blade.files import read_blade_file
from swtopt.formats.blade.lengths import Span
from swtopt.formats.core.assumptions import assume, note_format, taking_notes
from swtopt.formats.core.json import read_json
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.table import UnrecognisedError
from swtopt.formats.core.text import MAX_BYTES, read_rows, read_start, read_text
from swtopt.formats.core.workbook import is_workbook
from swtopt.formats.kinds import kind_named, nearest_kind
from swtopt.formats.polar.files import find_polars, is_xflr5_binary, polar_files, read_polar_file
from swtopt.formats.polar.short_runs import checked_reach
from swtopt.formats.shipped import shipped_polars
from swtopt.formats.wind.bts import looks_like_bts, read_bts
from swtopt.jobs.files.inspections import (
    AerofoilInspection,
    BladeInspection,
    GeneratorInspection,
    Inspection,
    PolarEntry,
    PolarInspection,
    ProblemInspection,
    RecordInspection,
    ResultInspection,
    RotorInspection,
    WindFieldInspection,
)
from swtopt.jobs.options import (
    ColumnsOption,
    UnitsOption,
)
from swtopt.jobs.result import job
from swtopt.options import Argument, Option

if TYPE_CHECKING:
    from swtopt.problem.schema import CoreProblem

_TOML = re.compile(r"(?m)^[ \t]*(format[ \t]*=[ \t]*\d|tip_radius[ \t]*=|\[rotor\])")
_TOML_LINE = re.compile(r"(?m)^[ \t]*(\[[a-z_.]+\]|(blades?|hub_radius|polars|aerofoils|name)[ \t]*=)")
_PROBLEM = re.compile(r"(?m)^[ \t]*(\[[ \t]*(rotor|site|objective|baseline|limits|variables)[ \t]*\]|rotor[ \t]*[.=])")


@job
def inspect_file(
    source: Annotated[
        str | Path,
        Argument("Any file or folder that swtopt reads, or an aerofoil's name.", metavar="FILE", read_as=str),
    ],
    *,
    kind: Annotated[
        Literal["aerofoil", "polar", "blade", "record", "generator"] | None,
        Option("The kind of file to read it as. [found from its content, or from --columns]"),
    ] = None,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
) -> Inspection:
    """What swtopt reads in a file or folder, or under a pattern or a name. The result's class goes with its `kind`.

    `kind` is "aerofoil", "polar", "blade", "record" or "generator", and by default follows from the content, or from
    the quantities in `columns` and `units`. A problem is checked as `run_design` checks it, which takes some seconds.
    """
    naming = Naming.of(columns, units)
    with taking_notes() as notes:
        found = _describe(str(source), kind or kind_named(naming), naming)
    assumed = tuple(dict.fromkeys([*found.assumed, *notes.assumed]))
    return replace(found, format=found.format or notes.formats[0], source=str(source), assumed=assumed)


def _describe(source: str, kind: str | None, naming: Naming) -> Inspection:
    path = Path(source)
    if not source.strip():
        raise InputError("The name is empty. Give a file, a folder or an aerofoil's name.")
    if os.path.isfile(path):  # noqa: PTH113  (Path.is_file raises on a name that is too long)
        if naming and _is_toml(path):
            raise InputError(f"{path}: --columns and --units describe a table. Here, give them beside its file's name.")
        return _READERS[kind](path, naming) if kind else _file(path)
    if kind == "polar" or (kind is None and _names_polars(source)):
        files, polars = tuple(map(str, polar_files(source, Path()))), find_polars(source, naming=naming)
        return PolarInspection(matches=files, tables=tuple(map(PolarEntry.of, polars)))
    if kind is None and os.path.isdir(path):  # noqa: PTH112
        return _folder(path)
    return _READERS[kind or "aerofoil"](path, naming)


def _names_polars(name: str) -> bool:
    shipped = shipped_polars()
    if os.path.isdir(name):  # noqa: PTH112
        return False
    if name.strip().lower() in shipped or re.search(r"[*?]", name):
        return True
    if re.search(r"(?i)-n\d+(-\w+)?$", name) and (near := did_you_mean(name, shipped)):
        raise InputError(f"{name!r} is not a file or a set of polars that ships with swtopt.{near}")
    return False


def _folder(folder: Path) -> Inspection:
    if (folder / "result.json").is_file():
        return _result(folder / "result.json")
    if (folder / "rotor.toml").is_file():
        return _rotor(folder)
    raise InputError(f"{folder}: this folder holds neither result.json nor rotor.toml. Name a file in it.")


def _is_toml(path: Path) -> bool:
    with suppress(InputError):
        return bool(_TOML.search(read_text(path)))
    return False


def _is_record(path: Path) -> bool:
    from swtopt.formats.wind.records import looks_like_record  # which brings JAX, and so doubles the time

    return looks_like_record(path)


def _file(path: Path) -> Inspection:
    start = read_start(path)
    if is_xflr5_binary(path):
        return _polar(path)
    if looks_like_bts(start):
        return _wind_field(path)
    # A record may be larger than any other file.
    if (is_workbook(start) or path.stat().st_size > MAX_BYTES) and _is_record(path):
        return _record(path)
    if not is_workbook(start):
        text = read_text(path)
        if text.lstrip().startswith("{") and '"converged"' in text:
            return _result(path)
        if _TOML.search(text) or (path.suffix.lower() == ".toml" and _TOML_LINE.search(text)):
            return _problem(path) if _PROBLEM.search(text) else _rotor(path)
    for describe in (_blade, _polar):
        with suppress(UnrecognisedError):
            return describe(path)
    return _record(path) if _is_record(path) else _remaining(path)


def _remaining(path: Path) -> Inspection:
    """Coordinates need no heading or keyword, so they are tried last. Failing that, the nearest reader speaks."""
    with suppress(InputError), collecting_warnings() as heard, taking_notes() as notes:
        found = _aerofoil(path)
        return replace(found, warnings=tuple(heard), format=notes.formats[0], assumed=tuple(notes.assumed))
    rows = read_rows(path)
    if kind := nearest_kind(rows):
        return _READERS[kind](path, Naming())
    raise InputError(
        f"{path}: this is not an aerofoil, polar, blade, wind record, generator, rotor or problem file. "
        "If it is a table, head its columns: x, y for an aerofoil; alpha, cl, cd for a polar; radius, chord, twist "
        'for a blade; time, speed, std for a wind record. Or name them, as in --columns "alpha=1,cl=2,cd=3". '
        "With --kind aerofoil, polar, blade, record or generator, that reader says what it finds and misses."
    )


def _record(path: Path, naming: Naming = Naming()) -> Inspection:
    """The file's columns are worth showing even where `site` needs options, so what it would ask for is a warning."""
    from swtopt.formats.wind.choice import Request
    from swtopt.formats.wind.records import describe_record, looks_like_record, read_record
    from swtopt.jobs.site.site import site_statistics

    if naming or not looks_like_record(path):
        record = read_record(path, Request(naming=naming))
        found = RecordInspection.of(record)
    else:
        found = RecordInspection(**describe_record(path)._asdict())
    if found.rows and len(found.speed_columns) == 1:
        try:
            site_statistics(path, columns=naming.columns, units=naming.units)
        except InputError as error:
            if str(error) not in found.assumed:
                warn(f"`site` would stop here. {error}")
    return found


def _aerofoil(source: str | Path, naming: Naming = Naming()) -> Inspection:
    if naming:
        raise InputError(f"{source}: an aerofoil takes no --columns or --units. Head its columns x and y.")
    aerofoil = read_aerofoil(source)
    corners = sides(aerofoil.coordinates)[[0, -1], 1]
    thickness, camber = thickness_and_camber(aerofoil.coordinates)
    return AerofoilInspection(
        name=aerofoil.name,
        thickness=thickness,
        camber=camber,
        nose_radius=aerofoil.nose_radius,
        trailing_edge_thickness=corners[0] - corners[1],
        points=len(aerofoil.coordinates),
        fit_error=aerofoil.fit_error,
        fits_well=aerofoil.fit_error <= POOR_FIT,
        aerofoil=aerofoil,
    )


def _polar(path: Path, naming: Naming = Naming()) -> Inspection:
    sections, tables = read_polar_file(path, naming), []
    for section in sections:
        name, thickness = section.name or None, section.thickness or None
        number = section.set if thickness and section.set else None
        for polar in section.polars:
            tables.append(PolarEntry.of(checked_reach(path, polar), name=name, thickness=thickness, set=number))
    if tables[0].reynolds is None:
        assume(
            "No Reynolds number is stated, so the table is used at every Reynolds number. To use it in a set, name it "
            f'as {{ file = "{path.name}", reynolds = 2e5 }}.'
        )
    if len(sections) > 1:
        assume("As a rotor's only polars, the file's aerofoils are numbered from 1 in its order.")
    return PolarInspection(tables=tuple(tables))


def _blade(path: Path, naming: Naming = Naming()) -> Inspection:
    found = read_blade_file(path, Span(), naming)
    if found.blade.radius[0] == 0:
        assume("No hub radius is known here, so the radii start at 0.")
    return BladeInspection.of(found.blade, fractions=found.fractions or None)


def _generator(path: Path, naming: Naming) -> Inspection:
    from swtopt.formats.machine.bench import read_bench_test

    rpm, torque, power = map(np.asarray, read_bench_test(str(path), Path(), naming))
    return GeneratorInspection(rpm=rpm, torque=torque, power=power)


def _rotor(path: Path) -> RotorInspection:
    from swtopt.formats.rotor_file import read_rotor

    note_format("rotor file")
    rotor = read_rotor(path)
    given = rotor.settings
    for key in ("pitch", *(() if rotor.polars else ("ncrit", "trip_upper", "trip_lower"))):
        if key not in given.model_fields_set:
            assume(f"{key} is not given, and is taken as {getattr(given, key):g}.")
    if not rotor.polars:
        assume("No polars are named, so they are computed from the aerofoils.")
    return RotorInspection.of(
        rotor.blade,
        name=rotor.name,
        settings=given,
        aerofoils=tuple(aerofoil.name for aerofoil in rotor.aerofoils),
        reynolds=tuple(tuple(polar.reynolds for polar in polars) for polars in rotor.polars),
    )


def _problem(path: Path) -> Inspection:
    from swtopt.disciplines.schema import load_problem
    from swtopt.problem.site import with_record

    note_format("problem file")
    given_problem = load_problem(path)
    problem, record = with_record(given_problem)
    if record:
        assume(f"The site's wind comes from {record.record.source}, where the problem does not set it.")
    whole, given = problem.model_dump(exclude_none=True), problem.model_dump(exclude_unset=True)
    for name, table in whole.items():
        if isinstance(table, dict) and (left := [key for key in table if key not in given.get(name, {})]):
            assume(f"[{name}] defaults: " + ", ".join(f"{key} = {json.dumps(plain(table[key]))}" for key in left))
    _check_problem(given_problem)
    return ProblemInspection(name=problem.name, problem=problem)


def _check_problem(problem: "CoreProblem") -> None:
    from swtopt.optimisation.checks import design_doubts
    from swtopt.problem.basis import DesignBasis

    try:
        with taking_notes():  # what is assumed of the files that it names is shown when they are inspected
            doubts = design_doubts(DesignBasis(problem, needs_rotor=False))
    except InputError as error:
        if problem.sweep is None:
            raise
        doubts = [f"Without the values of [sweep], `design` would stop here. {error}"]
    for doubt in doubts:
        warn(doubt)


def _result(path: Path) -> Inspection:
    summary = read_json(path)
    note_format("result folder")
    return ResultInspection(
        name=str(summary.get("name", "")),
        converged=bool(summary.get("converged", True)),
        command=summary.get("kind"),
        versions=summary.get("versions"),
        rotor=_rotor(path.parent) if (path.parent / "rotor.toml").is_file() else None,
    )


def _wind_field(path: Path) -> Inspection:
    field = read_bts(path)
    times, rows, columns, _ = field.velocity.shape
    along = np.asarray(field.velocity)[..., 0]
    assume("The turbulence is the deviation along the wind, averaged over the grid, over the hub's mean speed.")
    box = {name: getattr(field, name) for name in (*field._fields[1:], "duration")}
    turbulence = along.std(axis=0).mean() / field.mean_speed
    return WindFieldInspection(**box, steps=times, rows=rows, columns=columns, turbulence=turbulence)


_READERS: dict[str, Callable[[Path, Naming], Inspection]] = {
    "aerofoil": _aerofoil,
    "polar": _polar,
    "blade": _blade,
    "record": _record,
    "generator": _generator,
}
