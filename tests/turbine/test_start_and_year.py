import numpy as np
import pytest
from scipy.special import gamma, gammainc

from swtopt.aerofoil.polar import Polar
from swtopt.aerofoil.tabulate import table_from_polars
from swtopt.disciplines.start import StartFigures
from swtopt.jobs.rotor.physics import simulate
from swtopt.rotor.bem import solve_points
from swtopt.rotor.dynamics import Control
from swtopt.rotor.kinematics import rpm_at
from swtopt.turbine.climate import Climate
from swtopt.turbine.generator import SquareLaw
from swtopt.turbine.starting import start_up
from swtopt.turbine.yearly import Operation, power_curve
from swtopt.wind.air import air_at
from swtopt.wind.synthesis import kaimal_field


def start(rotor, *conditions):
    return start_up(rotor, SquareLaw(rotor.torque_gain), *conditions)


@pytest.mark.parametrize(("inertia", "friction"), [(100.0, 0.0), (30.0, 6.0)])
def test_start_time_is_that_of_a_simulation_from_rest(rotor, inertia, friction):
    rotor, steady = rotor._replace(inertia=inertia), kaimal_field(5.0, 0.0, 3.3, 15, shear=0.0)
    run = simulate(rotor, steady, control=Control(initial_rpm=0.0, friction=friction))
    simulated = np.interp(rpm_at(1, 5, 3.3), run.series.rpm[:200], run.time[:200])
    assert float(start(rotor, 5.0, 0.0, friction).time) == pytest.approx(simulated, rel=0.05)


def test_lowest_wind_just_balances_the_resistance(rotor):
    lowest = float(start(rotor, 5.0, 4.0, 1.0).lowest_wind)
    assert solve_points(rotor, lowest, 0.0).torque == pytest.approx(5.0, rel=2e-3)


def test_a_rotor_that_never_starts_gets_a_plain_answer(rotor):
    held, backwards = start(rotor, 5.0, 50.0, 0.0), start(rotor._replace(pitch=-30.0), 5.0, 1.0, 0.0)
    assert held.time == np.inf and held.rate < 0 and 5 < held.lowest_wind < 12 and backwards.lowest_wind == np.inf
    (warning,) = StartFigures(wind_speed=5.0, torque=float(backwards.torque), lowest_wind=None, time=None).warnings()
    assert "never starts" in warning
    still = simulate(rotor, kaimal_field(5.0, 0.0, 3.3, 15), control=Control(initial_rpm=0.0, friction=50.0))
    assert not still.series.rpm.any()


@pytest.fixture(scope="module")
def constant_cp(rotor):
    """A rotor with one polar, so one Cp at its tip speed ratio; and its power over the wind cubed."""
    alpha = np.arange(-10, 15.0)
    plain = rotor._replace(polars=table_from_polars([Polar(None, alpha, 0.8 + 0.1 * alpha, np.full(25, 0.012))]))
    return plain, float(solve_points(plain, 1.0, rpm_at(5.5, 1.0, 3.3)).power)


def moment(order, low, high, shape=1.8, scale=6.0):
    """∫ U^order over a Weibull distribution."""
    return (
        scale**order
        * gamma(1 + order / shape)
        * np.diff(gammainc(1 + order / shape, (np.array([low, high]) / scale) ** shape))[0]
    )


def test_yearly_energy_is_the_closed_form_integral(constant_cp):
    rotor, cubic = constant_cp
    rated = 0.8 * cubic * 10**3
    curve = power_curve(rotor, 5.5, Operation(3.0, 22.0, rated, 1e3, 0.8), Climate(1.8, 6.0, 5.0, 0.0), cubic * 125)
    assert float(curve.yearly_energy) == pytest.approx(
        8.76 * (0.8 * cubic * moment(3, 3, 10) + rated * moment(0, 10, 22)), rel=2e-3
    )


def test_turbulence_adds_three_times_its_square(constant_cp):
    rotor, cubic = constant_cp
    climate = Climate(1.8, 6.0, 5.0, 0.2, np.array([[1.0, 30.0], [0.2, 6.0]]))
    curve = power_curve(
        rotor, 5.5, Operation(3.0, 20.0, max_tip_speed=1e3, efficiency=1.0), climate, cubic * 125 * 1.12 * 0.97
    )
    assert float(curve.yearly_energy) == pytest.approx(8.76 * cubic * 1.12 * 0.97 * moment(3, 3, 20), rel=1e-3)


def test_tip_speed_cap_holds_the_speed(constant_cp):
    rotor, cubic = constant_cp
    curve = power_curve(
        rotor, 5.5, Operation(max_tip_speed=44.0, efficiency=1.0), Climate(1.8, 6.0, 5.0, 0.0), cubic * 125
    )
    index = np.searchsorted(curve.wind_speed, 10.0)
    assert float(curve.steady_power[index]) == pytest.approx(
        solve_points(rotor, curve.wind_speed[index], rpm_at(5.5, 8, 3.3)).power, rel=0.01
    )


def test_air_is_the_standard_atmospheres():
    assert air_at() == pytest.approx((1.225, 1.4607e-5), rel=1e-4)
    assert air_at(2000).density == pytest.approx(1.0065, rel=1e-4) and air_at(0, 35).density == pytest.approx(
        1.1455, rel=1e-4
    )
