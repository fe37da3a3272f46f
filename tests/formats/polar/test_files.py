import numpy as np
import pytest
from openpyxl import Workbook

from swtopt.aerofoil.polar import Polar
from swtopt.errors import InputError, SwtoptWarning
from swtopt.formats.polar.aerodyn import aerodyn_polar_text
from swtopt.formats.polar.files import read_polars

ALPHA = np.array([-180, 1 / 3, 180])
POLARS = [Polar(re, ALPHA, np.sin(ALPHA), np.full(3, re**-0.5), ALPHA / 7e3) for re in (123456.0, 3e5)]


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "polar").write_text(text, encoding="utf-8")
        return read_polars(tmp_path / "polar")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "alpha,cl,cd\n0,0.25,0.01\n5,0.75,0.02",
        "Tunnel run 3\n\nC_D;AoA [°];C_L\n0,02;5;0,75\n;;\n0,01;0;0,25\n0,02;5;0,75\nEnd of data",
        "# Alpha (deg)  Cl  Cd\n0 0.25 0.01\n# stall is near\n5 0.75 0.02",
        "alpha cl cd\n(rad) (-) (-)\n---- ---- ----\n0 0.25 0.01\n0.0872664626 0.75 0.02",
        "Angle of attack\tNote\tCl\tCd\tCm\n0\t\t0.25\t0.01\t\n5\tok, good\t0.75\t0.02\t",
        ",alpha,cl,cl/cd,cd\n0,0,0.25,25,0.01\n1,5,0.75,37.5,0.02",
    ],
)
def test_plain_tables(read, text):
    [polar] = read(text)
    np.testing.assert_allclose([polar.alpha, polar.cl, polar.cd], [[0, 5], [0.25, 0.75], [0.01, 0.02]])
    assert polar.reynolds is None and polar.cm is None


@pytest.mark.parametrize(
    ("heading", "high", "low"),
    [("Re", "2e5", "100.000"), ("reynolds", "200 000", "100,000"), ("Re (millions)", "0,2", "0,1")],
)
def test_tables_by_reynolds_number(read, heading, high, low):
    polars = read(f"{heading};alpha;cl;cd\n{high};0;1;0,1\n{low};0;2;0,1\n{high};5;1;0,1\n{low};5;2;0,1")
    assert [(polar.reynolds, polar.cl[0]) for polar in polars] == [(1e5, 2), (2e5, 1)]


def test_repeats_that_disagree_warn(read):
    with pytest.warns(SwtoptWarning, match="more than once"):
        [polar] = read("alpha,cl,cd\n0,0,0.01\n5,0.5,0.01\n5,1,0.01")
    assert list(polar.cl) == [0, 0.75]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpha,cl,cd\n0,0.2,0.01\n5,,0.02", "line 3: cl is missing"),
        ("alpha cl cd cm\n0 0.2 0.01 0\n5 0.02 0", "line 3: 3 values stand under 4"),
        ("alpha,cl,cd\n0,0,2,0,01\n5,0,7,0,02", "decimal commas"),
        ("alpha,cl,cd\n0,0.2,0.01\n3,0.5,0.01\n5,nan,nan", "line 4: cl is 'nan'"),
        ("alpha,cl,cd\n0,0.2,-0.01\n5,0.7,0.02", "line 2: .* not possible"),
        ("alpha,cl,cd,re\n0,0.2,0.01,0.3\n5,0.7,0.02,0.3", "millions"),
        ("alpha,cl,cd,cl\n0,0.2,0.01,1\n5,0.7,0.02,1", "both give cl"),
        ("alpha,cl,cd\n0,0.2,0.01", "only one angle"),
        ("alpha,cl,cd\n", "no rows"),
        ("x y\n1 0\n0 0", "not a polar file"),
        (aerodyn_polar_text("a", POLARS).rsplit("\n", 2)[0], "NumAlf is 3, but only 2"),
        (aerodyn_polar_text("a", POLARS).replace("0.3 ", "300000 "), "in millions"),
        (aerodyn_polar_text("a", POLARS[:1] * 2), "own Reynolds number"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_aerodyn_round_trip(read):
    for got, written in zip(read(aerodyn_polar_text("a\n9 NumTabs", POLARS[::-1])), POLARS, strict=True):
        for name in ("reynolds", "alpha", "cl", "cd", "cm"):
            np.testing.assert_allclose(getattr(got, name), getattr(written, name), rtol=1e-7)
    [bare] = read(aerodyn_polar_text("a", [Polar(None, ALPHA, ALPHA * 0, ALPHA * 0 + 0.3)]))
    assert bare.reynolds is None and bare.cm is None


def test_published_aerodyn_files(shared):
    polars = read_polars(shared / "files/polars/NACA6_0240.dat")
    assert [polar.reynolds for polar in polars] == list(np.arange(2e6, 15e6, 2e6))
    assert polars[0].cm is None, "the fourth column is Cpmin"
    with pytest.warns(SwtoptWarning, match="NumTabs is 1"):
        assert len(read_polars(shared / "files/polars/SH3052Mod_AllRe_Hanley.dat")) == 1
    [s809] = read_polars(shared / "validation/phase-vi/Airfoils/Mod_S809_600.dat")
    assert (s809.reynolds, s809.alpha[1], s809.cl[1], s809.cd[1], s809.cm[1]) == (75e4, -170, 0.23, 0.2116, 0.4)


def test_a_warning_names_the_sheet_and_the_row_of_a_workbook(tmp_path):
    book = Workbook()
    for row in ([1, "NumTabs"], [0.2, "Re"], [2, "NumAlf"], [0, 0.1, 0.01], [10, 1.1, 0.02], [12, 1.2, 0.03]):
        book.active.append(row)
    book.save(tmp_path / "book")
    with pytest.warns(SwtoptWarning, match="sheet 'Sheet', row 3: NumAlf is 2, but 3 rows follow"):
        [polar] = read_polars(tmp_path / "book")
    assert list(polar.alpha) == [0, 10]
