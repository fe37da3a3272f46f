import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from swtopt.aerofoil.polar import Polar
from swtopt.aerofoil.tabulate import table_from_polars
from swtopt.rotor.bem import solve_points
from swtopt.rotor.fixed_speed import DesignWind, fixed_speed_band, fixed_speed_response
from swtopt.rotor.glauert import glauert_blade, optimum_flow
from swtopt.rotor.kinematics import rpm_at
from swtopt.wind.band import wind_band


def test_induction_solves_glauerts_cubic():
    ratio = np.array([0.3, 1, 4, 9])
    flow = optimum_flow(ratio)
    a, swirl = 1 - flow.axial, flow.tangential / ratio - 1
    np.testing.assert_allclose(16 * a**3 - 24 * a**2 + a * (9 - 3 * ratio**2) - 1 + ratio**2, 0, atol=1e-12)
    np.testing.assert_allclose(swirl, (1 - 3 * a) / (4 * a - 1), atol=1e-12)


def test_blade_works_at_its_design_angle_in_bem(rotor):
    alpha = np.arange(-10, 16.0)
    table = table_from_polars([Polar(None, alpha, 0.8 + 0.1 * alpha, np.full(26, 1e-6))])
    blade = glauert_blade(rotor.radius, 3, 5.5, 4.0, 1.2, 1e-6)
    result = solve_points(rotor._replace(chord=blade.chord, twist=blade.twist, polars=table), 5.0, rpm_at(5.5, 5, 3.3))
    np.testing.assert_allclose(result.sections.alpha[1:-1], 4, atol=1e-4)


def test_reference_turbine_has_the_papers_reynolds_number_and_band(rotor):
    reynolds = glauert_blade(rotor.radius, 3, 5.5, 1.0, 1.2, 0.012).reynolds
    middle = (rotor.radius > 0.35 * 3.3) & (rotor.radius < 0.75 * 3.3)
    assert reynolds[middle].min() > 2.6e5 and 3e5 < reynolds[middle].max() < 3.2e5
    assert wind_band(5.0, 0.25, 0.9) == pytest.approx((2.9, 7.1), abs=0.05)
    assert fixed_speed_band(0.75 * 5.5, 0.25, 0.9) == pytest.approx((-3.8, 3.7), abs=0.1)


def test_weighted_cp_is_the_integral_over_the_band(rotor):
    winds = np.linspace(*map(float, wind_band(5.0, 0.25, 0.9)), 201)
    power = solve_points(rotor, winds, rpm_at(5.5, 5, 3.3)).power
    available = quad(lambda u: norm.pdf(u, 5, 1.25) * 1.225 / 2 * np.pi * 3.3**2 * u**3, winds[0], winds[-1])[0]
    expected = np.trapezoid(power * norm.pdf(winds, 5, 1.25), winds) / available
    assert fixed_speed_response(rotor, DesignWind(5.0, 0.25), 5.5).cp == pytest.approx(expected, rel=1e-3)
