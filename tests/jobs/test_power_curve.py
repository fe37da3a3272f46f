import pytest

from swtopt import (
    Battery,
    Induction,
    InputError,
    Inverter,
    Protection,
    compare,
    performance,
    power_curve,
    run_design,
    save_rotor,
    size_rotor,
)
from swtopt.disciplines.schema import load_problem
from swtopt.runtime.resources import packaged

pytestmark = pytest.mark.slow
BATTERY = Battery(0.8, 0.8149, 48.0, 0.0)


def test_the_command_gives_points_that_balance(swtopt, reference_rotor, tmp_path):
    file = save_rotor(
        reference_rotor._replace(generator=BATTERY, protection=Protection("brake", brake_rpm=400)), tmp_path / "r"
    )
    data = swtopt("power-curve", file, "--mean-wind", 6, "--out", tmp_path / "out", "--json").data
    point = next(point for point in data["points"] if point["wind_speed"] == 7)
    assert performance(reference_rotor, 7.0, point["rpm"]).torque == pytest.approx(7.5 * (point["rpm"] - 60), rel=2e-3)
    assert point["current"] == pytest.approx((0.8 * point["rpm"] - 48) / 0.8149)
    assert data["mean_wind"] == pytest.approx(6) and data["yearly_energy"] == data["energy_budget"]["terminals"]
    assert data["max_rpm"] < data["load_loss_rpm"] == 400 < data["points"][-1]["runaway_rpm"]
    assert "Betz" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "kWh a year" in swtopt("power-curve", file).stdout


def test_a_small_rotor_is_told_of_its_low_reynolds_number_and_of_what_the_interval_covers():
    small = size_rotor(100, 8, strength=False, inertia=0.1).rotor
    result = power_curve(small._replace(generator=Induction(600.0, 300.0)))
    assert any("below Re 150,000" in text for text in result.warnings)
    assert any("in stall, and no other error" in str(block) for block in result.headline())


def test_a_generator_that_never_cuts_in_is_refused(reference_rotor):
    with pytest.raises(InputError, match=r"never brings.*Raise generator.volts_per_rpm"):
        power_curve(reference_rotor._replace(generator=BATTERY._replace(volts_per_rpm=0.02)))


@pytest.mark.parametrize(
    ("generator", "finding", "mend"),
    [
        (BATTERY._replace(volts_per_rpm=0.12), "cut-in only in", "Raise generator.volts_per_rpm"),
        (BATTERY._replace(volts_per_rpm=2.5), "holds it stalled", "Lower generator.volts_per_rpm"),
        (BATTERY._replace(resistance=60.0), "running away", "Lower generator.resistance"),
        (BATTERY._replace(volts_per_rpm=0.4), "its tips reach", "Furl earlier"),
        (Induction(100.0, 800.0), "running away", "Raise generator.rated_power"),
    ],
)
def test_a_mismatch_names_the_number_to_change(reference_rotor, generator, finding, mend):
    warning = power_curve(reference_rotor._replace(generator=generator)).warnings[0]
    assert finding in warning and mend in warning


def test_a_brake_below_the_running_speed_is_told(reference_rotor):
    turbine = reference_rotor._replace(generator=BATTERY, protection=Protection("brake", brake_rpm=100))
    assert "it trips (protection.brake_rpm)" in " ".join(power_curve(turbine).warnings)


def test_an_overall_cp_above_every_tested_turbine_is_told(reference_rotor):
    lossy = power_curve(reference_rotor._replace(generator=BATTERY._replace(rectifier_drop=4.0)))
    assert "tested" not in " ".join(lossy.warnings)
    assert "tested" not in " ".join(power_curve(reference_rotor._replace(torque_gain=1.7)).warnings), "the default"
    efficient = reference_rotor._replace(generator=Inverter(1.7, efficiency=0.9))
    assert "above that of all 16" in power_curve(efficient).warnings[-1]


def test_rotors_are_compared_on_the_problems_generator_over_the_year(reference_rotor, reference_problem):
    battery = {"kind": "battery", "volts_per_rpm": 0.8, "resistance": 0.8149, "battery_voltage": 48}
    problem = reference_problem.changed({"generator": battery, "simulation": {"seeds": 2, "duration": 60, "grid": 3}})
    result = compare([reference_rotor, reference_rotor._replace(generator=BATTERY)], problem)
    with_drop, without = result.rotors
    assert result.simulation.gain_in == "yearly_energy" and with_drop.generator == battery
    assert without.gain.value == pytest.approx(without.simulated_year.energy / with_drop.simulated_year.energy - 1)
    assert without.gain.value > 0


def shipped(name, **changes):
    quick = {"simulation": {"seeds": 2, "duration": 60, "grid": 3}, "aerofoil.xfoil_check": False}
    quick |= {"screen.catalogue": False, "objective.maximise": "yearly_energy"}
    return load_problem(packaged("problems") / f"{name}.toml").changed(quick | changes)


def years_with_other_settings(result):
    glauert = result.turbines["baseline"]
    others = [glauert._replace(generator=glauert.generator.scaled(by)) for by in (0.95, 1.05)]
    return [power_curve(other, result.problem).year for other in others]


def test_the_battery_charger_gains_over_the_best_glauert_blade(tmp_path):
    result = run_design(shipped("battery-charger"))
    baseline, _, design = (rotor.disciplines["energy"].yearly_energy for rotor in result.rotors)
    assert result.converged and result.gain.total.low > 0 and design > 1.01 * baseline
    assert result.stages[-1].value == pytest.approx(design, rel=2e-3)
    assert all(year.yearly_energy < baseline for year in years_with_other_settings(result))
    result.save(tmp_path / "r")
    assert power_curve(tmp_path / "r").yearly_energy == pytest.approx(design, rel=2e-3)


def test_a_stall_regulated_rotor_runs_as_fast_as_its_generator_can_hold():
    result = run_design(
        shipped("stall-regulated", **{"variables.free": ["generator"], "limits": {"max_generator_load": 0.8}})
    )
    baseline, (slower, faster) = result.rotors[0].disciplines["energy"], years_with_other_settings(result)
    assert result.converged and baseline.generator_load == pytest.approx(0.8, abs=0.005)
    assert slower.yearly_energy < baseline.yearly_energy and faster.generator_load > 0.81
    gearing = result.rotor.generator.synchronous_rpm / result.problem.generator.synchronous_rpm
    change = f"Gear the generator so that the rotor turns at {100 * gearing:.0f} % of its present speed."
    assert change in result.advice.detail and change in result.sheets[result.recommended].html()
    assert [one.role for one in result.shown_rotors] == ["baseline", "design"], "the optimised baseline is its twin"
