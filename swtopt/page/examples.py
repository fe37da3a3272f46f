"""The examples that the form starts from, and how their values follow the fields that a user changes first."""

import tomllib
from contextlib import suppress
from functools import cache

import swtopt
from swtopt.page import form

EXAMPLES = {
    "timber-1m": "Timber rotor, radius 1 m",
    "battery-charger": "Battery charger, radius 1.2 m",
    "reference-site": "Glass fibre rotor, radius 3.3 m",
    "stall-regulated": "Induction generator on the grid",
}
_BY_POWER_OF_RADIUS = {
    -2: "generator.resistance generator.cable_resistance",
    -1: "generator.synchronous_rpm protection.brake_rpm",
    1: "rotor.hub_radius limits.min_chord limits.max_chord limits.max_start_time structure.wall "
    "generator.volts_per_rpm",
    2: "limits.max_planform operation.rated_power generator.rated_power",
    3: "operation.cogging_torque operation.friction_torque generator.friction_torque",
    5: "rotor.inertia structure.hub_inertia",
}
FOLLOWING = {
    "size": {key: power for power, keys in _BY_POWER_OF_RADIUS.items() for key in keys.split()},
    "wind": ["site.weibull_scale"],
    "material": ["structure.wall", "structure.tested", "rotor.inertia"],
    "generator": [f"generator.{key}" for key in ("volts_per_rpm", "synchronous_rpm", "torque_gain", "file")],
}
"""A larger turbine is like a smaller one at the same tip speed, so each value goes with a power of the radius. Others
go with the mean wind, or hold for one material alone. An example designs its generator, until the user gives their
own."""


@cache
def example(name: str | None) -> form.Values:
    """None is the starter, for a rotor that a home builder can carve. A value that repeats a default is left out."""
    starter = swtopt.starter_problem(name) if name else swtopt.starter_problem(radius=1.5)
    values = dict(form.flat(tomllib.loads(starter.text)))
    meant = form.problem_of(values).model_dump()
    for key in [one for one in values if one not in form.FIRST and one not in FOLLOWING["size"]]:
        others = {name: text for name, text in values.items() if name != key}
        with suppress(swtopt.InputError):
            values = others if form.problem_of(others).model_dump() == meant else values
    return values
