"""The OpenMDAO problem for one objective."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
import openmdao.api as om
from openmdao.core.driver import Driver

from swtopt.aerofoil.shape import WEIGHTS
from swtopt.components import AerofoilShape, LiftToDrag, TurbulentRotor
from swtopt.design.limits import THICKNESS_STATIONS, Limit, blade_limits, shape_limits
from swtopt.design.problem import AerofoilObjective
from swtopt.design.setting import GlauertDesign, Setting
from swtopt.rotor.spline import fit_control_points

State = dict[str, np.ndarray]
"""A design, as the values of every variable that any stage may change."""

_BACK_OFF = 5e-4  # of a limit's scale, so that the optimiser's tolerance cannot leave a result just outside
_CST_LOWER = np.array([0.05, *[-0.3] * (WEIGHTS - 1), *[-0.8] * WEIGHTS, -1.0, 0.0])
_CST_UPPER = np.array([*[1.0] * WEIGHTS, -0.01, *[0.8] * (WEIGHTS - 1), 1.0, 0.02])
_CST_SCALE = np.array([*[0.1] * (2 * WEIGHTS), 0.2, 0.005])


@dataclass(frozen=True)
class Stage:
    """One optimisation: what it maximises, and which of shape, chord, twist and tip speed ratio it changes."""

    objective: str
    free: tuple[str, ...]

    @property
    def aerofoil_only(self) -> bool:
        return self.objective in get_args(AerofoilObjective)


def starting_state(setting: Setting, start: GlauertDesign) -> State:
    problem, rotor = setting.problem, start.candidate.rotor
    return {
        "cst": start.candidate.aerofoils[0].cst,
        "design_alpha": np.array(start.alpha),
        "peak_alpha": np.array(start.alpha),
        "tip_speed_ratio": np.array(problem.rotor.tip_speed_ratio),
        "chord_points": fit_control_points(rotor.chord, problem.variables.control_points),
        "twist_points": fit_control_points(rotor.twist, problem.variables.control_points),
    }


def stage_limits(setting: Setting, stage: Stage) -> list[Limit]:
    shape = shape_limits(setting) if "shape" in stage.free else []
    return shape if stage.aerofoil_only else shape + blade_limits(setting)


def _aerofoil_model(setting: Setting) -> om.Group:
    model = om.Group()
    model.add_subsystem("shape", AerofoilShape(stations=THICKNESS_STATIONS), promotes=["*"])
    renamed = [("alpha", "design_alpha"), ("reynolds", "design_reynolds")]
    model.add_subsystem("lift_to_drag", LiftToDrag(transition=setting.transition), promotes=[*renamed, "*"])
    return model


def _rotor_model(setting: Setting, stage: Stage) -> om.Group:
    problem = setting.problem
    return TurbulentRotor(
        num_stations=problem.rotor.stations,
        blades=problem.rotor.blades,
        transition=setting.transition,
        stall_delay=problem.rotor.tip_speed_ratio if problem.rotor.rotational_correction else None,
        shear=problem.site.shear,
        model=problem.objective.model,
        wind=setting.design_wind if stage.objective == "simulated_cp" else None,
        control_points=problem.variables.control_points,
        thickness_stations=THICKNESS_STATIONS,
        **{name: "spline" if name in stage.free else "glauert" for name in ("chord", "twist")},
    )


def _variables(setting: Setting, stage: Stage, state: State) -> dict[str, tuple]:
    """The stage's design variables, each with its lower bound, upper bound and scale."""
    problem, tip = setting.problem, setting.problem.rotor.tip_radius
    sized = not {"chord", "twist"} <= set(stage.free)
    lowest, highest = np.minimum(_CST_LOWER, state["cst"]), np.maximum(_CST_UPPER, state["cst"])
    choices = {
        "cst": ("shape" in stage.free, (lowest, highest, _CST_SCALE)),
        "design_alpha": (stage.aerofoil_only or sized, (-4.0, 12.0, 2.0)),
        "peak_alpha": (stage.aerofoil_only, (-4.0, 12.0, 2.0)),
        "tip_speed_ratio": ("tip_speed_ratio" in stage.free, (*problem.limits.tip_speed_ratio, 1.0)),
        "chord_points": ("chord" in stage.free, (0.5 * problem.min_chord, tip, 0.03 * tip)),
        "twist_points": ("twist" in stage.free, (-20.0, 70.0, 3.0)),
    }
    if stage.objective == "peak_lift_to_drag":  # the band is then centred on the peak
        del choices["peak_alpha"]
    return {name: bounds for name, (free, bounds) in choices.items() if free}


def _conditions(setting: Setting, stage: Stage) -> dict[str, float | np.ndarray]:
    problem = setting.problem
    conditions = {
        **problem.site.model_dump(include={"wind_speed", "coverage", "density", "viscosity"}),
        **problem.rotor.model_dump(include={"hub_radius", "tip_radius", "hub_height", "inertia"}),
        "turbulence": setting.turbulence,
        "radius": setting.radius,
        "design_reynolds": setting.reference.reynolds,
        "robustness": problem.objective.robustness,
    }
    if stage.aerofoil_only:
        conditions["band_low"], conditions["band_high"] = setting.band
    return conditions


def accuracy(setting: Setting, stage: Stage) -> float:
    """The optimiser's tolerance on the scaled objective. One wind differs from the next by far more than the usual."""
    return 100 * setting.problem.optimiser.tolerance * (30 if stage.objective == "simulated_cp" else 1)


def build_model(setting: Setting, stage: Stage, state: State, driver: Driver) -> om.Problem:
    """The problem, set up at `state`. Its objective is scaled so that 1 is about a per cent."""
    model = _aerofoil_model(setting) if stage.aerofoil_only else _rotor_model(setting, stage)
    variables = _variables(setting, stage, state)
    for name, (lower, upper, scale) in variables.items():
        model.add_design_var(name, lower=lower, upper=upper, ref=scale)
    # SLSQP holds constraints to the objective's tolerance, so scale them until that lies within the back-off.
    strictness = min(_BACK_OFF / (2 * accuracy(setting, stage)), 1)
    for limit in stage_limits(setting, stage):
        if limit.variable not in variables:
            inside = limit.limit + _BACK_OFF * limit.scale * (1 if limit.sense == "min" else -1)
            bound = {"lower" if limit.sense == "min" else "upper": inside}
            model.add_constraint(limit.variable, alias=limit.name, ref=limit.scale * strictness, **bound)
    objective = "middle_lift_to_drag" if stage.objective == "peak_lift_to_drag" else stage.objective
    model.add_objective(objective, ref=-10.0 if stage.aerofoil_only else -0.005)

    optimisation = om.Problem(model, driver, reports=False)
    optimisation.setup(mode="fwd")
    inputs = {meta["prom_name"] for meta in model.get_io_metadata("input").values()}
    for name, value in (_conditions(setting, stage) | state).items():
        if name in inputs:
            optimisation.set_val(name, np.clip(value, *variables[name][:2]) if name in variables else value)
    return optimisation
