import numpy as np
import pytest

from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.soundness import curvature, reversal_positions
from swtopt.aerofoil.xfoil import run_xfoil, xfoil_available
from swtopt.disciplines.schema import load_problem
from swtopt.errors import InputError, SwtoptWarning
from swtopt.optimisation.baseline import with_best_baseline
from swtopt.optimisation.front import trace_front
from swtopt.optimisation.stages import optimise_rotor
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.resources import packaged

needs_xfoil = pytest.mark.skipif(not xfoil_available(), reason="XFOIL is not installed")


def shipped(name, **changes):
    return DesignBasis(load_problem(packaged("problems") / f"{name}.toml").changed(changes))


def designed(basis):
    return optimise_rotor(basis, "test", basis.aerofoils.start, basis.problem.variables.free, lambda text: None)


@pytest.fixture(scope="module")
def paper_design():
    return designed(shipped("paper-aerofoil", **{"optimiser.starts": 3}))


@pytest.mark.slow
def test_paper_task_gives_one_sound_shape_from_every_start(paper_design):
    cst = paper_design.turbine.aerofoils[0].cst
    assert paper_design.converged
    assert np.ptp([start.value for start in paper_design.outcomes[0].starts]) < 0.5
    upper, lower = map(len, reversal_positions(cst))
    assert upper <= 1 and lower <= 2 and np.abs(curvature(cst, np.linspace(0.86, 0.999, 200))).max() < 2.05


@pytest.mark.slow
@needs_xfoil
def test_xfoil_puts_it_8_percent_above_the_paper_at_all_five_angles(paper_design):
    polar = run_xfoil(paper_design.turbine.aerofoils[0], np.arange(-3, 8.1, 0.25), 3e5, Transition(5.0)).polar
    angles = np.interp(1.2, polar.cl, polar.alpha) + np.array([-4, -2, 0, 2, 4])
    assert (np.interp(angles, polar.alpha, polar.cl / polar.cd) > 1.08 * np.array([74.3, 95.3, 105, 98.3, 87.2])).all()


@pytest.mark.slow
def test_roughness_weight_buys_rough_lift_to_drag():
    def rough(weight):
        objective = {"objective.maximise": "blended_lift_to_drag", "objective.roughness": weight}
        found = designed(
            shipped(
                "trade-off", trade_off=None, **objective, **{"optimiser.starts": 1, "limits.min_rough_lift_to_drag": 1}
            )
        )
        return next(row.value for row in found.constraints if row.name == "min_rough_lift_to_drag")

    assert rough(0.9) > rough(0.0) + 0.5


@pytest.mark.slow
def test_front_trades_band_for_peak_and_dominates_the_sg_sections():
    small = {"trade_off.points": 3, "trade_off.seeds": 2, "optimiser.starts": 1, "simulation.duration": 60}
    front = trace_front(shipped("trade-off", **small), lambda text: None).figures
    peak, band = (
        np.array([getattr(point, f"{key}_lift_to_drag") for point in front.points]) for key in ("peak", "band")
    )
    assert (np.diff(peak) > 0).all() and (np.diff(band) < 0).all()
    assert all(given.peak_lift_to_drag < peak[0] and given.band_lift_to_drag < band[0] for given in front.placed)


@pytest.mark.slow
def test_family_keeps_each_members_thickness_and_blends_between_them():
    found = designed(shipped("family", **{"objective.model": "fixed_speed", "optimiser.tolerance": 1e-4}))
    assert found.converged
    assert all(
        member.thickness >= least for member, least in zip(found.family.members, (0.16, 0.12, 0.10), strict=True)
    )
    along = [found.turbine.aerofoils[index].thickness for index in found.turbine.aerofoil]
    assert along[0] == pytest.approx(found.family.members[0].thickness) and len(set(along)) > 8


def test_family_must_be_ordered_and_have_its_blade_free():
    with pytest.raises(InputError, match="chord and twist must be too"):
        shipped("family", **{"variables.free": ["shape"]})
    with pytest.raises(InputError, match="rise from root to tip"):
        shipped("family", family=[{"name": "a", "span": 0.8}, {"name": "b", "span": 0.3}])


@pytest.mark.slow
def test_a_baseline_whose_best_angle_was_not_found_is_named():
    with pytest.warns(SwtoptWarning, match="Glauert blade did not converge"):
        with_best_baseline(shipped("paper-method", **{"optimiser.max_iterations": 1}), lambda text: None)
