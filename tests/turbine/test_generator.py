"""A generator of the user's own, in every model that has a generator."""

from typing import NamedTuple

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.optimize import brentq

from swtopt.errors import InputError
from swtopt.jobs.rotor.physics import simulate, simulate_seeds
from swtopt.rotor.bem import solve_points
from swtopt.rotor.dynamics import Control
from swtopt.rotor.fixed_speed import DesignWind
from swtopt.rotor.free_speed import free_speed_response
from swtopt.rotor.load import load_curve
from swtopt.rotor.stations import on_own_stations
from swtopt.runtime.numerics import maximum
from swtopt.turbine.control import settled_tip_speed_ratio
from swtopt.turbine.generator import SquareLaw, TorqueTable
from swtopt.turbine.starting import start_up
from swtopt.turbine.turbine import Turbine
from swtopt.wind.air import Air
from swtopt.wind.synthesis import kaimal_field

WIND, RADIUS = 5.0, 3.3
DESIGN_SPEED = 5.5 * WIND / RADIUS


class Linear(NamedTuple):
    slope: float
    cut_in: float

    def torque(self, speed):
        return self.slope * maximum(speed - self.cut_in, 0)

    def power(self, speed):
        return self.torque(speed) * speed


def air_torque(rotor, speed):
    return solve_points(on_own_stations(rotor), WIND, speed * 30 / np.pi).torque


def holding(rotor, exponent):
    """The linear generator that holds the design speed, where its torque goes with this power of the speed."""
    return Linear(exponent * float(air_torque(rotor, DESIGN_SPEED)) / DESIGN_SPEED, DESIGN_SPEED * (1 - 1 / exponent))


@pytest.mark.parametrize(
    ("generator", "expected"),
    [
        (SquareLaw(3.0), (2, 2)),
        (Linear(40.0, 6.0), (8 / (8 - 6), 0)),
        (TorqueTable(np.array([4, 12]) * 30 / np.pi, np.array([4.0, 12.0]) ** 3), (3, 6)),
    ],
    ids=["square", "linear", "cubic"],
)
def test_load_curve_is_the_closed_form(generator, expected):
    np.testing.assert_allclose(load_curve(generator, 8.0), expected, atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("initial_rpm", [None, 50.0])
def test_it_settles_where_the_steady_torque_balances_it(rotor, initial_rpm):
    generator = Linear(30.0, 6.0)
    speed = brentq(lambda at: air_torque(rotor, at) - 30 * (at - 6), 7, 14)
    assert speed > 1.1 * DESIGN_SPEED  # so that the rotor's own gain would not pass
    assert settled_tip_speed_ratio(on_own_stations(rotor), generator, WIND, Air()) == pytest.approx(
        speed * RADIUS / WIND, rel=1e-3
    )
    steady = kaimal_field(WIND, 0.0, RADIUS, 15, shear=0.0, duration=120)
    series = simulate(Turbine.of(rotor, generator=generator), steady, control=Control(initial_rpm=initial_rpm)).series
    assert series.rpm[-1] == pytest.approx(speed * 30 / np.pi, rel=1e-3)
    assert series.generator_power[-1] == pytest.approx(30 * (speed - 6) * speed, rel=3e-3)


@pytest.mark.slow
@pytest.mark.parametrize("exponent", [1.2, 4.0, 10.0])
def test_its_predicted_band_and_power_are_the_simulated_ones(rotor, exponent):
    """In strong gusts this generator skews the band, and the prediction is symmetric, so only the width is held."""
    generator = holding(rotor, exponent)
    for turbulence in (0.1, 0.2):
        field = kaimal_field(WIND, turbulence, RADIUS, 15, range(4), shear=0.2)
        for inertia in (40.0, 500.0):
            turbine = Turbine.of(rotor, generator=generator, inertia=inertia)
            runs = [run.statistics() for run in simulate_seeds(turbine, field)]
            found = free_speed_response(
                turbine.rotor, load_curve(generator, DESIGN_SPEED), DesignWind(WIND, turbulence, shear=0.2), 5.5
            )
            band = np.mean([run.alpha_band for run in runs], axis=0)
            assert float(found.band_high - found.band_low) == pytest.approx(band[1] - band[0], abs=0.5)
            if turbulence == 0.1:
                np.testing.assert_allclose([found.band_low, found.band_high], band, atol=0.15)
            assert float(found.cp) == pytest.approx(np.mean([run.cp_energy for run in runs]), rel=0.02)


@pytest.mark.slow
def test_it_slows_the_start_as_a_quadrature_says(rotor):
    speed = np.linspace(0, WIND / RADIUS, 401)
    torque, times = air_torque(rotor, speed), []
    for slope in (0.0, 8.0):
        times.append(simpson(rotor.inertia / (torque - slope * np.maximum(speed - 0.4, 0)), x=speed))
        assert float(start_up(on_own_stations(rotor), Linear(slope, 0.4), WIND).time) == pytest.approx(
            times[-1], rel=2e-3
        )
    assert times[1] > 1.15 * times[0]
    assert start_up(rotor, Linear(100.0, 0.4), WIND).time == np.inf


def test_a_start_without_inertia_is_refused(rotor):
    with pytest.raises(InputError, match="Give it `inertia`, in kg m²"):
        start_up(rotor._replace(inertia=None), SquareLaw(1.0), WIND)
