"""The fast yearly energy against simulation."""

import numpy as np
import pytest
from scipy.stats import norm, weibull_min

from swtopt import Control, Resistance, kaimal_field, simulate_seeds
from swtopt.analysis.year_check import simulated_years
from swtopt.disciplines.energy.figures import year_of
from swtopt.disciplines.start import Start
from swtopt.problem.basis import DesignBasis
from swtopt.problem.machine import machine_of, protection_of
from swtopt.turbine.climate import deviation_at

pytestmark = pytest.mark.slow

FURLS = {"kind": "furling", "furl_wind": 10.0}
MACHINES = {
    "inverter": ({"max_torque": 2500.0, "standby_power": 15.0, "friction_torque": 2.0}, FURLS),
    "battery": (
        {"volts_per_rpm": 0.8, "resistance": 0.8, "battery_voltage": 48, "inductance": 0.002, "poles": 20},
        FURLS,
    ),
    "induction": ({"synchronous_rpm": 90.0, "rated_power": 10_000.0}, None),
    "table": ({"rpm": [50, 100, 150, 300], "torque": [20, 230, 560, 1500], "power": [40, 1900, 6500, 25_000]}, None),
}


@pytest.mark.parametrize("kind", MACHINES)
def test_the_fast_year_is_within_two_per_cent(reference_problem, kind):
    generator, protection = MACHINES[kind]
    machine = {"generator": {"kind": kind} | generator, "protection": protection, "operation": {}}
    basis = DesignBasis(reference_problem.changed(machine | {"site.yaw_error": 8.0, "simulation.year_seeds": 2}))
    (checked,) = simulated_years(basis, [basis.reference.turbine])
    print(f"{kind}: {checked.difference:+.4f} of {checked.energy:.0f} kWh")
    assert abs(checked.difference) < 0.02


def test_heavy_cogging_costs_what_a_simulated_history_of_starts_and_stops_gives(basis):
    """Each ten minutes of a long random history takes a simulated run: from rest, or running."""
    plain, climate = basis.reference.turbine, basis.site.climate
    free = plain._replace(
        generator=machine_of(basis.problem, plain).generator, protection=protection_of(basis.problem, plain)
    )
    parked = Start().assess(basis, free).torque
    turbine = free._replace(resistance=Resistance(cogging=parked * (9.5 / 5) ** 2))
    winds, seeds = np.array([2.5, 4, 5, 5.7, 6.4, 7.2, 8.5, 11, 14]), range(12)
    running, from_rest, started = [], [], []
    for at, wind in enumerate(winds):
        turbulence = float(deviation_at(climate, wind)) / wind
        field = kaimal_field(wind, turbulence, 3.3, 15, [100 * at + seed for seed in seeds], grid=5)
        two = field._replace(velocity=field.velocity[:2])
        running.append(
            np.mean([run.statistics().mean_electrical_power for run in simulate_seeds(turbine, two, step=0.1)])
        )
        runs = simulate_seeds(turbine, field if 4 < wind < 10 else two, control=Control(initial_rpm=0.0), step=0.1)
        from_rest.append(np.mean([run.series.electrical_power.mean() for run in runs]))
        started.append(np.mean([run.series.rpm[-1] > 0 for run in runs]))

    random, memory = np.random.default_rng(0), np.exp(-600 / climate.persistence)
    normal, turning, with_cogging, without = random.normal(size=4000), np.zeros(4000, bool), 0.0, 0.0
    for step in range(600):
        normal = memory * normal + np.sqrt(1 - memory**2) * random.normal(size=normal.size)
        wind = weibull_min.ppf(norm.cdf(normal), climate.weibull_shape, scale=climate.weibull_scale)
        in_range = (wind > 2.5) & (wind < 20)
        power, waking = (in_range * np.interp(wind, winds, one / winds**3) * wind**3 for one in (running, from_rest))
        if step >= 200:
            with_cogging, without = with_cogging + np.where(turning, power, waking).mean(), without + power.mean()
        turning = in_range & (turning | (random.uniform(size=wind.size) < np.interp(wind, winds, started)))

    simulated, unhindered = 8.76 * with_cogging / 400, 8.76 * without / 400
    fast, fast_free = (float(year_of(basis, one).budget.terminals) for one in (turbine, free))
    print(f"cogging: fast {fast:.0f} of {fast_free:.0f} kWh, simulated {simulated:.0f} of {unhindered:.0f}")
    assert fast == pytest.approx(simulated, rel=0.05) and fast < 0.97 * fast_free
    assert 1 - fast / fast_free == pytest.approx(1 - simulated / unhindered, rel=0.3)
