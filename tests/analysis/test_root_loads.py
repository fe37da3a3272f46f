from functools import cache

import numpy as np
import pandas as pd
import pytest

from swtopt import Battery
from swtopt.analysis.root_loads import with_root_loads
from swtopt.formats.wind.bts import read_bts
from swtopt.jobs.rotor.physics import simulate
from swtopt.rotor.dynamics import Control, Series
from swtopt.rotor.simulation import Simulation
from swtopt.rotor.stations import on_given_stations
from swtopt.structure.fatigue import MassLoads

MISSED = pytest.mark.xfail(
    strict=True, reason="4 to 5 % high: a few gusts set it, as docs/explanation/fatigue.md explains"
)


@pytest.fixture(scope="module")
def both(shared, openfast, reference_rotor):
    @cache
    def run(row, given):
        theirs = pd.read_csv(openfast / "turbulent-mended.csv").iloc[row]
        charger = {"generator": Battery(0.8, 0.8149, 48.0, 0.0)} if theirs.case == "battery" else {}
        rotor = reference_rotor._replace(inertia=float(theirs.inertia), **charger)
        field = read_bts(shared / "validation/reference-rotor" / theirs.wind_file)
        control = Control(yaw=20.0 if theirs.case == "yaw20" else None)
        return with_root_loads(simulate(on_given_stations(rotor) if given else rotor, field, control=control)), theirs

    return run


@pytest.mark.parametrize("given", [True, pytest.param(False, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("row", "key"),
    [
        pytest.param(row, key, marks=[MISSED] * ((row, key) == (2, "flap_del10")) + [pytest.mark.slow] * (row > 2))
        for row in range(5)
        for key in ("flap_mean", "flap_std", "flap_del4", "flap_del10")
    ],
)
def test_flap_moment_agrees_with_openfast(both, row, key, given):
    ours, theirs = both(row, given)
    assert getattr(ours, key) == pytest.approx(theirs[key], rel=0.03)


@pytest.mark.parametrize("turns", [0.7, 10.0, 13.0])
def test_the_weights_cycle_is_counted_once_a_turn_however_long_the_step(turns):
    time = np.arange(0, 110, 0.1)
    steady = Series(*[np.ones_like(time)] * len(Series._fields))
    blades = np.full((len(time), 3), 5.0)
    run = Simulation(
        time, steady._replace(azimuth=360 * turns * time, blade_flap=blades, blade_edge=blades), 1 + time, 0
    )
    found = with_root_loads(run, 6.0, MassLoads(4.0, 0.0))
    assert (found.edge_mean, found.edge_std) == pytest.approx((5, 4 / np.sqrt(2)), rel=0.005)
    assert found.edge_del == pytest.approx(8 * turns ** (1 / 6), rel=0.01) and found.flap_del == 0
