import pytest

from swtopt import load_problem
from swtopt.optimisation.idle_keys import idle_key_warnings
from swtopt.optimisation.limits import blade_limits, section_limits
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.resources import packaged

BLADE = ["chord", "twist", "tip_speed_ratio"]
EVERY_LIMIT = {
    "min_trailing_edge_angle": 5,
    "max_trailing_edge_curvature": 3,
    "max_upper_reversals": 2,
    "max_lower_reversals": 3,
    "min_nose_radius": 0.008,
    "min_thickness_at": [[0.5, 0.05]],
    "min_moment": -0.2,
    "best_lift": [1, 1.3],
    "max_bubble_length": 0.1,
    "max_rough_lift_loss": 0.1,
    "min_rough_lift_to_drag": 50,
    "min_stall_margin": 3,
    "min_lift_to_drag_at": [[2, 90]],
    "min_peak_lift_to_drag": 100,
    "min_confidence": 0.8,
    "max_planform": 0.8,
    "min_chord": 0.02,
    "min_root_chord": 0.1,
    "max_chord": 0.6,
    "max_start_time": 20,
    "max_start_wind": 4,
    "max_blade_mass": 20,
    "max_stress": 50,
    "max_tip_deflection": 0.3,
    "min_frequency_ratio": 1.2,
    "min_resonance_ratio": 1.1,
    "max_sound_power": 85,
    "max_sound_level": 45,
    "min_fatigue_life": 20,
    "min_yearly_energy": 1000,
    "min_rough_energy": 900,
    "min_power_at": [[9, 3000]],
    "tip_speed_ratio": [4, 7],
    "generator_setting": [0.5, 2],
    "max_generator_load": 1.2,
    "max_thrust": 3000,
    "max_root_moment": 2000,
}


@pytest.mark.parametrize(
    ("key", "value", "mend"),
    [
        ("aerofoil.band", 3.0, {"objective.maximise": "band_lift_to_drag"}),
        ("objective.robustness", 0.8, {"objective.maximise": "blended_lift_to_drag"}),
        ("simulation.design_seeds", 2, {"objective.maximise": "simulated_cp"}),
        ("optimiser.seed", 3, {"optimiser.starts": 2}),
        ("structure.hub_inertia", 10.0, {"rotor.inertia": None}),
    ],
)
def test_an_idle_key_is_named_until_it_is_mended(basis, key, value, mend):
    (warning,) = idle_key_warnings(basis.changed({key: value}))
    assert warning.startswith(f"{key} had no effect")
    assert not idle_key_warnings(basis.changed({key: value} | mend))


@pytest.mark.parametrize("free", [["shape"], BLADE, ["shape", "chord"], ["shape", *BLADE]])
def test_each_limit_either_binds_the_optimiser_or_is_named_as_idle(basis, free):
    always_checked = {"min_thickness", "max_thickness", "min_trailing_edge", "outputs"}
    always_checked |= {"min_reserve", "max_section_thickness", "max_current"}  # which is refused without a battery
    assert set(type(basis.problem.limits).model_fields) == set(EVERY_LIMIT) | always_checked
    varied = basis.changed({"limits": EVERY_LIMIT, "variables.free": free, "objective.maximise": "band_lift_to_drag"})
    limits = section_limits(varied, "shape" in free)
    if free != ["shape"]:
        limits += blade_limits(varied, {}) + [limit for one in varied.disciplines for limit in one.limits(varied)]
    binding, named = " ".join(limit.name for limit in limits), " ".join(idle_key_warnings(varied))
    assert [key for key in EVERY_LIMIT if (key in binding) == (f"limits.{key}" in named)] == []


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(packaged("problems").glob("*.toml")), ids=lambda path: path.stem)
def test_shipped_problems_have_no_idle_key(path):
    assert not idle_key_warnings(DesignBasis(load_problem(path), needs_rotor=False))
