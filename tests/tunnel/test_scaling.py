import numpy as np
import pytest

from swtopt.errors import InputError
from swtopt.tunnel.scaling import ReynoldsCurves, curves_from_points, find_invariance, tip_chord_reynolds

CHORD, DIAMETER = 0.01111, 0.2
REYNOLDS, TSR = np.arange(4e6, 14.1e6, 1e6), np.arange(4, 7.6, 0.5)
INVARIANT = 0.4 - 0.01 * (TSR - 5) ** 2


def curves(factor):
    cp = INVARIANT * factor(REYNOLDS[:, None] * CHORD / DIAMETER * np.hypot(1, TSR))
    return ReynoldsCurves(REYNOLDS, TSR, cp, 2 * cp)


def test_equation_8_is_the_tips_own_reynolds_number():
    density, wind, omega, viscosity = 250.0, 6.0, 300.0, 2.3e-5
    by_diameter = density * wind * DIAMETER / viscosity
    own = density * CHORD * np.hypot(wind, omega * DIAMETER / 2) / viscosity
    assert tip_chord_reynolds(by_diameter, omega * DIAMETER / 2 / wind, CHORD, DIAMETER) == pytest.approx(own)
    assert tip_chord_reynolds(14e6, 5, CHORD, DIAMETER) == pytest.approx(3.9655e6, rel=1e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_finds_a_planted_threshold_and_its_curve(sign):
    found = find_invariance(curves(lambda re: 1 + sign * np.maximum(1 - re / 3.5e6, 0) / 2), CHORD, DIAMETER)
    assert found.threshold == pytest.approx(3.5e6, rel=0.04)
    assert np.isnan(found.reference[0])  # ratio 4 ends at 3.2 million
    assert found.reference[2:] == pytest.approx(INVARIANT[2:], rel=0.005)
    assert found.normalised[-1, 2:] == pytest.approx(1, abs=0.005)


def test_a_slow_steady_climb_is_no_threshold():
    found = find_invariance(curves(lambda re: 1 + 0.008 * np.log2(re / 1e6)), CHORD, DIAMETER)
    assert found.threshold is None
    assert found.normalised[-1] == pytest.approx(1)


def test_points_that_are_no_evidence_give_no_threshold():
    held = curves(lambda re: np.minimum(re, 3e6) ** 0.1 / 5)
    found = find_invariance(held, CHORD, DIAMETER)
    assert found.threshold is not None
    assert find_invariance(held, CHORD, DIAMETER, usable=found.tip_reynolds < 3e6).threshold is None


def test_groups_scattered_runs_averages_repeats_and_does_not_extrapolate():
    cp = [0.5, 0.1, 0.2, 0.4, 0.3]
    found = curves_from_points([2e6, 0.99e6, 1.01e6, 1e6, 2e6], [7, 4, 6, 6, 5], cp, cp, [4, 5, 7])
    assert found.reynolds == pytest.approx([1e6, 2e6])
    np.testing.assert_allclose(found.cp, [[0.1, 0.2, np.nan], [np.nan, 0.3, 0.5]])


def test_refuses_a_reynolds_number_that_drifts_through_the_runs():
    with pytest.raises(InputError, match="separate runs"):
        curves_from_points(np.linspace(1e6, 2e6, 50), *np.ones((3, 50)), [1])


def test_refuses_runs_that_do_not_overlap():
    apart = np.where(np.eye(3), 0.4, np.nan)
    with pytest.raises(InputError, match="overlap"):
        find_invariance(ReynoldsCurves(REYNOLDS[:3], TSR[:3], apart, apart), CHORD, DIAMETER)
