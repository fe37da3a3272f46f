"""Any rotors or aerofoils side by side, at a problem's site."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from swtopt.aerofoil.source import PolarSource
from swtopt.analysis.assessment import Assessment, assess
from swtopt.analysis.attribution import gain_parts
from swtopt.analysis.simulation_check import check_by_simulation
from swtopt.disciplines.schema import Disciplines, load_problem
from swtopt.errors import InputError
from swtopt.jobs.design.design_result import Result
from swtopt.jobs.result import job
from swtopt.jobs.site.placing import Source, is_aerofoil, placed
from swtopt.problem.basis import DesignBasis
from swtopt.problem.own_rotor import with_tail_of
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.plausible import implausible_sizes
from swtopt.turbine.turbine import Turbine

MAX_COMPARED = 8


def _behind_the_same_tail(basis: DesignBasis, first: Turbine) -> DesignBasis:
    """Blades that bring no protection of their own get that of the first rotor, if that furls."""
    problem = with_tail_of(basis.problem, first)
    return basis if problem is basis.problem else DesignBasis(problem, basis.aerofoils.source)


def _sized_beside_unsized(turbines: Sequence[Turbine], assessed: Sequence[Assessment]) -> list[str]:
    def lack(turbine: Turbine, found: Assessment) -> str:
        if found.strength is None:
            return "its strength is not known"
        return "it does not hold" if not found.strength.holds else "it has no root" if turbine.root is None else ""

    lacks = {turbine.name: lack(turbine, found) for turbine, found in zip(turbines, assessed, strict=True)}
    sized = [name for name, text in lacks.items() if not text]
    return [
        f"{name} is not sized for strength as {sized[0]} is: {text}. A root and thick sections cost energy, so the "
        "comparison may favour the blade that is not sized."
        for name, text in lacks.items()
        if text and sized
    ]


@job
def compare(
    sources: Sequence[Source],
    problem: CoreProblem | str | Path,
    progress: Callable[[str], None] = lambda text: None,
    *,
    disciplines: Disciplines = (),
    polar_source: PolarSource | None = None,
) -> Result:
    """Compare rotors or aerofoils in steady and turbulent wind.

    Each source is a rotor, a result, the file of either, or an aerofoil's shape or polars on a Glauert blade.
    Several aerofoils from root to tip are written as in "s823+s822".

    All stand at the problem's hub height, in the same wind fields. Gains are over the first. `polar_source` is used for
    the aerofoils; a rotor has its polars already.
    """
    sources = [sources] if isinstance(sources, Source) else sources
    if not 2 <= len(sources) <= MAX_COMPARED:
        raise InputError(f"Give 2 to {MAX_COMPARED} rotors or aerofoils to compare, not {len(sources)}.")
    basis = DesignBasis(load_problem(problem, disciplines), polar_source)
    notes = list(basis.site.warnings)
    turbines = []
    for number, source in enumerate(sources, start=1):
        progress(f"Preparing rotor {number} of {len(sources)}")
        turbines.append(placed(basis, source, notes))
        if number == 1 and not is_aerofoil(source):
            basis = _behind_the_same_tail(basis, turbines[0])
    for one in turbines:
        wall = one.structure.wall if one.structure else None
        sizes = implausible_sizes(one.radius, one.chord, one.blades, one.inertia, wall)
        notes += [f"{one.name}: {text}" for text in sizes]
    names = [turbine.name for turbine in turbines]
    turbines = [
        turbine._replace(name=f"{turbine.name} ({number})") if names.count(turbine.name) > 1 else turbine
        for number, turbine in enumerate(turbines, start=1)
    ]
    if len({round(float(turbine.tip_radius), 3) for turbine in turbines}) > 1:
        notes.append("The rotors differ in size. Gains are in energy, so compare their Cp too.")
    assessed = []
    for number, turbine in enumerate(turbines, start=1):
        progress(f"Assessing rotor {number} of {len(turbines)}: {turbine.name}")
        assessed.append(assess(basis, turbine, "compared"))
    notes += _sized_beside_unsized(turbines, assessed)
    progress(f"Simulating {len(turbines)} rotors")
    check = check_by_simulation(basis, turbines, assessed)
    progress("Finding where the gains come from")
    gains = [check.lives.gain(index, 0) for index in range(1, len(turbines))]
    parts = gain_parts(basis, turbines, [one.value for one in gains], all(one.has_computed_polars for one in turbines))
    expected = [replace(one, parts=own) for one, own in zip(check.lives.rotors, [None, *parts], strict=True)]
    return Result(
        kind="compare",
        name=basis.problem.name,
        expected_gain=max(gains, key=lambda one: one.value),
        simulation=check.plan,
        warnings=(*notes, *(text for one in check.rotors for text in one.warnings)),
        rotors=tuple(replace(one, expected=own) for one, own in zip(check.rotors, expected, strict=True)),
        problem=basis.problem,
        turbines={f"rotor-{number}": turbine for number, turbine in enumerate(turbines, start=1)},
    )
