"""The drawn lives, with a made-up year whose answer is known in closed form."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import norm

from swtopt import Condition, Life, read_aerofoil
from swtopt.analysis import expectation
from swtopt.analysis.expectation import draw_lives

CLEAN = Life((Condition(5.0),), (1.0,))


def year(over_fast=1.0, wake_effect=0.0):
    return SimpleNamespace(energy=1.0, difference=1 / over_fast - 1, seed_energy=np.ones(2), wake_effect=wake_effect)


EXACT = year()


def rotor(shape, energy):
    return SimpleNamespace(aerofoils=(read_aerofoil(shape),), energy=energy)


@pytest.fixture
def gain(monkeypatch):
    monkeypatch.setattr(expectation, "in_conditions", lambda one, conditions, _: [one.energy(c) for c in conditions])
    monkeypatch.setattr(expectation, "energies", lambda _, found, quick=False: np.array(found))

    def of(first, second, life=CLEAN, checks=(EXACT, EXACT), **errors):
        basis = SimpleNamespace(life=lambda _: life, errors=lambda _: Condition(0.0, **errors))
        return draw_lives(basis, [first, second], checks, computed=True).rotors[1]

    return of


def test_each_aerofoils_polars_err_alone_but_one_aerofoil_errs_alike(gain):
    first = rotor("sg6043", lambda c: 100 * (1 - 0.1 * c.drag))
    other, same = (rotor(name, lambda c: 101 * (1 - 0.1 * c.drag)) for name in ("naca4412", "sg6043"))
    found, deviation = gain(first, other, drag=0.06).gain, 1.01 * np.sqrt(2) * 0.006
    assert (found.low, found.high) == pytest.approx(norm.interval(0.9, 0.01, deviation), abs=3e-4)
    assert found.chance == pytest.approx(norm.cdf(0.01 / deviation), abs=0.01)
    alike = gain(first, same, drag=0.06).gain
    assert (alike.low, alike.high, alike.chance) == pytest.approx((0.01, 0.01, 1))


def test_a_fragile_rotor_loses_its_mean_loss_to_the_error_of_pitch(gain):
    found = gain(rotor("sg6043", lambda c: 100.0), rotor("naca4412", lambda c: 100 - c.pitch**2), pitch=0.5)
    assert found.gain.value == pytest.approx(-0.0025, rel=0.03) and found.gain.chance == 0


def test_the_rough_share_weighs_the_gain_in_each_condition(gain):
    life = Life((Condition(5.0), Condition(5.0, rough=1.0)), (0.7, 0.3))
    found = gain(rotor("sg6043", lambda c: 100.0), rotor("naca4412", lambda c: 103 - 5 * c.rough), life)
    assert found.gain.value == pytest.approx(0.7 * 0.03 - 0.3 * 0.02, abs=2e-4)
    assert [(row.name, row.share, round(row.gain, 9)) for row in found.conditions] == [
        ("Clean, Ncrit 5", 0.7, 0.03),
        ("Rough nose", 0.3, -0.02),
    ]


def test_the_simulation_corrects_the_year_and_the_wake_lies_between_its_models(gain):
    even = rotor("sg6043", lambda c: 100.0)
    found = gain(even, even, checks=(EXACT, year(1.03, -0.01)))
    assert (found.gain.low, found.gain.high) == pytest.approx((1.03 * 0.9955 - 1, 1.03 * 1.0045 - 1), abs=1e-5)
    assert found.wake_effect == pytest.approx(-0.01)


def test_two_equal_rotors_with_unsure_polars_gain_nothing_over_each_other(gain):
    """The mean of their ratio would give each 1 % over the other."""
    one, other = (rotor(name, lambda c: 100 * (1 + 0.1 * c.stall)) for name in ("sg6043", "naca4412"))
    found = gain(one, other, stall=1.0)
    assert found.gain.value == pytest.approx(0, abs=5e-4) and found.energy == pytest.approx(100, rel=1e-3)
