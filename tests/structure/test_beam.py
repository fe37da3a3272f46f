import numpy as np
import pytest
from scipy.special import ellipe

from swtopt.aerofoil.cross_section import SECTION_X, cross_section, cst_sides
from swtopt.errors import InputError
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.rotor.blade_root import Sections
from swtopt.structure.beam import SOLID, blade_mass, blade_strength, flap_frequency, make_beam
from swtopt.structure.materials import Material, named_material

WIDTH, DEPTH, HUB, TIP, DENSITY, MODULUS = 0.2, 0.02, 0.5, 2.5, 600.0, 9e9
LENGTH, AREA, FLAT, EDGE = TIP - HUB, WIDTH * DEPTH, WIDTH * DEPTH**3 / 12, DEPTH * WIDTH**3 / 12
EVEN = np.ones(21)


def plank(twist=0.0, hub=HUB):
    sides = np.broadcast_to(np.array([[0.5], [-0.5]]) * DEPTH / WIDTH, (21, 2, len(SECTION_X)))
    sections = Sections(np.linspace(hub, hub + LENGTH, 21), WIDTH * EVEN, twist * EVEN, sides)
    return make_beam(sections, Material(DENSITY, MODULUS, 1e8))


def section(sides, chord, wall=SOLID[0]):
    return cross_section(sides, np.array(chord), np.array(wall))


def test_ellipse_shell_and_naca_section_have_their_closed_forms():
    circle = np.outer([1, -1], np.sqrt(SECTION_X * (1 - SECTION_X)))
    ellipse, tube = section(0.2 * circle, 2.0), section(0.2 * circle, 2.0, 0.01)
    assert np.array(ellipse) == pytest.approx(
        [np.pi * 0.2, 1, 0, np.pi * 0.2 / 4, np.pi * 0.2**3 / 4, 0], rel=1e-3, abs=1e-12
    )
    perimeter = 4 * ellipe(1 - 0.2**2)
    assert float(tube.area) == pytest.approx(perimeter * 0.01 - np.pi * 0.01**2, rel=0.01)
    naca = cst_sides(read_aerofoil("naca0012").cst)
    assert float(section(naca, 1.0).area) == pytest.approx(0.68508 * 0.12, rel=1e-3)
    assert float(section(naca, 1.0, 0.5).yy) == pytest.approx(float(section(naca, 1.0).yy))


def test_mass_and_inertia_of_a_plank():
    mass = DENSITY * AREA * LENGTH
    assert np.array(blade_mass(plank())) == pytest.approx([mass, 1.5, DENSITY * AREA * (TIP**3 - HUB**3) / 3], rel=1e-4)


@pytest.mark.parametrize("twist", [0.0, 30.0, 90.0])
def test_stress_and_deflection_of_a_cantilever_under_even_load(twist):
    found, moment = blade_strength(plank(twist), 50 * EVEN, 0 * EVEN, 0.0), 50 * LENGTH**2 / 2
    sin, cos = np.sin(np.radians(twist)), np.cos(np.radians(twist))
    assert float(found.root_moment) == pytest.approx(moment)
    assert float(found.stress[0]) == pytest.approx(moment * (cos * DEPTH / FLAT + sin * WIDTH / EDGE) / 2, rel=1e-3)
    assert float(found.tip_deflection) == pytest.approx(
        50 * LENGTH**4 / (8 * MODULUS) * (cos**2 / FLAT + sin**2 / EDGE), rel=1e-3
    )


def test_lift_bends_a_twisted_plank_about_its_chord_alone():
    sin, cos = np.sin(np.radians(25)), np.cos(np.radians(25))
    found = blade_strength(plank(25.0), 50 * cos * EVEN, 50 * sin * EVEN, 0.0)
    assert float(found.stress[0]) == pytest.approx(50 * LENGTH**2 / 2 * DEPTH / 2 / FLAT, rel=1e-3)


def test_stress_from_spin():
    stress = blade_strength(plank(), 0 * EVEN, 0 * EVEN, 30.0).stress
    np.testing.assert_allclose(stress, DENSITY * 30**2 * (TIP**2 - plank().radius ** 2) / 2, atol=1.0)


def test_frequency_of_a_cantilever_at_rest_and_with_southwells_stiffening():
    unit = np.sqrt(MODULUS * FLAT / (DENSITY * AREA * LENGTH**4))
    still, spinning = (2 * np.pi * float(flap_frequency(plank(hub=0.0), share * unit)) / unit for share in (0.0, 0.3))
    assert still == pytest.approx(1.875104**2, rel=1e-4)
    assert (spinning**2 - still**2) / 0.3**2 == pytest.approx(1.193, rel=0.01)


def test_materials_by_name():
    assert named_material("Glass fiber").density == 1800
    with pytest.raises(InputError, match="Did you mean 'timber'"):
        named_material("timbre")
