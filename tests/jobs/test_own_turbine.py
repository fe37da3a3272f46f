"""A problem whose baseline is the turbine that its user has. The timber tutorial's test covers one from a plank."""

import numpy as np
import pytest

import swtopt
from swtopt.optimisation.stages import final_rotor
from swtopt.problem.basis import DesignBasis

SHORT = {"seeds": 2, "year_seeds": 2, "duration": 30}
GRID = {"kind": "induction", "synchronous_rpm": 71.5, "rated_power": 19_800.0}


@pytest.fixture(scope="module")
def phase_vi(shared):
    """Its file has measured polars, no shapes and no inertia."""
    return swtopt.Problem(
        baseline={"rotor": str(shared / "validation/phase-vi/rotor.toml")},
        rotor={"inertia": 950.0},
        generator=GRID,
        objective={"maximise": "yearly_energy"},
        limits={"min_power_at": [[10.0, 1000.0]]},
        simulation=SHORT,
    )


@pytest.fixture(scope="module")
def measured(phase_vi):
    site = swtopt.Problem(rotor={"tip_radius": 5.029, "hub_height": 12.2, "inertia": 950.0}, generator=GRID)
    return swtopt.power_curve(phase_vi.baseline.rotor, site, wind=[10.0])


@pytest.fixture
def small(tmp_path):
    rotor = swtopt.make_rotor([0.2, 0.6, 1.2], [0.15, 0.1, 0.06], [12, 5, 1], "naca4415", pitch=1.5, hub_height=9.0)
    swtopt.save_rotor(rotor._replace(protection=swtopt.Protection("furling", 10.0)), tmp_path / "own")
    return swtopt.Problem(baseline={"rotor": str(tmp_path / "own")})


def first_evaluation(problem):
    built = swtopt.build_problem(problem, outputs=[])
    built.setup()
    built.run_model()
    return built


@pytest.mark.slow
def test_with_nothing_free_the_result_is_the_power_curve_of_that_file(phase_vi, measured, tmp_path):
    result = swtopt.run_design(phase_vi.changed({"variables.free": []}))
    assert result.converged and result.expected_gain.value == pytest.approx(0, abs=1e-12)
    for rotor in result.rotors:
        year = rotor.disciplines["energy"]
        assert year.yearly_energy == pytest.approx(measured.yearly_energy, rel=1e-9)
        assert year.power_curve.steady_power == pytest.approx(measured.year.power_curve.steady_power, rel=1e-9)
    assert result.advice.headline == "Keep the blades that you have."
    assert {one.kind for one in result.changes} == {"generator", "pitch"}
    result.save(tmp_path / "r")
    assert swtopt.load_result(tmp_path / "r").advice == result.advice


@pytest.mark.slow
def test_with_the_twist_free_all_else_stays(phase_vi):
    result, own = (
        swtopt.run_design(phase_vi.changed({"variables.free": "twist"})),
        swtopt.load_rotor(phase_vi.baseline.rotor),
    )
    for name in ("radius", "chord", "aerofoil", "pitch"):
        assert np.array_equal(getattr(result.rotor, name), getattr(own, name)), name
    assert np.array_equal(result.rotor.polars.forces, own.polars.forces)
    assert np.array_equal(result.rotor.twist[:3], own.twist[:3]), "the round root"
    assert result.converged and np.abs(result.rotor.twist - own.twist).max() > 0.5 and result.predicted_gain > 0


@pytest.mark.slow
def test_the_new_blades_among_the_changes_are_those_that_would_be_advised(small):
    quick = {"simulation": SHORT, "objective.maximise": "yearly_energy", "aerofoil.xfoil_check": False}
    result = swtopt.run_design(small.changed(quick | {"optimiser.tolerance": 1e-4}))
    (blades,) = (one for one in result.changes if one.kind == "blade")
    assert not result.over_existing.worthwhile and blades.folder == "optimised-baseline"
    assert blades.gain.value == result.by_folder[blades.folder].expected.gain.value != result.expected_gain.value


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Your blade does not hold")
def test_with_the_shape_free_it_starts_at_the_measured_power_and_follows_the_network(phase_vi, measured):
    built = first_evaluation(phase_vi.changed({"variables.free": "shape", "baseline.aerofoil": "s809"}))
    assert built["yearly_energy"] == pytest.approx(measured.yearly_energy, rel=1e-3)
    assert built["steady_power"] == pytest.approx(measured.points[0].electrical_power, rel=1e-3)

    start, lift, towards_camber = built["cst"].copy(), built["design_lift"].item(), np.r_[[0.02] * 16, 0, 0]
    slope = built.compute_totals("yearly_energy", "cst", return_format="array") @ towards_camber
    energies = []
    for step in (-1e-3, 1e-3, 1.0):
        built["cst"] = start + step * towards_camber
        built.run_model()
        energies.append(built["yearly_energy"].item())
    assert slope == pytest.approx((energies[1] - energies[0]) / 2e-3, rel=0.01) and built["design_lift"] > lift

    designed = final_rotor(built.model.basis, "Cambered", [built.outcome()]).turbine
    assert swtopt.power_curve(designed, wind=[10.0]).yearly_energy == pytest.approx(energies[2], rel=1e-3)


@pytest.mark.slow
def test_the_polars_of_one_aerofoil_are_kept_too(reference_problem):
    measured = {"baseline.polars": "sg6043-n9-tripped", "baseline.aerofoil": "sg6043", "limits.min_reserve": 0}
    fixed, free = (
        first_evaluation(reference_problem.changed(measured | {"variables.free": ["twist", *more]}))["turbulent_cp"]
        for more in ([], ["shape"])
    )
    assert free == pytest.approx(fixed, rel=1e-9)


@pytest.mark.slow
def test_the_file_gives_what_the_problem_leaves_out_and_its_tail_yields_to_its_thrust(small):
    basis = DesignBasis(small)
    problem, own = basis.problem, basis.reference.turbine
    assert (problem.rotor.tip_radius, problem.rotor.hub_height, problem.site.ncrit, own.pitch) == (1.2, 9.0, 9.0, 1.5)
    rpm = swtopt.power_curve(own._replace(protection=None), wind=[10.0]).points[0].rpm
    assert problem.protection.furl_thrust == pytest.approx(float(swtopt.performance(own, 10.0, rpm).thrust), rel=1e-3)
    assert DesignBasis(small.changed({"rotor.hub_height": 15.0})).reference.turbine.hub_height == 15


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rotor.tip_radius": 1.5}, "it has tip_radius = 1.2, and rotor.tip_radius is 1.5"),
        ({"rotor.blade": "my/rotor.toml"}, r'write rotor = "rotor.toml" under \[baseline\]'),
        ({"baseline.rotor": "nowhere.toml"}, "baseline.rotor: .*nowhere.toml"),
        ({"objective.maximise": "band_lift_to_drag"}, "needs an objective on the whole rotor"),
        ({"structure.plank": [124, 40]}, "Write 0.124 for 124 mm"),
        ({"structure.plank": [0.04, 0.124]}, "width comes first"),
        ({"structure.plank": [0.124, 0.04], "structure.wall": 0.003}, "is solid"),
    ],
)
def test_what_cannot_be_meant_is_refused_with_the_remedy(small, changes, message):
    with pytest.raises(swtopt.InputError, match=message):
        DesignBasis(small.changed(changes))


def test_polars_alone_need_an_inertia_and_a_shape_to_change(phase_vi):
    with pytest.raises(swtopt.InputError, match=r"Give rotor\.inertia"):
        DesignBasis(phase_vi.changed({"rotor": {}}))
    with pytest.raises(swtopt.InputError, match=r"Name their shape as baseline\.aerofoil"):
        DesignBasis(phase_vi.changed({"variables.free": "shape"}))
