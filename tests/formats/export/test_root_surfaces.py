import io

import ezdxf
import numpy as np
import pandas as pd
import pytest
import trimesh
import windIO
from manifold3d import CrossSection, Manifold, Mesh

from swtopt import export_rotor, make_rotor
from swtopt.errors import InputError
from swtopt.problem.turbine_files import load_rotor
from swtopt.structure.beam import Structure, blade_mass

pytestmark = pytest.mark.filterwarnings("ignore::swtopt.errors.SwtoptWarning")

ROUND = {"shape": "round", "depth": 0.05, "start": 0.05}
RECTANGULAR = {"shape": "rectangular", "depth": 0.04, "width": 0.07, "start": 0.05}
roots = pytest.mark.parametrize("root", [ROUND, RECTANGULAR], ids=["round", "rectangular"])
THICKENED = ["naca4424", "naca4418", "naca4412"]


def blade(root, stations=3, aerofoils="sg6043", **keys):
    """From 0.2 to 1 m. Where there are several aerofoils, each has an even share of the stations."""
    radius = 0.2 + 0.8 * np.sin(np.linspace(0, np.pi / 2, stations)) if stations > 9 else np.linspace(0.2, 1, stations)
    if isinstance(aerofoils, list):
        keys["aerofoil"] = np.arange(stations) * len(aerofoils) // stations
    return make_rotor(radius, 0.06 / (radius + 0.2), 5 / radius - 3, aerofoils, root=root, **keys)


def mesh_of(data):
    return trimesh.load(io.BytesIO(data), file_type="stl")


def stl(turbine, **options):
    return mesh_of(export_rotor(turbine, "stl", **options).contents["blade.stl"])


def solid(mesh):
    return Manifold(Mesh(np.array(mesh.vertices, np.float32), np.array(mesh.faces, np.uint32)))


def pieces(turbine, max_length, **options):
    """The whole blade, the table, the pieces and the warnings."""
    export = export_rotor(turbine, "stl", max_length=max_length, **options)
    files = export.contents
    table = pd.read_csv(io.StringIO(files["pieces.csv"]))
    return mesh_of(files["blade.stl"]), table, [mesh_of(files[name]) for name in table.file], " ".join(export.warnings)


@roots
@pytest.mark.parametrize(
    ("stations", "aerofoils", "tip"),
    [(2, "sg6043", 1), (3, THICKENED, 1), (6, THICKENED, 1.1), (30, "sg6043", 1), (30, THICKENED, 1)],
)
def test_stl_is_watertight_and_weighs_what_the_beam_does(root, stations, aerofoils, tip):
    turbine = blade(root, stations, aerofoils, tip_radius=tip, pitch=3)
    mesh, beam = stl(turbine), turbine.beam()
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.euler_number == 2
    assert mesh.bounds[:, 2] == pytest.approx([50, 1000 * tip])
    assert 1e-9 * mesh.volume * beam.material.density == pytest.approx(float(blade_mass(beam).mass), rel=0.01)


@pytest.mark.parametrize(("root", "size", "area"), [(ROUND, (50, 50), np.pi * 25**2), (RECTANGULAR, (40, 70), 2800)])
def test_shank_is_on_the_pitch_axis_whatever_the_blade_does(root, size, area):
    body = solid(stl(blade(root, pitch=12, rotational_correction=True), axis=0.4, aerofoil="naca6412"))
    for height in (51, 75, 100):
        section = body.slice(height)
        assert section.bounds() == pytest.approx(np.outer([-0.5, 0.5], size).ravel(), abs=0.02)
        assert section.area() == pytest.approx(area, rel=1e-3)


def test_no_root_gives_the_files_of_a_rotor_without_one():
    for target in ("stl", "csv"):
        assert export_rotor(blade(ROUND), target, root=False).contents == export_rotor(blade(None), target).contents
    assert "--no-root had no effect: the rotor has no root." in export_rotor(blade(None), "csv", root=False).warnings


def test_curves_name_the_root_and_keep_the_stations():
    turbine = blade(RECTANGULAR, aerofoils=THICKENED, structure=Structure(wall=(0.004, 0.002)), pitch=4)
    files, bare = (export_rotor(turbine, "csv", axis=0.35, root=root).contents for root in (True, False))
    names = [f"section-{n:02}-root.csv" for n in range(1, 8)] + [f"section-{n:02}.csv" for n in (8, 9, 10)]
    assert list(files) == ["sections.csv", "read-me-first.txt", *names]
    table, stations = (pd.read_csv(io.StringIO(one["sections.csv"])) for one in (files, bare))
    np.testing.assert_allclose(table.query("part == 'blade'")[stations.columns[1:]], stations.iloc[:, 1:], atol=1e-6)
    np.testing.assert_allclose(table.groupby("section").wall_mm.first(), [np.nan] * 2 + [4] * 6 + [3, 2])


def test_templates_of_a_hollow_blade_show_its_wall():
    text = export_rotor(blade(ROUND, structure=Structure(wall=(0.004, 0.003))), "dxf").contents["sections.dxf"]
    sheet = ezdxf.read(io.StringIO(text)).modelspace()
    labels = [label.dxf.text for label in sheet.query("TEXT[layer=='LABELS']")]
    assert ["(root)" in label for label in labels] == [True] * 7 + [False] * 3
    assert labels[0].startswith("1 (root): radius 50.0 mm, width 50.0 mm, depth 50.0 mm")
    assert [label.rpartition(", ")[2] for label in labels[7:]] == ["wall 4.00 mm", "wall 3.50 mm", "solid"]
    outer, inner = (
        [np.array(line.get_points("xy")) for line in sheet.query(f"LWPOLYLINE[layer=='{layer}']")]
        for layer in ("SECTIONS", "INNER")
    )
    assert (len(outer), len(inner)) == (10, 9)
    np.testing.assert_allclose(np.linalg.norm(inner[0] - [0, outer[0][:, 1].min() + 25], axis=1), 21, atol=0.02)
    assert np.linalg.norm(inner[8][:, None] - outer[8], axis=2).min(axis=1) == pytest.approx(3.5, abs=0.1)


@roots
@pytest.mark.parametrize(("max_length", "clearance"), [(0.22, 0.0003), (0.4, 0)])
def test_pieces_fit_the_printer_and_make_up_the_blade(root, max_length, clearance):
    whole, table, meshes, said = pieces(blade(root, aerofoils=THICKENED), max_length, clearance=clearance)
    assert "safety reserve does not cover its joints" in said
    assert len(meshes) == {0.22: 5, 0.4: 3}[max_length] and (table.tenon_mm[:-1] > 10).all()
    for mesh in meshes:
        assert mesh.is_volume and mesh.euler_number == 2
        assert mesh.bounds[0, 2] == pytest.approx(0, abs=1e-3) and mesh.bounds[1, 2] <= 1000 * max_length + 1e-3
    placed = [solid(mesh).translate((0, 0, base)) for mesh, base in zip(meshes, table.radius_mm, strict=True)]
    gaps, gap = 0, 1000 * clearance
    for inner, outer, cut, depth in zip(placed, placed[1:], table.radius_mm[1:], table.tenon_mm, strict=False):
        assert (inner ^ outer).volume() < 1
        (key,) = inner.slice(cut + depth / 2).to_polygons()
        perimeter = np.linalg.norm(key - np.roll(key, 1, axis=0), axis=1).sum()
        # Steiner's formula, for the area within a distance of an outline.
        gaps += (perimeter * gap + np.pi * gap**2) * (depth + gap) + CrossSection([key]).area() * gap
    assert whole.volume - sum(mesh.volume for mesh in meshes) == pytest.approx(gaps, rel=0.02, abs=2)
    assert sum((piece - solid(whole)).volume() for piece in placed) < 1e-4 * whole.volume


@roots
def test_a_key_in_the_shank_fits_one_way_only(root):
    _, table, meshes, _ = pieces(blade(root), 0.04)
    assert table.radius_mm[1] + table.tenon_mm[0] < 100, "the first joint is in the straight shank"
    key = solid(meshes[0]).slice(meshes[0].bounds[1, 2] - 1)
    socket = min(solid(meshes[1]).slice(1).to_polygons(), key=lambda outline: np.ptp(outline))
    socket = CrossSection([socket[::-1].copy()])
    assert (key - socket).is_empty()

    def centred(section):
        return section.translate(-np.reshape(section.bounds(), (2, 2)).mean(axis=0))

    for angle in range(10, 360, 10):
        assert (centred(key.rotate(angle)) - centred(socket)).area() > 1
    assert all(mesh.is_volume for mesh in meshes)


def test_a_section_too_thin_for_a_key_gets_a_flat_joint():
    turbine = make_rotor([0.1, 0.5], [0.06, 0.012], [10, 2], "naca0012")
    _, table, meshes, said = pieces(turbine, 0.12)
    assert "too thin for a key at the outer end of piece 3," in said and "3.2 mm" in said
    assert list(table.tenon_mm > 0) == [True, True, False, False] and all(mesh.is_volume for mesh in meshes)


def test_a_blade_that_fits_is_one_piece():
    whole, _, (piece,), said = pieces(blade(ROUND), 0.95)
    assert "joint" not in said and piece.volume == pytest.approx(whole.volume, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_length": 220}, "in metres"),
        ({"max_length": float("nan")}, "out of range"),
        ({"max_length": 0.22, "clearance": 0.2}, "--clearance 0.2 is out of range"),
        ({"max_length": 0.02}, r"into 177 pieces, and the limit is 100\. Give 0\.036 m or more"),
    ],
)
def test_absurd_lengths_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        export_rotor(make_rotor([1, 4], [0.3, 0.1], [10, 2], "sg6043"), "stl", **options)


@pytest.mark.parametrize("target", ["openfast", "qblade", pytest.param("windio", marks=pytest.mark.slow)])
def test_models_take_a_root_a_tapered_wall_and_repeated_aerofoils(target, tmp_path):
    aerofoils = [f"naca44{thickness}" for thickness in (24, 24, 22, 20, 18, 18, 16, 14, *[12] * 8)]
    keys = {"structure": Structure(wall=(0.004, 0.002)), "inertia": 1, "hub_height": 8, "torque_gain": 0.002}
    turbine = blade(ROUND, 32, aerofoils, tip_speed_ratio=5, **keys)
    said = export_rotor(turbine, target, tmp_path / "out").warnings
    back = load_rotor(tmp_path / "out")
    assert back.root == turbine.root and back.structure == turbine.structure
    np.testing.assert_allclose(back.chord, turbine.chord, rtol=1e-6)
    assert any("root's drag" in warning for warning in said) == (target == "openfast")
    if target != "openfast":
        assert blade_mass(back.beam()).mass == pytest.approx(float(blade_mass(turbine.beam()).mass), rel=1e-3)
    if target == "windio":
        windIO.validate(tmp_path / "out/turbine.yaml", "turbine/turbine_schema")
