import json
import re
from pathlib import Path

import jax
import pytest

from swtopt import load_problem, run_design
from swtopt.runtime.resources import packaged

pytestmark = pytest.mark.slow

REFERENCE = packaged("problems") / "reference-site.toml"
PLAIN = Path(__file__).parents[1] / "fixtures/plain-reference.toml"
NAME = "_<script>alert(1)</script> $x^$"


def problem_file(folder, *changes, seeds=2):
    text = PLAIN.read_text(encoding="utf-8")
    for old, new in changes:
        text, count = re.subn(rf"(?m)^{old} = .*$", f"{old} = {new}", text, count=1)
        assert count
    (folder / "problem.toml").write_text(f"{text}\n[simulation]\nseeds = {seeds}\n", encoding="utf-8")
    return folder / "problem.toml"


@pytest.fixture(scope="module")
def main_job(swtopt, tmp_path_factory):
    folder = tmp_path_factory.mktemp("main")
    problem = problem_file(folder, ("name", json.dumps(NAME)), seeds=6)
    result = swtopt("design", problem, "--out", folder / "r", "--json")
    assert result.dropped_code
    return folder / "r", result.data


def test_main_job_converges_within_its_limits_and_beats_both_baselines(main_job):
    folder, data = main_job
    assert json.loads((folder / "result.json").read_text()) == data
    assert data["converged"] and data["format"] == 1 and data["versions"]["openmdao"]
    assert all(limit["met"] for limit in data["constraints"])
    baseline, rival, design = data["rotors"]
    assert baseline["turbulent_cp"] < rival["turbulent_cp"] < design["turbulent_cp"]
    total = data["gain"]["total"]
    assert 0.015 <= total["low"] < total["value"] < total["high"]
    assert total["value"] == pytest.approx(data["gain"]["blade"]["value"] + data["gain"]["aerofoil"]["value"])
    assert design["planform"] <= 0.85 and design["aerofoil"]["thickness"] >= 0.1


def test_a_stage_in_simulated_wind_improves_on_the_quick_model_there(swtopt, tmp_path):
    problem = problem_file(tmp_path, ("maximise", '["turbulent_cp", "simulated_cp"]'), seeds=6)
    data = swtopt("design", problem, "--out", tmp_path / "r", "--json").data
    simulated = data["stages"][-1]
    assert data["converged"] and all(limit["met"] for limit in data["constraints"])
    assert simulated["objective"] == "simulated_cp" and simulated["value"] > simulated["history"]["objective"][0]
    assert data["gain"]["total"]["low"] >= 0.015


def test_written_rotor_gives_the_reported_cp_and_holds_its_speed(swtopt, main_job):
    folder, data = main_job
    design = data["rotors"][2]
    (point,) = swtopt("performance", folder, "--wind", 5, "--tsr", design["tip_speed_ratio"], "--json").data["points"]
    assert point["cp"] == pytest.approx(design["steady_cp"], rel=1e-5)
    assert point["torque"] == pytest.approx(design["torque_gain"] * (point["rpm"] * 3.14159265 / 30) ** 2, rel=1e-5)


def test_report_stands_alone_and_keeps_names_as_text(main_job):
    html = (main_job[0] / "report.html").read_text(encoding="utf-8")
    assert "<script" not in html and "&lt;script&gt;" in html
    assert set(re.findall(r'(?:src|href)="(\w+):', html)) == {"data"}


def test_existing_result_needs_force(swtopt, main_job):
    assert "--force" in swtopt("design", REFERENCE, "--out", main_job[0], status=2).stderr


def test_unconverged_run_keeps_its_best_design_and_says_so(swtopt, tmp_path):
    problem = problem_file(tmp_path, ("max_iterations", 2))
    assert not swtopt("design", problem, "--out", tmp_path / "r", "--json", status=1).data["converged"]
    assert "did not converge" in (tmp_path / "r/report.html").read_text(encoding="utf-8")
    assert (tmp_path / "r/aerofoil.dat").exists()


def test_unknown_aerofoil_and_interruption_leave_nothing(swtopt, tmp_path, monkeypatch):
    problem = problem_file(tmp_path, ("aerofoil", '"sg6034"'))
    assert "sg6043" in swtopt("design", problem, "--out", tmp_path / "r", status=2).stderr

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("swtopt.run_design", interrupt)
    swtopt("design", REFERENCE, "--out", tmp_path / "r", status=130)
    assert list(tmp_path.iterdir()) == [problem]


def test_init_writes_a_problem_once(swtopt, tmp_path):
    swtopt("init", tmp_path / "site.toml", "--example", "reference-site")
    assert (tmp_path / "site.toml").read_bytes() == REFERENCE.read_bytes()
    assert "--force" in swtopt("init", tmp_path / "site.toml", status=2).stderr


def test_compare_takes_folders_files_and_names_and_repeats_the_designs_gain(swtopt, main_job, tmp_path):
    folder, designed = main_job
    sources = ("sg6043", folder / "baseline/rotor.toml", folder, folder / "aerofoil.dat")
    data = swtopt(
        "compare", *sources, "--problem", folder.parent / "problem.toml", "--out", tmp_path / "c", "--json"
    ).data
    _, same, design, bare = data["rotors"]
    assert abs(same["gain"]["value"]) < 1e-4
    assert design["gain"]["value"] == pytest.approx(designed["gain"]["total"]["value"], abs=1e-3)
    assert bare["tip_speed_ratio"] > 5.5 and design["over_turbulence"]["turbulence"][-1] == 0.3
    assert "<script" not in (tmp_path / "c/report.html").read_text(encoding="utf-8")


def test_other_physical_values_compile_nothing(main_job):
    site = {"wind_speed": 6.0, "turbulence": 0.2, "shear": 0.1, "ncrit": 7, "density": 1.1, "coverage": 0.8}
    rotor = {"tip_radius": 3.5, "hub_radius": 0.5, "hub_height": 20, "inertia": 150, "tip_speed_ratio": 6}
    others = {"structure.material": "timber", "operation.cut_in": 3, "limits.min_thickness": 0.11}
    quick = {"optimiser.max_iterations": 2, "simulation.seeds": 2, "aerofoil.xfoil_check": False}
    problem = load_problem(PLAIN).changed({"site": site, "rotor": rotor} | others | quick)
    compiled = []

    def listen(event, _, fun_name="", **__):
        compiled.extend([fun_name] * event.endswith("backend_compile_duration"))

    jax.monitoring.register_event_duration_secs_listener(listen)
    try:
        assert run_design(problem).summary["rotors"][0]["tip_radius"] == 3.5
    finally:
        jax.monitoring.unregister_event_duration_listener(listen)
    assert compiled == []
