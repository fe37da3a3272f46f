import numpy as np
import openmdao.api as om
import pytest

from swtopt.optimisation.slsqp import RestartingDriver, Stagnation, Trial, Trials


def trial(x, objective, *violations):
    return Trial(np.array([x]), objective, np.array(violations))


def test_backtracking_without_progress_is_stagnation_and_blames_what_was_broken():
    trials = Trials(trial(0, -9.9, 0.0, 0.0))
    trials.add(trial(1, -10.0, 0.001, 0.0), 1)
    with pytest.raises(Stagnation):
        for step in range(16):
            trials.add(trial(2, -11.0, 0.5, 0.0), 1 + step // 4)
    assert trials.best.x == 0 and trials.promising.x == 1 and list(trials.blame) == [1, 0]
    assert trials.best_is_near
    trials.add(trial(3, -11.0, 0.001, 0.0), 5)
    assert not trials.best_is_near


@pytest.mark.parametrize(("gain", "for_each_gradient"), [(0.1, 4), (0.0, 1)])
def test_progress_or_full_steps_are_no_stagnation(gain, for_each_gradient):
    trials = Trials(trial(0, 0.0, 0.0))
    for step in range(60):
        trials.add(trial(step, -gain * step, 0.0), step // for_each_gradient)
    assert not trials.blame.any()


class Bowl(om.ExplicitComponent):
    """Least at (2, 1). It fails beyond x = 3, where SLSQP's first step lands."""

    failures = 0

    def setup(self):
        self.add_input("x", np.zeros(2))
        self.add_output("depth")
        self.declare_partials("depth", "x")

    def compute(self, inputs, outputs):
        if inputs["x"][0] > 3:
            self.failures += 1
            raise om.AnalysisError("out of range")
        outputs["depth"] = np.sum((inputs["x"] - [2, 1]) ** 2)

    def compute_partials(self, inputs, partials):
        partials["depth", "x"] = 2 * (inputs["x"] - [2, 1])


@pytest.mark.parametrize("screened", [(), ("reach",)])
@pytest.mark.parametrize(("limit", "optimum"), [(100.0, [2, 1]), (2.0, [1.5, 0.5])])
def test_it_steps_back_from_a_failure_and_finds_the_optimum_within_a_limit(screened, limit, optimum, capsys):
    problem = om.Problem(driver=RestartingDriver(optimizer="SLSQP", tol=1e-10, disp=False), reports=False)
    problem.driver.screened = screened
    bowl = problem.model.add_subsystem("bowl", Bowl(), promotes=["*"])
    problem.model.add_subsystem("sum", om.ExecComp("reach = sum(x)", x=np.zeros(2), do_coloring=False), promotes=["*"])
    problem.model.add_design_var("x", lower=-10, upper=10)
    problem.model.add_objective("depth")
    problem.model.add_constraint("reach", upper=limit)
    problem.setup()
    assert problem.run_driver().success and not capsys.readouterr().out
    np.testing.assert_allclose(problem.get_val("x"), optimum, atol=1e-3)
    assert bowl.failures or limit < 3
