"""The rotors are simulated as the problem says that they run, and a baseline that is not tuned says so."""

import pytest

from swtopt.analysis import setting
from swtopt.analysis.gains import DesignWindRuns
from swtopt.errors import InputError, collecting_warnings
from swtopt.problem.basis import DesignBasis

pytestmark = pytest.mark.slow


def test_the_simulations_keep_to_the_operating_limits(reference_problem):
    def simulated(**operation):
        changes = {f"operation.{name}": value for name, value in operation.items()}
        basis = DesignBasis(reference_problem.changed(changes | {"simulation": {"seeds": 2, "duration": 60}}))
        ((run,),) = DesignWindRuns(basis, [basis.reference.turbine]).run(1, 0.0)
        return run

    free, capped, lossy = simulated(), simulated(max_tip_speed=22.0), simulated(efficiency=0.5)
    assert free.mean_rpm > 75 and capped.mean_rpm == pytest.approx(22.0 / 3.3 * 9.5493, rel=0.03)
    assert lossy.mean_electrical_power == pytest.approx(0.5 * lossy.mean_power, rel=0.02)


def test_a_generator_that_no_setting_suits_is_reported(reference_problem, monkeypatch):
    def settles_nowhere(*_, **__):
        raise InputError("The rotor settles nowhere.")

    basis = DesignBasis(reference_problem.changed({"generator": {"kind": "inverter"}, "operation": {}}))
    monkeypatch.setattr(setting, "year_of", settles_nowhere)
    with collecting_warnings() as heard:
        setting.with_best_setting(basis)
    assert any("generator is not tuned" in doubt for doubt in heard)
