import numpy as np
import pytest

from swtopt.aerofoil.cross_section import SECTION_X
from swtopt.rotor.blade_root import Sections
from swtopt.structure.beam import make_beam
from swtopt.structure.cycles import count_cycles, equivalent_range
from swtopt.structure.fatigue import fatigue_ratio, goodman_factor, mass_loads, unit_stresses, years_of_life
from swtopt.structure.materials import Material
from swtopt.structure.reserve import YEAR, LoadRules

MATERIAL = Material(500.0, 10e9, 60e6, 10.0)


def test_cycles_of_a_history_with_flats_and_slopes():
    cycles = count_cycles([0, 1, 1, 2, 5, 5, 2, 3, 3, 4, 1, -1])
    assert sorted(zip(*cycles, strict=True)) == [(2, 3, 1), (5, 2.5, 0.5), (6, 2, 0.5)]
    assert list(count_cycles([0, 1, 3]).range) == [3] and equivalent_range(count_cycles([2, 2]), 4, 1.0) == 0


def test_life_at_one_amplitude_is_basquins():
    rules = LoadRules(fatigue_factor=1.25)
    ratio = fatigue_ratio(2 * 8e6, MATERIAL, rules)
    assert years_of_life(ratio, MATERIAL, rules) == pytest.approx((48 / 8) ** 10 / YEAR)


def test_goodmans_factor_keeps_rising_past_its_pole():
    assert goodman_factor(np.array([0, 0.5, 0.9, 1.1])) == pytest.approx([1, 2, 10, 30])


def test_a_plain_bar_under_its_weight_and_spin():
    sides = np.broadcast_to(np.array([0.1, -0.1])[:, None], (3, 2, len(SECTION_X)))
    bar = make_beam(
        Sections(np.array([0.5, 1.0, 1.5]), np.full(3, 0.1), np.zeros(3), sides), MATERIAL
    )  # 1 kg, 100 × 20 mm
    assert mass_loads(bar, 0.2) == pytest.approx((9.80665 * 0.8, 1.0))
    unit = unit_stresses(bar)
    assert unit.weight[0].max() == pytest.approx(9.80665 * 0.5 / (0.02 * 0.1**2 / 6), rel=1e-3)
    assert unit.spin[0, 0] == pytest.approx(1 / 0.002)
