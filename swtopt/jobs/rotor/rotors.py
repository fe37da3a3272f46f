"""A turbine from arrays, and to a folder. Both pass the checks of a rotor file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any, Protocol, runtime_checkable

from numpy.typing import ArrayLike

from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import PolarSource
from swtopt.entries import Json, plain
from swtopt.errors import InputError, collecting_warnings, warn
from swtopt.formats.aerofoil.coordinates import as_aerofoil
from swtopt.formats.blade.twist import doubt_about
from swtopt.formats.blade.values import given_blade
from swtopt.formats.core.folders import new_folder
from swtopt.formats.core.output import write_files
from swtopt.formats.core.toml import validate
from swtopt.formats.polar.files import PolarNames, find_polar_sections
from swtopt.formats.rotor_file import RotorDescription, RotorFile, checked_description, with_bench_test
from swtopt.formats.structure_keys import RootKeys
from swtopt.jobs.options import ROTOR
from swtopt.problem.turbine_files import as_turbine, describe, load_rotor, turbine_from, turbine_texts
from swtopt.rotor.blade_root import BladeRoot
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.load import Generator
from swtopt.rotor.stations import on_given_stations
from swtopt.structure.beam import Structure
from swtopt.turbine.generator import SquareLaw
from swtopt.turbine.machine import Protection
from swtopt.turbine.plausible import implausible_sizes
from swtopt.turbine.turbine import Turbine


@runtime_checkable
class RotorResult(Protocol):
    """A result that holds a rotor, such as that of `run_design` or `size_rotor`."""

    @property
    def rotor(self) -> Rotor: ...

    @property
    def summary(self) -> Json: ...


RotorArgument = Annotated[Rotor | RotorResult | str | Path, ROTOR]


def _listed(given: Any) -> list[Any]:
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        return [list(one) if isinstance(one, tuple) else one for one in given]
    return [] if given is None else [given]


def _numbered(source: str, lists: dict[str, list[Any]], stations: int) -> tuple[dict[str, list[Any]], list[int]]:
    """The different sections in lists that hold one for the blade or one for each station, and each station's."""
    for key, entries in lists.items():
        if len(entries) not in (0, 1, stations):
            raise InputError(
                f"{source}: {key} lists {len(entries)} for {stations} stations. Give one for the whole blade, one for "
                "each station, or each station's index into the list as `aerofoil`."
            )
    sections = [{key: one[at % len(one)] for key, one in lists.items() if one} for at in range(stations)]
    distinct = [section for at, section in enumerate(sections) if sections.index(section) == at]
    return {key: [one[key] for one in distinct if key in one] for key in lists}, list(map(distinct.index, sections))


def make_rotor(
    radius: ArrayLike,
    chord: ArrayLike,
    twist: ArrayLike,
    aerofoils: Aerofoil | str | Path | Iterable[Aerofoil | str | Path] | None = None,
    *,
    aerofoil: ArrayLike | None = None,
    polars: PolarNames | Path | Sequence[PolarNames | Path] | None = None,
    blades: int = 3,
    hub_radius: float | None = None,
    tip_radius: float | None = None,
    name: str | None = None,
    pitch: float = 0.0,
    hub_height: float | None = None,
    inertia: float | None = None,
    torque_gain: float | None = None,
    tip_speed_ratio: float | None = None,
    ncrit: float | None = None,
    trip_upper: float | None = None,
    trip_lower: float | None = None,
    rotational_correction: bool | None = None,
    structure: Structure | Mapping[str, object] | None = None,
    generator: Generator | Mapping[str, object] | None = None,
    protection: Protection | Mapping[str, object] | None = None,
    polar_source: PolarSource | None = None,
    root: BladeRoot | Mapping[str, object] | None = None,
) -> Turbine:
    """A turbine from its stations' `radius` and `chord` in m and `twist` in degrees, with the keys of a rotor file.

    `aerofoils` give shapes, and `polars` the forces in their place. Each is one for the whole blade, one for each
    station, or a list into which `aerofoil` gives each station's index, from 0. Hub and tip are by default at the end
    stations, and Ncrit and the trips are those of `polar_source`, which is `CalibratedPolars()` by default.
    `generator`, `protection` and `root` are values, or the keys of those tables.
    """
    if generator is not None and torque_gain is not None:
        raise InputError("generator and torque_gain each set the load on the rotor. Give one of them.")
    if not isinstance(generator, Mapping | None) and not callable(getattr(generator, "torque", None)):
        raise InputError("The generator has no method `torque(speed)`. For gain × speed², give `torque_gain`.")
    keys = {key: value for key, value in locals().items() if key in RotorFile.model_fields and value is not None}
    own = None if isinstance(generator, Mapping) else keys.pop("generator", None)
    if isinstance(own, SquareLaw):
        keys["torque_gain"], own = own.gain, None
    if isinstance(root, BladeRoot):
        keys["root"] = RootKeys.of(root).model_dump()
    if isinstance(protection, Protection):
        keys["protection"] = asdict(protection)
    source, lists = name or Turbine.name, {"aerofoils": _listed(aerofoils), "polars": _listed(polars)}
    blade = given_blade(source, radius, chord, twist, 0 if aerofoil is None else aerofoil)
    if doubt := doubt_about(blade.radius, blade.twist):
        warn(f"{source}: the twist seems to be {doubt.seems}. It is taken in degrees from the rotor's plane.")
    if aerofoil is None:
        lists, index = _numbered(source, lists, len(blade.radius))
        blade = given_blade(source, radius, chord, twist, index)
    names = [one.name if isinstance(one, Aerofoil) else one for one in lists["aerofoils"]]
    usual = {"hub_radius": blade.radius[0], "tip_radius": blade.radius[-1]}
    usual |= polar_source.transition._asdict() if polar_source else {}
    settings = validate(plain(usual | keys | lists | {"aerofoils": names}), RotorFile, source)
    settings = with_bench_test(settings, Path())
    sections = find_polar_sections(settings.polars, Path()), [as_aerofoil(one) for one in lists["aerofoils"]]
    described = checked_description(RotorDescription(source, settings, blade, *sections), source, "the blade", base=0)
    turbine = turbine_from(described, polar_source)
    return turbine if own is None else turbine._replace(generator=own)


def sound_turbine(
    given: Rotor | RotorResult | str | Path, given_stations: bool = False, **changes: float | None
) -> tuple[Turbine, str]:
    """A job's rotor, checked as a file is, with those `changes` that are not None; and what messages call it."""
    if isinstance(given, str | Path):
        turbine, source = load_rotor(given), str(given)
    elif getattr(given, "kind", None) == "aerofoil":
        raise InputError(
            "This result is a design for operating points, which has an aerofoil and no rotor. Give its `aerofoil` to "
            "`size_rotor` or `make_rotor`, which make one."
        )
    else:
        with collecting_warnings():  # what these warn of is refused or told below, or is about files
            turbine = as_turbine(given.rotor if isinstance(given, RotorResult) else given)
            described, source = describe(turbine), turbine.name
        blade = given_blade(source, **vars(described.blade))
        blade = checked_description(replace(described, blade=blade), source, "the blade", base=0).blade
        turbine = turbine._replace(**vars(blade))
    if (height := changes.get("hub_height")) is not None and height <= turbine.tip_radius:
        raise InputError(f"--hub-height {height:g} is too low for the blades. Go above {turbine.tip_radius:g} m.")
    if (inertia := changes.get("inertia")) is not None:
        for text in implausible_sizes(turbine.radius, turbine.chord, turbine.blades, inertia):
            warn(f"{turbine.name}: {text}")
    turbine = on_given_stations(turbine) if given_stations else turbine
    return turbine._replace(**{key: float(value) for key, value in changes.items() if value is not None}), source


def save_rotor(rotor: Rotor | RotorResult | str | Path, folder: str | Path, force: bool = False) -> Path:
    """Write rotor.toml and the files that it names into `folder`, whole or not at all, and return its path.

    A folder that swtopt wrote earlier is replaced only with `force`.
    """
    if (folder := Path(folder)).suffix.lower() == ".toml":
        raise InputError(
            f"{folder}: a rotor is saved as a folder, which gets rotor.toml with the blade and the polars. "
            f"Name one, such as {folder.with_suffix('')}."
        )
    texts = turbine_texts(sound_turbine(rotor)[0])
    with new_folder(folder, force, rotor if isinstance(rotor, str | Path) else None) as staging:
        write_files(staging, texts.items())
    return folder / "rotor.toml"
