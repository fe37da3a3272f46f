"""One blade, written as its owners write it."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import tomli_w

from swtopt.errors import InputError, collecting_warnings
from swtopt.formats.core.folders import MARKER
from swtopt.formats.core.output import write_files
from swtopt.formats.rotor_file import read_rotor, rotor_texts
from swtopt.jobs.files.inspect import inspect_file

SAVED = Path(__file__).parents[2] / "fixtures/blades"
R = np.array([0.2, 0.4, 0.6, 0.8, 1.0, 1.2])
C = np.array([0.18, 0.135, 0.1, 0.078, 0.064, 0.054])
T = np.array([24, 12.5, 7, 4, 2.2, 1])


def table(headings, *columns, gap=","):
    rows = (gap.join(f"{v:.8g}" if not isinstance(v, str) else v for v in row) for row in zip(*columns, strict=True))
    return "\n".join([headings, *rows]) + "\n"


@pytest.fixture
def read(tmp_path):
    """The rotor and the warnings, for a blade's text or a saved file."""

    def read(blade, columns=None, units=None, **keys):
        if isinstance(blade, Path):
            shutil.copy(blade, tmp_path / "b")
        else:
            (tmp_path / "b").write_text(blade, encoding="utf-8")
        named = {"file": "b", "columns": columns or {}, "units": units or {}} if columns or units else "b"
        usual = {"format": 1, "blades": 3, "hub_radius": 0.2, "tip_radius": 1.2, "polars": ["sg6043-n9"]}
        (tmp_path / "rotor.toml").write_text(tomli_w.dumps(usual | keys | {"blade": named}))
        with collecting_warnings() as heard:
            return read_rotor(tmp_path), " ".join(heard)

    return read


def assert_is_the_blade(rotor, scale=1.0):
    blade = rotor.blade
    np.testing.assert_allclose([blade.radius / scale, blade.chord / scale, blade.twist], [R, C, T], rtol=1e-4)


@pytest.mark.parametrize("name", ["good.csv", "fractions.csv", "one-name.csv", "qblade096.txt", "workbook.xlsx"])
def test_saved_files(read, name):
    rotor, heard = read(SAVED / f"blade-{name}")
    assert_is_the_blade(rotor)
    assert not heard


@pytest.mark.parametrize("name", ["dash-chord", "good-3m"])
def test_a_dash_means_a_fraction(read, name):
    assert_is_the_blade(read(SAVED / f"blade-{name}.csv", hub_radius=0.5, tip_radius=3.0)[0], 2.5)


def test_radians(read):
    rotor, heard = read(SAVED / "blade-radians.csv")
    assert_is_the_blade(rotor)
    assert "seems to be in radians" in heard
    rotor, heard = read(SAVED / "blade-radians.csv", units={"twist": "deg"})
    assert (rotor.blade.twist[0], heard) == (0.41888, "")


def test_a_carvers_table(read):
    blade = read(SAVED / "blade-carving.csv")[0].blade
    np.testing.assert_allclose(blade.chord * np.cos(np.radians(blade.twist)) * 1000, [164, 132, 99, 78, 64, 54])
    np.testing.assert_allclose(blade.chord * np.sin(np.radians(blade.twist)) * 1000, [73, 29, 12, 5, 2, 1])


def test_aerodyn_14(read, tmp_path):
    rotor, heard = read(SAVED / "blade-aerodyn14.ipt")
    np.testing.assert_allclose(rotor.blade.radius, [0.3, 0.5, 0.7, 0.9, 1.1])
    assert (rotor.blade.chord[0], rotor.blade.twist[0], heard) == (0.1575, 18.25, "")
    (tmp_path / "foil.dat").write_text(table("alpha,cl,cd", np.arange(12), np.arange(12) / 10, [0.01] * 12))
    assert read(SAVED / "blade-aerodyn14.ipt", polars=[])[0].polars[0][0].cl[-1] == 1.1


PLAIN = table("r,c,twist", R, C, T)
STATED = {
    "per cent": table("r/R (%),Chord (% R),Twist", R / 0.012, C / 0.012, T),
    "underscores": table("r_R,c_R,beta", R / 1.2, C / 1.2, T),
    "over the diameter": table("r/R [-],c/D [-],pitch angle", R / 1.2, C / 2.4, T),
    "dashes below": table("r,c,twist\n[-],[-],[deg]", R / 1.2, C / 1.2, T),
    "dash on metres": table("r [-],c [m],twist", R, C, T),
    "span": table("Span (m),Chord (m),Twist", R - 0.2, C, T),
    "tip first": table("r,c,twist", R[::-1], C[::-1], T[::-1]),
    "symbols": table("Radius r (mm),Chord (c) [mm],Twist angle θ [°]", R * 1e3, C * 1e3, T),
    "two rows": table("Radial,Chord,Twist\nposition,length,angle\nmm,cm,deg", R * 1e3, C * 100, T),
    "words over symbols": table("Radius (mm),Chord (mm),Twist\nr,c,β", R * 1e3, C * 1e3, T),
    "group over names": table("Place,Shape,\nradius,chord,twist", R, C, T),
    "units in cells": table("r,c,twist", [f"{r * 1e3:g} mm" for r in R], C, [f"{t}°" for t in T]),
    "units above": table("mm,mm,deg\nr,c,twist", R * 1e3, C * 1e3, T),
    "metadata": "Blades,Radius,TSR\n3,1.2,6\n\nChord,0.18\n" + PLAIN,
    "prose comment": "# radius, chord and twist of my blade\n" + PLAIN,
    "comment with a label": table("# columns: r chord twist", R, C, T, gap=" "),
    "comment with units": table("# r chord twist\n# (mm) (mm) (deg)", R * 1e3, C * 1e3, T, gap=" "),
    "brackets": "(r c twist)\n(\n" + re.sub(r"(?m)^(.+)$", r"(\1)", table("", R, C, T, gap=" ")) + ");",
    "python": "# r, c, twist\nblade = [\n" + re.sub(r"(?m)^(.+)$", r"  [\1],", table("", R, C, T, gap=", ")) + "]",
    "notes": PLAIN + "Total,0.611,50.7\n\nMade for a TSR of 6 at 7 m/s\n1. Sand the tip\n",
    "names with spaces": table("r c twist airfoil", R, C, T, ["SG 6043"] * 6, gap=" "),
    "spaced headings": table("Radial position [m]   Chord length [m]   Twist [deg]", R, C, T, gap="   "),
    "aligned rows": "No   Radial     Chord    Twist\n     position   length\n     (mm)       (mm)\n"
    + "".join(f"{i:<5}{r * 1e3:<11.0f}{c * 1e3:<9.0f}{t}\n" for i, (r, c, t) in enumerate(zip(R, C, T, strict=True))),
}


@pytest.mark.parametrize("name", STATED)
def test_what_the_file_states_needs_no_warning(read, name):
    rotor, heard = read(STATED[name])
    assert_is_the_blade(rotor)
    assert not heard


@pytest.mark.parametrize(
    ("headings", "columns", "said"),
    [
        ("r,c,twist", (R * 1e3, C * 1e3, T), "in mm"),
        ("r,c,twist", (R * 100, C * 100, T), "in cm"),
        ("r,c,twist", (R / 0.0254, C / 0.0254, T), "in inches"),
        ("r,c,twist", (R, C * 1e3, T), "the chord, 54 to 180"),
        ("r,c (m),twist", (R / 1.2, C, T), "as fractions"),
        ("r/R,c/R,twist", (R / 0.012, C / 0.012, T), "in per cent"),
        ("r (m),c,twist", (R - 0.2, C, T), "from the blade's root"),
        ("r,c,twist", ((R - 0.2) * 1e3, C * 1e3, T), "mm from hub"),
        ("r,c,twist", (R, C, -T), "opposite sign"),
        ("r,c,twist (rad)", (R, C, np.radians(-T)), "opposite sign"),
        ("r,c,twist (deg)", (R, C, 90 - T), "from the rotor's axis"),
    ],
)
def test_the_only_reading_is_taken_and_told(read, headings, columns, said):
    rotor, heard = read(table(headings, *columns))
    assert_is_the_blade(rotor)
    assert said in heard


def test_a_second_table_is_told(read):
    rotor, heard = read(PLAIN + "\nwind,power\n5,100\n6,180\n")
    assert_is_the_blade(rotor)
    assert "line 9: another table" in heard


@pytest.mark.parametrize("last", ["1.2x,0.054,1", "tip,0.054,1", "1.2,,1", "1.2,n/a,n/a"])
def test_a_faulty_last_row_is_no_note(read, last):
    with pytest.raises(InputError, match="line 7"):
        read(table("r,c,twist", R[:5], C[:5], T[:5]) + last)


def test_two_readings_ask_for_the_unit(read):
    with pytest.raises(InputError, match=r'in cm or in inches.*units = \{ chord = "cm" \}'):
        read(table("r,c,twist", R, C * 100, T))
    assert_is_the_blade(read(table("r,c,twist", R, C * 100, T), units={"chord": "cm"})[0])


def test_a_stated_unit_that_cannot_be_right_is_refused(read):
    with pytest.raises(InputError, match=r'units = \{ twist = "rad" \}'):
        read(table("r,c,twist (deg)", R, C, np.radians(T)))


def test_a_strange_blade_is_saved_and_read_unchanged(read, tmp_path):
    rotor, _ = read(table("r,c,twist", R, C, -T), units={"twist": "deg"})
    texts = rotor_texts(rotor)
    write_files(tmp_path, texts.items())
    np.testing.assert_array_equal(read_rotor(tmp_path).blade.twist, -T)
    (tmp_path / MARKER).touch()  # earlier releases stated no unit
    again, heard = read(texts["blade.csv"])
    np.testing.assert_array_equal(again.blade.twist, -T)
    assert "opposite sign" in heard


def test_units_serve_other_formats(read):
    text = table("6 NumBlNds\nBlSpn BlTwist BlChord BlAFID", R - 0.2, -T, C * 1e3, [1] * 6, gap=" ")
    assert_is_the_blade(read(text, units={"chord": "mm", "twist": "-deg"})[0])


def test_the_message_shows_keys_that_work(read):
    text = table("Stelle,Tiefe (mm),Winkel", R, C * 1e3, T)
    with pytest.raises(InputError, match=r"no column is headed radius or chord or twist.*2 'Tiefe") as refusal:
        read(text)
    assert '{ file = "b", columns = { radius = 1, chord = 2, twist = 3 } }' in str(refusal.value)
    assert_is_the_blade(read(text, columns={"radius": 1, "chord": 2, "twist": 3})[0])
    assert_is_the_blade(read(text, columns={"r": "stelle", "chord": "Tiefe", "twist": "Winkel"})[0])
    assert_is_the_blade(read(table("", T, R, C), columns={"radius": 2, "chord": 3, "twist": 1})[0])


def test_several_names(read):
    text = table("r,c,twist,aerofoil", R, C, T, ["NACA 4418", "", "SG6043", "sg6043", "", ""])
    rotor, heard = read(text, polars=[], aerofoils=["sg6043", "naca4418"])
    assert (list(rotor.blade.aerofoil), heard) == ([1, 1, 0, 0, 0, 0], "")
    rotor, _ = read(text, polars=[])
    assert [round(rotor.aerofoils[at].thickness, 2) for at in rotor.blade.aerofoil[[0, -1]]] == [0.18, 0.1]
    rotor, heard = read(text, polars=[], aerofoils=["sg6043", "e387"])
    assert list(rotor.blade.aerofoil) == [1, 1, 0, 0, 0, 0]
    assert "NACA 4418 is e387" in heard
    with pytest.raises(InputError, match=r"names 2 aerofoils \(NACA 4418, SG6043\), but the rotor file lists 1"):
        read(text)


def test_fractions_on_their_own_have_no_tip_radius():
    with collecting_warnings():
        found = inspect_file(SAVED / "blade-fractions.csv")
    assert (found.radius[-1], found.max_chord) == (1, 0.15)
    assert "fractions of the tip radius" in found.warnings[0]


@pytest.mark.parametrize("sign", ["°", "º"])
def test_a_length_is_not_read_from_a_column_of_angles(read, sign):
    text = table(f"r (m),Twist ({sign}),Width", R, T, C)
    with pytest.raises(InputError, match=f"the unit '{sign}' of chord is not known"):
        read(text, columns={"chord": 2, "twist": 3})
    assert_is_the_blade(read(text, columns={"chord": 3, "twist": 2})[0])
