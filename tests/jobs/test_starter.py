import numpy as np
import pytest

from swtopt import InputError, Problem, load_problem, starter_problem
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.plausible import implausible_sizes


@pytest.mark.parametrize("radius", [0.5, 1.2, 10.0])
def test_editing_the_radius_alone_gives_a_similar_rotor(swtopt, tmp_path, radius):
    swtopt("init", file := tmp_path / "site.toml", "--radius", radius)
    assert file.read_text(encoding="utf-8") == starter_problem().text.replace("3.3", str(radius))
    problem = load_problem(file)
    assert problem.rotor.hub_radius == pytest.approx(0.15 * radius) and problem.rotor.hub_height >= radius + 10
    one = DesignBasis(problem).reference.turbine
    assert implausible_sizes(one.radius, one.chord, one.blades, one.inertia) == []
    assert 0.3 < one.inertia / (100 * (radius / 3.3) ** 5) < 3, "the reference turbine's, scaled"


def test_defaults_follow_a_change_of_radius_and_given_values_stay():
    changed = Problem(rotor={"tip_radius": 2, "hub_height": 12}).changed({"rotor.tip_radius": 4})
    assert (changed.rotor.hub_radius, changed.rotor.hub_height) == (0.6, 12)


@pytest.mark.parametrize("rotor", [{}, {"tip_radius": "big"}, {"tip_radius": -1}, {"tip_radius": 900}])
def test_a_bad_radius_is_the_fault_that_is_told(rotor):
    with pytest.raises(InputError, match=r"^rotor\.tip_radius"):
        Problem(rotor=rotor)


def test_radius_is_checked():
    for radius in (0, -1, np.nan, 1200):
        with pytest.raises(InputError, match="--radius"):
            starter_problem(radius=radius)
    with pytest.raises(InputError, match="Give one of them"):
        starter_problem("buildable", radius=2)
    assert "0.5 to 10 m" in starter_problem(radius=120).warnings[0]
