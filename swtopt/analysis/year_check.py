"""The fast annual energy, checked by simulating the running turbine in five mean winds."""

from collections.abc import Sequence

import numpy as np

from swtopt.analysis.gains import NO_LAG, running_simulator, yaw_errors
from swtopt.disciplines.energy.figures import year_of
from swtopt.entries import Entry
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.simulation import default_step
from swtopt.runtime.numerics import Array
from swtopt.runtime.threads import in_threads
from swtopt.turbine.annual import Year
from swtopt.turbine.climate import deviation_at
from swtopt.turbine.turbine import Turbine

_QUANTILES = (np.arange(5) + 0.5) / 5
_LONGER_STEPS = 2  # than a run for loads takes. A mean power changes by under 0.1 % for it
_DOUBTFUL = 0.03
_LONG_ENOUGH = 600.0  # s: a shorter run holds other gusts than the ten minutes of the fast model


class SimulatedYear(Entry):
    """Power is electrical, in W, while it runs. The share of the time that it does so is not simulated.

    Each figure is midway between a wake that lags and one that does not.
    """

    energy: float
    """Simulated annual energy, kWh."""
    difference: float
    """Difference of the fast model's annual energy from the simulated one, as a share of the latter."""
    seed_energy: np.ndarray
    wind_speed: Array
    power: np.ndarray
    fast_power: Array
    wake_effect: float | None = None
    """The energy with no lag in the wake less that with it, as a share of `energy`."""

    def warnings(self, duration: float) -> list[str]:
        return [
            (
                f"Its annual energy differs by {100 * self.difference:+.1f} % from the simulated one, which is "
                f"{self.energy:,.0f} kWh. Trust the simulated value, and raise simulation.year_seeds to make it more "
                "precise."
            )
        ] * (abs(self.difference) > _DOUBTFUL and duration >= _LONG_ENOUGH)


def _at(winds: Array, year: Year, values: Array) -> np.ndarray:
    """Turbines that cut out in different winds have their years at different ones."""
    return np.asarray(np.interp(winds, year.wind_speed, values, right=0))


def _strata(years: Sequence[Year]) -> tuple[np.ndarray, np.ndarray]:
    """The winds in the middle of each fifth of the energy, and the hours that each stands for."""
    winds, hours = np.asarray(years[0].wind_speed), years[0].hours
    power = np.maximum(np.mean([_at(winds, one, one.running_power) for one in years], axis=0), 1e-9)
    energy = hours * power
    nodes = np.searchsorted(np.cumsum(energy) / energy.sum(), _QUANTILES)
    return winds[nodes], energy.sum() / len(nodes) / power[nodes]


def _powers(
    basis: DesignBasis, turbines: Sequence[Turbine], wind: float, seeds: Sequence[int]
) -> tuple[np.ndarray, np.ndarray]:
    """W: the power (seeds, turbines) with a lagging wake, and what each gains in the first seed if it does not lag."""
    site, radii = basis.site, [float(turbine.tip_radius) for turbine in turbines]
    simulators = in_threads(lambda turbine: running_simulator(basis, turbine, wind), turbines)
    step = basis.problem.simulation.time_step or default_step(min(radii), wind / _LONGER_STEPS)
    turbulence = float(deviation_at(site.climate, np.array(wind))) / wind

    def in_one_wind(seed: int, yaw: float) -> np.ndarray:
        field = basis.winds.field(seed, turbulence, max(radii), wind)
        lags = (1.0, NO_LAG) if seed == seeds[0] else (1.0,)
        runs = (one.run(field, step=step, yaw=yaw, wake_lag=lag) for lag in lags for one in simulators)
        return np.reshape([run.settled(run.series.electrical_power).mean() for run in runs], (len(lags), -1))

    found = in_threads(in_one_wind, seeds, yaw_errors(site.yaw_error, len(seeds)))
    lagging, settled = found[0]
    return np.array([powers[0] for powers in found]), settled - lagging


def simulated_years(basis: DesignBasis, turbines: Sequence[Turbine]) -> list[SimulatedYear]:
    """All in the same winds. What the simulation adds to the fast power in each is counted for that wind's hours."""
    first, years = basis.winds.check_seeds[0], [year_of(basis, turbine) for turbine in turbines]
    (winds, hours), found = _strata(years), []
    seeds = first + np.arange(len(winds) * basis.problem.simulation.year_seeds).reshape(len(winds), -1)
    by_wind = [_powers(basis, turbines, *one) for one in zip(winds.tolist(), seeds.tolist(), strict=True)]
    lagging, without_lag = (np.array(part).T for part in zip(*by_wind, strict=True))
    for fast, with_lag, change in zip(years, lagging, without_lag, strict=True):
        fast_power, running = (_at(winds, fast, values) for values in (fast.running_power, fast.running))
        power, kilohours = with_lag + change / 2, hours * running / 1000
        energies = fast.budget.terminals + (power - fast_power) @ kilohours
        energy = energies.mean()
        found.append(
            SimulatedYear(
                energy=energy,
                difference=fast.budget.terminals / energy - 1 if energy else 0.0,
                seed_energy=energies,
                wind_speed=winds,
                power=power.mean(axis=0),
                fast_power=fast_power,
                wake_effect=change @ kilohours / energy if energy > 0 else 0.0,
            )
        )
    return found
