from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from swtopt import Battery, Resistance
from swtopt.analysis.gains import gain
from swtopt.errors import InputError
from swtopt.formats.wind.bts import read_bts
from swtopt.jobs.rotor.physics import simulate, simulate_seeds
from swtopt.rotor.bem import solve_points
from swtopt.rotor.dynamics import Control
from swtopt.rotor.fixed_speed import DesignWind, fixed_speed_response
from swtopt.rotor.free_speed import free_speed_response
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.load import LoadCurve
from swtopt.rotor.stations import on_given_stations, on_own_stations
from swtopt.rotor.wake import lagged, wake_lags
from swtopt.turbine.control import gain_for_ratio, glauert_torque_table
from swtopt.wind.synthesis import kaimal_field

SQUARE = LoadCurve(2.0, 2.0)


def wind(turbulence, seed=1, tip_radius=3.3, hub_height=15, shear=0.2):
    return kaimal_field(5.0, turbulence, tip_radius, hub_height, seed, shear=shear)


@pytest.mark.parametrize("index", range(3))
def test_agrees_with_openfast(shared, openfast, reference_rotor, index):
    theirs = pd.read_csv(openfast / "turbulent-mended.csv").iloc[index]
    rotor = on_given_stations(reference_rotor._replace(inertia=float(theirs.inertia)))
    field = read_bts(shared / "validation/reference-rotor" / theirs.wind_file)
    ours = simulate(rotor, field).statistics()
    assert ours.mean_power == pytest.approx(theirs.mean_power, rel=0.005)
    assert ours.mean_rpm == pytest.approx(theirs.mean_rpm, rel=0.005)
    assert ours.alpha_band == pytest.approx([theirs.alpha_p05, theirs.alpha_p95], abs=0.15)
    assert simulate(rotor, field, step=0.05).statistics().mean_power == pytest.approx(ours.mean_power, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "changes", "control", "share", "degrees"),
    [
        ("battery", {"generator": Battery(0.8, 0.8149, 48.0, 0.0)}, Control(), 0.006, 0.2),
        ("yaw20", {}, Control(yaw=20.0), 0.02, 0.3),
    ],
)
def test_agrees_with_openfast_on_a_battery_and_in_yaw(
    shared, openfast, reference_rotor, case, changes, control, share, degrees
):
    theirs = pd.read_csv(openfast / "turbulent-mended.csv").set_index("case").loc[case]
    field = read_bts(shared / "validation/reference-rotor" / theirs.wind_file)
    ours = simulate(on_given_stations(reference_rotor._replace(**changes)), field, control=control).statistics()
    assert (ours.mean_power, ours.mean_rpm) == pytest.approx((theirs.mean_power, theirs.mean_rpm), rel=share)
    assert ours.alpha_band == pytest.approx([theirs.alpha_p05, theirs.alpha_p95], abs=degrees)


@pytest.mark.slow
def test_the_airs_work_goes_to_the_battery_the_losses_and_the_spin(openfast, reference_rotor):
    charger = reference_rotor._replace(generator=Battery(0.8, 0.8149, 48.0, 1.4), resistance=Resistance(friction=3.0))
    run = simulate(charger, read_bts(openfast / "ti25-start.bts"))
    speed, current = run.series.rpm * np.pi / 30, run.series.electrical_power / 48
    spent = np.trapezoid((48 + 1.4) * current + 0.8149 * current**2 + 3 * speed, run.time)
    work = np.trapezoid(run.series.torque * speed, run.time)
    assert spent + 100 / 2 * (speed[-1] ** 2 - speed[0] ** 2) == pytest.approx(work, rel=1e-3)


def test_time_series_follows_openfast(openfast, reference_rotor):
    theirs = pd.read_csv(openfast / "ti25-series.csv")
    ours = simulate(on_given_stations(reference_rotor), read_bts(openfast / "ti25-start.bts")).series
    for name, least in {"rpm": 0.999, "power": 0.98, "thrust": 0.99}.items():
        series = getattr(ours, name)[: len(theirs)]
        assert np.corrcoef(series, theirs[name])[0, 1] > least
        assert series[100:].mean() == pytest.approx(theirs[name][100:].mean(), rel=0.01)


def test_wake_filter_is_oyes_transfer_function():
    time, ratio = np.arange(0, 5, 0.25), 0.39 - 0.26 * 0.6**2
    drive = np.sin(time) ** 2
    _, expected, _ = signal.lsim(([0.6 * 1.3, 1], np.polymul([1.3, 1], [1.3 * ratio, 1])), drive, time)
    (weights, ratios), state = wake_lags(0.6), np.zeros(2)
    for index in range(1, len(time)):
        state = lagged(state, drive[index - 1], drive[index], 0.25 / (1.3 * ratios))
        assert float(weights @ state) == pytest.approx(expected[index], abs=1e-10)


def test_steady_wind_gives_the_steady_bem(rotor):
    still, steady = wind(0.0, shear=0.0), solve_points(on_own_stations(rotor), 5.0, [79.577, 120])
    free = simulate(rotor, still, control=Control(initial_rpm=50.0)).series
    assert free.rpm[-1] == pytest.approx(79.577, rel=1e-3) and free.power[-1] == pytest.approx(
        steady.power[0], rel=2e-3
    )
    held = simulate(rotor, still, control=Control(fixed_rpm=120.0)).statistics()
    assert held.mean_power == pytest.approx(steady.power[1], rel=2e-3)


@pytest.mark.slow
def test_papers_torque_table_holds_the_tip_speed_ratio(rotor):
    table = glauert_torque_table(rotor, 5.5, np.linspace(1, 12, 12))
    run = simulate(rotor._replace(torque_gain=None), wind(0.0, shear=0.0), control=Control(torque_table=table))
    assert run.series.rpm[-1] == pytest.approx(79.577, rel=0.005)


def test_energy_stored_at_the_start_is_not_counted(rotor):
    flywheel = rotor._replace(inertia=2e4)
    series = simulate(flywheel, wind(0.25), control=Control(initial_rpm=130.0)).series
    released = 2e4 / 2 * RPM**2 * (series.rpm[0] ** 2 - series.rpm[-1] ** 2)
    assert 0.1 * (series.generator_power.sum() - series.power.sum()) == pytest.approx(released, rel=1e-3)
    assert series.power.mean() < simulate(rotor, wind(0.25)).series.power.mean() < series.generator_power.mean()


@pytest.mark.parametrize("inertia", [0.01, 100.0, 5000.0])
def test_stays_finite_through_calm_and_reversed_wind(rotor, inertia):
    field = wind(0.6)
    field.velocity[2000:2300] = 0
    field.velocity[4000:4300, ..., 0] = -3
    series = simulate(rotor._replace(inertia=inertia), field).series
    assert all(np.isfinite(values).all() for values in series) and np.abs(series.rpm).max() < 350


@pytest.mark.slow
@pytest.mark.parametrize(
    ("radius", "height"), [(3.3, 15), *(pytest.param(*size, marks=pytest.mark.slow) for size in [(1.0, 8), (8.0, 24)])]
)
def test_predicted_band_is_the_simulated_one(rotor, radius, height):
    scale = radius / 3.3
    lengths = {name: scale * getattr(rotor, name) for name in ("radius", "chord", "hub_radius", "tip_radius")}
    scaled = rotor._replace(**lengths, hub_height=float(height))
    scaled = scaled._replace(torque_gain=gain_for_ratio(on_own_stations(scaled), 5.0, 5.5))
    for turbulence in (0.1, 0.3):
        field = wind(turbulence, range(4), radius, height)
        for inertia in (40, 500):
            tested = scaled._replace(inertia=inertia * scale**5)
            band = np.mean([run.statistics().alpha_band for run in simulate_seeds(tested, field)], axis=0)
            predicted = free_speed_response(
                on_own_stations(tested), SQUARE, DesignWind(5.0, turbulence, shear=0.2), 5.5
            )
            np.testing.assert_allclose([predicted.band_low, predicted.band_high], band, atol=0.5)


@pytest.mark.slow
def test_prediction_is_the_steady_cp_without_turbulence_and_falls_with_inertia(rotor):
    def cp(turbulence, inertia):
        wind = DesignWind(5.0, turbulence, shear=0.2)
        return float(free_speed_response(rotor._replace(inertia=inertia), SQUARE, wind, 5.5).cp)

    assert cp(0.0, 100.0) == pytest.approx(float(fixed_speed_response(rotor, DesignWind(5.0, 0.0), 5.5).cp), rel=1e-3)
    assert cp(0.25, 40.0) > cp(0.25, 500.0) > cp(0.25, 1e6)


def test_gain_interval_covers_the_truth_as_often_as_it_says():
    random, covered = np.random.default_rng(0), 0
    for _ in range(1000):
        base = random.normal(1400, 40, 8)
        found = gain(
            *([SimpleNamespace(mean_power=p) for p in power] for power in (1.03 * base + random.normal(0, 4, 8), base))
        )
        covered += found.low < 0.03 < found.high
    assert 930 < covered < 970


def test_rotor_larger_than_the_box_is_refused(rotor):
    with pytest.raises(InputError, match="does not fit in the wind box"):
        simulate(rotor, kaimal_field(5, 0.2, 2.0, 15, duration=20))
