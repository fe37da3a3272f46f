"""A component finds only the partials that are asked for, and what was asked for earlier never shows through."""

import jax.numpy as jnp
import numpy as np
import openmdao.api as om
import pytest
from derivatives import alone

from swtopt.components.base import PureComponent, StagedComponent, Variable
from swtopt.components.options import NUM_NODES
from swtopt.runtime.stages import stage

X = np.array([0.3, 0.7])


@stage()
def powers(x, offset):
    """Its slope by `offset` is infinite at offset = 0."""
    return jnp.stack([x**2, x**3]) + jnp.sqrt(offset)


@stage()
def sine(x, offset):
    return jnp.sin(x) * offset


class Curves(PureComponent):
    declared_options = (NUM_NODES,)

    def declare(self):
        self.takes(Variable("x", None, "", X, per_node=True), Variable("offset", None, "", 4.0, condition=True))
        self.gives(Variable("powers", None, "", shape=(2,)), Variable("sine", None, ""))

    @staticmethod
    def evaluate(x):
        return {"powers": powers(x.x, x.offset), "sine": sine(x.x, x.offset)}


class StagedCurves(Curves, StagedComponent):
    pass


@pytest.fixture(params=[Curves, StagedCurves], ids=["forward", "reverse"])
def curves(request):
    return request.param(num_nodes=2)


def test_each_request_gets_its_own_derivatives_at_the_present_point(curves):
    problem = alone(curves)
    exact = {
        ("sine", "x"): lambda x: np.diag(4 * np.cos(x)),
        ("powers", "x"): lambda x: [[2 * x[0], 0], [3 * x[0] ** 2, 0], [0, 2 * x[1]], [0, 3 * x[1] ** 2]],
        ("sine", "offset"): lambda x: np.sin(x)[:, None],
        ("powers", "offset"): lambda x: np.full((4, 1), 0.25),
    }
    for step, pair in enumerate([*exact, *exact], start=1):
        problem.set_val("x", step * X)
        problem.run_model()
        np.testing.assert_allclose(problem.compute_totals(*pair)[pair], exact[pair](step * X), atol=1e-14)


def test_check_partials_sees_them_all_after_a_narrow_request(curves):
    problem = alone(curves)
    problem.run_model()
    problem.compute_totals("sine", "x")
    problem.set_val("x", 2 * X)
    problem.run_model()
    checks = problem.check_partials(out_stream=None, form="central")["tested"]
    assert len(checks) == 4
    for check in checks.values():
        np.testing.assert_allclose(check["J_fwd"], check["J_fd"], atol=1e-8)


def test_a_slope_that_is_not_finite_fails_only_when_it_is_needed(curves):
    problem = alone(curves)
    problem.set_val("offset", 0.0)
    problem.run_model()
    assert problem.compute_totals("powers", "x")["powers", "x"][0, 0] == pytest.approx(2 * X[0])
    with pytest.raises(om.AnalysisError, match="d powers / d offset has no finite value"):
        problem.compute_totals("powers", "offset")


@pytest.mark.parametrize("solver", [om.DirectSolver, om.ScipyKrylov])
def test_newton_and_the_optimiser_each_get_what_they_need(curves, solver):
    """With offset × sin x = 1, the angle is 0.3 where the offset is 1 / sin 0.3."""
    problem = om.Problem(driver=om.ScipyOptimizeDriver(optimizer="SLSQP", tol=1e-14, disp=False), reports=False)
    cycle = problem.model.add_subsystem("cycle", om.Group(), promotes=["*"])
    cycle.add_subsystem("curves", curves, promotes=["*"])
    cycle.add_subsystem("balance", om.BalanceComp("x", val=X, lhs_name="sine", rhs_val=[1, 2]), promotes=["x", "sine"])
    cycle.nonlinear_solver = om.NewtonSolver(solve_subsystems=False, err_on_non_converge=True, iprint=-1)
    cycle.linear_solver = solver()
    problem.model.add_subsystem("miss", om.ExecComp("miss = (x[0] - 0.3)**2", x=X, do_coloring=False), promotes=["*"])
    problem.model.add_design_var("offset", lower=2.5, upper=5)
    problem.model.add_objective("miss", ref=0.01)
    problem.setup()
    problem.run_driver()
    np.testing.assert_allclose(problem.get_val("offset"), 1 / np.sin(0.3), rtol=1e-5)
    np.testing.assert_allclose(problem.get_val("sine"), [1, 2])
