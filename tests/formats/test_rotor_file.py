import numpy as np
import pytest
from polar_samples import hawc2, xfoil

from swtopt.errors import InputError, SwtoptWarning
from swtopt.formats.core.output import write_files
from swtopt.formats.core.toml import write_toml
from swtopt.formats.rotor_file import read_rotor, rotor_texts


@pytest.fixture
def read(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/b.csv").write_text("r,chord,twist,aerofoil\n0.4999,0.3,20,1\n3.001,0.1,0,2")
    (tmp_path / "p.csv").write_text("alpha,cl,cd\n0,0.2,0.01\n5,0.7,0.02\n10,1.1,0.03")
    keys = {"format": 1, "blades": 3, "hub_radius": 0.5, "tip_radius": 3, "blade": "parts\\b.csv"}

    def read(**changes):
        (tmp_path / "small.toml").write_text(write_toml(keys | {"aerofoils": ["naca0021", "sg6043"]} | changes))
        return read_rotor(tmp_path / "small.toml")

    return read


def test_round_trip(read, tmp_path):
    rotor = read(polars=["p.csv", "p.csv"], inertia=12.5, ncrit=5)
    assert list(rotor.blade.radius) == [0.5, 3]
    write_files(tmp_path / "out", rotor_texts(rotor).items())
    files = {file.name for file in (tmp_path / "out").iterdir()}
    assert files == {"rotor.toml", "blade.csv", "aerofoil.dat", "aerofoil-2.dat", "polar.dat", "polar-2.dat"}
    again = read_rotor(tmp_path / "out")
    assert (again.name, again.settings.inertia, again.settings.ncrit) == ("small", 12.5, 5)
    assert list(again.blade.aerofoil) == [0, 1]
    assert list(again.polars[1][0].cl) == [0.2, 0.7, 1.1]
    np.testing.assert_allclose(again.aerofoils[1].cst, rotor.aerofoils[1].cst, atol=1e-7)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tip_radius": -3}, "tip_radius = -3: It must be greater than 0"),
        ({"hub_radius": 4}, "must be less than tip_radius"),
        ({"hub_height": 2}, "hit the ground"),
        ({"tip_radius": 2.9}, "run from 0.4999 to 3.001 m, outside"),
        ({"aerofoils": "sg6043"}, "uses aerofoil number 2"),
        ({"aerofoils": None}, "no sections"),
        ({"polars": ["p.csv"]}, "one of each"),
        ({"blade": None}, "blade is missing"),
        ({"polars": [{"file": "p.csv", "reynolds": 0.2}]}, r"polars \(item 1\).reynolds = 0.2: It must be greater"),
        ({"polars": [[{"file": "p.csv", "reynold": 2e5}]]}, "Did you mean .reynolds."),
        ({"polars": [3]}, "It must be text"),
        ({"blade": "gone.csv"}, "key blade: .*no such file"),
    ],
)
def test_faults(read, changes, message):
    with pytest.raises(InputError, match=message):
        read(**changes)


def test_unused_sections_warn(read, tmp_path):
    (tmp_path / "plain.csv").write_text("r,chord,twist,part\n0.5,0.3,20,1\n3,0.1,0,2")
    with pytest.warns(SwtoptWarning, match="only the first of 2"):
        read(blade="plain.csv")


@pytest.mark.parametrize(("name", "stations", "sections"), [("phase-vi", 23, 10), ("reference-rotor", 22, 1)])
def test_validation_rotors(shared, name, stations, sections):
    rotor = read_rotor(shared / "validation" / name)
    assert (rotor.name, len(rotor.blade.radius), len(rotor.polars)) == (name, stations, sections)
    assert list(rotor.blade.radius[[0, -1]]) == [rotor.settings.hub_radius, rotor.settings.tip_radius]


def test_sets_of_polars(read, tmp_path):
    for millions in (0.1, 0.3):
        (tmp_path / f"x{millions}.txt").write_text(xfoil(millions))
    rotor = read(polars=["x*.txt", ["x0.3.txt", {"file": "p.csv", "reynolds": 2e5}]])
    assert [[polar.reynolds for polar in polars] for polars in rotor.polars] == [[1e5, 3e5], [2e5, 3e5]]


def test_a_hawc2_file_serves_every_aerofoil_number(read, tmp_path):
    (tmp_path / "pc.dat").write_text(hawc2())
    assert [polars[0].cl[-1] for polars in read(polars="pc.dat").polars] == [1.3, 0.65]


@pytest.mark.parametrize("name", ["", "result.json"])
@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("aerofoil", r"design for operating points.*swtopt size --aerofoil \S+aerofoil.dat"),
        ("compare", r"Name one, such as \S+rotor-1"),
        ("noise", "this result holds no rotor"),
    ],
)
def test_a_result_with_no_rotor_at_its_top_gives_the_cause_and_the_remedy(tmp_path, name, kind, message):
    (tmp_path / "result.json").write_text(f'{{"format": 1, "kind": "{kind}"}}')
    if kind == "compare":
        (tmp_path / "rotor-1").mkdir()
        (tmp_path / "rotor-1/rotor.toml").touch()
    with pytest.raises(InputError, match=message):
        read_rotor(tmp_path / name)
