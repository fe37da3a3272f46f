"""A rotor for a rated power, as the `size` command gives it."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import numpy as np

from swtopt import __version__, defaults
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import Solver
from swtopt.aerofoil.table import PolarTable
from swtopt.aerofoil.tabulate import shape_table, table_from_polars
from swtopt.analysis.strength import StrengthVerdict
from swtopt.entries import beside
from swtopt.errors import InputError
from swtopt.formats.aerofoil.coordinates import as_aerofoil
from swtopt.formats.core.naming import Naming
from swtopt.formats.core.toml import FORMAT
from swtopt.formats.polar.files import find_polars, looks_like_polar
from swtopt.jobs.options import (
    DENSITY,
    INERTIAS,
    NCRITS,
    TIP_SPEED_RATIOS,
    VISCOSITY,
    ColumnsOption,
    UnitsOption,
)
from swtopt.jobs.result import JobResult, job
from swtopt.jobs.rotor.size_request import SizingRequest, rated_turbine
from swtopt.options import Option
from swtopt.problem.turbine_files import turbine_texts
from swtopt.rotor.bem import solve_points
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.validity import low_reynolds_warning, polar_warnings
from swtopt.runtime.numerics import as_arrays
from swtopt.structure.materials import named_material
from swtopt.turbine.turbine import Turbine

_USUAL_RADII = (0.5, 10.0)
_CURVE = np.linspace(0, 1.8, 64)


class SizedStations(NamedTuple):
    """In m and degrees. `alpha` is the angle that each station is laid out for."""

    radius: np.ndarray
    chord: np.ndarray
    twist: np.ndarray
    alpha: np.ndarray
    reynolds: np.ndarray


class SpeedCurve(NamedTuple):
    """In the rated wind, with torque in N m."""

    tsr: np.ndarray
    cp: np.ndarray
    torque: np.ndarray


class SizedRotor(JobResult):
    """The `rotor`, and its figures in the rated wind, in SI units."""

    view = "size"
    format: int = FORMAT
    kind: str = "size"
    name: str
    converged: bool = True
    tip_radius: float
    hub_radius: float
    blades: int
    tip_speed_ratio: float
    rpm: float
    tip_reynolds: float
    max_chord: float
    power: float
    """Power after the drivetrain's losses, W."""
    shaft_power: float
    cp: float
    ct: float
    torque: float
    thrust: float
    torque_gain: float
    inertia: float | None
    material: str | None
    """Material of the solid blades."""
    polars: str
    """Where the polars come from."""
    strength: StrengthVerdict | None
    stations: SizedStations
    curve: SpeedCurve
    request: SizingRequest
    versions: Mapping[str, str]
    rotor: Turbine = beside()

    def _tables(self) -> dict[str, dict[str, np.ndarray]]:
        return {"stations": self.stations._asdict(), "curve": self.curve._asdict()}

    def files(self) -> Iterator[tuple[str, str]]:
        yield from turbine_texts(self.rotor).items()


def _check(request: SizingRequest) -> None:
    if request.tsr is not None and request.tip_reynolds is not None:
        raise InputError("--tsr and --tip-reynolds each set the tip speed ratio. Give one of them.")
    if request.polars is not None and request.ncrit is not None:
        raise InputError("--polars gives the forces, so --ncrit would do nothing. Leave one of them out.")
    if request.material is not None:
        named_material(request.material)
        if request.aerofoil is None and request.polars is not None:
            raise InputError("--material needs the blade's shape, which --polars does not give. Add --aerofoil.")


def _sections(
    request: SizingRequest, aerofoil: Aerofoil | str | Path | None, naming: Naming
) -> tuple[tuple[Aerofoil, ...], PolarTable]:
    if isinstance(aerofoil, str | Path) and looks_like_polar(aerofoil):
        raise InputError(f"--aerofoil {aerofoil} holds polars, not a shape. Give it as --polars.")
    if request.polars is None:
        if naming:
            raise InputError("--columns and --units describe the table of --polars. Give that, or leave them out.")
        shape = as_aerofoil("sg6043" if aerofoil is None else aerofoil)
        return (shape,), shape_table(shape.cst, request.polar_source)
    shapes = () if aerofoil is None else (as_aerofoil(aerofoil),)
    return shapes, as_arrays(table_from_polars(find_polars(request.polars, naming=naming)))


def _doubts(request: SizingRequest, rotor: Rotor, ratio: float) -> list[str]:
    found = []
    if not _USUAL_RADII[0] <= rotor.tip_radius <= _USUAL_RADII[1]:
        found.append("The radius lies outside the {:g} to {:g} m that swtopt is made for.".format(*_USUAL_RADII))
    if (crowded := rotor.blades * rotor.chord > 2 * np.pi * rotor.radius).any():
        found.append(
            f"The blades overlap out to {rotor.radius[crowded].max():.3g} m, where blade element momentum (BEM) "
            "theory fails. Raise the tip speed ratio or --hub-fraction."
        )
    if ratio * request.wind > 100:
        found.append(f"The tip runs at {ratio * request.wind:.0f} m/s, and the polars leave out compressibility.")
    if rotor.inertia is None:
        found.append("Polars give no shape, so the rotor file has no inertia. Add --aerofoil or --inertia.")
    return found


@job
def size_rotor(
    power: Annotated[float, Option("Rated power, W, after the drivetrain's losses.", (0.1, 1e6), "It is in W.")],
    wind: Annotated[float, Option("Rated wind speed, m/s.", (1, 30))],
    *,
    blades: Annotated[int, Option("Number of blades.", (1, 24))] = 3,
    aerofoil: Annotated[
        Aerofoil | str | Path | None,
        Option("An aerofoil's name or a coordinate file. [sg6043, without --polars]", read_as=str),
    ] = None,
    polars: Annotated[
        str | Path | None,
        Option(
            "A polar file, a file pattern or a set that comes with swtopt, in place of NeuralFoil.",
            metavar="SOURCE",
            read_as=str,
        ),
    ] = None,
    tsr: Annotated[
        float | None, Option("Tip speed ratio. [the one that gives the smallest rotor]", TIP_SPEED_RATIOS)
    ] = None,
    tip_reynolds: Annotated[float | None, Option("The tip's Reynolds number, in place of --tsr.", (1e3, 1e8))] = None,
    blade: Annotated[Literal["glauert", "closed-form"], Option("How chord and twist are laid out.")] = "glauert",
    efficiency: Annotated[
        float, Option("Efficiency of the drivetrain, as a fraction.", (0.05, 1), "It is a fraction: 0.9 is 90 %.")
    ] = defaults.EFFICIENCY,
    hub_fraction: Annotated[float, Option("Hub radius over tip radius.", (0.02, 0.6))] = defaults.HUB_FRACTION,
    hub_height: Annotated[float | None, Option("Hub height, m, for the rotor file.", (0.1, 1000))] = None,
    ncrit: Annotated[
        float | None, Option("Ncrit, the critical amplification factor for NeuralFoil. [9]", NCRITS)
    ] = None,
    material: Annotated[str | None, Option("Material of the solid blades. [timber]")] = None,
    inertia: Annotated[
        float | None, Option("Moment of inertia, kg m², in place of that computed from the blades.", INERTIAS)
    ] = None,
    density: Annotated[float, DENSITY] = defaults.DENSITY,
    viscosity: Annotated[float, VISCOSITY] = defaults.VISCOSITY,
    name: Annotated[str | None, Option("The name of the rotor. [its rating]")] = None,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    strength: Annotated[
        bool, Option("Do not size the root and the sections for the loads.", flag="--no-strength")
    ] = True,
    solver: Annotated[Solver, Option("NeuralFoil calibrated on wind tunnel data, or plain NeuralFoil.")] = "calibrated",
) -> SizedRotor:
    """The rotor that gives `power` (W, after the drivetrain's `efficiency`) in `wind` (m/s). All units are SI.

    Without `tsr` or `tip_reynolds`, the tip speed ratio is the one that gives the smallest rotor, and the torque gain
    holds it. The aerofoil is SG6043, unless `polars` name a file, a pattern or a shipped set. `columns` and `units`
    name those of their table. Unless `strength` is false or `polars` are given, the turbine furls from its rated
    wind, and its blade is sized for the loads as in a design.
    """
    request = SizingRequest(**{key: value for key, value in locals().items() if key in SizingRequest._fields})._replace(
        aerofoil=aerofoil.name if isinstance(aerofoil, Aerofoil) else None if aerofoil is None else str(aerofoil),
        polars=None if polars is None else str(polars),
    )
    _check(request)
    shapes, table = _sections(request, aerofoil, Naming.of(columns, units))
    ratio, sized, turbine, verdict = rated_turbine(request, shapes, table)
    rotor, air, rpm = turbine.solved, request.air, rpm_at(ratio, wind, turbine.tip_radius)
    rated, curve = (solve_points(rotor, wind, speed, air=air) for speed in (rpm, rpm * _CURVE))
    warnings = _doubts(request, turbine, ratio) + polar_warnings(rotor, rated.sections.alpha, rated.reynolds)
    if polars is None:
        warnings += low_reynolds_warning(rotor, rated.reynolds, rated.sections.driving)
    return SizedRotor(
        **{key: getattr(turbine, key) for key in ("name", "tip_radius", "hub_radius", "torque_gain", "inertia")},
        **{key: getattr(rated, key) for key in ("cp", "ct", "torque", "thrust")},
        blades=blades,
        tip_speed_ratio=ratio,
        rpm=rpm,
        tip_reynolds=float(sized.tip_reynolds),
        max_chord=float(sized.chord.max()),
        power=float(rated.power) * efficiency,
        shaft_power=float(rated.power),
        material=material or ("timber" if shapes and (verdict or inertia is None) else None),
        polars=turbine.polars_text,
        strength=verdict,
        stations=SizedStations._make(getattr(sized, key) for key in SizedStations._fields),
        curve=SpeedCurve(ratio * _CURVE, np.asarray(curve.cp), np.asarray(curve.torque)),
        request=request,
        versions={"swtopt": __version__},
        rotor=turbine,
        warnings=tuple(warnings),
    )
