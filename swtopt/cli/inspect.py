from enum import StrEnum
from typing import Annotated

import typer

from swtopt.cli.options import AsJson, ColumnsOption, UnitsOption
from swtopt.cli.terminal import deliver


class Kind(StrEnum):
    aerofoil = "aerofoil"
    polar = "polar"
    blade = "blade"
    record = "record"


def inspect(
    source: Annotated[
        str, typer.Argument(metavar="FILE", help="Any file or folder that swtopt reads, or an aerofoil's name.")
    ],
    kind: Annotated[
        Kind | None, typer.Option(help="The kind of file to read it as. [found from its content, or from --columns]")
    ] = None,
    columns: ColumnsOption = None,
    units: UnitsOption = None,
    as_json: AsJson = False,
) -> None:
    """Show what a file is, what is read in it, and what is assumed."""
    from swtopt.jobs.files.inspect import inspect_file

    deliver(lambda: inspect_file(source, kind=kind and kind.value, columns=columns, units=units), as_json)
