"""The part of a problem that a turbine carries with it, and the problem that this gives back."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from swtopt import defaults
from swtopt.aerofoil.source import solver_of
from swtopt.entries import Json
from swtopt.formats.core.toml import FORMAT, known_part
from swtopt.formats.rotor_file import ServiceKeys
from swtopt.formats.structure_keys import StructureKeys
from swtopt.problem.machine import machine_for_any_rotor, protection_of
from swtopt.problem.schema import CoreProblem
from swtopt.problem.site import resolve_site
from swtopt.turbine.climate import deviation_at
from swtopt.turbine.service import Doubt, Service, doubts_of
from swtopt.turbine.turbine import Turbine

_TABLES = [name for name in ServiceKeys.model_fields if name != "doubts"]
_IN_THE_TURBINE = {"site": {"record"}, "operation": {"cut_out"}, "structure": set(StructureKeys.model_fields)}
_ONCE_ASSUMED = {
    ("site", "yaw_error"): 0.0,
    ("operation", "cut_out"): 20.0,
    ("operation", "max_tip_speed"): 80.0,
    ("structure", "material_factor"): 1.1,
    ("structure", "fatigue_factor"): 1.25,
}
"""The results of version 0.2 spell out these defaults, which nobody stated and which flatter a blade."""


def _carried(tables: Json) -> dict[str, Json]:
    known = tables | known_part(tables, CoreProblem)
    return {
        name: {key: value for key, value in known[name].items() if key not in _IN_THE_TURBINE.get(name, ())}
        for name in _TABLES
        if name in known
    }


def service_of(problem: CoreProblem) -> Service:
    """With every default spelt out. The figures of its wind record must be filled in."""
    return Service(_carried(problem.model_dump(include=set(_TABLES), exclude_none=True, mode="json")))


def in_service(turbine: Turbine, problem: CoreProblem) -> Turbine:
    """With the problem's site and rules in place of its own, and with its protection if the turbine has none."""
    stated = problem.protection or problem.operation.cut_out or turbine.protection
    service = replace(service_of(problem), doubts=turbine.doubts)
    return turbine._replace(service=service, protection=protection_of(problem, turbine) if stated else None)


def with_doubts(turbine: Turbine, doubts: tuple[Doubt, ...]) -> Turbine:
    return turbine._replace(service=replace(turbine.service or Service(), doubts=doubts)) if doubts else turbine


def as_in_result(turbine: Turbine, summary: Json) -> Turbine:
    """A rotor of an earlier release, with what the `summary` of its result says of it."""
    tables = {
        name: {key: value for key, value in table.items() if _ONCE_ASSUMED.get((name, key)) != value}
        for name, table in summary["problem"].items()
        if name in _TABLES
    }
    is_design = any(one["role"] == "design" and one["name"] == turbine.name for one in summary.get("rotors", ()))
    service = Service(_carried(tables), doubts_of(summary["converged"], summary.get("xfoil")) if is_design else ())
    if cut_out := tables.get("operation", {}).get("cut_out"):
        stated = CoreProblem(rotor={"tip_radius": 1.0}, operation={"cut_out": cut_out})
        turbine = turbine._replace(protection=protection_of(stated, turbine))
    return turbine._replace(service=service)


def own_problem(turbine: Turbine, schema: type[CoreProblem] = CoreProblem) -> CoreProblem:
    """With the defaults for all that the turbine does not carry."""
    carried, radius = turbine.service.tables if turbine.service else {}, float(turbine.tip_radius)
    tables: Json = {name: table for name, table in carried.items() if name in schema.model_fields}
    if turbine.structure:
        material = StructureKeys.of(turbine.structure).model_dump(include={"material"})
        tables["structure"] = tables.get("structure", {}) | material
    tables["rotor"] = {"tip_radius": radius, "hub_height": float(turbine.hub_height or defaults.hub_height(radius))}
    tables["aerofoil"] = {"solver": solver} if (solver := solver_of(turbine.polar_source)) else {}
    return schema.from_tables({"format": FORMAT} | tables, Path("The rotor's [service]"))


def as_whole_machine(turbine: Turbine) -> Turbine:
    """Its bare torque gain becomes the inverter that its service describes, with the losses of that."""
    if turbine.generator is None or not turbine.service or "operation" not in turbine.service.tables:
        return turbine
    machine = machine_for_any_rotor(own_problem(turbine), turbine)
    return turbine._replace(generator=machine.generator, resistance=machine.resistance)


class Wind(NamedTuple):
    speed: float = defaults.WIND_SPEED
    """m/s."""
    turbulence: float | Literal["iec"] = defaults.TURBULENCE
    shear: float = defaults.SHEAR


def own_wind(turbine: Turbine, speed: float | None) -> Wind:
    """At the turbine's site, in this mean wind or else in the design wind."""
    if not turbine.service or "site" not in turbine.service.tables:
        return Wind(speed or defaults.WIND_SPEED)
    problem, site = resolve_site(own_problem(turbine))
    if speed in (None, site.wind_speed) or problem.site.turbulence == "iec":
        return Wind(speed or site.wind_speed, problem.site.turbulence, site.shear)
    assert speed is not None
    return Wind(speed, float(deviation_at(site.climate, np.array(speed))) / speed, site.shear)
