"""Which existing aerofoil suits a problem best, as the `screen` command finds it."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import PolarSource
from swtopt.analysis.contest import SAME_ENERGY
from swtopt.analysis.expectation import ConditionGain, ExpectedGain
from swtopt.analysis.simulation_check import expected_lives
from swtopt.disciplines.schema import load_problem
from swtopt.entries import Entry, Json, beside
from swtopt.errors import InputError
from swtopt.formats.aerofoil.catalogue import in_tunnel
from swtopt.formats.core.output import csv_text
from swtopt.jobs.provenance import ProblemResult
from swtopt.jobs.result import Columns, job
from swtopt.optimisation.baseline import best_baselines
from swtopt.optimisation.checks import check_design
from swtopt.optimisation.finalists import best_existing
from swtopt.optimisation.history import Progress
from swtopt.optimisation.plan import is_of_section
from swtopt.optimisation.shortlist import TRUSTED_FIT, Shortlist
from swtopt.problem.aerofoils import names_a_family
from swtopt.problem.basis import DesignBasis
from swtopt.problem.schema import CoreProblem
from swtopt.problem.turbine_files import turbine_texts
from swtopt.rotor.geometry import planform_area
from swtopt.turbine.turbine import Turbine

_FINALISTS = 4
_EASED_TOLERANCE = 3.0  # the order of the finalists needs less than a design's last hundredth of a per cent


class ScreenedAerofoil(Entry):
    """On its own optimised blade. Its `gain` is in expected annual energy, over the baseline aerofoil on its own."""

    name: str
    gain: ExpectedGain
    expected_energy: float
    """Expected annual energy, kWh."""
    in_tunnel: bool
    thickness: float
    camber: float
    tip_speed_ratio: float
    planform: float
    reserve: float
    converged: bool
    conditions: tuple[ConditionGain, ...]
    folder: str
    """The folder of its rotor, within the result."""
    shape: Aerofoil = beside()


class ScreenResult(ProblemResult):
    """The finalists as `aerofoils`, best first. `ranked` counts all that got the quick score."""

    view = "screen"
    kind: str = "screen"
    baseline: ScreenedAerofoil
    aerofoils: tuple[ScreenedAerofoil, ...]
    ranked: int
    untrusted: int
    """Left out because their CST form misses their coordinates."""
    turbines: Mapping[str, Turbine] = beside()
    ranking: Mapping[str, Sequence[object]] = beside()
    """Every trusted shape by its quick score, as columns."""

    @property
    def rotor(self) -> Turbine:
        """That of the best finalist."""
        return self.turbines[self.aerofoils[0].folder]

    @property
    def recommended(self) -> ScreenedAerofoil:
        """The best finalist, or the baseline if that does no more than tie with it."""
        return self.aerofoils[0] if self.aerofoils[0].gain.value > SAME_ENERGY else self.baseline

    def _written(self) -> Json:
        return super()._written() | {"recommended": self.recommended.folder}

    def _tables(self) -> Mapping[str, Columns]:
        rows = [{"name": one.name, **one.gain.summary, "in_tunnel": one.in_tunnel} for one in self.aerofoils]
        return {"aerofoils": rows, "ranking": self.ranking}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield "ranking.csv", csv_text(self.ranking)
        for folder, turbine in self.turbines.items():
            yield from ((f"{folder}/{name}", text) for name, text in turbine_texts(turbine).items())


def _ranking(listed: Shortlist) -> dict[str, list[object]]:
    return {
        "name": [one.name for one in listed.ranked],
        "quick_loss": [float(one.score.loss) for one in listed.ranked],
        "alpha": [float(one.score.alpha) for one in listed.ranked],
        "cl": [float(one.score.lift) for one in listed.ranked],
        "in_tunnel": [in_tunnel(one.name) for one in listed.ranked],
        "remark": [one.fault or "tried on a blade" * (one in listed.chosen) for one in listed.ranked],
        "given": [one.given for one in listed.ranked],
    }


def _for_screening(problem: CoreProblem, aerofoils: Sequence[str | Path], finalists: int | None) -> CoreProblem:
    if problem.baseline.polars is not None:
        raise InputError(
            f"{problem.source}: screen computes every aerofoil's polars, so measured ones for the baseline would not "
            "be like for like. Leave out baseline.polars."
        )
    if problem.baseline.rotor is not None or names_a_family(problem.baseline.aerofoil, problem.source.parent):
        raise InputError(
            f"{problem.source}: screen sets one aerofoil beside another, each on a new blade. Leave out "
            "baseline.rotor, and name one baseline.aerofoil."
        )
    named = [str(Path(one).absolute()) if Path(one).is_file() else str(one) for one in aerofoils]
    changes = {
        "screen.aerofoils": [*problem.screen.aerofoils, *named],
        "screen.finalists": finalists or problem.screen.finalists or _FINALISTS,
        "optimiser.tolerance": min(_EASED_TOLERANCE * problem.optimiser.tolerance, 0.01),
    }
    return problem.changed({"family": [], "trade_off": None} | changes)


@job
def screen(
    problem: CoreProblem | str | Path,
    aerofoils: Sequence[str | Path] = (),
    *,
    finalists: int | None = None,
    progress: Progress = lambda text: None,
    polar_source: PolarSource | None = None,
) -> ScreenResult:
    """Rank the catalogue and your own `aerofoils`, by name or file, for a problem and within its limits.

    All get a quick score. The best few, which are the `finalists`, each get an optimised blade and are simulated.
    """
    if finalists is not None and not 1 <= finalists <= 20:
        raise InputError(f"--finalists is {finalists}. Give a number from 1 to 20.")
    given = load_problem(problem)
    basis = DesignBasis(
        _for_screening(given, [aerofoils] if isinstance(aerofoils, str | Path) else aerofoils, finalists), polar_source
    )
    if all(is_of_section(basis, name) for name in basis.problem.objective.names):
        raise InputError(f'{given.source}: screen ranks whole rotors. Set objective.maximise = "expected_energy".')
    check_design(basis)
    basis, optimised = best_baselines(basis, progress)
    found = best_existing(basis, optimised, basis.problem.screen.finalists or _FINALISTS, progress)
    listed, blades = found.shortlist, [optimised, *found.blades]
    if not found.blades:
        raise InputError(f"{given.source}: {listed.nearest_miss()}")
    warnings = [f"{one.name} is left out: {one.fault}." for one in listed.ranked if one.given and one.fault]
    warnings += [
        f"{name} is left out: its CST form misses its coordinates by more than {TRUSTED_FIT:.1%} of the chord."
        for name in listed.untrusted_given
    ]
    warnings += [f"{one.turbine.name} did not converge. {one.message}" for one in blades if not one.converged]
    progress("Simulating the finalists")
    lives = expected_lives(basis, [one.turbine for one in blades])
    order = [0, *sorted(range(1, len(blades)), key=lambda at: (not blades[at].converged, -lives.gain(at, 0).value))]
    entries = [
        ScreenedAerofoil(
            name=(shape := (turbine := blades[at].turbine).aerofoils[0]).name,
            gain=lives.gain(at, 0),
            expected_energy=lives.rotors[at].energy,
            in_tunnel=in_tunnel(shape.name),
            thickness=shape.thickness,
            camber=shape.camber,
            tip_speed_ratio=turbine.drive[1],
            planform=float(planform_area(turbine.radius, turbine.chord)),
            reserve=basis.construction.reserve_of(turbine),
            converged=blades[at].converged,
            conditions=lives.rotors[at].conditions,
            folder=f"rotor-{place}" if place else "optimised-baseline",
            shape=shape,
        )
        for place, at in enumerate(order)
    ]
    return ScreenResult(
        name=given.name,
        baseline=entries[0],
        aerofoils=tuple(entries[1:]),
        ranked=len(listed.ranked),
        untrusted=listed.untrusted,
        problem=basis.problem,
        turbines={entry.folder: blades[at].turbine for entry, at in zip(entries, order, strict=True)},
        ranking=_ranking(listed),
        warnings=tuple(warnings),
    )
