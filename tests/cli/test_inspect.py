import pytest
from polar_samples import ALPHA, CD, CL, POLARS, lines, xfoil


def test_a_polar_is_known_by_content(swtopt, tmp_path):
    (tmp_path / "blade.toml").write_text(xfoil())
    data = swtopt("inspect", tmp_path / "blade.toml", "--json").data
    [table] = data["tables"]
    assert (data["kind"], table["reynolds"], data["assumed"]) == ("polar", 2e5, []) and "XFOIL" in data["format"]
    assert [table["alpha"], table["cl"], table["cd"]] == [list(ALPHA), list(CL), list(CD)]


def test_assumptions_are_shown(swtopt, tmp_path):
    (tmp_path / "p").write_text(POLARS["bare xfoil"][0])
    shown = swtopt("inspect", tmp_path / "p").stdout
    assert "Assumed: There are no headings" in shown and 'file = "p", reynolds' in shown


def test_an_aerofoil_by_name(swtopt):
    data = swtopt("inspect", "naca2412", "--json").data
    assert (data["thickness"], data["camber"]) == pytest.approx((0.12, 0.02), abs=2e-4)
    assert data["fits_well"] and 0 < data["fit_error"] < 1e-3
    assert "CST form fits well" in swtopt("inspect", "naca2412").stdout


@pytest.mark.parametrize(
    ("folder", "kind"),
    [
        ("coordinates", "aerofoil"),
        ("polars", "polar"),
        ("blades", "blade"),
        ("masts", "record"),
        ("wind", "wind_field"),
    ],
)
def test_published_files(swtopt, shared, folder, kind):
    files = [file for file in (shared / "files" / folder).iterdir() if not file.match("*[Aa]greement*")]
    for file in (file for file in files if "binary" not in file.name):
        expected = "aerofoil" if "coords" in file.name else kind.replace("_", " ")
        assert swtopt("inspect", file).stdout.startswith(f"{file}: {expected} (")


def test_published_figures(swtopt, shared):
    def inspect(name):
        return swtopt("inspect", shared / "files" / name, "--json").data

    blade, clark = inspect("blades/SWRT_AeroDyn_blade.dat"), inspect("coordinates/airfoiltools_clarky-il.csv")
    assert (blade["stations"], blade["max_chord"]) == (17, 0.213)
    assert (clark["thickness"], clark["camber"]) == pytest.approx((0.117, 0.034), abs=5e-4)
    assert any("chord is 100" in sentence for sentence in clark["assumed"])
    assert [table["thickness"] for table in inspect("polars/HAWC2_pc.dat")["tables"]] == [24.1, 30.1, 36, 48, 60, 100]
    assert "NumTabs is 1" in inspect("polars/SH3052Mod_AllRe_Hanley.dat")["warnings"][0]


@pytest.mark.slow
def test_our_own_files(swtopt, tmp_path):
    (tmp_path / "b.csv").write_text("r,chord,twist\n0.5,0.3,20\n3,0.1,0")
    rotor = 'format = 1\nblades = 3\nhub_radius = 0.5\ntip_radius = 3\nblade = "b.csv"\naerofoils = "sg6043"'
    (tmp_path / "rotor.toml").write_text(rotor)
    data = swtopt("inspect", tmp_path, "--json").data
    assert (data["kind"], data["max_chord"]) == ("rotor", 0.3) and "ncrit is not given" in str(data["assumed"])
    (tmp_path / "result.json").write_text('{"format": 1, "kind": "design", "converged": false}')
    shown = swtopt("inspect", tmp_path).stdout
    assert "converged: no" in shown and "max chord: 0.3 m" in shown
    swtopt("init", tmp_path / "problem.toml")
    assert "problem (problem file)" in swtopt("inspect", tmp_path / "problem.toml").stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xfoil().replace("0.70000", "abc"), "line 12"),
        ("alpha,cl\n" + lines(ALPHA, CL, gap=","), "lift, but no drag"),
        ("radius,chord\n1,0.2\n2,0.1", "not a blade file"),
        ("Mine\n1 0\n0 0\n1 0.1", "too few"),
        ("format = 1\ntip_radius = 3 m", "line 2"),
        ("Dear reader,\nhello.", "head its columns"),
        ("", "empty"),
    ],
)
def test_the_nearest_reader_speaks(swtopt, tmp_path, text, message):
    (tmp_path / "f").write_text(text)
    assert message in swtopt("inspect", tmp_path / "f", status=2).stderr


def test_a_bench_test_has_no_assumption_of_a_reader_that_failed(swtopt, tmp_path):
    (file := tmp_path / "bench.csv").write_text(
        "rpm,torque (N m),power (W)\n100,0.2,0\n200,2,30\n300,6,140\n400,11,320\n600,20,800\n"
    )
    found = swtopt("inspect", file, "--json").data
    assert (found["kind"], found["assumed"]) == ("generator", [])
