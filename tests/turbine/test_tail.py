"""A tail that yields to thrust."""

import numpy as np
import pytest

import swtopt
from swtopt.rotor.furling import Furling

CHARGER = {"kind": "battery", "volts_per_rpm": 0.115, "resistance": 0.6, "battery_voltage": 24.0}


def turbine(width=1.0, **protection):
    blade = [0.2, 0.6, 1.0, 1.2], width * np.array([0.15, 0.1, 0.07, 0.06]), [12, 5, 2, 1]
    machine = {"generator": CHARGER, "protection": {"kind": "furling"} | protection}
    return swtopt.make_rotor(*blade, "naca4412", inertia=0.6, hub_height=12.0, **machine)


def steady(rotor, winds):
    points = swtopt.power_curve(rotor, wind=winds).points
    return np.array([one.yaw for one in points]), swtopt.performance(rotor, winds, [one.rpm for one in points]).thrust


@pytest.mark.slow
def test_each_blade_starts_to_furl_where_it_has_that_thrust():
    winds, starts = np.arange(6, 13, 0.05), []
    for width in (1.0, 1.4):
        yaw, thrust = steady(turbine(width, furl_thrust=150.0), winds)
        first = np.argmax(yaw > 0)
        assert thrust[first - 1] < 150 < thrust[first - 1] * 1.015
        starts.append(winds[first])
    assert starts[1] < starts[0] - 0.5


@pytest.mark.slow
def test_it_is_saved_and_simulates_as_the_same_tail_by_wind(tmp_path):
    by_wind = turbine(furl_wind=9.0)
    (thrust,) = steady(by_wind, [9.0])[1]
    swtopt.save_rotor(turbine(furl_thrust=float(thrust)), tmp_path / "rotor")
    by_thrust = swtopt.load_rotor(tmp_path / "rotor")
    assert by_thrust.protection.furl_thrust == pytest.approx(thrust) and by_thrust.protection.furl_wind is None
    powers = [swtopt.run_simulation(one, wind=11.0, duration=40).mean_power for one in (by_wind, by_thrust)]
    assert powers[1] == pytest.approx(powers[0], rel=1e-3)


def test_a_wind_and_a_thrust_together_are_refused():
    with pytest.raises(swtopt.InputError, match="furl_thrust in place of furl_wind"):
        turbine(furl_wind=10.0, furl_thrust=150.0)


def test_such_a_tail_gives_no_angle_without_its_rotor():
    with pytest.raises(swtopt.InputError, match="needs its rotor"):
        Furling.beyond(1.0, 1.0)._replace(thrust=150.0).angle(5.0)
