import pytest

from swtopt.disciplines.schema import load_problem
from swtopt.errors import InputError
from swtopt.runtime.resources import packaged


@pytest.mark.parametrize("path", sorted(packaged("problems").glob("*.toml")), ids=lambda path: path.stem)
def test_shipped_problems_load(path):
    assert load_problem(path).format == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rotor.tip_radius": -3.3}, r"rotor.tip_radius = -3.3.*greater than 0"),
        ({"site.turbulence": 25}, "Write 0.25 for 25 %"),
        ({"site.turbulance": 0.2}, "turbulence"),
        ({"rotor.hub_height": 2.0}, "in the ground"),
        ({"limits.max_thickness": 0.08}, "min_thickness 0.1 contradicts max_thickness 0.08"),
        ({"limits.min_chord": 0.4}, "max_planform 0.85 contradicts"),
        ({"limits.tip_speed_ratio": [7, 4]}, r"Write \[4, 7\]"),
        ({"objective.maximise": "turbulant_cp"}, "Did you mean 'turbulent_cp'"),
    ],
)
def test_bad_values_name_the_cause_and_the_mend(reference_problem, changes, message):
    with pytest.raises(InputError, match=message):
        reference_problem.changed(changes)


def test_choices_are_read_in_any_letter_case(reference_problem):
    problem = reference_problem.changed(
        {"optimiser.method": "slsqp", "variables.free": ["Chord "], "site.turbulence": "IEC"}
    )
    assert (problem.optimiser.method, problem.variables.free, problem.site.turbulence) == ("SLSQP", ("chord",), "iec")


def test_dotted_keys_reach_into_lists_and_refuse_what_is_no_table():
    family = load_problem(packaged("problems") / "family.toml")
    assert family.changed({"family.0.span": 0.25}).family[0].span == 0.25
    for key in ("name.x", "family.7.span"):
        with pytest.raises(InputError, match="is not a key"):
            family.changed({key: 1})


def test_a_table_that_was_taken_out_can_get_a_key_again(reference_problem):
    assert reference_problem.changed({"trade_off": None}).changed({"trade_off.points": 3}).trade_off.points == 3
