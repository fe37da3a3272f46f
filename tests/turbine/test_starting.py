import numpy as np
import pytest

from swtopt.disciplines.start import StartFigures
from swtopt.jobs.rotor.physics import simulate
from swtopt.rotor.bem import solve_points
from swtopt.rotor.dynamics import Control
from swtopt.rotor.kinematics import rpm_at
from swtopt.turbine.generator import SquareLaw
from swtopt.turbine.starting import start_up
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


def test_air_is_the_standard_atmospheres():
    assert air_at() == pytest.approx((1.225, 1.4607e-5), rel=1e-4)
    assert air_at(2000).density == pytest.approx(1.0065, rel=1e-4) and air_at(0, 35).density == pytest.approx(
        1.1455, rel=1e-4
    )
