"""The site at which a job judges a rotor that comes with no problem."""

import re
from pathlib import Path

from swtopt import defaults
from swtopt.checks import checked_turbulence
from swtopt.disciplines.schema import Problem
from swtopt.entries import Json
from swtopt.formats.core.confinement import is_permitted
from swtopt.formats.core.json import read_json
from swtopt.formats.core.toml import known_part
from swtopt.jobs.design.design_result import Result
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.turbine import Turbine

_WITHIN_RESULT = re.compile(r"(optimised-)?baseline|catalogue|rotor-\d+")
_KEPT_TABLES = ("format", "rotor", "operation", "simulation", "structure", "noise", "conditions")


def result_holding(rotor: object) -> Path | None:
    """The result.json beside a rotor's path, or that of the result in which it is a rival or a compared rotor."""
    if not isinstance(rotor, str | Path):
        return None
    folder = Path(rotor) if Path(rotor).is_dir() else Path(rotor).parent
    above = [folder.absolute().parent] * bool(_WITHIN_RESULT.fullmatch(folder.absolute().name))
    files = (one / "result.json" for one in (folder, *above))
    return next((file for file in files if is_permitted(file) and file.is_file()), None)


def its_own_problem(given: object, turbine: Turbine) -> CoreProblem:
    """The site and the rules of the result that holds the rotor, or else the usual ones."""
    if isinstance(given, Result):
        return given.problem
    if (file := result_holding(given)) and (summary := read_json(file)).get("kind") in ("design", "screen", "compare"):
        tables = known_part(summary["problem"], Problem)
        site = {key: value for key, value in tables["site"].items() if key != "record"}
        kept = {name: tables[name] for name in _KEPT_TABLES if name in tables}
        return Problem.from_tables(kept | {"site": site}, file)
    radius = float(turbine.tip_radius)
    return Problem(rotor={"tip_radius": radius, "hub_height": turbine.hub_height or defaults.hub_height(radius)})


def other_wind(mean_wind: float | None, ti: float | str | None) -> Json:
    """The changes to a problem that give it this yearly mean wind, m/s, and this turbulence in it. None keeps one."""
    changes = {"site.wind_speed": mean_wind, "site.weibull_scale": None, "site.calm_share": 0.0} if mean_wind else {}
    return changes | ({} if ti is None else {"site.turbulence": checked_turbulence(ti)})
