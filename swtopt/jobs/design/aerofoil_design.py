"""The design of an aerofoil for operating points. It has no rotor."""

from collections.abc import Iterator, Mapping

from swtopt.aerofoil.shape import Aerofoil
from swtopt.analysis.points_check import AerofoilPoints, at_points
from swtopt.analysis.xfoil_check import Verdict, verdict_on, why_unchecked
from swtopt.entries import Json, beside
from swtopt.formats.aerofoil.coordinates import selig_text
from swtopt.jobs.provenance import ProblemResult
from swtopt.jobs.result import Columns
from swtopt.optimisation.history import Outcome, Progress
from swtopt.optimisation.outcomes import StageFigures
from swtopt.optimisation.stages import priced_constraints
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Constraint
from swtopt.problem.schema import TABLES_OF_AEROFOIL
from swtopt.runtime.threads import in_threads


class AerofoilResult(ProblemResult):
    """What a problem with `[[aerofoil.points]]` gives: the new `aerofoil`, and its figures beside the baseline's."""

    view = "design.points"

    kind: str = "aerofoil"
    converged: bool
    message: str
    xfoil: Verdict
    design: AerofoilPoints
    baseline: AerofoilPoints
    constraints: tuple[Constraint, ...]
    stages: tuple[StageFigures, ...]
    aerofoil: Aerofoil = beside()

    def why_failed(self) -> str:
        return "" if self.converged else f"The optimisation did not converge. {self.message}"

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        yield "aerofoil.dat", selig_text(self.aerofoil)

    def _written(self) -> Json:
        written = super()._written()
        tables = written["problem"]
        return written | {"problem": {name: tables[name] for name in TABLES_OF_AEROFOIL if name in tables}}

    def _tables(self) -> Mapping[str, Columns]:
        points = [
            {"aerofoil": one.name, "point": number, **forces.summary}
            for one in (self.baseline, self.design)
            for number, forces in enumerate(one.points, start=1)
            if forces
        ]
        return {"points": points, "coordinates": dict(zip("xy", self.aerofoil.coordinates.T, strict=True))}


def checked_aerofoil(basis: DesignBasis, outcome: Outcome, progress: Progress) -> AerofoilResult:
    problem, aerofoils = basis.problem, basis.aerofoils
    aerofoil, unchecked = Aerofoil.from_cst(problem.name, outcome.state["cst"]), why_unchecked(problem)
    progress("Comparing the aerofoils")
    baseline, design = in_threads(
        lambda one: at_points(one, aerofoils.points, aerofoils.source, xfoil=not unchecked),
        [aerofoils.baseline, aerofoil],
    )
    cause = unchecked or f"{design.name} is unchecked. XFOIL did not converge at every point."
    verdict, doubt = verdict_on(design.name, design.xfoil_difference, "mean L/D", cause)
    return AerofoilResult(
        name=problem.name,
        converged=outcome.converged,
        message=outcome.message,
        xfoil=verdict,
        design=design,
        baseline=baseline,
        constraints=priced_constraints([outcome]),
        stages=(outcome.figures(),),
        problem=problem,
        aerofoil=aerofoil,
        warnings=(doubt,) if doubt else (),
    )
