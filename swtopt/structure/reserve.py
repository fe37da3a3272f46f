"""The simplified load cases of IEC 61400-2, carried along the span and set against what the material may bear.

The method gives loads at the root alone. Each is spread here as its own derivation spreads it, but over the blade's
real chord and mass. The innermost section takes the method's own loads too.
docs/explanation/iec-loads.md has the loads at the root.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from scipy.constants import g as GRAVITY

from swtopt.rotor.geometry import planform_area
from swtopt.runtime.numerics import Array, Numeric, largest, maximum
from swtopt.runtime.stages import stage
from swtopt.structure.beam import Beam, bending_stress, blade_mass, on_fine_grid, outboard
from swtopt.structure.materials import MATERIALS, bearable_range, untested_factors
from swtopt.structure.simplified_loads import MAX_LIFT, PARKED_DRAG, LoadInputs, root_loads

YEAR = 8760 * 3600.0
"""s."""
CASES = {
    "A": "fatigue in normal operation",
    "B": "yawing",
    "C": "yaw error",
    "E": "maximum speed",
    "F": "short circuit",
    "G": "braking",
    "H": "extreme wind, parked",
    "H spinning": "extreme wind, spinning",
}
"""The rows of `utilisation`."""
_OF_TIMBER = untested_factors(MATERIALS["timber"])


class LoadRules(NamedTuple):
    """The wind speeds and safety factors of the load cases. They do not depend on the blade."""

    design_wind: Numeric = 8.4
    """Design wind speed of the wind class, m/s. `extreme_wind` is that class's 50-year gust."""
    extreme_wind: Numeric = 42.0
    overhang: Numeric = 0.15
    """Distance from the rotor's centre to the yaw axis, over the tip radius."""
    load_factor: Numeric = 3.0
    material_factor: Numeric = _OF_TIMBER.strength
    """Safety factor on the material's strength. This default and the next are for untested timber."""
    fatigue_factor: Numeric = _OF_TIMBER.fatigue
    """Safety factor on the material in load case A. The loads of that case have no factor."""
    life: Numeric = 20 * YEAR
    """Required life, s."""
    yaw_rate: Numeric | None = None
    """Yaw rate, rad/s. This and `brake_torque` are as in `LoadInputs`."""
    brake_torque: Numeric | None = None


class LoadSpeeds(NamedTuple):
    """How a turbine runs. Speeds are in rad/s."""

    design_speed: Array
    """In the class's design wind."""
    design_torque: Array
    """N m, there."""
    working_speed: Array
    """The greatest under its generator."""
    max_speed: Array
    """Highest rotor speed after a loss of load, under its protection."""
    short_circuit_torque: Numeric = 0.0
    """The greatest of its generator in a short circuit at any speed up to that, N m. Zero if it is not known."""


@stage(light=True)
def load_inputs(beam: Beam, blades: Numeric, speeds: LoadSpeeds, rules: LoadRules, density: Numeric) -> LoadInputs:
    tip = beam.radius[-1]
    return LoadInputs(
        blades,
        tip,
        *blade_mass(beam),
        planform_area(maximum(beam.radius, beam.blade_start), beam.chord),
        speeds.design_torque,
        speeds.design_speed,
        speeds.design_speed * tip / rules.design_wind,
        speeds.max_speed,
        rules.overhang * tip,
        rules.extreme_wind,
        density,
        rules.yaw_rate,
        rules.brake_torque,
        speeds.short_circuit_torque,
    )


def span_loads(beam: Beam, inputs: LoadInputs) -> dict[str, Array]:
    """`root_loads` at each station: the pull of what lies outboard, and its moments about that station."""
    radius, mass, chord = on_fine_grid(beam, beam.material.density * beam.sections.area, beam.chord)
    speed, tip = inputs.design_speed, inputs.tip_radius

    def moment(per_length: Array) -> Array:
        return outboard(outboard(per_length, radius), radius)

    def lift(coefficient: Numeric, speed_squared: Numeric) -> Array:
        return moment(inputs.density / 2 * coefficient * speed_squared * chord)

    pull, weight, turning = outboard(mass * radius, radius), moment(mass), moment(mass * radius)
    span, wind = radius / tip, speed * tip / inputs.design_tip_speed_ratio
    of_thrust, of_torque = 1 - 1.5 * span + 0.5 * span**3, (1 - span) ** 2  # a Betz disc's loads, as shares
    per_blade, slowing = inputs.design_torque / inputs.blades, turning / inputs.blade_inertia / inputs.blades
    yawing = inputs.yawing * (inputs.yawing * inputs.overhang * weight + 2 * speed * turning)
    fine = {
        "normal_centrifugal_range": 2 * speed**2 * pull,
        "normal_edge_range": per_blade * of_torque + 2 * GRAVITY * weight,
        "normal_flap_range": inputs.design_tip_speed_ratio * per_blade * of_thrust,
        "yawing_flap": yawing + inputs.thrust_range * tip / 9 * of_thrust,
        "yaw_error_flap": lift(MAX_LIFT, (speed * radius) ** 2 + speed * radius * wind + wind**2 / 2),
        "max_speed_centrifugal": inputs.max_speed**2 * pull,
        "short_circuit_edge": inputs.fault_torque * slowing + GRAVITY * weight,
        "braking_edge": inputs.stopping_torque * slowing + GRAVITY * weight,
        "parked_flap": lift(PARKED_DRAG, inputs.extreme_wind**2),
        "spinning_flap": lift(MAX_LIFT * span, inputs.extreme_wind**2),
    }
    return {name: jnp.interp(beam.radius, radius, values) for name, values in fine.items()}


def case_stresses(beam: Beam, inputs: LoadInputs) -> Array:
    """(len(CASES), stations), Pa, with no factor: the greatest on each section. Case A's is a range."""
    innermost, at_root = np.arange(len(beam.radius)) == 0, root_loads(inputs)
    loads = {
        name: jnp.where(innermost & (at_root[name] > values), at_root[name], values)
        for name, values in span_loads(beam, inputs).items()
    }
    per_flap, per_edge = jnp.abs(bending_stress(beam, 1.0, 0.0)), jnp.abs(bending_stress(beam, 0.0, 1.0))
    flap, edge, pull = largest(per_flap), largest(per_edge), 1 / beam.sections.area
    normal = per_flap * loads["normal_flap_range"][:, None] + per_edge * loads["normal_edge_range"][:, None]
    return jnp.stack(
        [
            largest(normal) + pull * loads["normal_centrifugal_range"],
            flap * loads["yawing_flap"],
            flap * loads["yaw_error_flap"],
            pull * loads["max_speed_centrifugal"],
            edge * loads["short_circuit_edge"],
            edge * loads["braking_edge"],
            flap * loads["parked_flap"],
            flap * loads["spinning_flap"],
        ]
    )


def normal_cycles(inputs: LoadInputs, rules: LoadRules) -> Numeric:
    """Of case A: one each time that a blade passes the tower, all through the life."""
    return inputs.blades * inputs.design_speed / (2 * np.pi) * rules.life


@stage(light=True)
def allowed_stresses(beam: Beam, inputs: LoadInputs, rules: LoadRules) -> Array:
    """(len(CASES),), Pa, with all safety factors."""
    fatigue = bearable_range(beam.material, normal_cycles(inputs, rules)) / rules.fatigue_factor
    static = beam.material.strength / rules.load_factor / rules.material_factor
    return jnp.where(np.arange(len(CASES)) == 0, fatigue, static)


@stage(light=True)
def utilisation(beam: Beam, blades: Numeric, speeds: LoadSpeeds, rules: LoadRules, density: Numeric) -> Array:
    """(len(CASES), stations): the stress over the allowed stress. The reserve is one over the greatest."""
    inputs = load_inputs(beam, blades, speeds, rules, density)
    return case_stresses(beam, inputs) / allowed_stresses(beam, inputs, rules)[:, None]


def shown_reserve(reserve: float) -> float:
    """Rounded down to two decimals, since 0.999 must not read as 1.00."""
    return float(np.floor(100 * reserve) / 100)
