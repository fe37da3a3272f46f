"""The commands that run for minutes. They show their progress, which begins before the models load."""

from pathlib import Path
from typing import Annotated

import swtopt
from swtopt.cli.terminal import deliver, progress
from swtopt.options import OUT, Argument, Option


def design(
    problem_file: Annotated[Path, Argument("A problem file; `swtopt init` writes one.", metavar="PROBLEM")],
) -> "swtopt.JobResult":
    problem = swtopt.load_problem(problem_file)
    with progress() as report:
        report("Compiling the models")
        return swtopt.run_design(problem, progress=report, keep_compiled=False)


def screen(
    problem_file: Annotated[
        Path, Argument("A problem file that gives the site, the rotor and the limits.", metavar="PROBLEM")
    ],
    aerofoil: Annotated[
        list[str] | None,
        Option("One more aerofoil to rank: a name or a coordinate file. It may be repeated.", protected=True),
    ] = None,
    finalists: Annotated[
        int | None, Option("Number of aerofoils that get an optimised blade of their own. [4]")
    ] = None,
) -> "swtopt.JobResult":
    with progress() as report:
        report("Compiling the models")
        return swtopt.screen(problem_file, aerofoil or (), finalists=finalists, progress=report)


def compare(
    sources: Annotated[
        list[str], Argument("Rotor files, result folders, aerofoils or polars.", metavar="A B...", protected=True)
    ],
    problem: Annotated[
        Path, Option("A problem file. It gives the site, and the rotor size for inputs that are only aerofoils.")
    ],
) -> "swtopt.JobResult":
    loaded = swtopt.load_problem(problem)
    with progress() as report:
        report("Reading the rotors")
        return swtopt.compare(sources, loaded, report)


def sweep(
    problem_file: Annotated[Path, Argument("A problem file with a `[sweep]` table.", metavar="PROBLEM")],
    out: Annotated[Path, OUT],
    workers: Annotated[int | None, Option("Maximum number of processes; by default one for each core.")] = None,
    as_json: bool = False,
) -> None:
    with progress() as report:
        result = swtopt.run_sweep(problem_file, out, workers, report)
    if result is not None:  # an MPI rank that only worked has none
        deliver(result, as_json, f"Table: {out / 'cases.csv'}", f"Report: {out / 'report.html'}")
