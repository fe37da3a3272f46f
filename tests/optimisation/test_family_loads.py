import numpy as np
import pytest

from swtopt.aerofoil.thickening import scaled_thickness
from swtopt.disciplines.schema import load_problem
from swtopt.disciplines.structure import BladeStructure
from swtopt.optimisation.assembly import set_up
from swtopt.optimisation.design_problem import design_problem
from swtopt.optimisation.plan import plan
from swtopt.optimisation.stages import final_rotor, first_states
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.resources import packaged


@pytest.mark.slow
def test_a_family_has_the_same_reserve_in_the_model_as_when_it_is_built():
    """Its members differ so much that blended polars would give another runaway speed than blended shapes."""
    basis = DesignBasis(load_problem(packaged("problems") / "family.toml"))
    (stage,) = plan(basis, basis.problem.variables.free)
    (state,) = first_states(basis, stage, basis.aerofoils.start)
    state["cst"] = np.array(scaled_thickness(basis.aerofoils.start.cst, np.array([2.2, 1.0, 1.6])))
    problem = set_up(design_problem(basis, stage, state))
    problem.run_model()
    built = BladeStructure().assess(basis, final_rotor(basis, "family", [problem.outcome()]).turbine)
    assert problem.get_val("load_loss_rpm").item() == pytest.approx(built.iec.max_rpm, rel=5e-4)
    assert problem.get_val("reserve").item() == pytest.approx(built.reserve, rel=2e-3)
