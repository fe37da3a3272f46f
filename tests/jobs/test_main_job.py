"""The shipped reference problem as it stands: the design, its rivals and its headline, and `screen`."""

import numpy as np
import pandas as pd
import pytest
from compilations import compilations

import swtopt
from studies.five_conditions import gains
from swtopt.disciplines.energy.in_conditions import energies, in_conditions
from swtopt.formats.aerofoil.catalogue import catalogue, in_tunnel
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.resources import packaged
from swtopt.runtime.stages import drop_compiled

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def problem():
    return swtopt.load_problem(packaged("problems") / "reference-site.toml").changed({"simulation.seeds": 2})


@pytest.fixture(scope="module")
def from_nothing(problem):
    """The result, and what was compiled for it."""
    drop_compiled()
    with compilations() as compiled:
        return swtopt.run_design(problem), compiled


@pytest.fixture(scope="module")
def result(from_nothing):
    return from_nothing[0]


def mean_energy(basis, turbine, life, **changes):
    return energies(basis, in_conditions(turbine, life.conditions, computed=True), **changes) @ life.shares


def test_a_design_compiles_each_large_stage_once_or_twice(from_nothing):
    """BEM has two sizes of polar table: the optimiser's and the whole."""
    _, compiled = from_nothing
    assert compiled["lift_and_drag_values"] == compiled["advance_values"] == compiled["loads_gradient"] == 1
    assert 1 <= compiled["inflow_roots_values"] <= 2 and compiled.total() <= 190


def test_another_size_or_limit_compiles_next_to_nothing(result, problem):
    def with_gradients(one):
        built = swtopt.build_problem(one, outputs=[])
        built.setup()
        built.run_model()
        built.compute_totals()

    with_gradients(problem)  # a design leaves out those of the limits that are far from active
    with compilations() as compiled:
        with_gradients(problem.changed({"rotor.tip_radius": 2.6, "rotor.blades": 2, "limits.min_thickness": 0.11}))
    assert compiled.total() <= 3, compiled


def test_the_default_problems_derivatives_hold_away_from_its_start(problem):
    built = swtopt.build_problem(problem, outputs=[])
    built.setup(mode="rev")
    built.final_setup()
    random = np.random.default_rng(0)
    for name in built.model.get_design_vars():
        built.set_val(name, built.get_val(name) * random.uniform(0.97, 1.03, built.get_val(name).shape))
    built.run_model()
    checks = built.check_totals(out_stream=None, form="central", step=1e-7, step_calc="abs", driver_scaling=True)
    for pair, check in checks.items():
        exact, differences = check["J_rev"], check["J_fd"]
        np.testing.assert_allclose(exact, differences, atol=1e-3 * np.abs(differences).max() + 1e-5, err_msg=str(pair))


def test_every_rotor_holds_and_lasts(result):
    assert result.converged and len(result.rotors) == 3
    for rotor in result.shown_rotors:
        assert rotor.disciplines["structure"].reserve >= 1 and rotor.disciplines["fatigue"].life >= 20


def test_no_rotor_has_more_area_mass_or_noise_than_the_baseline(result):
    def costs(rotor):
        return np.array(
            [rotor.planform, rotor.disciplines["structure"].blade_mass, rotor.disciplines["noise"].sound_power]
        )

    for rotor in result.shown_rotors[1:]:
        assert np.all(costs(rotor) <= costs(result.rotors[0]) * (1 + 1e-4)), rotor.name
    finding, trade_off = result.page().opening.reasons
    assert "in blade mass" in finding and "dB(A) in noise" in finding and "peak L/D" in trade_off
    assert f"{result.by_folder[result.recommended].name} is expected to yield" in finding
    assert result.recommended == "." or finding.startswith("Of the existing aerofoils"), "the reason for the advice"


def test_the_optimisers_gain_survives_the_check_and_beats_both_rivals(result):
    design = result.rotors[2].expected
    assert result.predicted_gain == pytest.approx(result.expected_gain.value, abs=0.0025)
    assert design.energy > max(result.rotors[1].expected.energy, result.catalogue.expected.energy)
    assert design.gain.value >= 0.01 and next(one for one in design.conditions if "Rough" in one.name).gain > 0


def test_the_tips_twist_has_no_hook(result):
    for rotor in result.shown_rotors:
        last_of_the_span = np.interp([3.2, 3.3], rotor.blade.radius, rotor.blade.twist)
        assert np.ptp(last_of_the_span) < 1


def test_the_front_stands_beside_the_design_with_its_figure_and_data(result, tmp_path):
    front = result.front
    peaks, bands = ([getattr(one, f"{kind}_lift_to_drag") for one in front.points] for kind in ("peak", "band"))
    assert np.all(np.diff(peaks) > 0) and np.all(np.diff(bands) < 0) and front.chosen in front.tied
    assert [one.role for one in front.placed] == ["baseline", "catalogue", "design"]
    assert max(one.band_lift_to_drag for one in front.placed) < bands[0]
    assert np.ptp([one.lift_coefficient for one in front.points + front.placed]) < 0.005
    assert front.points[0].reynolds == pytest.approx(result.by_folder["."].aerofoil.reynolds, rel=0.03)
    table, answer = result.headline()
    assert len(table.rows) <= 9 and "worth giving up" in answer and "at Re " in answer
    assert result.named_figures["the-trade-off"].axes[2].get_aspect() == 1
    result.save(tmp_path / "r")
    data = pd.read_csv(tmp_path / "r/figures/the-trade-off.csv")
    assert list(data[data["name"] == "Pareto front"].query("panel == 1")["y"]) == pytest.approx(bands)
    assert set(data[data["name"] == "SG6043"]["panel"]) == {1, 2, 3, 4}
    assert (tmp_path / "r/figures/the-trade-off.svg").exists()


def test_no_other_torque_gain_serves_the_baseline_better(result, problem):
    basis, baseline = DesignBasis(problem), result.turbines["baseline"]
    own, *others = (
        mean_energy(basis, baseline, basis.design_life(), torque_gain=factor * baseline.torque_gain)
        for factor in (1, 0.9, 1.1)
    )
    assert own > max(others) and result.setting_gain > 0


def test_the_optimisers_quick_years_give_the_whole_years_gain(result, problem):
    basis = DesignBasis(problem)
    rival, design = (
        mean_energy(basis, result.turbines[name], basis.design_life(), quick=False)
        for name in ("optimised-baseline", ".")
    )
    assert result.stages[-1].value / result.baseline_stages[-1].value == pytest.approx(design / rival, abs=1e-3)


def test_the_design_gains_in_all_five_conditions_by_the_plain_network(result):
    found = gains(result.rotor, range(5001, 5003))
    assert min(found.values()) >= 0.007


def test_the_headline_has_its_interval_chance_parts_and_credit(result, tmp_path):
    gain, parts = result.expected_gain, result.rotors[2].expected.parts
    assert gain.low < gain.value < gain.high and 0.5 < gain.chance < 1
    assert parts.setting + parts.blade + parts.aerofoil == pytest.approx(gain.value)
    assert result.catalogue.role == "catalogue"
    result.save(tmp_path / "r")
    back, report = swtopt.load_result(tmp_path / "r"), (tmp_path / "r/report.html").read_text(encoding="utf-8")
    assert back.page().answer == result.page().answer and "90 % interval" in result.page().answer
    assert ("not worth its risk" in report) != result.over_existing.worthwhile and "UIUC" in report
    assert isinstance(back.rotor.polar_source, swtopt.CalibratedPolars) and "catalogue" in back.turbines


def test_the_catalogues_names_find_its_shapes():
    names, shapes, _ = catalogue()
    assert len(names) > 2100 and in_tunnel("SG6043") and not in_tunnel("goe496")
    for at in np.random.default_rng(0).choice(np.flatnonzero(~np.char.startswith(names, "naca")), 20):
        assert swtopt.read_aerofoil(str(names[at]).upper()).cst == pytest.approx(shapes[at])


def test_screen_ranks_within_the_limits(problem, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = swtopt.screen(problem.changed({"simulation.duration": 120.0}), ["naca0006"], finalists=2)
    assert list(tmp_path.iterdir()) == [] and found.ranked > 2000
    first, second = found.aerofoils
    assert first.gain.low < first.gain.value >= second.gain.value and min(first.thickness, second.thickness) >= 0.099
    assert any("NACA 0006 is left out: limits.min_thickness" in text for text in found.warnings)
    found.save(tmp_path / "r")
    assert swtopt.load_rotor(tmp_path / "r" / first.folder).aerofoils[0].name == first.name


def test_limits_that_no_aerofoil_meets_name_the_nearest_miss(problem):
    listed = {"catalogue": False, "aerofoils": ["naca4412", "naca4415"]}
    with pytest.raises(swtopt.InputError, match=r"nearest is NACA 4415: limits.min_thickness is 0.16, and it has 0.15"):
        swtopt.screen(problem.changed({"screen": listed, "limits.min_thickness": 0.16}))
