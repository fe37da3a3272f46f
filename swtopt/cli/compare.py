from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from swtopt.cli.options import AsJson, Force, Out
from swtopt.cli.terminal import deliver, progress

if TYPE_CHECKING:
    from swtopt.jobs.result import JobResult


def compare(
    sources: Annotated[
        list[str], typer.Argument(metavar="A B...", help="Rotor files, result folders, aerofoils or polars.")
    ],
    problem_file: Annotated[
        Path,
        typer.Option(
            "--problem",
            help="A problem file. It gives the site, and the rotor size for inputs that are only aerofoils.",
        ),
    ],
    out: Out,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Set rotors or aerofoils side by side, in steady and in turbulent wind."""
    from swtopt.disciplines.schema import load_problem

    problem = load_problem(problem_file)

    def run() -> "JobResult":
        with progress() as report:
            report("Reading the rotors")
            from swtopt.jobs.design.compare import compare as run_comparison

            return run_comparison(sources, problem, report)

    deliver(run, as_json, out, force, *sources)
