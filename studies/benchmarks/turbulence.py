"""The reference turbine in turbulent wind: what a gradient costs, and the simulation against real time."""

import itertools
from functools import partial

import numpy as np
import openmdao.api as om
from openmdao.core.driver import Driver

from studies.benchmarks.timing import Row, check_equal, paired_ratio, reference, sizes, timed
from swtopt.components import SimulatedEnergy, TurbulentCp
from swtopt.jobs.rotor.physics import simulate
from swtopt.optimisation.assembly import set_up
from swtopt.optimisation.design_problem import design_problem
from swtopt.optimisation.plan import Stage
from swtopt.optimisation.starts import starting_state
from swtopt.wind.field import WindField
from swtopt.wind.synthesis import kaimal_field

_STEP, _TOLERANCE = 1e-6, 1e-3


def _wind(duration: float, seeds: int | range = 1) -> WindField:
    site, rotor = reference().site, reference().problem.rotor
    place = (rotor.tip_radius, rotor.hub_height)
    return kaimal_field(site.wind_speed, site.turbulence, *place, seeds, shear=site.shear, duration=duration)


def _component_cost(component: om.ExplicitComponent, objective: str, given: dict, quick: bool) -> Row:
    """Through OpenMDAO, from the aerofoil's shape on."""
    design = reference().reference
    start = {"cst": design.cst, "chord": design.turbine.chord, "twist": design.turbine.twist}
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("rotor", component, promotes=["*"])
    problem.setup(mode="rev")
    for name, values in given.items():
        problem.set_val(name, values)
    return _gradient_cost(problem, objective, start, quick)


def _gradient_cost(problem: om.Problem, objective: str, start: dict, quick: bool, whole: bool = False) -> Row:
    """By the inputs in `start`; if `whole`, with the constraints' Jacobian too. It must match a central difference."""
    calls = itertools.count()

    def value(scale: float = 1.0) -> float:
        scale += 1e-14 * next(calls)  # at the very same point, a component would give its last gradient again
        for name in start:
            problem.set_val(name, scale * start[name])
        problem.run_model()
        return problem.get_val(objective)[0]

    def with_gradient() -> dict:
        value()
        return problem.compute_totals() if whole else problem.compute_totals([objective], list(start))

    alone, both = timed(value, quick), timed(with_gradient, quick)
    slope = sum(both.result[objective, name][0] @ start[name] for name in start)
    central = (value(1 + _STEP) - value(1 - _STEP)) / (2 * _STEP)
    return {
        "difference": check_equal("the gradient", slope, central, _TOLERANCE),
        "tolerance": _TOLERANCE,
        "compile_seconds": alone.compile_seconds + both.compile_seconds,
        "objective_seconds": alone.seconds,
        "with_gradient_seconds": both.seconds,
        "ratio": paired_ratio(value, with_gradient, quick),
    }


def _options() -> dict:
    return {"transition": reference().aerofoils.source.transition, "shear": reference().site.shear}


def turbulent_cp(quick: bool) -> list[Row]:
    """At one mean wind, and at ten."""
    rows = []
    for count in sizes(1, 1, quick):
        component, winds = TurbulentCp(num_nodes=count, **_options()), {"wind_speed": np.linspace(5, 9, count)}
        rows.append({"winds": count} | _component_cost(component, "turbulent_cp", winds, quick))
    return rows


def simulated_cp(quick: bool) -> list[Row]:
    """In one seed, and in ten."""
    rows, duration = [], 15.0 if quick else 610.0
    gain = {"torque_gain": reference().reference.turbine.torque_gain}
    for count in sizes(1, 1, quick):
        component = SimulatedEnergy(wind=_wind(duration, range(1, count + 1)), **_options())
        rows.append({"seeds": count, "duration": duration} | _component_cost(component, "simulated_cp", gain, quick))
    return rows


def design_model(quick: bool) -> list[Row]:
    """What the main job's optimiser asks for: the objective and every constraint, and then all their derivatives."""
    basis = reference()
    stage, state = Stage("turbulent_cp", basis.problem.variables.free), starting_state(basis, basis.reference)
    problem = design_problem(basis, stage, state)
    problem.driver = Driver()  # under SciPy's, `run_model` would find the gradients too
    set_up(problem)
    start = {name: problem.get_val(name).copy() for name in ("cst", "chord_points", "twist_points")}
    cost = _gradient_cost(problem, stage.objective, start, quick, whole=True)
    sizes = {"variables": problem.model.get_design_vars(), "constraints": problem.model.get_constraints()}
    return [{name: sum(int(one["size"]) for one in found.values()) for name, found in sizes.items()} | cost]


def simulation(quick: bool) -> list[Row]:
    """A free rotor in steps of 0.1 s. The wind, made beforehand, repeats after 610 s."""
    rotor, wind, rows = reference().reference.turbine.solved, _wind(15.0 if quick else 610.0), []
    for duration in sizes(610, 15, quick):
        run = timed(partial(simulate, rotor, wind, duration=duration), quick)
        rows.append(
            {
                "duration": duration,
                "cp_energy": float(run.result.statistics().cp_energy),
                "compile_seconds": run.compile_seconds,
                "seconds": run.seconds,
                "times_real_time": duration / run.seconds,
            }
        )
    return rows
