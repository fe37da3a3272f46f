"""The command `scale reduce`, whose options describe the rig as a user measures it."""

from pathlib import Path
from typing import Annotated

from swtopt.errors import InputError
from swtopt.formats.core.naming import Naming
from swtopt.formats.tunnel_runs import runs_and_bench
from swtopt.jobs.options import ColumnsOption, UnitsOption
from swtopt.jobs.result import job
from swtopt.jobs.scale import tunnel_data
from swtopt.jobs.scale.tunnel_data import ReducedRuns, load_drivetrain, reduce_tunnel_runs
from swtopt.jobs.scale.tunnel_plan import SCALE_HINT, SCALES, SECTION_AREA, SectionDiameter, area_of_section
from swtopt.options import Argument, Option
from swtopt.problem.turbine_files import load_rotor
from swtopt.tunnel.drivetrain import Drivetrain
from swtopt.tunnel.reduction import Rig, Sensors, tower_thrust
from swtopt.wind.air import swept_area


@job
def reduce(
    table: Annotated[
        Path, Argument("A table of the measured runs, with units in the headings.", metavar="TABLE", protected=True)
    ],
    diameter: Annotated[float | None, tunnel_data.DIAMETER] = None,
    rotor: Annotated[Path | None, Option("A rotor file of any size, for the BEM prediction.", protected=True)] = None,
    scale: Annotated[
        float | None, Option("The model's size over that of --rotor. [1]", SCALES, SCALE_HINT, rival="--diameter")
    ] = None,
    section_diameter: SectionDiameter = None,
    section_area: Annotated[float | None, SECTION_AREA] = None,
    pressure: tunnel_data.Pressure = None,
    temperature: tunnel_data.Temperature = None,
    drivetrain: Annotated[
        Path | None, Option("A bench test of the drivetrain, to which its efficiency is fitted.", protected=True)
    ] = None,
    efficiency: Annotated[
        float,
        Option("A constant drivetrain efficiency, in place of --drivetrain. [1]", (0.05, 1), rival="--drivetrain"),
    ] = 1.0,
    gear_ratio: Annotated[float, tunnel_data.GEAR_RATIO] = 1.0,
    tower_drag: Annotated[float | None, Option("The tower's drag coefficient.", (0, 3))] = None,
    tower_area: Annotated[float | None, Option("The tower's frontal area, m².", (0, 100))] = None,
    sensors: Annotated[Sensors, tunnel_data.SENSORS] = Sensors(),
    columns: ColumnsOption = None,
    units: UnitsOption = None,
) -> ReducedRuns:
    turbine = None if rotor is None else load_rotor(rotor)
    if diameter is None:
        if turbine is None:
            raise InputError("Give the model's size: either --diameter, or --rotor with --scale.")
        diameter = 2 * float(turbine.tip_radius) * (scale or 1)
    if (tower_drag is None) != (tower_area is None):
        raise InputError("The tower's drag needs both --tower-drag and --tower-area. Give both, or neither.")
    tower_ct = tower_thrust(tower_drag or 0, (tower_area or 0) / float(swept_area(diameter / 2)))
    runs, bench = runs_and_bench(Naming.of(columns, units))
    if drivetrain is not None:
        losses = load_drivetrain(drivetrain, gear_ratio, columns=bench.columns, units=bench.units)
    elif bench:
        raise InputError("Columns or units of a bench test are named, but there is none. Give it with --drivetrain.")
    else:
        losses = Drivetrain(c=efficiency)
    rig = Rig(diameter, area_of_section(section_diameter, section_area), losses, gear_ratio, tower_ct)
    return reduce_tunnel_runs(
        table, rig, sensors, turbine, pressure, temperature, columns=runs.columns, units=runs.units
    )
