"""The choice among rotors in paired winds, on made-up powers."""

from types import SimpleNamespace

import numpy as np
import pytest

from swtopt.analysis import contest


@pytest.fixture
def hold(monkeypatch):
    """A turbine is its true gain, its scatter from wind to wind, and what it gains with no lag in the wake."""

    def simulated(_, turbines, seeds):
        def power(turbine, seed, wake_lag):
            gain, scatter, without_lag = turbine
            of_the_wind = np.random.default_rng(seed).uniform(500, 1500)
            return of_the_wind * (1 + gain + scatter * (-1) ** seed + without_lag * (not wake_lag))

        def run(wake_lag=True):
            return [[SimpleNamespace(mean_power=power(one, seed, wake_lag)) for seed in seeds] for one in turbines]

        return SimpleNamespace(run=run)

    monkeypatch.setattr(contest, "DesignWindRuns", simulated)
    return lambda *entrants: contest.hold_contest(None, [(0, 0, 0), *entrants], range(1, 1 + len(entrants)), range(40))


def test_a_clear_winner_needs_few_winds(hold):
    found = hold((0.01, 0.001, 0), (0.03, 0, 0))
    assert (found.best, found.tied, len(found.powers(2))) == (2, [2], 4)
    assert found.gain(2, 0).value == pytest.approx(0.03)


def test_close_rivals_meet_more_winds_and_losers_do_not(hold):
    found = hold((0.010, 0.005, 0), (0.013, 0, 0), (-0.02, 0, 0))
    assert (found.best, found.tied) == (2, [2])
    assert len(found.powers(1)) > len(found.powers(3)) == 4


def test_a_lucky_lead_and_a_trifling_one_are_ties(hold):
    assert hold((0.01, 0.01, 0), (0.01, 0, 0)).tied == [1, 2]
    assert hold((0.0105, 0, 0), (0.01, 0, 0)).tied == [1, 2]


def test_a_gain_that_needs_the_wakes_lag_counts_by_half(hold):
    found = hold((0.02, 0, -0.03), (0.01, 0, 0))
    assert found.best == 2 and found.gain(1, 0).value == pytest.approx(0.005)
