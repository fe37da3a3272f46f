import numpy as np
import openmdao.api as om
import pytest
from derivatives import alone, assert_derivatives
from drivetrain import turbine

pytestmark = pytest.mark.slow


def solved(group):
    problem = alone(group)
    problem.run_model()
    return problem


def test_newton_balances_the_torques_and_energy_is_conserved():
    problem = solved(turbine())
    speed = problem.get_val("rpm", units="rad/s")
    np.testing.assert_allclose(problem["torque"], 1.5 * speed**2 + 2.0, rtol=1e-9)
    losses = 0.5 * problem["current"] ** 2 + 2.0 * speed
    np.testing.assert_allclose(problem["power"], problem["electrical_power"] + losses, rtol=1e-9)
    assert np.all(problem["cp"] > 0.35), "the balance was found in stall"


def test_totals_through_the_solver_match_central_differences():
    wrt = ["tip_radius", "chord_points", "twist_points", "gain", "generator_mass", "cst"]
    points = [{}, {"tip_radius": 3.6, "gain": 2.5}]
    problem = alone(turbine())
    problem.model.tested.drivetrain.nonlinear_solver.options["atol"] = 1e-11
    assert_derivatives(problem, points, ["cost_of_energy", "rpm"], wrt)


def test_two_rotors_in_one_model_each_equal_their_lone_result():
    options = {"first": {"blades": 3, "ncrit": 5.0}, "second": {"blades": 2, "ncrit": 9.0}}
    farm = om.Group()
    for name, chosen in options.items():
        farm.add_subsystem(name, turbine(**chosen))
    both = solved(farm)
    totals = both.compute_totals(*([f"{name}.{key}" for name in options] for key in ("cost_of_energy", "tip_radius")))
    for name, chosen in options.items():
        lone = solved(turbine(**chosen))
        for key in ("rpm", "thrust", "cost_of_energy"):
            np.testing.assert_allclose(both[f"{name}.{key}"], lone[key], rtol=1e-12)
        (slope,) = lone.compute_totals("cost_of_energy", "tip_radius").values()
        np.testing.assert_allclose(totals[f"{name}.cost_of_energy", f"{name}.tip_radius"], slope, rtol=1e-9)
    assert not totals["first.cost_of_energy", "second.tip_radius"].any()
    assert not np.allclose(both["first.thrust"], both["second.thrust"], rtol=0.01)
