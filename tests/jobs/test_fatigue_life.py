import json

import pytest

from swtopt.disciplines.schema import load_problem
from swtopt.errors import InputError
from swtopt.jobs.site.fatigue import fatigue_life
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.resources import packaged


@pytest.mark.slow
def test_the_estimate_is_near_the_counted_stress_and_the_result_is_saved(tmp_path):
    problem = load_problem(packaged("problems") / "reference-site.toml")
    result = fatigue_life(DesignBasis(problem).reference.turbine, problem)
    assert result.estimate.ratio == pytest.approx(result.counted.ratio, rel=0.15)
    assert sum(wind.damage_share for wind in result.winds) == pytest.approx(1)
    result.save(tmp_path / "out")
    assert json.loads((tmp_path / "out/result.json").read_text())["life"] == result.life
    assert {"winds.csv", "sections.csv", "fatigue.png", "report.html"} < {p.name for p in (tmp_path / "out").iterdir()}


def test_a_rotor_without_shapes_is_told_what_it_can_have(reference_rotor):
    with pytest.raises(InputError, match="polars alone"):
        fatigue_life(reference_rotor)


def test_too_many_seeds_are_refused(reference_rotor):
    with pytest.raises(InputError, match="--seeds"):
        fatigue_life(reference_rotor, seeds=500)
