from pathlib import Path
from typing import Annotated

import typer

from swtopt.cli.options import AsJson
from swtopt.cli.terminal import deliver


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The problem file to write.")],
    radius: Annotated[float | None, typer.Option(help="The tip radius, m; by default 3.3. Other sizes follow.")] = None,
    example: Annotated[
        str | None, typer.Option(help="An example problem to write, in place of the starter problem.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: AsJson = False,
) -> None:
    """Write a commented starter problem."""
    from swtopt.jobs.design.starter import starter_problem

    deliver(lambda: starter_problem(example, radius=radius, file=file, force=force), as_json)
