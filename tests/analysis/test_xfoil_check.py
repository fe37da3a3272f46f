import pytest

from swtopt.aerofoil.xfoil import xfoil_available
from swtopt.analysis import xfoil_check
from swtopt.analysis.sections import WorkingPoint, section_figures, shape_figures
from swtopt.errors import ComputationError


@pytest.fixture(scope="module")
def section(basis):
    duty, shape = WorkingPoint(3.0, 3e5, -3.0, 3.0, 0.9), basis.aerofoils.baseline
    return shape_figures(section_figures(basis.aerofoils.table(shape.cst), duty), shape, duty, basis.aerofoils.source)


@pytest.mark.skipif(not xfoil_available(), reason="XFOIL is not installed")
def test_second_opinion_agrees_on_sg6043_and_warns_past_its_threshold(basis, section, monkeypatch):
    assert xfoil_check.check_with_xfoil(basis, [section])[:2] == ("agrees", [])
    monkeypatch.setattr(xfoil_check, "AGREEMENT", 1e-6)
    status, (warning,) = xfoil_check.check_with_xfoil(basis, [section])[:2]
    assert status == "disagrees" and "XFOIL disagrees on SG6043" in warning


def test_without_xfoil_or_when_it_fails_the_design_is_unchecked(basis, section, monkeypatch):
    def crash(*_):
        raise ComputationError("XFOIL crashed.")

    monkeypatch.setattr(xfoil_check, "run_xfoil", crash)
    for available, message in ((False, "install"), (True, "XFOIL crashed")):
        monkeypatch.setattr(xfoil_check, "xfoil_available", lambda available=available: available)
        status, (warning,) = xfoil_check.check_with_xfoil(basis, [section])[:2]
        assert status == "unchecked" and message.lower() in warning.lower()
