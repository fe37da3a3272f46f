"""The loads at one blade's root in a simulated run, and their equivalent ranges."""

from dataclasses import replace
from functools import cache

import numpy as np

from swtopt.errors import warn
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.simulation import Simulation, Statistics
from swtopt.runtime.numerics import Array
from swtopt.structure.cycles import Cycles, count_cycles, equivalent_range, pooled
from swtopt.structure.fatigue import MassLoads, mass_loads
from swtopt.turbine.turbine import Turbine

_POINTS_A_TURN = 24  # the peaks of a sine wave are then missed by under 1 %
_MOST_POINTS = 5_000_000


def root_mass_loads(turbine: Turbine) -> MassLoads | None:
    """About the hub radius. None unless the blade's shapes and structure are both known."""
    if not turbine.aerofoils or turbine.structure is None:
        return None
    return mass_loads(turbine.beam(), float(turbine.hub_radius))


class Turning:
    """A run's settled part at finer times, since its own steps may be too long for the weight's cycle once a turn."""

    def __init__(self, run: Simulation) -> None:
        azimuth = np.radians(run.settled(run.series.azimuth))
        self._run, self._steps = run, np.arange(len(azimuth))
        parts = int(np.ceil(np.abs(np.diff(azimuth)).max() * _POINTS_A_TURN / (2 * np.pi)))
        if parts > 1 and parts * len(azimuth) > _MOST_POINTS:
            warn("The run has too many turns to resolve the weight's cycle, so its range is too low. Shorten the run.")
        parts = max(min(parts, _MOST_POINTS // len(azimuth)), 1)
        self._fine = np.arange((len(azimuth) - 1) * parts + 1) / parts
        self._azimuth = np.interp(self._fine, self._steps, azimuth)
        self._sine = cache(lambda ahead: np.sin(self._azimuth + ahead))
        self.duration = float(np.ptp(run.settled(run.time)))

    def with_weight(self, values: Array, weight: Array | float, ahead: float = 0.0) -> np.ndarray:
        """`values` at each step of the run, and `weight` times the sine of the azimuth, `ahead` by so many radians."""
        return np.asarray(np.interp(self._fine, self._steps, self._run.settled(values)) + weight * self._sine(ahead))


def root_series(run: Simulation, mass: MassLoads | None) -> dict[str, Array]:
    """Columns for a table: the air's moments in N m, and with the blade's `mass` its weight, and its pull in N."""
    series = run.series
    columns = {"azimuth": series.azimuth % 360, "flap": series.flap, "edge": series.edge}
    if mass is not None:
        columns["edge_with_weight"] = series.edge + mass.weight_moment * np.sin(np.radians(series.azimuth))
        columns["spin_pull"] = mass.pull * (series.rpm * RPM) ** 2
    return columns


def with_root_loads(run: Simulation, exponent: float = 10.0, mass: MassLoads | None = None) -> Statistics:
    """The run's statistics, with those of its root moments. `exponent` is that of `flap_del` and `edge_del`.

    They are one blade's, but come from all: which blade meets the greatest gust is chance, and is worth 5 % and more.
    """
    turning, flap, weight = Turning(run), run.settled(run.series.blade_flap).T, mass.weight_moment if mass else 0.0
    edge = [
        turning.with_weight(values, weight, 2 * np.pi * blade / len(flap))
        for blade, values in enumerate(run.series.blade_edge.T)
    ]
    flap_cycles, edge_cycles = ([count_cycles(one) for one in blades] for blades in (flap, edge))

    def equivalent(blades: list[Cycles], power: float) -> float:
        return float(pooled([equivalent_range(cycles, power, turning.duration) for cycles in blades], power))

    return replace(
        run.statistics(),
        flap_mean=flap.mean(),
        flap_std=flap.std(),
        flap_del=equivalent(flap_cycles, exponent),
        flap_del4=equivalent(flap_cycles, 4),
        flap_del10=equivalent(flap_cycles, 10),
        edge_mean=float(np.mean(edge)),
        edge_std=float(np.std(edge)),
        edge_del=equivalent(edge_cycles, exponent),
    )
