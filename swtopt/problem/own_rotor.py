"""A problem that starts from the turbine that its user has: what the rotor file adds to it."""

import math
from dataclasses import replace

from swtopt.aerofoil.source import solver_of
from swtopt.entries import Json
from swtopt.errors import InputError, blaming
from swtopt.formats.core.text import portable
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.formats.machine.protection import ProtectionKeys
from swtopt.formats.structure_keys import RootKeys, StructureKeys
from swtopt.problem.machine import machine_for_any_rotor, machine_of, protection_of
from swtopt.problem.schema import CoreProblem
from swtopt.problem.turbine_files import load_rotor
from swtopt.turbine.machine import LEAST_FURL_WIND
from swtopt.turbine.steady_loads import steady_loads
from swtopt.turbine.turbine import Turbine


def _rotor_table(stated: Json, turbine: Turbine, has_shapes: bool) -> Json:
    fixed = {"blades": int(turbine.blades), "hub_radius": turbine.hub_radius, "tip_radius": turbine.tip_radius}
    for name, own in fixed.items():
        if not math.isclose(stated.get(name, own), own, rel_tol=1e-6):
            raise InputError(f"it has {name} = {own:g}, and rotor.{name} is {stated[name]:g}. Leave that key out.")
    table = {name: getattr(turbine, name) for name in ("hub_height", "inertia", "rotational_correction")}
    if turbine.inertia and turbine.aerofoils and math.isclose(turbine.inertia, turbine.built_inertia(), rel_tol=1e-4):
        table["inertia"] = None  # so that it follows a new blade
    if turbine.generator is None:
        table["tip_speed_ratio"] = turbine.tip_speed_ratio
    if not (has_shapes or turbine.inertia or stated.get("inertia")):
        raise InputError(
            "the rotor has no inertia, and its polars alone give no mass. Give rotor.inertia, in kg m².",
            "rotor.inertia",
        )
    return {name: value for name, value in table.items() if value is not None} | stated | fixed


def _machine_tables(turbine: Turbine) -> Json:
    tables: Json = {}
    if turbine.torque_gain and turbine.resistance is None:
        tables["generator"] = {"torque_gain": turbine.torque_gain}  # `[operation]` describes its inverter
    elif keys := GeneratorKeys.of(turbine.generator, turbine.resistance):
        tables["generator"] = keys.written
    if turbine.protection:
        tables["protection"] = ProtectionKeys.of(turbine.protection).model_dump(exclude_defaults=True, mode="json")
    return tables


def _construction_tables(stated: Json, turbine: Turbine, rules: Json) -> Json:
    structure = stated.get("structure", {})
    own = StructureKeys.of(turbine.structure).model_dump(exclude_none=True, mode="json") if turbine.structure else {}
    if "plank" in structure or "wall" in structure:
        own = {name: value for name, value in own.items() if name not in ("plank", "wall")}
    structure = ({} if "material" in structure else rules) | own | structure
    root = RootKeys.of(turbine.root).model_dump(exclude_none=True) if turbine.root else {"shape": "none"}
    if structure.get("plank"):
        root = {"start": root.get("start")}
    return {"structure": structure, "root": stated.get("root", root)}


def _filled_in(problem: CoreProblem, turbine: Turbine) -> CoreProblem:
    """A table that the problem states replaces the turbine's. Only the rotor's and the structure's go key by key."""
    stated = problem.model_dump(exclude_unset=True, mode="json")
    service = dict(turbine.service.tables) if turbine.service else {}
    if "generator" in stated:
        service.pop("operation", None)
    tables = {name: table for name, table in service.items() if name in type(problem).model_fields}
    tables |= _machine_tables(turbine) | stated | _construction_tables(stated, turbine, service.get("structure", {}))

    has_shapes = bool(turbine.aerofoils) or "aerofoil" in stated["baseline"]
    tables["rotor"] = _rotor_table(stated.get("rotor", {}), turbine, has_shapes)
    if turbine.has_computed_polars:
        flow = turbine.polar_source.transition._asdict()
        tables["site"] = {"ncrit": flow.pop("ncrit")} | tables.get("site", {})
        tables["aerofoil"] = {"solver": solver_of(turbine.polar_source)} | flow | tables.get("aerofoil", {})
    filled = problem.changed(tables)
    if has_shapes or "shape" not in filled.variables.free:
        return filled
    if "free" in stated.get("variables", {}):
        raise InputError("it has polars but no shape to change. Name their shape as baseline.aerofoil.")
    return filled.changed({"variables.free": [name for name in filled.variables.free if name != "shape"]})


def with_own_rotor(problem: CoreProblem) -> tuple[CoreProblem, Turbine | None]:
    """The problem with all that it leaves to `baseline.rotor`, and that turbine as its file has it."""
    if problem.baseline.rotor is None:
        return problem, None
    with blaming(problem.source, "baseline.rotor", "rotor"):
        turbine = load_rotor(problem.source.parent / portable(problem.baseline.rotor))
        return _filled_in(problem, turbine), turbine


def filled_from_rotor(problem: CoreProblem) -> CoreProblem:
    """The problem with the keys that it leaves to `baseline.rotor`, such as the hub height and the generator."""
    return with_own_rotor(problem)[0]


def with_tail_of(problem: CoreProblem, turbine: Turbine) -> CoreProblem:
    """With this turbine's protection, whose tail yields to the thrust at which it starts to furl."""
    machine = machine_for_any_rotor(problem, turbine)
    if machine.furling is None:
        return problem
    start = float(machine.furling.wind_speed[0])
    thrust = machine.furling.thrust or steady_loads(turbine.solved, machine, start, problem.site.air).thrust
    keys = ProtectionKeys.of(protection_of(problem, turbine)).model_dump(exclude_defaults=True, exclude={"furl_wind"})
    return problem.changed({"protection": keys | {"furl_thrust": float(thrust)}})


def behind_tail(tailed: CoreProblem, turbine: Turbine) -> Turbine:
    """Other blades behind the tail of `with_tail_of`. Their protection states the winds in which they now furl."""
    own = turbine.protection
    if own is None or own.furling is None or own.furl_thrust or tailed.protection is None:
        return turbine
    by_thrust = turbine._replace(protection=tailed.protection.value)
    furling = machine_of(tailed, by_thrust).furling
    if furling is None or furling.wind_speed[0] < LEAST_FURL_WIND:
        return by_thrust
    winds = [round(float(wind), 2) for wind in furling.wind_speed]
    yaw = tuple((wind, angle) for wind, (_, angle) in zip(winds, own.yaw, strict=False))
    return turbine._replace(protection=replace(own, furl_wind=None if yaw else winds[0], yaw=yaw))
