import numpy as np
import pytest

from swtopt import Condition, InputError, Life, NetworkPolars, Problem, Transition, analyse
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.table import lookup
from swtopt.aerofoil.tabulate import reynolds_from, shape_table
from swtopt.turbine.conditions import as_built, exposed, weighted_energy


def conditions(**keys):
    return Problem(rotor={"tip_radius": 1.0}, conditions=keys).conditions


def test_a_condition_gives_the_networks_polar_for_that_flow(sg6043):
    source, angles = NetworkPolars(Transition(5.0, 0.5, 0.01)), np.array([0.0, 5.0])
    condition = Condition(7.0, rough=1.0, lift=0.1, drag=np.log(1.2))
    table = shape_table(sg6043.cst, exposed(source, condition), error=condition.polar_error)
    reynolds = reynolds_from(None)[5]
    found = lookup(table, angles, reynolds)
    plain = analyse(sg6043.cst, angles, reynolds, Transition(7.0, 0.02, 0.01))
    assert np.array(found[:2]) == pytest.approx(np.array([plain.cl + 0.1, 1.2 * plain.cd]))


def test_errors_of_shape_have_their_stated_size():
    symmetric = np.array([0.17] * 8 + [-0.17] * 8 + [0, 0])
    built = Aerofoil.from_cst("built", as_built(symmetric, Condition(9.0, camber=0.01, thickness=0.02)))
    assert built.camber == pytest.approx(0.01, rel=0.05)
    assert built.thickness - Aerofoil.from_cst("drawn", symmetric).thickness == pytest.approx(0.02, rel=0.01)


def test_the_split_life_has_the_mean_of_a_quadratic_under_normal_errors():
    life = Life((Condition(5.0), Condition(9.0), Condition(5.0, rough=1.0)), (0.5, 0.2, 0.3))
    split = life.with_errors(Condition(0.0, pitch=0.6, drag=0.05))

    def energy(one):
        return 100 + one.ncrit - 8 * one.rough + 3 * one.pitch - 2 * one.pitch**2 - 10 * one.drag

    exact = np.array(list(map(energy, life.conditions))) @ life.shares - 2 * 0.6**2
    assert np.array(list(map(energy, split.conditions))) @ split.shares == pytest.approx(exact)
    assert life.with_errors(Condition(0.0)) == life


def test_the_worst_weight_moves_from_the_mean_to_the_worst_gain():
    energies, shares, rival = np.array([103.0, 89.1]), np.array([0.7, 0.3]), np.array([100.0, 90.0])
    assert float(weighted_energy(energies, shares, rival, 0.0)) == pytest.approx(0.7 * 103 + 0.3 * 89.1)
    assert float(weighted_energy(energies, shares, rival, 1.0)) == pytest.approx(0.99 * 97, rel=3e-3)


def test_the_keys_give_shares_that_add_up():
    life = conditions(rough_share=0.2, ncrit=[4, 8], ncrit_shares=[0.75, 0.25]).life(5.0)
    assert [(one.ncrit, one.rough) for one in life.conditions] == [(4, 0), (8, 0), (4, 1)]
    assert life.shares == pytest.approx((0.6, 0.2, 0.2))
    assert conditions(rough_share=0).life(9.0) == Life((Condition(9.0),), (1.0,))
    assert conditions().build_errors("Timber") > conditions(build="moulded").build_errors("timber")
    assert conditions(pitch_error=0).build_errors("timber")[0] == 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"ncrit": [5, 9], "ncrit_shares": [0.6, 0.6]}, r"add up to 1.2.*nearest.*\[0.5, 0.5\]"),
        ({"ncrit": [5, 9], "ncrit_shares": [1.0]}, "one for each"),
        ({"rough_share": 30}, "Write 0.3"),
        ({"build": "knitted"}, "carved"),
    ],
)
def test_bad_conditions_get_the_nearest_good_ones(keys, message):
    with pytest.raises(InputError, match=message):
        conditions(**keys)


@pytest.mark.parametrize("least", [1e3, 2e4, 7.7e4, 6e5, 1e9])
def test_an_optimisers_few_reynolds_numbers_give_the_whole_tables_polars(sg6043, least):
    few = reynolds_from(least)
    assert few[0] <= max(least, 2e4) and few[-1] >= min(17 * least, 1.99e7)
    inner, angles = np.geomspace(few[1], few[-2], 9)[:, None], np.array([-3.0, 4.3, 11.0, 40.0])
    part, whole = (shape_table(sg6043.cst, NetworkPolars(), grid) for grid in (few, reynolds_from(None)))
    np.testing.assert_allclose(lookup(part, angles, inner), lookup(whole, angles, inner), rtol=1e-9)
