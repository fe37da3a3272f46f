import re
import shutil

import pytest

from swtopt.disciplines.schema import load_problem
from swtopt.errors import InputError
from swtopt.formats.aerofoil.coordinates import selig_text
from swtopt.sweep.cases import case_problem, list_cases
from swtopt.sweep.identity import identity, named_sources
from swtopt.sweep.lead import _idle_keys
from swtopt.sweep.store import Case, held_folder

BASE = "format = 1\n[rotor]\ntip_radius = 3.3\nhub_radius = 0.495\nhub_height = 15\n[sweep]\n"


@pytest.fixture
def problem(tmp_path):
    def load(sweep):
        (tmp_path / "problem.toml").write_text(BASE + sweep)
        return load_problem(tmp_path / "problem.toml")

    return load


@pytest.mark.parametrize("name", ["site.turbulence", '"site.turbulence"'])
def test_a_grid_runs_through_its_last_key_fastest(problem, name):
    given = problem(f'[sweep.grid]\n{name} = [0.1, "iec"]\nrotor.blades = [2, 3]')
    cases = list_cases(given)
    assert [tuple(case.values()) for case in cases] == [(0.1, 2), (0.1, 3), ("iec", 2), ("iec", 3)]
    third = case_problem(given, cases[2])
    assert (third.site.turbulence, third.rotor.blades, third.sweep) == ("iec", 2, None)
    assert given.changed({"site.shear": 0.1}).sweep == given.sweep


def test_keys_below_a_table_of_free_names_can_be_swept(problem):
    given = problem("[sweep.grid]\nlimits.outputs.thickness.min = [0.1, 0.12]\ninputs.angle = [3]")
    second = case_problem(given, list_cases(given)[1])
    assert (second.limits.outputs["thickness"].min, second.inputs) == (0.12, {"angle": 3})


def test_a_hypercube_fills_every_stratum_and_keeps_integers(problem):
    text = "samples = 12\nseed = {}\n[sweep.ranges]\nrotor.inertia = [100, 220]\nrotor.blades = [2, 5]"
    cases = list_cases(problem(text.format(1)))
    assert sorted((case["rotor.inertia"] - 100) // 10 for case in cases) == list(range(12))
    assert any(case["rotor.inertia"] % 1 for case in cases)
    assert sorted(repr(case["rotor.blades"]) for case in cases) == sorted("2345" * 3)
    assert list_cases(problem(text.format(1))) == cases != list_cases(problem(text.format(2)))


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ("", "nothing is swept"),
        ("grid.site.turbulance = [0.1]", "Did you mean 'site.turbulence'"),
        ("grid.limits.outputs.thickness.mini = [0.1]", "Did you mean 'limits.outputs.thickness.min'"),
        ('job = "evaluate"\ngrid.inputs.angle = [1, 2]', "no effect on an evaluation"),
        ("grid.site.turbulence = 0.1", "must be a list"),
        ("grid.site.turbulence = [nan]", "finite"),
        ('[sweep.grid]\nsite.shear = [0.1]\n"site.shear" = [0.2]', "given twice"),
        ("samples = 2\ngrid.site.shear = [0.1]\nranges.site.shear = [0.1, 0.2]", "swept twice"),
        ("ranges.site.shear = [0.1, 0.2]", "needs both samples"),
        ("samples = 2\nranges.site.shear = [0.2, 0.1]", "Write [0.1, 0.2]"),
        ("samples = 2\nranges.rotor.blades = [2, 3.5]", "whole numbers"),
        ("samples = 10001\nranges.site.shear = [0.1, 0.2]", "the limit is 10,000"),
        ('job = "evaluate"\ngrid.optimiser.starts = [1, 2]', "no effect on an evaluation"),
        ('job = "evaluate"\nrotor_file = "r.toml"\ngrid.rotor.blades = [2, 3]', "fixes the rotor"),
    ],
)
def test_a_faulty_sweep_is_refused(problem, sweep, message):
    with pytest.raises(InputError, match=re.escape(message)):
        list_cases(problem(sweep))


def test_the_content_of_named_files_counts_and_comments_do_not(problem, tmp_path, rotor_file, sg6043):
    def digest(comment=""):
        given = problem(f'grid.baseline.aerofoil = ["own.dat"] {comment}')
        cases = list_cases(given)
        return identity(given, cases, {("rotor", "rotor"), *named_sources(case_problem(given, cases[0]))})

    shutil.copytree(rotor_file.parent, tmp_path / "rotor")
    (tmp_path / "own.dat").write_text(selig_text(sg6043))
    first = digest()
    assert digest("# a note") == first
    (tmp_path / "own.dat").write_text(selig_text(sg6043).replace("0.", "0.0"))
    second = digest()
    blade = tmp_path / "rotor/blade.csv"
    blade.write_text("\n".join(blade.read_text().splitlines()[:-1]))
    assert len({first.files, second.files, digest().files}) == 3


def test_a_changed_rival_stops_a_resume_unless_the_folder_is_too_old_to_know_it(problem, tmp_path, sg6043):
    def digest():
        given = problem('grid.screen.aerofoils = [["rival.dat"]]')
        cases = list_cases(given)
        return identity(given, cases, set(named_sources(case_problem(given, cases[0]))))

    released = digest().model_copy(update={"rivals": None})
    (tmp_path / "rival.dat").write_text(selig_text(sg6043))
    with held_folder(tmp_path / "old", released), held_folder(tmp_path / "new", digest()):
        pass
    with held_folder(tmp_path / "old", digest()), held_folder(tmp_path / "new", digest()):
        (tmp_path / "rival.dat").write_text(selig_text(sg6043).replace("0.", "0.0"))
    with pytest.raises(InputError, match="names has changed"), held_folder(tmp_path / "new", digest()):
        pass


def test_keys_that_changed_nothing_are_named():
    def idle(grid, figure):
        points = [{"a": a, "b": b} for a in (1, 2) for b in (3, 4)]
        cases = [
            Case(format=1, case=1, values=at, status="ok", cause="", results={"cp": figure(**at)}) for at in points
        ]
        return [warning.split()[0] for warning in _idle_keys(grid, ["a", "b"], cases)]

    assert idle(["a", "b"], lambda a, b: 0.1 * a) == idle(["a"], lambda a, b: 0.1 * a) == ["b"]
    assert idle(["a", "b"], lambda a, b: 0.1 * (a == 2) * b) == idle([], lambda a, b: 0.1 * a) == []
    assert idle([], lambda a, b: 0.4) == ["a", "b"]
