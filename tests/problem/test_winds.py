import numpy as np
import pytest

from swtopt import kaimal_field
from swtopt.optimisation.assembly import ready_model
from swtopt.optimisation.plan import plan
from swtopt.optimisation.starts import starting_state
from swtopt.problem import winds
from swtopt.problem.basis import DesignBasis


def test_batched_kept_and_scaled_winds_are_those_of_each_seed_alone(reference_problem, monkeypatch):
    problem = reference_problem.changed({"simulation": {"duration": 30, "grid": 3}})
    monkeypatch.setattr(winds, "_SAMPLES_AT_ONCE", 2 * problem.simulation.samples)
    unit = winds.Winds(problem, 0.25)
    kept = unit.check_seeds[:2]
    for seeds, radius in [(unit.check_seeds[:7], 3.3), (kept[::-1], 3.3), ([3, 9], 3.3), (kept[:1], 2.0)]:
        fields = [field for batch in unit.batches(seeds, radius) for field in batch]
        for seed, field in zip(seeds, fields, strict=True):
            alone = kaimal_field(5.0, 0.2, radius, 15.0, seed, duration=30, grid=3)
            np.testing.assert_allclose(winds.scaled(field, 0.2).velocity, alone.velocity, atol=1e-12)


@pytest.mark.slow
def test_an_iec_problem_has_the_eddies_of_61400_2_in_its_winds_and_its_band(reference_problem):
    short = reference_problem.changed({"simulation": {"duration": 30, "grid": 3}})
    iec, numeric = (DesignBasis(short.changed({"site.turbulence": given})) for given in ("iec", 0.3))
    alone = kaimal_field(5.0, "iec", 3.3, 15.0, 4, duration=30, grid=3)
    ((unit,),) = iec.winds.batches([4], 3.3)
    np.testing.assert_allclose(winds.scaled(unit, 0.3).velocity, alone.velocity, atol=1e-12)
    assert not np.allclose(numeric.winds.field(4).velocity, alone.velocity, atol=0.01)

    turbine = numeric.reference.turbine
    large, small = (float(basis.response(turbine).cp) for basis in (numeric, iec))
    assert large != small
    for basis, cp in ((numeric, large), (iec, small)):
        stage = plan(basis, ("shape",))[-1]
        model = ready_model(basis, stage, starting_state(basis, basis.reference, False))
        model.run_model()
        assert model.get_val("turbulent_cp").item() == pytest.approx(cp, abs=abs(large - small) / 5)
