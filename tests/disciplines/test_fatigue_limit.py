import numpy as np
import pytest

from swtopt.disciplines.fatigue import Fatigue, years_text
from swtopt.optimisation.stages import optimise_rotor
from swtopt.problem.basis import DesignBasis


def with_fatigue(problem, **changes):
    return DesignBasis(problem.changed(changes))


@pytest.mark.parametrize(("years", "text"), [(1.9e-5, "under 0.1"), (0.234, "0.23"), (416, "420"), (1e7, "over 1,000")])
def test_a_life_is_given_in_plain_figures(years, text):
    assert years_text(years) == text


@pytest.mark.slow
def test_a_rougher_site_shortens_the_life_and_is_warned_of(reference_problem):
    tested = reference_problem.changed({"structure.material": "glass_unidirectional", "structure.tested": True})
    turbine = DesignBasis(tested).reference.turbine
    calm, rough = (
        Fatigue().assess(with_fatigue(tested, **site), turbine)
        for site in ({"site.turbulence": 0.05}, {"site.turbulence": 0.45, "site.wind_speed": 10.0})
    )
    assert rough.life < rough.required_life < calm.life and not calm.warnings()
    assert "structure.life" in rough.warnings()[0]


def test_the_limit_is_a_stress_ratio_and_is_shown_in_years(reference_problem):
    (limit,) = Fatigue().limits(with_fatigue(reference_problem, **{"limits.min_fatigue_life": 30.0}))
    row = limit.row({"fatigue_peaks": np.array([1.0, 0.5])})
    assert (row.value, row.limit, row.met, row.sense) == (pytest.approx(20), 30, False, "min")
    assert limit.row({"fatigue_peaks": np.array([limit.limit])}).value == pytest.approx(30)


@pytest.mark.slow
def test_a_design_keeps_the_life_that_it_is_asked_for(reference_problem):
    quick = {"objective.maximise": "turbulent_cp", "objective.model": "fixed_speed"}
    plain = with_fatigue(reference_problem, **quick)
    asked = 3 * Fatigue().assess(plain, plain.reference.turbine).life
    basis = plain.changed({"limits.min_fatigue_life": asked})
    found = optimise_rotor(basis, "test", basis.aerofoils.baseline, ("chord", "twist"), lambda text: None)
    row = next(row for row in found.constraints if row.name == "min_fatigue_life")
    assert found.converged and row.met
    assert 1 <= Fatigue().assess(basis, found.turbine).life / row.value < 1.4  # the smooth bound is up to 3 % high
