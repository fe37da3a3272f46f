"""The `swtopt` command. Each module parses, calls and prints, and imports what it needs only when it runs."""

from typing import Annotated

import typer

from swtopt import __version__
from swtopt.cli import compare, design, export, init, inspect, inverse, performance, polar, simulate, site, velocities
from swtopt.cli.terminal import guarded

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    init.init,
    design.design,
    compare.compare,
    polar.polar,
    performance.performance,
    simulate.simulate,
    site.site,
    velocities.velocities,
    inverse.inverse,
    inspect.inspect,
    export.export,
):
    app.command()(guarded(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"swtopt {__version__}")
        raise typer.Exit


@app.callback()
def _swtopt(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Design aerofoils and blades for small wind turbines in turbulent wind."""


def main() -> None:
    app(prog_name="swtopt")
