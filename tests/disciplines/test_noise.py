import numpy as np
import pytest
from derivatives import alone, assert_derivatives

import swtopt
from swtopt.components import variables as v
from swtopt.components.noise import RotorNoise
from swtopt.disciplines.noise import Noise
from swtopt.problem.basis import DesignBasis

SMALL = {
    "rotor": {"tip_radius": 1.2, "hub_radius": 0.2, "hub_height": 12.0, "inertia": 1.0},
    "variables": {"free": ["chord", "twist", "tip_speed_ratio"]},
    "simulation": {"seeds": 2, "duration": 30, "grid": 3},
}


def with_noise(changes):
    return swtopt.Problem(**SMALL).changed({"objective.maximise": "turbulent_cp", "limits.min_reserve": 0} | changes)


def test_a_limit_is_scaled_in_decibels():
    limits = Noise().limits(DesignBasis(with_noise({"limits.max_sound_power": 80, "limits.max_sound_level": 35})))
    assert [(one.variable, one.limit, one.scale) for one in limits] == [("sound_power", 80, 1), ("sound_level", 35, 1)]


def test_the_networks_layer_is_refused_for_polars_alone(rotor):
    with pytest.raises(swtopt.InputError, match="needs a shape"):
        alone(RotorNoise(polars=rotor.polars, boundary_layer="network"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [{"boundary_layer": "untripped", "num_nodes": 2}, {"boundary_layer": "network", "family": (0.3, 0.9)}],
    ids=["untripped", "network"],
)
def test_partials_hold_at_two_points(options, sg6043):
    shape = np.stack([v.CST.default, sg6043.cst]) if "family" in options else sg6043.cst
    first = {"wind_speed": 7.0, "rpm": 120.0, "edge_thickness": 2e-4, "cst": shape + 0.002 * (np.arange(18) == 17)}
    second = {"wind_speed": 11.0, "rpm": 135.0, "edge_thickness": 1.5e-3, "distance": 25.0}
    problem = alone(RotorNoise(**options))
    assert_derivatives(problem, [first, second])
    assert np.abs(problem.compute_totals("sound_power", "cst")["sound_power", "cst"]).max() > 0.1


@pytest.mark.slow
def test_the_component_gives_the_figures_of_a_furled_rotor_with_polars_alone(reference_problem):
    basis = DesignBasis(swtopt.load_problem(reference_problem, [Noise()]).changed({"noise.wind_speed": 12}))
    given = basis.reference.turbine
    turbine = given._replace(polars=given.polars, protection=swtopt.Protection("furling", 9.0))
    found = Noise().assess(basis, turbine)
    options = {"polars": turbine.polars, "furling": turbine.protection.furling, "num_stations": len(turbine.radius)}
    problem = alone(RotorNoise(**options))
    for name in ("radius", "chord", "twist", "hub_radius", "tip_radius", "hub_height"):
        problem.set_val(name, getattr(turbine, name))
    for name in ("wind_speed", "rpm", "turbulence"):
        problem.set_val(name, getattr(found, name))
    problem.run_model()
    for name in ("sound_power", "sound_level"):
        assert problem.get_val(name).item() == pytest.approx(getattr(found, name), abs=0.01)
    assert "it is furled" in found.warnings()[0]


@pytest.mark.slow
def test_a_noise_limit_lowers_the_tip_speed(tmp_path):
    free = swtopt.run_design(with_noise({}))
    loud = free.rotors[-1].disciplines["noise"]
    limited = swtopt.run_design(with_noise({"limits.max_sound_power": loud.sound_power - 3}))
    quiet = limited.rotors[-1].disciplines["noise"]
    row = next(row for row in limited.constraints if row.name == "max_sound_power")
    assert limited.converged and row.met and row.active
    assert quiet.sound_power == pytest.approx(row.value, abs=0.01)
    assert quiet.tip_speed < 0.97 * loud.tip_speed
    limited.save(tmp_path / "r")
    assert swtopt.load_result(tmp_path / "r").summary == limited.summary
    report = (tmp_path / "r/report.html").read_text(encoding="utf-8")
    assert "<h2>Noise</h2>" in report and "deserve more trust than levels" in report
