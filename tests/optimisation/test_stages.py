import numpy as np
import openmdao.api as om
import pytest

from swtopt.aerofoil.network import Transition, analyse
from swtopt.aerofoil.tabulate import reynolds_from
from swtopt.errors import InputError
from swtopt.optimisation.assembly import ready_model
from swtopt.optimisation.checks import check_fixed_shape
from swtopt.optimisation.plan import Stage
from swtopt.optimisation.stages import optimise_rotor
from swtopt.optimisation.starts import starting_state
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.bem import solve_points
from swtopt.rotor.kinematics import rpm_at


def optimised(problem, free, driver=None, **objective):
    basis = DesignBasis(problem.changed({f"objective.{key}": value for key, value in objective.items()}))
    return optimise_rotor(basis.with_driver(driver), "test", basis.aerofoils.baseline, free, lambda text: None)


def test_peak_objective_with_a_fixed_shape_finds_the_polars_peak(reference_problem, basis):
    found = optimised(reference_problem, (), maximise="peak_lift_to_drag")
    scan = analyse(basis.aerofoils.baseline.cst, np.arange(0, 8, 0.01), basis.reference.reynolds, Transition(5.0))
    assert found.converged and found.outcomes[0].objective == pytest.approx(float(np.max(scan.cl / scan.cd)), rel=1e-4)


def test_robustness_trades_peak_against_band(reference_problem, basis):
    def ratios(robustness):
        found = optimised(reference_problem, ("shape",), maximise="blended_lift_to_drag", robustness=robustness)
        assert found.converged and found.turbine.aerofoils[0].thickness >= 0.1
        polar = analyse(
            found.turbine.aerofoils[0].cst, np.arange(-4, 14, 0.1), basis.reference.reynolds, Transition(5.0)
        )
        ratio = np.asarray(polar.cl / polar.cd)
        return ratio.max(), np.convolve(ratio, np.ones(60) / 60, "valid").max()

    (sharp_peak, sharp_band), (wide_peak, wide_band) = ratios(0.0), ratios(1.0)
    assert sharp_peak > wide_peak and wide_band > sharp_band


def test_another_driver_serves(reference_problem):
    def driver():
        return om.ScipyOptimizeDriver(optimizer="COBYLA", disp=False)

    theirs, ours = (optimised(reference_problem, (), chosen, maximise="band_lift_to_drag") for chosen in (driver, None))
    assert theirs.outcomes[0].objective == pytest.approx(ours.outcomes[0].objective, rel=1e-4)


def test_limit_that_a_fixed_shape_breaks_is_refused(reference_problem):
    problem = reference_problem.changed({"variables.free": ["chord"], "limits.min_thickness": 0.15})
    with pytest.raises(InputError, match="contradicts the fixed aerofoil"):
        check_fixed_shape(DesignBasis(problem))


def test_trust_region_method_reaches_the_same_angle(reference_problem):
    other = reference_problem.changed({"optimiser.method": "trust-constr", "aerofoil.lift_coefficient": 1.0})
    found = optimised(other, (), maximise="band_lift_to_drag")
    assert found.converged and [row.value for row in found.constraints] == pytest.approx([1.0, 1.0], abs=0.001)


@pytest.mark.parametrize("given", [None, 2e4, 1e7])
def test_the_optimisers_polars_cover_what_the_blade_meets_whatever_it_is_sized_for(reference_problem, given):
    basis = DesignBasis(
        reference_problem.changed({"aerofoil.reynolds": given, "objective.maximise": "expected_energy"})
    )
    model = ready_model(basis, Stage("expected_energy", ("twist",)), starting_state(basis, basis.reference)).model
    covered, turbine = reynolds_from(model.turbine.options["least_reynolds"]), basis.reference.turbine
    met = solve_points(turbine.rotor, 5.0, rpm_at(5.5, 5.0, 3.3)).reynolds[:-4]
    assert covered[0] < met.min() / 2 and 2 * met.max() < covered[-1]
