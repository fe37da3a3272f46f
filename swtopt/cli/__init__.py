"""The `swtopt` command. Each subcommand takes its options from the signature of the function that it names."""

import gc
import os
import sys
import threading
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from swtopt import __version__
from swtopt.cli.command import Command
from swtopt.options import OUT, Option
from swtopt.runtime.process import tune_process


def _folder(meaning: str) -> Option:
    return Option(meaning, metavar="DIR")


COMMANDS = (
    Command("init", "swtopt:starter_problem", "Write a commented starter problem."),
    Command(
        "serve",
        "swtopt.cli.serve:serve",
        "Open a page on this computer to design, explore and compare rotors. It uses only the current folder.",
    ),
    Command(
        "design", "swtopt.cli.designs:design", "Design an aerofoil and blade, and compare them with the baseline.", OUT
    ),
    Command(
        "screen", "swtopt.cli.designs:screen", "Find the best existing aerofoil for a problem, among about 2,160.", OUT
    ),
    Command(
        "size", "swtopt:size_rotor", "Find the radius, tip speed ratio, chord and twist that give a rated power.", OUT
    ),
    Command(
        "compare",
        "swtopt.cli.designs:compare",
        "Set rotors or aerofoils side by side, in steady and in turbulent wind.",
        OUT,
    ),
    Command(
        "sweep",
        "swtopt.cli.designs:sweep",
        "Design or evaluate over a grid or a Latin hypercube. Run it again to resume, or under mpiexec on a cluster.",
    ),
    Command("polar", "swtopt:aerofoil_polar", "Lift, drag and moment of an aerofoil."),
    Command(
        "performance",
        "swtopt:performance_map",
        "Steady power, torque and thrust of a rotor. A RANGE is one number, a list, or start:stop:step.",
        _folder("Write maps and controller tables here."),
        quiet_with_out=True,
    ),
    Command(
        "power-curve",
        "swtopt:power_curve",
        "The electrical power curve and annual energy production (AEP) of a turbine with its generator and protection.",
        _folder("Write the curves and a report here."),
    ),
    Command(
        "fatigue",
        "swtopt:fatigue_life",
        "The fatigue life of the blades at a site, by simulation and rainflow counting. This is no certification.",
        _folder("Write the tables and a report here."),
    ),
    Command(
        "noise",
        "swtopt:rotor_noise",
        "A turbine's A-weighted sound power, its spectrum, and the level at a distance.",
        _folder("Write the spectrum and a report here."),
    ),
    Command(
        "simulate",
        "swtopt:run_simulation",
        "Simulate a rotor in turbulent wind. Statistics leave out the first 10 s.",
        _folder("Write time series, plots and the wind field here."),
    ),
    Command(
        "site",
        "swtopt:site_statistics",
        "Fit the Weibull distribution to a wind record or atlas, and measure or estimate its turbulence.",
        _folder("Write a report with figures here."),
    ),
    Command("velocities", "swtopt:surface_velocities", "Surface velocities of an aerofoil in potential flow."),
    Command("inverse", "swtopt:inverse_design", "Find the aerofoil that has the surface velocities in FILE.", OUT),
    Command("inspect", "swtopt:inspect_file", "Show what a file is, what is read in it, and what is assumed."),
    Command("export", "swtopt:export_rotor", "Write a rotor for another program, or for the workshop."),
)
SCALE_COMMANDS = (
    Command(
        "sweep",
        "swtopt:reynolds_sweep",
        "Cp and Ct against Reynolds number, with free and forced transition, and where Cp stops changing.",
        _folder("Write the curves, plots and a report here."),
    ),
    Command(
        "collapse",
        "swtopt:reynolds_collapse",
        "Find where measured Cp stops changing with Reynolds number.",
        _folder("Write the curves, plots and a report here."),
    ),
    Command(
        "plan",
        "swtopt:plan_tunnel_test",
        "Find the tunnel settings at which a model matches Reynolds number and tip speed ratio.",
    ),
    Command(
        "reduce",
        "swtopt.cli.reduce:reduce",
        "Reduce measured torque, speed and thrust to Cp, Ct and tip speed ratio in free air.",
        _folder("Write reduced.csv and a report here."),
    ),
)

_HEADINGS = {
    "Start here": "design compare serve init screen",
    "Study a rotor, an aerofoil or a site": "power-curve performance simulate fatigue noise size polar site sweep",
    "Files": "inspect export",
    "Research tools from the papers": "scale inverse velocities",
}


class _UnderHeadings(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for heading, names in _HEADINGS.items():
            with formatter.section(heading):
                formatter.write_dl([(name, self.commands[name].get_short_help_str(200)) for name in names.split()])


app = typer.Typer(
    cls=_UnderHeadings,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in COMMANDS:
    command.add_to(app)
scale = typer.Typer(help="Reynolds scaling and tunnel tests.", no_args_is_help=True, rich_markup_mode=None)
for command in SCALE_COMMANDS:
    command.add_to(scale)
app.add_typer(scale, name="scale")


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
    tune_process()
    try:
        app(prog_name="swtopt")
    except SystemExit as leaving:
        gc.freeze()  # there is no need to collect objects on the way out
        if leaving.code and threading.active_count() > 1:  # all is cleaned up, so do not wait for a compilation
            sys.stdout.flush()
            os._exit(leaving.code if isinstance(leaving.code, int) else 1)
        raise
