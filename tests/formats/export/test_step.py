"""The STEP file, as gmsh reads it back."""

import io
import sys

import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree

import swtopt
from swtopt.structure.beam import Structure
from swtopt.structure.materials import MATERIALS

pytestmark = pytest.mark.slow

RADIUS, CHORD, TWIST = [0.2, 0.4, 0.6, 0.8, 1.0, 1.2], [0.16, 0.125, 0.1, 0.08, 0.07, 0.06], [16, 10, 6, 4, 2.5, 2]
BLADES = {
    "timber": ("naca4415", Structure(), swtopt.BladeRoot(0.06, 0.09, 0.05, 1.0)),
    "printed, with a sharp edge": (
        "sg6043",
        Structure(MATERIALS["printed_plastic"]),
        swtopt.BladeRoot(0.06, 0.05, 0.05),
    ),
    "hollow": ("s822", Structure(MATERIALS["glass_fibre"], 0.002), swtopt.BladeRoot(0.06, 0.06, 0.06)),
    "sharp, on a rectangular root": ("sg6043", Structure(), swtopt.BladeRoot(0.06, 0.09, 0.05, 1.0)),
    "with no root": ("naca4412", Structure(), None),
}


def blade(kind):
    aerofoil, structure, root = BLADES[kind]
    return swtopt.make_rotor(RADIUS, CHORD, TWIST, aerofoil)._replace(structure=structure, root=root)


@pytest.fixture
def gmsh():
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


def points_at(gmsh, faces, radius):
    """Close together on the faces. The nearest is no nearer than the faces are; gmsh's own search can miss that."""
    found = []
    for face in faces:
        (inner, first), (outer, last) = gmsh.model.getParametrizationBounds(2, face)
        if inner - 1e-6 <= radius <= outer + 1e-6:
            places = np.column_stack([np.full(10_000, radius), np.linspace(first, last, 10_000)])
            found.append(gmsh.model.getValue(2, face, places.ravel()).reshape(-1, 3))
    return np.vstack(found)


def check_solid(gmsh, turbine, folder):
    swtopt.export_rotor(turbine, "step", folder / "step")
    gmsh.model.occ.importShapes(str(folder / "step/blade.step"))
    gmsh.model.occ.synchronize()
    ((_, solid),), faces = gmsh.model.getEntities(3), gmsh.model.getEntities(2)
    stl = trimesh.load(io.BytesIO(swtopt.export_rotor(turbine, "stl").contents["blade.stl"]), "stl")
    assert len(faces) <= 14
    assert gmsh.model.occ.getMass(3, solid) == pytest.approx(stl.volume, rel=0.005)

    sections = 1000 * turbine.loft().at_stations().points
    skin = [tag for _, tag in faces if gmsh.model.getType(2, tag) != "Plane"]
    miss = max(KDTree(points_at(gmsh, skin, section[0, 2])).query(section)[0].max() for section in sections)
    print(f"volume {gmsh.model.occ.getMass(3, solid) / stl.volume - 1:+.3%}, sections within {miss:.3f} mm")
    assert miss < 0.1

    gmsh.option.setNumber("Mesh.MeshSizeMax", sections[..., 2].max() / 100)
    gmsh.model.mesh.generate(2)
    tags, places, _ = gmsh.model.mesh.getNodes()
    corners = np.searchsorted(np.sort(tags), gmsh.model.mesh.getElementsByType(2)[1]).reshape(-1, 3)
    assert trimesh.Trimesh(places.reshape(-1, 3)[np.argsort(tags)], corners, process=False).is_watertight


@pytest.mark.parametrize("kind", BLADES)
def test_it_is_one_solid_with_the_stls_volume_and_our_sections(gmsh, kind, tmp_path):
    check_solid(gmsh, blade(kind), tmp_path)


def test_so_is_a_sized_blade_of_full_size(gmsh, basis, tmp_path):
    check_solid(gmsh, basis.reference.turbine, tmp_path)


def test_so_is_a_blade_from_a_plank(gmsh, tmp_path):
    problem = swtopt.Problem(rotor={"tip_radius": 1.2}, structure={"plank": [0.15, 0.045]}, limits={"min_reserve": 0})
    check_solid(gmsh, swtopt.Workbench(None, problem).rotor, tmp_path)


def test_its_header_warns_of_a_weak_blade_and_nothing_else_is_printed(capfd):
    weak = blade("timber")._replace(root=swtopt.BladeRoot(0.06, 0.015, 0.01, 1.0))
    header = swtopt.export_rotor(weak, "step").contents["blade.step"].partition(b"DATA;")[0]
    assert b"Do not build" in header and not capfd.readouterr().out


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP", None)
    with pytest.raises(swtopt.InputError, match=r"pip install .*\[cad\]"):
        swtopt.export_rotor(blade("with no root"), "step")
