from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from swtopt.cli.options import AsJson, Force, Out
from swtopt.cli.terminal import deliver, progress

if TYPE_CHECKING:
    from swtopt.jobs.result import JobResult


def design(
    problem_file: Annotated[Path, typer.Argument(metavar="PROBLEM", help="A problem file; `swtopt init` writes one.")],
    out: Out,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Design an aerofoil and blade, and compare them with the baseline."""
    from swtopt.disciplines.schema import load_problem

    problem = load_problem(problem_file)

    def run() -> "JobResult":
        with progress() as report:
            report("Compiling the models")
            from swtopt.jobs.design.design import run_design

            return run_design(problem, progress=report, keep_compiled=False)

    deliver(run, as_json, out, force)
