"""The turbulent-inflow study's method, as it ships: an aerofoil study."""

import numpy as np
import pytest

import swtopt
from swtopt.aerofoil.xfoil import xfoil_available
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.resources import packaged

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def result():
    return swtopt.run_design(packaged("problems") / "paper-method.toml")


def test_it_gains_over_sg6043_at_its_own_best_angle_with_either_wake(result):
    baseline, _, design = result.rotors
    assert result.converged and result.predicted_gain >= 0.005
    assert result.predicted_gain == pytest.approx(design.turbulent_cp / baseline.turbulent_cp - 1, abs=2e-4)
    assert min(design.gain.low, design.gain_without_lag.low) > 0 and design.simulated.std_rpm < 1e-9
    assert result.xfoil == ("agrees" if xfoil_available() else "unchecked")
    basis = DesignBasis(result.problem)
    for alpha in np.arange(-2.0, 5):
        other = basis.rotors.glauert(basis.aerofoils.baseline, alpha).turbine
        assert basis.response(other).cp < baseline.turbulent_cp + 1e-4


def test_the_shipped_aerofoil_gains_as_much(result):
    basis, shape = DesignBasis(result.problem), swtopt.read_aerofoil("swt-gust")
    blade = basis.rotors.glauert(shape, result.rotors[2].aerofoil.alpha).turbine
    assert basis.response(blade).cp / result.rotors[0].turbulent_cp > 1.005


def test_its_report_is_about_the_aerofoil(result, tmp_path):
    result.save(tmp_path / "r")
    report, back = (tmp_path / "r/report.html").read_text(encoding="utf-8"), swtopt.load_result(tmp_path / "r")
    assert len(result.warnings) == (not xfoil_available())
    assert not [word for word in ("not build", "Fatigue life", "Safety reserve", "Workshop") if word in report]
    assert back.headline() == result.headline() and "not sized to be built" in back.headline()[-1]
    assert not (tmp_path / "r/workshop.html").exists()
