"""A rotor, made ready for another program."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np

from swtopt import defaults
from swtopt.aerofoil.rotational import delayed_table, snel_share
from swtopt.aerofoil.shape import Aerofoil
from swtopt.analysis.strength import DO_NOT_BUILD, NOT_CHECKED, material_caveat, notices, strength_of
from swtopt.checks import checked_turbulence, warn_of_idle
from swtopt.entries import Json, beside
from swtopt.errors import ComputationError, InputError, setting, warn
from swtopt.formats.aerofoil.coordinates import as_aerofoil
from swtopt.formats.core.folders import new_folder
from swtopt.formats.core.output import write_files
from swtopt.formats.export.carving import plank_warnings
from swtopt.formats.export.openfast import deck_generator, openfast_files
from swtopt.formats.export.pieces import CLEARANCE, piece_files
from swtopt.formats.export.qblade import qblade_files
from swtopt.formats.export.sections import curve_files, dxf_files
from swtopt.formats.export.step import step_files
from swtopt.formats.export.stl import stl_files
from swtopt.formats.export.windio import windio_files
from swtopt.formats.export.workshop import workshop_files
from swtopt.jobs.files.workshop import workshop_sheet
from swtopt.jobs.options import (
    WIND_SPEEDS,
    HubHeight,
    Inertia,
)
from swtopt.jobs.result import Columns, JobResult, job
from swtopt.jobs.rotor.rotors import RotorArgument, sound_turbine
from swtopt.jobs.site.judging import judged
from swtopt.options import FORCE, OUT, Option
from swtopt.problem.service import Wind, as_whole_machine, own_wind
from swtopt.problem.turbine_files import describe, own_air
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.loft import Loft
from swtopt.turbine.control import gain_for_ratio, with_generator
from swtopt.turbine.generator import SquareLaw
from swtopt.turbine.turbine import Turbine
from swtopt.wind.synthesis import kaimal_field

Contents = Mapping[str, str | bytes]
Target = Literal["openfast", "qblade", "windio", "stl", "step", "dxf", "csv", "workshop"]

_WITH_NOTICES: dict[str, Callable[[Loft, Sequence[str]], Contents]] = {
    "stl": stl_files,
    "step": step_files,
    "dxf": dxf_files,
    "csv": curve_files,
}
_MODELS = {"qblade": qblade_files, "windio": windio_files}
_IN_METRES = "It is in metres: 0.001 is 1 mm."
_BOX_MARGIN = 1.1  # OpenFAST stops if a blade node touches the box's edge


class ExportedRotor(JobResult):
    """The `contents` of each file by name. `paths` are within `out`, if that was given; the JSON calls them files."""

    view = "export"
    format: str
    notices: tuple[str, ...]
    """Whether the blade holds, and anything else that stands against building it."""
    name: str = beside()
    paths: tuple[Path, ...] = beside()
    contents: Contents = beside()

    def _written(self) -> Json:
        return {"format": self.format, "files": self.paths, "notices": self.notices}

    def _tables(self) -> dict[str, Columns]:
        sizes = [len(one.encode(errors="replace") if isinstance(one, str) else one) for one in self.contents.values()]
        return {"files": {"file": list(self.contents), "bytes": sizes}}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield from self.contents.items()

    def fill(self, folder: Path) -> None:
        write_files(folder, self.files())


def _notices(turbine: Turbine, source: str) -> list[str]:
    """Whether its blade holds at its own site."""
    doubts = turbine.doubts
    if not turbine.aerofoils:
        return notices("the rotor has no shapes. Add its aerofoils.", doubts)
    if turbine.structure is None:
        return notices("the rotor names no material. Add [structure] to its file.", doubts)
    try:
        basis, placed, _, where = judged(turbine, source)
        strength = strength_of(basis, placed)
    except (InputError, ComputationError) as error:
        return notices(str(error).removeprefix(f"{source}: "), doubts)
    assert strength is not None
    strength = replace(strength, sentence=f"{strength.sentence} It is judged {where}.")
    return notices(strength, doubts, material_caveat(basis.problem.structure, turbine))


def _with_stall_delay_in_polars(turbine: Turbine) -> Turbine:
    """Other programs get the forces that swtopt uses: with stall delay, one polar for each station."""
    if not turbine.rotational_correction:
        return turbine
    shapes = tuple(turbine.aerofoils[index] for index in turbine.aerofoil) if turbine.aerofoils else ()
    polars = delayed_table(turbine.polars, turbine.aerofoil, snel_share(turbine.chord, turbine.radius))
    return turbine._replace(polars=polars, aerofoil=np.arange(len(turbine.radius)), aerofoils=shapes, stall_delay=None)


def _loft(turbine: Turbine, source: str, axis: float, root: bool) -> Loft:
    if not turbine.aerofoils:
        raise InputError(
            f'{source}: the rotor has polars but no shapes. Add aerofoils = ["sg6043"], or '
            f"{setting('pass --aerofoil', 'choose an aerofoil in the Explore tab')}."
        )
    return turbine.loft(axis, root)


def _openfast(turbine: Turbine, source: str, site: Wind, seed: int, told: Sequence[str]) -> Contents:
    for key in ("inertia", "hub_height"):
        if getattr(turbine, key) is None:
            other_way = setting(f", or pass --{key.replace('_', '-')}", " to its file")
            raise InputError(f"{source}: OpenFAST needs the rotor's {key}. Add it{other_way}.")
    air, speed = own_air(turbine), site.speed
    geared = as_whole_machine(with_generator(turbine, speed, air))
    generator, ratio = geared.drive
    law, left_out = deck_generator(generator)
    if law is None:
        law = SquareLaw(gain_for_ratio(geared.solved, speed, ratio, air))
        left_out.append(f"generator (a torque gain holds tip speed ratio {ratio:.2f} instead)")
    control = geared.control()
    if control.cogging or control.friction:
        left_out.append("cogging and friction")
    if control.furling:
        left_out.append("furling")
    if turbine.root is not None:
        left_out.append("root's drag")
    if left_out:
        warn(f"The OpenFAST deck cannot carry this turbine's {' or its '.join(left_out)}, so its results will differ.")
    geared = geared._replace(generator=law, resistance=None, protection=None, service=None)
    assert turbine.hub_height is not None
    if turbine.generator is None:
        warn(f"The rotor gives no torque gain, so the deck's generator holds tip speed ratio {ratio:.2f}.")
    radius, height = float(turbine.tip_radius), float(turbine.hub_height)
    reach = min(_BOX_MARGIN * radius, (radius + height) / 2)
    wind = kaimal_field(speed, site.turbulence, reach, height, seed, shear=site.shear)
    return openfast_files(describe(geared), wind, site.shear, rpm_at(ratio, speed, radius), air, told)


@job
def export_rotor(
    rotor: RotorArgument,
    to: Annotated[Target, Option("The format: openfast, qblade, windio, stl, step, dxf, csv or workshop.")],
    out: Annotated[str | Path | None, OUT] = None,
    *,
    aerofoil: Annotated[
        Aerofoil | str | Path | None,
        Option("Every format except openfast: the aerofoil to use for every section.", read_as=str),
    ] = None,
    axis: Annotated[
        float,
        Option("stl, step, dxf, csv, workshop: the chordwise position x/c about which the sections twist.", (0, 1)),
    ] = defaults.PITCH_AXIS,
    inertia: Inertia = None,
    hub_height: HubHeight = None,
    wind: Annotated[
        float | None, Option("openfast: mean wind speed, m/s. [the rotor's site, or 5]", WIND_SPEEDS)
    ] = None,
    ti: Annotated[
        float | str | None,
        Option("openfast: turbulence intensity, or iec (a high quantile, for loads). [the rotor's site, or 0.25]"),
    ] = None,
    seed: Annotated[int, Option("openfast: the random seed of the wind field.")] = 1,
    force: Annotated[bool, FORCE] = False,
    root: Annotated[bool, Option("stl, step, dxf, csv, workshop: leave out the root.", flag="--no-root")] = True,
    max_length: Annotated[
        float | None,
        Option("stl: also cut the blade into interlocking pieces no longer than this, m.", (0.02, 20), _IN_METRES),
    ] = None,
    clearance: Annotated[
        float | None, Option("stl: the gap all round each piece's tenon, m. [0.0002]", (0, 0.002), _IN_METRES)
    ] = None,
) -> ExportedRotor:
    """A rotor's files for openfast, qblade, windio, stl, step, dxf, csv or workshop, written only if `out` is given.

    `aerofoil` is the shape of every section, and `axis` the x/c about which they twist. OpenFAST's wind is that of the
    rotor's site, or the reference site; `wind` (m/s), `ti` and `seed` change it. With `root=False` a surface
    starts at the first station. `max_length` (m) also cuts an STL into pieces, with `clearance` (m) in their joints.
    The blade's strength is checked, and each format that has room for a comment says what was found.
    """
    turbulence, deck = None if ti is None else checked_turbulence(ti), to == "openfast"
    surface = not deck and to not in _MODELS
    idle = {
        "--aerofoil": aerofoil is not None and deck,
        "--axis": axis != defaults.PITCH_AXIS and not surface,
        "--hub-height": hub_height is not None and surface,
        "--inertia": inertia is not None and surface,
        "--wind": wind is not None and not deck,
        "--ti": ti is not None and not deck,
        "--seed": seed != 1 and not deck,
        "--no-root": not root and not surface,
        "--max-length": max_length is not None and to != "stl",
        "--clearance": clearance is not None and to != "stl",
    }
    warn_of_idle(idle, f"the files of --to {to} have no place for it")
    uncut = to == "stl" and max_length is None
    warn_of_idle({"--clearance": clearance is not None and uncut}, "without --max-length there are no joints")
    inputs = [given for given in (rotor, aerofoil) if isinstance(given, str | Path)]
    with nullcontext() if out is None else new_folder(Path(out), force, *inputs) as staging:
        turbine, source = sound_turbine(rotor, inertia=inertia, hub_height=hub_height)
        if aerofoil is not None:
            turbine = turbine._replace(aerofoils=(as_aerofoil(aerofoil),) * turbine.polars.aerofoil_count)
        if turbine.rotational_correction and to in _MODELS:
            warn(f"{turbine.name}: the exported polars already hold stall delay. Turn off the other tool's correction.")
        told = _notices(turbine, source)
        turbine = turbine if surface else _with_stall_delay_in_polars(turbine.filled_in())
        if deck:
            site = own_wind(turbine, wind)
            if turbulence is not None:
                site = site._replace(turbulence=turbulence)
            contents = _openfast(turbine, source, site, seed, told)
        elif not surface:
            contents = _MODELS[to](describe(turbine), told)
        else:
            warn_of_idle({"--no-root": not root and turbine.root is None}, "the rotor has no root")
            shape = _loft(turbine, source, axis, root)
            for text in plank_warnings(shape):
                warn(f"{turbine.name}: {text}")
            if to == "stl" and max_length is not None:
                contents = piece_files(shape, max_length, CLEARANCE if clearance is None else clearance, told)
            elif to == "workshop":
                contents = workshop_files(workshop_sheet(turbine, shape, told))
            else:
                contents = _WITH_NOTICES[to](shape, told)
        if staging is not None:
            write_files(staging, contents.items())
    paths = tuple(Path(out or "", name) for name in contents)
    grave = (DO_NOT_BUILD, NOT_CHECKED) if surface else DO_NOT_BUILD
    warnings = tuple(f"{turbine.name}: {notice}" for notice in told if notice.startswith(grave))
    return ExportedRotor(
        format=to, notices=tuple(told), name=turbine.name, paths=paths, contents=contents, warnings=warnings
    )
