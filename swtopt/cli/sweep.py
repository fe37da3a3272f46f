from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, Out
from swtopt.cli.terminal import progress, show
from swtopt.errors import ComputationError


def sweep(
    problem_file: Annotated[Path, typer.Argument(metavar="PROBLEM", help="A problem file with a `[sweep]` table.")],
    out: Out,
    workers: Annotated[
        int | None, typer.Option(help="Maximum number of processes; by default one for each core.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Design or evaluate over a grid or a Latin hypercube. Run it again to resume, or under mpiexec on a cluster."""
    from swtopt.sweep.run import run_sweep

    with progress() as report:
        result = run_sweep(problem_file, out, workers, report)
    if result is None:  # an MPI rank that only worked
        return
    show(as_json, result.summary, *result.headline(), f"Table: {out / 'cases.csv'}", f"Report: {out / 'report.html'}")
    if result.failed:
        raise ComputationError(result.why_failed())
