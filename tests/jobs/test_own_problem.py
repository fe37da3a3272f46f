"""`build_problem` and `result_from`, with the user's own changes between them."""

import numpy as np
import openmdao.api as om
import pytest

import swtopt

pytestmark = pytest.mark.slow
TASK = {
    "rotor": {"tip_radius": 3.3},
    "objective": {"maximise": "turbulent_cp"},
    "variables": {"free": ["twist"]},
    "simulation": {"seeds": 2, "duration": 30},
}


def built(**options):
    return swtopt.build_problem(swtopt.Problem(**TASK), **options)


def test_untouched_it_gives_the_main_jobs_design():
    problem = built(outputs=[])
    problem.setup()
    problem.run_driver()
    own, usual = swtopt.result_from(problem), swtopt.run_design(swtopt.Problem(**TASK))
    assert own.converged and own.stages[-1].value == pytest.approx(usual.stages[-1].value, rel=1e-6)
    np.testing.assert_allclose(own.rotor.twist, usual.rotor.twist, atol=1e-3)


def test_the_result_is_of_the_turbine_that_it_holds_even_if_that_is_weak():
    problem = swtopt.build_problem(swtopt.Problem(**TASK | {"variables": {"free": ["chord"]}}))
    problem.setup()
    problem.final_setup()
    problem.set_val("chord_points", 0.5 * problem.get_val("chord_points"))
    problem.set_val("pitch", 1.5)
    problem.run_model()
    before = problem.model._outputs.asarray().copy()
    result = swtopt.result_from(problem)
    np.testing.assert_array_equal(problem.model._outputs.asarray(), before)
    np.testing.assert_allclose(result.rotor.chord, problem.get_val("chord"))
    figures = result.rotors[2].disciplines["structure"]
    assert result.rotor.pitch == 1.5 and figures.blade_mass == pytest.approx(problem["blade_mass"].item(), rel=0.02)
    assert not result.converged and figures.reserve < 1


def test_the_user_replaces_the_objective_and_the_driver_and_records_whole_cases(tmp_path):
    problem = built(outputs=[])
    aim = om.ExecComp("miss = (twist[-1] - 4)**2", twist={"shape": 22, "units": "deg"}, do_coloring=False)
    problem.model.add_subsystem("aim", aim, promotes=["*"])
    problem.model.add_objective("miss")
    problem.driver = om.ScipyOptimizeDriver(optimizer="SLSQP", tol=1e-8, disp=False)
    problem.driver.add_recorder(om.SqliteRecorder(tmp_path / "cases.sql"))
    problem.setup()
    problem.run_driver()
    problem.cleanup()
    last = om.CaseReader(tmp_path / "cases.sql").get_case(-1)
    assert problem.get_val("twist")[-1] == pytest.approx(4, abs=0.01)
    assert list(last.get_objectives()) == ["miss"] and "twist_points" in last.get_design_vars()
    assert last.get_constraints()


def test_its_n2_reads_like_the_method(tmp_path):
    problem = built()
    problem.setup()
    om.n2(problem, str(tmp_path / "n2.html"), show_browser=False)
    names = [system.name for system in problem.model.turbine.system_iter(recurse=False)]
    method = ["design_polars", "glauert_sizing", "band_and_cp", "energy"]
    assert [name for name in names if name in method] == method and (tmp_path / "n2.html").exists()


def test_a_problem_that_is_not_ours_or_has_not_run_gets_the_remedy():
    with pytest.raises(swtopt.InputError, match="build_problem"):
        swtopt.result_from(om.Problem(reports=False))
    with pytest.raises(swtopt.InputError, match="run_driver"):
        swtopt.result_from(built(outputs=[]))
