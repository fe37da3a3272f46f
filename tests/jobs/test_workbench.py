from dataclasses import replace

import numpy as np
import pytest

import swtopt
from swtopt.aerofoil.behaviour import rough
from swtopt.page.looks import Shown, figures_table, unlike

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def bench():
    tables = {"aerofoil": {"solver": "calibrated"}, "protection": {"kind": "furling", "furl_wind": 10}}
    return swtopt.Workbench(problem=swtopt.Problem(rotor={"tip_radius": 1.2}, **tables))


def test_a_look_gives_what_the_whole_jobs_give_for_the_saved_rotor(bench, tmp_path):
    look = bench.look(chord=1.1 * bench.rotor.chord, pitch=1, setting=1.2, mean_wind=6, ti=0.2, rough_share=0.25)
    saved = swtopt.load_rotor(swtopt.save_rotor(look, tmp_path / "rotor"))
    assert saved.torque_gain == pytest.approx(1.2 * bench.rotor.torque_gain) and saved.pitch == 1
    (point,) = swtopt.performance_map(saved, 6, rpm=look.rpm).points
    assert point.cp == pytest.approx(look.cp, abs=1e-4)
    assert point.torque == pytest.approx(saved.generator.torque(look.rpm * np.pi / 30), rel=1e-3)
    clean, dirty = (
        swtopt.power_curve(one, bench.problem, mean_wind=6, ti=0.2).yearly_energy
        for one in (look.rotor, look.rotor.with_polars_from(rough(look.rotor.polar_source)))
    )
    assert dirty < clean and look.service_energy == pytest.approx(0.75 * clean + 0.25 * dirty)
    assert "<img" in look._repr_html_() and look.summary["strength"]["reserve"] == look.strength.reserve


def test_a_look_and_the_power_curve_take_another_mean_wind_alike(bench):
    problem = bench.problem.changed({"site.wind_speed": 7.0, "site.weibull_scale": 5.5, "site.calm_share": 0.1})
    own = swtopt.power_curve(bench.rotor, problem)
    same, windier = (swtopt.power_curve(bench.rotor, problem, mean_wind=wind) for wind in (own.mean_wind, 6))
    assert same.yearly_energy == pytest.approx(own.yearly_energy) and windier.mean_wind == pytest.approx(6)
    look = swtopt.Workbench(bench.rotor, problem).look(mean_wind=6)
    assert look.yearly_energy == pytest.approx(windier.yearly_energy)


@pytest.mark.parametrize("tail", [{"furl_wind": 10.0}, {"furl_wind": None, "yaw": ((10.0, 0.0), (20.0, 60.0))}])
def test_a_wider_blade_furls_at_the_thrust_of_the_given_rotor(bench, tail):
    given = bench.rotor._replace(protection=replace(bench.rotor.protection, **tail))
    own = swtopt.Workbench(given)
    wider = own.look(chord=1.3 * given.chord, setting=0.8).rotor
    assert own.look(pitch=0).service_energy == pytest.approx(own.look().service_energy)

    def thrust_at_furling(rotor):
        wind = rotor.protection.furling.wind_speed[0]
        (point,) = swtopt.power_curve(rotor, wind=[wind]).points
        return wind, swtopt.performance_map(rotor, wind, rpm=point.rpm).points[0].thrust

    (wind, thrust), (_, before) = thrust_at_furling(wider), thrust_at_furling(given)
    assert wind < 9.5 and thrust == pytest.approx(before, rel=2e-3)


def test_a_new_blade_says_that_its_generator_is_not_the_given_one():
    generator = {"kind": "battery", "volts_per_rpm": 0.2, "resistance": 0.6, "battery_voltage": 24}
    fixed = swtopt.Problem(rotor={"tip_radius": 1.2}, generator=generator)
    look = swtopt.Workbench(problem=fixed.changed({"variables.free": ["chord", "generator"]})).look()
    turns = f"with {100 * look.rotor.generator.volts_per_rpm / 0.2:.0f} % of their turns"
    assert any(turns in text for text in look.warnings)
    assert not any("turns" in text for text in swtopt.Workbench(problem=fixed).look().warnings)


def test_a_narrower_blade_does_not_hold_and_says_so(bench):
    assert bench.look().strength.reserve >= 1
    narrow = bench.look(chord=0.6 * bench.rotor.chord, setting=0.6)
    assert narrow.strength.reserve < 1 and narrow.headline()[-1].startswith("Do not build")
    assert "Do not build this blade" in swtopt.export_rotor(narrow, "workshop").contents["workshop.html"]
    assert "Do not build" not in swtopt.export_rotor(bench.look(), "workshop").contents["workshop.html"]


def test_the_page_gives_no_gain_between_rotors_of_different_size(bench):
    look = bench.look()
    larger = replace(look, rotor=look.rotor._replace(tip_radius=1.5))
    for other, alike in ((look, True), (larger, False)):
        rows = figures_table([Shown(look, "", "one"), Shown(other, "", "other")]).rows
        assert ("Gain in energy" in [row[0] for row in rows]) == alike != ("in diameter" in unlike([look, other]))


def test_another_aerofoil_keeps_the_thick_sections_that_carry_the_load(bench):
    look, index = bench.look(aerofoil="naca4412"), bench.rotor.aerofoil
    before, after = (np.array([one.aerofoils[at].thickness for at in index]) for one in (bench.rotor, look.rotor))
    assert before.max() > 0.13
    assert after == pytest.approx(np.maximum(before, 0.12), abs=2e-3)
    assert look.aerofoil.camber == pytest.approx(0.04, abs=2e-3)


def test_given_polars_have_no_rough_state_and_no_strength(reference_rotor):
    look = swtopt.Workbench(reference_rotor._replace(aerofoils=())).look()
    assert (look.strength, look.rough_share, look.surface.shape[1:]) == (None, 0, (2, 3))
    assert any("cannot be made rough" in text for text in look.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"chord": [0.1, 0.1]}, "22"), ({"chord": -np.ones(22)}, "more than 0"), ({"rough_share": 30}, "rough_share")],
)
def test_bad_changes_get_a_message(bench, changes, message):
    with pytest.raises(swtopt.InputError, match=message):
        bench.look(**changes)
