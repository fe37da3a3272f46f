from pathlib import Path

import ezdxf
import numpy as np
import pandas as pd
import pytest
import trimesh
from openfast_io.FAST_reader import InputReader_OpenFAST

from swtopt.formats.wind.bts import read_bts
from swtopt.problem.turbine_files import load_rotor
from swtopt.rotor.bem import solve_points
from swtopt.rotor.kinematics import rpm_at


@pytest.fixture
def plank(tmp_path):
    """A rotor file with a straight blade, 1 m by 0.2 m."""

    def write(aerofoil="naca0012", twist=0, extra=""):
        (tmp_path / "blade.csv").write_text(
            f"radius_m,chord_m,twist_deg\n0.5,0.2,{twist}\n1,0.2,{twist}\n1.5,0.2,{twist}\n"
        )
        extra += "blades = 2\n"
        keys = f'format = 1\nhub_radius = 0.4\ntip_radius = 1.6\nblade = "blade.csv"\naerofoils = ["{aerofoil}"]\n'
        (tmp_path / "rotor.toml").write_text(keys + extra)
        return tmp_path / "rotor.toml"

    return write


def deck(folder):
    reader = InputReader_OpenFAST()
    reader.FAST_InputFile, reader.FAST_directory = "rotor.fst", str(folder)
    reader.execute()
    return reader.fst_vt


def cp(path):
    rotor = load_rotor(path).solved
    return solve_points(rotor, [[4], [9]], rpm_at(np.array([3, 5, 7]), np.array([[4], [9]]), rotor.tip_radius)).cp


def test_deck_of_the_reference_rotor_is_the_one_that_ran_in_openfast(swtopt, openfast, tmp_path):
    source = openfast
    swtopt("export", source / "rotor.toml", "--to", "openfast", "--out", tmp_path / "d")
    ours, theirs = deck(tmp_path / "d"), deck(source)
    for module in ("Fst", "SimpleElastoDyn", "InflowWind", "AeroDyn", "ServoDyn"):
        differing = {
            key
            for key, value in theirs[module].items()
            if isinstance(value, int | float) and ours[module][key] != pytest.approx(value, rel=5e-3)
        }
        assert differing <= {"Twr2Shft", "VS_RtGnSp", "VS_RtTq"}
    for column in ("BlSpn", "BlChord", "BlTwist"):
        np.testing.assert_allclose(ours["AeroDynBlade"][column], theirs["AeroDynBlade"][column], atol=1e-6)
    assert [table["Re"] for table in ours["AeroDyn"]["af_data"][0]] == pytest.approx(
        [t["Re"] for t in theirs["AeroDyn"]["af_data"][0]]
    )
    assert read_bts(tmp_path / "d/wind.bts").width > 6.6
    np.testing.assert_allclose(cp(tmp_path / "d"), cp(source), rtol=1e-3)


@pytest.mark.slow
def test_deck_keeps_stall_delay_pitch_and_a_name_on_its_line(swtopt, plank, tmp_path):
    source = plank("sg6043", 4, 'name = "a\\n99 TMax"\npitch = 2.0\nrotational_correction = true\n')
    assert "--inertia" in swtopt("export", source, "--to", "openfast", "--out", tmp_path / "d", status=2).stderr
    swtopt("export", source, "--to", "openfast", "--out", tmp_path / "d", "--inertia", 2, "--hub-height", 8)
    read = deck(tmp_path / "d")
    assert read["Fst"]["TMax"] == 610 and read["SimpleElastoDyn"]["BlPitch"] == 2
    span = np.array(read["AeroDynBlade"]["BlSpn"])
    assert read["AeroDyn"]["NumAFfiles"] >= len(span) - 2 > 20, "each station has its own corrected polar"
    assert all(np.isclose(span, given).any() for given in [0, 0.1, 0.6, 1.1, 1.2])
    # The deck's blade starts at the hub, and this one short of it.
    np.testing.assert_allclose(cp(tmp_path / "d"), cp(source), rtol=0.015)


@pytest.mark.parametrize("target", ["qblade", "windio"])
def test_models_read_back_with_the_same_cp(swtopt, rotor_file, tmp_path, target):
    files = swtopt("export", rotor_file, "--to", target, "--out", tmp_path / "m", "--json").data["files"]
    assert str(tmp_path / "m/rotor.toml") in files
    np.testing.assert_allclose(cp(tmp_path / "m"), cp(rotor_file), rtol=1e-3)


def test_stl_of_a_plank_has_the_naca_sections_volume(swtopt, plank, tmp_path):
    swtopt("export", plank(twist=20), "--to", "stl", "--out", tmp_path / "s")
    mesh = trimesh.load(tmp_path / "s/blade.stl")
    assert mesh.is_volume and mesh.volume == pytest.approx(0.68508 * 0.12 * 200**2 * 1000, rel=2e-3)


@pytest.mark.parametrize("options", [(), ("--aerofoil", "sg6043")], ids=["blunt", "sharp"])
def test_stl_of_a_real_blade_is_watertight(swtopt, rotor_file, tmp_path, options):
    swtopt("export", rotor_file, "--to", "stl", "--out", tmp_path / "s", *options)
    mesh = trimesh.load(tmp_path / "s/blade.stl")
    assert mesh.is_volume and mesh.euler_number == 2 and mesh.bounds[:, 2] == pytest.approx([495, 3300])


def test_templates_are_to_scale_and_apart(swtopt, rotor_file, rotor, tmp_path):
    swtopt("export", rotor_file, "--to", "dxf", "--out", tmp_path / "t")
    drawing = ezdxf.readfile(tmp_path / "t/sections.dxf")
    outer = drawing.modelspace().query('LWPOLYLINE[layer=="SECTIONS"]')
    outlines = np.array([line.get_points("xy") for line in outer])
    chords = (outlines[:, 0] + outlines[:, -1]) / 2 - outlines[:, 100]
    np.testing.assert_allclose(np.linalg.norm(chords, axis=1), 1000 * rotor.chord, rtol=1e-5)
    np.testing.assert_allclose(np.degrees(np.arctan2(chords[:, 1], chords[:, 0])), rotor.twist, atol=1e-3)
    assert drawing.units == ezdxf.units.MM and (outlines[1:, :, 1].min(axis=1) > outlines[:-1, :, 1].max(axis=1)).all()


def test_curves_have_the_nose_upwind_and_the_suction_side_downwind(swtopt, plank, tmp_path):
    swtopt("export", plank("naca6412", 30), "--to", "csv", "--out", tmp_path / "c")
    section = pd.read_csv(tmp_path / "c/sections.csv").query("section == 2")[["x_mm", "y_mm", "z_mm"]].to_numpy()
    assert section[100] == pytest.approx([-25, -43.3, 1000], abs=1.5) and section[50, 0] > section[150, 0]
    np.testing.assert_allclose(np.loadtxt(tmp_path / "c/section-2.csv", delimiter=","), section, atol=1e-4)


def test_root_and_pieces_follow_the_options(swtopt, plank, tmp_path):
    source = plank()
    source.write_text(source.read_text() + '[root]\nshape = "round"\ndepth = 0.06\nstart = 0.1\n')
    command = ("export", source, "--to", "stl", "--out", tmp_path / "s", "--force")
    assert "--clearance had no effect" in swtopt(*command, "--clearance", 0.001).stderr
    assert trimesh.load(tmp_path / "s/blade.stl").bounds[:, 2] == pytest.approx([100, 1600])
    done = swtopt(*command, "--no-root", "--max-length", 0.6, "--clearance", 0.001, "--json")
    assert [Path(file).name for file in done.data["files"]] == ["blade.stl", "piece-1.stl", "piece-2.stl", "pieces.csv"]
    table, outer = pd.read_csv(tmp_path / "s/pieces.csv"), trimesh.load(tmp_path / "s/piece-2.stl")
    assert table.radius_mm[0] == 500 and np.isclose(outer.vertices[:, 2], table.tenon_mm[0] + 1, atol=1e-3).any()


def test_surface_needs_shapes(swtopt, openfast, tmp_path):
    source = openfast / "rotor.toml"
    assert "--aerofoil" in swtopt("export", source, "--to", "stl", "--out", tmp_path / "s", status=2).stderr


@pytest.mark.slow
@pytest.mark.parametrize("target", ["openfast", "qblade", "windio", "csv"])
def test_each_option_changes_the_files_or_is_named_as_idle(swtopt, plank, tmp_path, target):
    rotor = plank(twist=5, extra="hub_height = 10\ninertia = 5\ntorque_gain = 0.02\n")

    def export(*option):
        done = swtopt("export", rotor, "--to", target, "--out", tmp_path / "out", "--force", *option, "--json")
        return [Path(file).read_bytes() for file in done.data["files"]], done.stderr

    plain, _ = export()
    options = {"--aerofoil": "naca4412", "--axis": 0.3, "--hub-height": 12, "--inertia": 7, "--wind": 6, "--ti": 0.1}
    for option, value in (options | {"--seed": 2, "--max-length": 0.5, "--clearance": 0.001}).items():
        files, said = export(option, value)
        assert (files == plain) == (f"{option} had no effect" in said), option
