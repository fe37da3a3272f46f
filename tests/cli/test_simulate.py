import shutil

import pandas as pd
import pytest


def test_written_wind_repeats_the_run(swtopt, rotor_file, tmp_path):
    made = swtopt(
        "simulate", rotor_file, "--wind", 5, "--ti", "iec", "--seed", 3, "--out", tmp_path / "s", "--json"
    ).data
    read = swtopt("simulate", rotor_file, "--wind-file", tmp_path / "s/wind.bts", "--json").data
    assert read["mean_power"] == pytest.approx(made["mean_power"], rel=1e-3)
    series = pd.read_csv(tmp_path / "s/series.csv")
    assert series.power[series.time >= 10].mean() == pytest.approx(made["mean_power"])
    assert (tmp_path / "s/series.png").exists() and made["alpha_band"][0] < 0 < made["alpha_band"][1]


def test_options_set_the_speed(swtopt, rotor_file):
    def run(*options):
        return swtopt("simulate", rotor_file, "--wind", 5, "--ti", 0.1, *options, "--json").data

    assert run("--tsr", 7)["mean_rpm"] == pytest.approx(7 * 5 / 3.3 * 9.549, rel=0.02)
    light, heavy = run("--seeds", 2), run("--seeds", 2, "--inertia", 2000)
    assert len(light["runs"]) == 2 and heavy["std_rpm"] < 0.8 * light["std_rpm"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--wind", 5, "--ti", 25], "0.25 is 25 %"),
        (["--wind", 5, "--grid", 400], "2 to 31"),
        (["--wind", 5, "--duration", 1e5], "limit"),
        (["--wind", 5, "--duration", 5], "too short"),
        (["--wind-file", "w.bts", "--ti", 0.2], "Leave one of them out"),
        (["--wind-file", "w.bts", "--hub-height", 3], "--hub-height 3 is too low"),
        ([], "Give the wind"),
    ],
)
def test_bad_options_are_refused(swtopt, rotor_file, options, message):
    assert message in swtopt("simulate", rotor_file, *options, status=2).stderr


def test_rotor_without_inertia_is_told_the_mend(swtopt, rotor_file, tmp_path):
    path = shutil.copytree(rotor_file.parent, tmp_path / "r") / "rotor.toml"
    path.write_text(path.read_text().replace("inertia", "# inertia"))
    assert "--inertia" in swtopt("simulate", path, "--wind", 5, status=2).stderr


def test_options_of_a_free_rotor_are_named_as_idle_at_a_fixed_speed(swtopt, rotor_file):
    held = ("simulate", rotor_file, "--wind", 5, "--duration", 20, "--rpm", 80, "--json")
    plain = swtopt(*held)
    idle = swtopt(*held, "--inertia", 5, "--initial-rpm", 0, "--friction", 3, "--generator", "table")
    assert idle.data["runs"] == plain.data["runs"] and "no effect" not in plain.stderr
    assert "--inertia, --initial-rpm, --friction, --generator had no effect" in idle.stderr


def test_hub_height_stands_in_for_the_files(swtopt, rotor_file, tmp_path):
    bare = shutil.copytree(rotor_file.parent, tmp_path / "bare") / "rotor.toml"
    bare.write_text(bare.read_text().replace("hub_height = 15.0", ""))
    run = ("--wind", 5, "--duration", 20, "--json")
    assert "--hub-height" in swtopt("simulate", bare, *run, status=2).stderr
    assert (
        swtopt("simulate", bare, *run, "--hub-height", 15).data["runs"]
        == swtopt("simulate", rotor_file, *run).data["runs"]
    )


def test_root_moments_stand_in_the_json_and_the_series(swtopt, rotor_file, tmp_path):
    run = ("simulate", rotor_file, "--wind", 5, "--duration", 70, "--json")
    usual, steel = swtopt(*run, "--out", tmp_path / "s").data, swtopt(*run, "--fatigue-exponent", 4).data
    assert usual["flap_del"] == usual["flap_del10"] > usual["flap_del4"] == steel["flap_del"]
    series = pd.read_csv(tmp_path / "s/series.csv").query("time >= 10")
    assert series.flap.mean() == pytest.approx(usual["flap_mean"], rel=0.02)
    assert series.edge_with_weight.std() == pytest.approx(usual["edge_std"], rel=0.05)
    assert (series.edge_with_weight - series.edge).max() == pytest.approx(usual["weight_moment"], rel=0.01)
    assert (tmp_path / "s/moments.png").exists()
