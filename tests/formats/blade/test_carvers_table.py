"""A carver's table: width, drop and thickness, measured on the flat face."""

import numpy as np
import pytest

import swtopt
from swtopt.aerofoil.naca import naca_coordinates
from swtopt.aerofoil.thickening import is_thickened, name_with_thickness
from swtopt.analysis.expectation import same_aerofoil

ROWS = ["200,150,30,30", "600,100,12,15", "1000,70,4,8.4"]
HEADING = "radius (mm),width (mm),drop (mm),thickness (mm)"


def carved(folder, rows=ROWS, heading=HEADING, sections='aerofoils = ["naca4412"]'):
    (folder / "blade.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
    text = f'format = 1\nblades = 3\nhub_radius = 0.2\ntip_radius = 1.0\nblade = "blade.csv"\n{sections}\n'
    (folder / "rotor.toml").write_text(text, encoding="utf-8")
    return swtopt.load_rotor(folder)


def thickness_in_mm(rotor):
    return 1000 * rotor.chord * [rotor.aerofoils[index].thickness for index in rotor.aerofoil]


@pytest.mark.parametrize("rows", [ROWS, ROWS[::-1]], ids=["from the root", "from the tip"])
def test_each_section_has_the_tables_thickness_and_keeps_its_camber(tmp_path, rows):
    rotor = carved(tmp_path, rows)
    assert thickness_in_mm(rotor) == pytest.approx([30, 15, 8.4], rel=0.01)
    assert [one.camber for one in rotor.aerofoils] == pytest.approx([0.04] * 3, abs=0.002)


def test_a_thickness_may_have_its_own_unit(tmp_path):
    rotor = carved(tmp_path, ["20,15,3,30", "100,7,0.4,8.4"], "radius (cm),width (cm),drop (cm),thickness (mm)")
    assert thickness_in_mm(rotor) == pytest.approx([30, 8.4], rel=0.01)


def test_the_drop_is_that_of_a_straight_edge_on_the_lower_side(tmp_path):
    x, y = naca_coordinates("4412").T
    lower = np.arange(len(x)) > x.argmin()
    straight_edge = np.degrees(np.arctan(np.max((y[-1] - y[lower][:-1]) / (x[-1] - x[lower][:-1]))))
    rotor = carved(tmp_path, [row.rpartition(",")[0] for row in ROWS], HEADING.rpartition(",")[0])
    face = np.degrees(np.arctan([30 / 150, 12 / 100, 4 / 70]))
    assert face - rotor.twist == pytest.approx([straight_edge] * 3, abs=0.2)


def test_a_thickness_that_no_aerofoil_has_is_refused_with_its_line(tmp_path):
    with pytest.raises(swtopt.InputError, match=r"line 3.*thickness is 149%"):
        carved(tmp_path, [ROWS[0], "600,100,12,150", ROWS[2]])


def test_without_shapes_it_says_what_is_not_used(tmp_path):
    with pytest.warns(swtopt.SwtoptWarning, match="no thickness is used"):
        carved(tmp_path, sections='polars = ["sg6043-n5"]')


def test_a_saved_copy_still_has_one_aerofoil_and_it_is_the_same(tmp_path):
    rotor = carved(tmp_path)
    swtopt.save_rotor(rotor, tmp_path / "copy")
    copy = swtopt.load_rotor(tmp_path / "copy")
    assert same_aerofoil(rotor, copy)
    assert all(is_thickened(one.cst, copy.aerofoils[0].cst) for one in copy.aerofoils)
    assert not same_aerofoil(rotor, carved(tmp_path, sections='aerofoils = ["naca3412"]'))


def test_a_section_that_is_scaled_again_states_one_thickness():
    assert name_with_thickness(name_with_thickness("NACA 4412", 0.2), 0.225) == "NACA 4412, 22.5 % thick"
