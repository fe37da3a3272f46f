"""Any rotor or aerofoil as a turbine at a problem's site."""

from pathlib import Path
from typing import Any

from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import SOLVERS, solver_of
from swtopt.analysis.setting import with_best_setting
from swtopt.errors import InputError
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.formats.polar.files import looks_like_polar
from swtopt.formats.rotor_file import is_rotor
from swtopt.formats.shipped import shipped_polars
from swtopt.formats.structure_keys import StructureKeys
from swtopt.jobs.design.design_result import Result
from swtopt.problem.aerofoils import Shapes, names_a_family, read_shapes
from swtopt.problem.basis import DesignBasis
from swtopt.problem.service import in_service
from swtopt.problem.turbine_files import as_turbine
from swtopt.rotor.geometry import Rotor
from swtopt.turbine.control import with_generator
from swtopt.turbine.turbine import Turbine

Source = Rotor | Aerofoil | Result | str | Path


def _on_glauert_blade(basis: DesignBasis, source: Aerofoil | str | Path) -> Turbine:
    """An aerofoil, known by its shape or by its polars, as a fair baseline."""

    def as_baseline(shape: Shapes | None = None, **keys: str) -> Turbine:
        own = DesignBasis(basis.problem.changed({"baseline": keys}), basis.aerofoils.source, baseline=shape)
        return with_best_setting(own).reference.turbine

    if isinstance(source, str) and names_a_family(source):
        return as_baseline(read_shapes(source))
    if isinstance(source, Aerofoil) or not looks_like_polar(source):
        return as_baseline(source if isinstance(source, Aerofoil) else read_aerofoil(source))
    shipped = str(source).lower() in shipped_polars() and not Path(source).exists()
    measured = as_baseline(polars=str(source if shipped else Path(source).absolute()))
    return measured._replace(name=f"{Path(source).name}, Glauert blade")


def with_like_polars(basis: DesignBasis, turbine: Turbine, notes: list[str], own_ncrit: bool = True) -> Turbine:
    """Plain polars beside calibrated ones would flatter a rotor, so computed polars are all the problem's kind."""
    own, source = turbine.polar_source, basis.aerofoils.source
    flow = own.transition if own_ncrit else own.transition._replace(ncrit=source.transition.ncrit)
    is_other_kind = {solver_of(own), solver_of(source)} == set(SOLVERS)
    keys = ["aerofoil.solver"] * is_other_kind + ["site.ncrit"] * (flow != own.transition)
    if not keys or not turbine.has_computed_polars:
        return turbine
    notes.append(f"{turbine.name} has its polars computed again, by the problem's {' and '.join(keys)}.")
    return turbine.with_polars_from((source if is_other_kind else own)._replace(transition=flow))


def is_aerofoil(source: Source) -> bool:
    """Whether it is a shape or polars, and no whole rotor."""
    return isinstance(source, Aerofoil) or (isinstance(source, str | Path) and not is_rotor(Path(source)))


def placed(basis: DesignBasis, source: Source, notes: list[str]) -> Turbine:
    given: Any = source.rotor if isinstance(source, Result) else source
    if is_aerofoil(given):
        return _on_glauert_blade(basis, given)
    turbine = with_like_polars(basis, as_turbine(given), notes)
    own, keys = turbine.structure, basis.problem.structure
    if own and (own.material != keys.value.material or (own.wall != keys.value.wall and keys.wall != "sized")):
        notes.append(f"{turbine.name} has its own structure, not the problem's: {StructureKeys.of(own).described}.")
    transition = turbine.polar_source.transition
    if turbine.aerofoils and transition != basis.aerofoils.source.transition:
        notes.append(f"{turbine.name} has its own Ncrit ({transition.ncrit:g}) or trips, not the problem's.")
    return at_site(basis, turbine, turbine.name if isinstance(given, Rotor) else str(given), notes)


def at_site(basis: DesignBasis, turbine: Turbine, source: str, notes: list[str]) -> Turbine:
    """It takes from the problem whatever it lacks, and `notes` say so. `source` is what an error calls it."""
    name, given, structure = turbine.name, basis.problem.rotor, basis.problem.structure.value
    material = "its own material" if turbine.structure else "the problem's material"
    turbine = turbine._replace(hub_height=given.hub_height, structure=turbine.structure or structure)
    if turbine.inertia is None:
        if given.inertia and abs(float(turbine.tip_radius) / given.tip_radius - 1) < 0.01:
            inertia, origin = given.inertia, "the problem's"
        elif turbine.aerofoils:
            inertia, origin = turbine.built_inertia(), f"that of its blades in {material}"
        else:
            raise InputError(f"{source}: the rotor has no inertia, and the problem none for its size. Add `inertia`.")
        turbine = turbine._replace(inertia=inertia)
        notes.append(f"{name} gives no inertia, so it has {origin}: {inertia:.3g} kg m².")
    if basis.problem.generator and (turbine.generator is None or turbine.torque_gain is not None):
        notes.append(f"{name} has no [generator] of its own, so it drives the problem's.")
        return in_service(basis.rotors.equipped(turbine), basis.problem)
    if turbine.generator is None and turbine.tip_speed_ratio is None:
        notes.append(f"{name} gives no torque gain, so its generator holds its best tip speed ratio.")
    return in_service(with_generator(turbine, basis.site.wind_speed, basis.site.air), basis.problem)
