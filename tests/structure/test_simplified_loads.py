"""The closed forms against sums over the elements of a blade. docs/explanation/iec-loads.md names the sources."""

import jax
import numpy as np
import pytest
from jax.test_util import check_grads
from scipy.spatial.transform import Rotation

from swtopt.errors import InputError
from swtopt.structure.simplified_loads import (
    LOAD_CASES,
    LoadInputs,
    in_scope,
    max_yaw_rate,
    root_loads,
    shaft_loads,
    wind_class,
)

RADIUS, CHORD, ELEMENTS = 1.7, 0.12, 2000
STEP = RADIUS / ELEMENTS
R = (np.arange(ELEMENTS) + 0.5) * STEP
MASS = (3.0 - 1.4 * R) * STEP
BLADE = LoadInputs(
    blades=3.0,
    tip_radius=RADIUS,
    blade_mass=MASS.sum(),
    centre_of_mass=MASS @ R / MASS.sum(),
    blade_inertia=MASS @ R**2,
    planform=CHORD * RADIUS,
    design_torque=45.0,
    design_speed=35.0,
    design_tip_speed_ratio=6.5,
    max_speed=60.0,
    overhang=0.3,
    extreme_wind=52.5,
    density=1.2,
)


def load(key, **changes):
    return float(root_loads(BLADE._replace(**changes))[key])


def acceleration(azimuth, speed, yaw_rate=0.0, dt=1e-5):
    """Of each element, from its path alone. The shaft is along x, and z is up."""
    upright = np.column_stack([np.full(ELEMENTS, BLADE.overhang), np.zeros(ELEMENTS), R])
    before, now, after = (
        Rotation.from_euler("xz", [azimuth + speed * t, yaw_rate * t]).apply(upright) for t in (-dt, 0, dt)
    )
    return (before - 2 * now + after) / dt**2


def air_moment(coefficient, speed):
    return np.sum(0.5 * BLADE.density * speed**2 * coefficient * CHORD * STEP * R)


def test_every_load_has_a_title_and_a_unit():
    assert root_loads(BLADE).keys() == LOAD_CASES.keys()
    assert all(unit == ("N" if "force" in title else "N m") for title, unit in LOAD_CASES.values())


def test_centrifugal_forces_follow_from_the_path_of_the_blade():
    def pull(speed):
        return -MASS @ acceleration(0, speed)[:, 2]

    speed = BLADE.design_speed
    assert load("max_speed_centrifugal") == pytest.approx(pull(BLADE.max_speed), rel=1e-5)
    assert load("normal_centrifugal_range") == pytest.approx(pull(1.5 * speed) - pull(0.5 * speed), rel=1e-5)


def test_yawing_moment_is_the_peak_inertial_moment_of_a_turn():
    yaw_rate = float(max_yaw_rate(RADIUS))
    moments = [(MASS * R) @ acceleration(a, BLADE.design_speed, yaw_rate)[:, 0] for a in np.radians(range(0, 360, 10))]
    assert load("yawing_flap", design_torque=0.0) == pytest.approx(np.abs(moments).max(), rel=1e-5)


def test_thrust_adds_half_the_flap_range_of_three_blades_to_yawing():
    assert load("yawing_flap", blade_mass=0.0, blade_inertia=0.0) == pytest.approx(load("normal_flap_range") / 2)


def test_edge_moments_are_torque_and_weight_over_a_turn():
    weight = 9.80665 * (MASS @ R) * np.sin(np.radians(range(360)))
    share = BLADE.design_torque / BLADE.blades
    assert load("normal_edge_range") == pytest.approx(np.ptp(np.add.outer([0.5 * share, 1.5 * share], weight)))
    assert load("short_circuit_edge") == pytest.approx(np.max(2 * share + weight))


def test_flap_range_follows_from_thrust_times_the_wind_at_a_betz_disc():
    wind_at_disc = 2 / 3 * BLADE.design_speed * RADIUS / BLADE.design_tip_speed_ratio
    thrust = BLADE.design_torque * BLADE.design_speed / wind_at_disc
    assert load("normal_flap_range") == pytest.approx(thrust / BLADE.blades * (R / R.sum()) @ R)


def test_yaw_error_lies_between_the_advancing_blade_without_and_with_the_axial_wind():
    wind = BLADE.design_speed * RADIUS / BLADE.design_tip_speed_ratio
    in_plane = BLADE.design_speed * R + wind * np.sin(np.radians(30))
    least, most = air_moment(2, in_plane), air_moment(2, np.hypot(in_plane, wind * np.cos(np.radians(30))))
    assert least < load("yaw_error_flap") < most < 1.03 * least


def test_extreme_wind_is_drag_on_a_plate_or_lift_that_grows_to_the_tip():
    assert load("parked_flap") == pytest.approx(air_moment(1.5, BLADE.extreme_wind))
    assert load("spinning_flap") == pytest.approx(air_moment(2 * R / RADIUS, BLADE.extreme_wind))


@pytest.mark.parametrize(("radius", "planform", "moment"), [(1.2, 0.111, 108), (1.5, 0.173, 211), (2.1, 0.340, 578)])
def test_parked_moment_matches_the_khawtak_table_to_its_rounding(radius, planform, moment):
    found = load("parked_flap", tip_radius=radius, planform=planform, extreme_wind=42.0, density=1.225)
    assert found == pytest.approx(moment, rel=0.5 / moment + 0.0005 / planform)


@pytest.mark.parametrize(("area", "rate"), [(0.8, 3), (2, 3), (102, 2)])
def test_yaw_rate(area, rate):
    assert max_yaw_rate(np.sqrt(area / np.pi)) == pytest.approx(rate)


def test_scope_ends_at_200_square_metres():
    assert in_scope(7.97)
    assert not in_scope(7.98)


@pytest.mark.parametrize(
    ("mean", "name", "gust"),
    [(3, "IV", 42), (6, "IV", 42), (6.01, "III", 52.5), (8.5, "II", 59.5), (10, "I", 70), (11, "S", 77)],
)
def test_class_covers_the_site(mean, name, gust):
    found = wind_class(mean)
    assert (found.name, found.extreme_wind, found.design_wind) == (name, gust, pytest.approx(gust / 5))


@pytest.mark.parametrize("mean", [0, -1, np.nan, np.inf])
def test_impossible_mean_wind_is_refused(mean):
    with pytest.raises(InputError, match="mean wind speed"):
        wind_class(mean)


def test_derivatives_match_differences():
    check_grads(jax.jit(root_loads), (BLADE,), order=1)


def test_the_worked_example_of_a_12_kw_turbine():
    """The published results of source 3, in kN and kN m. Its yaw is driven at 5° a second."""
    speed = 178 * np.pi / 30
    running = (13_600 / speed, speed, speed * 3.75 / 10.5, 250 * np.pi / 30)
    turbine = LoadInputs(3, 3.75, 20, 1.55, 68.45, 0.849, *running, 0.75, 77, 1.225, np.radians(5), 8730)
    published = {
        "normal_centrifugal_range": 21.54,
        "normal_edge_range": 0.85,
        "normal_flap_range": 1.62,
        "normal_thrust_range": 1.94,
        "normal_torque_range": 0.80,
        "normal_bending_range": 1.69,
        "yawing_flap": 1.03,
        "yawing_bending": 1.78,
        "max_thrust": 8.46,
        "max_speed_centrifugal": 21.25,
        "max_speed_bending": 0.54,
        "short_circuit_edge": 0.79,
        "short_circuit_torque": 1.46,
        "braking_edge": 3.46,
        "braking_torque": 9.46,
        "parked_flap": 8.67,
        "parked_thrust": 13.88,
    }
    found = root_loads(turbine) | shaft_loads(turbine, 200, 0.12)
    # Its mean wind is that of class I, whose gust is 70 m/s, although it takes a stronger gust.
    found["max_thrust"] = shaft_loads(turbine._replace(extreme_wind=70), 200, 0.12)["max_thrust"]
    assert {name: float(found[name]) / 1000 for name in published} == pytest.approx(published, abs=0.007)


def test_two_blades_double_the_gyroscopic_moment_on_the_shaft():
    """Summed over a turn of two opposite blades, 2 ω Ω I cos²(azimuth) peaks at twice its mean."""
    weightless = BLADE._replace(design_torque=0.0, yaw_rate=1.0)
    two, three = (float(shaft_loads(weightless._replace(blades=n), 0, 0)["yawing_bending"]) for n in (2, 3))
    azimuth = np.linspace(0, 2 * np.pi, 361)[:, None]
    for blades, found in ((2, two), (3, three)):
        shares = np.cos(azimuth + 2 * np.pi * np.arange(blades) / blades) ** 2
        assert found == pytest.approx(2 * BLADE.design_speed * BLADE.blade_inertia * shares.sum(axis=1).max())
