"""What a design or a comparison gives: the content of result.json, and the turbines that go with it."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from swtopt.aerofoil.shape import Aerofoil
from swtopt.analysis.assessment import SimulatedRotor
from swtopt.analysis.changes import Change
from swtopt.analysis.expectation import ExpectedGain
from swtopt.analysis.gains import Gains, SimulationPlan
from swtopt.analysis.sections import ShapeFigures
from swtopt.analysis.strength import material_caveat, notices
from swtopt.analysis.xfoil_check import Verdict
from swtopt.disciplines.schema import Problem
from swtopt.entries import Entry, Json, beside
from swtopt.errors import InputError
from swtopt.formats.aerofoil.coordinates import read_aerofoil, selig_text
from swtopt.formats.core.json import read_json
from swtopt.formats.core.toml import known_part
from swtopt.formats.export.workshop import WorkshopSheet
from swtopt.jobs.design.advice import Advice, OverExisting, advice_on
from swtopt.jobs.design.aerofoil_design import AerofoilResult
from swtopt.jobs.files.workshop import workshop_sheet
from swtopt.jobs.provenance import ProblemResult
from swtopt.jobs.result import Columns
from swtopt.optimisation.outcomes import FrontFigures, StageFigures
from swtopt.problem.limit import Constraint
from swtopt.problem.turbine_files import load_rotor, turbine_texts
from swtopt.turbine.service import Doubt, doubts_of
from swtopt.turbine.turbine import Turbine

FOLDERS = {"baseline": "baseline", "optimised_baseline": "optimised-baseline", "design": ".", "catalogue": "catalogue"}
"""Where a design's result keeps the rotor of each role."""


def sheet_path(folder: str) -> str:
    """Of a rotor's workshop sheet, within a result."""
    return f"{folder}/workshop.html".removeprefix("./")


class Result(ProblemResult):
    """A design or a comparison. What only a design has is None in a comparison."""

    view = "design.page"

    kind: Literal["design", "compare"]
    converged: bool = True
    message: str | None = None
    expected_gain: ExpectedGain | None = None
    """Expected gain in annual energy over the conditions: the design's, or the best compared rotor's.

    Earlier releases give none, and nor does an aerofoil study.
    """
    predicted_gain: float | None = None
    """The optimiser's own figure for the design's gain over the baseline, if its objective is an energy or a Cp."""
    over_existing: OverExisting | None = None
    setting_gain: float | None = None
    """What the baseline gains from its generator's best setting. No other gain counts this."""
    changes: tuple[Change, ...] | None = None
    """For the user's own turbine: what each change would gain, the greatest first."""
    gain: Gains | None = None
    simulation: SimulationPlan
    xfoil: Verdict | None = None
    constraints: tuple[Constraint, ...] | None = None
    rotors: tuple[SimulatedRotor, ...]
    catalogue: SimulatedRotor | None = None
    """The best other existing aerofoil, on its own optimised blade."""
    family: tuple[ShapeFigures, ...] | None = None
    stages: tuple[StageFigures, ...] | None = None
    baseline_stages: tuple[StageFigures, ...] | None = None
    front: FrontFigures | None = None
    turbines: Mapping[str, Turbine] = beside()
    """The turbines, by their folder within the result; "." is the design."""
    members: Sequence[Aerofoil] = beside(default=())
    """The shapes of a family."""

    @property
    def rotor(self) -> Turbine:
        """The designed turbine, or the first of those compared."""
        return self.turbines.get(".") or next(iter(self.turbines.values()))

    @property
    def shown_rotors(self) -> tuple[SimulatedRotor, ...]:
        """Those of `by_folder`, but for an optimised baseline that is the design itself, as with a fixed aerofoil."""
        rotors, twin = self.by_folder, FOLDERS["optimised_baseline"]
        if self.kind == "design" and self.recommended != twin:
            theirs, ours = rotors[twin].simulated.seed_power, rotors["."].simulated.seed_power
            if np.array_equal(theirs, ours):
                del rotors[twin]
        return tuple(rotors.values())

    @property
    def by_folder(self) -> dict[str, SimulatedRotor]:
        """`rotors`, and then that of the catalogue, by the keys of `turbines`."""
        if self.kind == "compare":
            return {f"rotor-{number}": rotor for number, rotor in enumerate(self.rotors, start=1)}
        return {FOLDERS[rotor.role]: rotor for rotor in (*self.rotors, self.catalogue) if rotor}

    @property
    def is_aerofoil_study(self) -> bool:
        return self.kind == "design" and self.problem.is_aerofoil_study

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """About the design."""
        return doubts_of(self.converged, self.xfoil)

    @cached_property
    def advice(self) -> Advice:
        """Which rotor to build, in the words of the terminal, the report and the page."""
        return advice_on(self)

    @property
    def recommended(self) -> str:
        """The folder of the rotor to build. If none should be built, it is that of the design, or of the best."""
        return self.advice.folder

    def _notices(self, folder: str) -> list[str]:
        """What a sheet must say, since it goes to the workshop without the report."""
        rotor, turbine, best = self.by_folder[folder], self.turbines[folder], self.recommended
        doubts = self.doubts if folder == "." else turbine.doubts
        strength = rotor.strength or "an earlier release made this result. Run it again."
        told = notices(strength, doubts, material_caveat(self.problem.structure, turbine))
        if rotor.generator_change:
            told.append(rotor.generator_change)
        if self.kind == "design" and folder != best:
            told.append(
                f"The report recommends another rotor, “{self.by_folder[best].name}”. Its sheet is {sheet_path(best)}."
            )
        return told

    @cached_property
    def sheets(self) -> dict[str, WorkshopSheet]:
        """By folder, for the design and the recommended rotor, or for all that are compared. Each needs shapes.

        An aerofoil study has none.
        """
        wanted = self.by_folder if self.kind == "compare" else {".", self.recommended}
        return {
            folder: workshop_sheet(turbine, turbine.loft(), self._notices(folder))
            for folder, turbine in self.turbines.items()
            if folder in wanted and turbine.aerofoils and not self.is_aerofoil_study
        }

    def why_failed(self) -> str:
        failure = "The optimisation did not converge, so this is only the best design that it found."
        return "" if self.converged else f"{failure} {self.message}"

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        for folder, turbine in self.turbines.items():
            yield from ((f"{folder}/{name}", text) for name, text in turbine_texts(turbine).items())
        yield from ((sheet_path(folder), sheet.html()) for folder, sheet in self.sheets.items())
        for number, member in enumerate(self.members, start=1):
            yield f"family/member-{number}.dat", selig_text(member)

    def _tables(self) -> Mapping[str, Columns]:
        def by_rotor(curves: Sequence[Entry]) -> Columns:
            return [
                {"rotor": rotor.name, **dict(zip(one.summary, row, strict=True))}
                for rotor, one in zip(self.rotors, curves, strict=True)
                for row in zip(*one.summary.values(), strict=True)
            ]

        listed = {name: getattr(self, name) for name in ("rotors", "constraints", "stages", "family")}
        listed["front"] = self.front.points if self.front else None
        listed["placed"] = self.front.placed if self.front else None
        return {name: [dict(_scalars(one.summary)) for one in rows] for name, rows in listed.items() if rows} | {
            "blades": by_rotor([rotor.blade for rotor in self.rotors]),
            "polars": by_rotor([rotor.aerofoil.polar for rotor in self.rotors]),
            "steady": by_rotor([rotor.steady for rotor in self.rotors]),
        }


def _scalars(summary: Json, prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in summary.items():
        if isinstance(value, dict):
            yield from _scalars(value, f"{prefix}{name}.")
        elif not isinstance(value, list):
            yield prefix + name, value


def load_result(folder: str | Path) -> Result | AerofoilResult:
    """Read what `design` or `compare` wrote: result.json, and every rotor beside it."""
    folder = Path(folder).parent if Path(folder).name == "result.json" else Path(folder)
    summary = read_json(path := folder / "result.json")
    if summary.get("kind") not in ("design", "compare", "aerofoil"):
        raise InputError(f"{folder}: this is not the result of `design` or `compare`. Give the folder that one wrote.")
    turbines = {
        one.parent.relative_to(folder).as_posix(): load_rotor(one) for one in sorted(folder.rglob("rotor.toml"))
    }
    members = [read_aerofoil(one) for one in sorted(folder.glob("family/*.dat"))]
    try:
        problem = Problem.from_tables(known_part(summary["problem"], Problem), path)
        if summary["kind"] == "aerofoil":
            aerofoil = Aerofoil.from_cst(summary["name"], summary["design"]["cst"])
            return AerofoilResult.from_summary(summary, problem=problem, aerofoil=aerofoil)
        result = Result.from_summary(summary, problem=problem, turbines=turbines, members=members)
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: this is damaged ({error}). Restore the file, or run the job again.") from None
    vars(result)["summary"] = summary  # which keeps what a user's own disciplines added
    return result
