from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from swtopt.cli.options import AsJson, Force, Out
from swtopt.cli.terminal import deliver, progress

if TYPE_CHECKING:
    from swtopt.jobs.result import JobResult


def screen(
    problem_file: Annotated[
        Path, typer.Argument(metavar="PROBLEM", help="A problem file that gives the site, the rotor and the limits.")
    ],
    out: Out,
    aerofoil: Annotated[
        list[str] | None,
        typer.Option(help="One more aerofoil to rank: a name or a coordinate file. It may be repeated."),
    ] = None,
    finalists: Annotated[
        int | None, typer.Option(help="Number of aerofoils that get an optimised blade of their own. [4]")
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the best existing aerofoil for a problem, among about 2,170."""

    def run() -> "JobResult":
        with progress() as report:
            report("Compiling the models")
            from swtopt.jobs.design.screen import screen as run_screen

            return run_screen(problem_file, aerofoil or (), finalists=finalists, progress=report)

    deliver(run, as_json, out, force, *(aerofoil or ()))
