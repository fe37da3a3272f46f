"""The leading process of a sweep: it checks the cases, hands out those that are missing, and gathers them."""

import json
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from swtopt import __version__
from swtopt.disciplines.schema import DISCIPLINES, load_problem
from swtopt.errors import InputError, warn
from swtopt.formats.core.text import portable
from swtopt.formats.rotor_file import read_rotor
from swtopt.jobs.result import job
from swtopt.problem.schema import CoreProblem
from swtopt.sweep.answer import sweep_answer
from swtopt.sweep.cases import Values, case_problem, list_cases, sweep_of, without_place
from swtopt.sweep.identity import Source, identity, named_sources
from swtopt.sweep.outcome import CaseOutcome
from swtopt.sweep.result import SweepResult
from swtopt.sweep.store import Case, Store, held_folder
from swtopt.sweep.workers import Pool


def _check_cases(problem: CoreProblem, cases: list[Values]) -> tuple[dict[int, str], set[Source]]:
    """The cause for each invalid case by its number, and what the others read."""
    invalid, sources = {}, set[Source]()
    if problem.trade_off and problem.trade_off.points:
        raise InputError(
            f"{problem.source}: a sweep traces no Pareto front. Leave out [trade_off], or run `swtopt design`."
        )
    if problem.disciplines != DISCIPLINES:
        raise InputError(
            f"{problem.source}: a sweep's workers know only swtopt's own disciplines. "
            "Leave yours out, or call `run_design` on `problem.changed(...)` for each case."
        )
    if (name := sweep_of(problem).rotor_file) is not None:
        try:
            read_rotor(problem.source.parent / portable(name))
        except InputError as error:
            raise InputError(f"{problem.source}: sweep.rotor_file: {error}") from None
        sources.add(("rotor", name))
    for number, values in enumerate(cases, start=1):
        try:
            sources.update(named_sources(case_problem(problem, values)))
        except InputError as error:
            invalid[number] = without_place(str(error), problem)
    if len(invalid) == len(cases):
        raise InputError(f"{problem.source}: no case of the sweep is valid. In the first, {invalid[1]}")
    if invalid:
        first = min(invalid)
        warn(f"{len(invalid)} of {len(cases)} cases are invalid and will not run. In case {first}, {invalid[first]}")
    return invalid, sources


def _idle_keys(grid: list[str], keys: list[str], cases: list[Case]) -> list[str]:
    """A warning for each key whose values gave the same figures to the last digit."""
    good, idle = [case for case in cases if case.status == "ok"], []
    for group in [*([key] for key in grid), [key for key in keys if key not in grid]]:
        settings = {json.dumps(case.values) for case in good}
        others = [json.dumps([value for key, value in case.values.items() if key not in group]) for case in good]
        outcomes = {(other, json.dumps(case.results)) for other, case in zip(others, good, strict=True)}
        if len(outcomes) == len(set(others)) < len(settings):
            idle += group
    return [f"{key} changed no figure of any case. Leave it out of [sweep]." for key in idle]


@job
def completed_sweep(
    given: CoreProblem | str | Path, folder: Path | None, pool: Pool, progress: Callable[[str], None], held: ExitStack
) -> SweepResult:
    """Run the cases that `folder` lacks. Other runs are kept out of it until `held` closes."""
    for doubt in pool.warnings:
        warn(doubt)
    problem = load_problem(given)
    sweep, listed = sweep_of(problem), list_cases(problem)
    invalid, sources = _check_cases(problem, listed)
    store, values = (
        Store(identity(problem, listed, sources), folder and folder.absolute()),
        dict(enumerate(listed, start=1)),
    )
    if folder is not None:
        held.enter_context(held_folder(folder, store.identity))
    done = {number: case for number in values if (case := store.finished(number, values[number]))}
    for number in invalid.keys() - done.keys():
        done[number] = store.keep(number, values[number], CaseOutcome("invalid", invalid[number]))
    missing = [number for number in values if number not in done]
    if len({case.version for case in done.values() if case.status == "ok"} | {__version__ for _ in missing}) > 1:
        warn(
            f"{folder} holds cases from another version of swtopt, so its table mixes results that may differ. "
            "For results of one version, run the sweep in a new folder."
        )
    progress(f"{len(missing)} of {len(values)} cases to run")
    task = (sweep.job, sweep.rotor_file, sweep.keys)
    for number, outcome in pool.outcomes(
        (number, (case_problem(problem, values[number]), *task)) for number in missing
    ):
        done[number] = store.keep(number, values[number], outcome)
        progress(f"{len(done)} of {len(values)} cases finished")
    cases = [done[number] for number in values]
    failed = sum(case.status != "ok" for case in cases)
    doubts = dict.fromkeys(doubt for case in cases for doubt in case.warnings)
    return SweepResult(
        name=problem.name,
        converged=not failed,
        job=sweep.job,
        swept=tuple(sweep.keys),
        failed=failed,
        computed=len(missing),
        cases=tuple(cases),
        problem=problem,
        answer=sweep_answer(sweep, cases),
        store=store,
        warnings=(*_idle_keys(list(sweep.grid), sweep.keys, cases), *doubts),
    )
