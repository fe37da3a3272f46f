"""The reference turbine in turbulent wind: what a gradient costs, and the simulation against real time."""

from functools import partial

import numpy as np
import openmdao.api as om
from benchmark_timing import Row, check_equal, reference, sizes, timed

from swtopt.components import SimulatedEnergy, TurbulentCp
from swtopt.rotor.simulation import simulate
from swtopt.wind.field import WindField
from swtopt.wind.synthesis import kaimal_field

_BY = ("cst", "chord", "twist")
_STEP, _TOLERANCE = 1e-6, 1e-3


def _wind(duration: float, seeds: int | range = 1) -> WindField:
    site, rotor = reference().problem.site, reference().problem.rotor
    place = (rotor.tip_radius, rotor.hub_height)
    return kaimal_field(site.wind_speed, reference().turbulence, *place, seeds, shear=site.shear, duration=duration)


def _gradient_cost(component: om.ExplicitComponent, objective: str, given: dict, quick: bool) -> Row:
    """Through OpenMDAO, from the aerofoil's shape on. The gradient must match a central difference."""
    design = reference().reference
    start = {"cst": design.cst, "chord": design.candidate.rotor.chord, "twist": design.candidate.rotor.twist}
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("rotor", component, promotes=["*"])
    problem.setup(mode="rev")
    for name, values in (start | given).items():
        problem.set_val(name, values)

    def value(scale: float = 1.0) -> float:
        for name in _BY:
            problem.set_val(name, scale * start[name])
        problem.run_model()
        return problem.get_val(objective)[0]

    def with_gradient() -> dict:
        value()
        return problem.compute_totals([objective], list(_BY))

    alone, both = timed(value, quick), timed(with_gradient, quick)
    slope = sum(both.result[objective, name][0] @ start[name] for name in _BY)
    central = (value(1 + _STEP) - value(1 - _STEP)) / (2 * _STEP)
    return {
        "difference": check_equal("the gradient", slope, central, _TOLERANCE),
        "tolerance": _TOLERANCE,
        "compile_seconds": alone.compile_seconds + both.compile_seconds,
        "objective_seconds": alone.seconds,
        "with_gradient_seconds": both.seconds,
        "ratio": both.seconds / alone.seconds,
    }


def _options() -> dict:
    return {"transition": reference().transition, "shear": reference().problem.site.shear}


def turbulent_cp(quick: bool) -> list[Row]:
    """At one mean wind, and at ten."""
    rows = []
    for count in sizes(1, 1, quick):
        component, winds = TurbulentCp(num_nodes=count, **_options()), {"wind_speed": np.linspace(5, 9, count)}
        rows.append({"winds": count} | _gradient_cost(component, "turbulent_cp", winds, quick))
    return rows


def simulated_cp(quick: bool) -> list[Row]:
    """In one seed, and in ten."""
    rows, duration = [], 15.0 if quick else 610.0
    gain = {"torque_gain": reference().reference.candidate.rotor.torque_gain}
    for count in sizes(1, 1, quick):
        component = SimulatedEnergy(wind=_wind(duration, range(1, count + 1)), **_options())
        rows.append({"seeds": count, "duration": duration} | _gradient_cost(component, "simulated_cp", gain, quick))
    return rows


def simulation(quick: bool) -> list[Row]:
    """A free rotor in steps of 0.1 s. The wind, made beforehand, repeats after 610 s."""
    rotor, wind, rows = reference().reference.candidate.rotor, _wind(15.0 if quick else 610.0), []
    for duration in sizes(610, 15, quick):
        run = timed(partial(simulate, rotor, wind, duration=duration), quick)
        rows.append(
            {
                "duration": duration,
                "cp_energy": float(run.result.statistics()["cp_energy"]),
                "compile_seconds": run.compile_seconds,
                "seconds": run.seconds,
                "times_real_time": duration / run.seconds,
            }
        )
    return rows
